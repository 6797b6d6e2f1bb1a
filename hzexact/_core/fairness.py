"""Envy-freeness and Pareto optimality of an allocation that clears the market."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from .._lp import Constraint, dot, solve_lp
from .._numbers import Real
from .market import Allocation, Market
from .record import Record
from .shares import by_rows, for_agent, of_good


@dataclass(frozen=True)
class Envy(Record):
    """One agent of the group `agent` values the bundle of one of `envied` more than her own, by `amount`.

    Example:
        >>> from hzexact import Market, verify
        >>> verify(Market([[1, 0], [1, 0]]), [0, 0], [[1, 0], [0, 1]]).envy
        (Envy(agent='A2', envied='A1', amount=Fraction(1, 1)),)
    """

    agent: str
    envied: str
    amount: Real


def envy(market: Market, allocation: Allocation) -> Iterator[Envy]:
    bundles = []  # of one agent of each group, without the zeros
    for row, size in zip(allocation, market.demands, strict=True):
        bundles.append({j: share / size for j, share in enumerate(row) if share})
    for agent, u, own in zip(market.agents, market.utilities, market.values(allocation), strict=True):
        for other, bundle in zip(market.agents, bundles, strict=True):
            value = dot((u[j] for j in bundle), bundle.values())
            if value > own:
                yield Envy(agent, other, value - own)


def improvement(market: Market, allocation: Allocation) -> Allocation | None:
    """An allocation that is worse for nobody and better for somebody, if there is one."""
    rows: list[Constraint] = [(of_good(market, j), "=", s) for j, s in enumerate(market.supplies)]
    for i, (u, size) in enumerate(zip(market.utilities, market.demands, strict=True)):
        rows.append((for_agent(market, i, [1] * len(u)), "=", size))
        rows.append((for_agent(market, i, u), ">=", dot(u, allocation[i])))
    best = solve_lp([u for row in market.utilities for u in row], rows)
    return None if best.value == market.welfare(allocation) else by_rows(market, best.point)
