"""Questions about a region whose budgets are bilinear, answered by a cell decomposition.

With the prices fixed the budgets are linear in the shares, and the other way round. So it is enough to sweep
the few linear forms, on one side, that the budgets depend on. Over each swept point the region is a polytope.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .._lp import dot
from .._lp.polytope import Chart, Form, Relation, affine, evaluate
from .._numbers import Real, to_fmpq
from .._numbers.algebraic import enclosure
from .._real import Cell, Condition, decompose
from .region import Cut, Region

Point = tuple[tuple[Real, ...], tuple[Real, ...]]
"""Prices, and the shares of the merged market."""

PRICES, SHARES = 0, 1
EFFORT = 20_000  # samples in one sweep, after which connectedness is left unproved


def polynomial(form: Form, variables: Sequence[fmpq_mpoly], ring: fmpq_mpoly_ctx) -> fmpq_mpoly:
    terms = (to_fmpq(a) * v for a, v in zip(form[1:], variables, strict=True) if a)
    return sum(terms, ring.constant(to_fmpq(form[0])))


@dataclass(frozen=True)
class System:
    """A region as polynomial conditions, in the parameters of a chart of each side."""

    charts: tuple[Chart, Chart]
    coordinates: tuple[list[fmpq_mpoly], list[fmpq_mpoly]]
    facets: list[Condition]
    budgets: list[Condition]
    swept: list[int]

    @staticmethod
    def of(region: Region, forms: Sequence[Sequence[Form]] = ((), ()), first: int = PRICES) -> System:
        """Sweeps the given forms of each side, starting on the side `first`."""
        charts = region.prices.chart(forms[PRICES]), region.shares.chart(forms[SHARES])
        k, m = region.prices.dimension, region.merged.m
        ring = fmpq_mpoly_ctx.get(("y", k + region.shares.dimension))
        variables = ring.gens()[:k], ring.gens()[k:]
        p, x = ([polynomial(f, v, ring) for f in c.coordinates] for c, v in zip(charts, variables, strict=True))
        facets = [(polynomial(f, v, ring), ">=") for c, v in zip(charts, variables, strict=True) for f in c.facets]
        budgets = [
            (
                sum((-p[j] * x[i * m + j] for j in range(m)), ring.constant(region.merged.demands[i])),
                "=" if i in region.spending else ">=",
            )
            for i in region.curved
        ]
        swept = [k * side + index for side in (first, 1 - first) for index in range(charts[side].preferred)]
        return System(charts, (p, x), facets, budgets, swept)

    def cells(self, **options: Any) -> list[Cell]:
        return decompose([*self.facets, *self.budgets], self.swept, **options)

    def parameter(self, axis: int) -> tuple[int, Form]:
        """The side and the form of a swept axis."""
        index, k = self.swept[axis], len(self.charts[PRICES].parameters)
        return (
            (PRICES, self.charts[PRICES].parameters[index])
            if index < k
            else (SHARES, self.charts[SHARES].parameters[index - k])
        )

    def point(self, label: Sequence[Real]) -> Point:
        k = len(self.charts[PRICES].parameters)
        prices = tuple(evaluate(form, label[:k]) for form in self.charts[PRICES].coordinates)
        return prices, tuple(evaluate(form, label[k:]) for form in self.charts[SHARES].coordinates)


def coupled(region: Region) -> tuple[list[Form], list[Form]]:
    """The forms of each side that the budgets depend on."""
    return (
        [form for i in region.curved for form in region.price_forms(i)],
        [form for i in region.curved for form in region.share_forms(i)],
    )


def systems(region: Region, goal: tuple[int, Form] | None = None) -> list[System]:
    """The region swept on either side, after the `goal` if there is one. The smaller sweep comes first."""
    found = []
    for side, forms in enumerate(coupled(region)):
        chosen: list[list[Form]] = [[], []]
        if goal:
            chosen[goal[0]].append(goal[1])
        chosen[side] += forms
        found.append(System.of(region, chosen, goal[0] if goal else side))
    return sorted(found, key=lambda system: len(system.swept))


def lowered(region: Region, keeping: Form | None = None) -> list[Region] | None:
    """Faces of the region onto which all of it slides, at fixed shares; None if no such slide is plain.

    Lowering prices breaks no budget that need not be spent. `keeping` is a form that must not fall on the way.
    """
    chart, spent = region.prices.chart(), [i for i in region.curved if i in region.spending]
    for k in range(1, region.prices.dimension + 1):
        rise = [form[k] for form in chart.coordinates]  # 1 for the parameter's own good
        if min(rise) < 0 or (keeping and dot(keeping[1:], rise) > 0):
            continue
        if any(dot(form[1:], rise) for i in spent for form in region.price_forms(i)):
            continue
        floors = (r for r in region.prices.relations if not r.equal and dot(r.form[1:], rise) > 0)
        faces = (region.cut([Relation(floor.form, True)]) for floor in floors)
        return [part for face in faces if face for part in face.simplified()]
    return None


def member(region: Region, effort: int | None = None) -> Point | None:
    if not region.curved:
        return region.prices.vertex, region.shares.vertex
    if (faces := lowered(region)) is not None:
        return next(filter(None, (member(face, effort) for face in faces)), None)
    system = systems(region)[0]
    label = system.cells(whole=0, effort=effort)[0].label
    return label and system.point(label)


def at_prices(region: Region, prices: Sequence[Sequence[Real]]) -> Region | None:
    """The region with only the allocations that meet every budget at each of these prices."""
    budgets = (Relation(region.saving_at_prices(i, p), i in region.spending) for p in prices for i in region.curved)
    return region.cut(on_shares=list(budgets))


def at_shares(region: Region, shares: Sequence[Real]) -> Region | None:
    return region.cut([Relation(region.saving_at_shares(i, shares), i in region.spending) for i in region.curved])


def greatest(
    region: Region, side: int, form: Form, above: Real | None = None, effort: int | None = None
) -> Point | None:
    """A point of the region at which a form of one side is greatest. None if no point has it `above` this."""
    polytope = (region.prices, region.shares)[side]
    bound, top = polytope.greatest(form)
    if above is not None and bound <= above:
        return None
    if side == PRICES and (rest := at_prices(region, [top])):
        return top, rest.shares.vertex
    if side == SHARES and (rest := at_shares(region, top)):
        return rest.prices.vertex, top
    if polytope.is_constant(form):
        return member(region, effort)
    best = None
    if (faces := lowered(region, form if side == PRICES else None)) is not None:
        for face in faces:
            if best := greatest(face, side, form, above, effort) or best:
                above = evaluate(form, best[side])
        return best
    if above is not None:  # only the part above need be swept
        floor = Relation((form[0] - enclosure(above, 64)[0], *form[1:]))
        region = region.cut(*on_side(side, [floor])) or region
    system = systems(region, (side, form))[0]
    if labels := [cell.label for cell in system.cells(whole=1, highest=True, effort=effort) if cell.label]:
        best = system.point(labels[-1])
    return best if best and (above is None or evaluate(form, best[side]) > above) else None


def has_dimension(region: Region, dimension: int) -> bool:
    """Whether some cell of prices of at least this dimension, which is 1 or more, has an allocation."""
    size = region.merged.m
    units = [affine(size, [(j, 1)]) for j in range(size)]
    system = System.of(region, ([*coupled(region)[PRICES], *units], ()))
    return any(cell.label for cell in system.cells(whole=0, codimension=region.prices.dimension - dimension))


def on_side(side: int, relations: Sequence[Relation]) -> Cut:
    return (list(relations), []) if side == PRICES else ([], list(relations))
