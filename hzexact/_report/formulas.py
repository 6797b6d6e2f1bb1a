"""Sympy formulas as text, in the syntax of hzexact's own parser."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy

from .._numbers import exact, show
from .layout import Formula


class _Printer(sympy.StrPrinter):  # type: ignore[misc]
    def _print_ComplexRootOf(self, root: Any) -> str:
        return show(exact(root)) if root.is_real else str(root)

    def _print_Rational(self, value: Any) -> str:
        return show(exact(value))

    _print_Integer = _print_Rational


def formula(expression: Any) -> Formula:
    return Formula(_Printer().doprint(expression).replace("**", "^"))


def condition_texts(conditions: Iterable[Any]) -> list[Formula]:
    """A lower and an upper bound on the same thing are written as one chain."""
    chains: dict[Any, list[str]] = {}
    for condition in conditions:
        left, right, sign = condition.lhs, condition.rhs, condition.rel_op.replace("==", "=")
        if left.is_number and sign != "=" and not chains.get(right, [""])[0]:
            chains.setdefault(right, ["", formula(right), ""])[0] = f"{formula(left)} {sign} "
        elif right.is_number and sign != "=" and not chains.get(left, [""])[-1]:
            chains.setdefault(left, ["", formula(left), ""])[2] = f" {sign} {formula(right)}"
        else:
            chains[condition] = [f"{formula(left)} {sign} {formula(right)}"]
    order = sorted(chains, key=lambda key: (not key.is_Symbol, len(str(key)), str(key)))
    return [Formula("".join(chains[key])) for key in order]
