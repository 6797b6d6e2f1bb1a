"""What each agent wants at given prices.

Her LP is: maximize u·x subject to Σx = 1, p·x ≤ 1, x ≥ 0. Its dual is: minimize α + μ subject to α ≥ 0 and
α·p_j + μ ≥ u_j. With two constraints, an extreme bundle is one good, or two that cost exactly 1 together.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .._errors import InputError
from .._lp import solve_lp
from .._numbers import Real
from .market import Market, Vector, as_prices
from .record import Listing


@dataclass(frozen=True)
class AgentDemand:
    """One agent's demand. All figures are for a single agent, not for her group.

    `bundles` are all her extreme optimal bundles. (`alpha`, `mu`) is the optimal dual solution with the least
    α. `suboptimality[j]` is α·p_j + μ - u_j: the greatest δ for which good j is δ-suboptimal (Lemma 3.5).
    """

    agent: str
    value: Real
    bundles: tuple[Vector, ...]
    alpha: Real
    mu: Real
    suboptimality: Vector


@dataclass(frozen=True)
class Demand(Listing[AgentDemand]):
    """The demand of every agent, as a sequence in the market's order."""

    market: Market
    prices: Vector
    agents: tuple[AgentDemand, ...]
    _listed = "agents"


def optima(market: Market, prices: Vector) -> Iterator[tuple[Real, dict[int, Real]]]:
    """value_p(i) for each agent, and the shares of a bundle that attains it. Some price must be at most 1.

    The (cost, value) pairs of bundles are the convex hull of the points (p_j, u_j). So her value is the height,
    at cost 1, of that hull's upper edge, which is level after its highest point.
    """
    p, order = prices, sorted(range(len(prices)), key=prices.__getitem__)
    for u in market.utilities:
        edge: list[int] = []
        for j in order:
            if edge and u[j] <= u[edge[-1]]:
                continue
            while len(edge) > 1:
                a, b = edge[-2:]
                if (u[b] - u[a]) * (p[j] - p[a]) > (u[j] - u[a]) * (p[b] - p[a]):
                    break
                edge.pop()  # b is not above the chord from a to j
            edge.append(j)
        a = [j for j in edge if p[j] <= 1][-1]
        if a == edge[-1]:
            yield u[a], {a: Fraction(1)}
        else:
            b = edge[edge.index(a) + 1]
            dear = (1 - p[a]) / (p[b] - p[a])
            yield u[a] + dear * (u[b] - u[a]), {a: 1 - dear, b: dear}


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
                dear = (1 - prices[j]) / (prices[k] - prices[j])
                yield as_bundle({j: 1 - dear, k: dear}, len(prices))


def demand(market: Market, prices: Any) -> Demand:
    p = as_prices(market, prices)
    if not 0 <= min(p) <= 1:
        raise InputError("prices: none may be negative, and one must be at most 1 for a unit to be affordable")
    agents = []
    for name, row in zip(market.agents, market.utilities, strict=True):
        value = solve_lp(row, [([1] * len(p), "=", 1), (p, "<=", 1)]).value
        assert value is not None
        pairs = list(zip(row, p, strict=True))
        alpha = max([Fraction(0), *((u - value) / (price - 1) for u, price in pairs if price > 1)])
        gaps = tuple(alpha * (price - 1) + value - u for u, price in pairs)
        bundles = _extreme_bundles([j for j, gap in enumerate(gaps) if gap == 0], p, must_spend=alpha > 0)
        agents.append(AgentDemand(name, value, tuple(bundles), alpha, value - alpha, gaps))
    return Demand(market, p, tuple(agents))
