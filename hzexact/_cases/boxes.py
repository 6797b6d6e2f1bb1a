"""Boxes that corner the points of a curved region.

LPs over its envelope narrow each range, or show that a box is empty. A region is compact, so if it is empty then
enough halving closes all its boxes.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations

from .._partition import Partition
from .envelope import Box, Envelope, Factor, between, hull, range_of, rounded, walls
from .region import PRICES, Cut, Region, State
from .sweeps import coupled

WORTH_A_ROUND = Fraction(7, 10)  # if no range shrinks to this part of its width, the box is halved instead
_CORNERED = Fraction(1, 10_000)  # of its first width: when every range of prices is this narrow, halving gains no more


class Boxes(Envelope):
    """`open` holds every point of the region."""

    def __init__(self, region: Region) -> None:
        super().__init__(region)
        self.open: list[Box] = [self.whole] if self.is_possible else []

    def _widest_gap(self, box: Box) -> Factor:
        return max((factor for factor in box if factor.side == PRICES), key=partial(self.size, box))

    def _width(self, box: Box) -> Fraction:
        return self.size(box, self._widest_gap(box)) if box else Fraction(0)

    @property
    def are_cornered(self) -> bool:
        return all(self._width(box) <= _CORNERED for box in self.open)

    def may_hold_a_point(self) -> bool:
        return any(map(self.relaxed, self.open))

    def narrow(self, rounds: int) -> Iterator[State]:
        """Work on the open boxes, the widest first. It yields points of the relaxations, which may be true."""
        for _ in range(rounds):
            if self.are_cornered:
                return
            box = max(self.open, key=self._width)
            tableau = self.relaxed(box)
            if tableau is not None:
                yield self.state(tableau)
                self.open += self._next(box, self.narrowed(box, tableau, insist=True))
            self.open.remove(box)

    def _next(self, old: Box, new: Box) -> list[Box]:
        """The new box; or its two halves, if it is not much smaller."""
        wide = (factor for factor in old if self.size(old, factor) > _CORNERED)
        if self._width(new) <= _CORNERED or any(self.size(new, f) < WORTH_A_ROUND * self.size(old, f) for f in wide):
            return [new]
        factor = self._widest_gap(new)
        low, high = new[factor]
        middle = (low + high) / 2
        return [new | {factor: (low, middle)}, new | {factor: (middle, high)}]

    def hulls(self) -> Iterator[Box]:
        """One box around each set of open boxes that touch."""
        touching = Partition(range(len(self.open)))
        for (a, first), (b, second) in combinations(enumerate(self.open), 2):
            if all(first[f][0] <= second[f][1] and second[f][0] <= first[f][1] for f in first):
                touching.link(a, b)
        for cluster in touching.groups():
            yield hull([self.open[k] for k in cluster])

    def clusters(self) -> Iterator[Region]:
        """Parts of the region that together hold all of it."""
        return iter([self.region]) if self.open == [self.whole] else filter(None, map(self.around, self.hulls()))

    def around(self, box: Box) -> Region | None:
        """Each wall costs a sweep dearly, so it gets only those across its axes, and any factor that is pinned."""
        cuts = walls(box)
        prices = self.region.prices.cut(Cut.all_of(list(cuts.values())).prices)
        pinned = self.region.cut(*Cut.all_of([cuts[factor] for factor, (low, high) in box.items() if low == high]))
        if prices is None or pinned is None:
            return None
        chart = pinned.prices.chart(coupled(pinned, PRICES))
        across = []
        for axis in chart.parameters[: chart.preferred]:
            across += between(axis, *rounded(*range_of(prices, axis), range_of(pinned.prices, axis)))
        return pinned.cut(across)
