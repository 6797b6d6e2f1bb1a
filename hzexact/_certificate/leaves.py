"""Sorting the regions of the leaves among the components, and refining them until different components are apart."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any

from flint import fmpq

from .._cases.merged import Merged
from .._cases.solution import Component, Solution, parts_in
from .._numbers import Real, rational, to_fmpq
from .._numbers.algebraic import enclosure
from .curved import alone, narrow
from .hubs import Hub, find_hub, some_prices
from .polynomials import PRICES, SHARES, Poly, rounded_down, scaled, shifted, value
from .proof import Closed, Proof
from .region import Region

Box = tuple[tuple[fmpq, fmpq], ...]
"""The least and the greatest price of each good."""

_MOST_ROUNDS = 60  # of refining one region; a degenerate point would take them for ever
_FEW_ROUNDS = 5  # for a region of a curved component, which may well not be convex
_PATIENCE = 4  # rounds, after which a point that is not yet cornered is taken to be degenerate
_FIRST_EFFORT, _EFFORT_PER_REGION = 600, 20  # refinements in all


def overlap(first: Box, second: Box) -> bool:
    return all(low <= top and bottom <= high for (low, high), (bottom, top) in zip(first, second, strict=True))


def _width(box: Box) -> fmpq:
    return max(high - low for low, high in box)


@dataclass(frozen=True)
class Target:
    """A component of the solution, with the shape that is to be proved of it, and a tiny box around its member."""

    shape: str
    member: Mapping[str, Real]
    box: Box
    has_one_allocation: bool
    is_curved: bool

    @property
    def has_one_price(self) -> bool:
        return self.shape in ("point", "prices")


def _target(component: Component, member: Mapping[str, Real], box: Box) -> Target:
    is_rational = all(isinstance(a, Fraction) for a in member.values())
    is_curved = any(part.region.curved for part in parts_in([component]))
    shape = "not-shown-connected"
    if component.proved and component.price_dimension == 0:
        shape = "point" if component.allocation_unique else "prices"
    elif component.proved and (component.allocation_unique or (is_rational and not is_curved)):
        shape = "connected"
    return Target(shape, member, box, component.allocation_unique, is_curved)


def targets(solution: Solution, merged: Merged) -> list[Target]:
    names = [f"p{j + 1}" for j in range(merged.m)]
    names += [f"x{i + 1}_{j + 1}" for i in range(merged.n) for j in range(merged.m)]
    for bits in (64, 256, 1024):
        ends = [[enclosure(price, bits) for price in component.prices] for component in solution.components]
        boxes = [tuple((to_fmpq(low), to_fmpq(high)) for low, high in own) for own in ends]
        if not any(overlap(*pair) for pair in combinations(boxes, 2)):
            break
    return [
        _target(own, dict(zip(names, (*own.prices, *merged.pool(own.allocation)), strict=True)), box)
        for own, box in zip(solution.components, boxes, strict=True)
    ]


@dataclass(eq=False)
class Leaf:
    """A region whose proof is not finished. If it `is_joined`, its `owner` is known; if not, that is the latest guess.

    `pinned` is the proof, if there is one, that it has only the shares of its owner's member.
    """

    region: Region
    box: Box
    bounds: list[list[Proof]]
    rounds: int
    hub: Hub | None = None
    pinned: list[Any] | None = None
    owner: int | None = None

    @property
    def is_joined(self) -> bool:
        return self.hub is not None or self.pinned is not None


def _across_the_widest(region: Region, forms: Sequence[Poly]) -> Poly:
    """A form whose sign halves the widest of these."""
    cuts = []
    for form in forms:
        low, high = (end.value for end in region.system(PRICES).range(form))
        size = max((abs(a) for monomial, a in form.items() if monomial), default=1)
        cuts.append(((high - low) / size, shifted(form, -rounded_down((low + high) / 2, high - low))))
    return max(cuts, key=lambda cut: cut[0])[1]


class Sorter:
    """`leaves` are the regions that are neither empty nor just a member."""

    def __init__(self, solution: Solution, targets: Sequence[Target]) -> None:
        self.solution, self.targets = solution, targets
        self.leaves: list[Leaf] = []

    def take(self, regions: Iterable[Region], rounds: int = 0) -> None:
        for region in regions:
            ranges = [region.system(PRICES).range(price) for price in region.prices()]
            box = tuple((low.value, high.value) for low, high in ranges)
            if self._is_a_member(region, box):
                continue
            leaf = Leaf(region, box, [[low.proof, high.proof] for low, high in ranges], rounds, find_hub(region))
            if leaf.hub is not None:
                leaf.owner = self._owner(region, leaf.hub)
            elif (parts := region.by_factor()) is not None:
                self.take(parts, rounds)
                continue
            self._pin(leaf)
            self.leaves.append(leaf)

    def _is_a_member(self, region: Region, box: Box) -> bool:
        for number, target in enumerate(self.targets, 1):
            if target.has_one_price and overlap(box, target.box) and (region.budgets or not _width(box)):
                proof = alone(region, target.member, [PRICES, SHARES] if target.shape == "point" else [PRICES])
                if proof is not None:
                    region.branch.steps.append(["alone", number, *proof])
                    return True
        return False

    def _pin(self, leaf: Leaf) -> None:
        for k, target in enumerate(self.targets):
            is_free = not any(target.box[leaf.region.free])
            if target.shape == "connected" and target.has_one_allocation and is_free and leaf.owner in (None, k):
                leaf.pinned = alone(leaf.region, target.member, [SHARES])
                if leaf.pinned is not None:
                    leaf.owner = k
                    return

    def _owner(self, region: Region, hub: Hub) -> int:
        """If the solution lacks this equilibrium, `locate` raises an InternalError."""
        component = self.solution.locate(some_prices(region), region.axioms.merged.expand(hub.shares))
        return next(k for k, own in enumerate(self.solution.components) if own is component)

    def _through_a_member(self, leaf: Leaf) -> Poly | None:
        """A form whose sign parts the region at a rational member. Products with that form are exact there."""
        region = leaf.region
        for target in self.targets:
            for form in region.directions(PRICES) if not _width(target.box) and overlap(leaf.box, target.box) else ():
                through = shifted(form, -to_fmpq(rational(value(form, target.member))))
                low, high = region.system(PRICES).range(through)
                if high.value > 0 and (low.value < 0 or (low.value == 0 and not low.proof.is_strict)):
                    return through
                if low.value < 0 == high.value and not high.proof.is_strict:
                    return scaled(through, -1)
        return None

    def _refine(self, leaf: Leaf, in_the_way: bool) -> None:
        """Narrow it, and cut it too if that is slow. One that is in the way must shrink in every price."""
        self.leaves.remove(leaf)
        region, rounds, cut = leaf.region, leaf.rounds + 1, None
        if not leaf.is_joined:
            known = len(self.leaves)
            try:
                gained = narrow(region)
            except Closed:
                return
            self.take([region], rounds)
            if region.branch.children or len(self.leaves) == known or self.leaves[-1].is_joined:
                return
            cut = self._through_a_member(self.leaves[-1]) if rounds > _PATIENCE or not gained else None
            if gained and cut is None:
                return
            self.leaves.pop()
        forms = region.directions(PRICES) + (region.prices() if in_the_way else [])
        self.take(region.halves(cut or _across_the_widest(region, forms or region.prices())), rounds)

    def _spread_owners(self) -> list[Leaf]:
        """Give each leaf that is not joined the owner of a box that it touches. Return those in the way."""
        for leaf in self.leaves:
            leaf.owner = leaf.owner if leaf.is_joined else None
        if len(self.targets) == 1 and self.targets[0].shape == "not-shown-connected":
            for leaf in self.leaves:
                leaf.owner = 0
            return []
        # Breadth first. Each entry has a box, its owner, and the chain of leaves by which it was reached.
        reached: list[tuple[Box, int, list[Leaf]]] = [(target.box, k, []) for k, target in enumerate(self.targets)]
        reached += [(leaf.box, leaf.owner, [leaf]) for leaf in self.leaves if leaf.owner is not None]
        unowned = [leaf for leaf in self.leaves if leaf.owner is None]
        for box, owner, chain in reached:
            for leaf in unowned:
                if overlap(box, leaf.box):
                    leaf.owner = owner
                    reached.append((leaf.box, owner, [*chain, leaf]))
            unowned = [leaf for leaf in unowned if leaf.owner is None]
        widest: dict[Leaf, None] = {}  # a set that keeps its order
        for (box, owner, chain), (other_box, other_owner, other_chain) in combinations(reached, 2):
            if owner != other_owner and overlap(box, other_box) and chain + other_chain:
                widest[max(chain + other_chain, key=lambda leaf: _width(leaf.box))] = None
        return list(widest)

    def _needs_a_proof(self, leaf: Leaf) -> bool:
        """Whether it can end neither in a box nor with a weaker shape."""
        return leaf.owner is None or (not leaf.is_joined and self.targets[leaf.owner].has_one_price)

    def _may_be_joined(self, leaf: Leaf) -> bool:
        """Whether more work on it might make the count exact."""
        if leaf.owner is None or leaf.is_joined:
            return False
        target = self.targets[leaf.owner]
        return target.shape == "connected" and (not target.is_curved or leaf.rounds < _FEW_ROUNDS)

    def sort(self) -> None:
        """Refine while that may help. Then leave to the engine whatever is still in the way."""
        effort = _FIRST_EFFORT + _EFFORT_PER_REGION * len(self.leaves)
        while effort > 0:
            in_the_way = self._spread_owners()
            wanted = [leaf for leaf in self.leaves if self._needs_a_proof(leaf) or self._may_be_joined(leaf)]
            work = [
                leaf for leaf in dict.fromkeys(in_the_way + wanted) if leaf.rounds < _MOST_ROUNDS and _width(leaf.box)
            ]
            if not work:
                break
            for leaf in work[:effort]:
                self._refine(leaf, leaf in in_the_way)
            effort -= len(work)
        while hopeless := self._spread_owners() or list(filter(self._needs_a_proof, self.leaves)):
            for leaf in hopeless:
                self.leaves.remove(leaf)
                leaf.region.branch.steps.append(["engine"])
