"""From pieces to components.

The pieces are closed and finitely many, so connected ones lie in one component exactly when a chain of them
meet. Pieces that share a price vector are joined too, since the allocations at given prices form a convex set.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations
from typing import Any

from .._errors import NotSettled
from .._lp.polytope import Polytope, Relation, negated
from .curved import EFFORT, member
from .piece import Piece, product, simplest_first
from .region import Region


def _without_repeats(pieces: Iterable[Piece]) -> list[Piece]:
    kept: list[Piece] = []
    for piece in sorted(pieces, key=lambda p: -p._region.prices.dimension - p._region.shares.dimension):
        if not any(piece._lies_in(other) for other in kept if other._connected or not piece._connected):
            kept = [other for other in kept if not (piece._connected and other._lies_in(piece))] + [piece]
    return kept


def _union(first: Piece, second: Piece) -> Piece | None:
    """Two products with one factor in common, if the other factors are the two halves of a polytope."""
    a, b = first._region, second._region
    if a.curved or b.curved or first._pinned or second._pinned or first._is_point or second._is_point:
        return None
    for side, (mine, theirs) in enumerate([(a.prices, b.prices), (a.shares, b.shares)]):
        if first._key[1 - side] != second._key[1 - side] or mine.dimension != theirs.dimension:
            continue
        for wall in mine.relations:
            opposite = Relation(negated(wall.form))
            if wall.equal or opposite not in theirs.relations:
                continue
            own, other = ([r for r in half.relations if r not in (wall, opposite)] for half in (mine, theirs))
            if all(map(theirs.satisfies, own)) and all(map(mine.satisfies, other)):
                whole = Polytope(mine.size).cut(own + other)
                changes: dict[str, Any] = {("prices", "shares")[side]: whole, "spending": a.spending & b.spending}
                return product(replace(a, **changes))
    return None


def tidy(pieces: Iterable[Piece]) -> list[Piece]:
    """Fewer pieces with the same union."""
    kept = _without_repeats(pieces)
    while joined := next(filter(None, (_union(*pair) for pair in combinations(kept, 2))), None):
        kept = _without_repeats([joined, *(piece for piece in kept if not piece._lies_in(joined))])
    return sorted(kept, key=lambda piece: (-piece._region.prices.dimension, piece._samples[0]))


def _plainly_meet(first: Piece, second: Piece) -> bool:
    return any(map(first._contains, second._samples)) or any(map(second._contains, first._samples))


def _meet(first: Piece, second: Piece) -> bool | None:
    """True if they share a price vector, False if they share no equilibrium, and None if that is not settled."""
    a, b = first._region, second._region
    if a.prices.dimension == b.prices.dimension == 0:
        return a.prices.vertex == b.prices.vertex
    if not (prices := a.prices & b.prices):
        return False
    if first._has_all_prices and second._has_all_prices:
        return True
    if not (shares := a.shares & b.shares):
        return False
    spending = a.spending | b.spending
    # A budget that one region implies may rest on others, but only on earlier ones (spending types first), so
    # leaving out all that either implies is never circular.
    doubtful = [i for i in range(a.merged.n) if all(i in r.curved or i in spending - r.spending for r in (a, b))]
    answer: bool | None = False
    for part in Region(a.merged, prices, shares, spending, tuple(doubtful)).simplified():
        try:
            if member(part, EFFORT):
                return True
        except NotSettled:
            answer = None
    return answer


def join(pieces: list[Piece]) -> list[tuple[list[Piece], bool]]:
    """Groups of pieces that touch no other group, each with whether it is proved connected."""
    group = list(range(len(pieces)))

    def link(a: int, b: int) -> None:
        group[:] = [group[a] if label == group[b] else label for label in group]

    pairs, unsettled = list(combinations(range(len(pieces)), 2)), []
    for test in (_plainly_meet, _meet):
        for a, b in pairs:
            if group[a] != group[b] and (answer := test(pieces[a], pieces[b])) is not False:
                link(a, b) if answer else unsettled.append((a, b))
    proved = group[:]
    for a, b in unsettled:
        link(a, b)
    found = []
    for label in set(group):
        members = [k for k, own in enumerate(group) if own == label]
        connected = len({proved[k] for k in members}) == 1 and all(pieces[k]._connected for k in members)
        found.append(([pieces[k] for k in members], connected))
    return sorted(found, key=lambda entry: min((piece._samples[0] for piece in entry[0]), key=simplest_first))
