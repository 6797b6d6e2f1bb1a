"""Rational functions of a parameter, ordered by their values at one sample.

Each test of a sign notes the polynomial that it tested. Until one of those has a root, any computation takes
the same steps, so a single run gives both a formula and an interval on which it holds.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import total_ordering
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .algebraic import Real, to_fmpq, to_fraction

RING = fmpq_mpoly_ctx.get(("t", 1))


Polynomial = tuple[Fraction, ...]
"""Lowest power first."""


def univariate(poly: fmpq_mpoly) -> Polynomial:
    """Of a polynomial in the first variable alone."""
    rest = (0,) * (poly.context().nvars() - 1)
    return tuple(to_fraction(poly[(power, *rest)]) for power in range(poly.total_degree() + 1))


def horner(poly: Polynomial, sample: Real) -> Real:
    value: Real = Fraction(0)
    for coefficient in reversed(poly):
        value = value * sample + coefficient
    return value


def value_at(poly: fmpq_mpoly, sample: Real) -> Real:
    return horner(univariate(poly), sample)


@dataclass
class Probe:
    sample: Real
    tested: list[fmpq_mpoly] = field(default_factory=list)


@total_ordering
class Germ:
    """In lowest terms. Without a probe it has arithmetic and equality, but no order."""

    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly, probe: Probe | None = None) -> None:
        shared = numerator.gcd(denominator)
        shared *= denominator.leading_coefficient() / shared.leading_coefficient()
        self.numerator, self.denominator, self.probe = numerator / shared, denominator / shared, probe

    @staticmethod
    def of(value: Any, probe: Probe | None = None) -> Germ:
        if isinstance(value, Germ):
            return value if probe is None or probe is value.probe else Germ(value.numerator, value.denominator, probe)
        return Germ(RING.constant(value if isinstance(value, fmpq) else to_fmpq(value)), RING.constant(1), probe)

    def at(self, sample: Real) -> Real:
        return value_at(self.numerator, sample) / value_at(self.denominator, sample)

    def _sign(self) -> int:
        assert self.probe is not None
        self.probe.tested += [self.numerator, self.denominator]
        value = self.at(self.probe.sample)
        return (value > 0) - (value < 0)

    def __bool__(self) -> bool:
        return bool(self.numerator) and (self.probe is None or self._sign() != 0)

    def __eq__(self, other: object) -> bool:
        return not self - other if isinstance(other, Germ | Fraction | int | fmpq) else NotImplemented

    def __lt__(self, other: Any) -> bool:
        return self.__sub__(other)._sign() < 0

    def __add__(self, other: Any) -> Germ:
        b = Germ.of(other)
        above = self.numerator * b.denominator + b.numerator * self.denominator
        return Germ(above, self.denominator * b.denominator, self.probe or b.probe)

    def __mul__(self, other: Any) -> Germ:
        b = Germ.of(other)
        return Germ(self.numerator * b.numerator, self.denominator * b.denominator, self.probe or b.probe)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Germ:
        return self * -1

    def __abs__(self) -> Germ:
        return -self if self < 0 else self

    def __sub__(self, other: Any) -> Germ:
        return self + -Germ.of(other)

    def __rsub__(self, other: Any) -> Germ:
        return Germ.of(other) - self

    def __truediv__(self, other: Any) -> Germ:
        b = Germ.of(other)
        return self * Germ(b.denominator, b.numerator, b.probe)

    def __rtruediv__(self, other: Any) -> Germ:
        return Germ.of(other) / self

    def __reduce__(self) -> tuple[Any, ...]:
        parts = self.numerator, self.denominator
        return _unpickle, tuple({int(k): to_fraction(c) for (k,), c in part.terms()} for part in parts)


def _unpickle(*parts: dict[int, Fraction]) -> Germ:
    above, below = (RING.from_dict({(k,): to_fmpq(c) for k, c in part.items()}) for part in parts)
    return Germ(above, below)
