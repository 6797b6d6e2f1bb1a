"""Branch and bound in one region, for the points that meet some conditions and beat the best so far.

The conditions join the region's envelope, where their products get variables as the budgets' do. A box is closed
if that leaves no point. With all factors of a product pinned but one, the envelope is exact, which gives equilibria.
It is also exact, to first order, at a corner of a box. So boxes are cut at the best equilibrium, and then even
those that touch it can close.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from .._cases.boxes import WORTH_A_ROUND
from .._cases.envelope import Box, Envelope, Factor, Linear, Range, hull, require
from .._cases.region import PRICES, SHARES, Region, State
from .._lp import Tableau
from .._lp.forms import evaluate
from .._numbers import between, rational, to_fraction
from .logic import FALSE, Atom, monomials, required
from .question import Best, better
from .regions import Regions
from .translate import Quotient

_NEAR = Fraction(1, 8)  # of a range's width: how far a pin may move, to be a short number


def _at(factor: Factor, state: State) -> Fraction:
    return rational(evaluate(factor.form, state[factor.side]))


def _short(value: Fraction, own: Range) -> Fraction:
    low, high = own
    if not low < value < high:
        return value
    reach = _NEAR * (high - low)
    return between(max(value - reach, low), min(value + reach, high))


class Narrowing:
    """`open` holds every point of the region that meets the atoms, and at which the case beats `best()`."""

    def __init__(
        self, regions: Regions, region: Region, atoms: Sequence[Atom], case: Quotient, best: Callable[[], Best | None]
    ) -> None:
        self._regions, self._case, self._best = regions, case, best
        self._envelope = Envelope(region)
        self._conditions = self._rows(atoms)
        self._rows([Atom(case.above, ">="), Atom(case.below, ">=")])  # a box must know their factors from the start
        self.open = deque([self._envelope.whole] if self._envelope.is_possible else [])

    def _rows(self, atoms: Sequence[Atom]) -> list[tuple[Linear, bool]]:
        """Each is not negative; or is positive, if it is strict."""
        rows = []
        for own in self._regions.implied(atoms):
            terms = [(to_fraction(a), list(map(self._regions.form, factors))) for factors, a in monomials(own.poly)]
            rows.append((self._envelope.linear(terms), own.relation == ">"))
        return rows

    def _relaxed(self, box: Box, goal: list[tuple[Linear, bool]]) -> tuple[Tableau, list[State]] | None:
        """If it has a point: one at which the strict rows hold by most, and then one at which the goal does."""
        tableau = self._envelope.relaxed(box, keeps_products=True)
        if tableau is None:
            return None
        margin = tableau.add_free()
        tableau.require([(margin, 1)])
        tableau.require([(margin, -1)], 1)
        for row, is_strict in (*self._conditions, *goal):
            require(tableau, [*row.terms, (margin, -int(is_strict))], row.constant)
        aims = [require(tableau, *row) for row, _ in goal]
        if tableau.restore(worst_first=True) is not None:
            return None
        tableau.maximize(margin)
        if not tableau.value(margin):
            return None
        states = [self._envelope.state(tableau)]
        for aim in aims:
            tableau.maximize(aim)
            states.append(self._envelope.state(tableau))
        return tableau, list(dict.fromkeys(states))

    def _equilibria_near(self, state: State, box: Box, side: int, goal: list[tuple[Linear, bool]]) -> list[State]:
        """With this side's factors pinned, as far as that makes each product linear. Short numbers are tried first."""
        pinned = {own for factors in self._envelope.products for own in (factors[:-1], factors[1:])[side]}
        values = {factor: _at(factor, state) for factor in pinned}
        short = {factor: _short(value, box[factor]) for factor, value in values.items()}
        for pins in [short] if short == values else [short, values]:
            pinned_box = self._envelope.whole | {factor: (value, value) for factor, value in pins.items()}
            if found := self._relaxed(pinned_box, goal):
                return found[1]
        return []

    def step(self) -> Iterator[State]:
        """Close a box, or make it smaller. It yields equilibria, which may change what is best."""
        best = self._best()
        wanted = better(self._case, best)
        if wanted == FALSE or not self.open:
            self.open.clear()
            return
        box, goal = self.open[0], self._rows(required(wanted))
        relaxed = self._relaxed(box, goal)
        if relaxed is None:
            self.open.popleft()
            return
        tableau, states = relaxed
        blamed = self._envelope.misleading(tableau, [row for row, _ in (*self._conditions, *goal)])
        if not blamed:
            yield from states[-1:]
        for side in (PRICES, SHARES):
            if self._best() is best:
                yield from self._equilibria_near(states[0], box, side, goal)
        if self._best() is best:
            factors = {factor for monomial in blamed for factor in monomial}
            self.open += self._next(box, self._envelope.narrowed(box, tableau, insist=False), factors or set(box))
            self.open.popleft()

    def _next(self, old: Box, new: Box, blamed: set[Factor]) -> list[Box]:
        """The new box; or two parts of it, if it is not much smaller."""
        size = self._envelope.size
        factor = max(sorted(blamed), key=lambda own: size(old, own), default=None)
        if factor is None or not size(new, factor) or size(new, factor) < WORTH_A_ROUND * size(old, factor):
            return [new]
        (low, high), cut = new[factor], self._best_point(new).get(factor)
        if cut is None or cut in (low, high):
            cut = _short((low + high) / 2, (low, high))
        return [new | {factor: (low, cut)}, new | {factor: (cut, high)}]

    def _best_point(self, box: Box) -> dict[Factor, Fraction]:
        """The factors at the best equilibrium, if they are rational and in the box."""
        best = self._best()
        if best is None or best.witness is None:
            return {}
        state = State(best.witness.prices, self._regions.merged.pool(best.witness.allocation))
        values = {factor: _at(factor, state) for factor in box} if state.is_rational else {}
        return values if all(box[own][0] <= value <= box[own][1] for own, value in values.items()) else {}

    def around(self) -> Region | None:
        """A part of the region that holds all the open boxes."""
        return self._envelope.within(hull(list(self.open))) if self.open else None
