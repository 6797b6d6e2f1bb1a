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
        # scale·(variable r) = rows[r][0] + Σ rows[r][k]·(variable columns[k])
        self._rows, self._scale = list(self._start), self._one
        self._columns = dict(enumerate(range(self._unknowns), 1))

    def _pivot(self, leaving: int, k: int) -> None:
        pivot, scale = self._rows[leaving], self._scale
        for r, row in enumerate(self._rows):
            self._rows[r] = [(a * pivot[k] - row[k] * b) / scale for a, b in zip(row, pivot, strict=True)]
            self._rows[r][k] = row[k]
        self._columns[k], self._scale = leaving, pivot[k]

    def formulas(self) -> tuple[list[fmpq_mpoly], fmpq_mpoly]:
        """The last solution that was found, as numerators and their denominator."""
        return [row[0] for row in self._rows[: self._unknowns]], self._scale

    def decide(self, point: Point) -> tuple[list[Real] | None, list[fmpq_mpoly]]:
        """A solution or None, and polynomials whose signs keep that answer. Bland's rule ends the search."""
        kinds = self._kinds
        if not point.sign(self._scale):
            self._restart()
        while True:
            orientation, move = point.sign(self._scale), None
            movable = sorted((v, k) for k, v in self._columns.items() if kinds[v] != _EQUATION)
            for r, row in enumerate(self._rows):
                error = 0 if kinds[r] == _UNKNOWN else point.sign(row[0]) * orientation
                if error == 0 or (error > 0 and kinds[r] == _INEQUALITY):
                    continue
                for variable, k in movable:
                    effect = point.sign(row[k]) * orientation
                    if effect > 0 or (effect and (kinds[variable] == _UNKNOWN or kinds[r] == _EQUATION)):
                        move = move or (r, k)
                        break
                else:
                    return None, [row[0], *(row[k] for _, k in movable), *[self._scale] * (kinds[r] == _INEQUALITY)]
            if move is None:
                inverse = 1 / point(self._scale)
                solution = [point(row[0]) * inverse for row in self._rows[: self._unknowns]]
                return solution, [self._scale, *(row[0] for row in self._rows[self._unknowns :])]
            self._pivot(*move)
