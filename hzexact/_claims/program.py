"""A linear program over a box, solved in floats by HiGHS and bounded exactly.

Whatever multipliers the floats suggest, the goal plus those multiples of the rows is at least the goal at every
feasible point. Its greatest value on the box is then a true bound.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from .._lp import Tableau, integers
from .._numbers import to_fmpq, to_fraction
from .highs import Sparse, maximized
from .logic import Range

Terms = Mapping[int, fmpq]


class Row(NamedTuple):
    """constant + terms >= 0, or = 0."""

    terms: Terms
    constant: fmpq
    equal: bool = False

    def roughly_at(self, point: Sequence[float]) -> float:
        return float(self.constant) + sum(float(a) * point[k] for k, a in self.terms.items())


class Estimate(NamedTuple):
    """The `bound` is proved. The point and the rows' multipliers are only a guide."""

    bound: fmpq
    point: list[float]
    multipliers: list[float]


class Program:
    def __init__(self) -> None:
        self.box: list[Range] = []
        self.rows: list[Row] = []

    def variable(self, low: fmpq, high: fmpq) -> int:
        self.box.append((low, high))
        return len(self.box) - 1

    def _bound(self, goal: Row, multipliers: Sequence[float]) -> fmpq:
        constant, rates = goal.constant, dict(goal.terms)
        for row, rough in zip(self.rows, multipliers, strict=True):
            if rough > 0 or (rough and row.equal):
                weight = fmpq(*rough.as_integer_ratio())
                constant += weight * row.constant
                for k, a in row.terms.items():
                    rates[k] = rates.get(k, 0) + weight * a
        return sum((rate * self.box[k][1 if rate > 0 else 0] for k, rate in rates.items()), constant)

    def estimate(self, goal: Row) -> Estimate | None:
        """None only if it is proved that no point is feasible."""
        rows = [*self.rows, goal]
        sparse = Sparse(
            lengths=[len(row.terms) for row in rows],
            columns=[k for row in rows for k in row.terms],
            rates=[float(a) for row in rows for a in row.terms.values()],
            constants=[float(row.constant) for row in rows],
            are_equations=[row.equal for row in self.rows],
        )
        multipliers, point = maximized(sparse, [(float(low), float(high)) for low, high in self.box])
        if point is not None:
            return Estimate(self._bound(goal, multipliers), point, multipliers)
        if self._bound(Row({}, fmpq(0)), multipliers) < 0:
            return None
        solved = self.solve(goal)
        return None if solved is None else Estimate(solved[0], list(map(float, solved[1])), [0.0] * len(self.rows))

    def solve(self, goal: Row) -> tuple[fmpq, list[fmpq]] | None:
        """The greatest value and a point that has it, by exact pivots. None if no point is feasible."""
        fixed = {k for k, (low, high) in enumerate(self.box) if low == high}
        tableau = Tableau(len(self.box), zero=fixed)  # of each variable's distance from its low end

        def whole(row: Row) -> tuple[list[tuple[int, int]], int]:
            constant = sum((a * self.box[k][0] for k, a in row.terms.items()), row.constant)
            *rates, last = integers([to_fraction(fmpq(a)) for a in (*row.terms.values(), constant)])[0]
            return list(zip(row.terms, rates, strict=True)), last

        tops = [Row({k: fmpq(-1)}, high) for k, (_, high) in enumerate(self.box) if k not in fixed]
        for row in sorted([*self.rows, *tops], key=lambda row: not row.equal):
            slack = tableau.require(*whole(row))
            if row.equal and not tableau.fix(slack):
                return None
        if tableau.restore(worst_first=True) is not None:
            return None
        tableau.maximize(tableau.watch(*whole(goal)))
        point = [low + to_fmpq(tableau.value(k)) for k, (low, _) in enumerate(self.box)]
        return sum((a * point[k] for k, a in goal.terms.items()), goal.constant), point
