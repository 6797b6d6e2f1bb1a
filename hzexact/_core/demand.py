"""What each agent wants at given prices.

Her LP is: maximize u·x subject to Σx = 1, p·x ≤ 1, x ≥ 0. Its dual is: minimize α + μ subject to α ≥ 0 and
α·p_j + μ ≥ u_j. With two constraints, an extreme bundle is one good, or two that cost exactly 1 together.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .._errors import InputError, InternalError
from .._lp import Constraint, LPResult, dot
from .._lp.program import certifies
from .._numbers import Real, VectorLike
from .market import Market, Vector, as_prices
from .record import Detail, Listing, in_market


@dataclass(frozen=True)
class AgentDemand(Detail):
    """One agent's demand. All figures are for a single agent, not for her group.

    Attributes:
        agent: Her group's name.
        value: The most that she can get for one dollar.
        bundles: All her extreme optimal bundles.
        alpha, mu: The optimal dual solution with the least α.
        suboptimality: For each good j, α·p_j + μ - u_j: the greatest δ for which it is δ-suboptimal (Lemma 3.5).

    Example:
        >>> from hzexact import Market, demand
        >>> first = demand(Market([[1, 0], [1, 0]]), [2, 0])[0]
        >>> print(first.value, first.alpha, first.mu)
        1/2 1/2 0
    """

    agent: str
    value: Real
    bundles: tuple[Vector, ...]
    alpha: Real
    mu: Real
    suboptimality: Vector


@dataclass(frozen=True)
class Demand(Listing[AgentDemand]):
    """The answer of `demand`: a sequence of AgentDemand, in the market's order.

    Attributes:
        market, prices: What was asked about.
        agents: The same sequence, as a tuple.

    Example:
        >>> from hzexact import Market, demand
        >>> [str(own.value) for own in demand(Market([[1, 0], [0, 1]]), [2, 0])]
        ['1/2', '1']
    """

    market: Market
    prices: Vector
    agents: tuple[AgentDemand, ...]
    _listed = "agents"

    def __post_init__(self) -> None:
        super().__post_init__()
        in_market(self.market, self.agents)


class Optimum(NamedTuple):
    """value_p(i), and the shares, by good, of a bundle that attains it."""

    value: Real
    shares: dict[int, Real]


def _upper_edge(u: Sequence[Fraction], p: Vector, by_price: list[int]) -> list[int]:
    """The goods along the rising upper edge of the convex hull of the points (p_j, u_j), from left to right."""
    edge: list[int] = []
    for j in by_price:
        if edge and u[j] <= u[edge[-1]]:
            continue
        while len(edge) > 1:
            a, b = edge[-2:]
            if (u[b] - u[a]) * (p[j] - p[a]) > (u[j] - u[a]) * (p[b] - p[a]):
                break
            edge.pop()  # b is not above the chord from a to j
        edge.append(j)
    return edge


def _costing_one(cheap: int, dear: int, prices: Vector) -> dict[int, Real]:
    """The shares of two goods in a unit that costs exactly 1."""
    share = (1 - prices[cheap]) / (prices[dear] - prices[cheap])
    return {cheap: 1 - share, dear: share}


def optima(market: Market, prices: Vector) -> Iterator[Optimum]:
    """Each agent's optimum. Some price must be at most 1.

    The (cost, value) pairs of bundles are the convex hull of the points (p_j, u_j). So her value is the height,
    at cost 1, of that hull's upper edge, which is level after its highest point.
    """
    by_price = sorted(range(len(prices)), key=prices.__getitem__)
    for u in market.utilities:
        edge = _upper_edge(u, prices, by_price)
        affordable = [j for j in edge if prices[j] <= 1]
        if affordable == edge:
            yield Optimum(u[edge[-1]], {edge[-1]: Fraction(1)})
        else:
            shares = _costing_one(affordable[-1], edge[len(affordable)], prices)
            yield Optimum(dot((u[j] for j in shares), shares.values()), shares)


def as_bundle(shares: dict[int, Real], size: int) -> Vector:
    return tuple(shares.get(j, Fraction(0)) for j in range(size))


def least_cost(utilities: Sequence[Fraction], prices: Vector) -> Real:
    """The cost of a cheapest optimal bundle.

    If she can afford a favourite good, it is the cheapest favourite. If not, every optimal bundle costs 1,
    since money left over would buy a little more of a favourite.
    """
    best = max(utilities)
    return min(Fraction(1), *(p for u, p in zip(utilities, prices, strict=True) if u == best))


def _extreme_bundles(goods: list[int], prices: Vector, must_spend: bool) -> Iterator[Vector]:
    for j in goods:
        if prices[j] == 1 or (prices[j] < 1 and not must_spend):
            yield as_bundle({j: Fraction(1)}, len(prices))
        for k in goods:
            if prices[j] < 1 < prices[k]:
                yield as_bundle(_costing_one(j, k, prices), len(prices))


def _check(found: AgentDemand, utilities: Vector, prices: Vector) -> None:
    """Weak duality: a bundle that she can afford has the value, and so has a feasible dual solution."""
    constraints: list[Constraint] = [(prices, "<=", 1), ([1] * len(prices), "=", 1)]
    for bundle in found.bundles[:1]:
        if certifies(LPResult("optimal", found.value, bundle, (found.alpha, found.mu)), utilities, constraints, ()):
            return
    raise InternalError(f"the demand of {found.agent} failed the check of its dual solution")


def demand(market: Market, prices: VectorLike) -> Demand:
    """By complementary slackness, the optimal bundles hold only goods of suboptimality 0, and cost 1 if α > 0."""
    p = as_prices(market, prices)
    if not 0 <= min(p) <= 1:
        raise InputError("prices: none may be negative, and one must be at most 1 for a unit to be affordable")
    agents = []
    for name, row, (value, _) in zip(market.agents, market.utilities, optima(market, p), strict=True):
        goods = list(zip(row, p, strict=True))
        slopes = [(u - value) / (price - 1) for u, price in goods if price > 1]
        alpha = max([Fraction(0), *slopes])
        gaps = tuple(alpha * (price - 1) + value - u for u, price in goods)
        bundles = _extreme_bundles([j for j, gap in enumerate(gaps) if gap == 0], p, must_spend=alpha > 0)
        agents.append(AgentDemand(name, value, tuple(bundles), alpha, value - alpha, gaps))
        _check(agents[-1], row, p)
    return Demand(market, p, tuple(agents))
