"""Rational functions of a parameter, ordered by their values at one sample.

Each test of a sign notes the polynomial that it tested. Until one of those has a root, any computation takes
the same steps, so a single run gives both a formula and an interval on which it holds.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import total_ordering
from typing import Any, Self

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .algebraic import Real, to_fmpq, to_fraction
from .quotient import Operand, Quotient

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
    if isinstance(sample, Fraction):
        return to_fraction(poly(*[to_fmpq(sample)] * poly.context().nvars()))
    return horner(univariate(poly), sample)


@dataclass
class Probe:
    sample: Real
    tested: list[fmpq_mpoly] = field(default_factory=list)


@total_ordering
class Germ(Quotient):
    """Without a probe it has arithmetic and equality, but no order."""

    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly, probe: Probe | None = None) -> None:
        super().__init__(numerator, denominator)
        self.probe = probe

    @staticmethod
    def of(value: Any, probe: Probe | None = None) -> Germ:
        if isinstance(value, Germ):
            return value if probe is None or probe is value.probe else Germ(value.numerator, value.denominator, probe)
        return Germ(RING.constant(value if isinstance(value, fmpq) else to_fmpq(value)), RING.constant(1), probe)

    def _result(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly, other: Quotient) -> Self:
        others_probe = other.probe if isinstance(other, Germ) else None
        return type(self)(numerator, denominator, self.probe or others_probe)

    def at(self, sample: Real) -> Real:
        return value_at(self.numerator, sample) / value_at(self.denominator, sample)

    def _sign(self) -> int:
        assert self.probe is not None
        self.probe.tested += [self.numerator, self.denominator]
        value = self.at(self.probe.sample)
        return (value > 0) - (value < 0)

    def __bool__(self) -> bool:
        return bool(self.numerator) and (self.probe is None or self._sign() != 0)

    def __lt__(self, other: Operand) -> bool:
        return (self - other)._sign() < 0

    def __abs__(self) -> Germ:
        return -self if self < 0 else self

    def __reduce__(self) -> tuple[Any, ...]:
        parts = self.numerator, self.denominator
        return _unpickle, tuple({int(k): to_fraction(c) for (k,), c in part.terms()} for part in parts)


def _unpickle(*parts: dict[int, Fraction]) -> Germ:
    above, below = (RING.from_dict({(k,): to_fmpq(c) for k, c in part.items()}) for part in parts)
    return Germ(above, below)
