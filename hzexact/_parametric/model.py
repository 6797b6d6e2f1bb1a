"""A market with a parameter as polynomials, and the stretches of its range on which no agent's ranking changes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations

from flint import fmpq_mpoly

from .._numbers import Real
from .._numbers.germ import RING, Germ, value_at
from .interval import Interval, cover, roots_of
from .market import Functions

Ranks = tuple[int, ...]
"""For each good, how many goods a type likes better. Her favourites have rank 0."""


def _cleared(functions: Sequence[Germ], sample: Real) -> list[fmpq_mpoly]:
    """Times a common denominator. That has no root in the range, so it is positive there if it is at the sample."""
    below = reduce(lambda a, b: a * b / a.gcd(b), (function.denominator for function in functions))
    if value_at(below, sample) < 0:
        below = -below
    return [function.numerator * below / function.denominator for function in functions]


class Model:
    """The market without denominators, and with agents merged into types whose utilities agree up to shift and scale.

    `members` has each type's rows of the market.
    """

    def __init__(self, market: Functions, cheapest: bool) -> None:
        self.market, self.cheapest = market, cheapest
        sample = market.parameter.range.sample
        types: dict[str, list[int]] = {}
        for row, utilities in enumerate(market.utilities):
            gaps = _cleared([u - utilities[0] for u in utilities], sample)
            scale = next((abs(gap.leading_coefficient()) for gap in gaps if gap), 1)
            types.setdefault(str([gap / scale for gap in gaps]), []).append(row)
        self.members = list(types.values())
        self.type_of = {row: i for i, rows in enumerate(self.members) for row in rows}
        self.n, self.m = len(types), len(market.goods)
        self.utilities = [_cleared(market.utilities[rows[0]], sample) for rows in self.members]
        sizes = _cleared([*market.demands, *market.supplies], sample)
        self.row_demands, self.supplies = sizes[: -self.m], sizes[-self.m :]
        self.demands = [sum((self.row_demands[row] for row in rows), RING.constant(0)) for rows in self.members]


@dataclass(frozen=True)
class Stretch:
    """An interval throughout which each type ranks the goods in the same way."""

    model: Model
    interval: Interval
    ranks: tuple[Ranks, ...]

    def regrets(self, i: int) -> list[fmpq_mpoly]:
        """Goods that tie get the same polynomial, also where they only tie because the stretch is a point."""
        utilities, ranks = self.model.utilities[i], self.ranks[i]
        return [utilities[ranks.index(0)] - utilities[ranks.index(rank)] for rank in ranks]

    def takes_cheapest(self, i: int) -> bool:
        """With one favourite, a satiated type takes a cheapest bundle whatever the rule."""
        return self.model.cheapest or self.ranks[i].count(0) == 1


def stretches(model: Model) -> list[Stretch]:
    """From left to right."""
    ties = roots_of(a - b for row in model.utilities for a, b in combinations(row, 2))

    def ranks(utilities: list[fmpq_mpoly], sample: Real) -> Ranks:
        values = [value_at(u, sample) for u in utilities]
        return tuple(sum(other > value for other in values) for value in values)

    def examine(gap: Interval) -> tuple[tuple[Ranks, ...], list[Real]]:
        return tuple(ranks(row, gap.sample) for row in model.utilities), ties

    return [Stretch(model, interval, found) for interval, found in cover(model.market.parameter.range, examine)]
