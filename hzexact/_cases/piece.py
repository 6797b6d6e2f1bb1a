"""Pieces: regions that are known not to be empty, each with what has been proved of it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from .._core.market import Vector
from .._errors import NotSettled
from .._lp import dot
from .._lp.polytope import Form, Relation, affine, evaluate, negated
from .._numbers import Algebraic
from .curved import PRICES, SHARES, Point, at_prices, at_shares, greatest, has_dimension
from .region import Cut, Region

if TYPE_CHECKING:
    from .family import Family

_TIDYING = 500  # samples in a sweep whose only use is to shorten the answer


@dataclass(frozen=True, eq=False, repr=False)
class Piece:
    """A closed set of equilibria with one description, its `family`."""

    _region: Region
    _samples: tuple[Point, ...]
    _connected: bool = True
    _pinned: Cut | None = None

    @property
    def _relations(self) -> Cut:
        """With the budgets, these define it. Only a constant can be irrational."""
        return self._pinned or (list(self._region.prices.relations), list(self._region.shares.relations))

    @property
    def _is_point(self) -> bool:
        return not (self._region.prices.dimension or self._region.shares.dimension)

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        region = self._region
        return region.prices.relations, region.shares.relations, sorted(region.spending)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Piece) and self._key == other._key

    def __repr__(self) -> str:
        return f"<Piece with prices {self.family.prices}>"

    def __hash__(self) -> int:
        return hash(self._key[0])

    @cached_property
    def _has_all_prices(self) -> bool:
        region = self._region
        return not region.curved or at_prices(region, region.prices.vertices) is not None

    @cached_property
    def _plain_dimension(self) -> int:
        """A lower bound on `dimension` that takes no sweep."""
        if self._has_all_prices:
            return self._region.prices.dimension
        middle = [dot([Fraction(1, len(xs))] * len(xs), xs) for xs in zip(*self._rational_shares, strict=True)]
        slices = (at_shares(self._region, shares) for shares in (*self._rational_shares, middle) if shares)
        return max((own.prices.dimension for own in slices if own), default=0)

    @property
    def _rational_shares(self) -> list[Vector]:
        return [point[SHARES] for point in self._samples if not simplest_first(point)[0]]

    def _dimension_above(self, known: int) -> int:
        known = max(known, self._plain_dimension)
        unsure = range(self._region.prices.dimension, known, -1)
        return next((dimension for dimension in unsure if has_dimension(self._region, dimension)), known)

    @cached_property
    def dimension(self) -> int:
        """The dimension of its set of prices."""
        return self._dimension_above(0)

    @cached_property
    def vertices(self) -> tuple[Vector, ...] | None:
        """The vertices of its set of prices, or None where that is not known to be a polytope."""
        prices = self._region.prices
        if self._has_all_prices:
            return prices.vertices
        if prices.dimension > 1 or not self._connected:
            return None
        (form,) = prices.chart().parameters
        ends = (greatest(self._region, PRICES, way) for way in (form, negated(form)))
        return tuple(sorted({end[PRICES] for end in ends if end}))

    @cached_property
    def family(self) -> Family:
        """Its prices and allocation as formulas in a few parameters, and the conditions on those."""
        from .family import describe

        return describe(self._region)

    def _first_point(self) -> Piece:
        prices, shares = (
            [Relation(affine(len(side), [(j, 1)], -value), True) for j, value in enumerate(side)]
            for side in self._samples[0]
        )
        region = replace(self._region, curved=()).cut(prices, shares)
        assert region is not None
        return product(region, (prices, shares) if simplest_first(self._samples[0])[0] else None)

    def _contains(self, point: Point) -> bool:
        """Whether it holds this equilibrium."""
        region, (prices, shares) = self._region, point
        inside = region.prices.contains(prices) and region.shares.contains(shares)
        return inside and not any(evaluate(region.saving_at_shares(i, shares), prices) for i in region.spending)

    def _satisfies(self, side: int, relation: Relation, effort: int | None = None) -> bool:
        region = self._region
        if not all(relation.holds(point[side]) for point in self._samples):
            return False
        if (region.prices, region.shares)[side].satisfies(relation):
            return True
        if not region.curved or any(isinstance(a, Algebraic) for a in relation.form[1:]):
            return False
        ways = (negated(relation.form), relation.form)[: 1 + relation.equal]
        return not any(greatest(region, side, (0, *way[1:]), -way[0], effort) for way in ways)

    def _lies_in(self, other: Piece) -> bool:
        """True only if it does."""
        mine, theirs = self._region, other._region
        if not all(map(other._contains, self._samples)) or not all(map(mine.spends_all, theirs.spending)):
            return False
        sides = (PRICES, theirs.prices), (SHARES, theirs.shares)
        try:
            return all(self._satisfies(side, r, _TIDYING) for side, own in sides for r in own.relations)
        except NotSettled:
            return False

    def _is_irrational(self) -> bool:
        """True only if it has no rational point: a rational form is constant on it, at an irrational value."""
        return self._pinned is not None or any(
            self._satisfies(side, Relation(affine(len(point), [(j, 1)], -value), True))
            for side, point in enumerate(self._samples[0])
            for j, value in enumerate(point)
            if isinstance(value, Algebraic)
        )

    def _fixes(self, form: Form) -> bool:
        """Whether a form in the shares is constant on it."""
        value = evaluate(form, self._samples[0][SHARES])
        return self._satisfies(SHARES, Relation((form[0] - value, *form[1:]), True))


def simplest_first(point: Point) -> tuple[bool, Point]:
    return any(isinstance(a, Algebraic) for side in point for a in side), point


def product(region: Region, pinned: Cut | None = None) -> Piece:
    """Its member is the least in dictionary order, which does not depend on how it was found."""
    corner = []
    for polytope in (region.prices, region.shares):
        for j in range(polytope.size):
            if polytope.dimension and not polytope.is_constant(form := affine(polytope.size, [(j, -1)])):
                polytope = polytope.cut([Relation((-polytope.greatest(form)[0], *form[1:]), True)]) or polytope
        corner.append(polytope.vertex)
    return Piece(region, ((corner[PRICES], corner[SHARES]),), True, pinned)
