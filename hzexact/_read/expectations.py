"""What a market file expects of its market. All of it is read and checked for form before anything is solved."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias

from .._arguments import check_keys, is_bool
from .._core.labels import in_order
from .._core.market import Allocation, Market, Vector, as_allocation, as_market, as_prices
from .._core.prices import normalize
from .._core.verify import as_eps
from .._errors import InputError
from .._notes import within
from .._numbers import Real, exact, vector
from .._numbers.parse import known_values
from .candidate import from_keys, ordered
from .parameter import value_of

if TYPE_CHECKING:
    from .._parametric import ParametricMarket

Box: TypeAlias = tuple[tuple[Real, Real], ...]
"""The least and the greatest price of each good in one component."""

_CLAIMS = ("all_prices", "components", "best_welfare", "worst_welfare", "is_equilibrium", "is_not_equilibrium")
_ALWAYS = "always"  # claims about every equilibrium, which alone may range over a parameter


@dataclass(frozen=True)
class Claim:
    """A candidate, and the definition under which it is to be verified."""

    prices: Vector | None
    allocation: Allocation | None
    eps: Real | None
    relaxed: bool
    cheapest: bool


@dataclass(frozen=True)
class Statement:
    """A claim about every equilibrium, as `prove` takes it."""

    claim: str
    assuming: str | None
    eps: Real | None


@dataclass(frozen=True)
class Expected:
    """Only if nothing but `always` is expected can the market have a parameter."""

    market: Market | ParametricMarket
    cheapest: bool
    at: str | None
    all_prices: tuple[Box, ...] | None = None
    components: int | None = None
    best_welfare: Real | None = None
    worst_welfare: Real | None = None
    is_equilibrium: tuple[Claim, ...] = ()
    is_not_equilibrium: tuple[Claim, ...] = ()
    always: tuple[Statement, ...] = ()
    values: Mapping[str, Fraction] = field(default_factory=dict)


def _interval(given: Any) -> tuple[Real, Real]:
    ends = vector(given, "range", exact) if isinstance(given, list | tuple) else (exact(given),) * 2
    if len(ends) != 2 or ends[0] > ends[1]:
        raise InputError("give a price, or a range [low, high]")
    return ends[0], ends[1]


def _box(market: Market, given: Any) -> Box:
    box = vector(in_order(given, market.goods, "good", "prices"), "prices", _interval)
    lows = as_prices(market, [low for low, _ in box])
    return tuple((p, p) for p in normalize(lows)) if all(low == high for low, high in box) else box


def _flag(keys: Mapping[str, Any], name: str) -> bool | None:
    if name in keys and not is_bool(keys[name]):
        raise InputError(f"{name}: give true or false")
    return bool(keys[name]) if name in keys else None


def _candidate(market: Market, given: Any, cheapest: bool | None) -> Claim:
    misplaced = [key for key in (*_CLAIMS, "at") if isinstance(given, dict) and key in given]
    if misplaced and given.keys() & {"prices", "allocation"}:
        raise InputError(f'"{misplaced[0]}" stands within a candidate; move it out, beside the candidate')
    candidate = ordered(from_keys(given, market), market)
    own_cheapest, eps = _flag(candidate.beside, "cheapest"), candidate.beside.get("eps")
    if None not in (cheapest, own_cheapest) and cheapest != own_cheapest:
        raise InputError('"cheapest" differs in the candidate and beside it; keep one')
    return Claim(
        None if candidate.prices is None else as_prices(market, candidate.prices),
        None if candidate.allocation is None else as_allocation(market, candidate.allocation),
        eps=None if eps is None else as_eps(eps),
        relaxed=bool(_flag(candidate.beside, "relaxed")),
        cheapest=bool(cheapest or own_cheapest),
    )


def _statement(market: Market | ParametricMarket, given: Any) -> Statement:
    from .._claims.reading import Names, stated  # most files have none, and are read sooner without

    keys = given if isinstance(given, dict) else {"claim": given}
    check_keys(keys, "a claim", ["claim"], ["assuming", "eps"])
    names = Names(market.agents, market.goods, None if isinstance(market, Market) else market.parameter)
    names.condition(keys["claim"], "claim")
    assuming = keys.get("assuming")
    names.assumption(assuming)
    eps = None if keys.get("eps") is None else as_eps(keys["eps"])
    if eps and not isinstance(market, Market):
        raise InputError('"eps" needs a single market; give "at", as in "t=1/3"')
    return Statement(stated(keys["claim"]), None if assuming is None else stated(assuming), eps)


def _claim(market: Market, key: str, given: Any, cheapest: bool | None) -> Any:
    if key == "all_prices":
        return vector(given, key, lambda box: _box(market, box))
    if key.startswith("is_"):
        return vector([given] if isinstance(given, dict) else given, key, lambda one: _candidate(market, one, cheapest))
    with within(key):
        if key != "components":
            return exact(given)
        if not isinstance(given, Integral) or is_bool(given) or int(given) < 1:
            raise InputError("give the number of components, such as 3")
        return int(given)


def expected(market: Market | ParametricMarket, given: Any) -> Expected:
    """One object of "expect", for a market that may have a parameter."""
    if not isinstance(given, dict):
        raise InputError('an expectation is written as in {"components": 3}')
    for key in ("eps", "relaxed"):
        if key in given:
            raise InputError(f'"{key}" is for a single candidate or claim; move it in, beside its "prices" or "claim"')
    check_keys(given, "an expectation", [], [*_CLAIMS, _ALWAYS, "cheapest", "at"])
    cheapest, at = _flag(given, "cheapest"), given.get("at")
    needs_at = not isinstance(market, Market) and (_ALWAYS not in given or bool(given.keys() & set(_CLAIMS)))
    if needs_at if at is None else isinstance(market, Market):
        raise InputError('give "at", as in "t=1/3", exactly if the market has a parameter')
    values = {}
    if not isinstance(market, Market) and at is not None:
        values = {market.parameter: value_of(market.parameter, at)}
        market = market.at(values[market.parameter])
    with known_values(values):
        claims = {key: _claim(as_market(market), key, given[key], cheapest) for key in _CLAIMS if key in given}
        if _ALWAYS in given:
            listed = given[_ALWAYS] if isinstance(given[_ALWAYS], list | tuple) else [given[_ALWAYS]]
            claims[_ALWAYS] = vector(listed, _ALWAYS, lambda one: _statement(market, one))
    if not claims or () in claims.values():
        raise InputError(f"it expects nothing, or has an empty list; give one of {', '.join((*_CLAIMS, _ALWAYS))}")
    return Expected(market, bool(cheapest), None if at is None else str(at), **claims, values=values)
