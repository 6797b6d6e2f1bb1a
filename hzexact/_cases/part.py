"""Parts: regions that are known not to be empty, each with what has been proved of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from .._core.market import Vector
from .._errors import NotSettled
from .._lp.forms import Form, Relation, affine, evaluate, negated
from .._lp.polytope import Polytope
from .._numbers import Algebraic
from .members import greatest
from .merged import Merged
from .region import PRICES, SHARES, Cut, Region, State, coordinate_is, pinned_at, simplest_first
from .sweeps import Effort

T = TypeVar("T")

_KEPT = 12  # sample points that a part remembers, to answer easy questions without a sweep


def thinned(items: list[T]) -> list[T]:
    """At most `_KEPT` of them, evenly spread, and starting with the first."""
    return items[:: (len(items) + _KEPT - 1) // _KEPT]


def some_samples(states: Iterable[State]) -> tuple[State, ...]:
    return tuple(thinned(sorted(set(states), key=simplest_first)))


@dataclass(frozen=True, eq=False)
class Part:
    """A closed set of equilibria, and some points of it. If `connected` is false, that is just not known.

    A part with irrational polytopes is `pinned`: those relations define it, and only their constants are irrational.
    """

    region: Region
    samples: tuple[State, ...]
    connected: bool = True
    pinned: Cut | None = None

    @property
    def relations(self) -> Cut:
        """With the budgets, these define it."""
        return self.pinned or Cut(self.region.prices.relations, self.region.shares.relations)

    @property
    def is_point(self) -> bool:
        return not (self.region.prices.dimension or self.region.shares.dimension)

    def price_vertices(self) -> tuple[Vector, ...] | None:
        """The vertices of its set of prices, or None where that is not known to be a polytope."""
        prices = self.region.prices
        if self.region.hub is not None:
            return prices.vertices
        if prices.dimension > 1 or not self.connected:
            return None
        (form,) = prices.chart().parameters
        ends = (greatest(self.region, PRICES, way, Effort()) for way in (form, negated(form)))
        return tuple(sorted({end.prices for end in ends if end}))

    def contains(self, state: State) -> bool:
        """Whether it holds this equilibrium."""
        region = self.region
        if not (region.prices.contains(state.prices) and region.shares.contains(state.shares)):
            return False
        return not any(evaluate(region.saving_at_shares(i, state.shares), state.prices) for i in region.spending)

    def satisfies(self, side: int, relation: Relation, effort: Effort) -> bool:
        """Whether the relation holds all over it. It may be False though it does, if the slopes are irrational."""
        region = self.region
        if not all(relation.holds(state[side]) for state in self.samples):
            return False
        if region.side(side).satisfies(relation):
            return True
        if not region.curved or any(isinstance(a, Algebraic) for a in relation.form[1:]):
            return False
        effort.spend()
        at_most_zero = [negated(relation.form), relation.form] if relation.equal else [negated(relation.form)]
        return not any(greatest(region, side, (0, *form[1:]), effort, above=-form[0]) for form in at_most_zero)

    def fixes(self, side: int, forms: Sequence[Form], effort: Effort) -> bool:
        """Whether these forms are constant on it. Only some that span the others need be asked about."""
        polytope = self.region.side(side)
        varying = [form for form in forms if not polytope.is_constant(form)]
        if not varying or not self.region.curved:
            return not varying
        chart, sample = polytope.chart(varying), self.samples[0][side]
        spanning = chart.parameters[: chart.preferred]
        return all(self.satisfies(side, Relation((-evaluate(f, sample), *f[1:]), True), effort) for f in spanning)

    def lies_in(self, other: Region, effort: Effort) -> bool:
        """True only if it does. The other region must hold only equilibria, as far as its prices are normalized."""
        mine = self.region
        if not all(other.prices.contains(state.prices) for state in self.samples):
            return False
        if not all(other.shares.contains(state.shares) for state in self.samples):
            return False
        if not all(map(mine.spends_all, other.spending)):
            return False
        try:
            return all(
                self.satisfies(side, relation, effort)
                for side in (PRICES, SHARES)
                for relation in mine.side(side).beyond(other.side(side))
            )
        except NotSettled:
            return False

    def is_irrational(self) -> bool:
        """True only if it has no rational point: a rational form is constant on it, at an irrational value."""
        return self.pinned is not None or any(
            self.satisfies(side, coordinate_is(len(values), j, value), Effort())
            for side, values in enumerate(self.samples[0])
            for j, value in enumerate(values)
            if isinstance(value, Algebraic)
        )


def _least_vertex(polytope: Polytope) -> Vector:
    """In dictionary order, which does not depend on how the polytope was found."""
    for j in range(polytope.size):
        minus_coordinate = affine(polytope.size, [(j, -1)])
        if polytope.dimension and not polytope.is_constant(minus_coordinate):
            least = -polytope.greatest(minus_coordinate)[0]
            polytope = polytope.cut([coordinate_is(polytope.size, j, least)]) or polytope
    return polytope.vertex


def product(region: Region, pinned: Cut | None = None) -> Part:
    """The part of a region that has no curved budget. It is convex."""
    return Part(region, (State(_least_vertex(region.prices), _least_vertex(region.shares)),), True, pinned)


def single_point(merged: Merged, state: State) -> Part:
    """The part that holds just this equilibrium."""
    pins = Cut(*(pinned_at(side) for side in state))
    spending = merged.unsatiated(share for share, amount in enumerate(state.shares) if amount)
    region = Region(merged, Polytope(merged.m), Polytope(merged.n * merged.m), spending, ()).cut(*pins)
    assert region is not None
    return Part(region, (state,), True, None if state.is_rational else pins)
