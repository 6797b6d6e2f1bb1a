"""What a Farkas certificate means in the market's own terms. No verdict depends on this module.

No allocation: the multipliers of the supplies are weights on the goods. Counted with those, the bundles that the
agents may hold come to more than can be sold, whichever each agent takes.

No prices: the multipliers of one agent's optimality rules are a bundle that she likes enough for it to cost 1 or more.
The other multipliers show that whoever holds those goods then pays too much.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from .._errors import InternalError
from .._lp import Constraint, dot, solve_lp
from .._numbers import Real
from .market import Market, Vector

Basket: TypeAlias = tuple[tuple[str, Real], ...]
"""Goods by name, each with a positive amount or weight."""

_TRIES = 4  # of each kind of plain count; each costs a small LP for every agent
_ZERO, _ONE = Fraction(0), Fraction(1)


class Rule(NamedTuple):
    """A constraint of an LP, with what it stands for."""

    name: str
    constraint: Constraint
    kind: Literal["supply", "demand", "budget", "optimality", "cheapest", "free"]
    agent: int = -1
    good: int = -1


class Terms(NamedTuple):
    """What one agent may spend, and the value that she must get, if any."""

    budget: Real
    value: Real | None


@dataclass(frozen=True)
class Unaffordable:
    least_price: Real
    budget: Real


@dataclass(frozen=True)
class Imbalance:
    """The `agents` need `amount` of the weighted `goods`, and no more than `limit` can be sold.

    In a surplus, only they can take any, and at most `amount`, while `limit` or more must be sold.
    Sales are `relaxed` if they may differ from the supplies.
    """

    is_surplus: bool
    goods: Basket
    agents: tuple[str, ...]
    amount: Real
    limit: Real
    relaxed: bool


@dataclass(frozen=True)
class Floor:
    """`agent` could do better if `goods` cost less than `cost`. With no goods, she could with the free one."""

    agent: str
    goods: Basket
    cost: Real


@dataclass(frozen=True)
class Overspending:
    """Given the `floors`, someone pays `excess` or more too much.

    She is one of the `payers`, over her budget, or one of the `savers`, over the price of that favourite good.
    """

    floors: tuple[Floor, ...]
    payers: tuple[str, ...] = ()
    savers: tuple[tuple[str, str], ...] = ()
    excess: Real = _ZERO


Reason: TypeAlias = Unaffordable | Imbalance | Overspending


def _basket(market: Market, amounts: Vector) -> Basket:
    return tuple((good, amount) for good, amount in zip(market.goods, amounts, strict=True) if amount)


def _counts(weights: Vector) -> Iterator[tuple[bool, Vector]]:
    """Ways to count goods, plainest first, each with whether it is for a surplus.

    Single goods, then the heaviest or the lightest few, and at last the certificate's own weights, which cannot fail.
    Every bundle is one unit, so those may be shifted and scaled to run from 0 to 1.
    """
    m = len(weights)
    order = sorted(range(m), key=weights.__getitem__, reverse=True)
    heaviest, lightest = weights[order[0]], weights[order[-1]]

    def each_once(goods: list[int]) -> Vector:
        return tuple(Fraction(j in goods) for j in range(m))

    for j in order[:_TRIES]:
        yield False, each_once([j])
    for j in order[::-1][:_TRIES]:
        yield True, each_once([j])
    steps = [k for k in range(2, m - 1) if weights[order[k - 1]] != weights[order[k]]]
    for k in steps[:_TRIES]:
        is_surplus = k > m - k
        yield is_surplus, each_once(order[k:] if is_surplus else order[:k])
    yield False, tuple((weight - lightest) / (heaviest - lightest) for weight in weights)


def _extreme(weights: Vector, constraints: list[Constraint], greatest: bool) -> Real:
    best = solve_lp(weights if greatest else [-weight for weight in weights], constraints)
    return dot(weights, best.point)


def _possible_sales(market: Market, eps: Real) -> list[Constraint]:
    m = len(market.goods)
    constraints: list[Constraint] = [([1] * m, "=", sum(market.supplies))]
    for j, supply in enumerate(market.supplies):
        sold = [int(k == j) for k in range(m)]
        constraints += [(sold, "<=", supply * (1 + eps)), (sold, ">=", supply * (1 - eps))]
    return constraints


def _possible_bundles(utilities: Vector, prices: Vector, terms: Terms, eps: Real) -> list[Constraint]:
    constraints: list[Constraint] = [([1] * len(prices), "=", 1), (prices, "<=", terms.budget + eps)]
    if terms.value is not None:
        constraints.append((utilities, ">=", terms.value - eps))
    return constraints


def why_no_allocation(
    market: Market, prices: Vector, terms: list[Terms], used: list[tuple[Rule, Real]], eps: Real, relaxed: bool
) -> Reason:
    """Each amount is the optimum of a certified LP of its own, so it is true whatever suggested the count."""
    if min(prices) > 1 + eps:
        return Unaffordable(min(prices), 1 + eps)
    weights: list[Real] = [_ZERO] * len(prices)
    for rule, multiplier in used:
        if rule.kind == "supply":
            weights[rule.good] += multiplier
    bundles = [_possible_bundles(u, prices, own, eps) for u, own in zip(market.utilities, terms, strict=True)]
    relaxed = relaxed and eps != 0
    for is_surplus, count in _counts(tuple(weights)):
        amounts = [_extreme(count, possible, greatest=is_surplus) for possible in bundles]
        amount = dot(market.demands, amounts)
        if relaxed:
            limit = _extreme(count, _possible_sales(market, eps), greatest=not is_surplus)
        else:
            limit = dot(count, market.supplies)
        if amount < limit if is_surplus else amount > limit:
            agents = tuple(agent for agent, own in zip(market.agents, amounts, strict=True) if own)
            return Imbalance(is_surplus, _basket(market, count), agents, amount, limit, relaxed)
    raise InternalError("a certificate's weights show no shortage")


def _floor(market: Market, i: int, amounts: list[Real], free: int) -> Floor:
    """The amounts, scaled to a unit, cost 1 or more. The free good adds nothing to that."""
    total = sum(amounts, _ZERO)
    goods = _basket(market, tuple(_ZERO if j == free else amount / total for j, amount in enumerate(amounts)))
    if len(goods) == 1:
        ((good, share),) = goods
        return Floor(market.agents[i], ((good, _ONE),), 1 / share)
    return Floor(market.agents[i], goods, _ONE)


def why_no_prices(market: Market, free: int, used: list[tuple[Rule, Real]]) -> Reason:
    """The rules add up to: Σ a·(cost - 1) + Σ c·(cost - a favourite's price) ≥ Σ b - Σ a.

    Here a, b and c are the sizes of the multipliers for budgets, optimality and the cheapest-bundle rule. One of the
    terms on the left is at least their weighted mean.
    """
    wanted: dict[int, list[Real]] = defaultdict(lambda: [_ZERO] * len(market.goods))
    total: dict[str, Real] = defaultdict(Fraction)
    for rule, multiplier in used:
        total[rule.kind] += abs(multiplier)
        if rule.kind == "optimality":
            wanted[rule.agent][rule.good] = abs(multiplier)
    floors = tuple(_floor(market, i, amounts, free) for i, amounts in wanted.items())
    for floor in floors:
        if not floor.goods:
            return Overspending((floor,))
    payers = tuple(market.agents[rule.agent] for rule, _ in used if rule.kind == "budget")
    savers = tuple((market.agents[rule.agent], market.goods[rule.good]) for rule, _ in used if rule.kind == "cheapest")
    excess = (total["optimality"] - total["budget"]) / (total["budget"] + total["cheapest"])
    return Overspending(floors, payers, savers, excess)
