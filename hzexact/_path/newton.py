"""A leaf's prices, to any precision.

Solutions often come in families, so the steps are damped least squares, which converge near a family too. The
prices that the Jacobian leaves free are then pinned to short rationals, and what remains is an isolated point.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from flint import arb, fmpq

from .._numbers import between, to_fmpq
from .arithmetic import DOUBLE, Array, approximate, as_fraction, least_squares, midpoints, product, two_to, working
from .leaf import Leaf, Sparse

_GUARD = 64  # bits beyond those that are asked for
_STEPS, _FREE_STEPS = 40, 4  # after the first few, each must halve the error
_LINEAR_BITS = 1000  # a Jacobian in doubles gains a fixed number of bits a step, which is too slow beyond this
_DAMPING = 1024  # the error is this many times the damping
_FIRST_PLACES = 3  # binary places, at which free prices are first pinned


@dataclass(frozen=True)
class Root:
    """The free coordinates of q on a leaf: exact ones, and approximate ones that Newton's method moves.

    `rough` is the precision that the descent needed. It tells how ill-conditioned the equations may be.
    """

    leaf: Leaf
    pinned: dict[int, fmpq]
    moving: dict[int, arb]
    rough: int

    def prices(self) -> list[arb]:
        return self.leaf.prices(self.pinned | self.moving, arb)

    def _scales(self) -> tuple[list[fmpq], list[arb]]:
        """The natural sizes of the equations and of the unknowns."""
        supplies = self.leaf.supplies
        rows = [sum((abs(rate) * supplies[j] for j, rate in row.items()), fmpq(0)) for row in self.leaf.equations]
        return rows, [(1 + abs(value)).mid() for value in self.moving.values()]

    def _matrix(self, rows: Sequence[Sparse], factors: Sequence[fmpq | arb], bits: int) -> Array:
        matrix = np.zeros((len(rows), len(self.leaf.supplies)), dtype=float if bits == DOUBLE else object)
        for r, (row, factor) in enumerate(zip(rows, factors, strict=True)):
            matrix[r, list(row)] = approximate([rate * factor for rate in row.values()], bits)
        return matrix

    def jacobian(self, bits: int) -> Array:
        """Of the scaled errors, by the scaled unknowns."""
        q, (rows, columns), total = self.prices(), self._scales(), sum(self.leaf.supplies)
        pairs = [(a, b, size / total) for (a, b), size in self.leaf.mixtures.items() if a != b]
        worst, best = [a for a, _, _ in pairs], [b for _, b, _ in pairs]
        by_worst = approximate([size * q[b] / (q[b] - q[a]) ** 2 for a, b, size in pairs], bits)[:, None]
        by_best = approximate([-size * q[a] / (q[b] - q[a]) ** 2 for a, b, size in pairs], bits)[:, None]
        equations = self._matrix(self.leaf.equations, [total / scale for scale in rows], bits)
        directions = self._matrix([self.leaf.directions[k] for k in self.moving], columns, bits).T
        if not pairs:
            return product(equations, directions * 0)
        return product(
            equations[:, best] - equations[:, worst], by_worst * directions[worst] + by_best * directions[best]
        )

    def refined(self, bits: int) -> Root | None:
        """A solution nearby with errors below 2^-bits, if there is one."""
        root, last = self, arb(0)
        rough = DOUBLE if self.rough == DOUBLE and bits < _LINEAR_BITS else bits + _GUARD
        with working(bits + _GUARD + self.rough), suppress(ArithmeticError):
            for step in range(_STEPS + bits.bit_length()):
                rows, columns = root._scales()
                errors = [arb(e / scale).mid() for e, scale in zip(self.leaf.errors(root.prices()), rows, strict=True)]
                size = max(map(abs, errors))
                if all(abs(error) < arb(2) ** -bits for error in errors):
                    return root
                if not (self.moving and size.is_finite() and (size < last / 2 or step < _FREE_STEPS)):
                    break
                sides, last = approximate([error / size for error in errors], rough), size
                changes = least_squares(root.jacobian(rough), sides, size / _DAMPING).tolist()
                moved = zip(root.moving.items(), changes, columns, strict=True)
                root = replace(root, moving={k: (t - size * dt * scale).mid() for (k, t), dt, scale in moved})
        return None

    def isolated(self, bits: int) -> Iterator[Root]:
        """Isolated solutions near this one. The earlier ones are shorter, and likelier to break an inequality."""
        if (root := self.refined(bits)) is None:
            return
        with working(bits):
            rough = DOUBLE if self.rough == DOUBLE else bits
            pivots = _pivot_columns(root.jacobian(rough), two_to(-rough // 2, rough)) if root.moving else []
        moving = {k: t for column, (k, t) in enumerate(root.moving.items()) if column in pivots}
        loose = {k: as_fraction(t) for k, t in root.moving.items() if k not in moving}
        last, places = None, _FIRST_PLACES
        while places < 2 * self.rough:
            slack = Fraction(1, 2**places)
            pinned = {k: to_fmpq(between(t - slack, t + slack)) for k, t in loose.items()}
            if pinned != last and (found := replace(root, pinned=root.pinned | pinned, moving=moving).refined(bits)):
                yield found
            last, places = pinned, places * 2


def _pivot_columns(matrix: Array, zero: float | arb) -> list[int]:
    """As many independent columns as there are, by elimination with complete pivoting."""
    pivots: list[int] = []
    for _ in range(min(matrix.shape)):
        r, k = np.unravel_index(np.abs(matrix).argmax(), matrix.shape)
        if not abs(matrix[r, k]) > zero:
            break
        matrix = midpoints(matrix - np.outer(matrix[:, k], matrix[r] / matrix[r, k]))
        pivots.append(int(k))
    return pivots
