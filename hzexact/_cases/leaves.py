"""From a leaf of the tree to its regions, and on to the parts of them that are not empty."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .._lp.forms import Form, Relation, affine
from .._lp.polytope import Polytope
from .allocation_side import allocations
from .linearize import simplified
from .members import cornered, easy_members, member
from .merged import Merged
from .part import Part, product
from .region import Region, coordinate_is
from .split import BRIEF, as_products, connected_parts
from .sweeps import Effort
from .tree import Case

_SMALL_SIDE = 2  # dimensions, which a brief sweep can cover


def height_above_line(r: Sequence[int], bought: Sequence[int], j: int) -> Form:
    """A multiple of how far good j lies above the line through the best and the worst good bought.

    It is 0 throughout if those are equally good.
    """
    best, worst = min(bought, key=r.__getitem__), max(bought, key=r.__getitem__)
    return affine(len(r), [(j, r[worst] - r[best]), (best, r[j] - r[worst]), (worst, r[best] - r[j])])


def supporting(regrets: Sequence[int], bought: Sequence[int], spending: bool, cheapest: bool) -> Iterator[Relation]:
    """The normalized prices at which any bundle of these goods is optimal, if it costs 1 (or, for one who is
    satiated, at most 1). In the plane of regret and price, they lie on a falling line that no good is below."""
    m, r = len(regrets), regrets
    best, worst = min(bought, key=r.__getitem__), max(bought, key=r.__getitem__)
    if not spending:
        for j in range(m):
            if cheapest and r[j] == 0:
                yield Relation(affine(m, [(j, 1), (best, -1)]), j in bought)
    elif r[best] < r[worst]:
        # The line does fall: a level one would lie at price 1, above the free good.
        yield Relation(affine(m, [(best, 1)], -1))
        yield Relation(affine(m, [(worst, -1)], 1))
        for j in range(m):
            yield Relation(height_above_line(r, bought, j), j in bought)
    else:  # any line through (r[best], 1) will do
        for j in range(m):
            if r[j] <= r[best]:
                yield Relation(affine(m, [(j, 1)], -1), j in bought)
            for k in range(m):
                if r[j] < r[best] < r[k]:
                    yield Relation(affine(m, [(j, r[k] - r[best]), (k, r[best] - r[j])], r[j] - r[k]))


def before_normalizing(merged: Merged, case: Case) -> Region | None:
    """A region whose points with a free good are all equilibria, and include all those of the case."""
    n, m = merged.n, merged.m
    shares = allocations(merged, frozenset(range(n * m)) - case.support)
    if shares is None:
        return None
    relations = [Relation((sum(merged.demands), *(-supply for supply in merged.supplies)))]
    for i, regrets in enumerate(merged.regrets):
        bought = [j for j in range(m) if merged.share(i, j) in shares.support]
        relations += supporting(regrets, bought, i in case.spending, merged.takes_cheapest(i))
    prices = Polytope(m).cut(relations)
    return None if prices is None else Region(merged, prices, shares, case.spending, tuple(range(n)))


def normalized(whole: Region) -> Iterator[Region]:
    """The faces on which some good is free, simplified. One that lies in an earlier face is left out."""
    for free in range(whole.merged.m):
        for region in simplified(whole.cut([coordinate_is(whole.merged.m, free, 0)])):
            if region.prices.support.issuperset(range(free)):
                yield region


def _nonempty_parts(region: Region) -> Iterator[Part]:
    """Whether they are connected is left for later, unless the region is degenerate."""
    if not region.curved:
        yield product(region)
    elif samples := easy_members(region):
        yield Part(region, samples, connected=False)
    elif (corners := cornered(region)) is not None:
        for corner in corners:
            products = as_products(corner, Effort(BRIEF)) if corner.curved else None
            yield from connected_parts(corner, Effort()) if products is None else products
    elif state := member(region, Effort()):
        is_small = min(region.prices.dimension, region.shares.dimension) <= _SMALL_SIDE
        products = as_products(region, Effort(BRIEF)) if is_small else None
        yield from products or [Part(region, (state,), connected=False)]


def parts_of(merged: Merged, case: Case) -> list[Part]:
    whole = before_normalizing(merged, case)
    return [part for region in (normalized(whole) if whole else ()) for part in _nonempty_parts(region)]
