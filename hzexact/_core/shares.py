"""An allocation as the variables of a linear program, read row by row."""

from __future__ import annotations

from collections.abc import Sequence

from .._numbers import Real
from .market import Allocation, Market


def for_agent(market: Market, i: int, weights: Sequence[Real | int]) -> list[Real | int]:
    """The coefficients that weigh row i alone."""
    m = len(market.goods)
    coefficients: list[Real | int] = [0] * (len(market.agents) * m)
    coefficients[i * m : (i + 1) * m] = weights
    return coefficients


def of_good(market: Market, j: int) -> list[Real | int]:
    """The coefficients that add up column j."""
    return [int(k == j) for _ in market.agents for k in range(len(market.goods))]


def by_rows(market: Market, shares: tuple[Real, ...]) -> Allocation:
    m = len(market.goods)
    return tuple(shares[i * m : (i + 1) * m] for i in range(len(market.agents)))
