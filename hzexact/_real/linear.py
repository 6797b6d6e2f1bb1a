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
_UNKNOWN, _EQUATION, _INEQUALITY = range(3)


class LinearSystem:
    """Rows [c, a1, ..., an] mean c + a·y = 0 or ≥ 0, in n unknowns of any sign."""

    def __init__(self, equations: Sequence[Row], inequalities: Sequence[Row], one: fmpq_mpoly, unknowns: int) -> None:
        units = [[one * int(k == j) for k in range(-1, unknowns)] for j in range(unknowns)]
        self._kinds = [_UNKNOWN] * unknowns + [_EQUATION] * len(equations) + [_INEQUALITY] * len(inequalities)
        self._start, self._one, self._unknowns = [*units, *equations, *inequalities], one, unknowns
        self._restart()

    def _restart(self) -> None:
        # scales[r]·(variable r) = rows[r][0] + Σ rows[r][k]·(variable columns[k])
        self._rows, self._scale = list(self._start), self._one
        self._scales = [self._one] * len(self._rows)
        self._columns = dict(enumerate(range(self._unknowns), 1))

    def _current(self, r: int) -> Row:
        """A row that pivots have passed by, brought to the scale of the last one."""
        if (old := self._scales[r]) != self._scale:
            self._rows[r] = [a and a * self._scale / old for a in self._rows[r]]
            self._scales[r] = self._scale
        return self._rows[r]

    def _pivot(self, leaving: int, k: int) -> None:
        pivot = self._current(leaving)
        for r, (row, scale) in enumerate(zip(self._rows, self._scales, strict=True)):
            if factor := row[k]:
                pairs = zip(row, pivot, strict=True)
                self._rows[r] = [
                    (a * pivot[k] - factor * b) / scale if b else a and a * pivot[k] / scale for a, b in pairs
                ]
                self._rows[r][k], self._scales[r] = factor * self._scale / scale, pivot[k]
        self._columns[k], self._scale = leaving, pivot[k]

    def formulas(self) -> tuple[list[fmpq_mpoly], fmpq_mpoly]:
        """The last solution that was found, as numerators and their denominator."""
        return [row[0] for row in self._rows[: self._unknowns]], self._scale

    def decide(self, point: Point) -> tuple[list[Real] | None, list[fmpq_mpoly]]:
        """A solution or None, and polynomials whose signs keep that answer."""
        if not point.sign(self._scale):
            self._restart()
        conflict = self._search(point)
        rows = [self._current(r) for r in range(len(self._rows))]
        if conflict is not None:
            movable = [k for k, variable in self._columns.items() if self._kinds[variable] != _EQUATION]
            signed = [self._scale] * (self._kinds[conflict] == _INEQUALITY)
            return None, [*(rows[conflict][k] for k in (0, *movable)), *signed]
        inverse = 1 / point(self._scale)
        solution = [point(row[0]) * inverse for row in rows[: self._unknowns]]
        return solution, [self._scale, *(row[0] for row in rows[self._unknowns :])]

    def _search(self, point: Point) -> int | None:
        """Pivot until no row is violated, or return one that no column can mend. Bland's rule ends it."""
        kinds = self._kinds
        while True:
            movable, move = sorted((v, k) for k, v in self._columns.items() if kinds[v] != _EQUATION), None
            for r, row in enumerate(self._rows[self._unknowns :], self._unknowns):
                if not (error := point.sign(row[0])):
                    continue
                orientation = point.sign(self._scales[r])
                if error == orientation and kinds[r] == _INEQUALITY:
                    continue
                for variable, k in movable:
                    effect = point.sign(row[k]) * orientation
                    if effect > 0 or (effect and (kinds[variable] == _UNKNOWN or kinds[r] == _EQUATION)):
                        move = move or (r, k)
                        break
                else:
                    return r
            if move is None:
                return None
            self._pivot(*move)
