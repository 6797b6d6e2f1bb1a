"""Regions: a polytope of prices times a polytope of allocations, cut by the budgets that are still bilinear.

In a region of a case the market clears and everything bought lies on its buyer's supporting line. So a point of
it is an equilibrium exactly when every budget holds.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from .._lp.polytope import Form, Polytope, Relation, affine
from .._numbers import Algebraic, Real
from .merged import Merged

PRICES, SHARES = 0, 1  # the two sides of a state, a region or a cut
PRICE_LETTERS, SHARE_LETTERS = "abcdefgh", "xyz"  # for the parameters of each side


def parameter_names(letters: str, count: int) -> list[str]:
    return list(letters[:count]) if count <= len(letters) else [f"{letters[0]}{k}" for k in range(1, count + 1)]


class State(NamedTuple):
    """Prices, and the shares of the merged market."""

    prices: tuple[Real, ...]
    shares: tuple[Real, ...]

    @property
    def is_rational(self) -> bool:
        return not any(isinstance(number, Algebraic) for side in self for number in side)


def simplest_first(state: State) -> tuple[bool, State]:
    return not state.is_rational, state


class Cut(NamedTuple):
    """Relations on the prices, and on the shares."""

    prices: Sequence[Relation] = ()
    shares: Sequence[Relation] = ()

    @staticmethod
    def on(side: int, relations: Sequence[Relation]) -> Cut:
        return Cut(prices=relations) if side == PRICES else Cut(shares=relations)

    @staticmethod
    def all_of(cuts: Sequence[Cut]) -> Cut:
        return Cut([r for cut in cuts for r in cut.prices], [r for cut in cuts for r in cut.shares])


def coordinate_is(size: int, j: int, value: Real | int) -> Relation:
    return Relation(affine(size, [(j, 1)], -value), True)


def pinned_at(point: Sequence[Real]) -> list[Relation]:
    return [coordinate_is(len(point), j, value) for j, value in enumerate(point)]


@dataclass(frozen=True)
class Region:
    """Types in `spending` spend just 1, and the others at most 1. Only for those in `curved` is that not implied."""

    merged: Merged
    prices: Polytope
    shares: Polytope
    spending: frozenset[int]
    curved: tuple[int, ...]

    def side(self, side: int) -> Polytope:
        return self.prices if side == PRICES else self.shares

    @cached_property
    def support(self) -> frozenset[int]:
        return self.shares.support

    def bought(self, i: int) -> list[int]:
        """The goods that the polytope of allocations may give to type i."""
        return [j for j in range(self.merged.m) if self.merged.share(i, j) in self.support]

    def cut(self, on_prices: Sequence[Relation] = (), on_shares: Sequence[Relation] = ()) -> Region | None:
        prices = self.prices.cut(on_prices)
        shares = None if prices is None else self.shares.cut(on_shares)
        return None if prices is None or shares is None else replace(self, prices=prices, shares=shares)

    def saving_at_prices(self, i: int, prices: Sequence[Real], weight: Real | int = 1) -> Form:
        """What type i leaves unspent, as a form in the shares. `weight` is 1 for a point and 0 for a direction."""
        costs = ((self.merged.share(i, j), -price) for j, price in enumerate(prices))
        return affine(self.shares.size, costs, weight * self.merged.demands[i])

    def saving_at_shares(self, i: int, shares: Sequence[Real], weight: Real | int = 1) -> Form:
        """The same, as a form in the prices."""
        return (weight * self.merged.demands[i], *(-share for share in self.merged.bundle(i, shares)))

    def price_forms(self, i: int) -> list[Form]:
        """Her saving at one allocation, and its change along each direction of the allocations' affine hull."""
        return [self.saving_at_shares(i, shares, weight) for weight, shares in self.shares.frame]

    def share_forms(self, i: int) -> list[Form]:
        return [self.saving_at_prices(i, prices, weight) for weight, prices in self.prices.frame]

    def saving_matrix(self, i: int) -> list[list[Real | int]]:
        """Her saving as a bilinear form: a row for each of `price_forms`, a column for each of `share_forms`."""
        columns = [(weight, *prices) for weight, prices in self.prices.frame]
        return [
            [sum(a * b for a, b in zip(form, column, strict=True) if a) for column in columns]
            for form in self.price_forms(i)
        ]

    def spends_all(self, i: int) -> bool:
        return i in self.spending or not any(map(any, self.saving_matrix(i)))

    def _budgets_at_prices(self, points: Iterable[Sequence[Real]]) -> Iterator[Relation]:
        for prices in points:
            yield from (Relation(self.saving_at_prices(i, prices), i in self.spending) for i in self.curved)

    def allocation_for(self, *points: Sequence[Real]) -> tuple[Real, ...] | None:
        """An allocation of the polytope that meets every budget at each of these prices."""
        return self.shares.point_where(self._budgets_at_prices(points))

    def allocations_for(self, prices: Sequence[Real]) -> Polytope | None:
        return self.shares.cut(self._budgets_at_prices([prices]))

    def prices_for(self, shares: Sequence[Real]) -> Polytope | None:
        """The prices of the polytope at which this allocation meets every budget."""
        return self.prices.cut(Relation(self.saving_at_shares(i, shares), i in self.spending) for i in self.curved)
