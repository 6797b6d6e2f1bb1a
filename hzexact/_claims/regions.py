"""A question within one region of exact equilibria.

A linear condition on the prices alone, or on the shares alone, cuts a polytope. A sweep decides the others.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from fractions import Fraction
from functools import cache
from math import ceil

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .._cases.allocation_side import Limits, Terms
from .._cases.boxes import range_of
from .._cases.leaves import nonempty_parts
from .._cases.linearize import simplified
from .._cases.members import cornered, greatest, member
from .._cases.merged import Merged
from .._cases.region import PRICES, SHARES, Cut, Region, State
from .._cases.sweeps import Effort, System, coupled
from .._errors import InputError
from .._lp.forms import Form, Relation, affine, evaluate
from .._numbers import Real, to_fmpq, to_fraction
from .._numbers.algebraic import enclosure
from .._real import Condition, decompose, witness
from .logic import FALSE, Atom, Formula, Range, choices, composed, decided, monomials, multiplied, required, span, split
from .logic import variables as logic_variables
from .pareto import without_pareto
from .quantities import Evaluation, Quantities
from .system import Sweepable, defining, to_sweep
from .translate import Quotient

_BITS = 32  # of an irrational best value, as a floor
_LONGEST_RATE = 2**16  # in a row for the tree, whose bounds are summed in 64 bits

Top = tuple[Real | None, State | None]
"""An equilibrium at which a term is greatest; or else the least upper bound, if there is one that is not attained."""


def _highest(region: Region, side: int, form: Form, above: Real | None) -> State | None:
    """Part by part, since an isolated solution is then a product and needs no sweep."""
    best = None
    for part in nonempty_parts(region):
        if higher := greatest(part.region, side, form, Effort(), above):
            best, above = higher, evaluate(form, higher[side])
    return best


class Regions:
    """The quantities of a market as forms in its merged market, whose like rows share evenly."""

    def __init__(self, quantities: Quantities, merged: Merged) -> None:
        self.quantities, self.merged = quantities, merged
        self.widest = quantities.ranges(merged.market, Fraction(1))
        self._form = cache(self._form_of)

    def _form_of(self, k: int) -> tuple[int, Form]:
        merged, market = self.merged, self.merged.market
        if k < merged.m:
            return PRICES, affine(merged.m, [(k, 1)])
        terms = []
        for (row, j), weight in self.quantities.in_totals(market, k).items():
            i = merged.type_of[row]
            terms.append((merged.share(i, j), weight * market.demands[row] / merged.demands[i]))
        return SHARES, affine(merged.n * merged.m, terms)

    def _linear(self, poly: fmpq_mpoly) -> list[tuple[int, Form]] | None:
        """It as a sum of one form for each side that it depends on, if it is linear and rational."""
        sums: dict[int, Form] = {}
        constant = Fraction(0)
        for factors, coefficient in monomials(poly):
            if not factors:
                constant = to_fraction(coefficient)
                continue
            if len(factors) > 1 or factors[0] in self.quantities.constants:
                return None
            side, form = self._form(factors[0])
            weight, so_far = to_fraction(coefficient), sums.get(side, (0,) * len(form))
            sums[side] = tuple(a + weight * b if b else a for a, b in zip(so_far, form, strict=True))
        (side, form), *others = sums.items() or [(PRICES, affine(self.merged.m, []))]
        return [(side, (constant, *form[1:])), *others]

    def rows_for_tree(self, formula: Formula) -> list[Terms]:
        """Short sums of shares that are not negative wherever the formula holds.

        The shares have a fixed total, so a constant can be spread over them. Rounding up only weakens a row.
        """
        rows, total = [], sum(self.merged.demands)
        for own in required(formula):
            forms = self._linear(own.poly)
            if forms and [side for side, _ in forms] == [SHARES]:
                constant, *rates = forms[0][1]
                spread = [rate + Fraction(constant, total) for rate in rates]
                scale = _LONGEST_RATE / (max(map(abs, spread)) or Fraction(1))
                for sign in (1, -1) if own.relation == "=" else (1,):
                    rows.append([(share, ceil(sign * scale * rate)) for share, rate in enumerate(spread)])
        return rows

    def ranges_at(self, limits: Limits, excluded: Set[int]) -> list[Range]:
        """Of each quantity, from a node's limits on the regrets and the shares that it rules out."""
        merged, quantities, ranges = self.merged, self.quantities, list(self.widest)
        least_welfare = most_welfare = fmpq(0)
        for row, size in enumerate(map(to_fmpq, merged.market.demands)):
            i, (worst, best) = merged.type_of[row], ranges[quantities.value(row)]
            unit = (best - worst) / (max(merged.regrets[i]) or 1)
            least, most = best - unit * limits[i][1], best - unit * limits[i][0]
            ranges[quantities.value(row)] = least, most
            least_welfare, most_welfare = least_welfare + size * least, most_welfare + size * most
            for j in range(merged.m):
                if merged.share(i, j) in excluded:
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
            return self.widest[k] if k in self.quantities.constants else of_form(*self._form(k))

        forms = self._linear(poly)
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
            forms = self._linear(own.poly)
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
        return self._pieces(region, without_pareto(formula, self.quantities, merged.market, support))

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

    def tops(self, region: Region, atoms: list[Atom], case: Quotient, above: Real | None) -> Iterator[Top]:
        """Among these is the top of the case in this piece, unless that is not `above` the given value."""
        is_constant = case.above.is_constant() and case.below.is_constant()
        forms = self._linear(case.above / case.below) if case.below.is_constant() else None
        if region.prices.dimension + region.shares.dimension == 0:
            forms, atoms = [(PRICES, affine(self.merged.m, []))], []  # its one point is judged as it is
            above, is_constant = None, True
        if not is_constant and forms and len(forms) == 1:
            state = _highest(region, *forms[0], above)
            is_top = True
        else:
            state, is_top = member(region, Effort()), is_constant
        if state is None:
            return
        at = self.evaluation(state)
        yield None, state
        if is_top and all(map(at.satisfies, atoms)):
            return
        corners = cornered(region) if region.curved else None
        for corner in [region] if corners is None else corners:
            if is_constant:
                yield self._swept(corner, atoms, None)
                continue
            if above is not None:  # with one axis fewer, it is far quicker to learn that nothing here is better
                floor = to_fmpq(enclosure(above, _BITS)[0])
                better = Atom(case.above - case.below * floor, ">")
                if self._swept(corner, [*atoms, better], None)[1] is None:
                    continue
            yield self._swept(corner, atoms, case)

    def _swept(self, region: Region, atoms: Sequence[Atom], case: Quotient | None) -> Top:
        """The variables are the charts' parameters, the constants, a level that the term reaches, and w."""
        if region.prices.dimension + region.shares.dimension == 0:
            return None, member(region, Effort())
        polys = [own.poly for own in atoms] + ([case.above, case.below] if case else [])
        constants = self.quantities.constants
        preferred = [coupled(region, PRICES), coupled(region, SHARES)]
        for side, form in (self._form(k) for k in multiplied(polys) if k not in constants):
            preferred[side].append(form)
        system = System.of(region, preferred)
        prices, size = region.prices.dimension, region.prices.dimension + region.shares.dimension
        ring = fmpq_mpoly_ctx.get(("y", size + len(constants) + 2))
        *variables, level, w = ring.gens()
        one = ring.constant(1)

        def lifted(poly: fmpq_mpoly) -> fmpq_mpoly:
            return poly.compose(*variables[:size], ctx=ring)

        images = dict(zip(constants, variables[size:], strict=True))
        for k in {k for poly in polys for k in logic_variables(poly)} - set(constants):
            side, form = self._form(k)
            terms = zip(form[1:], (system.prices, system.shares)[side], strict=True)
            images[k] = sum((lifted(coordinate) * to_fmpq(a) for a, coordinate in terms if a), one * 0)
        conditions: list[Condition] = [(lifted(poly), relation) for poly, relation in system.conditions]
        conditions += [(composed(own.poly, images, one), own.relation) for own in atoms]
        conditions += [own for k, value in constants.items() for own in defining(images[k], value)]
        first = list(range(size, size + len(constants)))
        if case:
            conditions.append((composed(case.above, images, one) - level * composed(case.below, images, one), ">="))
            first.insert(0, len(variables))
        orders = [*range(size)], [*range(prices, size), *range(prices)]
        problem = Sweepable(conditions, min((to_sweep(conditions, first, order) for order in orders), key=len), w)

        def state_of(label: Sequence[Real] | None) -> State | None:
            return system.state(problem.solution(label)[:size]) if label else None

        if not case:
            return None, state_of(witness(problem.conditions, problem.swept))
        reached = [cell for cell in decompose(problem.conditions, problem.swept, whole=1, highest=True) if cell.label]
        if not reached:
            return None, None
        top = reached[-1]
        if top.high is None:
            raise InputError(
                "the formula is not bounded on these equilibria; assume that its divisor stays away from 0"
            )
        return (None, state_of(top.label)) if top.is_point else (top.high.value, None)
