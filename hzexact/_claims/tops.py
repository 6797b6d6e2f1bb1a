"""The greatest value of a term in one region of equilibria, among the points that meet some conditions.

Boxes close most regions. What they leave is decided exactly: by the solver's own methods where all is constant or
linear, and otherwise by a sweep. The two take turns, with ever more effort, since either may be much the quicker.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from math import inf

from flint import fmpq_mpoly

from .._cases.leaves import nonempty_parts
from .._cases.members import cornered, greatest
from .._cases.part import Part
from .._cases.region import Region, State
from .._cases.sweeps import Effort
from .._errors import NotSettled
from .._numbers import Real
from .logic import Atom, required, variables
from .narrowing import Narrowing
from .question import Best, better
from .regions import Regions
from .sweeping import Approached, Sweep
from .translate import Quotient

_TURNS = ((2, 300), (6, 1500), (20, 8000))  # so many boxes, and then so many samples of a sweep
_LAST_BOXES = 80  # before a sweep without a limit


class Pause:
    """The work that follows may be long."""


class Top:
    def __init__(
        self, regions: Regions, region: Region, atoms: list[Atom], case: Quotient, best: Callable[[], Best | None]
    ) -> None:
        self._regions, self._region, self._atoms, self._case, self._best = regions, region, atoms, case, best
        self._polys = [case.above, case.below, *(own.poly for own in atoms)]
        self._is_constant = case.above.is_constant() and case.below.is_constant()

    def findings(self) -> Iterator[State | Approached | Pause]:
        """Among these is the top, unless it does not beat the best."""
        region = self._region
        if not region.curved and self._is_all_alike(region):
            yield State(region.prices.vertex, region.shares.vertex)
            return
        narrowing = Narrowing(self._regions, region, self._atoms, self._case, self._best)
        for boxes, samples in _TURNS:
            around = yield from _narrowed(narrowing, boxes)
            with suppress(NotSettled):
                yield from self._exactly(around, samples) if around else ()
                return
            yield Pause()
        around = yield from _narrowed(narrowing, _LAST_BOXES)
        yield from self._exactly(around, None) if around else ()

    def _is_all_alike(self, region: Region) -> bool:
        """Whether each quantity that is asked about is plainly constant on it."""
        named = {k for poly in self._polys for k in variables(poly)} - set(self._regions.quantities.constants)
        return all(region.side(side).is_constant(form) for side, form in map(self._regions.form, named))

    @cached_property
    def _parts(self) -> list[Part]:
        """An isolated solution is a part of its own, and a product of polytopes."""
        return list(nonempty_parts(self._region))

    def _exactly(self, around: Region, samples: int | None) -> Iterator[State | Approached]:
        left = []
        for part in self._parts:
            yield part.samples[0]
            if self._is_all_alike(part.region):
                continue
            if not (yield from self._by_linear_forms(part.region, Effort(samples or inf))):
                left.append(part.region)
        if not all(own.prices.is_rational and own.shares.is_rational for own in left):
            corners = cornered(self._region)  # a sweep needs rational coefficients
            left = [self._region] if corners is None else corners
        for region in left:
            yield from self._by_sweeping(region, around, samples)

    def _by_linear_forms(self, region: Region, effort: Effort) -> Generator[State, None, bool]:
        """True if it is enough to know where the term, or a strict inequality, is greatest."""
        case, best = self._case, self._best()
        goals: list[tuple[fmpq_mpoly, Real | None]] = [
            (own.poly, Fraction(0)) for own in self._atoms if own.relation == ">"
        ]
        if case.below.is_constant() and not self._is_constant:
            goals.insert(0, (case.above / case.below, best.value if best and best.witness else None))
        for poly, above in goals:
            forms = self._regions.linear(poly)
            if forms is None or len(forms) > 1:
                continue
            state = greatest(region, *forms[0], effort, above)
            if state is None:
                return True
            yield state
            is_top = self._is_constant or poly * case.below == case.above
            if is_top and all(map(self._regions.evaluation(state).satisfies, self._atoms)):
                return True
        return False

    def _by_sweeping(self, region: Region, around: Region, samples: int | None) -> Iterator[State | Approached]:
        case = self._case
        sweep = Sweep(self._regions, region, around, self._polys)
        # With one axis fewer, it is far quicker to learn that nothing here is better.
        found = sweep.any_point([*self._atoms, *required(better(case, self._best()))], samples)
        if found is None:
            return
        yield found
        if not self._is_constant:
            at = self._regions.evaluation(found)
            if top := sweep.top(self._atoms, case, at(case.above) / at(case.below), samples):
                yield top


def _narrowed(narrowing: Narrowing, boxes: int) -> Generator[State | Pause, None, Region | None]:
    """It returns a part of the region that holds all that is left, if anything is."""
    for _ in range(boxes):
        yield from narrowing.step()
    if narrowing.open:
        yield Pause()
        yield from narrowing.step()  # the best may have changed meanwhile
    return narrowing.around()
