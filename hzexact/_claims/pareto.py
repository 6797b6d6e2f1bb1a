"""Pareto optimality as a condition on which totals are 0.

An allocation can be improved just when some small trade improves it, and a trade can take only what is held. So it
depends on the support alone, and every part of an optimal support is optimal.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from functools import cache

from .._core.market import Market
from .._core.shares import for_agent, of_good
from .._lp import Constraint, LPResult, solve_lp
from .logic import FALSE, TRUE, Formula, Pareto, atom, either, every, rewritten
from .quantities import Quantities

Support = frozenset[int]
"""Totals, numbered i·m + j."""

Solver = Callable[[Sequence[int], Sequence[Constraint], Collection[int]], LPResult]


class Trades:
    """The improving trades of a market. Each is looked for once."""

    def __init__(self, market: Market, solver: Solver = solve_lp) -> None:
        self._market, self._solver = market, solver
        self.given_up = cache(self._given_up)

    def _given_up(self, support: Support) -> Support | None:
        """What some improving trade takes away, if there is one."""
        market, m = self._market, len(self._market.goods)
        rows: list[Constraint] = [(of_good(market, j), "=", 0) for j in range(m)]
        for i, utilities in enumerate(market.utilities):
            rows += [(for_agent(market, i, [Fraction(1)] * m), "=", 0), (for_agent(market, i, utilities), ">=", 0)]
        gain = [u for row in market.utilities for u in row]
        trade = self._solver([0] * len(gain), [*rows, (gain, ">=", 1)], support)
        if trade.status == "infeasible":
            return None
        return frozenset(k for k, change in enumerate(trade.point) if change < 0)


def _optimal_parts(trades: Trades, support: Support) -> list[Support]:
    """The greatest parts of the support that are optimal."""
    optimal: list[Support] = []
    improvable: list[Support] = []
    level = {support}
    while level:
        smaller = set[Support]()
        for part in sorted(level, key=sorted):
            if any(part <= known for known in optimal):
                continue
            taken = min((known for known in improvable if known <= part), key=len, default=None)
            if taken is None:
                taken = trades.given_up(part)
                if taken is None:
                    optimal.append(part)
                    continue
                improvable.append(taken)
            smaller |= {part - {total} for total in taken}
        level = smaller
    return optimal


def if_optimal(formula: Formula) -> Formula:
    """For equilibria in cheapest bundles, which are all Pareto optimal (Hylland and Zeckhauser)."""
    return rewritten(formula, pareto=lambda own: TRUE if own.optimal else FALSE)


def without_pareto(formula: Formula, quantities: Quantities, trades: Trades, support: Support) -> Formula:
    """The same, for allocations within the support."""
    ring = quantities.ring

    @cache
    def in_totals(literal: Pareto) -> Formula:
        outside = [support - part for part in _optimal_parts(trades, support)]
        held = [sum((ring.gen(quantities.m + total) for total in own), ring.constant(0)) for own in outside]
        if literal.optimal:
            return either(atom(amount, "=") for amount in held)
        return every(atom(amount, ">") for amount in held)

    return rewritten(formula, pareto=in_totals)
