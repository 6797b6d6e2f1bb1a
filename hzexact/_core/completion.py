"""The missing half of a candidate: an allocation for given prices, or prices for a given allocation.

With either half fixed, the conditions on the other are linear, so an LP finds it or proves that there is none.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from .._lp import Constraint, solve_lp
from .._numbers import Real
from .conditions import Violation
from .demand import least_cost, optima
from .market import Allocation, Market, Vector, takes_cheapest
from .reasons import Rule, Terms, why_no_allocation, why_no_prices
from .shares import by_rows, for_agent, of_good


class Completion(NamedTuple):
    """An allocation for given prices, or the proof that there is none; and the least ε at which there is one."""

    outcome: Allocation | Violation
    least_eps: Real


def _used(rules: list[Rule], multipliers: Vector) -> list[tuple[Rule, Real]]:
    return [(rule, multiplier) for rule, multiplier in zip(rules, multipliers, strict=True) if multiplier]


def _by_name(used: list[tuple[Rule, Real]]) -> tuple[tuple[str, Real], ...]:
    return tuple((rule.name, multiplier) for rule, multiplier in used)


def _terms(market: Market, prices: Vector, cheapest: bool) -> list[Terms]:
    """What each agent may spend and must get, at ε = 0. If no good is affordable, she has no optimum to reach."""
    values = [optimum.value for optimum in optima(market, prices)] if min(prices) <= 1 else None
    terms = []
    for i, utilities in enumerate(market.utilities):
        budget = least_cost(utilities, prices) if takes_cheapest(market, i, cheapest) else Fraction(1)
        terms.append(Terms(budget, None if values is None else values[i]))
    return terms


def _allocation_rules(market: Market, prices: Vector, terms: list[Terms], relaxed: bool) -> Iterator[Rule]:
    """The variables are the allocation, row by row, and then ε."""
    for j, (good, supply) in enumerate(zip(market.goods, market.supplies, strict=True)):
        sold = of_good(market, j)
        if relaxed:
            yield Rule(f"sale of {good}, at most", ([*sold, -supply], "<=", supply), "supply", good=j)
            yield Rule(f"sale of {good}, at least", ([*sold, supply], ">=", supply), "supply", good=j)
        else:
            yield Rule(f"supply of {good}", ([*sold, 0], "=", supply), "supply", good=j)
    for i, (agent, size, (budget, optimum)) in enumerate(zip(market.agents, market.demands, terms, strict=True)):
        bought = for_agent(market, i, [1] * len(prices))
        yield Rule(f"demand of {agent}", ([*bought, 0], "=", size), "demand", i)
        spent = for_agent(market, i, prices)
        yield Rule(f"budget of {agent}", ([*spent, -size], "<=", size * budget), "budget", i)
        if optimum is not None:
            value = for_agent(market, i, market.utilities[i])
            yield Rule(f"value of {agent}", ([*value, size], ">=", size * optimum), "optimality", i)


def allocation_for(market: Market, prices: Vector, eps: Real, relaxed: bool, cheapest: bool) -> Completion:
    """Minimizes ε over all allocations."""
    terms = _terms(market, prices, cheapest)
    rules = list(_allocation_rules(market, prices, terms, relaxed))
    minus_eps = [0] * (len(market.agents) * len(market.goods)) + [-1]
    best = solve_lp(minus_eps, [rule.constraint for rule in rules])
    least = best.point[-1]
    if least <= eps:
        return Completion(by_rows(market, best.point), least)
    # The dual bounds ε from below by more than is allowed, so it is a Farkas certificate at that ε.
    used = _used(rules, best.multipliers)
    reason = why_no_allocation(market, prices, terms, used, eps, relaxed)
    return Completion(Violation("no allocation", certificate=_by_name(used), _reason=reason), least)


def _price_of(market: Market, j: int) -> list[Real | int]:
    return [int(k == j) for k in range(len(market.goods) + len(market.agents))]


def _price_rules(market: Market, allocation: Allocation, eps: Real, cheapest: bool) -> Iterator[Rule]:
    """The variables are the prices, and then a λ for each agent.

    By duality, an agent can get no more than v, when v is less than her best utility, exactly if some λ ≥ 0
    has p_j - 1 ≥ λ(u_j - v) for every good. (λ is 1/α. It cannot be 0, because some good is free.)
    """
    n, m = len(market.agents), len(market.goods)
    for i, (agent, u, value) in enumerate(zip(market.agents, market.utilities, market.values(allocation), strict=True)):
        cost = [share / market.demands[i] for share in allocation[i]] + [Fraction(0)] * n
        yield Rule(f"budget of {agent}", (cost, "<=", 1 + eps), "budget", i)
        best = max(u)
        for j, good in enumerate(market.goods):
            if value + eps < best:
                row = _price_of(market, j)
                row[m + i] = value + eps - u[j]
                yield Rule(f"{agent} wants no more of {good}", (row, ">=", 1), "optimality", i, j)
            if takes_cheapest(market, i, cheapest) and u[j] == best:
                saving = [a - b for a, b in zip(cost, _price_of(market, j), strict=True)]
                yield Rule(f"{agent} saves nothing with {good}", (saving, "<=", eps), "cheapest", i, j)


def prices_for(market: Market, allocation: Allocation, eps: Real, cheapest: bool) -> Vector | list[Violation]:
    """Normalized prices that support the allocation, or for each good the proof that it cannot be the free one."""
    shared = list(_price_rules(market, allocation, eps, cheapest))
    no_objective = [0] * (len(market.goods) + len(market.agents))
    proofs = []
    for j, good in enumerate(market.goods):
        is_free: Constraint = _price_of(market, j), "<=", 0
        rules = [*shared, Rule(f"{good} is free", is_free, "free", good=j)]
        result = solve_lp(no_objective, [rule.constraint for rule in rules])
        if result.status == "optimal":
            return result.point[: len(market.goods)]
        used = _used(rules, result.multipliers)
        reason = why_no_prices(market, j, used)
        proofs.append(Violation("no prices", good=good, certificate=_by_name(used), _reason=reason))
    return proofs
