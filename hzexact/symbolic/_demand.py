"""One agent's demand at symbolic prices. The cases are those of `_support`, split by which goods she can afford."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy

from .._core.record import Listing
from .._errors import InputError
from .._numbers.parse import quoted
from .._real import Point
from ._cases import Assumptions, essential, sample
from ._decide import possible
from ._facts import gather
from ._input import conditions, named
from ._logic import Formula, compare
from ._prove import timed
from ._quotient import Quotient
from ._scope import Scope
from ._support import Support, supports


@dataclass(frozen=True)
class DemandCase:
    """Her demand wherever `condition` holds. The fields are those of `hzexact.AgentDemand`, by the goods' names.

    Where she cannot afford a unit there are no `bundles`, and the value and the dual are None. `example` is a
    point of the case, or None if it was not settled whether there is one.
    """

    condition: Any
    bundles: tuple[Mapping[str, Any], ...]
    value: Any
    alpha: Any
    mu: Any
    suboptimality: Mapping[str, Any]
    example: Mapping[Any, Any] | None


@dataclass(frozen=True)
class DemandCases(Listing[DemandCase]):
    """At each point that meets `assuming`, the condition of exactly one case holds."""

    assuming: tuple[Any, ...]
    cases: tuple[DemandCase, ...]
    _listed = "cases"

    @property
    def value(self) -> Any:
        """Her optimal value, as one Piecewise formula."""
        return sympy.Piecewise(*((case.value, case.condition) for case in self if case.bundles), evaluate=False)


def _sides(
    goods: Sequence[int], p: Sequence[Quotient], given: list[Formula], size: int
) -> Iterator[tuple[dict[int, str], list[Formula]]]:
    """Each way in which the prices of these goods can compare with 1."""
    if not goods:
        yield {}, given
        return
    for side in "<=>":
        if possible(more := [*given, compare(p[goods[0]] - 1, side)], size):
            yield from (({goods[0]: side} | sides, rest) for sides, rest in _sides(goods[1:], p, more, size))


def _bundles(support: Support, sides: dict[int, str], p: Sequence[Quotient]) -> Iterator[dict[int, Quotient]]:
    for j, side in sides.items():
        if side == "=" or (side == "<" and support.satiated):
            yield {j: p[j] ** 0}
        for k in sides:
            if (side, sides[k]) == ("<", ">"):
                dear = (1 - p[j]) / (p[k] - p[j])
                yield {j: 1 - dear, k: dear}


def demand(utilities: Any, prices: Any, assuming: Any = (), *, time_limit: float | None = None) -> DemandCases:
    """The cases of one agent's demand, with the condition, the extreme optimal bundles and the dual of each.

    `utilities` and `prices` are two lists, or dictionaries by the goods' names, of numbers and rational functions.
    A good that has a price but no utility is worth 0. That prices are not negative is added to the assumptions.
    """
    worth, cost, given = named(utilities, "utilities"), named(prices, "prices"), conditions(assuming, "assuming")
    if not cost:
        raise InputError("prices: give the price of at least one good")
    if unknown := [good for good in worth if good not in cost]:
        raise InputError(f"utilities: {quoted(unknown[0])} has no price; add it to the prices")
    if not isinstance(utilities, Mapping) and len(worth) != len(cost):
        raise InputError(f"utilities: found {len(worth)} entries; give {len(cost)}, one for each price")
    if time_limit is not None:
        return timed(time_limit, demand, worth, cost, given)
    scope, goods = Scope([*given, *cost.values(), *worth.values()]), list(cost)
    assumed = Assumptions(scope, given)
    p = [assumed.read(cost[good], "prices", good, ">=") for good in goods]
    u = [assumed.read(worth.get(good, sympy.S.Zero), "utilities", good) for good in goods]
    facts = gather(assumed.formulas)

    def condition(formulas: list[Formula], point: Point | None) -> Any:
        return scope.condition(essential(formulas, assumed.formulas, scope.size), facts, point)

    cases = []
    for support in supports(u, p, assumed.formulas, scope.size):
        low, high = support.low, support.high
        alpha = u[low] * 0 if support.satiated else (u[high] - u[low]) / (p[high] - p[low])
        mu = u[low] - alpha * p[low]
        for sides, formulas in _sides(support.goods, p, [*assumed.formulas, *support.formulas], scope.size):
            listed, point = sample(formulas, scope.size)
            if listed:
                gaps = [alpha * p[k] + mu - u[k] if k not in support.goods else mu * 0 for k in range(len(goods))]
                bundles = [
                    {good: scope.expression(shares.get(k, mu * 0), point) for k, good in enumerate(goods)}
                    for shares in _bundles(support, sides, p)
                ]
                cases.append(
                    DemandCase(
                        condition(formulas, point),
                        tuple(bundles),
                        scope.expression(alpha + mu, point),
                        scope.expression(alpha, point),
                        scope.expression(mu, point),
                        {good: scope.expression(gap, point) for good, gap in zip(goods, gaps, strict=True)},
                        scope.values(point) if point else None,
                    )
                )
    too_dear = [*assumed.formulas, *(compare(price - 1, ">") for price in p)]
    listed, point = sample(too_dear, scope.size)
    if listed:
        cases.append(
            DemandCase(condition(too_dear, point), (), None, None, None, {}, scope.values(point) if point else None)
        )
    return DemandCases(tuple(assumed.stated), tuple(cases))
