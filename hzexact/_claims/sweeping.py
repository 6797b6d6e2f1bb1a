"""A region with a question's conditions, as a cell decomposition.

The variables are the parameters of the region's charts, the irrational constants, a level that the term reaches, and w.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .._cases.envelope import range_of, rounded
from .._cases.region import PRICES, SHARES, Region, State
from .._cases.sweeps import System, coupled
from .._errors import InputError
from .._numbers import Real, to_fmpq
from .._real import Condition, decompose, witness
from .logic import Atom, composed, multiplied, variables
from .regions import Regions
from .system import Sweepable, defining, to_sweep
from .translate import Quotient

_GRID = 64  # to which a floor is rounded; it only saves work
_UNBOUNDED = "the formula is not bounded on these equilibria; assume that its divisor stays away from 0"


class Approached(NamedTuple):
    """A least upper bound that is not attained."""

    value: Real


class Sweep:
    """It may leave out what is not `around`, a part of the region. After so many `samples` it raises NotSettled."""

    def __init__(self, regions: Regions, region: Region, around: Region, polys: Sequence[fmpq_mpoly]) -> None:
        """The `polys` are all that it will be asked about."""
        self._region, self._around = region, around
        constants = regions.quantities.constants
        preferred = [coupled(region, PRICES), coupled(region, SHARES)]
        for side, form in (regions.form(k) for k in multiplied(polys) if k not in constants):
            preferred[side].append(form)
        self._system = system = System.of(region, preferred)
        self._size = size = region.prices.dimension + region.shares.dimension
        self._ring = fmpq_mpoly_ctx.get(("y", size + len(constants) + 2))
        self._constants = list(range(size, size + len(constants)))
        self._images = dict(zip(constants, map(self._ring.gen, self._constants), strict=True))
        for k in {k for poly in polys for k in variables(poly)} - set(constants):
            side, form = regions.form(k)
            terms = zip(form[1:], (system.prices, system.shares)[side], strict=True)
            self._images[k] = sum((self._lifted(own) * to_fmpq(a) for a, own in terms if a), self._ring.constant(0))
        self._conditions: list[Condition] = [(self._lifted(poly), relation) for poly, relation in system.conditions]
        self._conditions += [own for k, value in constants.items() for own in defining(self._images[k], value)]

    def _lifted(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        return poly.compose(*self._ring.gens()[: self._size], ctx=self._ring)

    def _image(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        return composed(poly, self._images, self._ring.constant(1))

    def _walls(self, axes: Sequence[int]) -> Iterator[Condition]:
        """Each wall costs a sweep dearly, so it gets only those across its axes."""
        parameters = [(side, form) for side, chart in enumerate(self._system.charts) for form in chart.parameters]
        for axis in (axis for axis in axes if axis < self._size):
            side, form = parameters[axis]
            whole = range_of(self._region.side(side), form)
            ends = rounded(*range_of(self._around.side(side), form), whole)
            for sign, end, widest in zip((1, -1), ends, whole, strict=True):
                if end != widest:
                    yield sign * (self._ring.gen(axis) - to_fmpq(end)), ">="

    def _problem(self, atoms: Sequence[Atom], more: Sequence[Condition], first: Sequence[int]) -> Sweepable:
        conditions = [*self._conditions, *((self._image(own.poly), own.relation) for own in atoms), *more]
        prices, size = self._region.prices.dimension, self._size
        orders = [*range(size)], [*range(prices, size), *range(prices)]
        axes = min((to_sweep(conditions, [*first, *self._constants], order) for order in orders), key=len)
        return Sweepable([*conditions, *self._walls(axes)], axes, self._ring.gens()[-1])

    def _state(self, problem: Sweepable, label: Sequence[Real]) -> State:
        return self._system.state(problem.solution(label)[: self._size])

    def any_point(self, atoms: Sequence[Atom], samples: int | None) -> State | None:
        problem = self._problem(atoms, [], [])
        label = witness(problem.conditions, problem.swept, effort=samples)
        return self._state(problem, label) if label else None

    def top(self, atoms: Sequence[Atom], case: Quotient, floor: Real, samples: int | None) -> State | Approached | None:
        """None if no point that meets the atoms reaches the `floor`."""
        axis = self._ring.nvars() - 2
        level = self._ring.gen(axis)
        reached = self._image(case.above) - level * self._image(case.below), ">="
        above_floor = level - to_fmpq(Fraction(math.floor(floor * _GRID), _GRID)), ">="
        problem = self._problem(atoms, [reached, above_floor], [axis])
        cells = decompose(problem.conditions, problem.swept, whole=1, highest=True, effort=samples)
        top = next((cell for cell in reversed(cells) if cell.label), None)
        if top is None:
            return None
        if top.high is None:
            raise InputError(_UNBOUNDED)
        return self._state(problem, top.label) if top.is_point else Approached(top.high.value)
