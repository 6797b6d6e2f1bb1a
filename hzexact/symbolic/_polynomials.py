"""Putting values in for the variables of polynomials and their quotients."""

from __future__ import annotations

from flint import fmpq_mpoly

from .._numbers import Real
from .._numbers.quotient import Quotient
from .._real import Point
from .._real.projection import coefficients


def variables(poly: fmpq_mpoly) -> set[int]:
    return {k for k, degree in enumerate(poly.degrees()) if degree > 0}


def cleared(poly: fmpq_mpoly, variable: int, above: fmpq_mpoly, below: fmpq_mpoly) -> fmpq_mpoly:
    """below^degree times the polynomial at above/below."""
    total, scale = poly * 0, below**0
    for coefficient in reversed(coefficients(poly, variable)):
        total = total * above + coefficient * scale
        scale = scale * below
    return total


def substitute(function: Quotient, variable: int, value: Quotient) -> Quotient:
    rise = int(function.numerator.degrees()[variable])
    fall = int(function.denominator.degrees()[variable])
    if rise <= 0 and fall <= 0:
        return function
    above = cleared(function.numerator, variable, value.numerator, value.denominator)
    below = cleared(function.denominator, variable, value.numerator, value.denominator)
    return Quotient(above, below) * Quotient(value.denominator) ** (fall - rise)


def value_at(function: Quotient, point: Point) -> Real:
    return point(function.numerator) / point(function.denominator)
