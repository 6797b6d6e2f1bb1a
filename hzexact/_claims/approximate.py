"""A question about all ε-equilibria, by branch and bound on boxes of prices.

Some good is free and the prices are bounded. A box is closed when its linear relaxation shows that it cannot
change the answer, and is halved otherwise. At fixed prices all is linear, which gives rational witnesses.
Quantities that a claim multiplies are halved, and fixed, as the prices are.
"""

from __future__ import annotations

import heapq
import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import count
from math import isqrt, sqrt
from typing import NamedTuple

from flint import fmpq

from .._errors import InputError, NotSettled
from .._numbers import to_fmpq, to_fraction
from .._numbers.algebraic import enclosure
from . import logic
from .blame import blame_of
from .first import first_equilibrium
from .logic import FALSE, TRUE, Atom, Formula, Range
from .pareto import Trades, without_pareto
from .program import Row
from .quantities import Evaluation
from .question import Best, News, Question, Standing
from .relaxation import Model, Relaxation
from .translate import Quotient

_BETWEEN_NEWS = 0.1  # seconds
_NARROWEST = 2.0**-26  # of a box; floats cannot guide much further
_LEAST_MARGIN = fmpq(1, 2**22)  # if a condition can hold by no more than this, the search gives up
_AT_ZERO = fmpq(1, 2**16)  # a margin below this may be just 0, which only exact pivots can show
_BLAMELESS = 0.02  # how much the width of a range counts if the relaxation's error is not due to it
_WIDE = 16  # a range of prices whose ends differ by this factor is cut at their geometric mean
_RANKS = 8  # bounds rank alike if they differ by about this part of `within`, or of a margin
_FINE = 10**6  # the longest denominator that is recognized in a float
_PLAIN = (1, 2, 4, 10, 20, 100)  # denominators that are tried for the prices of a counterexample
_NO_MARGIN = "some ε-equilibria are too close to the boundary of what is asked; leave a margin"
_TOO_FINE = "the bounds cannot be brought so near to witnesses; ask for them within a greater distance"


class _Box(NamedTuple):
    """The ranges of all quantities, and what is left of a case's guard in them."""

    case: Quotient
    guard: Formula
    ranges: list[Range]


class _Open(NamedTuple):
    minus_rank: fmpq
    number: int
    bound: fmpq
    box: _Box


def _clamped(ranges: Sequence[Range], atoms: Sequence[Atom], places: Sequence[int]) -> list[Range] | None:
    """Within the bounds that the atoms put on single quantities at these places."""
    ranges = list(ranges)
    for own in atoms:
        terms = {tuple(factors): a for factors, a in logic.monomials(own.poly)}
        constant = terms.pop((), 0)
        (factors, rate), *others = terms.items()
        if others or len(factors) > 1 or factors[0] not in places:
            continue
        (low, high), end = ranges[factors[0]], -constant / rate
        low = max(low, end) if rate > 0 or own.relation == "=" else low
        high = min(high, end) if rate < 0 or own.relation == "=" else high
        if low > high:
            return None
        ranges[factors[0]] = low, high
    return ranges


def _short(value: float, own: Range, denominator: int) -> fmpq:
    return min(max(to_fmpq(Fraction(value).limit_denominator(denominator)), own[0]), own[1])


class _Aim:
    """The search for one aim. If it has no term, boxes are ranked by the margin of its strict inequalities."""

    def __init__(self, question: Question, model: Model, cases: list[Quotient], only_existence: bool) -> None:
        self.question, self.model, quantities = question, model, model.quantities
        if not all(case.below.is_constant() for case in cases):
            raise InputError("with a tolerance, the formula may divide only by numbers; to bound a quotient, use prove")
        self.cases, self.only_existence = cases, only_existence
        polys = [own.poly for case in cases for own in logic.literals(case.guard) if isinstance(own, Atom)]
        products = logic.multiplied([*polys, *(case.above for case in cases)])
        self.halved = sorted({*range(model.m), *products} - set(quantities.constants))
        self.widest = quantities.ranges(question.market, 1 + question.eps)
        self.trades = Trades(question.market)
        self.best: Best | None = None
        self.open: list[_Open] = []  # a heap
        self.numbers, self.visits = count(), 0
        for case in (case for case in cases if case.guard != FALSE):
            for free in range(model.m):
                ranges = list(self.widest)
                ranges[free] = fmpq(0), fmpq(0)
                most = logic.span(case.above / case.below, ranges.__getitem__)[1]
                self._push(_Box(case, case.guard, ranges), fmpq(1) if self.only_existence else most)

    def _rank(self, bound: fmpq) -> fmpq:
        """The bound, rounded up. Of boxes that rank alike the oldest comes first.

        The very best box may be at the tip of a thin wedge of ε-equilibria, where no witness would ever be hit.
        """
        margin = fmpq(2) ** (bound.p.bit_length() - bound.q.bit_length())
        step = (margin if self.only_existence else to_fmpq(self.question.within)) / _RANKS
        return (bound / step).ceil() * step

    def _push(self, box: _Box, bound: fmpq) -> None:
        heapq.heappush(self.open, _Open(-self._rank(bound), next(self.numbers), bound, box))

    def offer(self, at: Evaluation) -> None:
        for case in self.cases:
            self.best = self.question.improved(self.best, case, at)

    def _floor(self) -> fmpq | None:
        return None if self.best is None else to_fmpq(enclosure(self.best.value, 64)[0])

    def _is_enough(self, bound: fmpq) -> bool:
        """Whether a box with this bound needs no more work."""
        floor = self._floor()
        return floor is not None and (self.only_existence or self._rank(bound) <= floor + to_fmpq(self.question.within))

    @property
    def is_settled(self) -> bool:
        return not self.open or self._is_enough(self.open[0].bound)

    def standing(self) -> Standing:
        bounds = [to_fraction(max(own.bound for own in self.open))] if self.open else []
        return Standing(
            self.best, max([*bounds, self.best.value] if self.best else bounds, default=None), self.is_settled
        )

    def _relaxed(self, box: _Box, atoms: Sequence[Atom], least_margin: fmpq) -> tuple[Relaxation, Row]:
        program = Relaxation(self.model, box.ranges)
        margin = program.variable(least_margin, fmpq(1))
        for k in self.halved:
            if k >= self.model.quantities.value(0):
                program.confine(k)
        for own in atoms:
            program.require(own, margin)
        goal = (
            Row({margin: fmpq(1)}, fmpq(0)) if self.only_existence else program.above(box.case.above / box.case.below)
        )
        return program, goal

    def step(self) -> None:
        """Close the most promising box, or replace it by smaller ones."""
        _, _, old_bound, box = heapq.heappop(self.open)
        self.visits += 1
        ranges = _clamped(box.ranges, logic.required(box.guard), self.halved)
        guard = FALSE if ranges is None else logic.decided(box.guard, partial(logic.span, ranges=ranges.__getitem__))
        if ranges is None or guard == FALSE:
            return
        box = _Box(box.case, guard, ranges)
        program, goal = self._relaxed(box, logic.required(guard), fmpq(0))
        estimate = program.estimate(goal)
        if estimate is None:
            return
        bound = min(estimate.bound, old_bound)
        if self.only_existence and bound < _AT_ZERO:
            solved = program.solve(goal)
            if solved is None or solved[0] <= 0:
                return
        if self._is_enough(bound):
            self._push(box, bound)
            return
        point, blame = self._quantities_at(estimate.point, box), blame_of(program, estimate)
        is_rejected = self._try_witness(box, point, is_near=max(blame) < 1 / _FINE)
        if self._is_enough(bound):
            self._push(box, bound)
            return
        if self.only_existence and old_bound < _LEAST_MARGIN:
            raise NotSettled(_NO_MARGIN)
        for part in self._parts(box, point, blame, is_rejected):
            self._push(part, bound)

    def _quantities_at(self, point: Sequence[float], box: _Box) -> list[fmpq]:
        """Each quantity at a point of the relaxation, as a short fraction if it seems to be one."""
        named = {k for own in logic.literals(box.guard) if isinstance(own, Atom) for k in logic.variables(own.poly)}
        values = [low for low, _ in box.ranges]
        for k in named.union(self.halved).intersection(self.model.terms):
            values[k] = _short(
                sum(float(a) * point[own] for own, a in self.model.terms[k].items()), box.ranges[k], _FINE
            )
        return values

    def _try_witness(self, box: _Box, point: list[fmpq], is_near: bool) -> bool:
        """At the relaxation's prices, or in turn at the box's centre. True if the guard rejects what is found."""
        ranges = list(box.ranges)
        for k in self.halved:
            low, high = ranges[k]
            denominator = int(16 / (high - low or 1)) + 16
            rough = point[k] if self.visits % 2 else (low + high) / 2
            value = point[k] if is_near else _short(float(rough), ranges[k], denominator)
            ranges[k] = value, value
        atoms = _atoms_near(box.guard, lambda option: _at(option, point) == TRUE)
        at = self._pinned(box._replace(ranges=ranges), atoms)
        if at is None or not at.satisfies(box.case.guard):
            return at is not None
        if self.only_existence:
            at = self._plainer(box.case, ranges, at)
        self.best = self.question.improved(self.best, box.case, at)
        return False

    def _pinned(self, box: _Box, atoms: Sequence[Atom]) -> Evaluation | None:
        """An ε-equilibrium, if it may be news. In this box all that is halved has a single value."""
        program, goal = self._relaxed(box, atoms, fmpq(0) if self.only_existence else _LEAST_MARGIN)
        estimate, floor = program.estimate(goal), self._floor()
        if estimate is None or (floor is not None and estimate.bound <= floor + to_fmpq(self.question.within) / 16):
            return None
        solved = program.solve(goal)
        if solved is None:
            return None
        prices = tuple(map(to_fraction, solved[1][: self.model.m]))
        return Evaluation(self.model.quantities, self.question.market, prices, self.model.allocation(solved[1]))

    def _plainer(self, case: Quotient, pins: list[Range], witness: Evaluation) -> Evaluation:
        """A witness with shorter prices if there is one nearby, for the reader who checks it by hand."""
        atoms, ranges = _atoms_near(case.guard, witness.satisfies), list(self.widest)
        for denominator in _PLAIN:
            for k in self.halved:
                value = _short(float(pins[k][0]), self.widest[k], denominator)
                ranges[k] = value, value
            at = self._pinned(_Box(case, case.guard, ranges), atoms)
            if at and at.satisfies(case.guard):
                return at
        return witness

    def _parts(self, box: _Box, point: list[fmpq], blame: list[float], is_rejected: bool) -> list[_Box]:
        model = self.model
        if is_rejected and logic.asks_pareto(box.guard):  # until now it was left out, which only relaxes
            support = frozenset(range(model.n * model.m))
            return [box._replace(guard=without_pareto(box.guard, model.quantities, self.trades, support))]
        for choice in logic.choices(box.guard):
            if is_rejected or _at(choice, point) == FALSE:
                return [box._replace(guard=option) for option in logic.split(box.guard, choice)]
        widths = {k: float(box.ranges[k][1] - box.ranges[k][0]) for k in self.halved}
        scores = {j: sqrt(widths[j]) * (blame[j] / (max(blame) or 1) + _BLAMELESS) for j in range(model.m)}
        for k in logic.multiplied([box.case.above, *(own.poly for own in logic.required(box.guard))]):
            if k in widths:
                unit = 1 if k < model.m else float(self.widest[k][1] - self.widest[k][0]) or 1
                scores[k] = max(scores.get(k, 0), sqrt(widths[k] / unit))
        k = max(scores, key=scores.__getitem__)
        if widths[k] < _NARROWEST:
            raise NotSettled(_NO_MARGIN if self.only_existence else _TOO_FINE)
        low, high = box.ranges[k]
        middle = _short(float(low + high) / 2, (low, high), int(8 / widths[k]) + 1)
        if k < model.m and high > _WIDE * (low + 1):
            middle = fmpq(isqrt(int((high * (low + 1)).floor())))
        return [
            box._replace(ranges=[*box.ranges[:k], own, *box.ranges[k + 1 :]]) for own in ((low, middle), (middle, high))
        ]


def _at(formula: Formula, point: Sequence[fmpq]) -> Formula:
    return logic.decided(formula, lambda poly: (poly(*point),) * 2)


def _atoms_near(formula: Formula, holds: Callable[[Formula], bool]) -> list[Atom]:
    """Those that it requires, and those of an option of each choice that `holds` at some point."""
    atoms = logic.required(formula)
    for choice in logic.choices(formula):
        atoms += _atoms_near(next(filter(holds, choice.parts), TRUE), holds)
    return atoms


def search(question: Question, most_boxes: float) -> Iterator[News]:
    """In the last news every aim is settled, unless it raises NotSettled."""
    quantities, cases = question.translated()
    model = Model(question, quantities)
    aims = [_Aim(question, model, own, aim.term is None) for aim, own in zip(question.aims, cases, strict=True)]
    yield News(0.0, "", tuple(aim.standing() for aim in aims))
    if found := first_equilibrium(question):
        for aim in aims:
            aim.offer(Evaluation(quantities, found.market, found.prices, found.allocation))
    told, due = None, 0.0
    while unsettled := [aim for aim in aims if not aim.is_settled]:
        boxes, best = sum(aim.visits for aim in aims), [aim.best for aim in aims]
        if told != best or time.monotonic() > due:
            told, due = best, time.monotonic() + _BETWEEN_NEWS
            still_open = sum(len(aim.open) for aim in unsettled)
            yield News(1 - still_open / (boxes + still_open), f"{boxes} boxes", tuple(aim.standing() for aim in aims))
        if boxes > most_boxes:
            raise NotSettled(f"{most_boxes} boxes of prices were not enough; a time limit lifts this limit")
        try:
            min(unsettled, key=lambda aim: aim.visits).step()
        except OverflowError:
            raise NotSettled("the numbers are too large for the floats that guide the search; scale them") from None
    yield News(1.0, "", tuple(aim.standing() for aim in aims))
