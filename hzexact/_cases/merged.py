"""A market in the form that the search uses: whole numbers, and no two groups alike.

Shifting or scaling an agent's utilities changes none of her optimal bundles, and scaling all sizes changes no
price. Agents with the same optimal bundles can pool them and share the pool out evenly, because that set is
convex. So the merged market has the same equilibrium prices.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import gcd
from typing import TypeVar

from .._core.market import Allocation, Market, takes_cheapest
from .._lp import integers
from .._numbers import Real

T = TypeVar("T")


def _coprime(values: Sequence[Fraction | int]) -> tuple[int, ...]:
    whole = integers(values)[0]
    shared = gcd(*whole) or 1
    return tuple(a // shared for a in whole)


@dataclass(frozen=True)
class Merged:
    """`regrets[i][j]` is how much less type i likes good j than her favourites. She is the rows `members[i]`.

    A type's shares are numbered i·m + j, and are totals in units of `unit` agents.
    """

    market: Market = field(hash=False)
    cheapest: bool
    members: tuple[tuple[int, ...], ...]
    regrets: tuple[tuple[int, ...], ...]
    demands: tuple[int, ...]
    supplies: tuple[int, ...]
    unit: Fraction

    @cached_property
    def n(self) -> int:
        return len(self.demands)

    @cached_property
    def m(self) -> int:
        return len(self.supplies)

    @cached_property
    def type_of(self) -> dict[int, int]:
        return {row: i for i, rows in enumerate(self.members) for row in rows}

    def takes_cheapest(self, i: int) -> bool:
        return takes_cheapest(self.market, self.members[i][0], self.cheapest)

    def may_overpay(self, i: int) -> bool:
        """Whether, if satiated, she may pay more than she need. With one favourite she has no choice."""
        return self.regrets[i].count(0) > 1 and not self.takes_cheapest(i)

    def share(self, i: int, j: int) -> int:
        return i * len(self.supplies) + j

    def unsatiated(self, shares: Iterable[int]) -> frozenset[int]:
        """The types that hold, among these shares, a good that is not a favourite."""
        pairs = (divmod(share, self.m) for share in shares)
        return frozenset(i for i, j in pairs if self.regrets[i][j])

    def bundle(self, i: int, shares: Sequence[T]) -> Sequence[T]:
        return shares[i * self.m : (i + 1) * self.m]

    def expand(self, shares: Sequence[Real]) -> Allocation:
        """The allocation of the market itself in which the members of a type are treated alike."""
        rows = []
        for row, size in enumerate(self.market.demands):
            i = self.type_of[row]
            part = size / self.demands[i]
            rows.append(tuple(share * part if share else share for share in self.bundle(i, shares)))
        return tuple(rows)

    def pool(self, allocation: Allocation) -> tuple[Real, ...]:
        return tuple(
            sum((allocation[row][j] for row in rows), Fraction(0)) / self.unit
            for rows in self.members
            for j in range(self.m)
        )


def merge(market: Market, cheapest: bool, apart: Container[int] = ()) -> Merged:
    """Each row that is kept `apart` is a type of its own."""
    types: dict[tuple[tuple[int, ...], bool, int | None], list[int]] = {}
    for row, utilities in enumerate(market.utilities):
        whole = integers(utilities)[0]  # Fractions would take seconds in a large market
        best = max(whole)
        regrets = _coprime([best - u for u in whole])
        types.setdefault((regrets, takes_cheapest(market, row, cheapest), row if row in apart else None), []).append(
            row
        )
    demands = [sum((market.demands[row] for row in rows), Fraction(0)) for rows in types.values()]
    sizes = _coprime([*demands, *market.supplies])
    members = tuple(map(tuple, types.values()))
    return Merged(
        market,
        cheapest,
        members,
        tuple(r for r, _, _ in types),
        sizes[: len(types)],
        sizes[len(types) :],
        demands[0] / sizes[0],
    )
