"""Is a group of parts connected? Only the few places where prices cannot fall need be looked at.

Each component is compact, so it has a lowest point: one with the least sum of prices. That point lies in the region
of its own leaf, where it meets the leaf's strict inequalities, and no path leads down from it. What such arguments
leave of the regions are the floors. If the floors of a group are all joined, the group holds only one component.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from contextlib import suppress

from .._core.market import Vector
from .._errors import NotSettled
from .._lp import dot
from .._lp.forms import Form, Relation, affine, negated
from .._lp.polytope import Polytope
from .boxes import Boxes
from .join import plain_links
from .leaves import Leaf, before_normalizing
from .linearize import simplified, with_shared_budgets
from .members import lowered
from .merged import Merged
from .part import Part, product
from .region import Region, State, coordinate_is, pinned_at
from .split import BRIEF, connected_parts
from .sweeps import Effort
from .tree import Case

_HALVINGS = 4  # of a polytope of prices, in search of an anchor for each part of it
_THREADS = 4  # from each set of floors that is not yet joined to the others


def _own_direction(region: Region, i: int, others: Sequence[int]) -> Vector | None:
    """A way for prices to rise, within their affine hull, that type i feels and the others do not."""
    m = region.merged.m
    unfelt = [form for k in others for form in region.price_forms(k)]
    level = [relation.form for relation in region.prices.relations if relation.equal]
    adds_up_to_1 = Relation((-1, *[1] * m), True)
    directions = Polytope(m).cut([*(Relation((0, *form[1:]), True) for form in level + unfelt), adds_up_to_1])
    if directions is None:
        return None
    felt, direction = directions.greatest(affine(m, [(j, 1) for j in region.bought(i)]))
    return direction if felt else None


def _anchor(region: Region, overspending: Set[int]) -> Vector | None:
    """An allocation at which, whatever the prices, these types do not save and the others do not overspend."""
    savings = region.savings_at(region.prices.corners)
    return region.shares.point_where(Relation(negated(form) if i in overspending else form) for i, form in savings)


def _anchors(region: Region, leaf: Leaf, independent: Set[int], halvings: int) -> list[tuple[Vector, Vector]] | None:
    """Segments of allocations. At any prices of the region, one has a point at which no `independent` type saves,
    no satiated type overspends, and the other spending type, if there is one, spends just her budget."""
    first = _anchor(region, region.spending)
    second = (
        first
        if first is None or region.spending.isdisjoint(set(region.curved) - independent)
        else _anchor(region, independent)
    )
    if first is not None and second is not None:
        return [(first, second)]
    if not leaf.reaches(region) or not Boxes(region).may_hold_a_point():
        return []
    if not halvings:
        return None
    ranges = [(min(values), max(values)) for values in zip(*region.prices.vertices, strict=True)]
    j = max(range(len(ranges)), key=lambda k: (ranges[k][1] + 1) / (ranges[k][0] + 1))
    above = coordinate_is(len(ranges), j, (ranges[j][0] + ranges[j][1]) / 2).form
    anchors = []
    for half in filter(None, (region.cut([Relation(form)]) for form in (negated(above), above))):
        if (own := _anchors(half, leaf, independent, halvings - 1)) is None:
            return None
        anchors += own
    return anchors


def _line_through(first: Vector, second: Vector) -> list[Relation]:
    """Its equations; or those of the point, if the two are the same."""
    steps = [b - a for a, b in zip(first, second, strict=True)]
    k = next((k for k, step in enumerate(steps) if step), None)
    if k is None:
        return pinned_at(first)
    forms = (
        affine(len(first), [(j, steps[k]), (k, -step)], step * first[k] - steps[k] * first[j])
        for j, step in enumerate(steps)
    )
    return [Relation(form, True) for form in forms]


def _descended(region: Region, leaf: Leaf) -> list[Region] | None:
    """Smaller regions that hold the prices of every point from which no path leads down, or None.

    Move the allocation a little towards its anchor. Only types with a direction of their own can now be over budget,
    and each is brought back by lowering the prices in that direction. That fails only on a face that bars such a
    direction, where she does not feel it, or where the anchor is an equilibrium allocation itself.
    """
    spenders = [i for i in region.curved if i in region.spending]
    directions = {i: way for i in spenders if (way := _own_direction(region, i, [k for k in spenders if k != i]))}
    if not directions or len(directions) < len(spenders) - 1:
        return None
    anchors = _anchors(region, leaf, set(directions), _HALVINGS)
    if anchors is None:
        return None
    facets = (relation.form for relation in region.prices.relations if not relation.equal)
    barring: list[Form] = [form for form in facets if any(dot(form[1:], way) > 0 for way in directions.values())]
    faces = [region.cut([Relation(form, True)]) for form in barring]
    on_shares = [[Relation(region.saving_at_prices(i, way, weight=0), True)] for i, way in directions.items()]
    on_shares += [_line_through(*segment) for segment in anchors]
    if any(all(map(region.shares.satisfies, relations)) for relations in on_shares):
        return None  # that would be no smaller
    faces += [region.cut(on_shares=relations) for relations in on_shares]
    return [own for face in faces for own in simplified(face)]


def _floors(region: Region | None, leaf: Leaf, passed: list[Region]) -> Iterator[Region]:
    """The regions that it slides down from are added to `passed`."""
    if region is None or not leaf.reaches(region):
        return
    for own in simplified(with_shared_budgets(region)):
        if not leaf.reaches(own):
            continue
        lower = lowered(own) if own.curved else None
        if own.curved and lower is None:
            lower = _descended(own, leaf)
        if lower is None:
            yield own
            continue
        passed.append(own)
        for face in lower:
            yield from _floors(face, leaf, passed)


def _thread(merged: Merged, state: State) -> Part:
    """The equilibria with this one's allocation, and one of its free goods. They form a convex set."""
    support = frozenset(share for share, amount in enumerate(state.shares) if amount)
    whole = before_normalizing(merged, Case(merged.unsatiated(support), support))
    assert whole is not None
    (region,) = simplified(whole.cut([coordinate_is(merged.m, state.prices.index(0), 0)], pinned_at(state.shares)))
    return Part(region, (product(region).samples[0], state))


def _classes(floors: list[Part], bridges: list[Part]) -> list[list[Part]]:
    """The sets of connected parts that are plainly joined, as far as they hold a floor."""
    parts = floors + bridges
    return [[parts[k] for k in group] for group in plain_links(parts).groups() if group[0] < len(floors)]


def is_connected(parts: Sequence[Part], cases: dict[Part, Case], effort: Effort) -> bool:
    """True only if it is. The parts must touch no others of a complete search."""
    merged = parts[0].region.merged
    floors: list[Part] = []
    passed: list[Region] = []
    for part in parts:
        leaf = Leaf(merged, cases[part])
        lowest = part.region.cut([coordinate_is(merged.m, j, 0) for j in leaf.idle])
        for region in _floors(lowest, leaf, passed):
            floors += [part] if part.connected else connected_parts(region, effort)
    if not all(floor.connected for floor in floors):
        return False
    bridges = [part for part in parts if part.connected]
    for dimension in range(merged.m):
        if len(_classes(floors, bridges)) == 1:
            return True
        for region in passed:
            if region.prices.dimension == dimension:
                with suppress(NotSettled):
                    bridges += [own for own in connected_parts(region, effort.at_most(BRIEF)) if own.connected]
        for own in _classes(floors, bridges):
            lowest_states = sorted({state for part in own for state in part.samples}, key=lambda s: (sum(s.prices), s))
            bridges += [_thread(merged, state) for state in lowest_states[:_THREADS] if state.is_rational]
    return len(_classes(floors, bridges)) == 1
