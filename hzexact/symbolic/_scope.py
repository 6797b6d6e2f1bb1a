"""The symbols of one question, and the passage from sympy to polynomials and back.

sympy only carries formulas here; it decides nothing. A formula with Abs, Min, Max or Piecewise becomes one
rational function for each branch, and a radical becomes one more variable. A comparison is false wherever a side
of it is not defined.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import pairwise
from typing import Any

import sympy
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .._errors import InputError
from .._numbers import Algebraic, exact, rational, to_fmpq
from .._numbers.parse import MAX_DEGREE, quoted
from .._real import Point
from ._box import Box
from ._facts import Facts
from ._input import number, polynomial
from ._logic import (
    FALSE,
    NEGATIVE,
    POSITIVE,
    RELATIONS,
    TRUE,
    Formula,
    Junction,
    all_of,
    any_of,
    compare,
    negation,
    times,
)
from ._quotient import Quotient

_Branches = list[tuple[Formula, Quotient]]
_DECLARED = {"is_nonnegative": ">=", "is_nonpositive": "<=", "is_nonzero": "!="}
_WRITTEN = {signs: "==" if relation == "=" else relation for relation, signs in RELATIONS.items()}


def _key(symbol: Any) -> Any:
    """Symbols of one name are one symbol, so that text can speak of Symbol("m", positive=True)."""
    return symbol.name if type(symbol) is sympy.Symbol else symbol


def _radicals(item: Any) -> Iterator[Any]:
    if isinstance(item, sympy.CRootOf):
        yield item
    else:
        for argument in item.args:
            yield from _radicals(argument)
        if item.is_Pow and item.exp.is_Rational and item.exp.q > 1:
            yield sympy.Pow(item.base, sympy.Rational(1, item.exp.q), evaluate=False)


class Scope:
    """Variables are numbered as the items first mention them, so a bound comes after what it is written in."""

    def __init__(self, items: Iterable[Any], last: Sequence[Any] = ()) -> None:
        found: dict[Any, Any] = {}
        for item in items:
            powered = {symbol for power in item.atoms(sympy.Pow) for symbol in power.free_symbols}
            for symbol in sorted(item.free_symbols, key=lambda s: (s not in powered, str(s))):
                if not isinstance(symbol, sympy.Symbol):
                    raise InputError(f"{quoted(str(symbol))} is not a plain symbol; use sympy.Symbol")
                other = found.setdefault(_key(symbol), symbol)
                if other != symbol and sympy.Symbol(symbol.name) not in (other, symbol):
                    raise InputError(f"two symbols are named {quoted(symbol.name)}, with different assumptions")
                found[_key(symbol)] = symbol if other == sympy.Symbol(symbol.name) else other
            found |= {radical: radical for radical in _radicals(item)}
        for symbol in last:
            found[_key(symbol)] = found.pop(_key(symbol), symbol)
        self.symbols = list(found.values()) or [sympy.Dummy()]
        self.size, self._index = len(self.symbols), {key: k for k, key in enumerate(found)}
        self.ring = fmpq_mpoly_ctx.get(("v", self.size))
        self._branches: dict[Any, _Branches] = {}

    def index(self, symbol: Any) -> int:
        return self._index[_key(symbol)]

    def variable(self, symbol: Any) -> Quotient:
        return Quotient(self.ring.gen(self.index(symbol)))

    def declared(self) -> list[Formula]:
        """What the symbols say of themselves, and the equations of the radicals."""
        formulas = []
        for symbol in self.symbols if self._index else ():
            own = self.variable(symbol)
            if symbol.is_Symbol:
                formulas += [compare(own, relation) for name, relation in _DECLARED.items() if getattr(symbol, name)]
            elif symbol.is_Pow:
                bases = [(all_of([guard, compare(base, ">=")]), base) for guard, base in self.branches(symbol.base)]
                roots = [all_of([guard, compare(own**symbol.exp.q - base, "=")]) for guard, base in bases]
                formulas += [compare(own, ">="), any_of([*roots, negation(any_of(guard for guard, _ in bases))])]
            else:
                root = exact(symbol)
                assert isinstance(root, Algebraic)
                value = sum((own**k * c for k, c in enumerate(root.polynomial)), own * 0)
                low, high = root.interval
                formulas += [compare(own - low, ">="), compare(own - high, "<="), compare(value, "=")]
        return formulas

    def branches(self, item: Any) -> _Branches:
        """The value of an expression under each of some conditions, which cover the points where it is defined."""
        if item not in self._branches:
            self._branches[item] = [(guard, value) for guard, value in self._read(item) if guard != FALSE]
        return self._branches[item]

    def _read(self, item: Any) -> _Branches:
        if item.is_Symbol or isinstance(item, sympy.CRootOf):
            return [(TRUE, self.variable(item))]
        if item.is_Rational or item.is_Float:
            return [(TRUE, Quotient(self.ring.constant(to_fmpq(rational(item)))))]
        if item.is_Add or item.is_Mul:
            combine = operator.add if item.is_Add else operator.mul
            return reduce(
                lambda left, right: [(all_of([g, h]), combine(a, b)) for g, a in left for h, b in right],
                map(self.branches, item.args),
            )
        if item.is_Pow and item.exp.is_Rational and max(abs(item.exp.p), item.exp.q) <= MAX_DEGREE:
            bases = self.branches(item.base)
            if item.exp.q > 1:
                real = any_of(all_of([guard, compare(base, ">=")]) for guard, base in bases)
                bases = [(real, self.variable(list(_radicals(item))[-1]))]
            if item.exp.p < 0:
                bases = [(all_of([guard, compare(base, "!=")]), base) for guard, base in bases if base != 0]
            return [(guard, base**item.exp.p) for guard, base in bases]
        if isinstance(item, sympy.Abs):
            inner = self.branches(item.args[0])
            return [(all_of([g, compare(a * side, ">=")]), a * side) for g, a in inner for side in (1, -1)]
        if isinstance(item, sympy.Min | sympy.Max):
            wins = "<=" if isinstance(item, sympy.Min) else ">="
            return reduce(
                lambda left, right: [
                    (all_of([g, h, compare(first - second, wins)]), first)
                    for g, a in left
                    for h, b in right
                    for first, second in ((a, b), (b, a))
                ],
                map(self.branches, item.args),
            )
        if isinstance(item, sympy.Piecewise):
            found: _Branches = []
            otherwise: Formula = TRUE
            for piece, condition in item.args:
                found += [(all_of([otherwise, self.formula(condition), g]), a) for g, a in self.branches(piece)]
                otherwise = all_of([otherwise, negation(self.formula(condition))])
            return found
        raise InputError(
            f"cannot work with {quoted(str(item))}; use + - * /, rational powers up to {MAX_DEGREE}, "
            "Abs, Min, Max and Piecewise"
        )

    def quotient(self, item: Any, where: str) -> tuple[Formula, Quotient]:
        """Where a rational function is defined, and the function."""
        branches = self.branches(item)
        if len(branches) != 1 or any(_radicals(item)) or item.has(sympy.Piecewise):
            raise InputError(
                f"{where}: {quoted(str(item))} is not a quotient of polynomials with rational coefficients; "
                "name it with a new symbol, and define that in the assumptions"
            )
        return branches[0]

    def formula(self, item: Any) -> Formula:
        if item is sympy.true or item is sympy.false:
            return TRUE if item is sympy.true else FALSE
        if item.is_Relational and all(isinstance(side, sympy.Expr) for side in item.args):
            relation = "=" if item.rel_op == "==" else item.rel_op
            if relation in (">=", ">"):
                return self.formula(item.reversed)
            if relation in ("<=", "<") and isinstance(item.lhs, sympy.Abs):  # two conditions, and no branches
                inner, bounds = self.branches(item.lhs.args[0]), self.branches(item.rhs)
                return any_of(
                    all_of([g, h, compare(a - b, relation), compare(-a - b, relation)])
                    for g, a in inner
                    for h, b in bounds
                )
            left, right = self.branches(item.lhs), self.branches(item.rhs)
            return any_of(all_of([g, h, compare(a - b, relation)]) for g, a in left for h, b in right)
        if isinstance(item, sympy.And | sympy.Or | sympy.Not | sympy.Implies | sympy.Equivalent):
            arguments = item.args if isinstance(item, sympy.Implies) else sympy.ordered(item.args)
            parts = [self.formula(argument) for argument in arguments]
            if isinstance(item, sympy.Equivalent):
                return all_of(any_of([negation(a), b]) for a, b in pairwise([*parts, parts[0]]))
            if isinstance(item, sympy.Not | sympy.Implies):
                return any_of([negation(parts[0]), *parts[1:]])
            return all_of(parts) if isinstance(item, sympy.And) else any_of(parts)
        raise InputError(f"cannot work with {quoted(str(item))}; use comparisons, And, Or, Not, Implies and Equivalent")

    def values(self, point: Point) -> dict[Any, Any]:
        pairs = zip(self.symbols, point.values, strict=True)
        return {symbol: number(value) for symbol, value in pairs if symbol.is_Symbol and self._index}

    def _product(self, poly: fmpq_mpoly, point: Point | None) -> list[Any]:
        constant, parts = poly.factor()
        found = []
        for part, power in parts:
            side = -1 if point is not None and len(part) > 1 and point.sign(part) < 0 else 1
            constant *= side ** int(power)
            found.append(polynomial(part * side, self.symbols) ** int(power))
        return [sympy.Rational(int(constant.p), int(constant.q)), *found]

    def expression(self, value: Quotient, point: Point | None = None) -> Any:
        """In factors, each written so that it is positive at the point."""
        below = (1 / part for part in self._product(value.denominator, point))
        return sympy.Mul(*self._product(value.numerator, point), *below)

    def condition(self, formula: Formula, facts: Facts | None = None, point: Point | None = None) -> Any:
        """As a bound on its last variable, if the facts give the sign of that variable's coefficient."""
        if isinstance(formula, Junction):
            parts = [self.condition(part, facts, point) for part in formula.parts]
            return sympy.And(*parts) if formula.every else sympy.Or(*parts)
        (factor, _), signs = formula.powers[0], formula.signs
        leading = factor.coefficients[-1]
        slope = facts.of(leading) if facts else Box({}).of(leading)
        if len(formula.powers) > 1:
            left, right = sympy.Mul(*(polynomial(f.poly, self.symbols) ** k for f, k in formula.powers)), 0
        elif factor.degree == 1 and slope in (POSITIVE, NEGATIVE):
            left, signs = self.symbols[factor.level], times(signs, slope)
            right = self.expression(Quotient(-factor.coefficients[0], leading), point)
        else:
            plus = self.ring.from_dict({exponents: c for exponents, c in factor.poly.terms() if c > 0})
            left, right = polynomial(plus, self.symbols), polynomial(plus - factor.poly, self.symbols)
        return sympy.Rel(left, right, _WRITTEN[signs], evaluate=False)
