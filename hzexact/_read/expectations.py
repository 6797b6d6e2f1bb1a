"""What a market file expects of its market. All of it is read and checked for form before anything is solved."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

from .._arguments import check_keys
from .._core.market import Allocation, Market, Vector, as_allocation, as_prices
from .._core.prices import normalize
from .._errors import InputError
from .._notes import within
from .._numbers import Real, exact, vector
from .files import fixed

Box: TypeAlias = tuple[tuple[Real, Real], ...]
"""The least and the greatest price of each good in one component."""

Candidate: TypeAlias = tuple[Vector | None, Allocation | None]

_CLAIMS = ("all_prices", "components", "best_welfare", "worst_welfare", "is_equilibrium", "is_not_equilibrium")


@dataclass(frozen=True)
class Expected:
    market: Market
    cheapest: bool
    at: str | None
    all_prices: tuple[Box, ...] | None = None
    components: int | None = None
    best_welfare: Real | None = None
    worst_welfare: Real | None = None
    is_equilibrium: tuple[Candidate, ...] = ()
    is_not_equilibrium: tuple[Candidate, ...] = ()


def _interval(given: Any) -> tuple[Real, Real]:
    ends = vector(given, "range", exact) if isinstance(given, list | tuple) else (exact(given),) * 2
    if len(ends) != 2 or ends[0] > ends[1]:
        raise InputError("give a price, or a range [low, high]")
    return ends[0], ends[1]


def _box(market: Market, given: Any) -> Box:
    box = vector(given, "prices", _interval)
    lows = as_prices(market, [low for low, _ in box])
    return tuple((p, p) for p in normalize(lows)) if all(low == high for low, high in box) else box


def _candidate(market: Market, given: Any) -> Candidate:
    prices, allocation = (given.get(key) if isinstance(given, dict) else None for key in ("prices", "allocation"))
    if prices is None and allocation is None:
        raise InputError('a candidate is written {"prices": [...], "allocation": [[...], ...]}')
    if typos := [key for key in given if key[:4].lower() in ("pric", "allo") and None in (prices, allocation)]:
        check_keys(dict.fromkeys(typos), "a candidate", [], ["prices", "allocation"])  # half a claim would pass
    return (
        None if prices is None else as_prices(market, prices),
        None if allocation is None else as_allocation(market, allocation),
    )


def _claim(market: Market, key: str, given: Any) -> Any:
    if key == "all_prices":
        return vector(given, key, lambda box: _box(market, box))
    if key.startswith("is_"):
        return vector([given] if isinstance(given, dict) else given, key, lambda one: _candidate(market, one))
    with within(key):
        if key == "components" and (type(given) is not int or given < 1):
            raise InputError("give the number of components, such as 3")
        return given if key == "components" else exact(given)


def expected(market: Any, given: Any) -> Expected:
    """One object of "expect", for a market that may have a parameter."""
    if not isinstance(given, dict):
        raise InputError('an expectation is written as in {"components": 3}')
    check_keys(given, "an expectation", [], [*_CLAIMS, "cheapest", "at"])
    cheapest, at = given.get("cheapest", False), given.get("at")
    if not isinstance(cheapest, bool):
        raise InputError("cheapest: give true or false")
    if isinstance(market, Market) != (at is None):
        raise InputError('give "at", as in "t=1/3", exactly if the market has a parameter')
    market = fixed(market, at)
    claims = {key: _claim(market, key, given[key]) for key in _CLAIMS if key in given}
    if not claims or () in claims.values():
        raise InputError(f"it expects nothing, or has an empty list; give one of {', '.join(_CLAIMS)}")
    return Expected(market, cheapest, None if at is None else str(at), **claims)
