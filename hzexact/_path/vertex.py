"""An allocation with as few entries as it can have, at the same prices.

Among the goods that an agent buys, price is an affine function of utility. So any change that keeps each group's
size and value, and the sale of each good, also keeps what she spends. Such changes are made until none is left.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from flint import fmpq

from .arithmetic import Regrets

Combination: TypeAlias = dict[tuple[int, int], fmpq]
"""Of entries (agent, good), and of stand-ins (-1, k) for the constraints that no entries make up yet."""


def _add(target: Combination, factor: fmpq, source: Combination) -> None:
    for key, value in source.items():
        if total := target.pop(key, 0) + factor * value:
            target[key] = total


def thinned(regrets: Regrets, holdings: Sequence[dict[int, fmpq]]) -> list[list[int]]:
    """The goods of each agent in a basis that is feasible for these totals.

    This is the simplex method's exchange step. Only the goods' columns of the inverse basis are kept, with two for
    the agent in hand, so the work is linear in the number of agents.
    """
    m = len(regrets[0])
    goods: list[Combination] = [{(-1, j): fmpq(1)} for j in range(m)]
    basis: Combination = {}
    for i, row in enumerate(holdings):
        size, value = {(-1, m + 2 * i): fmpq(1)}, {(-1, m + 2 * i + 1): fmpq(1)}
        for j, amount in row.items():
            same = dict(goods[j])  # what has the same effect as one unit of this entry
            _add(same, fmpq(1), size)
            _add(same, regrets[i][j], value)
            leaving = min(same, key=lambda key: (key[0], -key[1]))
            if leaving[0] >= 0:
                limits = ((basis[key] / -rate, key) for key, rate in same.items() if rate < 0)
                move, leaving = min([(amount, (i, j)), *limits])
                for key, rate in same.items():
                    basis[key] += move * rate
                if leaving == (i, j):
                    continue
                amount -= move
                del basis[leaving]
            basis[i, j], same[i, j] = amount, fmpq(-1)
            for column in (*goods, size, value):
                if leaving in column:
                    _add(column, -column[leaving] / same[leaving], same)
    kept: list[list[int]] = [[] for _ in holdings]
    for i, j in sorted(basis):
        kept[i].append(j)
    return kept
