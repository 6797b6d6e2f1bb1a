"""Real roots of polynomials with exact real coefficients, and short rationals between them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce

from flint import fmpq_poly

from .algebraic import Algebraic, Real, element_in, enclosure, field_of, nth_root_of, number, to_fmpq, to_fraction
from .field import adjoin, coefficients, common, precisions
from .isolate import isolate


def _trim(poly: Sequence[Real]) -> list[Real]:
    trimmed = list(poly)
    while trimmed and trimmed[-1] == 0:
        trimmed.pop()
    return trimmed


def _monic(poly: list[Real]) -> list[Real]:
    scale = Fraction(1) / poly[-1]
    return [c * scale for c in poly]


def _divide(poly: list[Real], monic: list[Real]) -> tuple[list[Real], list[Real]]:
    """Long division: the quotient and the remainder."""
    rest, quotient = list(poly), []
    while len(rest) >= len(monic):
        lead = rest.pop()
        quotient.append(lead)
        for k, c in enumerate(monic[:-1], len(rest) + 1 - len(monic)):
            rest[k] -= lead * c
    return quotient[::-1], _trim(rest)


def _square_free(monic: list[Real]) -> list[Real]:
    """The polynomial over its gcd with its derivative."""
    divisor, rest = monic, [c * k for k, c in enumerate(monic)][1:]
    while rest:
        following = _monic(rest)
        divisor, rest = following, _divide(divisor, following)[1]
    return _divide(monic, divisor)[0]


def real_roots(poly: Sequence[Real]) -> list[Real]:
    """The distinct real roots, in rising order, of a polynomial given lowest power first."""
    trimmed = _trim(poly)
    if len(trimmed) <= 1:
        return []
    if len(trimmed) == 2:
        return [-trimmed[0] / trimmed[1]]
    fields = [field_of(c) for c in trimmed if isinstance(c, Algebraic)]
    if fields:
        base, monic = reduce(common, fields), _square_free(_monic(trimmed))
        if len(monic) == 2:
            return [-monic[0]]
        return sorted(number(*root) for root in adjoin(base, [element_in(base, c) for c in monic]))
    roots: list[Real] = []
    for factor, _ in fmpq_poly([to_fmpq(c) for c in trimmed if not isinstance(c, Algebraic)]).factor()[1]:
        if factor.degree() == 1:
            roots.append(to_fraction(-factor[0] / factor[1]))
        else:
            minimal = coefficients(factor)
            roots += [nth_root_of(minimal, k) for k in range(len(isolate(minimal)))]
    return sorted(roots)


def nth_root(value: Real, n: int) -> Real:
    """The greatest real x with x^n = value. There must be one."""
    return real_roots([-value, *[Fraction(0)] * (n - 1), Fraction(1)])[-1]


def between(low: Real | None, high: Real | None) -> Fraction:
    """A short rational strictly between two different numbers. None stands for no bound."""
    if (low is None or low < 0) and (high is None or high > 0):
        return Fraction(0)
    if low is None or low < 0:
        return -between(None if high is None else -high, None if low is None else -low)
    if high is None:
        return Fraction(math.floor(low) + 1)
    for bits in precisions():
        left, right = enclosure(low, bits)[1], enclosure(high, bits)[0]
        if left < right:
            break
    return _simplest_between(left, right)


def _simplest_between(left: Fraction, right: Fraction) -> Fraction:
    """The continued fraction that both ends share, closed by the least whole number that fits. 0 ≤ left < right."""
    a, b, c, d = left.numerator, left.denominator, right.numerator, right.denominator  # the ends are a/b and c/d
    p, q, last_p, last_q = 1, 0, 0, 1  # the last two convergents
    while (a // b + 1) * d >= c:  # no whole number lies strictly between the ends
        whole = a // b
        p, q, last_p, last_q = whole * p + last_p, whole * q + last_q, p, q
        a, b, c, d = d, c - whole * d, b, a - whole * b
    whole = a // b + 1
    return Fraction(whole * p + last_p, whole * q + last_q)
