"""Regions: a polytope of prices times a polytope of allocations, cut by the budgets that are still bilinear.

In a region of a case the market clears and everything bought lies on its buyer's supporting line. So a point of
it is an equilibrium exactly when every budget holds. Most budgets turn out to be linear once both polytopes are
known, and are folded into them; a region with none left is a product of polytopes.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from .._lp.polytope import Form, Polytope, Relation, affine, negated, primitive
from .merged import Merged
from .search import Case
from .shares import allocations

Cut = tuple[list[Relation], list[Relation]]
"""Relations on the prices, and on the shares."""


@dataclass(frozen=True)
class Region:
    """Types in `spending` spend just 1, and the others at most 1. Only for those in `curved` is that not implied."""

    merged: Merged
    prices: Polytope
    shares: Polytope
    spending: frozenset[int]
    curved: tuple[int, ...]

    def cut(self, on_prices: Sequence[Relation] = (), on_shares: Sequence[Relation] = ()) -> Region | None:
        prices = self.prices.cut(on_prices)
        shares = prices and self.shares.cut(on_shares)
        return replace(self, prices=prices, shares=shares) if prices and shares else None

    def saving_at_prices(self, i: int, prices: Sequence[Any], weight: Any = 1) -> Form:
        """What type i leaves unspent, as a form in the shares. `weight` is 1 for a point and 0 for a direction."""
        m = self.merged.m
        return affine(
            self.shares.size, ((i * m + j, -p) for j, p in enumerate(prices)), weight * self.merged.demands[i]
        )

    def saving_at_shares(self, i: int, shares: Sequence[Any], weight: Any = 1) -> Form:
        m = self.merged.m
        return (weight * self.merged.demands[i], *(-x for x in shares[i * m : (i + 1) * m]))

    def price_forms(self, i: int) -> list[Form]:
        """Her saving at one allocation, and its change along each direction of the allocations' affine hull."""
        rows, below = self.shares.generic
        return [self.saving_at_shares(i, x, 0 if k else below) for k, x in enumerate(zip(*rows, strict=True))]

    def share_forms(self, i: int) -> list[Form]:
        rows, below = self.prices.generic
        return [self.saving_at_prices(i, p, 0 if k else below) for k, p in enumerate(zip(*rows, strict=True))]

    def _matrix(self, i: int) -> list[list[Any]]:
        """Her saving as a bilinear form: a row for each of `price_forms`, a column for each of `share_forms`."""
        rows, below = self.prices.generic
        columns = [(0 if k else below, *p) for k, p in enumerate(zip(*rows, strict=True))]
        return [[sum(a * b for a, b in zip(f, p, strict=True) if a) for p in columns] for f in self.price_forms(i)]

    def spends_all(self, i: int) -> bool:
        return i in self.spending or not any(map(any, self._matrix(i)))

    def _factored(self, i: int, matrix: list[list[Any]]) -> list[Cut] | None:
        """If her saving is f(prices)·g(shares): the ways, each linear, in which her budget can hold."""
        entry = next(((r, c) for r, row in enumerate(matrix) for c, a in enumerate(row) if a), None)
        if entry is None:
            return [([], [])]
        r, c = entry
        pivot = matrix[r][c]
        if any(a * pivot != row[c] * b for row in matrix for a, b in zip(row, matrix[r], strict=True)):
            return None
        f, g, equal = self.price_forms(i)[r], self.share_forms(i)[c], i in self.spending
        g = g if pivot > 0 else negated(g)
        if (f_signs := self.prices.signs(f)) in ((1, 1), (-1, -1)):
            return [([], [Relation(g if f_signs[0] > 0 else negated(g), equal)])]
        if (g_signs := self.shares.signs(g)) in ((1, 1), (-1, -1)):
            return [([Relation(f if g_signs[0] > 0 else negated(f), equal)], [])]
        if equal:
            return [([Relation(f, True)], []), ([], [Relation(g, True)])]
        if min(*f_signs, *g_signs) >= 0 or max(*f_signs, *g_signs) <= 0:
            return [([], [])]
        return [([Relation(f)], [Relation(g)]), ([Relation(negated(f))], [Relation(negated(g))])]

    def _sums(self, matrices: dict[int, list[list[Any]]]) -> Iterator[tuple[int | None, Relation]]:
        """Combinations of budgets that the shares drop out of, each with the budget that it replaces, if any."""
        basis: list[tuple[int, list[Any]]] = []
        order, m = sorted(matrices, key=lambda i: i not in self.spending), self.merged.m
        for i in order:
            varying = [a for row in matrices[i][1:] for a in row]
            vector = [*varying, *self.price_forms(i)[0], *(int(k == i) for k in order if k not in self.spending)]
            for lead, other in basis:
                if vector[lead]:
                    scale, factor = abs(other[lead]), vector[lead] if other[lead] > 0 else -vector[lead]
                    vector = list(primitive([scale * a - factor * b for a, b in zip(vector, other, strict=True)]))
            form, weights = tuple(vector[len(varying) :][: m + 1]), vector[len(varying) + m + 1 :]
            if any(vector[: len(varying)]):
                basis.append((next(k for k, a in enumerate(vector) if a), vector))
            elif all(weight >= 0 for weight in weights):
                yield i if sum(map(bool, weights)) <= 1 else None, Relation(form, i in self.spending)

    def simplified(self) -> Iterator[Region]:
        """Regions with the same union, in which no budget that is left is linear."""
        matrices = {i: self._matrix(i) for i in self.curved}
        ways = {i: way for i, matrix in matrices.items() if (way := self._factored(i, matrix))}
        if any(len(way) == 1 for way in ways.values()):
            ways = {i: way for i, way in ways.items() if len(way) == 1}
        else:
            sums = [(i, r) for i, r in self._sums(matrices) if i is not None or not self.prices.satisfies(r)]
            if sums:
                ways = {-1 - k if i is None else i: [([r], [])] for k, (i, r) in enumerate(sums)}
            ways = ways if sums else dict(list(ways.items())[:1])
        if not ways:
            yield self
            return
        rest = replace(self, curved=tuple(i for i in self.curved if i not in ways))
        for cuts in product(*ways.values()):
            if part := rest.cut([r for cut in cuts for r in cut[0]], [r for cut in cuts for r in cut[1]]):
                yield from part.simplified()


def supporting(regrets: Sequence[Any], bought: Sequence[int], spending: bool, cheapest: bool) -> Iterator[Relation]:
    """The normalized prices at which any bundle of these goods is optimal, if it costs 1 (or, for one who is
    satiated, at most 1). In the plane of regret and price, they lie on a falling line that no good is below."""
    m, r = len(regrets), regrets
    best, worst = min(bought, key=r.__getitem__), max(bought, key=r.__getitem__)
    if not spending:
        for j in range(m):
            if cheapest and r[j] == 0:
                yield Relation(affine(m, [(j, 1), (best, -1)]), j in bought)
    elif r[best] < r[worst]:
        # The line does fall: a level one would lie at price 1, above the free good.
        yield Relation(affine(m, [(best, 1)], -1))
        yield Relation(affine(m, [(worst, -1)], 1))
        for j in range(m):
            terms = [(j, r[worst] - r[best]), (best, r[j] - r[worst]), (worst, r[best] - r[j])]
            yield Relation(affine(m, terms), j in bought)
    else:  # any line through (r[best], 1) will do
        for j in range(m):
            if r[j] <= r[best]:
                yield Relation(affine(m, [(j, 1)], -1), j in bought)
            for k in range(m):
                if r[j] < r[best] < r[k]:
                    yield Relation(affine(m, [(j, r[k] - r[best]), (k, r[best] - r[j])], r[j] - r[k]))


def regions(merged: Merged, case: Case) -> Iterator[Region]:
    """Regions that hold only equilibria, and between them all those of the case."""
    n, m = merged.n, merged.m
    if not (shares := allocations(merged, frozenset(range(n * m)) - case.support)):
        return
    relations = [Relation((sum(merged.demands), *(-s for s in merged.supplies)))]
    for i, regrets in enumerate(merged.regrets):
        bought = [j for j in range(m) if any(shares.generic[0][i * m + j])]
        relations += supporting(regrets, bought, i in case.spending, merged.takes_cheapest(i))
    if not (prices := Polytope(m).cut(relations)):
        return
    for free in range(m):
        if face := prices.cut([Relation(affine(m, [(free, 1)]), True)]):
            for region in Region(merged, face, shares, case.spending, tuple(range(n))).simplified():
                if all(any(row) for row in region.prices.generic[0][:free]):  # or an earlier face holds it
                    yield region
