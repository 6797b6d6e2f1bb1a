"""The variables of one question, and its terms and conditions as polynomials in them.

A term with Abs, Min, Max or Piecewise becomes one rational function for each branch. A root becomes one more
variable, which has exactly one value at each point: so its equation restricts nothing else.
"""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise, product
from typing import NamedTuple, TypeAlias

from flint import fmpq_mpoly_ctx

from .._errors import InternalError
from .._formula import tree
from .._formula.declaration import Declaration
from .._formula.tree import Condition, Node, Number, RootOrZero, Term, Variable
from .._numbers import Algebraic, to_fmpq
from .._numbers.quotient import Quotient
from .._real import Point
from ._logic import FALSE, TRUE, Formula, all_of, any_of, compare, negation

Values: TypeAlias = dict[Variable, Number]
_REVERSED = {">": "<", ">=": "<="}


class Piece(NamedTuple):
    """A term has this value wherever the guard holds."""

    guard: Formula
    value: Quotient


def _in_order(item: Node) -> Iterator[Term]:
    """An item's variables, those in which it is not linear first, and then its roots."""
    nodes = tree.nodes(item)
    curved: set[str] = set()
    for node in nodes:
        if isinstance(node, tree.Power):
            curved |= tree.names(node)
        elif isinstance(node, tree.Product):
            uses = Counter(name for part in node.parts for name in tree.names(part))
            curved |= {name for name, count in uses.items() if count > 1}
    names = {node.name for node in nodes if isinstance(node, Variable)}
    yield from map(Variable, sorted(names, key=lambda name: (name not in curved, name)))
    for node in nodes:
        if isinstance(node, tree.Power) and node.exponent.denominator > 1:
            yield RootOrZero(node.base, node.exponent.denominator)
        elif isinstance(node, RootOrZero) or (isinstance(node, Number) and isinstance(node.value, Algebraic)):
            yield node


def _combined(operation: Callable[[Quotient, Quotient], Quotient], parts: Iterable[list[Piece]]) -> list[Piece]:
    def both(left: list[Piece], right: list[Piece]) -> list[Piece]:
        return [Piece(all_of([a.guard, b.guard]), operation(a.value, b.value)) for a, b in product(left, right)]

    return reduce(both, parts)


def _extreme(wins: str, parts: Iterable[list[Piece]]) -> list[Piece]:
    """The value that compares so with all the others."""

    def both(left: list[Piece], right: list[Piece]) -> list[Piece]:
        return [
            Piece(all_of([a.guard, b.guard, compare(first.value - second.value, wins)]), first.value)
            for a, b in product(left, right)
            for first, second in ((a, b), (b, a))
        ]

    return reduce(both, parts)


def _where(pieces: Iterable[Piece], relation: str) -> list[Piece]:
    """Just where the value compares so with 0."""
    narrowed = [Piece(all_of([guard, compare(value, relation)]), value) for guard, value in pieces]
    return [piece for piece in narrowed if piece.guard != FALSE]


class Scope:
    """Variables are numbered as the items first mention them, so a bound comes after what it is written in."""

    def __init__(self, items: Iterable[Node], declared: Mapping[str, Declaration], last: Sequence[Term] = ()) -> None:
        mentioned = dict.fromkeys(term for item in items for term in _in_order(item) if term not in last)
        self.terms: list[Term] = [*mentioned, *last]
        self.index = {term: k for k, term in enumerate(self.terms)}
        self.size = max(len(self.terms), 1)  # a ring needs a variable
        self.ring = fmpq_mpoly_ctx.get(("v", self.size))
        self.declared = {Variable(name): own for name, own in declared.items() if Variable(name) in self.index}

    def variable(self, term: Term) -> Quotient:
        return Quotient(self.ring.gen(self.index[term]))

    def values(self, point: Point) -> Values:
        return {term: Number(point.values[k]) for term, k in self.index.items() if isinstance(term, Variable)}

    def background(self) -> list[Formula]:
        """The declared signs, and what gives each root its value."""
        formulas = []
        for term in self.terms:
            own = self.variable(term)
            if isinstance(term, Variable) and term in self.declared:
                formulas.append(compare(own, self.declared[term].signs))
            elif isinstance(term, RootOrZero):
                bases = _where(self.pieces(term.base), ">=")
                roots = [all_of([guard, compare(own**term.degree - base, "=")]) for guard, base in bases]
                elsewhere = all_of([negation(self.is_real(term)), compare(own, "=")])
                formulas += [compare(own, ">="), any_of([*roots, elsewhere])]
            elif isinstance(term, Number) and isinstance(term.value, Algebraic):
                low, high = term.value.interval
                formulas += [compare(own - low, ">="), compare(own - high, "<="), is_conjugate(own, term.value)]
        return formulas

    def is_real(self, root: RootOrZero) -> Formula:
        return any_of(piece.guard for piece in _where(self.pieces(root.base), ">="))

    def pieces(self, term: Term) -> list[Piece]:
        """Their guards cover just the points at which the term is defined. Where two overlap, the values agree."""
        match term:
            case Number(Fraction() as value):
                return [Piece(TRUE, Quotient(self.ring.constant(to_fmpq(value))))]
            case Variable() | RootOrZero() | Number():
                return [Piece(TRUE, self.variable(term))]
            case tree.Sum(parts):
                found = _combined(operator.add, map(self.pieces, parts))
            case tree.Product(parts):
                found = _combined(operator.mul, map(self.pieces, parts))
            case tree.Power():
                found = self._power(term)
            case tree.Abs(inner):
                found = _where((Piece(g, side) for g, value in self.pieces(inner) for side in (value, -value)), ">=")
            case tree.Min(parts):
                found = _extreme("<=", map(self.pieces, parts))
            case tree.Max(parts):
                found = _extreme(">=", map(self.pieces, parts))
            case tree.Piecewise():
                found = self._piecewise(term)
            case _:
                raise InternalError(f"unknown term {term}")
        return [piece for piece in found if piece.guard != FALSE]

    def _power(self, power: tree.Power) -> list[Piece]:
        if power.exponent.denominator == 1:
            bases = self.pieces(power.base)
        else:
            root = RootOrZero(power.base, power.exponent.denominator)
            bases = [Piece(self.is_real(root), self.variable(root))]
        if power.exponent < 0:
            bases = _where(bases, "!=")
        return [Piece(guard, base**power.exponent.numerator) for guard, base in bases]

    def _piecewise(self, term: tree.Piecewise) -> list[Piece]:
        found = []
        none_so_far: Formula = TRUE
        for value, condition in zip(term.values, map(self.formula, term.conditions), strict=True):
            found += [Piece(all_of([none_so_far, condition, guard]), own) for guard, own in self.pieces(value)]
            none_so_far = all_of([none_so_far, negation(condition)])
        return found

    def formula(self, condition: Condition) -> Formula:
        match condition:
            case tree.Comparison(left, ">" | ">=" as relation, right):
                return self.formula(tree.Comparison(right, _REVERSED[relation], left))
            case tree.Comparison(tree.Abs(inner), "<" | "<=" as relation, right):  # two conditions, and no branches
                return any_of(
                    all_of([g, h, compare(a - b, relation), compare(-a - b, relation)])
                    for (g, a), (h, b) in product(self.pieces(inner), self.pieces(right))
                )
            case tree.Comparison(left, relation, right):
                differences = _combined(operator.sub, [self.pieces(left), self.pieces(right)])
                return any_of(piece.guard for piece in _where(differences, relation))
            case tree.And(parts):
                return all_of(map(self.formula, parts))
            case tree.Or(parts):
                return any_of(map(self.formula, parts))
            case tree.Not(inner):
                return negation(self.formula(inner))
            case tree.Implies(premise, conclusion):
                return any_of([negation(self.formula(premise)), self.formula(conclusion)])
            case tree.Equivalent(parts):
                circle = [self.formula(part) for part in parts]
                return all_of(any_of([negation(a), b]) for a, b in pairwise([*circle, circle[0]]))
        raise InternalError(f"unknown condition {condition}")


def is_conjugate(variable: Quotient, number: Algebraic) -> Formula:
    """The variable is a root of the number's minimal polynomial."""
    terms = [variable**k * coefficient for k, coefficient in enumerate(number.polynomial)]
    return compare(sum(terms[1:], terms[0]), "=")
