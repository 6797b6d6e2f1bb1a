"""The equations that hold at the end of a descent, once it is known who buys what.

Write q = p - 1. An agent who buys goods of two utilities spends her whole budget, so if she held only her worst
good a and her best good b, their prices would fix her shares: q_b / (q_b - q_a) of a, and the rest of b. Any other
good that she buys can be swapped for the mixture of a and b that has its utility, and must cost the same as that
mixture. These swaps are constant rational vectors. So q is orthogonal to all swaps, and what the mixtures leave
unsold is a sum of swaps. That is a small system in the prices alone; the shares then follow linearly.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat

from .._core.market import Market
from .._numbers import to_fmpq
from .arithmetic import Regrets

Sparse: TypeAlias = dict[int, fmpq]
Convert: TypeAlias = Callable[[fmpq], Any]
"""Makes a rational fit to mix with the kind of number in use."""


def _ends(regrets: Sequence[int], goods: Sequence[int]) -> tuple[int, int]:
    """The worst and the best good, which are the same one if all have one utility."""
    return max(goods, key=regrets.__getitem__), min(goods, key=regrets.__getitem__)


def _swaps(regrets: Sequence[int], goods: Sequence[int]) -> list[Sparse]:
    a, b = _ends(regrets, goods)
    swaps = []
    for j in goods:
        if j not in (a, b):
            part = fmpq(0) if a == b else fmpq(regrets[j] - regrets[a], regrets[b] - regrets[a])
            swaps.append({k: rate for k, rate in ((j, fmpq(1)), (a, part - 1), (b, -part)) if rate})
    return swaps


def _echelon(rows: Sequence[Sparse], order: Sequence[int]) -> dict[int, Sparse]:
    """The reduced echelon form, with the columns in this order: each row without its pivot, by that pivot."""
    place = {j: k for k, j in enumerate(order)}
    matrix = fmpq_mat(len(rows), len(order))
    for r, row in enumerate(rows):
        for j, entry in row.items():
            matrix[r, place[j]] = entry
    reduced, rank = matrix.rref()
    echelon = {}
    for entries in reduced.tolist()[:rank]:
        (pivot, _), *rest = ((j, entry) for j, entry in zip(order, entries, strict=True) if entry)
        echelon[pivot] = dict(rest)
    return echelon


def _kernel(echelon: dict[int, Sparse], size: int) -> dict[int, Sparse]:
    """A basis, by the free column in which each vector is 1."""
    basis = {j: {j: fmpq(1)} for j in range(size) if j not in echelon}
    for pivot, row in echelon.items():
        for j, entry in row.items():
            if j < size:
                basis[j][pivot] = -entry
    return basis


class Leaf:
    """`held[i]` are the goods that agent i buys, with independent swaps, and `spends[i]` says that she pays 1.

    `tight[i]` adds any goods that she would buy but gets none of. `by_price` lists the goods, dearest first.
    """

    def __init__(
        self,
        market: Market,
        regrets: Regrets,
        held: Sequence[Sequence[int]],
        tight: Sequence[Sequence[int]],
        spends: Sequence[bool],
        by_price: Sequence[int],
    ) -> None:
        m = len(market.goods)
        self.supplies = [to_fmpq(size) for size in market.supplies]
        self._sizes = [to_fmpq(size) for size in market.demands]
        self._ends = list(map(_ends, regrets, held))
        self.mixtures: dict[tuple[int, int], fmpq] = defaultdict(fmpq)
        for size, ends in zip(self._sizes, self._ends, strict=True):
            self.mixtures[ends] += size
        self._swaps = [(i, swap) for i, goods in enumerate(held) for swap in _swaps(regrets[i], goods)]
        # Marking each swap in a column of its own records how the echelon form's rows are made of swaps.
        marked = [swap | {m + k: fmpq(1)} for k, (_, swap) in enumerate(self._swaps)]
        echelon = _echelon(marked, [*by_price, *range(m, m + len(marked))])
        self._made_of = {pivot: row for pivot, row in echelon.items() if pivot < m}
        self.equations = list(_kernel(self._made_of, m).values())
        same_cost = [swap for c, goods in zip(regrets, tight, strict=True) for swap in _swaps(c, goods)]
        same_cost += [{a: fmpq(1)} for (a, b), pays in zip(self._ends, spends, strict=True) if pays and a == b]
        self.directions = _kernel(_echelon(same_cost, by_price), m)
        """q is a combination of these; the coefficient of each is the q of the good that names it."""

    def prices(self, free: dict[int, Any], convert: Convert) -> list[Any]:
        """q, from its free coordinates."""
        q = [convert(fmpq(0))] * len(self.supplies)
        for k, direction in self.directions.items():
            for j, rate in direction.items():
                q[j] += free[k] * convert(rate)
        return q

    def _parts(self, q: Sequence[Any]) -> dict[tuple[int, int], Any]:
        return {(a, b): 0 if a == b else q[b] / (q[b] - q[a]) for a, b in self.mixtures}

    def _unsold(self, parts: dict[tuple[int, int], Any], convert: Convert) -> list[Any]:
        unsold = [convert(size) for size in self.supplies]
        for (a, b), size in self.mixtures.items():
            unsold[a] -= convert(size) * parts[a, b]
            unsold[b] -= convert(size) * (1 - parts[a, b])
        return unsold

    def errors(self, q: Sequence[Any]) -> list[Any]:
        """For Arb numbers. All are 0 at a solution."""
        unsold = self._unsold(self._parts(q), lambda size: size)
        return [sum(unsold[j] * rate for j, rate in equation.items()) for equation in self.equations]

    def holdings(self, q: Sequence[Any], convert: Convert) -> list[dict[int, Any]]:
        """Each group's totals, at a solution."""
        parts, m = self._parts(q), len(q)
        rows = []
        for size, (a, b) in zip(map(convert, self._sizes), self._ends, strict=True):
            rows.append({a: size} if a == b else {a: size * parts[a, b], b: size * (1 - parts[a, b])})
        unsold, amounts = self._unsold(parts, convert), [convert(fmpq(0))] * len(self._swaps)
        for pivot, row in self._made_of.items():
            for k, rate in row.items():
                if k >= m:
                    amounts[k - m] += unsold[pivot] * convert(rate)
        for (i, swap), amount in zip(self._swaps, amounts, strict=True):
            for j, rate in swap.items():
                rows[i][j] = rows[i].get(j, 0) + amount * convert(rate)
        return rows
