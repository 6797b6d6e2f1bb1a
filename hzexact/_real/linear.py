"""Linear conditions whose coefficients are polynomials: are they feasible at a point, and where else?

The pivots are done on the polynomials themselves, without fractions (Bareiss), and only their signs are read at
the point. Each row stays an identity between polynomials. So the signs in the final row, or the final column,
are a proof that holds wherever those signs do.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from .._numbers import Real
from .point import Point

Row = list[fmpq_mpoly]


class LinearSystem:
    """Rows [c, a1, ..., an] mean c + a·y = 0 or ≥ 0, in n unknowns of any sign.

    Each unknown, equation and inequality is a variable, numbered in that order. Those that head the columns are 0
    at the present solution, and row r says: scales[r]·(variable r) = row[0] + Σ row[k]·(variable columns[k]).
    """

    def __init__(self, equations: Sequence[Row], inequalities: Sequence[Row], one: fmpq_mpoly, unknowns: int) -> None:
        self._one, self._zero = one, one * 0
        self._unknowns = range(unknowns)
        self._equations = range(unknowns, unknowns + len(equations))
        units = [[one if k == j + 1 else self._zero for k in range(unknowns + 1)] for j in self._unknowns]
        self._start = [*units, *equations, *inequalities]
        self._restart()

    def _restart(self) -> None:
        self._rows = list(self._start)
        self._scale = self._one  # the last pivot, which is the determinant of the basis
        self._scales = [self._one] * len(self._rows)
        self._columns = dict(enumerate(self._unknowns, 1))

    def _rescale(self, r: int) -> Row:
        """Bring a row that pivots have passed by to the scale of the last one."""
        old = self._scales[r]
        if old != self._scale:
            self._rows[r] = [a * self._scale / old if a else a for a in self._rows[r]]
            self._scales[r] = self._scale
        return self._rows[r]

    def _pivot(self, leaving: int, k: int) -> None:
        """Let the variable `leaving` head column k. An equation is 0 for good, so then the column is dropped."""
        pivot_row = self._rescale(leaving)
        pivot = pivot_row[k]
        if leaving in self._equations:
            del self._columns[k]
        else:
            self._columns[k] = leaving
        for r, row in enumerate(self._rows):
            factor, scale = row[k], self._scales[r]
            if not factor:
                continue
            new = [(a * pivot - factor * b) / scale if a or b else a for a, b in zip(row, pivot_row, strict=True)]
            if k in self._columns:
                new[k] = factor * self._scale / scale
            self._rows[r], self._scales[r] = new, pivot
        self._scale = pivot

    def formulas(self) -> tuple[list[fmpq_mpoly], fmpq_mpoly]:
        """The last solution that was found, as numerators and their denominator."""
        return [self._rows[r][0] for r in self._unknowns], self._scale

    def decide(self, point: Point) -> tuple[list[Real] | None, list[fmpq_mpoly]]:
        """A solution or None, and polynomials whose signs keep that answer."""
        if not point.sign(self._scale):  # the last point's basis is singular here
            self._restart()
        conflict = self._conflict(point)
        # An older scale might vanish at the next point, so none is kept.
        rows = [self._rescale(r) for r in range(len(self._rows))]
        if conflict is not None:
            return None, rows[conflict] if conflict in self._equations else [*rows[conflict], self._scale]
        inverse = 1 / point(self._scale)
        solution = [point(rows[r][0]) * inverse for r in self._unknowns]
        return solution, [self._scale, *(row[0] for row in rows[len(self._unknowns) :])]

    def can_move(self, point: Point) -> tuple[bool, list[fmpq_mpoly]]:
        """After `decide` has found a solution: whether there is another, and more polynomials that keep that answer.

        There is if the columns can move at all without breaking a row that is 0 now.
        """
        columns, sign = list(self._columns), point.sign(self._scale)
        equations, inequalities = list[Row](), list[Row]()
        for r in range(len(self._unknowns), len(self._rows)):
            if not point.sign(self._rows[r][0]):
                change = [self._zero, *(self._rows[r][k] * sign for k in columns)]
                (equations if r in self._equations else inequalities).append(change)
        reasons = []
        for moved in columns:
            for way in (1, -1) if self._columns[moved] in self._unknowns else (1,):
                by_one = [-self._one, *(self._one * way if k == moved else self._zero for k in columns)]
                direction, more = LinearSystem(equations, [by_one, *inequalities], self._one, len(columns)).decide(
                    point
                )
                if direction is not None:
                    return True, more
                reasons += more
        return False, reasons

    def _conflict(self, point: Point) -> int | None:
        """Pivot until no row is violated, or return one that no column can mend. Bland's rule ends it."""
        while True:
            columns = sorted(self._columns, key=self._columns.__getitem__)
            moves = []
            for r in range(len(self._unknowns), len(self._rows)):
                if self._is_violated(r, point):
                    column = next((k for k in columns if self._mends(k, r, point)), None)
                    if column is None:
                        return r
                    moves.append((r, column))
            if not moves:
                return None
            self._pivot(*moves[0])

    def _is_violated(self, r: int, point: Point) -> bool:
        sign = point.sign(self._rows[r][0])
        return sign != 0 and (r in self._equations or sign != point.sign(self._scales[r]))

    def _mends(self, k: int, r: int, point: Point) -> bool:
        """Whether column k can be pivoted into the violated row r. A column that is an inequality can only rise."""
        sign = point.sign(self._rows[r][k])
        if sign == 0:
            return False
        return r in self._equations or self._columns[k] in self._unknowns or sign == point.sign(self._scales[r])
