"""Pieces: regions that are known not to be empty, and that are proved connected wherever that can be done.

Three proofs are tried. One allocation may suit all the prices, or one price vector all the allocations; either
way straight lines lead from every point to one convex set. Otherwise the region is swept. A gap along the first
axis splits it, isolated points become products of polytopes over a number field, and the cells join the rest.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any

from .._core.market import Vector
from .._errors import NotSettled
from .._lp.polytope import Form, Relation, affine, evaluate, negated
from .._numbers import Algebraic, Real
from .._real import Cell, leaves
from .curved import PRICES, SHARES, Point, System, at_prices, greatest, member, parts, price_dimension, systems
from .region import Cut, Region

if TYPE_CHECKING:
    from .family import Family

EFFORT = 20_000  # samples in one sweep, after which connectedness is left unproved
_KEPT = 12  # sample points that are remembered, to answer easy questions without another sweep


@dataclass(frozen=True, eq=False)
class Piece:
    """A closed set of equilibria with one description, its `family`."""

    _region: Region = field(repr=False)
    _samples: tuple[Point, ...] = field(repr=False)
    _connected: bool = field(default=True, repr=False)
    _pinned: Cut | None = field(default=None, repr=False)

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

    def __hash__(self) -> int:
        return hash(self._key[0])

    @cached_property
    def _has_all_prices(self) -> bool:
        region = self._region
        return not region.curved or at_prices(region, region.prices.vertices) is not None

    @cached_property
    def dimension(self) -> int:
        """The dimension of its set of prices."""
        return self._region.prices.dimension if self._has_all_prices else price_dimension(self._region)

    @cached_property
    def vertices(self) -> tuple[Vector, ...] | None:
        """The vertices of its set of prices, or None where that is not known to be a polytope."""
        prices = self._region.prices
        if self._has_all_prices:
            return prices.vertices
        if prices.dimension > 1 or not self._connected:
            return None
        (form,) = prices.chart().parameters
        return tuple(sorted({greatest(self._region, PRICES, way)[0] for way in (form, negated(form))}))

    @cached_property
    def family(self) -> Family:
        """Its prices and allocation as formulas in a few parameters, and the conditions on those."""
        from .family import describe

        return describe(self._region)

    def _contains(self, point: Point) -> bool:
        """Whether it holds this equilibrium."""
        region, (prices, shares) = self._region, point
        inside = region.prices.contains(prices) and region.shares.contains(shares)
        return inside and not any(evaluate(region.saving_at_shares(i, shares), prices) for i in region.spending)

    def _satisfies(self, side: int, relation: Relation) -> bool:
        region = self._region
        if not all(relation.holds(point[side]) for point in self._samples):
            return False
        if (region.prices, region.shares)[side].satisfies(relation):
            return True
        if not region.curved or any(isinstance(a, Algebraic) for a in relation.form[1:]):
            return False
        direction = (0, *relation.form[1:])
        ways = (negated(direction), direction)[: 1 + relation.equal]
        return all(relation.holds(greatest(region, side, way)[side]) for way in ways)

    def _lies_in(self, other: Piece) -> bool:
        """True only if it does."""
        mine, theirs = self._region, other._region
        return (
            all(map(other._contains, self._samples))
            and all(mine.spends_all(i) for i in theirs.spending)
            and all(self._satisfies(PRICES, relation) for relation in theirs.prices.relations)
            and all(self._satisfies(SHARES, relation) for relation in theirs.shares.relations)
        )

    def _fixes(self, form: Form) -> bool:
        """Whether a form in the shares is constant on it."""
        value = evaluate(form, self._samples[0][SHARES])
        return self._satisfies(SHARES, Relation((form[0] - value, *form[1:]), True))


def simplest_first(point: Point) -> tuple[bool, Point]:
    return any(isinstance(a, Algebraic) for side in point for a in side), point


def _product(region: Region, pinned: Cut | None = None) -> Piece:
    """Its member is the least in dictionary order, which does not depend on how it was found."""
    corner = []
    for polytope in (region.prices, region.shares):
        for j in range(polytope.size):
            if polytope.dimension and not polytope.is_constant(form := affine(polytope.size, [(j, -1)])):
                polytope = polytope.cut([Relation((-polytope.greatest(form)[0], *form[1:]), True)]) or polytope
        corner.append(polytope.vertex)
    return Piece(region, ((corner[PRICES], corner[SHARES]),), True, pinned)


def _on(side: int, relations: Sequence[Relation]) -> Cut:
    return (list(relations), []) if side == PRICES else ([], list(relations))


def _isolated(region: Region, system: System, path: Sequence[Cell]) -> Iterator[Piece]:
    """With all the swept forms fixed, every budget is linear."""
    side = system.parameter(0)[0]
    pins = [Relation((-cell.sample, *system.parameter(axis)[1][1:]), True) for axis, cell in enumerate(path)]
    cut, irrational = _on(side, pins), any(isinstance(cell.sample, Algebraic) for cell in path)
    definition = [*region.prices.relations, *cut[PRICES]], [*region.shares.relations, *cut[SHARES]]
    fixed = region.cut(*cut)
    assert fixed is not None
    for part in fixed.simplified():
        yield _product(part, definition if irrational else None)


def _end(cells: Sequence[Cell], k: int, way: int) -> Real:
    """A rational bound on the run of true cells that ends at cell k: the end itself, or a point in the gap."""
    if not isinstance(cells[k].sample, Algebraic):
        return cells[k].sample
    return cells[k + way].sample


def _by_sweeping(region: Region, system: System) -> Iterator[Piece]:
    cells = system.cells(effort=EFFORT)
    side, form = system.parameter(0)
    runs = [list(run) for true, run in groupby(range(len(cells)), lambda k: bool(cells[k].label)) if true]
    for run in runs:
        own = [cells[k] for k in run]
        paths = list(leaves(own))
        if all(cell.is_point for path in paths for cell in path):
            for path in paths:
                yield from _isolated(region, system, path)
            continue
        low, high = _end(cells, run[0], -1), _end(cells, run[-1], 1)
        bounds = [Relation((-low, *form[1:])), Relation((high, *negated(form[1:])))]
        narrow = region.cut(*_on(side, bounds))
        assert narrow is not None
        if low == high:
            for part in narrow.simplified():
                yield from pieces(part)
            continue
        points = sorted({system.point(path[-1].label) for path in paths}, key=simplest_first)
        kept = points[:: -(-len(points) // _KEPT)]
        # The bounds only clutter the description, unless they split the region or are all that there is to say.
        useful = len(runs) > 1 or (side == PRICES and region.prices.dimension == 1)
        yield Piece(narrow if useful else region, tuple(kept), parts(own) == 1)


def pieces(region: Region) -> Iterator[Piece]:
    """Pieces whose union is the region, which must have been simplified."""
    if not region.curved:
        yield _product(region)
        return
    corners = region.prices.vertices
    if hub := at_prices(region, corners):
        yield Piece(region, tuple((corner, hub.shares.vertex) for corner in corners))
        return
    least = tuple(map(min, zip(*corners, strict=True)))
    if least in corners and region.spending.isdisjoint(region.curved):  # lower prices break no budget
        if hub := at_prices(region, [least]):
            yield Piece(region, ((least, hub.shares.vertex),))
        return
    unproved: list[Piece] = []
    for system in systems(region):
        try:
            found = list(_by_sweeping(region, system))
        except NotSettled:
            continue
        if all(piece._connected for piece in found):
            yield from found
            return
        unproved = found
    if not unproved and (point := member(region)):
        unproved = [Piece(region, (point,), False)]
    yield from unproved


def union(first: Piece, second: Piece) -> Piece | None:
    """Two products with one factor in common, if the other factors are the two halves of a polytope."""
    a, b = first._region, second._region
    if a.curved or b.curved or first._pinned or second._pinned:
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
                whole = type(mine)(mine.size).cut(own + other)
                changes: dict[str, Any] = {("prices", "shares")[side]: whole, "spending": a.spending & b.spending}
                return _product(replace(a, **changes))
    return None
