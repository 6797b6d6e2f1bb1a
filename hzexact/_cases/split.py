"""From a region to parts that are proved connected, as far as the effort goes.

Three proofs are tried. One allocation may suit all the prices, so that straight lines lead from every point to
one convex set. Or lower prices may lead from every point to some faces, which are smaller regions. Otherwise
the region is swept: a gap along the first axis splits it, isolated points become products of polytopes over a
number field, and the cells join the rest.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from .._errors import NotSettled
from .._lp.forms import Relation, negated
from .._numbers import Algebraic, Real
from .._real import Cell, connected_groups, leaves
from .isolated import pinned_parts
from .join import join
from .linearize import simplified
from .members import lowered, member
from .part import Part, product, some_samples, thinned
from .region import PRICES, Cut, Region, State
from .sweeps import Effort, System, systems

BRIEF, FULL = 500, 20_000  # samples in one sweep


def _is_rational(path: Sequence[Cell]) -> bool:
    return not any(isinstance(cell.sample, Algebraic) for cell in path)


def _rational_end(cells: Sequence[Cell], last: int, way: int) -> Real:
    """A bound on a run of true cells: its end if that is rational, or else a point in the gap beyond."""
    return cells[last + way].sample if isinstance(cells[last].sample, Algebraic) else cells[last].sample


def _by_sweeping(region: Region, system: System, effort: Effort) -> Iterator[Part]:
    cells = system.cells(effort)
    side, form = system.parameter(0)
    runs = [list(run) for true, run in groupby(range(len(cells)), lambda k: bool(cells[k].label)) if true]
    for run in runs:
        own = [cells[k] for k in run]
        paths = list(leaves(own))
        if all(cell.is_point for path in paths for cell in path):
            for path in paths:
                yield from pinned_parts(region, system, [cell.sample for cell in path])
            continue
        low, high = _rational_end(cells, run[0], -1), _rational_end(cells, run[-1], 1)
        narrow = region.cut(*Cut.on(side, [Relation((-low, *form[1:])), Relation((high, *negated(form[1:])))]))
        assert narrow is not None
        if low == high:
            for flatter in simplified(narrow):
                yield from connected_parts(flatter, effort)
            continue
        # Rational points are enough to remember, and far cheaper to compute with.
        remembered = thinned(list(filter(_is_rational, paths)) or paths)
        samples = some_samples(system.state(path[-1].label) for path in remembered)
        # The bounds only clutter the description, unless they split the region or are all that there is to say.
        useful = len(runs) > 1 or (side == PRICES and region.prices.dimension == 1)
        yield Part(narrow if useful else region, samples, len(connected_groups(own)) == 1)


def as_products(region: Region, effort: Effort) -> list[Part] | None:
    """Products of polytopes whose union is the region, if its smaller sweep shows that it is so degenerate."""
    with suppress(NotSettled):
        found = list(_by_sweeping(region, systems(region)[0], effort))
        if not any(part.region.curved for part in found):
            return found
    return None


def connected_parts(region: Region, effort: Effort) -> list[Part]:
    """Parts whose union is the simplified region. It raises NotSettled if even its emptiness is not settled."""
    if not region.curved:
        return [product(region)]
    if region.hub is not None:
        return [Part(region, tuple(State(vertex, region.hub) for vertex in region.prices.vertices))]
    effort.spend()  # the faces alone can be very many
    faces = lowered(region)
    if faces is not None:
        below = [part for face in faces for part in connected_parts(face, effort)]
        if not below:
            return []
        if [group.proved for group in join(below, effort, FULL)] == [True]:
            return [Part(region, some_samples(state for part in below for state in part.samples))]
    unproved: list[Part] = []
    untried = systems(region)
    for samples in (BRIEF, FULL):  # either side may be much the easier to sweep, so they take turns
        for system in list(untried):
            with suppress(NotSettled):
                found = list(_by_sweeping(region, system, effort.at_most(samples)))
                if all(part.connected for part in found):
                    return found
                unproved = found
                untried.remove(system)
    if unproved:
        return unproved
    state = member(region, effort)
    return [Part(region, (state,), connected=False)] if state else []
