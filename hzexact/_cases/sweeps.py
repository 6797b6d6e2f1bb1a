"""A region whose budgets are bilinear, as polynomial conditions for a cell decomposition.

With the prices fixed the budgets are linear in the shares, and the other way round. So it is enough to sweep
the few linear forms, on one side, that the budgets depend on. Over each swept point the region is a polytope.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .._errors import NotSettled
from .._lp.forms import Form, affine, evaluate
from .._lp.polytope import Chart
from .._numbers import Real, to_fmpq
from .._real import Cell, Condition, Conditions, Oracle, Point, sweep
from .region import PRICES, SHARES, Region, State


class Effort:
    """So many samples of sweeps, and then NotSettled. Unlike a clock, it stops at the same place in each run."""

    def __init__(self, samples: float = inf, within: Effort | None = None) -> None:
        self.left, self._within = samples, within

    def at_most(self, samples: float) -> Effort:
        """A part of this effort."""
        return Effort(samples, self)

    def spend(self, samples: int = 1) -> None:
        if self.left < samples:
            raise NotSettled("the cell decomposition is too large")
        if self._within:
            self._within.spend(samples)
        self.left -= samples

    def counting(self, oracle: Oracle) -> Oracle:
        def counted(point: Point) -> tuple[object, Iterable[fmpq_mpoly]]:
            self.spend()
            return oracle(point)

        return counted


def _polynomial(form: Form, variables: Sequence[fmpq_mpoly], ring: fmpq_mpoly_ctx) -> fmpq_mpoly:
    terms = (to_fmpq(a) * variable for a, variable in zip(form[1:], variables, strict=True) if a)
    return sum(terms, ring.constant(to_fmpq(form[0])))


@dataclass(frozen=True)
class System:
    """A region in the parameters of a chart of each side. Those of the prices are the ring's first variables."""

    charts: tuple[Chart, Chart]
    prices: list[fmpq_mpoly]
    shares: list[fmpq_mpoly]
    conditions: list[Condition]
    swept: list[int]

    @staticmethod
    def of(region: Region, forms: Sequence[Sequence[Form]] = ((), ()), first: int = PRICES) -> System:
        """Sweeps the given forms of each side, starting on the side `first`."""
        if not (region.prices.is_rational and region.shares.is_rational):
            raise NotSettled("a curved region has irrational coefficients")
        merged, count = region.merged, region.prices.dimension
        charts = region.prices.chart(forms[PRICES]), region.shares.chart(forms[SHARES])
        ring = fmpq_mpoly_ctx.get(("y", count + region.shares.dimension))
        coordinates, conditions = [], list[Condition]()
        for chart, variables in zip(charts, (ring.gens()[:count], ring.gens()[count:]), strict=True):
            coordinates.append([_polynomial(form, variables, ring) for form in chart.coordinates])
            conditions += [(_polynomial(facet, variables, ring), ">=") for facet in chart.facets]
        prices, shares = coordinates
        for i in region.curved:
            costs = (-price * share for price, share in zip(prices, merged.bundle(i, shares), strict=True))
            conditions.append((sum(costs, ring.constant(merged.demands[i])), "=" if i in region.spending else ">="))
        swept = [count * side + index for side in (first, 1 - first) for index in range(charts[side].preferred)]
        return System(charts, prices, shares, conditions, swept)

    def cells(
        self, effort: Effort, *, whole: int | None = None, highest: bool = False, codimension: int | None = None
    ) -> list[Cell]:
        oracle = effort.counting(Conditions(self.conditions, self.swept))
        return sweep(len(self.swept), oracle, whole=whole, highest=highest, codimension=codimension)

    def parameter(self, axis: int) -> tuple[int, Form]:
        """The side and the form of a swept axis."""
        parameters = [(side, form) for side, chart in enumerate(self.charts) for form in chart.parameters]
        return parameters[self.swept[axis]]

    def state(self, label: Sequence[Real]) -> State:
        count = len(self.charts[PRICES].parameters)
        prices = tuple(evaluate(form, label[:count]) for form in self.charts[PRICES].coordinates)
        return State(prices, tuple(evaluate(form, label[count:]) for form in self.charts[SHARES].coordinates))

    def holds_around(self, prices: Sequence[Real]) -> bool:
        """True only if all prices near these have an allocation. It must sweep all the prices, and nothing else."""
        values = [evaluate(form, prices) for form in self.charts[PRICES].parameters]
        point = Point(values, len(values))
        label, reasons = Conditions(self.conditions, self.swept)(point)
        return bool(label) and all(point.sign(reason) for reason in reasons if reason)


def coupled(region: Region, side: int) -> list[Form]:
    """The forms of one side that the budgets depend on."""
    forms_of = region.price_forms if side == PRICES else region.share_forms
    return [form for i in region.curved for form in forms_of(i)]


def systems(region: Region, goal: tuple[int, Form] | None = None) -> list[System]:
    """The region swept on either side, after the `goal` if there is one. The smaller sweep comes first."""
    found = []
    for side in (PRICES, SHARES):
        chosen: list[list[Form]] = [[], []]
        if goal:
            chosen[goal[0]].append(goal[1])
        chosen[side] += coupled(region, side)
        found.append(System.of(region, chosen, goal[0] if goal else side))
    return sorted(found, key=lambda system: len(system.swept))


def over_all_prices(region: Region) -> System:
    m = region.merged.m
    return System.of(region, ([*coupled(region, PRICES), *(affine(m, [(j, 1)]) for j in range(m))], ()))
