"""Polynomials and statements about their signs, as terms and conditions that a person can read."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq_mpoly

from .._formula import tree
from .._formula.tree import Comparison, Condition, Number, Power, Product, Term
from .._numbers import to_fraction
from .._numbers.quotient import Quotient
from .._real import Point
from ._decide import possible
from ._facts import Facts
from ._logic import NEGATIVE, POSITIVE, RELATIONS, Formula, Junction, negation, times
from ._scope import Scope

_RELATION_OF = {signs: relation for relation, signs in RELATIONS.items()}


class Wording:
    """For the points at which `assumed` holds. A root that is real at all of them is written as a plain root."""

    def __init__(self, scope: Scope, assumed: Sequence[Formula] = ()) -> None:
        self.terms = list(scope.terms)
        roots = [term for term in scope.terms if isinstance(term, tree.RootOrZero)]
        for root in roots:
            if not possible([*assumed, negation(scope.is_real(root))], scope.size):
                self.terms[scope.index[root]] = Power(root.base, Fraction(1, root.degree))

    def polynomial(self, poly: fmpq_mpoly) -> Term:
        monomials = []
        for exponents, coefficient in poly.terms():
            powers = [Power(self.terms[k], Fraction(int(power))) for k, power in enumerate(exponents) if power]
            monomials.append(Product((Number(to_fraction(coefficient)), *powers)))
        return tree.Sum(tuple(monomials)) if monomials else tree.NOUGHT

    def term(self, value: Quotient, point: Point | None = None) -> Term:
        """In factors, each written so that it is positive at the point."""
        constant, powers = Fraction(1), []
        for poly, direction in (value.numerator, 1), (value.denominator, -1):
            content, factors = poly.factor()
            constant *= to_fraction(content) ** direction
            for factor, power in factors:
                if point is not None and len(factor) > 1 and point.sign(factor) < 0:
                    factor = -factor
                    constant *= (-1) ** int(power)
                powers.append(Power(self.polynomial(factor), Fraction(direction * int(power))))
        return Product((Number(constant), *powers)) if powers else Number(constant)

    def condition(self, formula: Formula, facts: Facts | None = None, point: Point | None = None) -> Condition:
        """As a bound on its last variable, if the facts give the sign of that variable's coefficient."""
        if isinstance(formula, Junction):
            parts = tuple(self.condition(part, facts, point) for part in formula.parts)
            return tree.And(parts) if formula.every else tree.Or(parts)
        if len(formula.powers) > 1:
            powers = [Power(self.polynomial(factor.poly), Fraction(power)) for factor, power in formula.powers]
            return Comparison(Product(tuple(powers)), _RELATION_OF[formula.signs], tree.NOUGHT)
        factor = formula.factor
        leading = factor.coefficients[-1]
        slope = (facts or Facts.nothing()).of(leading)
        if factor.degree == 1 and slope in (POSITIVE, NEGATIVE):
            bound = self.term(Quotient(-factor.coefficients[0], leading), point)
            return Comparison(self.terms[factor.level], _RELATION_OF[times(formula.signs, slope)], bound)
        plus = factor.poly.context().from_dict({powers: c for powers, c in factor.poly.terms() if c > 0})
        return Comparison(self.polynomial(plus), _RELATION_OF[formula.signs], self.polynomial(plus - factor.poly))
