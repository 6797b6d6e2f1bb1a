"""From a region to pieces that are proved connected, wherever that can be done.

Three proofs are tried. One allocation may suit all the prices, so that straight lines lead from every point to
one convex set. Or lower prices may lead from every point to some faces, which are smaller regions. Otherwise
the region is swept: a gap along the first axis splits it, isolated points become products of polytopes over a
number field, and the cells join the rest.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from .._errors import NotSettled
from .._lp.polytope import Relation, negated
from .._numbers import Algebraic, Real
from .._real import Cell, connected_groups, leaves
from .curved import EFFORT, PRICES, SHARES, Point, System, at_prices, lowered, member, on_side, systems
from .join import join
from .piece import Piece, product, simplest_first
from .region import Region

_KEPT = 12  # sample points that a piece remembers, to answer easy questions without another sweep


def _some(points: Sequence[Point]) -> tuple[Point, ...]:
    distinct = sorted(set(points), key=simplest_first)
    return tuple(distinct[:: -(-len(distinct) // _KEPT)])


def _isolated(region: Region, system: System, path: Sequence[Cell]) -> Iterator[Piece]:
    """With all the swept forms fixed, every budget is linear."""
    side = system.parameter(0)[0]
    pins = [Relation((-cell.sample, *system.parameter(axis)[1][1:]), True) for axis, cell in enumerate(path)]
    cut, irrational = on_side(side, pins), any(isinstance(cell.sample, Algebraic) for cell in path)
    definition = [*region.prices.relations, *cut[PRICES]], [*region.shares.relations, *cut[SHARES]]
    fixed = region.cut(*cut)
    assert fixed is not None
    for part in fixed.simplified():
        yield product(part, definition if irrational else None)


def _end(cells: Sequence[Cell], k: int, way: int) -> Real:
    """A rational bound on the run of true cells that ends at cell k: the end itself, or a point in the gap."""
    if not isinstance(cells[k].sample, Algebraic):
        return cells[k].sample
    return cells[k + way].sample


def _by_sweeping(region: Region, system: System, effort: int) -> Iterator[Piece]:
    cells = system.cells(effort=effort)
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
        narrow = region.cut(*on_side(side, bounds))
        assert narrow is not None
        if low == high:
            for part in narrow.simplified():
                yield from pieces(part)
            continue
        # Rational points are enough to remember, and far cheaper to compute with.
        rational = [path for path in paths if not any(isinstance(cell.sample, Algebraic) for cell in path)] or paths
        kept = _some([system.point(path[-1].label) for path in rational[:: -(-len(rational) // _KEPT)]])
        # The bounds only clutter the description, unless they split the region or are all that there is to say.
        useful = len(runs) > 1 or (side == PRICES and region.prices.dimension == 1)
        yield Piece(narrow if useful else region, kept, len(connected_groups(own)) == 1)


def pieces(region: Region) -> Iterator[Piece]:
    """Pieces whose union is the region, which must have been simplified."""
    if not region.curved:
        yield product(region)
        return
    corners = region.prices.vertices
    if hub := at_prices(region, corners):
        yield Piece(region, tuple((corner, hub.shares.vertex) for corner in corners))
        return
    if (faces := lowered(region)) is not None:
        if not (below := [piece for face in faces for piece in pieces(face)]):
            return
        if [connected for _, connected in join(below)] == [True]:
            yield Piece(region, _some([point for piece in below for point in piece._samples]))
            return
    unproved: list[Piece] = []
    # Either side may be much the easier to sweep, so they take turns: the smaller sweep first, and briefly.
    attempts = [(system, EFFORT // 4) for system in systems(region)]
    for system, effort in attempts:
        try:
            found = list(_by_sweeping(region, system, effort))
        except NotSettled:
            attempts += [(system, EFFORT)] * (effort < EFFORT)
            continue
        if all(piece._connected for piece in found):
            yield from found
            return
        unproved = found
    if not unproved and (point := member(region)):
        unproved = [Piece(region, (point,), False)]
    yield from unproved
