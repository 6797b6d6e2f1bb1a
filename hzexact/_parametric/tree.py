"""The tree of cases, for all the values in an interval at once. Only linear programs in integers prune it.

The price side and the allocation side are relaxed to hold for the whole interval. So every equilibrium, at every
value, reaches a leaf, though a leaf may have none.
"""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from .._lp import Tableau
from .model import Stretch
from .relaxation import Relaxation, Share, require

_UPPER, _LOWER = 1, -1  # a lower bound is an upper bound on the negative


@dataclass(frozen=True, order=True)
class Leaf:
    """For each type, the goods that she may buy and whether she spends her dollar; and the first good that is free."""

    bundles: tuple[tuple[int, ...], ...]
    spending: tuple[bool, ...]
    free: int


class _Bound(NamedTuple):
    """Bounds on the regret of a bundle by each corner, and the row of the price side that holds them."""

    values: list[Fraction]
    row: int


class _Node:
    """Decisions, and the two sides that they leave.

    The price side is homogeneous, so "> 0" is written "≥ 1". Its variables are the prices, the dollar, each type's
    height h = c + dollar, and λ times the weight of each of her corners. Her slacks are p + λ·r - h.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        n, m = relaxation.n, relaxation.m
        self.relaxation, self.dollar = relaxation, m
        self.heights = range(m + 1, m + 1 + n)
        self.slopes: list[range] = []
        size = self.heights.stop
        for corners in relaxation.regrets:
            self.slopes.append(range(size, size + len(corners)))
            size += len(corners)
        self.prices, self.allocations = Tableau(size), relaxation.allocation_side()
        self.prices.require([(self.dollar, 1)], -1)
        require(self.prices, [(self.dollar, 1), *enumerate(-part for part in relaxation.least_parts())])  # all budgets
        self.spending: tuple[bool, ...] = ()  # of the first few types
        self.open: dict[Share, int] = {}  # the slacks that are not decided
        self.excluded = frozenset[Share]()
        self.bounds: dict[tuple[int, int], _Bound] = {}
        self.demanded: dict[Share, float] = {}  # how much the extreme allocations hold; it only guides the branching
        for i in filter(relaxation.stretch.takes_cheapest, range(n)):
            self._add_slacks(i)

    def _add_slacks(self, i: int) -> None:
        corners = list(zip(self.slopes[i], self.relaxation.regrets[i], strict=True))
        self.prices.require([(slope, 1) for slope in self.slopes[i]], -1)
        for slope, corner in corners:
            if corner.always:
                self.prices.require([(slope, 1)], -1)
        for j in range(self.relaxation.m):
            regret = [(slope, corner.values[j]) for slope, corner in corners]
            self.open[i, j] = self.prices.require([(j, 1), (self.heights[i], -1), *regret])

    def _child(self) -> _Node:
        node = copy(self)
        node.prices, node.open, node.bounds = self.prices.copy(), self.open.copy(), self.bounds.copy()
        return node

    def _with_kind(self, spends: bool) -> _Node | None:
        node, i, stretch = self._child(), len(self.spending), self.relaxation.stretch
        node.spending += (spends,)
        if not spends:
            node.prices.require([(self.dollar, 1), (self.heights[i], -1)])
            return node._tightened([(i, j) for j, rank in enumerate(stretch.ranks[i]) if rank > 0], stale=True)
        if not stretch.takes_cheapest(i):
            node._add_slacks(i)
        node.prices.require([(self.heights[i], 1), (self.dollar, -1)], -1)
        return node._tightened([], stale=True)

    def _with_slack(self, share: Share, tight: bool) -> _Node | None:
        node = self._child()
        slack = node.open.pop(share)
        if tight:
            return node._tightened([]) if node.prices.fix(slack) else None
        node.prices.require([(slack, 1)], -1)
        return node._tightened([share])

    def _tightened(self, lost: list[Share], stale: bool = False) -> _Node | None:
        """Let each side learn from the other until neither does. None if either turns out infeasible.

        `lost` are shares that have just been ruled out, and `stale` says that the bounds are to be renewed anyway.
        """
        while self.prices.restore() is None:
            lost += self._probe()
            if not lost and not stale:
                return self
            self.excluded = self.excluded.union(lost)
            self.open = {share: slack for share, slack in self.open.items() if share not in self.excluded}
            self.allocations = self.allocations.copy()
            if not self.relaxation.exclude(self.allocations, lost):
                return None
            self._pass_bounds()
            lost, stale = [], False
        return None

    def _probe(self) -> list[Share]:
        """The open shares whose slack cannot be 0."""
        prices, lost = self.prices, []
        for share, slack in self.open.items():
            prices.maximize(slack, -1, lambda row: row[0] == 0)
            if prices.row(slack)[0] > 0:
                lost.append(share)
        return lost

    def _pass_bounds(self) -> None:
        """c is at most λ times her bundle's regret, and is just that if she spends."""
        self.demanded = dict.fromkeys(self.relaxation.shares, 0.0)
        for i, corners in enumerate(self.relaxation.regrets):
            if i < len(self.spending):
                signs = [_UPPER, _LOWER] if self.spending[i] else []
            else:
                signs = [_UPPER] if self.relaxation.stretch.takes_cheapest(i) else []
            for sign in signs:
                values = [self._greatest(i, [sign * r for r in corner.values]) for corner in corners]
                old = self.bounds.get((i, sign))
                if old and old.values == values:
                    continue
                if old:
                    self.prices.rows.pop(old.row, None)
                terms = [(self.heights[i], Fraction(-sign)), (self.dollar, Fraction(sign))]
                terms += zip(self.slopes[i], values, strict=True)
                self.bounds[i, sign] = _Bound(values, require(self.prices, terms))

    def _greatest(self, i: int, regrets: list[int]) -> Fraction:
        tableau = self.allocations
        goal = tableau.watch(self.relaxation.regret_of(i, regrets))
        tableau.maximize(goal)
        for share in self.open:
            rows = filter(None, map(tableau.rows.get, self.relaxation.layers(share)))
            self.demanded[share] += sum(row[0] / row[-1] for row in rows)
        row = tableau.watched.pop(goal)
        return Fraction(row[0], row[-1])

    def _need(self, share: Share) -> Fraction:
        """How much the two sides disagree: one holds the share, and the other gives it a slack."""
        need: Fraction = Fraction(self.demanded[share]) * self.prices.value(self.open[share])
        return need

    def leaves(self) -> Iterator[Leaf]:
        if len(self.spending) < self.relaxation.n:
            children = (self._with_kind(spends) for spends in (False, True))
        else:
            share = max(self.open, key=self._need, default=None)
            if share is None or not self._need(share):
                # The two sides agree. Look for a share that can be positive, and whose slack can too.
                support = self.relaxation.support(self.excluded)
                undecided = (s for s in support if s in self.open and self.prices.can_be_positive(self.open[s]))
                share = next(undecided, None)
            if share is None:
                yield from self._with_free_goods(support)
                return
            children = (self._with_slack(share, tight) for tight in (True, False))
        for child in filter(None, children):
            yield from child.leaves()

    def _with_free_goods(self, support: list[Share]) -> Iterator[Leaf]:
        bundles = tuple(tuple(j for buyer, j in support if buyer == i) for i in range(self.relaxation.n))
        for free in range(self.relaxation.m):
            trial = self.prices.copy()
            if trial.fix(free) and trial.restore() is None:
                yield Leaf(bundles, self.spending, free)
            self.prices.require([(free, 1)], -1)


def leaves(stretch: Stretch) -> list[Leaf]:
    """Each equilibrium, at each value in the stretch, belongs to one of these."""
    whole, zero = stretch.interval, Fraction(0)
    parts = [whole]
    if whole.low is None and whole.high is None:  # a hull needs an end
        parts = [replace(whole, high=zero), replace(whole, low=zero, low_closed=True)]
    return sorted({leaf for part in parts for leaf in _Node(Relaxation(stretch, part)).leaves()})
