"""Solving one case of a gadget for its unknowns, without losing or adding a solution.

An equation c·v + r = 0 gives v = -r/c where c ≠ 0. Where c can vanish, c = r = 0 is a branch of its own. Shares
are solved for before prices, so that prices never depend on them. What is left unsolved stays in the condition.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from flint import fmpq_mpoly

from .._real.projection import Factor, coefficients
from ._decide import possible
from ._facts import Facts, gather
from ._logic import ZERO, Atom, Formula, Junction, Signs, compare, factors_of, mapped, negation, unit
from ._quotient import Quotient, variables


class Root(NamedTuple):
    """variable = (-b + side·sqrt(b² - 4ac))/(2a), with the coefficients given as [c, b, a]."""

    variable: int
    coefficients: Sequence[fmpq_mpoly]
    side: int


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
        rest = (*(mapped(formula, lambda q: q.substitute(variable, value)) for formula in self.rest), kept)
        return replace(self, rest=rest, solved={k: q.substitute(variable, value) for k, q in self.solved.items()})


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
        if (facts := gather(branch.rest)) is None:
            return
        branch = replace(branch, rest=tuple(facts.formulas()))
        equations = [f for f, signs in facts.signs.items() if signs == ZERO and f.level >= self.prices]
        pivots = [
            (equation, variable, parts)
            for equation in equations
            for variable in variables(equation.poly)
            if variable >= (self.shares if equation.level >= self.shares else self.prices)
            and len(parts := coefficients(equation.poly, variable)) == 2
        ]
        if pivots and branch.root is None:
            yield from self._pivot(branch, facts, pivots)
            return
        for formula in facts.pending:  # a product that vanishes
            for part in formula.parts if isinstance(formula, Junction) else ():
                if isinstance(part, Atom) and part.signs == ZERO and part.powers[0][0].level >= self.prices:
                    yield from self._split(branch, part, negation(part))
                    return
        # Inequalities can force an equation, and the sign of a factor may be fixed for a reason not yet seen.
        weak = [f for f, signs in facts.signs.items() if len(signs) == 2 and 0 in signs and f.level >= self.prices]
        forced = [unit(f, ZERO) for f in weak if not self._allows(branch, unit(f, facts.signs[f] - ZERO))]
        products = [formula for formula in facts.pending if isinstance(formula, Atom)]
        for factor in dict.fromkeys(f for formula in products for f in factors_of(formula)):
            if (signs := self._signs(branch, factor, facts)) != facts.known(factor):
                forced.append(unit(factor, signs))
        if forced:
            yield from self.solve(replace(branch, rest=(*branch.rest, *forced)))
        elif branch.root is None and len(equations) == 1 and equations[0].degree == 2:
            yield from self._quadratic(branch, equations[0])
        else:
            yield branch

    def tidy(self, branch: Branch, assumed: Facts) -> Branch:
        """The same branch, which must not be empty, with its equations between parameters used in all else."""
        for formula in branch.rest:
            if isinstance(formula, Atom) and formula.signs == ZERO and len(formula.powers) == 1:
                equation = formula.powers[0][0]
                if (
                    equation.level < self.prices
                    and equation.degree == 1
                    and 0 not in assumed.of(equation.coefficients[1])
                ):
                    value = Quotient(-equation.coefficients[0], equation.coefficients[1])
                    branch = branch.substituted(equation.level, value, formula)
        return branch

    def _pivot(
        self, branch: Branch, facts: Facts, pivots: list[tuple[Factor, int, list[fmpq_mpoly]]]
    ) -> Iterator[Branch]:
        def effort(pivot: tuple[Factor, int, list[fmpq_mpoly]]) -> tuple[object, ...]:
            equation, variable, (_, leading) = pivot
            unknown = max(variables(leading), default=-1) >= self.prices
            return unknown, variable >= self.shares, unknown and len(leading), -variable, equation.key

        def is_safe(leading: fmpq_mpoly) -> bool:
            return 0 not in facts.of(leading) or not self._allows(branch, compare(Quotient(leading), "="))

        pivots.sort(key=effort)
        safe = next((pivot for pivot in pivots if is_safe(pivot[2][1])), None)
        equation, variable, (constant, leading) = safe or pivots[0]
        value, regular = Quotient(-constant, leading), compare(Quotient(leading), facts.of(leading) - ZERO)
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
