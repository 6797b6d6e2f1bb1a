"""From a claim as it was written to signs of polynomials.

A term becomes cases, in each of which it is a quotient with a positive divisor. Where no case holds it is undefined,
and a comparison with an undefined side is false.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import product
from typing import NamedTuple

from flint import fmpq_mpoly

from .._errors import InputError
from .._formula import tree
from .._work.deadline import TimeUp, has_passed
from .logic import FALSE, TRUE, Formula, Pareto, atom, either, every
from .quantities import Quantities

_MOST_CASES = 4096  # of one term; each abs, min, max or divisor doubles them
_MOST_TERMS = 10**6  # of one product, before like terms are gathered
_OPPOSITE = {"<": ">=", "<=": ">", "=": "!=", "!=": "=", ">=": "<", ">": "<="}


@dataclass(frozen=True)
class ParetoOptimal(tree.Condition):
    pass


@dataclass(frozen=True)
class Undefined(tree.Condition):
    """It must not be negated."""

    term: tree.Term


class Quotient(NamedTuple):
    """above/below, where the guard holds. There `below` is positive."""

    guard: Formula
    above: fmpq_mpoly
    below: fmpq_mpoly

    def where(self, condition: Formula) -> Quotient:
        return self._replace(guard=every([self.guard, condition]))


def _times(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    if len(first) * len(second) > _MOST_TERMS:
        raise InputError("a formula has too many terms when it is multiplied out; use a lower degree")
    return first * second


def _signed(poly: fmpq_mpoly, relation: str) -> Formula:
    if relation == "!=":
        return either([atom(poly, ">"), atom(-poly, ">")])
    return atom(-poly, relation.replace("<", ">")) if "<" in relation else atom(poly, relation)


def _compared(a: Quotient, relation: str, b: Quotient) -> Formula:
    return every([a.guard, b.guard, _signed(_times(a.above, b.below) - _times(b.above, a.below), relation)])


def _sum(a: Quotient, b: Quotient) -> Iterator[Quotient]:
    above = _times(a.above, b.below) + _times(b.above, a.below)
    yield Quotient(every([a.guard, b.guard]), above, _times(a.below, b.below))


def _product(a: Quotient, b: Quotient) -> Iterator[Quotient]:
    yield Quotient(every([a.guard, b.guard]), _times(a.above, b.above), _times(a.below, b.below))


def _least(a: Quotient, b: Quotient) -> Iterator[Quotient]:
    yield a._replace(guard=_compared(a, "<=", b))
    yield b._replace(guard=_compared(b, "<=", a))


def _greatest(a: Quotient, b: Quotient) -> Iterator[Quotient]:
    yield a._replace(guard=_compared(a, ">=", b))
    yield b._replace(guard=_compared(b, ">=", a))


def _power(base: Quotient, exponent: int) -> Iterator[Quotient]:
    one = base.below**0
    above, below = (reduce(_times, [poly] * abs(exponent), one) for poly in (base.above, base.below))
    if exponent >= 0:
        yield Quotient(base.guard, above, below)
        return
    for sign in (1, -1):  # of the base
        yield Quotient(base.guard, below * sign**-exponent, above * sign**-exponent).where(atom(base.above * sign, ">"))


_JOINS: dict[type, Callable[[Quotient, Quotient], Iterator[Quotient]]] = {
    tree.Sum: _sum,
    tree.Product: _product,
    tree.Min: _least,
    tree.Max: _greatest,
}


class Translator:
    def __init__(self, quantities: Quantities, deadline: float | None = None) -> None:
        self._quantities, self._deadline = quantities, deadline
        self._one = quantities.ring.constant(1)

    def cases(self, term: tree.Term) -> list[Quotient]:
        return [case for case in self._cases(term) if case.guard != FALSE]

    def _cases(self, term: tree.Term) -> list[Quotient]:
        match term:
            case tree.Number(value):
                return [Quotient(TRUE, self._quantities.number(value), self._one)]
            case tree.Variable(name):
                return [Quotient(TRUE, self._quantities.ring.gen(self._quantities.place[name]), self._one)]
            case tree.Abs(inner):
                signed = [case._replace(above=case.above * sign) for case in self.cases(inner) for sign in (1, -1)]
                return [case.where(atom(case.above, ">=")) for case in signed]
            case tree.Power(base, exponent) if exponent.denominator == 1:
                return [own for case in self.cases(base) for own in _power(case, exponent.numerator)]
            case tree.Piecewise(values):
                reached = zip(values, self._reached(term), strict=False)
                return [case.where(condition) for value, condition in reached for case in self.cases(value)]
            case tree.Sum(parts) | tree.Product(parts) | tree.Min(parts) | tree.Max(parts):
                found = self.cases(parts[0])
                for part in parts[1:]:
                    found = [own for a, b in self._pairs(found, part) for own in _JOINS[type(term)](a, b)]
                return found
        raise InputError("a root may only be taken of a number; raise both sides to a power instead")

    def _pairs(self, firsts: list[Quotient], second: tree.Term) -> Iterator[tuple[Quotient, Quotient]]:
        seconds = self.cases(second)
        if len(firsts) * len(seconds) > _MOST_CASES:
            raise InputError("a formula has too many cases; use fewer of abs, min, max and division")
        for pair in product(firsts, seconds):
            if has_passed(self._deadline):
                raise TimeUp
            yield pair

    def _reached(self, term: tree.Piecewise) -> Iterator[Formula]:
        """Where each condition is the first to hold; and last, where none does."""
        passed: Formula = TRUE
        for condition in term.conditions:
            yield every([passed, self.formula(condition)])
            passed = every([passed, self.formula(condition, holds=False)])
        yield passed

    def _undefined(self, term: tree.Term) -> Formula:
        if isinstance(term, tree.Piecewise):
            gaps = [*map(self._undefined, term.values), TRUE]
            return either(map(every, zip(self._reached(term), gaps, strict=True)))
        found = [self._undefined(part) for part in tree.children(term) if isinstance(part, tree.Term)]
        if isinstance(term, tree.Power) and term.exponent < 0:
            found += [every([case.guard, atom(case.above, "=")]) for case in self.cases(term.base)]
        return either(found)

    def formula(self, condition: tree.Condition, holds: bool = True) -> Formula:
        """Where the condition holds; or where it fails."""
        match condition:
            case tree.Comparison(left, relation, right):
                wanted = relation if holds else _OPPOSITE[relation]
                found = [_compared(a, wanted, b) for a, b in self._pairs(self.cases(left), right)]
                return either(found if holds else [*found, self._undefined(left), self._undefined(right)])
            case Undefined(term) if holds:
                return self._undefined(term)
            case tree.Not(inner):
                return self.formula(inner, not holds)
            case tree.And(parts) | tree.Or(parts):
                join = every if isinstance(condition, tree.And) == holds else either
                return join([self.formula(part, holds) for part in parts])
            case tree.Implies(premise, conclusion):
                return self.formula(tree.Or((tree.Not(premise), conclusion)), holds)
            case tree.Equivalent(parts):
                return self.formula(tree.Or((tree.And(parts), tree.Not(tree.Or(parts)))), holds)
        assert isinstance(condition, ParetoOptimal)
        return Pareto(holds)
