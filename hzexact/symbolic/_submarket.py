"""The conditions of a gadget's equilibria, as one system for each choice of its groups' cases."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from .._numbers.quotient import Quotient
from ._decide import possible
from ._logic import Formula, compare
from ._support import Support, supports


@dataclass(frozen=True)
class Submarket:
    """The gadget's own goods come first in each row. `left` is what outsiders leave of each of them."""

    sizes: list[Quotient]
    utilities: list[list[Quotient]]
    left: list[Quotient]
    p: list[Quotient]
    x: list[list[Quotient]]
    leftovers: bool
    cheapest: bool
    size: int

    def systems(self, assumed: list[Formula]) -> Iterator[tuple[list[Support], list[Formula]]]:
        """Prices and shares meet only in the budgets. So each side is pruned alone, where it is linear."""
        for chosen, prices in self._supports([*assumed, *(compare(price, ">=") for price in self.p)], []):
            shares, unbought, budgets = list(assumed), [], []
            for row, support, size in zip(self.x, chosen, self.sizes, strict=True):
                shares += [compare(row[j], ">=") for j in support.goods]
                shares.append(compare(sum((row[j] for j in support.goods), -size), "="))
                unbought += [compare(share, "=") for j, share in enumerate(row) if j not in support.goods]
                spent = sum((self.p[j] * row[j] for j in support.goods), -size)
                budgets.append(compare(spent, "<=" if support.satiated else "="))
            excess = []
            for j, left in enumerate(self.left):
                bought = [row[j] for row, support in zip(self.x, chosen, strict=True) if j in support.goods]
                excess.append(sum(bought, -left))
            for system in self._clearing(prices, [*shares, *(compare(e, "<=") for e in excess)], excess):
                yield chosen, [*system, *unbought, *budgets]

    def _supports(self, prices: list[Formula], chosen: list[Support]) -> Iterator[tuple[list[Support], list[Formula]]]:
        if len(chosen) == len(self.sizes):
            yield chosen, prices
            return
        for support in supports(self.utilities[len(chosen)], self.p, prices, self.size, self.cheapest):
            yield from self._supports([*prices, *support.formulas], [*chosen, support])

    def _clearing(
        self, prices: list[Formula], shares: list[Formula], excess: list[Quotient]
    ) -> Iterator[list[Formula]]:
        """Each good in turn, from the last, is sold out or (with `leftovers`) free."""
        if not self.leftovers:
            shares, excess = [*shares, *(compare(e, "=") for e in excess)], []
        if not possible(shares, self.size):
            return
        if not excess:
            yield [*prices, *shares]
            return
        for relation, sold in (">", [compare(excess[-1], "=")]), ("=", []):
            narrower = [*prices, compare(self.p[len(excess) - 1], relation)]
            if possible(narrower, self.size):
                yield from self._clearing(narrower, [*shares, *sold], excess[:-1])
