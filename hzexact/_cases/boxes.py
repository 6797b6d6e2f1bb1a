"""Boxes: a linear relaxation of a curved region that gets tighter as it shrinks.

Each budget is linear but for a few products f·g, of a form in the prices and a form in the shares. Over a box, in
which each such form has a range, the products (f - low)(g - low), (high - f)(g - low) and so on are not negative.
With a new variable for f·g these are McCormick's four linear inequalities. LPs then narrow each range, or
show that the box is empty. A region is compact, so if it is empty then enough halving closes all its boxes.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

from .._lp import Tableau, integers
from .._lp.forms import Form, Relation, affine, negated, primitive
from .._lp.polytope import Polytope
from .._lp.probe import proved_ranges
from .._numbers import rational
from .._partition import Partition
from .region import PRICES, SHARES, Cut, Region, State
from .sweeps import coupled

_STEPS = 64  # a range is rounded outwards to about this fraction of its width, which keeps numbers short
_WORTH_A_ROUND = Fraction(7, 10)  # if no range shrinks to this part of its width, the box is halved instead
_CORNERED = Fraction(1, 10_000)  # of its first width: when every range of prices is this narrow, halving gains no more


class Factor(NamedTuple):
    side: int
    form: Form


Box = dict[Factor, tuple[Fraction, Fraction]]
"""The least and the greatest value of each factor."""


@dataclass
class _Budget:
    """A type pays d·p_base, plus `linear` in her shares, plus each product of a gap in prices and an amount."""

    base: int
    linear: dict[int, Fraction]
    products: list[tuple[Factor, Factor]]


def _budget(region: Region, i: int) -> _Budget:
    """She pays d·p_k + Σ (p_j - p_k)·x_j, for any good k. Gaps in price that move together share a product."""
    merged, bought = region.merged, region.bought(i)
    (weight, corner), *directions = region.prices.frame
    base = min(bought, key=lambda j: any(direction[j] for _, direction in directions))
    linear: dict[int, Fraction] = {}
    firsts: dict[
        Form, tuple[int, int]
    ] = {}  # by the way that a gap moves: the first good with such a gap, and its rate
    amounts: dict[int, dict[int, Fraction]] = defaultdict(dict)
    for j in bought:
        share, fixed_gap = merged.share(i, j), Fraction(corner[j] - corner[base])
        rates = [direction[j] - direction[base] for _, direction in directions]
        if any(rates):
            rate = next(filter(None, rates))
            first, first_rate = firsts.setdefault(primitive([own * rate for own in rates]), (j, rate))
            amounts[first][share] = Fraction(rate, first_rate)
            fixed_gap -= amounts[first][share] * (corner[first] - corner[base])
        linear[share] = fixed_gap / weight
    products = [
        (
            Factor(PRICES, affine(merged.m, [(j, 1), (base, -1)])),
            Factor(SHARES, affine(region.shares.size, own.items())),
        )
        for j, own in amounts.items()
    ]
    return _Budget(base, linear, products)


def _require(tableau: Tableau, terms: Sequence[tuple[int, Fraction | int]], constant: Fraction | int) -> int:
    *whole, last = integers([*(coefficient for _, coefficient in terms), constant])[0]
    return tableau.require(zip((variable for variable, _ in terms), whole, strict=True), last)


class Boxes:
    """`open` holds every point of the region, whose polytopes must be rational."""

    def __init__(self, region: Region) -> None:
        self.region = region
        prices = region.prices.tableau()
        self._first_variable = 0, prices.count  # of each side
        self._tableau = prices.beside(region.shares.tableau())
        self._factors: dict[Factor, int] = {}  # the variable of each
        self._products: list[tuple[int, Factor, Factor]] = []  # likewise
        possible = all(map(self._add_budget, region.curved))
        self._whole = {factor: range_of(region.side(factor.side), factor.form) for factor in self._factors}
        self.open: list[Box] = [self._whole] if possible else []

    def _add_budget(self, i: int) -> bool:
        """False if it plainly cannot hold."""
        tableau, budget, demand = self._tableau, _budget(self.region, i), self.region.merged.demands[i]
        saving: list[tuple[int, Fraction | int]] = [(budget.base, -demand)]
        saving += [(self._first_variable[SHARES] + share, -a) for share, a in budget.linear.items()]
        for gap, amount in budget.products:
            for factor in (gap, amount):
                if factor not in self._factors:
                    whole, scale = integers(factor.form[1:])
                    terms = enumerate(whole, self._first_variable[factor.side])
                    self._factors[factor] = tableau.watch(terms, divisor=scale)
            self._products.append((tableau.add_free(), gap, amount))
            saving.append((self._products[-1][0], -1))
        variable = _require(tableau, saving, demand)
        return i not in self.region.spending or tableau.fix(variable)

    def _relaxed(self, box: Box) -> Tableau | None:
        """At a feasible point, if it has one."""
        tableau = self._tableau.copy()
        for both, gap, amount in self._products:
            f, g = self._factors[gap], self._factors[amount]
            for (f_sign, a), (g_sign, b) in product(_ends(box[gap]), _ends(box[amount])):
                sign = f_sign * g_sign  # of (f - a)(g - b)
                _require(tableau, [(both, sign), (f, -sign * b), (g, -sign * a)], sign * a * b)
        for both, _, _ in self._products:
            tableau.forget(both)
        for factor, variable in self._factors.items():
            for (sign, end), first in zip(_ends(box[factor]), self._whole[factor], strict=True):
                if end != first:
                    _require(tableau, [(variable, sign)], -sign * end)
        return tableau if tableau.restore(worst_first=True) is None else None

    def _state(self, tableau: Tableau) -> State:
        prices = tuple(map(tableau.value, range(self.region.prices.size)))
        return State(
            prices, tuple(tableau.value(self._first_variable[SHARES] + k) for k in range(self.region.shares.size))
        )

    def _size(self, box: Box, factor: Factor) -> Fraction:
        """Its range's width, as a part of its first."""
        (low, high), (first, last) = box[factor], self._whole[factor]
        return (high - low) / ((last - first) or 1)

    def _widest_gap(self, box: Box) -> Factor:
        return max((factor for factor in box if factor.side == PRICES), key=partial(self._size, box))

    def _width(self, box: Box) -> Fraction:
        return self._size(box, self._widest_gap(box)) if box else Fraction(0)

    @property
    def are_cornered(self) -> bool:
        return all(self._width(box) <= _CORNERED for box in self.open)

    def may_hold_a_point(self) -> bool:
        return any(map(self._relaxed, self.open))

    def narrow(self, rounds: int) -> Iterator[State]:
        """Work on the open boxes, the widest first. It yields points of the relaxations, which may be true."""
        for _ in range(rounds):
            if self.are_cornered:
                return
            box = max(self.open, key=self._width)
            tableau = self._relaxed(box)
            if tableau is not None:
                yield self._state(tableau)
                ranges = proved_ranges(tableau, list(self._factors.values()))
                narrower = {factor: _rounded(*own, box[factor]) for factor, own in zip(box, ranges, strict=True)}
                self.open += self._next(box, narrower)
            self.open.remove(box)

    def _next(self, old: Box, new: Box) -> list[Box]:
        """The new box; or its two halves, if it is not much smaller."""
        wide = (factor for factor in old if self._size(old, factor) > _CORNERED)
        if self._width(new) <= _CORNERED or any(self._size(new, f) < _WORTH_A_ROUND * self._size(old, f) for f in wide):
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
            hull = {}
            for factor in self._factors:
                lows, highs = zip(*(self.open[k][factor] for k in cluster), strict=True)
                hull[factor] = min(lows), max(highs)
            yield hull

    def clusters(self) -> Iterator[Region]:
        """Parts of the region that together hold all of it."""
        return iter([self.region]) if self.open == [self._whole] else filter(None, map(self.around, self.hulls()))

    def within(self, box: Box) -> Region | None:
        return self.region.cut(*Cut.all_of(list(_walls(box).values())))

    def around(self, box: Box) -> Region | None:
        """Each wall costs a sweep dearly, so it gets only those across its axes, and any factor that is pinned."""
        walls = _walls(box)
        prices = self.region.prices.cut(Cut.all_of(list(walls.values())).prices)
        pinned = self.region.cut(*Cut.all_of([walls[factor] for factor, (low, high) in box.items() if low == high]))
        if prices is None or pinned is None:
            return None
        chart = pinned.prices.chart(coupled(pinned, PRICES))
        across = []
        for axis in chart.parameters[: chart.preferred]:
            across += _between(axis, *_rounded(*range_of(prices, axis), range_of(pinned.prices, axis)))
        return pinned.cut(across)


def range_of(polytope: Polytope, form: Form) -> tuple[Fraction, Fraction]:
    return -rational(polytope.greatest(negated(form))[0]), rational(polytope.greatest(form)[0])


def _walls(box: Box) -> dict[Factor, Cut]:
    return {factor: Cut.on(factor.side, _between(factor.form, *own)) for factor, own in box.items()}


def _between(form: Form, low: Fraction, high: Fraction) -> list[Relation]:
    """For a form without a constant."""
    return [Relation((-low, *form[1:])), Relation((high, *negated(form[1:])))]


def _ends(own: tuple[Fraction, Fraction]) -> list[tuple[int, Fraction]]:
    """Each end of a range, after the sign that a value less that end has."""
    return [(1, own[0]), (-1, own[1])]


def _rounded(low: Fraction, high: Fraction, old: tuple[Fraction, Fraction]) -> tuple[Fraction, Fraction]:
    """A short range that holds this one, within the old one. Short ends are kept, since ties make them exact."""
    width = high - low
    if not width:
        return low, high
    step = Fraction(2) ** (width.numerator.bit_length() - width.denominator.bit_length()) / _STEPS
    if low.denominator > _STEPS:
        low = max(low // step * step, old[0])
    if high.denominator > _STEPS:
        high = min(-(-high // step) * step, old[1])
    return low, high
