"""A linear relaxation of a region, which gets tighter as a box shrinks.

Each budget is linear but for a few products f·g, of a form in the prices and a form in the shares. Over a box, in
which each such form has a range, the products (f - low)(g - low), (high - f)(g - low) and so on are not negative.
With a new variable for f·g these are McCormick's four linear inequalities. They are exact if a range is one point.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from .._lp import Tableau, dot, integers
from .._lp.forms import Form, Relation, affine, evaluate, negated, primitive
from .._lp.polytope import Polytope
from .._lp.probe import or_else, proved_ranges
from .._numbers import rational
from .region import PRICES, SHARES, Cut, Region, State

_STEPS = 64  # a range is rounded outwards to about this fraction of its width, which keeps numbers short


class Factor(NamedTuple):
    side: int
    form: Form


Range = tuple[Fraction, Fraction]

Box = dict[Factor, Range]
"""The least and the greatest value of each factor."""

Monomial = tuple[Factor, ...]
"""A product of factors, in their order."""

Terms = list[tuple[int, Fraction | int]]


class Linear(NamedTuple):
    """In the variables of an envelope."""

    terms: Terms
    constant: Fraction | int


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
    firsts: dict[Form, tuple[int, int]] = {}  # by the way that a gap moves: the first such good, and its rate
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


def require(tableau: Tableau, terms: Terms, constant: Fraction | int) -> int:
    *whole, last = integers([*(coefficient for _, coefficient in terms), constant])[0]
    return tableau.require(zip((variable for variable, _ in terms), whole, strict=True), last)


class Envelope:
    """The region's polytopes must be rational. `whole` is the box that holds all of it."""

    def __init__(self, region: Region) -> None:
        self.region = region
        prices = region.prices.tableau()
        self._first_variable = 0, prices.count  # of each side
        self._tableau = prices.beside(region.shares.tableau())
        self._variables: dict[Monomial, int] = {}
        self._savings: dict[int, Linear] = {}
        self.whole: Box = {}
        self.is_possible = all(map(self._add_budget, region.curved))

    def _add_budget(self, i: int) -> bool:
        """False if it plainly cannot hold."""
        budget, demand = _budget(self.region, i), self.region.merged.demands[i]
        saving: Terms = [(budget.base, -demand)]
        saving += [(self._first_variable[SHARES] + share, -a) for share, a in budget.linear.items()]
        saving += [(self._variable(monomial), -1) for monomial in budget.products]
        self._savings[i] = Linear(saving, demand)
        variable = require(self._tableau, saving, demand)
        return i not in self.region.spending or self._tableau.fix(variable)

    def _variable(self, monomial: Monomial) -> int:
        if monomial in self._variables:
            return self._variables[monomial]
        if len(monomial) > 1:
            self._variable(monomial[:-1])
            self._variable(monomial[-1:])
            variable = self._tableau.add_free()
        else:
            ((side, form),) = monomial
            whole, scale = integers(form[1:])
            variable = self._tableau.watch(enumerate(whole, self._first_variable[side]), divisor=scale)
            self.whole[monomial[0]] = range_of(self.region.side(side), form)
        self._variables[monomial] = variable
        return variable

    @property
    def products(self) -> list[Monomial]:
        return [monomial for monomial in self._variables if len(monomial) > 1]

    def _in_factors(self, side: int, form: Form) -> dict[Monomial, Fraction]:
        """A constant, plus a multiple of one factor. If possible that is an old one, so that products are shared."""
        polytope = self.region.side(side)
        rates = _rates(polytope, form)
        value = rational(evaluate(form, polytope.vertex))
        if not any(rates):
            return {(): value}
        parallel = primitive(rates), primitive(negated(rates))
        old = (own for own in self.whole if own.side == side and primitive(_rates(polytope, own.form)) in parallel)
        factor = next(old, Factor(side, (0, *form[1:])))
        scale = next(Fraction(a) / b for a, b in zip(rates, _rates(polytope, factor.form), strict=True) if b)
        self._variable((factor,))
        return {(): value - scale * rational(evaluate(factor.form, polytope.vertex)), (factor,): scale}

    def linear(self, polynomial: Iterable[tuple[Fraction, Sequence[Factor]]]) -> Linear:
        """A sum of multiples of products of forms, in the variables of `relaxed`. This may add to `whole`."""
        terms: Terms = []
        constant = Fraction(0)
        for coefficient, forms in polynomial:
            if len(forms) == 1:
                ((side, form),) = forms
                constant += coefficient * form[0]
                terms += [(k, coefficient * a) for k, a in enumerate(form[1:], self._first_variable[side]) if a]
                continue
            expanded: dict[Monomial, Fraction] = {(): coefficient}
            for side, form in forms:
                expanded = _times(expanded, self._in_factors(side, form))
            constant += expanded.pop((), 0)
            terms += [(self._variable(monomial), a) for monomial, a in expanded.items() if a]
        return Linear(terms, constant)

    def relaxed(self, box: Box, *, keeps_products: bool = False) -> Tableau | None:
        """At a feasible point, if it has one."""
        tableau = self._tableau.copy()
        for monomial in self.products:
            both, f, g = (self._variables[own] for own in (monomial, monomial[:-1], monomial[-1:]))
            for (f_sign, a), (g_sign, b) in product(_ends(_range(monomial[:-1], box)), _ends(box[monomial[-1]])):
                sign = f_sign * g_sign  # of (f - a)(g - b)
                require(tableau, [(both, sign), (f, -sign * b), (g, -sign * a)], sign * a * b)
        for monomial in () if keeps_products else self.products:
            tableau.forget(self._variables[monomial])
        for factor, whole in self.whole.items():
            for (sign, end), first in zip(_ends(box[factor]), whole, strict=True):
                if end != first:
                    require(tableau, [(self._variables[factor,], sign)], -sign * end)
        return tableau if tableau.restore(worst_first=True) is None else None

    def state(self, tableau: Tableau) -> State:
        prices = tuple(map(tableau.value, range(self.region.prices.size)))
        shares = tuple(tableau.value(self._first_variable[SHARES] + k) for k in range(self.region.shares.size))
        return State(prices, shares)

    def misleading(self, tableau: Tableau, wanted: Sequence[Linear]) -> set[Monomial]:
        """The products to blame, if the tableau's point breaks a budget or has one of the `wanted` too high.

        The tableau must have kept its products.
        """
        products = {self._variables[monomial]: monomial for monomial in self.products}
        errors = {
            variable: prod(tableau.value(self._variables[factor,]) for factor in monomial) - tableau.value(variable)
            for variable, monomial in products.items()
        }

        def error(own: Linear) -> Fraction:
            return sum((a * errors.get(variable, 0) for variable, a in own.terms), Fraction(0))

        wrong = [own for own in wanted if error(own) < 0]
        for i, own in self._savings.items():
            saved = own.constant + sum(a * tableau.value(variable) for variable, a in own.terms) + error(own)
            if saved < 0 or (saved and i in self.region.spending):
                wrong.append(own)
        return {products[variable] for own in wrong for variable, _ in own.terms if errors.get(variable)}

    def narrowed(self, box: Box, tableau: Tableau, *, insist: bool) -> Box:
        """A box that holds all of this feasible relaxation. To `insist` on the smallest can be slow."""
        ranges = proved_ranges(tableau, [self._variables[factor,] for factor in box], insist=insist)
        return {
            factor: rounded(*or_else(ends, box[factor]), box[factor]) for factor, ends in zip(box, ranges, strict=True)
        }

    def size(self, box: Box, factor: Factor) -> Fraction:
        """Its range's width, as a part of its first."""
        (low, high), (first, last) = box[factor], self.whole[factor]
        return (high - low) / ((last - first) or 1)

    def within(self, box: Box) -> Region | None:
        return self.region.cut(*Cut.all_of(list(walls(box).values())))


def _rates(polytope: Polytope, form: Form) -> Form:
    return tuple(dot(form[1:], direction) for _, direction in polytope.frame[1:])


def _times(first: dict[Monomial, Fraction], second: dict[Monomial, Fraction]) -> dict[Monomial, Fraction]:
    result: dict[Monomial, Fraction] = defaultdict(Fraction)
    for (left, a), (right, b) in product(first.items(), second.items()):
        result[tuple(sorted(left + right))] += a * b
    return result


def _range(monomial: Monomial, box: Box) -> Range:
    if len(monomial) == 1:
        return box[monomial[0]]
    corners = [a * b for a in _range(monomial[:-1], box) for b in box[monomial[-1]]]
    return min(corners), max(corners)


def hull(boxes: Sequence[Box]) -> Box:
    return {factor: (min(box[factor][0] for box in boxes), max(box[factor][1] for box in boxes)) for factor in boxes[0]}


def range_of(polytope: Polytope, form: Form) -> Range:
    return -rational(polytope.greatest(negated(form))[0]), rational(polytope.greatest(form)[0])


def walls(box: Box) -> dict[Factor, Cut]:
    return {factor: Cut.on(factor.side, between(factor.form, *own)) for factor, own in box.items()}


def between(form: Form, low: Fraction, high: Fraction) -> list[Relation]:
    """For a form without a constant."""
    return [Relation((-low, *form[1:])), Relation((high, *negated(form[1:])))]


def _ends(own: Range) -> list[tuple[int, Fraction]]:
    """Each end of a range, after the sign that a value less that end has."""
    return [(1, own[0]), (-1, own[1])]


def rounded(low: Fraction, high: Fraction, old: Range) -> Range:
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
