"""Isolated solutions of a region's budgets.

The budgets F are quadratic, so F(a) - F(b) = J·(a - b), where J is their Jacobian halfway between. Suppose that some
matrix C makes C·J close enough to the identity all over a box. Then J·v is never 0 there, and the box holds at most
one solution (Krawczyk). Newton's method and lattice reduction guess it, and exact arithmetic confirms it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpq_mpoly

from .._lp.forms import Relation, evaluate
from .._numbers import Algebraic, Real, to_fmpq
from .._numbers.precision import precision
from .._numbers.recognize import recognized
from .envelope import range_of
from .linearize import simplified
from .part import Part, product
from .region import PRICES, SHARES, Cut, Region
from .sweeps import System, coupled

_GUESSES = ((2, 512), (6, 2048), (12, 6144), (24, 20_480), (40, 61_440))  # a degree, and the bits to tell it by
_WIDER = 2  # times the box's radius, so that the solution is inside even if the box has only just touched it


def pinned_parts(region: Region, system: System, values: Sequence[Real]) -> Iterator[Part]:
    """Where the first swept forms have these values. They must be all those of one side that the budgets depend on."""
    pins = [Relation((-value, *system.parameter(axis)[1][1:]), True) for axis, value in enumerate(values)]
    cut, definition = Cut.on(system.parameter(0)[0], pins), None
    if any(isinstance(value, Algebraic) for value in values):
        definition = Cut.all_of([Cut(region.prices.relations, region.shares.relations), cut])
    for fixed in simplified(region.cut(*cut)):
        yield product(fixed, definition)


class _Budgets:
    """As functions of the swept forms, which are all that they depend on."""

    def __init__(self, system: System) -> None:
        self._swept = system.swept
        self._equations = [poly for poly, relation in system.conditions if relation == "="]
        self._slopes = [[poly.derivative(k) for k in system.swept] for poly in self._equations]

    def _matrix(self, polys: Sequence[Sequence[fmpq_mpoly]], point: Sequence[fmpq]) -> fmpq_mat:
        values = [fmpq(0)] * self._equations[0].context().nvars()
        for k, value in zip(self._swept, point, strict=True):
            values[k] = value
        return fmpq_mat([[poly(*values) for poly in row] for row in polys])

    def _left_inverse(self, point: Sequence[fmpq]) -> fmpq_mat:
        """Of the Jacobian. It raises ZeroDivisionError if there is none."""
        jacobian = self._matrix(self._slopes, point)
        return (jacobian.transpose() * jacobian).inv() * jacobian.transpose()

    def have_at_most_one_solution(self, centre: Sequence[fmpq], radii: Sequence[fmpq]) -> bool:
        """The Jacobian is affine. So C·J - I is a sum over the axes, and must shrink each radius."""
        inverse, size = self._left_inverse(centre), len(centre)
        errors = [fmpq(0)] * size
        for axis, radius in enumerate(radii):
            on_face = [value + radius if k == axis else value for k, value in enumerate(centre)]
            drift = inverse * self._matrix(self._slopes, on_face)
            for row in range(size):
                errors[row] += sum(abs(drift[row, k] - int(row == k)) * radii[k] for k in range(size))
        return all(error < radius for error, radius in zip(errors, radii, strict=True))

    def refined(self, point: Sequence[fmpq], bits: int) -> list[fmpq]:
        """One step of Newton's method, with so many bits."""
        errors = self._matrix([[poly] for poly in self._equations], point)
        with precision(bits):
            jacobian = arb_mat(self._matrix(self._slopes, point))
            square, pull = jacobian.transpose() * jacobian, jacobian.transpose() * arb_mat(errors)
            step = square.solve(pull, algorithm="approx")
            return [(arb(value) - step[k, 0]).mid().fmpq() for k, value in enumerate(point)]


def _guess(budgets: _Budgets, point: Sequence[fmpq], count: int) -> list[Real] | None:
    """Exact values that the first `count` coordinates of the solution near this point seem to have."""
    known = 16
    for degree, bits in _GUESSES:
        while known < 4 * bits:  # each step about doubles the digits that are right; the last ones are for safety
            known *= 2
            point = budgets.refined(point, min(known, bits) + 128)
        known = bits
        with precision(bits + 128):
            values = recognized([arb(value) for value in point[:count]], degree, bits)
        if values is not None:
            return values
    return None


def regular_solution(region: Region, within: Region) -> list[Part] | None:
    """Parts of the region that hold all that is `within` a small box of it, if one regular solution is there.

    All its curved budgets must be equations.
    """
    system = System.of(region, (coupled(region, PRICES), coupled(region, SHARES)))
    axes = [system.parameter(axis) for axis in range(len(system.swept))]
    ranges = [range_of(within.side(side), form) for side, form in axes]
    least_radius = max(high - low for low, high in ranges) / 2**20 or Fraction(1, 2**40)
    centre = [(low + high) / 2 for low, high in ranges]
    radii = [max(_WIDER * (high - low) / 2, least_radius) for low, high in ranges]
    budgets, start = _Budgets(system), list(map(to_fmpq, centre))
    try:
        if not budgets.have_at_most_one_solution(start, list(map(to_fmpq, radii))):
            return None
        values = _guess(budgets, start, system.charts[PRICES].preferred)
    except ZeroDivisionError:
        return None
    parts = list(pinned_parts(region, system, values)) if values else []
    for part in parts:
        found = [evaluate(form, part.samples[0][side]) for side, form in axes]
        if all(abs(value - middle) <= radius for value, middle, radius in zip(found, centre, radii, strict=True)):
            return parts
    return None
