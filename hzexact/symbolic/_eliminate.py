"""Solving one case of a gadget for its unknowns, without losing or adding a solution.

An equation c·v + r = 0 gives v = -r/c where c ≠ 0. Where c can vanish, c = r = 0 is a branch of its own. Shares
are solved for before prices, so that prices never depend on them. What is left unsolved stays in the condition.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from flint import fmpq_mpoly

from .._numbers.quotient import Quotient
from .._real.projection import Factor, coefficients
from ._decide import possible
from ._facts import Facts, gather
from ._logic import ZERO, Atom, Formula, Junction, Signs, compare, factors_of, held_by, negation, replaced, unit
from ._polynomials import substitute, variables


class Root(NamedTuple):
    """variable = (-b + side·sqrt(b² - 4ac))/(2a), with the coefficients given as [c, b, a]."""

    variable: int
    coefficients: Sequence[fmpq_mpoly]
    side: int


class Pivot(NamedTuple):
    """The equation is constant + leading·variable = 0."""

    equation: Factor
    variable: int
    constant: fmpq_mpoly
    leading: fmpq_mpoly


@dataclass(frozen=True)
class Branch:
    """`system` holds just where `rest` does and the solved variables have their values.

    Questions are put to `system`, which is still linear in the shares and the outside demand.
    """

    system: tuple[Formula, ...]
    rest: tuple[Formula, ...]
    solved: Mapping[int, Quotient] = field(default_factory=dict)
    root: Root | None = None

    def where(self, formula: Formula) -> Branch:
        return replace(self, system=(*self.system, formula), rest=(*self.rest, formula))

    def substituted(self, variable: int, value: Quotient, kept: Formula) -> Branch:
        rest = [replaced(formula, variable, value) for formula in self.rest]
        solved = {k: substitute(own, variable, value) for k, own in self.solved.items()}
        return replace(self, rest=(*rest, kept), solved=solved)


@dataclass(frozen=True)
class Eliminator:
    """The variables are the parameters, then the prices from `prices` on, then the shares from `shares` on."""

    prices: int
    shares: int
    size: int

    def _allows(self, branch: Branch, formula: Formula) -> bool:
        return possible([*branch.system, formula], self.size)

    def _signs(self, branch: Branch, factor: Factor, facts: Facts) -> Signs:
        return frozenset(s for s in facts.known(factor) if self._allows(branch, unit(factor, frozenset([s]))))

    def _split(self, branch: Branch, *formulas: Formula) -> Iterator[Branch]:
        for formula in formulas:
            if self._allows(branch, formula):
                yield from self.solve(branch.where(formula))

    def _degenerate(self, branch: Branch, equation: Factor, variable: int) -> Iterator[Branch]:
        """The branch on which the equation's leading coefficient vanishes."""
        *lower, leading = coefficients(equation.poly, variable)
        tail = equation.poly - leading * leading.context().gen(variable) ** len(lower)
        rest = (*(formula for formula in branch.rest if formula != unit(equation, ZERO)), compare(Quotient(tail), "="))
        return self._split(replace(branch, rest=rest), compare(Quotient(leading), "="))

    def solve(self, branch: Branch) -> Iterator[Branch]:
        """Disjoint branches that together hold all the solutions of this one."""
        facts = gather(branch.rest)
        if facts is None:
            return
        branch = replace(branch, rest=tuple(facts.formulas()))
        equations = [f for f, signs in facts.signs.items() if signs == ZERO and f.level >= self.prices]
        pivots = [pivot for equation in equations for pivot in self._pivots(equation)]
        if pivots and branch.root is None:
            yield from self._pivot(branch, facts, pivots)
        elif option := self._optional_equation(facts):
            yield from self._split(branch, option, negation(option))
        elif forced := self._forced(branch, facts):
            yield from self.solve(replace(branch, rest=(*branch.rest, *forced)))
        elif branch.root is None and len(equations) == 1 and equations[0].degree == 2:
            yield from self._quadratic(branch, equations[0])
        else:
            yield branch

    def _pivots(self, equation: Factor) -> Iterator[Pivot]:
        first = self.shares if equation.level >= self.shares else self.prices
        for variable in held_by(equation):
            if variable >= first and equation.poly.degrees()[variable] == 1:
                yield Pivot(equation, variable, *coefficients(equation.poly, variable))

    def _optional_equation(self, facts: Facts) -> Atom | None:
        """An equation in the unknowns that is one side of an "or", as from a product that vanishes."""
        options = [part for formula in facts.pending if isinstance(formula, Junction) for part in formula.parts]
        for option in options:
            if isinstance(option, Atom) and option.signs == ZERO and option.factor.level >= self.prices:
                return option
        return None

    def _forced(self, branch: Branch, facts: Facts) -> list[Formula]:
        """Inequalities can force an equation, and the sign of a factor may be fixed for a reason not yet seen."""
        weak = [f for f, signs in facts.signs.items() if len(signs) == 2 and 0 in signs and f.level >= self.prices]
        forced = [unit(f, ZERO) for f in weak if not self._allows(branch, unit(f, facts.signs[f] - ZERO))]
        products = [formula for formula in facts.pending if isinstance(formula, Atom)]
        for factor in dict.fromkeys(f for formula in products for f in factors_of(formula)):
            signs = self._signs(branch, factor, facts)
            if signs != facts.known(factor):
                forced.append(unit(factor, signs))
        return forced

    def tidy(self, branch: Branch, assumed: Facts) -> Branch:
        """The same branch, which must not be empty, with its equations between parameters used in all else."""
        for formula in branch.rest:
            if not (isinstance(formula, Atom) and formula.signs == ZERO and len(formula.powers) == 1):
                continue
            equation = formula.factor
            if equation.level < self.prices and equation.degree == 1:
                constant, leading = equation.coefficients
                if 0 not in assumed.of(leading):
                    branch = branch.substituted(equation.level, Quotient(-constant, leading), formula)
        return branch

    def _effort(self, pivot: Pivot) -> tuple[object, ...]:
        """Divide by parameters rather than unknowns, and then by few terms."""
        by_unknown = max(variables(pivot.leading), default=-1) >= self.prices
        terms = len(pivot.leading) if by_unknown else 0
        return by_unknown, pivot.variable >= self.shares, terms, -pivot.variable, pivot.equation.key

    def _pivot(self, branch: Branch, facts: Facts, pivots: list[Pivot]) -> Iterator[Branch]:
        def is_safe(pivot: Pivot) -> bool:
            return 0 not in facts.of(pivot.leading) or not self._allows(branch, compare(Quotient(pivot.leading), "="))

        pivots.sort(key=self._effort)
        safe = next(filter(is_safe, pivots), None)
        equation, variable, constant, leading = safe or pivots[0]
        value = Quotient(-constant, leading)
        regular = compare(Quotient(leading), facts.of(leading) - ZERO)
        if safe or self._allows(branch, regular):
            after = branch.substituted(variable, value, regular)
            system = branch.system if safe else (*branch.system, regular)
            yield from self.solve(replace(after, system=system, solved={**after.solved, variable: value}))
        if not safe:
            yield from self._degenerate(branch, equation, variable)

    def _quadratic(self, branch: Branch, equation: Factor) -> Iterator[Branch]:
        slope = Quotient(equation.poly.derivative(equation.level))
        regular = branch.where(compare(Quotient(equation.coefficients[2]), "!="))
        for side, relation in (1, ">="), (-1, "<"):
            root = Root(equation.level, equation.coefficients, side)
            yield from self._split(replace(regular, root=root), compare(slope, relation))
        yield from self._degenerate(branch, equation, equation.level)
