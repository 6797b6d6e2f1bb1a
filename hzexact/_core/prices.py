"""Equivalent prices (Section 2.1 of the paper).

If p' = 1 + r(p - 1) with r > 0, then a unit bundle x has p'·x - 1 = r(p·x - 1). So the same bundles are
affordable, and p' is an equilibrium price vector exactly when p is, as long as no price is negative.
"""

from __future__ import annotations

from fractions import Fraction

from .._errors import InputError
from .._notes import within
from .._numbers import NumberLike, Real, VectorLike, exact, show, vector
from .._numbers.floats import FloatMode, takes_floats
from .labels import Names, split_labels, with_labels
from .market import Vector
from .record import finished


def _read(prices: VectorLike) -> tuple[Names | None, Vector]:
    labels, entries = split_labels(prices, "prices")
    numbers = vector(entries, "prices", exact)
    if not numbers or min(numbers) < 0:
        raise InputError("prices: give one or more prices, none of them negative")
    return labels, numbers


def _rescaled(prices: Vector, factor: Real) -> Vector:
    return finished(tuple(1 + factor * (price - 1) for price in prices))


@takes_floats
def rescale(prices: VectorLike, factor: NumberLike, *, floats: FloatMode | None = None) -> Vector:
    """The equivalent prices 1 + factor·(p - 1), at which the same bundles are affordable.

    Args:
        prices: None of them negative.
        factor: A positive number, small enough to leave no price negative.
        floats: How floats that look rounded are read, as in `exact`.

    Returns:
        A tuple in the same order. If the prices had labels, `verify` and `demand` still match it by them.

    Example:
        >>> from hzexact import rescale
        >>> print(*rescale([0, 2], "1/2"))
        1/2 3/2
    """
    labels, old = _read(prices)
    with within("factor"):
        r = exact(factor)
    if r <= 0:
        raise InputError("the factor must be positive")
    if r * (1 - min(old)) > 1:
        raise InputError(f"that makes a price negative; the factor may be at most {show(1 / (1 - min(old)))}")
    return with_labels(_rescaled(old, r), labels)


@takes_floats
def normalize(prices: VectorLike, *, floats: FloatMode | None = None) -> Vector:
    """The equivalent prices whose least is 0. Prices that are all 1 become all 0, as in the paper.

    Args:
        prices: None of them negative, and one below 1 unless all are 1.
        floats: How floats that look rounded are read, as in `exact`.

    Returns:
        A tuple in the same order. If the prices had labels, `verify` and `demand` still match it by them.

    Example:
        >>> from hzexact import normalize
        >>> print(*normalize(["1/2", "3/2"]))
        0 2
    """
    labels, old = _read(prices)
    if min(old) < 1:
        return with_labels(_rescaled(old, 1 / (1 - min(old))), labels)
    if max(old) > 1:
        raise InputError("prices: none is below 1 and some are above, so no equilibrium has them")
    return with_labels(finished((Fraction(0),) * len(old)), labels)
