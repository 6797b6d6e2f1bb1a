"""Guess a linear relation among real numbers, by lattice reduction. A guess proves nothing until it is checked."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb, fmpz_mat

_FEED = 20  # bits for each dimension, at each stage of a reduction
_SPARE = 96  # the last bits are kept back, to tell a true relation from chance
_GUARD = 32  # bits kept, beyond those that a stage needs, when its entries are cut short
_SLACK = 16  # bits by which rounding may keep a true relation from 0
_LOVASZ = 0.75  # the textbook constant


def integer_relation(values: Sequence[arb], bits: int) -> list[int] | None:
    """Short whole numbers that combine the values to 0."""
    size, largest = len(values), max(abs(value).mid() for value in values)
    column = fmpz_mat([[(value / largest * arb(2) ** bits).mid().fmpq().floor()] for value in values])
    basis = fmpz_mat([[int(i == j) for j in range(size)] for i in range(size)])
    # The bits are fed in by stages, which is far quicker than all at once and stops as soon as they suffice.
    for fed in [*range(_FEED * size, bits - _SPARE, _FEED * size), bits - _SPARE]:
        rests = (basis * column).entries()
        rows = [[*row, rest >> (bits - fed)] for row, rest in zip(basis.tolist(), rests, strict=True)]
        shortest = min(max(entry.bit_length() for entry in row[:-1]) for row in rows)
        shift = max(shortest - 2 * _FEED - size - _GUARD, 0)
        _, change = fmpz_mat([[entry >> shift for entry in row] for row in rows]).lll(True, _LOVASZ)
        basis = change * basis
        first = basis.tolist()[0]
        rest = (fmpz_mat([first]) * column)[0, 0]
        if abs(rest) <= size * max(map(abs, first)) << _SLACK:
            return [int(entry) for entry in first]
    return None
