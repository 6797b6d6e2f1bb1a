"""Exact numbers as `parse` reads them. Integers go through flint, since Python will not print very long ones."""

from __future__ import annotations

import math
import re

from flint import fmpz, fmpz_poly

from .isolate import Coefficients

_SMALL_FACTOR_BITS = 20  # larger square factors stay under the root, since finding them can take for ever


def digits_of(whole: int) -> str:
    return str(fmpz(whole))


def root_text(minimal: Coefficients, index: int) -> str:
    """In radicals if it is quadratic, and otherwise as root(f, k): the k-th real root of f from the left."""
    if len(minimal) == 3:
        return _radicals(minimal, is_larger=index == 1)
    poly = str(fmpz_poly(list(minimal)))  # as in x^3 + (-1)*x + (-2)
    poly = poly.replace("+ (-", "- ").replace(")", "").replace(" 1*x", " x")
    return f"root({poly}, {index + 1})"


def root_latex(minimal: Coefficients, index: int) -> str:
    """The same, for a notebook's math mode."""
    text = root_text(minimal, index).replace("*", " ").replace("root", r"\mathrm{root}")
    text = re.sub(r"\^(\d+)", r"^{\1}", re.sub(r"sqrt\((\d+)\)", r"\\sqrt{\1}", text))
    above, _, below = text.partition("/")
    return rf"\frac{{{above.strip('()')}}}{{{below}}}" if below else text


def _radicals(minimal: Coefficients, is_larger: bool) -> str:
    """The quadratic formula in lowest terms: (whole ± outside*sqrt(inside))/below."""
    c, b, a = minimal
    outside, inside = 1, 1
    for factor, power in fmpz(b * b - 4 * a * c).factor_smooth(_SMALL_FACTOR_BITS):
        outside *= int(factor) ** (power // 2)
        inside *= int(factor) ** (power % 2)
    shared = math.gcd(b, outside, 2 * a)
    whole, outside, below = -b // shared, outside // shared, 2 * a // shared
    text = f"sqrt({digits_of(inside)})"
    if outside != 1:
        text = f"{digits_of(outside)}*{text}"
    if whole:
        text = f"{digits_of(whole)} {'+' if is_larger else '-'} {text}"
    elif not is_larger:
        text = f"-{text}"
    if below == 1:
        return text
    return f"({text})/{digits_of(below)}" if whole else f"{text}/{digits_of(below)}"
