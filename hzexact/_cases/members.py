"""Points of a curved region: any one, or one at which a form is greatest.

The cheap ways come first. An LP settles given prices; lower prices lead to smaller regions; boxes close what is
empty and corner what is isolated. The sweep decides what is left.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from .._errors import NotSettled
from .._lp import dot
from .._lp.forms import Form, Relation, evaluate
from .._numbers import Real
from .._numbers.algebraic import enclosure
from .boxes import Boxes
from .linearize import simplified
from .region import PRICES, Cut, Region, State
from .sweeps import Effort, systems

_MOST_CORNERS = 24  # vertices of the prices that are tried
_BRIEF_ROUNDS = 2  # of boxes; most empty regions close in these
_ROUNDS = 40  # of boxes, where a sweep is likely to be slow
_MOST_BOXES = 3  # open at once, around isolated points
_BRIEF_SWEEP = 300  # samples


def inner_point(vertices: Sequence[Sequence[Real]], skew: int = 0) -> tuple[Real, ...]:
    """The mean of the vertices. With a `skew` their weights differ, so that no symmetry holds at it."""
    weights = [len(vertices) + skew * k * k for k in range(len(vertices))]
    return tuple(dot(weights, values) / sum(weights) for values in zip(*vertices, strict=True))


def _with_prices(region: Region, prices: tuple[Real, ...]) -> State | None:
    shares = region.allocation_for(prices)
    return None if shares is None else State(prices, shares)


def _with_shares(region: Region, shares: tuple[Real, ...]) -> State | None:
    prices = region.prices_for(shares)
    return None if prices is None else State(prices.vertex, shares)


def easy_members(region: Region) -> tuple[State, ...]:
    """Those at the cheapest vertex of the prices that has one, and at their centre. There may be others."""
    vertices = region.prices.vertices
    at_vertices = (_with_prices(region, vertex) for vertex in sorted(vertices, key=sum)[:_MOST_CORNERS])
    found = next(filter(None, at_vertices), None), _with_prices(region, inner_point(vertices))
    return tuple(filter(None, found))


def _is_rational(region: Region) -> bool:
    return region.prices.is_rational and region.shares.is_rational


def is_overdetermined(region: Region) -> bool:
    """Whether its budgets are all equations, and too many for an allocation at most prices. It only guides the work."""
    return region.spending.issuperset(region.curved) and len(region.curved) > region.shares.dimension


def cornering(region: Region) -> Boxes | None:
    """Small boxes that hold all of it, if its budgets are all equations and boxes corner their solutions."""
    if not region.spending.issuperset(region.curved):
        return None
    boxes = Boxes(region)
    for near in boxes.narrow(_ROUNDS):
        if len(boxes.open) > _MOST_BOXES or _with_prices(region, near.prices):
            return None  # it seems to be a family after all
    return boxes if boxes.are_cornered else None


def cornered(region: Region) -> list[Region] | None:
    """The same, as simplified regions."""
    boxes = cornering(region)
    return None if boxes is None else [own for hull in boxes.clusters() for own in simplified(hull)]


def lowered(region: Region, keeping: Form | None = None) -> list[Region] | None:
    """Faces of the region onto which all of it slides, at fixed shares; None if no such slide is plain.

    Lowering prices breaks no budget that need not be spent. `keeping` is a form that must not fall on the way.
    """
    chart = region.prices.chart()
    spent_forms = [form for i in region.curved if i in region.spending for form in region.price_forms(i)]
    for k in range(1, region.prices.dimension + 1):
        rise = [form[k] for form in chart.coordinates]  # 1 for the parameter's own good
        if min(rise) < 0 or (keeping and dot(keeping[1:], rise) > 0):
            continue
        if any(dot(form[1:], rise) for form in spent_forms):
            continue
        floors = (r.form for r in region.prices.relations if not r.equal and dot(r.form[1:], rise) > 0)
        return [face for floor in floors for face in simplified(region.cut([Relation(floor, True)]))]
    return None


def _swept_member(region: Region, effort: Effort) -> State | None:
    if not region.curved:
        return State(region.prices.vertex, region.shares.vertex)
    system = systems(region)[0]
    label = system.cells(effort, whole=0)[0].label
    return system.state(label) if label else None


def _first(states: Iterator[State | None]) -> State | None:
    return next(filter(None, states), None)


def member(region: Region, effort: Effort) -> State | None:
    """A point of a simplified region, or None if it is empty."""
    if not region.curved or not _is_rational(region):
        return _swept_member(region, effort)
    if easy := easy_members(region):
        return easy[0]
    if (faces := lowered(region)) is not None:
        return _first(member(face, effort) for face in faces)
    boxes = Boxes(region)
    if not boxes.may_hold_a_point():
        return None
    first_rounds = _BRIEF_ROUNDS if region.spending.issuperset(region.curved) else 0  # inequalities leave wide boxes
    for rounds, samples in ((first_rounds, _BRIEF_SWEEP), (_BRIEF_ROUNDS, 10 * _BRIEF_SWEEP), (_ROUNDS, effort.left)):
        for near in boxes.narrow(rounds):
            effort.spend()
            if found := _with_prices(region, near.prices) or _with_shares(region, near.shares):
                return found
        with suppress(NotSettled):
            within = effort.at_most(samples)
            return _first(_swept_member(own, within) for hull in boxes.clusters() for own in simplified(hull))
    raise NotSettled("the cell decomposition is too large")


def greatest(region: Region, side: int, form: Form, effort: Effort, above: Real | None = None) -> State | None:
    """A point of the region at which a form of one side is greatest. None if no point has it `above` this."""
    polytope = region.side(side)
    bound, top = polytope.greatest(form)
    if above is not None and bound <= above:
        return None
    if at_top := (_with_prices if side == PRICES else _with_shares)(region, top):
        return at_top
    if polytope.is_constant(form):
        return member(region, effort)
    best = None
    if (faces := lowered(region, form if side == PRICES else None)) is not None:
        for face in faces:
            if better := greatest(face, side, form, effort, above):
                best, above = better, evaluate(form, better[side])
        return best
    if above is not None:  # only the part above need be swept
        floor: Fraction = enclosure(above, 64)[0]
        region = region.cut(*Cut.on(side, [Relation((form[0] - floor, *form[1:]))])) or region
    system = systems(region, (side, form))[0]
    if labels := [cell.label for cell in system.cells(effort, whole=1, highest=True) if cell.label]:
        best = system.state(labels[-1])
    return best if best and (above is None or evaluate(form, best[side]) > above) else None
