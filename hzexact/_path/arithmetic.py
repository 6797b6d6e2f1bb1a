"""Approximate arithmetic on numpy arrays: the machine's doubles, or Arb's midpoints at any precision.

Nothing here is rigorous. An array of doubles has a float dtype, and an array of Arb numbers holds objects; the
latter are computed at flint's current working precision.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from flint import arb, arb_mat, ctx
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from .._numbers import to_fraction
from .._numbers.precision import precision

Array: TypeAlias = NDArray[Any]
Regrets: TypeAlias = list[list[int]]
"""How far each good falls short of each agent's favourite, in a unit of her own."""

DOUBLE = 53
_RANK = 1e-13  # a singular value below this part of the greatest is rounding error
_RIDGE_BITS = 32  # the last bits of the normal equations, which a ridge covers so that they are never singular

widen = np.frompyfunc(lambda value: arb(value).mid(), 1, 1)
"""The same values as Arb numbers of radius 0."""
_BLAS = ThreadpoolController().select(user_api="blas")


@contextmanager
def working(bits: int) -> Iterator[None]:
    """The settings under which all approximate arithmetic is done. Never yield from within the block.

    Arb's precision and the number of BLAS threads belong to the whole process, so other threads wait their turn.
    BLAS threads gain little here, cost dearly on a busy machine, and change how sums are rounded.
    """
    with precision(bits), _BLAS.limit(limits=1), np.errstate(all="ignore"):
        yield


def approximate(numbers: Any, bits: int) -> Array:
    """Nested lists of flint's numbers, as an array."""
    given = np.array(numbers, dtype=object)
    return given.astype(float) if bits == DOUBLE else np.asarray(widen(given))


def two_to(power: int, bits: int) -> Any:
    return 2.0**power if bits == DOUBLE else arb(2) ** power


def midpoints(values: Any) -> Any:
    """Forget the radii, which would otherwise grow until nothing can be divided."""
    return widen(values) if np.asarray(values).dtype == object else values


def as_fraction(value: float | arb) -> Fraction:
    return to_fraction(value.mid().fmpq()) if isinstance(value, arb) else Fraction(value)


def magnitude(value: Fraction) -> int:
    """About the base-2 logarithm of a positive number."""
    return value.numerator.bit_length() - value.denominator.bit_length()


def product(left: Array, right: Array) -> Array:
    if left.dtype != object:
        return np.asarray(left @ right)
    return np.array((arb_mat(left.tolist()) * arb_mat(right.tolist())).mid().tolist(), dtype=object)


def solve(matrix: Array, sides: Array) -> Array:
    """Raises ArithmeticError if the matrix is singular."""
    if matrix.dtype == object:
        solver: Any = arb_mat(matrix.tolist())
        return np.array(solver.solve(arb_mat(sides.tolist()), algorithm="approx").tolist(), dtype=object)
    try:
        return np.linalg.solve(matrix, sides)
    except np.linalg.LinAlgError:
        raise ZeroDivisionError from None


def least_squares(matrix: Array, side: Array, damping: arb) -> Array:
    """The x that minimizes |matrix·x - side|² + |damping·x|²."""
    size = matrix.shape[1]
    if matrix.dtype == object:  # the normal equations lose half the bits, but here bits are cheap
        square = product(matrix.T, matrix) + np.diag([damping**2 + arb(2) ** (_RIDGE_BITS - ctx.prec)] * size)
        return solve(square, product(matrix.T, side[:, None]))[:, 0]
    if not np.isfinite(matrix).all():
        raise OverflowError
    damped = np.vstack([matrix, float(damping) * np.eye(size)])
    return np.asarray(np.linalg.lstsq(damped, np.append(side, [0] * size), rcond=_RANK)[0])


def determinant_sign(matrix: Array) -> int:
    signed = arb_mat(matrix.tolist()).mid().det().mid() if matrix.dtype == object else np.linalg.slogdet(matrix)[0]
    return 1 if signed > 0 else -1
