"""The missing half of a candidate: an allocation for given prices, or prices for a given allocation.

With either half fixed, the conditions on the other are linear, so an LP finds it or proves that there is none.
"""

from __future__ import annotations

from fractions import Fraction

from .._lp import Constraint, solve_lp
from .._numbers import Real
from .conditions import Condition, Violation
from .demand import least_cost, optima
from .fairness import by_rows, for_agent, of_good
from .market import Allocation, Market, Vector


def _refutation(condition: Condition, rows: dict[str, Constraint], multipliers: Vector, good: str | None) -> Violation:
    weights = tuple((name, y) for name, y in zip(rows, multipliers, strict=True) if y)
    return Violation(condition, good=good, certificate=weights)


def allocation_for(
    market: Market, prices: Vector, eps: Real, relaxed: bool, cheapest: bool
) -> tuple[Allocation | Violation, Real | None]:
    """An allocation that meets the prices within `eps`, or the proof that none does; and the least such ε."""
    rows: dict[str, Constraint] = {}  # over the allocation, row by row, and then ε
    for j, (good, supply) in enumerate(zip(market.goods, market.supplies, strict=True)):
        if relaxed:
            rows[f"sale of {good}, at most"] = [*of_good(market, j), -supply], "<=", supply
            rows[f"sale of {good}, at least"] = [*of_good(market, j), supply], ">=", supply
        else:
            rows[f"supply of {good}"] = [*of_good(market, j), 0], "=", supply
    values = [value for value, _ in optima(market, prices)] if min(prices) <= 1 else []
    for i, (agent, u, size) in enumerate(zip(market.agents, market.utilities, market.demands, strict=True)):
        budget = least_cost(u, prices) if market._takes_cheapest(i, cheapest) else 1
        rows[f"demand of {agent}"] = [*for_agent(market, i, [1] * len(u)), 0], "=", size
        rows[f"budget of {agent}"] = [*for_agent(market, i, list(prices)), -size], "<=", size * budget
        if values:
            rows[f"value of {agent}"] = [*for_agent(market, i, list(u)), size], ">=", size * values[i]
    zeros = [0] * (len(market.agents) * len(market.goods))
    best = solve_lp([*zeros, -1], list(rows.values()))
    least = best.point[-1]
    if least <= eps:
        return by_rows(market, best.point), least
    # The dual bounds ε from below by more than is allowed, so it is a Farkas certificate at that ε.
    return _refutation("no allocation", rows, best.multipliers, None), least


def prices_for(market: Market, allocation: Allocation, eps: Real, cheapest: bool) -> Vector | list[Violation]:
    """Normalized prices that support the allocation, or for each good the proof that it cannot be the free one.

    By duality, an agent can get no more than v, when v is less than her best utility, exactly if some λ ≥ 0
    has p_j - 1 ≥ λ(u_j - v) for every good. (λ is 1/α. It cannot be 0, because some good is free.)
    """
    n, m = len(market.agents), len(market.goods)

    def unit(k: int) -> list[Real | int]:  # over the prices, and then each λ
        return [int(k == column) for column in range(m + n)]

    rows: dict[str, Constraint] = {}
    for i, (agent, u, value) in enumerate(zip(market.agents, market.utilities, market.values(allocation), strict=True)):
        cost = [*(share / market.demands[i] for share in allocation[i]), *[Fraction(0)] * n]
        rows[f"budget of {agent}"] = cost, "<=", 1 + eps
        for j, good in enumerate(market.goods):
            if value + eps < max(u):
                row = unit(j)
                row[m + i] = value + eps - u[j]
                rows[f"{agent} wants no more of {good}"] = row, ">=", 1
            if market._takes_cheapest(i, cheapest) and u[j] == max(u):
                saving = [a - b for a, b in zip(cost, unit(j), strict=True)]
                rows[f"{agent} saves nothing with {good}"] = saving, "<=", eps
    proofs = []
    for j, good in enumerate(market.goods):
        case = {**rows, f"{good} is free": (unit(j), "<=", 0)}
        result = solve_lp([0] * (m + n), list(case.values()))
        if result.status == "optimal":
            return result.point[:m]
        proofs.append(_refutation("no prices", case, result.multipliers, good))
    return proofs
