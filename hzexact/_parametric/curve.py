"""Following one point as the parameter moves. The lowest cell of a compact set is a root on every axis: a curve.

A wall is a polynomial in the parameter. What is found at a sample holds up to the nearest root of its walls.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly

from .._errors import NotSettled
from .._numbers import Real
from .._numbers.germ import Germ
from .._real import Cell, Point, fibre
from .._real.connect import eliminated
from .._real.projection import Factor, factors, resultant
from .._real.sweep import Path
from .branch import Branch


def samples(path: Sequence[Cell]) -> tuple[Real, ...]:
    return tuple(cell.sample for cell in path)


def point_on(path: Path, sample: Real) -> Point:
    return Point([sample, *samples(path)], 1 + len(path))


def along(path: Path, sample: Real, polys: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """The walls of these polynomials' signs on a curve."""
    equations = [cell.low.factor.poly for cell in path if cell.low]

    def screen(point: Point, passed: int) -> fmpq_mpoly | None:
        _, *prices = point.values
        equation = equations[len(prices) - 1]
        return equation if point.sign(equation) else None

    return fibre(1 + len(path), lambda point: (True, [*equations, *polys]), [sample], screen=screen)[1]


@dataclass(frozen=True)
class Quantity:
    """above/below, in the parameter and the prices, along a curve."""

    above: fmpq_mpoly
    below: fmpq_mpoly
    path: Path

    def __add__(self, other: Quantity) -> Quantity:
        if self.below == other.below:
            return Quantity(self.above + other.above, self.below, self.path)
        return Quantity(self.above * other.below + other.above * self.below, self.below * other.below, self.path)

    def times(self, function: Germ) -> Quantity:
        ring = self.above.context()
        above, below = (part.compose(ring.gen(0), ctx=ring) for part in (function.numerator, function.denominator))
        return Quantity(self.above * above, self.below * below, self.path)

    def at(self, sample: Real) -> Real:
        point = point_on(self.path, sample)
        return point(self.above) / point(self.below)

    def equations(self) -> list[Factor]:
        """Polynomials in the parameter and y, of one of which it is a root. There are none if elimination fails."""
        ring = self.above.context().append_gens("y")
        shared = self.above.gcd(self.below)
        above, below = ((part / shared).project_to_context(ring) for part in (self.above, self.below))
        shadow = eliminated(below * ring.gens()[-1] - above, self.path)
        return sorted((factor for factor in factors([shadow]) if factor.level), key=lambda factor: factor.key)

    def formula(self, sample: Real, walls: list[fmpq_mpoly]) -> Branch | None:
        """Its walls are added to those given. None if the sample is a root of one."""
        options, value = self.equations(), self.at(sample)
        if not options:
            raise NotSettled("an equilibrium has no formula that hzexact can find; give the parameter a value")
        for factor in options:
            branch = Branch.through(factor.coefficients, sample, value)
            if branch:
                crossings = factor.discriminant.union(*(resultant(factor, other) for other in options))
                walls += [factor.coefficients[-1], *(crossing.poly for crossing in crossings)]
                return branch
        walls += [factor.coefficients[-1] for factor in options]  # one of these vanishes here
        return None
