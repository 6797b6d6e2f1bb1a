"""Affine functions and relations, with rational or algebraic coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd
from typing import Any, NamedTuple

from .._numbers import Algebraic, Real
from .program import dot
from .tableau import integers

Form = tuple[Any, ...]
"""An affine function: its constant, and then a coefficient for each coordinate."""


class Relation(NamedTuple):
    """form = 0, or form ≥ 0."""

    form: Form
    equal: bool = False

    def holds(self, point: Sequence[Real]) -> bool:
        value = evaluate(self.form, point)
        return value == 0 if self.equal else value >= 0


def evaluate(form: Form, point: Sequence[Real]) -> Real:
    return dot(form, (1, *point))


def affine(size: int, terms: Iterable[tuple[int, Any]], constant: Any = 0) -> Form:
    form = [constant] + [0] * size
    for j, coefficient in terms:
        form[j + 1] += coefficient
    return tuple(form)


def negated(form: Form) -> Form:
    return tuple(-a for a in form)


def primitive(form: Sequence[Any]) -> Form:
    """One positive multiple of the form, the same for all its positive multiples."""
    kinds = set(map(type, form))
    if kinds == {int}:
        shared = gcd(*form)
        return tuple(form) if shared <= 1 else tuple([a // shared for a in form])
    if Algebraic in kinds:
        scale = Fraction(1) / abs(next(a for a in reversed(form) if a))
        form = [a * scale for a in form]
        if Algebraic in map(type, form):
            return tuple(form)
    return primitive(integers(form)[0])
