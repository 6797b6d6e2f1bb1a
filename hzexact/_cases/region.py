"""Regions: a polytope of prices times a polytope of allocations, cut by the budgets that are still bilinear.

In a region of a case the market clears and everything bought lies on its buyer's supporting line. So a point of
it is an equilibrium exactly when every budget holds.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import mul, neg
from typing import NamedTuple

from .._lp import integers
from .._lp.forms import Form, Relation, affine, primitive
from .._lp.polytope import Corner, Polytope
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
        m, support = self.merged.m, self.support
        return [j for j in range(m) if i * m + j in support]

    def cut(self, on_prices: Sequence[Relation] = (), on_shares: Sequence[Relation] = ()) -> Region | None:
        prices = self.prices.cut(on_prices)
        shares = None if prices is None else self.shares.cut(on_shares)
        return None if prices is None or shares is None else replace(self, prices=prices, shares=shares)

    def saving_at_prices(self, i: int, prices: Sequence[Real], weight: Real | int = 1) -> Form:
        """What type i leaves unspent, as a form in the shares. The prices are times `weight`; 0 is for a direction."""
        form: list[Real | int] = [weight * self.merged.demands[i]] + [0] * self.shares.size
        for j in self.bought(i):
            form[self.merged.share(i, j) + 1] = -prices[j]
        return tuple(form)

    def saving_at_shares(self, i: int, shares: Sequence[Real], weight: Real | int = 1) -> Form:
        """The same, as a form in the prices."""
        return (weight * self.merged.demands[i], *map(neg, self.merged.bundle(i, shares)))

    def price_forms(self, i: int) -> list[Form]:
        """Her saving at one allocation, and its change along each direction of the allocations' affine hull."""
        return [self.saving_at_shares(i, shares, weight) for weight, shares in self.shares.frame]

    def share_forms(self, i: int) -> list[Form]:
        return [self.saving_at_prices(i, prices, weight) for weight, prices in self.prices.frame]

    def on_price_frame(self, forms: Sequence[Form]) -> list[list[Real | int]]:
        """From `price_forms`, the saving as a bilinear form. It has a column for each of `share_forms`."""
        columns = [(weight, *prices) for weight, prices in self.prices.frame]
        return [[sum(map(mul, form, column)) for column in columns] for form in forms]

    def spends_all(self, i: int) -> bool:
        return i in self.spending or not any(map(any, self.on_price_frame(self.price_forms(i))))

    def savings_at(self, corners: Iterable[Corner]) -> Iterator[tuple[int, Form]]:
        """Each curved type's saving at each of these prices, without repeats."""
        savings = ((i, self.saving_at_prices(i, prices, weight)) for weight, prices in corners for i in self.curved)
        return iter(dict.fromkeys((i, primitive(form)) for i, form in savings))

    def _budgets_at(self, corners: Iterable[Corner]) -> Iterator[Relation]:
        return (Relation(form, i in self.spending) for i, form in self.savings_at(corners))

    def allocation_for(self, prices: Sequence[Real]) -> tuple[Real, ...] | None:
        """An allocation of the polytope that meets every budget at these prices."""
        whole, weight = integers(prices)
        return self.shares.point_where(self._budgets_at([(weight, whole)]))

    def allocations_for(self, prices: Sequence[Real]) -> Polytope | None:
        return self.shares.cut(self._budgets_at([(1, prices)]))

    @cached_property
    def hub(self) -> tuple[Real, ...] | None:
        """An allocation that suits all the prices of the polytope, if there is one."""
        return self.shares.point_where(self._budgets_at(self.prices.corners)) if self.curved else self.shares.vertex

    def prices_for(self, shares: Sequence[Real]) -> Polytope | None:
        """The prices of the polytope at which this allocation meets every budget."""
        return self.prices.cut(Relation(self.saving_at_shares(i, shares), i in self.spending) for i in self.curved)
