"""An equilibrium of M_H as a few equations, however large m is.

A_v buys all three goods of G_v, so their prices lie on a line with its utilities, and p(G_{v,1}) is some part x
of the most that it can be. x is 0 if G_v is left over, and 1 if it runs short. Every edge agent spends her dollar
on one dear good and one cheap one. For each k, the groups A_{e,k,l} form a ladder: those above some height take
G_{·,1} as their cheap good, and those below it take another. So the unknowns are a count on a staircase for each
node (x) and each ladder (the groups below), and the prices of the dear goods, which the budgets of A_v and
A_{e,*} fix.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from .._core.market import Allocation, Market
from . import gadgets
from .game import ThresholdGame
from .threshold import edge_name

Number: TypeAlias = Any
"""A Fraction, or an arb ball: all of one kind."""


class _Anchor(NamedTuple):
    """A_v or A_{e,*}: a group that takes what others leave of its goods. They are in rising order of utility."""

    row: int
    size: Number
    goods: list[int]
    utilities: list[Number]


class _Pair(NamedTuple):
    """A_{e,1}."""

    row: int
    size: Number
    dear: int
    cheap: int


class _Ladder(NamedTuple):
    """Groups in consecutive rows. Level l has utility l·step for `upper`, `other` for `lower` and 1 for `dear`."""

    row: int
    size: Number
    dear: int
    upper: int
    lower: int
    step: Number
    other: Number
    levels: int


class Model:
    """The equations, over whatever numbers `number` makes of a Fraction."""

    def __init__(self, game: ThresholdGame, m: int, market: Market, number: Callable[[Fraction], Number]) -> None:
        self.market, self.zero = market, number(Fraction(0))
        self.supplies = [number(supply) for supply in market.supplies]
        rows = {name: i for i, name in enumerate(market.agents)}

        def anchor(name: str) -> _Anchor:
            row = rows[name]
            utilities = market.utilities[row]
            goods = sorted((j for j, u in enumerate(utilities) if u), key=utilities.__getitem__)
            return _Anchor(row, number(market.demands[row]), goods, [number(utilities[j]) for j in goods])

        edges = [edge_name(u, v) for u, v in game.edges]
        self.nodes = [anchor(f"A[{v}]") for v in game.nodes]
        self.anchors = self.nodes + [anchor(f"A[{e},*]") for e in edges]
        self.pairs, self.ladders = list[_Pair](), list[_Ladder]()
        dummy = market.goods.index(gadgets.DUMMY)
        for e in edges:
            row, size, goods, _ = anchor(f"A[{e},1]")
            self.pairs.append(_Pair(row, size, dear=goods[1], cheap=goods[0]))
            for kind, levels in gadgets.levels(m).items():
                row, size, goods, utilities = anchor(f"A[{e},{kind},1]")
                lower, other = (goods[1], utilities[1]) if len(goods) == 3 else (dummy, self.zero)
                self.ladders.append(_Ladder(row, size, goods[-1], goods[0], lower, utilities[0], other, levels))
        self.steps = [1] * len(self.nodes) + [ladder.levels for ladder in self.ladders]

    def prices(self, counts: Sequence[Number], dear: Sequence[Number]) -> list[Number]:
        p = [self.zero] * len(self.supplies)
        for anchor, price in zip(self.anchors, dear, strict=True):
            p[anchor.goods[-1]] = price
        for node, x in zip(self.nodes, counts, strict=False):
            first, second, third = node.goods
            u1, u2, _ = node.utilities
            p[first] = x * u1 * p[third]
            p[second] = p[first] + (p[third] - p[first]) * (u2 - u1) / (1 - u1)
        return p

    def equations(self, counts: Sequence[Number], dear: Sequence[Number]) -> tuple[list[Number], list[Number]]:
        """The height on each staircase, and by how much an agent of each anchor overspends."""
        p, left = self.prices(counts, dear), list(self.supplies)
        buyers = [(pair.size, pair.dear, pair.cheap) for pair in self.pairs]
        heights = []
        for ladder, below in self._ladders(counts):
            top, upper, lower = ladder.dear, ladder.upper, ladder.lower
            buyers += [(ladder.size * below, top, lower), (ladder.size * (ladder.levels - below), top, upper)]
            indifferent = 1 - (1 - ladder.other) * (p[top] - p[upper]) / (p[top] - p[lower])  # a utility for `upper`
            heights.append(indifferent / ladder.step)
        for size, top, cheap in buyers:
            amount = size * (1 - p[cheap]) / (p[top] - p[cheap])
            left[top] -= amount
            left[cheap] -= size - amount
        shortages = [1 + node.size - sum(left[j] for j in node.goods) for node in self.nodes]  # the step is at 1
        overspending = [sum(p[j] * left[j] for j in anchor.goods) / anchor.size - 1 for anchor in self.anchors]
        return shortages + heights, overspending

    def _ladders(self, counts: Sequence[Number]) -> Iterator[tuple[_Ladder, Number]]:
        return zip(self.ladders, counts[len(self.nodes) :], strict=True)

    def allocation(self, counts: Sequence[Fraction], p: Sequence[Fraction], grid: int) -> Allocation:
        """Group totals that clear the market exactly, in multiples of 1/grid. The model must be over Fractions."""
        rows = [[self.zero] * len(p) for _ in self.market.agents]
        left, room = list(self.supplies), list(self.market.demands)

        def give(row: int, good: int, amount: Fraction) -> None:
            rows[row][good] += amount
            left[good] -= amount
            room[row] -= amount

        def spend(row: int, size: Fraction, top: int, cheap: int) -> None:
            if size:
                amount = Fraction(round(size * grid * (1 - p[cheap]) / (p[top] - p[cheap])), grid)
                give(row, top, amount)
                give(row, cheap, size - amount)

        for pair in self.pairs:
            spend(*pair)
        for ladder, below in self._ladders(counts):
            for level in range(ladder.levels):
                low = ladder.size * min(max(below - level, 0), 1)
                spend(ladder.row + level, low, ladder.dear, ladder.lower)
                spend(ladder.row + level, ladder.size - low, ladder.dear, ladder.upper)
        for anchor in self.anchors:
            for j in reversed(anchor.goods):
                give(anchor.row, j, min(left[j], room[anchor.row]))
        # Only free goods are left, up to rounding, and only agents who do not mind which of them they get.
        for anchor in reversed(self.anchors):
            for j in range(len(p)):
                give(anchor.row, j, min(left[j], room[anchor.row]))
        return tuple(map(tuple, rows))
