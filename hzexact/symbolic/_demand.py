"""One agent's demand at symbolic prices. The cases are those of `_support`, split by which goods she can afford."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy

from .._core.record import Listing, Record
from .._errors import InputError
from .._formula.declaration import Declaration
from .._formula.tree import NOUGHT, Condition, Term
from .._numbers.floats import FloatMode, takes_floats
from .._numbers.parse import quoted
from .._numbers.quotient import Quotient
from .._real import Point
from .._work.runner import Run
from ._cases import Assumptions, essential, sample
from ._decide import possible
from ._facts import gather
from ._input import ByGood, Conditions, Reader, is_labelled
from ._logic import Formula, compare
from ._output import piecewise
from ._scope import Scope
from ._support import Support, supports
from ._wording import Wording

Sides: TypeAlias = dict[int, str]
"""For some goods, how the price compares with 1: "<", "=" or ">"."""


@dataclass(frozen=True)
class DemandCase(Record):
    """One agent's demand wherever `condition` holds. Where she cannot afford a unit, the formulas are empty or None.

    Attributes:
        condition: A sympy condition on the symbols.
        bundles: All the extreme optimal bundles, each by the goods' names.
        value: Her optimal value.
        alpha: The slope of the dual solution that has the least one.
        mu: Its intercept.
        suboptimality: For each good, alpha*price + mu - utility.
        example: A point of the case, or None if it was not settled whether there is one.

    Example:
        >>> from hzexact.symbolic import demand
        >>> (case,) = demand([1, 0], ["p", 0], "p > 1")
        >>> case.bundles, case.value
        (({'G1': 1/p, 'G2': (p - 1)/p},), 1/p)
    """

    condition: sympy.Basic
    bundles: tuple[Mapping[str, sympy.Expr], ...]
    value: sympy.Expr | None
    alpha: sympy.Expr | None
    mu: sympy.Expr | None
    suboptimality: Mapping[str, sympy.Expr]
    example: Mapping[sympy.Symbol, sympy.Expr] | None


@dataclass(frozen=True)
class DemandCases(Listing[DemandCase]):
    """The result of `demand`, a sequence of cases. At each point that meets `assuming`, exactly one of them holds.

    Attributes:
        assuming: The caller's assumptions, and then those that the data needs.
        cases: Each a DemandCase.

    Example:
        >>> from hzexact.symbolic import demand
        >>> cases = demand([1, 0], ["p", 0])
        >>> cases.assuming, cases.value
        ((p >= 0,), Piecewise((1/p, p > 1), (1, p < 1), (1, Eq(p, 1))))
    """

    assuming: tuple[sympy.Basic, ...]
    cases: tuple[DemandCase, ...]
    _listed = "cases"

    @property
    def value(self) -> sympy.Expr | None:
        """Her optimal value, as one Piecewise formula. None if she can never afford a unit."""
        pieces = [(case.value, case.condition) for case in self if case.bundles]
        return piecewise(pieces) if pieces else None


def _sides(
    goods: Sequence[int], prices: Sequence[Quotient], given: list[Formula], size: int
) -> Iterator[tuple[Sides, list[Formula]]]:
    """Each way in which the prices of these goods can compare with 1."""
    if not goods:
        yield {}, given
        return
    for side in "<=>":
        narrower = [*given, compare(prices[goods[0]] - 1, side)]
        if possible(narrower, size):
            for sides, formulas in _sides(goods[1:], prices, narrower, size):
                yield {goods[0]: side} | sides, formulas


def _bundles(support: Support, sides: Sides, prices: Sequence[Quotient]) -> Iterator[dict[int, Quotient]]:
    """A unit of one good, or a cheap and a dear good that together cost just 1."""
    for j, side in sides.items():
        if side == "=" or (side == "<" and support.satiated):
            yield {j: prices[j] ** 0}
        for k in sides:
            if side == "<" and sides[k] == ">":
                dear = (1 - prices[j]) / (prices[k] - prices[j])
                yield {j: 1 - dear, k: dear}


def _derive(
    worth: Mapping[str, Term], cost: Mapping[str, Term], given: list[Condition], declared: Mapping[str, Declaration]
) -> tuple[list[Condition], list[DemandCase]]:
    """The assumptions that were added, and the cases, which still hold hzexact's own form in place of sympy's."""
    scope, goods = Scope([*given, *cost.values(), *worth.values()], declared), list(cost)
    assumed = Assumptions(scope, given)
    p = [assumed.datum(cost[good], "prices", good, ">=") for good in goods]
    u = [assumed.datum(worth.get(good, NOUGHT), "utilities", good) for good in goods]
    facts, wording, zero = gather(assumed.formulas), Wording(scope, assumed.formulas), p[0] * 0

    def by_name(values: Mapping[int, Quotient], point: Point | None) -> dict[str, Term]:
        return {good: wording.term(values.get(k, zero), point) for k, good in enumerate(goods)}

    def case(formulas: list[Formula], point: Point | None, support: Support | None, sides: Sides) -> DemandCase:
        condition = wording.condition(essential(formulas, assumed.formulas, scope.size), facts, point)
        example = scope.values(point) if point else None
        if support is None:
            return DemandCase(condition, (), None, None, None, {}, example)
        low, high = support.low, support.high
        alpha = zero if support.satiated else (u[high] - u[low]) / (p[high] - p[low])
        mu = u[low] - alpha * p[low]
        gaps = {k: alpha * p[k] + mu - u[k] for k in range(len(goods)) if k not in support.goods}
        return DemandCase(
            condition=condition,
            bundles=tuple(by_name(shares, point) for shares in _bundles(support, sides, p)),
            value=wording.term(alpha + mu, point),
            alpha=wording.term(alpha, point),
            mu=wording.term(mu, point),
            suboptimality=by_name(gaps, point),
            example=example,
        )

    def regions() -> Iterator[tuple[list[Formula], Support | None, Sides]]:
        for support in supports(u, p, assumed.formulas, scope.size):
            for sides, formulas in _sides(support.goods, p, [*assumed.formulas, *support.formulas], scope.size):
                yield formulas, support, sides
        yield [*assumed.formulas, *(compare(price - 1, ">") for price in p)], None, {}  # all is too dear

    cases = []
    for formulas, support, sides in regions():
        listed, point = sample(scope, formulas)
        if listed:
            cases.append(case(formulas, point, support, sides))
    return assumed.added, cases


@takes_floats
def demand(
    utilities: ByGood,
    prices: ByGood,
    assuming: Conditions = (),
    *,
    time_limit: float | None = None,
    floats: FloatMode | None = None,
) -> DemandCases:
    """Derive the cases of one agent's demand, with the condition, the extreme optimal bundles and the dual of each.

    Args:
        utilities: Numbers and rational functions: a list, or a dictionary by the goods' names. A good that has
            a price but no utility is worth 0.
        prices: In the same form. That they are not negative is added to the assumptions.
        assuming: Conditions on the symbols, as for `prove`.
        time_limit: Seconds after which to raise NotSettled.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        DemandCases, a sequence of DemandCase.

    Example:
        >>> from hzexact.symbolic import demand
        >>> cases = demand([1, "t", 0], [2, "p", 0], ["0 <= p <= 1/2", "0 < t < 1/2"])
        >>> [case.condition for case in cases]
        [t > p/2, t < p/2, Eq(t, p/2)]
    """
    reader = Reader()
    worth, cost = reader.by_good(utilities, "utilities"), reader.by_good(prices, "prices")
    given = reader.conditions(assuming, "assuming")
    if not cost:
        raise InputError("prices: give the price of at least one good")
    if unknown := [good for good in worth if good not in cost]:
        raise InputError(f"utilities: {quoted(unknown[0])} has no price; add it to the prices")
    if not is_labelled(utilities) and len(worth) != len(cost):
        raise InputError(f"utilities: found {len(worth)} entries; give {len(cost)}, one for each price")
    reader.note_lost_assumption()
    added, cases = Run.of(time_limit).call(_derive, worth, cost, given, reader.declared)
    writer = reader.writer()
    return DemandCases(writer.stated(given) + writer.derived(added), writer.derived(cases))
