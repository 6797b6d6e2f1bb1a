"""Exact numbers and polynomials as sympy expressions. sympy is slow to load, so `_numbers` does not import this."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from flint import fmpq, fmpq_mpoly

from .algebraic import Algebraic, Real


def sympy_number(value: Real | int | fmpq) -> sympy.Expr:
    """A Rational, a square root written out, or a CRootOf."""
    if isinstance(value, Algebraic):
        return value._sympy_()
    return sympy.Rational(int(value.numerator), int(value.denominator))


def sympy_polynomial(poly: fmpq_mpoly, symbols: Sequence[sympy.Expr]) -> sympy.Expr:
    """The polynomial, expanded, with one of `symbols` for each variable of its ring."""
    terms = []
    for exponents, coefficient in poly.terms():
        powers = [symbol ** int(exponent) for symbol, exponent in zip(symbols, exponents, strict=True) if exponent]
        terms.append(sympy.Mul(sympy_number(coefficient), *powers))
    return sympy.Add(*terms)
