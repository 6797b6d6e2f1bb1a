"""Rational intervals around the real roots of an irreducible integer polynomial of degree 2 or more.

It has no rational root, so its sign at a rational is never 0. Descartes' rule isolates the roots along their
continued fractions, which copes with roots that agree to hundreds of digits; a change of sign keeps each
interval true as it shrinks.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from flint import fmpq, fmpz, fmpz_poly

Coefficients = tuple[int, ...]
"""Lowest power first."""

Interval = tuple[fmpq, fmpq]

FIRST_BITS = 64  # the precision that is tried first, and then doubled


def _bound_bits(poly: Sequence[fmpz]) -> int:
    """Every positive root is below 2 to this power (Kioustelidis). Some coefficient must oppose the leading one."""
    lead, degree = poly[-1], len(poly) - 1
    opposed = (k for k, c in enumerate(poly) if c and (c > 0) != (lead > 0))
    return 1 + max(-((lead.bit_length() - poly[k].bit_length() - 1) // (degree - k)) for k in opposed)


def _positive_roots(start: fmpz_poly) -> Iterator[Interval]:
    stack = [(start, 1, 0, 0, 1)]  # the positive roots y of this polynomial are the roots (ay + b)/(cy + d)
    while stack:
        poly, a, b, c, d = stack.pop()
        coefficients = poly.coeffs()
        changes = sum(s != t for s, t in pairwise(k > 0 for k in coefficients if k))
        if changes == 1:
            far = fmpq(2) ** _bound_bits(coefficients)
            ends = fmpq(b, d), fmpq(a, c) if c else (a * far + b) / d
            yield min(ends), max(ends)
        elif changes:
            bits = -_bound_bits(coefficients[::-1])  # no root lies below 2^bits
            if bits > 0:  # y becomes step·(y + 1)
                step = 1 << bits
                stack.append((poly(fmpz_poly([step, step])), a * step, a * step + b, c * step, c * step + d))
            else:  # y becomes y + 1 for the roots above 1, and 1/(y + 1) for those below
                shift = fmpz_poly([1, 1])
                stack.append((poly(shift), a, a + b, c, c + d))
                stack.append((fmpz_poly(coefficients[::-1])(shift), b, a + b, d, c + d))


@lru_cache(maxsize=4096)
def isolate(minimal: Coefficients) -> tuple[Interval, ...]:
    """One interval for each real root, from left to right. They overlap at most in their ends."""
    poly = fmpz_poly(list(minimal))
    negative = ((-high, -low) for low, high in _positive_roots(poly(fmpz_poly([0, -1]))))
    return tuple(sorted([*negative, *_positive_roots(poly)]))


@lru_cache(maxsize=4096)
def narrowed(minimal: Coefficients, index: int, bits: int) -> Interval:
    """The root to so many significant bits. Secants suggest ever smaller steps, and signs confirm them."""
    if bits > FIRST_BITS:
        low, high = narrowed(minimal, index, bits // 2)
        speed = bits // 4  # how many bits the next step tries to gain
    else:
        low, high = isolate(minimal)[index]
        speed = 2
    poly = fmpz_poly(list(minimal))
    at_low, at_high = poly(low), poly(high)
    while (high - low) * 2**bits > min(abs(low), abs(high)):
        width = (high - low) / 2**speed
        guess = low + (at_low / (at_low - at_high) * 2**speed).floor() * width
        at_guess, at_next = poly(guess), poly(guess + width)
        if (at_guess > 0) != (at_next > 0):
            low, high, at_low, at_high, speed = guess, guess + width, at_guess, at_next, min(2 * speed, bits)
            continue
        middle, speed = (low + high) / 2, max(speed // 2, 2)  # the secant missed, so bisect
        at_middle = poly(middle)
        if (at_middle > 0) == (at_low > 0):
            low, at_low = middle, at_middle
        else:
            high, at_high = middle, at_middle
    return low, high
