"""Sympy formulas and conditions as text that hzexact reads back."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import permutations

import sympy

from .._numbers import exact, show
from .layout import Formula

_WORDS = {sympy.And: " and ", sympy.Or: " or ", sympy.Implies: " implies ", sympy.Equivalent: " iff "}


def _sign(relation: sympy.Rel) -> str:
    return str(relation.rel_op.replace("==", "="))


class _Printer(sympy.StrPrinter):  # type: ignore[misc]
    def _print_ComplexRootOf(self, root: sympy.CRootOf) -> str:
        return show(exact(root)) if root.is_real else str(root)

    def _print_Rational(self, value: sympy.Rational) -> str:
        return show(exact(value))

    _print_Integer = _print_Rational

    def _print_Relational(self, relation: sympy.Rel) -> str:
        if relation.lhs.is_number and not relation.rhs.is_number:
            relation = relation.reversed
        return f"{self._print(relation.lhs)} {_sign(relation)} {self._print(relation.rhs)}"

    def _chain(self, condition: sympy.Basic) -> str | None:
        """Such as 0 <= p < 1, if it is a lower and an upper bound on the same thing."""
        bounds = [part for part in condition.args if hasattr(part, "lts")]  # the lesser side of an inequality
        if not (isinstance(condition, sympy.And) and len(condition.args) == len(bounds) == 2):
            return None
        for lower, upper in permutations(bounds):
            if lower.gts == upper.lts and not lower.gts.is_number:
                first, second = (_sign(bound).replace(">", "<") for bound in (lower, upper))
                return f"{self._print(lower.lts)} {first} {self._print(lower.gts)} {second} {self._print(upper.gts)}"
        return None

    def _operand(self, condition: sympy.Basic) -> str:
        is_compound = type(condition) in _WORDS and not self._chain(condition)
        return f"({self._print(condition)})" if is_compound else str(self._print(condition))

    def _print_And(self, condition: sympy.Basic) -> str:
        if isinstance(condition, sympy.Equivalent) and len(condition.args) > 2:  # "iff" does not chain
            return f"Equivalent({self.stringify(condition.args, ', ')})"
        return self._chain(condition) or _WORDS[type(condition)].join(map(self._operand, condition.args))

    _print_Or = _print_Implies = _print_Equivalent = _print_And

    def _print_Not(self, condition: sympy.Not) -> str:
        return f"not ({self._print(condition.args[0])})"


def formula(expression: sympy.Basic) -> Formula:
    """A formula or a condition."""
    return Formula(_Printer().doprint(expression).replace("**", "^"))


@dataclass
class _Bounds:
    middle: str
    below: str = ""
    above: str = ""


def condition_texts(conditions: Iterable[sympy.Rel]) -> list[Formula]:
    """A lower and an upper bound on the same thing are written as one chain."""
    chains: dict[sympy.Basic, _Bounds] = {}
    for condition in conditions:
        left, right, sign = condition.lhs, condition.rhs, _sign(condition)
        if sign != "=" and left.is_number and not (right in chains and chains[right].below):
            chains.setdefault(right, _Bounds(formula(right))).below = f"{formula(left)} {sign} "
        elif sign != "=" and right.is_number and not (left in chains and chains[left].above):
            chains.setdefault(left, _Bounds(formula(left))).above = f" {sign} {formula(right)}"
        else:
            chains[condition] = _Bounds(f"{formula(left)} {sign} {formula(right)}")
    order = sorted(chains, key=lambda key: (not key.is_Symbol, len(str(key)), str(key)))
    return [Formula(chains[key].below + chains[key].middle + chains[key].above) for key in order]
