"""From a leaf of the tree to its regions, and on to the parts of them that are not empty."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .._lp.forms import Form, Relation, affine, evaluate
from .._lp.polytope import Polytope
from .._partition import Partition
from .allocation_side import allocations
from .boxes import Boxes
from .envelope import Box
from .isolated import regular_solution
from .linearize import simplified
from .members import cornering, easy_members, is_overdetermined, member
from .merged import Merged
from .part import Part, product
from .region import Region, coordinate_is
from .split import BRIEF, as_products, connected_parts
from .sweeps import Effort
from .tree import Case

_SMALL_SIDE, _A_GLANCE = 2, 150  # so many dimensions can mostly be covered in so many samples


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


class Leaf:
    """What holds at the equilibria that the tree sends to a case, beyond its closed region."""

    def __init__(self, merged: Merged, case: Case) -> None:
        goods = range(merged.m)
        bought = {i: [j for j in goods if merged.share(i, j) in case.support] for i in case.spending}
        # Clearing alone holds a share at 0 only if it runs between two connected blocks of the support.
        # So any other share outside the support was ruled out because its slack is positive.
        blocks = Partition([("type", i) for i in range(merged.n)] + [("good", j) for j in goods])
        for i, j in (divmod(share, merged.m) for share in case.support):
            blocks.link(("type", i), ("good", j))
        slack = {
            (i, j) for i in bought for j in goods if j not in bought[i] and blocks.linked(("type", i), ("good", j))
        }

        favourites = {j for i in bought for j in goods if not merged.regrets[i][j]}
        self.positive = [affine(merged.m, [(j, 1)], -1) for j in sorted(favourites)]
        self.positive += filter(any, (height_above_line(merged.regrets[i], bought[i], j) for i, j in sorted(slack)))
        # The price of a good that no spending type is about to buy can fall, unless the cheapest rule forbids it.
        self.idle = [] if merged.cheapest else [j for j in goods if all((i, j) in slack for i in bought)]

    def _may_have(self, prices: Polytope | None) -> bool:
        """Whether the forms, which are not negative on these prices, can all be positive."""
        if prices is None:
            return False
        return not any(not evaluate(form, prices.vertex) and prices.is_constant(form) for form in self.positive)

    def reaches(self, region: Region) -> bool:
        """False only if all its equilibria go to other leaves. Each type must hold a good that costs at most 1."""
        prices, m = region.prices, region.merged.m
        if not self._may_have(prices):
            return False
        cheap = {j for j in range(m) if prices.vertex[j] < 1}
        for i in region.curved:
            at_most_1 = (Relation(affine(m, [(j, -1)], 1)) for j in region.bought(i))
            if cheap.isdisjoint(region.bought(i)) and not any(self._may_have(prices.cut([own])) for own in at_most_1):
                return False
        return True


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


def normalized(whole: Region, only: int | None = None) -> Iterator[Region]:
    """The faces on which some good, or `only` this one, is free; simplified, and without those in an earlier face."""
    for free in range(whole.merged.m) if only is None else [only]:
        for region in simplified(whole.cut([coordinate_is(whole.merged.m, free, 0)])):
            if region.prices.support.issuperset(range(free)):
                yield region


def _parts_in_box(boxes: Boxes, box: Box) -> Iterator[Part]:
    """Those of a regular solution, or else what a sweep around the box finds."""
    within = boxes.within(box)
    if within is None:
        return
    if parts := regular_solution(boxes.region, within):
        yield from parts
        return
    for corner in simplified(boxes.around(box)):
        products = as_products(corner, Effort(BRIEF)) if corner.curved else None
        yield from connected_parts(corner, Effort()) if products is None else products


def nonempty_parts(region: Region) -> Iterator[Part]:
    """Whether they are connected is left for later, unless the region is degenerate."""
    if not region.curved:
        yield product(region)
    elif not is_overdetermined(region) and (samples := easy_members(region)):
        yield Part(region, samples, connected=False)
    elif (boxes := cornering(region)) is not None:
        for box in boxes.hulls():
            yield from _parts_in_box(boxes, box)
    elif state := member(region, Effort()):
        is_small = min(region.prices.dimension, region.shares.dimension) <= _SMALL_SIDE
        products = as_products(region, Effort(_A_GLANCE)) if is_small else None
        yield from products or [Part(region, (state,), connected=False)]


def parts_of(merged: Merged, case: Case) -> list[Part]:
    whole = before_normalizing(merged, case)
    if whole is None:
        return []
    leaf = Leaf(merged, case)
    return [part for region in normalized(whole) if leaf.reaches(region) for part in nonempty_parts(region)]
