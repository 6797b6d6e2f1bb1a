"""A question's quantities and conditions, in the nodes and the regions of the exact search.

A linear condition on the prices alone, or on the shares alone, goes into a node, and cuts a region's polytope.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property

from flint import fmpq, fmpq_mpoly

from .._cases.allocation_side import AllocationSide
from .._cases.envelope import Factor, range_of
from .._cases.linearize import simplified
from .._cases.merged import Merged
from .._cases.region import PRICES, SHARES, Cut, Region, State
from .._cases.tree import Inequality, Node, allocation_side
from .._lp.forms import Form, Relation, affine, primitive
from .._lp.probe import or_else
from .._numbers import to_fmpq, to_fraction
from .logic import FALSE, Atom, Formula, Range, choices, decided, monomials, required, span, split, variables
from .pareto import Trades, without_pareto
from .quantities import Evaluation, Quantities


class Regions:
    """The quantities of a market as forms in its merged market, whose like rows share evenly."""

    def __init__(self, quantities: Quantities, merged: Merged) -> None:
        self.quantities, self.merged = quantities, merged
        self.widest = quantities.ranges(merged.market, Fraction(1))
        self.form = cache(self._form_of)
        self._trades = Trades(merged.market)

    def _form_of(self, k: int) -> Factor:
        merged, market = self.merged, self.merged.market
        if k < merged.m:
            return Factor(PRICES, affine(merged.m, [(k, 1)]))
        terms = []
        for (row, j), weight in self.quantities.in_totals(market, k).items():
            i = merged.type_of[row]
            terms.append((merged.share(i, j), weight * market.demands[row] / merged.demands[i]))
        return Factor(SHARES, affine(merged.n * merged.m, terms))

    def linear(self, poly: fmpq_mpoly) -> list[tuple[int, Form]] | None:
        """It as a sum of one form for each side that it depends on, if it is linear and rational."""
        sums: dict[int, Form] = {}
        constant = Fraction(0)
        for factors, coefficient in monomials(poly):
            if not factors:
                constant = to_fraction(coefficient)
                continue
            if len(factors) > 1 or factors[0] in self.quantities.constants:
                return None
            side, form = self.form(factors[0])
            weight, so_far = to_fraction(coefficient), sums.get(side, (0,) * len(form))
            sums[side] = tuple(a + weight * b if b else a for a, b in zip(so_far, form, strict=True))
        (side, form), *others = sums.items() or [(PRICES, affine(self.merged.m, []))]
        return [(side, (constant, *form[1:])), *others]

    def _rational_above(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        """With each irrational number rounded down, plus the most that this can lose."""
        lows = {k: self.widest[k][0] for k in variables(poly) if k in self.quantities.constants}
        if not lows:
            return poly
        rounded = poly.subs(dict(lows.items()))
        shifted = poly.compose(*(variable + lows.get(k, 0) for k, variable in enumerate(poly.context().gens())))
        ranges = [(low - lows.get(k, 0), high - lows.get(k, 0)) for k, (low, high) in enumerate(self.widest)]
        return rounded + span(shifted - rounded, ranges.__getitem__)[1]

    def implied(self, atoms: Sequence[Atom]) -> Iterator[Atom]:
        """Rational inequalities that follow from the atoms, and say as much if those are rational."""
        for own in atoms:
            if own.relation == "=":
                yield from (Atom(self._rational_above(poly), ">=") for poly in (own.poly, -own.poly))
            else:
                yield Atom(self._rational_above(own.poly), own.relation)

    def for_tree(self, atoms: Sequence[Atom]) -> list[Inequality]:
        """Those of the implied inequalities that are linear in the prices alone, or in the shares alone."""
        found = []
        for own in self.implied(atoms):
            forms = None if own.poly.is_constant() else self.linear(own.poly)
            if forms and len(forms) == 1:
                ((side, form),) = forms
                found.append(Inequality(side, primitive(form), own.relation == ">"))
        return found

    @cached_property
    def _all_shares(self) -> AllocationSide | None:
        return allocation_side(self.merged).without(frozenset())

    def root(self, atoms: Sequence[Atom], free: int | None) -> Node | None:
        """With many types, most of the work is in the first LP of the allocation side, so roots share it."""
        inequalities = self.for_tree(atoms)
        has_own_rows = any(own.side == SHARES for own in inequalities)
        return Node.root(self.merged, free, inequalities, None if has_own_rows else self._all_shares)

    def ranges_at(self, node: Node, goods: Sequence[int]) -> list[Range]:
        """Of each quantity, from the node's limits on the regrets, the shares that it rules out, and these prices."""
        merged, quantities, ranges, limits = self.merged, self.quantities, list(self.widest), node.limits
        for j, ends in zip(goods, node.prices.price_ranges(goods), strict=True):
            low, high = or_else(ends, (Fraction(0), to_fraction(ranges[j][1])))
            ranges[j] = to_fmpq(low), to_fmpq(high)
        least_welfare = most_welfare = fmpq(0)
        for row, size in enumerate(map(to_fmpq, merged.market.demands)):
            i, (worst, best) = merged.type_of[row], ranges[quantities.value(row)]
            unit = (best - worst) / (max(merged.regrets[i]) or 1)
            least, most = best - unit * limits[i][1], best - unit * limits[i][0]
            ranges[quantities.value(row)] = least, most
            least_welfare, most_welfare = least_welfare + size * least, most_welfare + size * most
            for j in range(merged.m):
                if merged.share(i, j) in node.excluded:
                    ranges[quantities.total(row, j)] = fmpq(0), fmpq(0)
        ranges[quantities.welfare] = least_welfare, most_welfare
        return ranges

    def span(self, region: Region, poly: fmpq_mpoly) -> Range:
        """A range that holds its values on the product of the two polytopes."""

        def of_form(side: int, form: Form) -> Range:
            least, most = range_of(region.side(side), form)
            return to_fmpq(least), to_fmpq(most)

        @cache
        def of_quantity(k: int) -> Range:
            return self.widest[k] if k in self.quantities.constants else of_form(*self.form(k))

        forms = self.linear(poly)
        if forms is None:
            return span(poly, of_quantity)
        lows, highs = zip(*(of_form(*own) for own in forms), strict=True)
        return sum(lows, fmpq(0)), sum(highs, fmpq(0))

    def evaluation(self, state: State) -> Evaluation:
        return Evaluation(self.quantities, self.merged.market, state.prices, self.merged.expand(state.shares))

    def narrowed(self, region: Region, formula: Formula) -> Region | None:
        """A part that holds every point at which the formula does."""
        cuts = []
        for own in required(formula):
            forms = self.linear(own.poly)
            if forms and len(forms) == 1:
                ((side, form),) = forms
                cuts.append(Cut.on(side, [Relation(form, own.relation == "=")]))
        return region.cut(*Cut.all_of(cuts))

    def pieces(self, region: Region, formula: Formula) -> Iterator[tuple[Region, list[Atom]]]:
        """The formula holds just where, in one of these regions, all its atoms do."""
        merged = self.merged
        rows = range(len(merged.market.agents))
        support = frozenset(row * merged.m + j for row in rows for j in region.bought(merged.type_of[row]))
        formula = decided(formula, lambda poly: self.span(region, poly))
        return self._pieces(region, without_pareto(formula, self.quantities, self._trades, support))

    def _pieces(self, region: Region, formula: Formula) -> Iterator[tuple[Region, list[Atom]]]:
        if formula == FALSE:
            return
        for part in simplified(self.narrowed(region, formula)):
            left = decided(formula, lambda poly: self.span(part, poly))  # noqa: B023
            if open_choices := choices(left):
                for option in split(left, open_choices[0]):
                    yield from self._pieces(part, option)
            else:
                yield part, required(left)
