"""A leaf of the tree, as a polytope of prices times a polytope of allocations, cut by the budgets.

Everything is kept reduced by the linear equations, so each polytope has full dimension in the variables that are left.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from itertools import product

from flint import fmpq

from .polynomials import (
    PRICES,
    SHARES,
    Equations,
    Monomial,
    Poly,
    coefficients_on,
    combine,
    is_constant,
    lies_on,
    primitive,
    scaled,
    times,
    variables,
)
from .proof import Branch, Closed, Fact, Proof
from .system import System
from .tree import Node


class Region:
    """A method raises Closed if it finds the region empty. `budgets` are those that the polytopes may not imply."""

    def __init__(self, leaf: Node) -> None:
        axioms = self.axioms = leaf.axioms
        self.branch, self.spending = leaf.branch, leaf.spending
        self.equations = Equations()
        for form in leaf.equations:
            self.equations.add(form)
        self.free = -1  # the good whose price is 0, once that is decided
        self.budgets = [axioms.budget(i, leaf.spending[i]) for i in axioms.types]
        shares = [axioms.share(i, j) for i, j in product(axioms.types, axioms.goods)]
        prices = self._without_lines([leaf.prices.facts[row][0] for row in leaf.prices.live()])
        self.facts = {PRICES: prices, SHARES: [*shares, *leaf.limit_facts.values()]}
        self._systems: dict[str, System] = {}

    def reduced(self, facts: list[Fact]) -> list[Fact]:
        return [fact._replace(poly=self.equations.reduced(fact.poly)) for fact in facts]

    def _without_lines(self, facts: list[Fact]) -> list[Fact]:
        """Fourier and Motzkin's elimination of l and c. The facts of one type are few."""
        facts = self.reduced(facts)
        for name in variables(fact.poly for fact in facts):
            if name.startswith(PRICES):
                continue
            rising = [fact for fact in facts if fact.poly.get((name,), 0) > 0]
            falling = [fact for fact in facts if fact.poly.get((name,), 0) < 0]
            facts = [fact for fact in facts if (name,) not in fact.poly]
            for up, down in product(rising, falling):
                terms = [(-down.poly[name,], up), (up.poly[name,], down)]
                facts.append(self.branch.fact(combine((w, fact.poly) for w, fact in terms), Proof(terms)))
        return facts

    def child(self, branch: Branch) -> Region:
        region = copy(self)
        region.branch, region.equations = branch, Equations(self.equations.solved)
        region.facts, region._systems = self.facts.copy(), self._systems.copy()
        return region

    def add(self, side: str, fact: Fact) -> None:
        self.facts[side] = [*self.facts[side], fact]
        self._systems.pop(side, None)

    def _equate(self, side: str, form: Poly) -> None:
        self._systems.pop(side, None)
        if not self.equations.add(form):
            self.branch.close(Proof([]))

    def make_zero(self, side: str, fact: Fact, proof: Proof) -> None:
        """The proof is of minus the fact."""
        if fact.is_strict or proof.is_strict:
            self.branch.close(Proof([(1, proof.by.times(fact) if proof.by else fact), *proof.terms]))
        if self.equations.reduced(fact.poly):
            self.branch.zero(fact, proof)
            self._equate(side, fact.poly)

    def system(self, side: str) -> System:
        """The polytope of one side, once its hidden equations are solved and most of its needless facts are gone."""
        while side not in self._systems:
            distinct = {}
            for fact in sorted(self.reduced(self.facts[side]), key=lambda fact: fact.is_strict):
                if fact.poly or fact.is_strict:
                    distinct[frozenset(primitive(fact.poly)[0].items())] = fact
            prices = map(self.equations.reduced, self.axioms.p) if side == PRICES else ()
            system = self._systems[side] = System.of(list(distinct.values()), prices)
            if (contradiction := system.contradiction()) is not None:
                self.branch.close(contradiction)
            for row in list(system.facts):
                if (proof := system.never_positive(row)) is not None:
                    self.make_zero(side, system.facts[row][0], proof)
            if side in self._systems:
                for row in list(system.facts):
                    if system.is_implied(row):
                        system.tableau.forget(row)
                self.facts[side] = [system.facts[row][0] for row in system.live()]
        return self._systems[side]

    def prices(self) -> list[Poly]:
        return [self.equations.reduced(price) for price in self.axioms.p]

    def by_free_good(self) -> Iterator[Region]:
        """The simplified regions that make up a leaf."""
        self.system(PRICES), self.system(SHARES)
        for free, branch in enumerate(self.branch.split(len(self.axioms.goods), "free")):
            with suppress(Closed):
                region = self.child(branch)
                region.free = free
                region._equate(PRICES, self.axioms.p[free])
                for j in self.axioms.goods:
                    region.add(PRICES, self.axioms.price(j, strict=j < free))
                region.simplify()
                yield region

    def halves(self, form: Poly) -> Iterator[Region]:
        """The simplified parts in which a form in the prices is positive, and in which it is not."""
        for branch, fact in self.branch.by_sign(form):
            with suppress(Closed):
                region = self.child(branch)
                region.add(PRICES, fact)
                region.simplify()
                yield region

    def simplify(self) -> None:
        """Fold into the polytopes whatever the budgets say that is linear, and needs no split."""
        while True:
            self.system(PRICES), self.system(SHARES)
            self.budgets = [budget for budget in self.reduced(self.budgets) if budget.poly]
            if not (self._use_sums(PRICES) or self._use_sums(SHARES) or self._use_factors()):
                return

    def _use_sums(self, side: str) -> bool:
        """By Gaussian elimination, find sums of budgets from which the other side drops out. True if any is news."""
        pivots: list[tuple[Monomial, Poly, dict[int, fmpq]]] = []
        budgets = sorted(self.budgets, key=lambda budget: budget.relation != "=")
        found = []
        for k, budget in enumerate(budgets):
            poly, weights = budget.poly, {k: fmpq(1)}
            for monomial, other, other_weights in pivots:
                if monomial in poly:
                    factor = -fmpq(poly[monomial]) / other[monomial]
                    poly = combine([(1, poly), (factor, other)])
                    weights |= {h: weights.get(h, 0) + factor * weight for h, weight in other_weights.items()}
            mixed = [monomial for monomial in poly if not lies_on(side, {monomial: 1})]
            terms = [(weight, budgets[h]) for h, weight in weights.items() if weight]
            if mixed:
                pivots.append((mixed[0], poly, weights))
            elif all(weight > 0 or own.relation == "=" for weight, own in terms):
                found.append((poly, terms))
                if sum(own.relation != "=" for _, own in terms) <= 1:  # the sum and the other budgets imply it
                    self.budgets = [own for own in self.budgets if own is not budget]
        system = self.system(side)
        news = [(poly, terms) for poly, terms in found if poly and (_are_equations(terms) or not _holds(system, poly))]
        for poly, terms in news:
            self._conclude(side, poly, Proof(terms))
        return bool(news)

    def _conclude(self, side: str, form: Poly, proof: Proof) -> None:
        """Take in a linear consequence of some budgets. It is an equation if they all are."""
        fact = self.branch.fact(form, proof)
        if _are_equations(proof.terms):
            self.branch.zero(fact, proof.scaled(-primitive(form)[1]))
            self._equate(side, form)
        else:
            self.add(side, fact)

    def _cancel(self, budget: Fact, positive: Fact, side: str) -> None:
        """The budget is the product of a positive fact and a form on this side."""
        monomial, form = next(iter(coefficients_on(side, budget.poly).items()))
        self.budgets = [own for own in self.budgets if own is not budget]
        self._conclude(side, scaled(form, fmpq(1) / positive.poly[monomial]), Proof([(1, budget)], by=positive))

    def _use_factors(self) -> bool:
        """Cancel a factor that keeps its sign; or drop a budget whose factors both do."""
        for budget in self.budgets:
            factors = _factors(budget.poly)
            for sign in (1, -1) if factors else ():
                bounds = {side: self.system(side).least(scaled(form, sign)) for side, form in factors.items()}
                for side, other in (PRICES, SHARES), (SHARES, PRICES):
                    bound = bounds[side]
                    if bound and (bound.value > 0 or (bound.value == 0 and bound.proof.is_strict)):
                        self._cancel(budget, self.branch.fact(scaled(factors[side], sign), bound.proof, True), other)
                        return True
                if budget.relation != "=" and all(bound and bound.value >= 0 for bound in bounds.values()):
                    self.budgets = [own for own in self.budgets if own is not budget]
                    return True
        return False

    def by_factor(self) -> list[Region] | None:
        """If a budget is a product, the simplified parts in which its price factor is positive, negative and 0."""
        budget = next((budget for budget in self.budgets if _factors(budget.poly)), None)
        if budget is None:
            return None
        (above, positive), (rest, not_positive) = self.branch.by_sign(_factors(budget.poly)[PRICES])
        (below, negative), (level, not_negative) = rest.by_sign(not_positive.poly)
        parts = []
        for branch, strict in (above, positive), (below, negative), (level, None):
            with suppress(Closed):
                region = self.child(branch)
                if strict:
                    region.add(PRICES, strict)
                    region._cancel(budget, strict, SHARES)
                else:
                    region.make_zero(PRICES, not_negative, Proof([(1, not_positive)]))
                region.simplify()
                parts.append(region)
        return parts

    def directions(self, side: str) -> list[Poly]:
        """The forms on one side, without their constants, through which the budgets depend on it."""
        found = {}
        for budget in self.budgets:
            for form in coefficients_on(side, budget.poly).values():
                if not is_constant(form):
                    direction = primitive({monomial: a for monomial, a in form.items() if monomial})[0]
                    direction = scaled(direction, 1 if direction[min(direction)] > 0 else -1)
                    found[frozenset(direction.items())] = direction
        return sorted(found.values(), key=len)


def _are_equations(terms: list[tuple[fmpq, Fact]]) -> bool:
    return all(fact.relation == "=" for _, fact in terms)


def _holds(system: System, form: Poly) -> bool:
    bound = system.least(form)
    return bound is not None and bound.value >= 0


def _factors(poly: Poly) -> dict[str, Poly]:
    """A form on each side, whose product is the polynomial; or nothing."""
    monomial, on_prices = next(iter(coefficients_on(PRICES, poly).items()))
    on_shares = next(iter(coefficients_on(SHARES, poly).values()))
    if monomial not in on_shares:
        return {}
    on_shares = scaled(on_shares, fmpq(1) / on_shares[monomial])
    return {PRICES: on_prices, SHARES: on_shares} if times(on_prices, on_shares) == poly else {}
