"""Which engine a market needs."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeGuard

from .._core.market import Market

if TYPE_CHECKING:
    from .._parametric import ParametricMarket


def has_parameter(market: object) -> TypeGuard[ParametricMarket]:
    if isinstance(market, Market):
        return False
    from .._parametric import ParametricMarket  # which loads sympy

    return isinstance(market, ParametricMarket)
