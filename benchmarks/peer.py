"""The peer: Definition 2.1 handed to z3, written without any of hzexact's solving code.

Each agent is satiated (she buys only favourites, within budget) or spends her dollar on goods that lie on one
supporting line. The best set-up tried is z3's SimpleSolver, blocking one support after another.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import z3

from hzexact import Market, Solution


def number(value: Fraction) -> Any:
    return z3.Q(value.numerator, value.denominator)


def unknowns(market: Market) -> tuple[list[Any], list[list[Any]]]:
    """The prices and the allocation, under the names that `solve --smtlib` gives them."""
    goods = range(1, len(market.goods) + 1)
    shares = [[z3.Real(f"x_{i}_{j}") for j in goods] for i in range(1, len(market.agents) + 1)]
    return [z3.Real(f"p_{j}") for j in goods], shares


def _feasible(market: Market, p: Sequence[Any], x: Sequence[Sequence[Any]]) -> list[Any]:
    facts = [v >= 0 for row in (p, *x) for v in row] + [z3.Or([price == 0 for price in p])]
    facts += [z3.Sum(list(row)) == number(d) for row, d in zip(x, market.demands, strict=True)]
    return facts + [z3.Sum([row[j] for row in x]) == number(s) for j, s in enumerate(market.supplies)]


def _satiated(u: Sequence[Fraction], p: Sequence[Any], row: Sequence[Any], cheapest: bool) -> list[Any]:
    favourites = [j for j in range(len(u)) if u[j] == max(u)]
    facts = [row[j] == 0 for j in range(len(u)) if j not in favourites]
    return facts + [z3.Or(row[j] == 0, p[j] <= p[k]) for j in favourites for k in favourites if cheapest and j != k]


def _takes_cheapest(market: Market, cheapest: bool) -> list[bool]:
    """For each group. A last row that stands for unsold goods always does."""
    return [cheapest] * (len(market.agents) - 1) + [cheapest or market.unsold]


def definition(market: Market, cheapest: bool = False) -> Any:
    """The normalized equilibria, with two more unknowns for each agent's line."""
    p, x = unknowns(market)
    facts, rules = _feasible(market, p, x), _takes_cheapest(market, cheapest)
    for i, (u, d, row) in enumerate(zip(market.utilities, market.demands, x, strict=True)):
        slope, shift = z3.Reals(f"lambda_{i} w_{i}")
        cost = z3.Sum([price * share for price, share in zip(p, row, strict=True)])
        spending = [slope > 0, cost == number(d)]
        for price, share, utility in zip(p, row, u, strict=True):
            gap = price - 1 + shift - slope * number(utility)
            spending += [gap >= 0, z3.Or(share == 0, gap == 0)]
        facts.append(z3.Or(z3.And(cost <= number(d), *_satiated(u, p, row, rules[i])), z3.And(spending)))
    return z3.And(facts)


def closed_definition(market: Market, cheapest: bool = False) -> Any:
    """The same set in the prices and shares alone, so that it can be negated.

    A unit bundle that costs just 1 is optimal when some α ≥ 0 makes u_j - α·p_j greatest on every good bought:
    no good is better and no dearer, and no mixture of a worse good and a better one is a cheaper substitute.
    """
    p, x = unknowns(market)
    facts, goods = _feasible(market, p, x), range(len(p))
    for u, d, row, rule in zip(market.utilities, market.demands, x, _takes_cheapest(market, cheapest), strict=True):
        cost = z3.Sum([price * share for price, share in zip(p, row, strict=True)])
        spending = [cost == number(d)]
        spending += [z3.Or(row[j] == 0, p[k] > p[j]) for j in goods for k in goods if u[k] > u[j]]
        spending += [z3.Or(row[j] == 0, p[k] >= p[j]) for j in goods for k in goods if u[k] == u[j] and k != j]
        for j in goods:
            for other in goods:
                for low, high in ((a, b) for a in goods if u[a] < u[j] for b in goods if u[b] > u[other]):
                    down, up = number(u[j] - u[low]), number(u[high] - u[other])
                    steeper = (p[high] - p[other]) * down >= (p[j] - p[low]) * up
                    spending.append(z3.Or(row[j] == 0, row[other] == 0, steeper))
        facts.append(z3.Or(z3.And(cost <= number(d), *_satiated(u, p, row, rule)), z3.And(spending)))
    return z3.And(facts)


def equilibria(market: Market, seconds: float, cheapest: bool = False) -> tuple[list[Any], bool]:
    """A model for each support that an equilibrium has, and whether z3 finished in time."""
    solver, shares = z3.SimpleSolver(), [share for row in unknowns(market)[1] for share in row]
    solver.add(definition(market, cheapest))
    models: list[Any] = []
    deadline = time.monotonic() + seconds
    while (left := deadline - time.monotonic()) > 0:
        solver.set(timeout=int(left * 1000) + 1)
        if (answer := solver.check()) != z3.sat:
            return models, answer == z3.unsat
        models.append(model := solver.model())
        solver.add(z3.Or([s == 0 if z3.is_true(model.eval(s > 0, True)) else s > 0 for s in shares]))
    return models, False


def compare(solution: Solution, seconds: float) -> tuple[str, str]:
    """z3's verdicts on "nothing listed is false" and "nothing is missing": "proved", "refuted" or "time-out"."""
    names = " ".join(f"component_{k}" for k in range(1, len(solution.components) + 1))
    (listed,) = z3.parse_smt2_string(f"{solution.to_smtlib()}(assert (or false {names}))")
    exact = closed_definition(solution.market, solution.cheapest)
    verdicts = []
    for claim in (z3.And(listed, z3.Not(exact)), z3.And(exact, z3.Not(listed))):
        for solver in (z3.SimpleSolver(), z3.SolverFor("QF_NRA")):  # each finishes some that the other does not
            solver.set(timeout=int(seconds * 500))
            solver.add(claim)
            if (answer := solver.check()) != z3.unknown:
                break
        verdicts.append({"unsat": "proved", "sat": "refuted", "unknown": "time-out"}[str(answer)])
    return verdicts[0], verdicts[1]
