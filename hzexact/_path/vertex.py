"""An allocation with as few entries as it can have, at the same prices.

Among the goods that an agent buys, price is an affine function of utility. So any change that keeps each group's
size and value, and the sale of each good, also keeps what she spends. Such changes are made until none is left.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .arithmetic import Array, approximate, midpoints, two_to

_STAND_IN = -1


def thinned(regrets: Array, totals: Array, held: Sequence[Sequence[int]], bits: int) -> list[list[int]]:
    """Of the goods that each agent holds, those in a basis that is feasible for these totals.

    This is the simplex method's exchange step. The inverse basis has a row for each entry that may still change, or
    for a stand-in until there is one, and a column for each good and for the size and the value of the group in
    hand. So the work is linear in the number of agents.
    """
    m, zero = regrets.shape[1], two_to(-bits // 2, bits)
    kept: list[int] = []  # entries, numbered row by row
    identity = approximate(np.eye(m + 2, dtype=int).tolist(), bits)
    inverse, own = identity[:m], identity[m:]
    entries, amounts = np.full(m, _STAND_IN), totals[0] * 0
    for i, goods in enumerate(held):
        if len(goods) == len({float(regrets[i, j]) for j in goods}) <= 2:  # her size and value fix these
            kept += [i * m + j for j in goods]
            continue
        inverse, amounts = np.vstack([own, inverse]), np.concatenate([own[:, 0], amounts])
        entries = np.concatenate([[_STAND_IN] * 2, entries])
        for j in goods:
            same = midpoints(inverse[:, j] + inverse[:, m] + regrets[i, j] * inverse[:, m + 1])  # as one unit of j
            rows, amount = np.flatnonzero(np.abs(same) > zero), totals[i, j]
            free = rows[entries[rows] == _STAND_IN]
            if len(free):  # the group's own two stand-ins leave first
                leaving = free[0] if free[0] < len(own) else free[np.abs(same[free]).argmax()]
            else:
                falling = rows[same[rows] < 0]
                limits = midpoints(amounts[falling] / -same[falling])
                move = min(amount, limits.min()) if len(falling) else amount
                amounts[rows] = midpoints(amounts[rows] + move * same[rows])
                if not move < amount:
                    continue
                leaving, amount = falling[limits.argmin()], amount - move
            pivot_row = midpoints(inverse[leaving] / same[leaving])
            inverse[rows] = midpoints(inverse[rows] - same[rows, None] * pivot_row)
            inverse[leaving], amounts[leaving], entries[leaving] = pivot_row, amount, i * m + j
        inverse[:, m:] *= 0
        live = (np.abs(inverse) > zero).any(axis=1)
        kept += entries[~live].tolist()
        inverse, amounts, entries = inverse[live], amounts[live], entries[live]
    result: list[list[int]] = [[] for _ in held]
    for entry in sorted({*kept, *entries.tolist()} - {_STAND_IN}):
        result[entry // m].append(entry % m)
    return result
