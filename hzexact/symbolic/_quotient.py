"""Rational functions of several variables, always in lowest terms."""

from __future__ import annotations

from fractions import Fraction
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly

from .._errors import NotSettled
from .._numbers import Real, to_fmpq
from .._real import Point
from .._real.projection import coefficients

_MAX_WORK = 20_000_000  # pairs of terms in one product


def variables(poly: fmpq_mpoly) -> set[int]:
    return {k for k, degree in enumerate(poly.degrees()) if degree > 0}


def cleared(poly: fmpq_mpoly, variable: int, above: fmpq_mpoly, below: fmpq_mpoly) -> fmpq_mpoly:
    """below^degree times the polynomial at above/below."""
    total, scale = poly * 0, below**0
    for coefficient in reversed(coefficients(poly, variable)):
        total, scale = total * above + coefficient * scale, scale * below
    return total


class Quotient:
    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly | None = None) -> None:
        if denominator is None:
            denominator = numerator.context().constant(1)
        elif not denominator.is_one():
            shared = numerator.gcd(denominator)
            shared *= denominator.leading_coefficient() / shared.leading_coefficient()
            numerator, denominator = numerator / shared, denominator / shared
        self.numerator: fmpq_mpoly = numerator
        self.denominator: fmpq_mpoly = denominator

    def _lift(self, other: Operand) -> Quotient:
        if isinstance(other, Quotient):
            if (len(self.numerator) + len(self.denominator)) * (
                len(other.numerator) + len(other.denominator)
            ) > _MAX_WORK:
                raise NotSettled("a formula has too many terms")
            return other
        return Quotient(self.numerator.context().constant(other if isinstance(other, fmpq) else to_fmpq(other)))

    def __add__(self, other: Operand) -> Quotient:
        b = self._lift(other)
        if self.denominator == b.denominator:
            return Quotient(self.numerator + b.numerator, b.denominator)
        return Quotient(
            self.numerator * b.denominator + b.numerator * self.denominator, self.denominator * b.denominator
        )

    def __mul__(self, other: Operand) -> Quotient:
        b = self._lift(other)
        return Quotient(self.numerator * b.numerator, self.denominator * b.denominator)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Quotient:
        return self * -1

    def __sub__(self, other: Operand) -> Quotient:
        return self + -self._lift(other)

    def __rsub__(self, other: Operand) -> Quotient:
        return -self + other

    def __truediv__(self, other: Operand) -> Quotient:
        b = self._lift(other)
        return Quotient(self.numerator * b.denominator, self.denominator * b.numerator)

    def __rtruediv__(self, other: Operand) -> Quotient:
        return self._lift(other) / self

    def __pow__(self, exponent: int) -> Quotient:
        if exponent < 0:
            return 1 / self**-exponent
        if exponent < 2:
            return self if exponent else self._lift(1)
        half = self ** (exponent // 2)
        return half * half * self ** (exponent % 2)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotient | fmpq | Fraction | int) and not (self - other).numerator

    def variables(self) -> set[int]:
        return variables(self.numerator) | variables(self.denominator)

    def substitute(self, variable: int, value: Quotient) -> Quotient:
        rise, fall = (int(part.degrees()[variable]) for part in (self.numerator, self.denominator))
        if rise <= 0 and fall <= 0:
            return self
        above, below = (
            cleared(part, variable, value.numerator, value.denominator) for part in (self.numerator, self.denominator)
        )
        return Quotient(above, below) * Quotient(value.denominator) ** (fall - rise)

    def at(self, point: Point) -> Real:
        return point(self.numerator) / point(self.denominator)


Operand: TypeAlias = Quotient | fmpq | Fraction | int
