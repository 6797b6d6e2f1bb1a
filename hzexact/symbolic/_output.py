"""hzexact's own form as sympy objects, for the caller. What is written here reads back with the same meaning."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

import sympy
from sympy.functions.elementary.piecewise import ExprCondPair

from .._formula import tree
from .._formula.tree import Node
from .._numbers import exact
from .._numbers.to_sympy import sympy_number


def _hazards(formula: sympy.Expr) -> set[object]:
    """What can make it undefined: its divisors, radicands and Piecewise parts. And its symbols, for 1/(x - x)."""
    found: set[object] = formula.atoms(sympy.Piecewise, sympy.Symbol)
    for power in formula.atoms(sympy.Pow):
        if power.base.is_number and power.base.is_positive:
            continue
        if power.exp < 0:
            divisors = [part for part in sympy.Mul.make_args(power.base) if not part.is_Rational or part == 0]
            found |= {("divisor", divisor.as_base_exp()[0]) for divisor in divisors}
        if power.exp.q > 1:
            found.add(("radicand", power.base))
    return found


def _operation(kind: type[sympy.Expr], parts: list[sympy.Expr], verbatim: bool) -> sympy.Expr:
    """Simplified by sympy, unless it must stay verbatim and that would cancel a hazard, as in x/x."""
    simplified = kind(*parts)
    if not verbatim:
        return simplified
    stated = kind(*parts, evaluate=False)
    return simplified if _hazards(stated) <= _hazards(simplified) else stated


def _junction(kind: type[sympy.Basic], parts: list[sympy.Basic]) -> sympy.Basic:
    """And, Or and Equivalent ignore evaluate=False, and take 1/x < 1 for the negation of 1/x >= 1."""
    members = frozenset(parts)
    if len(members) < 2:
        return kind(*members)
    junction = sympy.Basic.__new__(kind, *sympy.ordered(members))
    junction._argset = members
    return junction


def piecewise(pieces: Iterable[tuple[sympy.Expr, sympy.Basic]]) -> sympy.Expr:
    """Piecewise's own constructor rewrites a condition that holds another Piecewise."""
    return sympy.Basic.__new__(sympy.Piecewise, *(sympy.Basic.__new__(ExprCondPair, *piece) for piece in pieces))


@dataclass(frozen=True)
class Writer:
    """`symbols` are the caller's own, and `originals` what she gave as sympy objects."""

    symbols: Mapping[str, sympy.Symbol]
    originals: Mapping[Node, sympy.Basic]

    def stated(self, nodes: Iterable[Node]) -> tuple[sympy.Basic, ...]:
        """What the caller gave."""
        return tuple(self.originals[n] if n in self.originals else self._write(n, verbatim=True) for n in nodes)

    def point(self, values: Mapping[tree.Variable, tree.Number] | None) -> dict[sympy.Symbol, sympy.Expr] | None:
        return None if values is None else dict(self.derived(values))

    def derived(self, result: Any) -> Any:
        """A result, with a sympy object for each node in it. Its formulas are defined wherever it is said to hold."""
        if isinstance(result, Node):
            written = self._write(result, verbatim=False)
            is_arithmetic = isinstance(result, tree.Sum | tree.Product) and written.is_number
            return sympy_number(exact(written)) if is_arithmetic else written
        if isinstance(result, Mapping):
            return {self.derived(key): self.derived(value) for key, value in result.items()}
        if is_dataclass(result) and not isinstance(result, type):
            public = [field.name for field in fields(result) if not field.name.startswith("_")]
            return replace(result, **{name: self.derived(getattr(result, name)) for name in public})
        return tuple(map(self.derived, result)) if isinstance(result, tuple | list) else result

    def _write(self, node: Node, verbatim: bool) -> sympy.Basic:
        if isinstance(node, tree.RootOrZero):
            base = self._write(node.base, verbatim=True)
            root = sympy.Pow(base, sympy.Rational(1, node.degree), evaluate=False)
            return piecewise([(root, sympy.Ge(base, 0, evaluate=False)), (sympy.S.Zero, sympy.true)])
        parts = [self._write(child, verbatim) for child in tree.children(node)]
        match node:
            case tree.Number(value):
                return sympy_number(value)
            case tree.Variable(name):
                return self.symbols[name] if name in self.symbols else sympy.Symbol(name)
            case tree.Sum():
                return _operation(sympy.Add, parts, verbatim)
            case tree.Product():
                return _operation(sympy.Mul, parts, verbatim)
            case tree.Power(_, exponent):
                return _operation(sympy.Pow, [*parts, sympy_number(exponent)], verbatim)
            case tree.Piecewise(values):
                return piecewise(zip(parts[: len(values)], parts[len(values) :], strict=True))
            case tree.Comparison(_, relation):
                return sympy.Rel(*parts, "==" if relation == "=" else relation, evaluate=False)
            case tree.And() | tree.Or() | tree.Equivalent():
                kind = getattr(sympy, type(node).__name__)
                return _junction(kind, parts) if verbatim else kind(*parts)
        return getattr(sympy, type(node).__name__)(*parts, evaluate=False)  # Abs, Min, Max, Not or Implies
