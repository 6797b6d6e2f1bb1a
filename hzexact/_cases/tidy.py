"""Fewer parts with the same union. This only shortens the answer, so it may stop at any time."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations

from .._lp.forms import Relation, negated
from .._lp.polytope import Polytope
from .part import Part, product
from .sweeps import Effort

_EACH = 500  # samples in a sweep that asks whether one part lies in another
_MOST_TO_MERGE = 40  # products, since each pair of them is tried again after each merger


def _is_covered(part: Part, by: Part, effort: Effort) -> bool:
    if (part.connected and not by.connected) or (
        not part.region.curved and not part.region.support <= by.region.support
    ):
        return False
    return all(map(by.contains, part.samples)) and part.lies_in(by.region, effort.at_most(_EACH))


def _without_repeats(parts: Iterable[Part], effort: Effort) -> list[Part]:
    kept: list[Part] = []
    for part in sorted(parts, key=lambda own: -own.region.prices.dimension - own.region.shares.dimension):
        if not any(_is_covered(part, other, effort) for other in kept):
            kept = [other for other in kept if not _is_covered(other, part, effort)] + [part]
    return kept


def _whole(first: Polytope, second: Polytope) -> Polytope | None:
    """The polytope of which these are the two halves, if there is one."""
    if first.dimension != second.dimension:
        return None
    for wall in first.relations:
        opposite = Relation(negated(wall.form))
        if wall.equal or opposite not in second.relations:
            continue
        own, other = ([r for r in half.relations if r not in (wall, opposite)] for half in (first, second))
        if all(map(second.satisfies, own)) and all(map(first.satisfies, other)):
            return Polytope(first.size).cut(own + other)
    return None


def _union(first: Part, second: Part) -> Part | None:
    """Two products with one factor in common, if the other factors are the two halves of a polytope."""
    a, b = first.region, second.region
    spending = a.spending & b.spending
    if a.shares.relations == b.shares.relations and (prices := _whole(a.prices, b.prices)):
        return product(replace(a, prices=prices, spending=spending))
    if a.prices.relations == b.prices.relations and (shares := _whole(a.shares, b.shares)):
        return product(replace(a, shares=shares, spending=spending))
    return None


def _first_union(parts: list[Part]) -> Part | None:
    products = [part for part in parts if not (part.region.curved or part.pinned or part.is_point)]
    pairs = combinations(products, 2) if len(products) <= _MOST_TO_MERGE else ()
    return next(filter(None, (_union(*pair) for pair in pairs)), None)


def tidy(parts: Iterable[Part], effort: Effort) -> list[Part]:
    kept = _without_repeats(parts, effort)
    while union := _first_union(kept):
        rest = [part for part in kept if not _is_covered(part, union, effort)]
        if len(rest) > len(kept) - 2:
            break
        kept = rest if any(_is_covered(union, part, effort) for part in rest) else [union, *rest]
    return sorted(kept, key=lambda part: (-part.region.prices.dimension, part.samples[0]))
