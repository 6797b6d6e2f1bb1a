"""From a complete solution to the claims and the steps of its certificate."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from .._cases.merged import merge
from .._cases.solution import Solution
from .._core.market import Allocation, Vector
from .._numbers import rational, to_fmpq
from .axioms import Axioms
from .hubs import Rationals, common_prices, price_facts
from .leaves import Box, Leaf, Sorter, Target, overlap, targets
from .polynomials import shifted
from .proof import Branch, Closed, Fact
from .region import Region
from .tree import Node


class Stop(NamedTuple):
    """An equilibrium on a component's path, and the number of the earlier one to which it is joined."""

    after: int
    prices: Vector
    allocation: Allocation


class Claim(NamedTuple):
    """What is proved of a component."""

    shape: str
    boxes: list[Box]
    path: list[Stop]


def _path(axioms: Axioms, target: Target, leaves: list[Leaf]) -> tuple[list[Stop], dict[Leaf, int]]:
    """Stops, and the one whose allocation is each leaf's hub, for the leaves that shared prices link to the member."""
    path: list[Stop] = []
    stops: dict[Leaf, int] = {}
    by_hub: dict[tuple[Rationals, int], int] = {}

    def add_stop(after: int, prices: Rationals, leaf: Leaf) -> int:
        assert leaf.hub is not None
        path.append(Stop(after, prices, axioms.merged.expand(leaf.hub.shares)))
        return len(path) + 1  # the member is the first

    at_member = [Fact(shifted(p, -to_fmpq(rational(target.member[name]))), "=") for p in axioms.p for (name,) in p]
    reached: list[tuple[Leaf | None, Box, list[Fact]]] = [(None, target.box, at_member)]
    waiting = {leaf: price_facts(leaf.region) for leaf in leaves}
    for source, box, facts in reached:
        for leaf, own in list(waiting.items()):
            assert leaf.hub is not None
            key = leaf.hub.shares, leaf.region.free
            if key not in by_hub and overlap(box, leaf.box) and (prices := common_prices(facts + own, axioms.p)):
                by_hub[key] = add_stop(1 if source is None else add_stop(stops[source], prices, source), prices, leaf)
            if key in by_hub:
                stops[leaf] = by_hub[key]
                reached.append((leaf, leaf.box, waiting.pop(leaf)))
    return path, stops


def _hull(boxes: Sequence[Box]) -> Box:
    return tuple((min(ends)[0], max(high for _, high in ends)) for ends in zip(*boxes, strict=True))


def _holds(outer: Box, inner: Box) -> bool:
    return _hull([outer, inner]) == outer


def _fewer_boxes(boxes: list[list[Box]]) -> None:
    """Merge boxes of one component, wherever their hull touches no box of another."""
    for k, own in enumerate(boxes):
        others = [box for other in boxes[:k] + boxes[k + 1 :] for box in other]
        merged: list[Box] = []
        for box in own:
            for place, kept in enumerate(merged):
                hull = _hull([kept, box])
                if hull == kept or not any(overlap(hull, other) for other in others):
                    merged[place] = hull
                    break
            else:
                merged.append(box)
        boxes[k] = merged


def _claim(axioms: Axioms, number: int, target: Target, boxes: list[Box], leaves: list[Leaf]) -> Claim:
    """The claim; and the last steps of each of its leaves."""
    shape, path, stops = target.shape, list[Stop](), dict[Leaf, int]()
    unpinned = [leaf for leaf in leaves if leaf.pinned is None]
    if not target.has_one_price:
        is_rational = all(isinstance(a, Fraction) for a in target.member.values())
        if unpinned and is_rational and all(leaf.is_joined for leaf in leaves):
            path, stops = _path(axioms, target, [leaf for leaf in leaves if leaf.hub])
        shape = "connected" if all(leaf in stops for leaf in unpinned) else "not-shown-connected"
    for leaf in leaves:
        steps = leaf.region.branch.steps
        place = next(k for k, box in enumerate(boxes, 1) if _holds(box, leaf.box))
        steps.append(["inside", number, place, leaf.bounds])
        if shape == "connected" and leaf.pinned:
            steps.append(["alone", number, *leaf.pinned])
        elif shape == "connected" and leaf.hub:
            steps.append(["hub", number, stops[leaf], leaf.region.free + 1, leaf.hub.affordable])
    return Claim(shape, boxes, path if shape == "connected" else [])


def prove(solution: Solution) -> tuple[list[Claim], list[Any]]:
    """A claim for each component, and the steps of the proof as the file has them."""
    merged = merge(solution.market, solution.cheapest)
    axioms, root = Axioms(merged), Branch()
    sorter = Sorter(solution, targets(solution, merged))
    for node in Node(axioms, root).leaves():
        with suppress(Closed):
            sorter.take(Region(node).by_free_good())
    sorter.sort()
    owned = [[leaf for leaf in sorter.leaves if leaf.owner == k] for k in range(len(sorter.targets))]
    boxes = [[target.box, *(leaf.box for leaf in own)] for target, own in zip(sorter.targets, owned, strict=True)]
    _fewer_boxes(boxes)
    claims = [_claim(axioms, k + 1, target, boxes[k], owned[k]) for k, target in enumerate(sorter.targets)]
    return claims, root.written()
