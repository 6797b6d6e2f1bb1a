"""Rational functions of any number of variables, always in lowest terms."""

from __future__ import annotations

from fractions import Fraction
from typing import Self, TypeAlias

from flint import fmpq, fmpq_mpoly

from .._errors import NotSettled
from .algebraic import to_fmpq

_MAX_WORK = 20_000_000  # pairs of terms in one product; more may fill the memory


class Quotient:
    """The denominator's leading coefficient is 1, so equal functions have equal parts."""

    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly | None = None) -> None:
        if denominator is None:
            denominator = numerator.context().constant(1)
        elif not denominator.is_one():
            shared = numerator.gcd(denominator)
            shared *= denominator.leading_coefficient() / shared.leading_coefficient()
            numerator, denominator = numerator / shared, denominator / shared
        self.numerator: fmpq_mpoly = numerator
        self.denominator: fmpq_mpoly = denominator

    def _result(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly, other: Quotient) -> Self:
        """Of an operation on this and the other."""
        return type(self)(numerator, denominator)

    def _operand(self, other: Operand) -> Quotient:
        if not isinstance(other, Quotient):
            return Quotient(self.numerator.context().constant(other if isinstance(other, fmpq) else to_fmpq(other)))
        terms = len(self.numerator) + len(self.denominator)
        if terms * (len(other.numerator) + len(other.denominator)) > _MAX_WORK:
            raise NotSettled("a formula has too many terms")
        return other

    def __add__(self, other: Operand) -> Self:
        b = self._operand(other)
        if self.denominator == b.denominator:
            return self._result(self.numerator + b.numerator, b.denominator, b)
        above = self.numerator * b.denominator + b.numerator * self.denominator
        return self._result(above, self.denominator * b.denominator, b)

    def __mul__(self, other: Operand) -> Self:
        b = self._operand(other)
        return self._result(self.numerator * b.numerator, self.denominator * b.denominator, b)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Self:
        return self._result(-self.numerator, self.denominator, self)

    def __sub__(self, other: Operand) -> Self:
        return self + -other

    def __rsub__(self, other: Operand) -> Self:
        return -self + other

    def __truediv__(self, other: Operand) -> Self:
        b = self._operand(other)
        return self._result(self.numerator * b.denominator, self.denominator * b.numerator, b)

    def __rtruediv__(self, other: Operand) -> Self:
        b = self._operand(other)
        return self._result(b.numerator * self.denominator, b.denominator * self.numerator, b)

    def __pow__(self, exponent: int) -> Self:
        if exponent < 0:
            return 1 / self**-exponent
        if exponent == 1:
            return self
        if exponent == 0 or len(self.numerator) == len(self.denominator) == 1:
            return self._result(self.numerator**exponent, self.denominator**exponent, self)
        half = self ** (exponent // 2)  # by products, each of which is checked for its size
        return half * half * self if exponent % 2 else half * half

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __eq__(self, other: object) -> bool:
        return not self - other if isinstance(other, Quotient | fmpq | Fraction | int) else NotImplemented


Operand: TypeAlias = Quotient | fmpq | Fraction | int
