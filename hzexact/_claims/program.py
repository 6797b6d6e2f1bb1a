"""A linear program over a box, solved in floats and bounded exactly.

Whatever multipliers the floats suggest, the goal plus those multiples of the rows is at least the goal at every
feasible point. Its greatest value on the box is then a true bound.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from .._lp import Tableau, integers
from .._numbers import to_fmpq, to_fraction
from .logic import Range

Terms = Mapping[int, fmpq]
Floats = NDArray[np.float64]

_TINY = 1e-9  # once every variable and row has been scaled to about 1
_NUDGE = 1e-8  # on the costs, so that few of them tie


class Row(NamedTuple):
    """constant + terms >= 0, or = 0."""

    terms: Terms
    constant: fmpq
    equal: bool = False


class Estimate(NamedTuple):
    """The `bound` is proved. The point is only a guide."""

    bound: fmpq
    point: list[float]


def _dual_simplex(table: Floats, tops: Floats) -> tuple[bool, Floats, Floats]:
    """Whether it seems feasible, the multipliers of the rows, and the point.

    Each row of the table is a constant and then rates, and the last is the goal. The columns and then the rows are
    the variables, each between 0 and its top. One that passes its top is replaced by its distance from there.
    """
    height, width = table.shape[0] - 1, table.shape[1] - 1
    columns, basic = np.arange(width), np.arange(width, width + height)
    signs = np.ones(width + height)
    signs[:width][table[-1, 1:] > 0] = -1
    table[:, 0] += table[:, 1:] @ (signs[:width] < 0)
    table[:, 1:] *= signs[:width]
    table[-1, 1:] -= _NUDGE * (1 + np.sqrt(np.arange(width) + 2) % 1)
    values, proof, is_feasible = table[:-1, 0], height, True
    for _ in range(10 * (height + width)):  # a stall only weakens the bound
        errors = np.maximum(-values, values - tops[basic])
        (wrong,) = (errors > _TINY).nonzero()
        if not len(wrong):
            break
        rates = table[wrong, 1:]
        r = wrong[(errors[wrong] ** 2 / (1 + np.einsum("rc,rc->r", rates, rates))).argmax()]
        if values[r] > 0:
            table[r] *= -1
            values[r] += tops[basic[r]]
            signs[basic[r]] *= -1
        row = table[r].copy()
        (helpful,) = ((row[1:] > _TINY) & (tops[columns] > 0)).nonzero()
        if not len(helpful):
            proof, is_feasible = r, False
            break
        k = helpful[((_TINY**1.5 - table[-1, 1:][helpful]) / row[1:][helpful]).argmin()]
        pivot, factors = row[k + 1], table[:, k + 1].copy()
        row[k + 1], factors[r] = pivot - 1, pivot + 1  # so the one update gives the pivot's column and row too
        (touched,) = factors.nonzero()
        table[touched] -= factors[touched, None] * (row / pivot)
        columns[k], basic[r] = basic[r], columns[k]
    multipliers, point = np.zeros(width + height), np.zeros(width + height)
    multipliers[columns], point[basic] = -table[proof, 1:], values
    if not is_feasible:
        multipliers[basic[proof]] = 1
    return is_feasible, (multipliers * signs)[width:], np.where(signs < 0, 1 - point, point)[:width]


class Program:
    def __init__(self) -> None:
        self.box: list[Range] = []
        self.rows: list[Row] = []

    def variable(self, low: fmpq, high: fmpq) -> int:
        self.box.append((low, high))
        return len(self.box) - 1

    def _bound(self, goal: Row, multipliers: Floats) -> fmpq:
        constant, rates = goal.constant, dict(goal.terms)
        for row, rough in zip(self.rows, np.nan_to_num(multipliers).tolist(), strict=True):
            if rough > 0 or (rough and row.equal):
                weight = fmpq(*rough.as_integer_ratio())
                constant += weight * row.constant
                for k, a in row.terms.items():
                    rates[k] = rates.get(k, 0) + weight * a
        return sum((rate * self.box[k][1 if rate > 0 else 0] for k, rate in rates.items()), constant)

    def estimate(self, goal: Row) -> Estimate | None:
        """None only if it is proved that no point is feasible."""
        lows, highs = (np.array([float(end) for end in ends]) for ends in zip(*self.box, strict=True))
        table = np.zeros((len(self.rows) + 1, len(lows) + 1))
        for entries, row in zip(table, (*self.rows, goal), strict=True):
            entries[0] = float(row.constant)
            for k, a in row.terms.items():
                entries[k + 1] = float(a)
        with np.errstate(all="ignore"):
            table[:, 0] += table[:, 1:] @ lows
            table[:, 1:] *= highs - lows
            sizes = np.abs(table[:, 1:]).max(axis=1)
            sizes[sizes == 0] = 1
            tops = np.array([1.0] * len(lows) + [0 if row.equal else np.inf for row in self.rows])
            is_feasible, multipliers, point = _dual_simplex(table / sizes[:, None], tops)
            multipliers *= sizes[-1] / sizes[:-1]
        if is_feasible:
            rough = lows + np.nan_to_num(point).clip(0, 1) * (highs - lows)
            return Estimate(self._bound(goal, multipliers), rough.tolist())
        if self._bound(Row({}, fmpq(0)), multipliers) < 0:
            return None
        solved = self.solve(goal)
        return None if solved is None else Estimate(solved[0], [float(value) for value in solved[1]])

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
