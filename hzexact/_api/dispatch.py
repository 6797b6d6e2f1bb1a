"""Which engine a market needs."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeGuard

from .._arguments import in_own_terms
from .._core.market import Market
from .._errors import InputError

if TYPE_CHECKING:
    from .._parametric import ParametricMarket


def has_parameter(market: object) -> TypeGuard[ParametricMarket]:
    if isinstance(market, Market):
        return False
    from .._parametric import ParametricMarket  # which loads sympy

    return isinstance(market, ParametricMarket)


def needs_one_value(what: str, market: ParametricMarket) -> InputError:
    fix_it = in_own_terms("market.at(value)", f"--at {market.parameter}=VALUE")
    return InputError(f"{what} needs a single market; set the parameter with {fix_it}")
