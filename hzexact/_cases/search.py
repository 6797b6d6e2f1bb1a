"""The tree of cases. Every equilibrium belongs to exactly one leaf, and only exact LPs prune.

Write q_j = p_j - 1, r_ij for regrets, and ρ_i for the regret of type i's bundle. Her bundle is optimal, and
cheapest, exactly when some λ_i > 0 and c_i make every slack q_j + λ_i·r_ij - c_i at least 0, and 0 on what she
buys, with max(c_i, 0) = λ_i·ρ_i. She is satiated if c_i ≤ 0, and otherwise spends her dollar. Without the
cheapest rule a satiated type has no slacks to meet. All this is homogeneous in (q, λ, c), so "> 0" may be
written "≥ 1". The price side and the allocation side are then linear, and exchange bounds on each ρ_i.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from .._lp import Tableau
from .merged import Merged
from .shares import Bounds, ExactBounds, allocations

Move = tuple[Literal["satiated", "spending", "tight", "slack"], int]
"""A decision on a type, or on the share i·m + j: its slack is 0, or is positive and the share is 0."""

_GRID = 16  # bounds are rounded outwards to this, which keeps the price side's numbers short


@dataclass(frozen=True)
class Case:
    """A leaf: the types that spend their dollar, and the shares that may be positive."""

    spending: frozenset[int]
    support: frozenset[int]


class Node:
    """A set of decisions, and the two relaxations that they leave."""

    def __init__(self, merged: Merged) -> None:
        n, m = merged.n, merged.m
        self.merged = merged
        self.prices = Tableau(m + 2 * n, free=range(m + n))  # q, then c, then λ - 1
        self.prices.require((j, -supply) for j, supply in enumerate(merged.supplies))  # the sum of all budgets
        self.shares = bounder(merged)(merged)
        self.bounds: dict[int, tuple[int, int, int]] = {}  # by extreme: the bound in force, and its row
        self.satiated: dict[int, bool] = {}
        self.open: dict[int, int] = {}  # the slack variables of the shares not yet decided
        self.excluded = frozenset[int]()
        # With one favourite, a satiated type takes a cheapest bundle whatever the rule.
        self.loose = [i for i, row in enumerate(merged.regrets) if row.count(0) > 1 and not merged.takes_cheapest(i)]
        for i in range(n):
            if i not in self.loose:
                self._add_slacks(i)

    @staticmethod
    def root(merged: Merged) -> Node | None:
        node = Node(merged)
        return node if node._tighten(True) else None

    def _add_slacks(self, i: int) -> None:
        n, m = self.merged.n, self.merged.m
        for j, r in enumerate(self.merged.regrets[i]):
            self.open[i * m + j] = self.prices.require([(j, 1), (m + i, -1), (m + n + i, r)], r)

    def child(self, move: Move) -> Node | None:
        """The node after one more decision, or None if that leaves no equilibrium."""
        node = Node.__new__(Node)
        vars(node).update(vars(self))
        node.prices = self.prices.copy()
        node.bounds, node.satiated, node.open = self.bounds.copy(), self.satiated.copy(), self.open.copy()
        return node if node._apply(move) and node._tighten(move[0] in ("slack", "satiated")) else None

    def _apply(self, move: Move) -> bool:
        (kind, index), m = move, self.merged.m
        if index in self.satiated if kind in ("satiated", "spending") else index not in self.open:
            return True  # from a checkpoint that decided in another order; leaving it out loses nothing
        if kind == "tight":
            return self.prices.fix(self.open.pop(index))
        if kind == "slack":
            self.excluded |= {index}
            self._make_positive(self.open.pop(index))
            return True
        self.satiated[index] = kind == "satiated"
        if kind == "spending":
            if index in self.loose:
                self._add_slacks(index)
            self.prices.require([(m + index, 1)], -1)
        else:
            self.prices.require([(m + index, -1)])
            self.excluded |= {index * m + j for j, r in enumerate(self.merged.regrets[index]) if r}
        return True

    def _make_positive(self, variable: int) -> None:
        self.prices.require([(variable, 1)], -1)
        self.prices.rows.pop(variable, None)

    def _tighten(self, fewer_shares: bool) -> bool:
        """Pass the allocation side's bounds to the price side. False if either side is infeasible."""
        prices, n, m = self.prices, self.merged.n, self.merged.m
        if all(i in self.satiated for i in self.loose):
            for j in range(m):
                prices.watched.pop(j, None)  # no later row names a price
        if prices.restore() is not None:
            return False
        if not fewer_shares:
            return True
        if (shares := self.shares.without(self.excluded)) is None:
            return False
        self.shares = shares
        for k in range(2 * n):
            i, sign, (above, below) = k // 2, 1 if k % 2 else -1, shares.regret(k)
            if below > _GRID and above * _GRID > below:
                above, below = -sign * (-sign * above * _GRID // below), _GRID
            old = self.bounds.get(k)
            if (old and sign * (above * old[1] - old[0] * below) >= 0) or (sign < 0 and above == 0):
                continue
            if old:
                prices.rows.pop(old[2], None)
            row = prices.require([(m + n + i, sign * above), (m + i, -sign * below)], sign * above)
            self.bounds[k] = above, below, row
            if prices.restore() is not None:
                return False
        return True

    def branch(self) -> tuple[Move, Move] | Case | None:
        """Two decisions, of which every equilibrium here meets just one; or the leaf, if all is decided."""
        merged = self.merged
        for i in (*self.loose, *range(merged.n)):
            if i not in self.satiated and i not in self.loose and 2 * i in self.bounds:
                self.satiated[i] = False  # her regret has a positive lower bound
            if i not in self.satiated:
                return ("spending", i), ("satiated", i)
        weights = self.shares.weights() if self.open else {}
        rows, best, chosen = self.prices.rows, -1, None
        for share, variable in self.open.items():
            row = rows.get(variable)
            if row and row[0] and share in weights:
                score = (int(weights[share] * 1024) * row[0] << 10) // row[-1]
                if score > best:
                    best, chosen = score, share
        if chosen is not None:
            return ("tight", chosen), ("slack", chosen)
        # The two sides' points agree. Look for a share that can be positive, and whose slack can too.
        if (shares := allocations(merged, self.excluded)) is None:
            return None
        support = frozenset(share for share, form in enumerate(shares.generic[0]) if any(form))
        for share, variable in self.open.items():
            if share in support and self.prices.can_be_positive(variable):
                return ("tight", share), ("slack", share)
        return Case(frozenset(i for i, satiated in self.satiated.items() if not satiated), support)


def bounder(merged: Merged) -> Callable[[Merged], Bounds]:
    """Small markets are quicker without arrays, and floats are no guide where sizes differ vastly."""
    sizes = (*merged.demands, *merged.supplies)
    vast = max(sizes) > 10**6 * min(sizes) or max(*sizes, *map(max, merged.regrets)) > 10**40
    if merged.n * merged.m < 16 or merged.n <= 3 or vast:
        return ExactBounds.of
    from .guided import GuidedBounds

    return GuidedBounds.of
