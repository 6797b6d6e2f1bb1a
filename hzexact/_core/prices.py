"""Equivalent prices (Section 2.1 of the paper).

If p' = 1 + r(p - 1) with r > 0, then a unit bundle x has p'·x - 1 = r(p·x - 1). So the same bundles are
affordable, and p' is an equilibrium price vector exactly when p is, as long as no price is negative.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from .._errors import InputError
from .._numbers import exact, show, vector
from .market import Vector


def _checked(prices: Any) -> Vector:
    result = vector(prices, "prices", exact)
    if not result or min(result) < 0:
        raise InputError("prices: give one or more prices, none of them negative")
    return result


def rescale(prices: Any, factor: Any) -> Vector:
    """The equivalent prices 1 + factor·(p - 1)."""
    old, r = _checked(prices), exact(factor)
    if r <= 0:
        raise InputError("the factor must be positive")
    if r * (1 - min(old)) > 1:
        raise InputError(f"that makes a price negative; the factor may be at most {show(1 / (1 - min(old)))}")
    return tuple(1 + r * (p - 1) for p in old)


def normalize(prices: Any) -> Vector:
    """The equivalent prices whose least is 0. Prices that are all 1 become all 0, as in the paper."""
    old = _checked(prices)
    if min(old) < 1:
        return rescale(old, 1 / (1 - min(old)))
    if max(old) > 1:
        raise InputError("prices: none is below 1 and some are above, so no equilibrium has them")
    return (Fraction(0),) * len(old)
