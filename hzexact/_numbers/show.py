"""Numbers as text and as JSON. Integers go through flint, since Python will not print very long ones."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from flint import fmpz, fmpz_poly

from .algebraic import Algebraic, Real, enclosure, to_fmpq
from .field import precisions


def decimal(value: Real | int, digits: int = 9) -> str:
    """The value rounded to `digits` places; a very small one keeps that many significant digits."""
    size, exponent = value * Fraction(-1 if value < 0 else 1), 0
    if 0 < size < Fraction(1, 10 ** (digits // 2)):
        low = next(low for bits in precisions() if (low := enclosure(size, bits)[0]) > 0)
        exponent = int((low.denominator.bit_length() - low.numerator.bit_length()) * math.log10(2)) + 1
        while size * 10 ** (exponent - 1) >= 1:
            exponent -= 1
        while size * 10**exponent < 1:
            exponent += 1
    text = str(fmpz(math.floor(size * 10 ** (digits + exponent) + Fraction(1, 2)))).zfill(digits + 1)
    return f"{'-' if value < 0 else ''}{text[:-digits]}.{text[-digits:]}{f'e-{exponent}' if exponent else ''}"


def radicals(value: Algebraic) -> str:
    """A quadratic irrational in the form (a + b*sqrt(c))/d."""
    (c, b, a), larger = value._canonical()
    outside, inside = 1, 1
    for factor, power in fmpz(b * b - 4 * a * c).factor_smooth(20):
        outside *= int(factor) ** (power // 2)
        inside *= int(factor) ** (power % 2)
    shared = math.gcd(b, outside, 2 * a)
    whole, outside, below = -b // shared, outside // shared, 2 * a // shared
    text = f"sqrt({show(inside)})" if outside == 1 else f"{show(outside)}*sqrt({show(inside)})"
    if whole:
        text = f"{show(whole)} {'+' if larger else '-'} {text}"
        return text if below == 1 else f"({text})/{show(below)}"
    return ("" if larger else "-") + (text if below == 1 else f"{text}/{show(below)}")


def show(value: Real | int) -> str:
    """The exact value, as `parse` reads it. root(f, k) is the k-th real root of f from the left."""
    if not isinstance(value, Algebraic):
        return str(to_fmpq(value))
    if value.degree == 2:
        return radicals(value)
    minimal, index = value._canonical()
    poly = str(fmpz_poly(list(minimal))).replace("+ (-", "- ").replace(")", "").replace(" 1*x", " x")
    return f"root({poly}, {index + 1})"


def number_to_json(value: Real | int) -> str | dict[str, Any]:
    if not isinstance(value, Algebraic):
        return show(value)
    return {
        "poly": [show(c) for c in value.polynomial],
        "interval": [show(end) for end in value.interval],
        "decimal": decimal(value),
        **({"radicals": radicals(value)} if value.degree == 2 else {}),
    }
