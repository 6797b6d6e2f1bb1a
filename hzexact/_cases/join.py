"""Which parts touch.

The parts are closed and finitely many, so connected ones lie in one component exactly when a chain of them meet.
Parts that share a price vector are joined too, since the allocations at given prices form a convex set.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from .._core.market import Vector
from .._errors import NotSettled
from .._partition import Partition
from .linearize import simplified
from .members import member
from .part import Part
from .region import Region
from .sweeps import Effort


class Group(NamedTuple):
    """Parts that touch no others. If `proved`, their union is connected."""

    parts: list[Part]
    proved: bool


def _meet(first: Part, second: Part, effort: Effort) -> bool:
    """True if they share a price vector, and False if they share no equilibrium. Where both hold, it may be either."""
    a, b = first.region, second.region
    if a.prices.dimension == b.prices.dimension == 0:
        return a.prices.vertex == b.prices.vertex
    prices = a.prices & b.prices
    if prices is None:
        return False
    if a.hub is not None and b.hub is not None:
        return True
    shares = a.shares & b.shares
    if shares is None:
        return False
    spending = a.spending | b.spending
    # A budget that one region implies may rest on others, but only on earlier ones (spending types first), so
    # leaving out all that either implies is never circular.
    doubtful = [i for i in range(a.merged.n) if all(i in r.curved or i in spending - r.spending for r in (a, b))]
    return any(member(own, effort) for own in simplified(Region(a.merged, prices, shares, spending, tuple(doubtful))))


def plain_links(parts: Sequence[Part]) -> Partition[int]:
    """The links, between the parts' positions, that the prices of their samples show."""
    links = Partition(range(len(parts)))
    holder: dict[Vector, int] = {}
    for k, part in enumerate(parts):
        for state in part.samples:
            links.link(holder.setdefault(state.prices, k), k)
    for prices, owner in sorted(holder.items(), key=lambda item: sum(item[0])):  # low prices tend to be shared
        for k, part in enumerate(parts):
            if links.linked(k, owner) or not part.region.prices.contains(prices):
                continue
            if part.region.allocation_for(prices) is not None:
                links.link(owner, k)
    return links


def join(parts: Sequence[Part], effort: Effort, each: int) -> list[Group]:
    """Two parts are listed together if `each` samples do not settle whether they meet."""
    links, unsettled = plain_links(parts), []
    for a, b in combinations(range(len(parts)), 2):
        try:
            if not links.linked(a, b) and _meet(parts[a], parts[b], effort.at_most(each)):
                links.link(a, b)
        except NotSettled:
            unsettled.append((a, b))
    chains = links.groups()
    for a, b in unsettled:
        links.link(a, b)
    return [
        Group([parts[k] for k in group], group in chains and all(parts[k].connected for k in group))
        for group in links.groups()
    ]
