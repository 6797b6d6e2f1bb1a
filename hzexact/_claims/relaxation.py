"""Linear conditions that every ε-equilibrium (Definition 2.3) in a box of prices meets.

Their error shrinks with the box. If the box is a point, they are the definition itself.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from math import prod

from flint import fmpq, fmpq_mpoly

from .._core.market import Allocation, takes_cheapest
from .._numbers import to_fmpq, to_fraction
from .logic import Atom, Range, monomials, multiplied
from .program import Program, Row
from .quantities import Quantities
from .question import Question

_ZERO, _ONE = fmpq(0), fmpq(1)


class Model:
    """The market's numbers, and each quantity that is not a price as a sum over one agent's shares."""

    def __init__(self, question: Question, quantities: Quantities) -> None:
        market = self.market = question.market
        self.quantities, self.eps = quantities, to_fmpq(question.eps)
        self.n, self.m = quantities.n, quantities.m
        self.utilities = [list(map(to_fmpq, row)) for row in market.utilities]
        self.demands, self.supplies = list(map(to_fmpq, market.demands)), list(map(to_fmpq, market.supplies))
        self.cheapest_of = [
            [j for j, u in enumerate(row) if u == max(row) and takes_cheapest(market, i, question.cheapest)]
            for i, row in enumerate(market.utilities)
        ]
        self.units = [[fmpq(int(j == k)) for k in range(self.m)] for j in range(self.m)]
        self.terms: dict[int, dict[int, fmpq]] = {j: {j: _ONE} for j in range(self.m)}
        for k in range(self.m, quantities.welfare + 1):
            weights = quantities.in_totals(market, k).items()
            self.terms[k] = {quantities.total(i, j): to_fmpq(a) * self.demands[i] for (i, j), a in weights if a}

    def allocation(self, point: Sequence[fmpq]) -> Allocation:
        total = self.quantities.total
        return tuple(
            tuple(to_fraction(point[total(i, j)] * size) for j in range(self.m)) for i, size in enumerate(self.demands)
        )


def _sum(multiples: Iterable[tuple[fmpq, Row]]) -> Row:
    terms: dict[int, fmpq] = defaultdict(fmpq)
    constant = _ZERO
    for weight, row in multiples:
        constant += weight * row.constant
        for k, a in row.terms.items():
            terms[k] += weight * a
    return Row(terms, constant)


def _not_negative(points: list[list[fmpq]], axis: int) -> list[list[fmpq]]:
    """Points with the same convex hull as that of these, where this coordinate is not negative."""
    kept = [point for point in points if point[axis] >= 0]
    for inner, outer in product([own for own in kept if own[axis]], [own for own in points if own[axis] < 0]):
        step = inner[axis] / (inner[axis] - outer[axis])
        kept.append([a + step * (b - a) for a, b in zip(inner, outer, strict=True)])
    return kept


class Relaxation(Program):
    """Its variables are the prices and one agent's shares, numbered as the quantities are, and then others."""

    def __init__(self, model: Model, ranges: Sequence[Range]) -> None:
        super().__init__()
        self.model, self.ranges = model, ranges
        n, m, total = model.n, model.m, model.quantities.total
        self.value_rows: list[slice] = []  # of each type
        self.budget_rows: list[slice] = []
        self.box += ranges[:m]
        for i, size in enumerate(model.demands):
            self.box += [(low / size, high / size) for low, high in ranges[total(i, 0) : total(i, m)]]
            self.rows.append(Row({total(i, j): _ONE for j in range(m)}, -_ONE, equal=True))
            first = len(self.rows)
            least_value = self._add_optimality(i)
            self.value_rows.append(slice(first, len(self.rows)))
            if any(low < high for low, high in ranges[:m]):
                self._narrow_shares(i, least_value)
        for j, supply in enumerate(model.supplies[1:], 1):  # the first follows from the others
            self.rows.append(Row({total(i, j): model.demands[i] for i in range(n)}, -supply, equal=True))
        self._add_budgets()

    def _narrow_shares(self, i: int, least_value: fmpq) -> None:
        """To the bundles that are worth this much, and that she can afford at the lowest prices."""
        model, m = self.model, self.model.m
        money = min([_ONE, *(self.box[j][1] for j in model.cheapest_of[i])]) + model.eps
        # A point is a bundle, and then its spare value and its spare money.
        points = [[*model.units[j], u - least_value, money - self.box[j][0]] for j, u in enumerate(model.utilities[i])]
        points = _not_negative(_not_negative(points, m), m + 1)
        if not points:
            self.rows.append(Row({}, -_ONE))
            return
        for j in range(m):
            k, shares = model.quantities.total(i, j), [point[j] for point in points]
            low, high = self.box[k]
            least, most = (min(max(end, low), high) for end in (min(shares), max(shares)))
            self.box[k] = least, most

    def _product(self, j: int, k: int) -> Row:
        """A function that stands for the product of these variables, within McCormick's bounds."""
        (low, high), (least, most) = self.box[j], self.box[k]
        width, reach = high - low, most - least
        plane = Row({j: least, k: low}, -low * least)  # the product is this plus (p - low)(x - least)
        if not width * reach:
            return plane
        extra = self.variable(_ZERO, width * reach)
        self.rows.append(Row({k: width, extra: -_ONE}, -width * least))
        self.rows.append(Row({j: reach, extra: -_ONE}, -reach * low))
        self.rows.append(Row({extra: _ONE, k: -width, j: -reach}, width * least + reach * high))
        return plane._replace(terms={**plane.terms, extra: _ONE})

    def _add_budgets(self) -> None:
        """The money that is paid for a good is its price times its supply."""
        model, total = self.model, self.model.quantities.total
        paid = self.paid = [[self._product(j, total(i, j)) for j in range(model.m)] for i in range(model.n)]
        for j, supply in enumerate(model.supplies):
            if self.box[j][0] < self.box[j][1]:
                payments = [(size, own[j]) for size, own in zip(model.demands, paid, strict=True)]
                self.rows.append(_sum([*payments, (-supply, Row({j: _ONE}, _ZERO))])._replace(equal=True))
        for own, favourites in zip(paid, model.cheapest_of, strict=True):
            self.budget_rows.append(slice(len(self.rows), len(self.rows) + 1 + len(favourites)))
            for allowed in (Row({}, 1 + model.eps), *(Row({j: _ONE}, model.eps) for j in favourites)):
                self.rows.append(_sum([(_ONE, allowed), *((-_ONE, payment) for payment in own)]))

    def _add_optimality(self, i: int) -> fmpq:
        """She gets, but for ε, the value of bundles that she can afford.

        Take a mix of a cheap good and a dear one that costs 1 at the highest prices. What she saves on it at lower
        prices, over `gap`, is a further part of the dear good that she can afford, and that keeps the part within 1.
        It returns the value that she is sure of.
        """
        model, u = self.model, self.model.utilities[i]
        own = {model.quantities.total(i, j): a for j, a in enumerate(u)}
        affordable = [j for j in range(model.m) if self.box[j][1] <= 1]
        sure = max(u[j] for j in affordable)
        mixes = []
        for j in affordable:
            for k in (k for k in range(model.m) if u[k] > sure):
                (cheap_low, cheap_high), (dear_low, dear_high) = self.box[j], self.box[k]
                part = (1 - cheap_high) / (dear_high - cheap_high)
                most_saved = 1 - (1 - part) * cheap_low - part * dear_low
                gap = max(dear_high - cheap_low, most_saved / (1 - part))
                rate, least = (u[k] - u[j]) / gap, u[j] + (u[k] - u[j]) * part
                row = Row(own | {j: rate * (1 - part), k: rate * part}, model.eps - least - rate)
                mixes.append((least, least + rate * most_saved, row))
        floor = max([sure, *(least for least, _, _ in mixes)])
        self.rows.append(Row(own, model.eps - floor))
        self.rows += [row for _, most, row in mixes if most > floor]
        return floor - model.eps

    def above(self, poly: fmpq_mpoly) -> Row:
        """A linear function that is nowhere below it: its tangent at the centre, plus the most of the rest."""
        quantities, ring = self.model.quantities, poly.context()
        curved = {*multiplied([poly]), *quantities.constants}
        centres = {k: sum(self.ranges[k], _ZERO) / 2 for k in curved}
        if centres:
            poly = poly.compose(*(variable + centres.get(k, 0) for k, variable in enumerate(ring.gens())))
        terms: dict[int, fmpq] = defaultdict(fmpq)
        constant = _ZERO
        for factors, coefficient in monomials(poly):
            if not factors:
                constant += coefficient
            elif len(factors) == 1 and factors[0] not in quantities.constants:
                constant -= coefficient * centres.get(factors[0], 0)
                for k, a in self.model.terms[factors[0]].items():
                    terms[k] += coefficient * a
            else:
                constant += prod((self.ranges[k][1] - centres[k] for k in factors), start=abs(coefficient))
        return Row(dict(terms), constant)

    def confine(self, k: int) -> None:
        """Keep a value or the welfare within its range."""
        low, high = self.ranges[k]
        terms = self.model.terms[k]
        self.rows += [Row(terms, -low), Row({own: -a for own, a in terms.items()}, high)]

    def require(self, own: Atom, margin: int) -> None:
        """A strict inequality must hold by the variable `margin`, in the units of its quantities."""
        row = self.above(own.poly)
        unit = max(abs(a) for factors, a in monomials(own.poly) if factors)
        self.rows.append(row._replace(terms={**row.terms, margin: -unit}) if own.relation == ">" else row)
        if own.relation == "=":
            self.rows.append(self.above(-own.poly))
