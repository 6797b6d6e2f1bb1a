"""A market's parameter: declared in its file, or else the one letter of its entries."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from .._arguments import check_keys, option
from .._core.formulas import letters, map_entries, respelled, same_letter
from .._core.market import Market
from .._errors import InputError
from .._notes import within
from .._numbers import rational
from .._numbers.parse import quoted

if TYPE_CHECKING:
    from .._parametric import ParametricMarket

NUMERIC_KEYS = ("utilities", "demands", "supplies")


def ask_for_range(letter: str) -> str:
    interval, value = option("range", '"(0, 1)"').replace('""', '"'), option("at", f"{letter}=1/2")
    return f"if {letter} is a parameter, give its range, as in {interval}, or its value, as in {value}"


def sole_letter(keys: dict[str, Any]) -> str | None:
    entries: list[Any] = []
    for key in NUMERIC_KEYS:
        map_entries(entries.append, keys.get(key))
    texts = {entry for entry in entries if isinstance(entry, str)}
    found = sorted(set().union(*map(letters, texts)))
    if len(found) > 1:
        raise InputError(f"it has the letters {', '.join(found[:5])}; write numbers for all but one, the parameter")
    return found[0] if found else None


def in_terms_of(name: str, keys: dict[str, Any]) -> dict[str, Any]:
    """The keys, with their formulas as the parser reads them."""

    def entry(value: Any) -> Any:
        return respelled(value, name) if isinstance(value, str) else value

    return keys | {key: map_entries(entry, keys[key]) for key in NUMERIC_KEYS if key in keys}


def parametric_market(keys: dict[str, Any]) -> ParametricMarket:
    from .._parametric import ParametricMarket

    keys = dict(keys)
    parameter = keys.pop("parameter")
    with within("parameter"):
        if not isinstance(parameter, dict):
            raise InputError('write it as {"name": "t", "range": "(0, 1)"}')
        check_keys(parameter, "a parameter", ["name", "range"])
    if isinstance(parameter["name"], str):
        keys = in_terms_of(parameter["name"], keys)
    return ParametricMarket(**keys, parameter=parameter["name"], range=parameter["range"])


def value_of(name: str, at: Any) -> Fraction:
    """The number in "t=1/3", or a bare number."""
    if isinstance(at, str) and "=" in at:
        given, _, at = at.partition("=")
        if not same_letter(given.strip(), name):
            raise InputError(f"the parameter is not called {quoted(given.strip())}; give {name}=VALUE")
    with within(name):
        return rational(at)


def single(market: Market | ParametricMarket) -> Market:
    """For what takes no market with a parameter."""
    if isinstance(market, Market):
        return market
    raise InputError(f"the market has a parameter; set it with {option('at', f'{market.parameter}=VALUE')}")
