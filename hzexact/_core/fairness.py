"""Envy-freeness and Pareto optimality of an allocation that clears the market."""

from __future__ import annotations

from dataclasses import dataclass

from .._lp import Constraint, dot, solve_lp
from .._numbers import Real
from .market import Allocation, Market


@dataclass(frozen=True)
class Envy:
    """`agent` values the bundle of `envied` more than her own, by `amount`."""

    agent: str
    envied: str
    amount: Real


def envy(market: Market, allocation: Allocation) -> tuple[Envy, ...]:
    bundles = [
        [(j, share / size) for j, share in enumerate(row) if share]
        for row, size in zip(allocation, market.demands, strict=True)
    ]
    return tuple(
        Envy(agent, other, gain)
        for agent, u, own in zip(market.agents, market.utilities, market.values(allocation), strict=True)
        for other, bundle in zip(market.agents, bundles, strict=True)
        if (gain := sum((u[j] * share for j, share in bundle), -own)) > 0
    )


def for_agent(market: Market, i: int, weights: list[Real | int]) -> list[Real | int]:
    """Coefficients, over an allocation read row by row, that weigh row i alone."""
    m = len(market.goods)
    return [*[0] * (i * m), *weights, *[0] * ((len(market.agents) - 1 - i) * m)]


def of_good(market: Market, j: int) -> list[Real | int]:
    """Coefficients, over an allocation read row by row, that add up column j."""
    return [int(k == j) for _ in market.agents for k in range(len(market.goods))]


def by_rows(market: Market, shares: tuple[Real, ...]) -> Allocation:
    m = len(market.goods)
    return tuple(shares[i * m : (i + 1) * m] for i in range(len(market.agents)))


def improvement(market: Market, allocation: Allocation) -> Allocation | None:
    """An allocation that is worse for nobody and better for somebody, if there is one."""
    rows: list[Constraint] = [(of_good(market, j), "=", s) for j, s in enumerate(market.supplies)]
    for i, (u, size) in enumerate(zip(market.utilities, market.demands, strict=True)):
        rows.append((for_agent(market, i, [1] * len(u)), "=", size))
        rows.append((for_agent(market, i, list(u)), ">=", dot(u, allocation[i])))
    best = solve_lp([u for row in market.utilities for u in row], rows)
    return None if best.value == market.welfare(allocation) else by_rows(market, best.point)
