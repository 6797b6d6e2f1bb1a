"""Markets that are made to have a given equilibrium: the prices come first, and the supplies are what is then bought.

An optimal bundle is found by brute force, as the best of the goods that cost at most 1 and the pairs that cost just 1.
"""

from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from hzexact import Market

_PRICES = [Fraction(k, 4) for k in (0, 1, 2, 3, 4, 4, 5, 6, 8, 12)]


class Known(NamedTuple):
    """An equilibrium, or an ε-equilibrium, that `prove`, `extremes` and `solve` had no part in finding."""

    market: Market
    prices: list
    allocation: list
    cheapest: bool
    eps: Fraction | None = None

    @property
    def values(self):
        """By the names that a claim gives them."""
        found = {f"p_{j}": price for j, price in enumerate(self.prices, 1)}
        return found | {f"x_{i}_{j}": x for i, row in enumerate(self.allocation, 1) for j, x in enumerate(row, 1)}


def dot(first, second):
    return sum(a * b for a, b in zip(first, second, strict=True))


def _between(start, end, part):
    return [a + part * (b - a) for a, b in zip(start, end, strict=True)]


def _units(size):
    return [[Fraction(j == k) for k in range(size)] for j in range(size)]


def _budget(utilities, prices, cheapest):
    favourites = [price for price, u in zip(prices, utilities, strict=True) if u == max(utilities)]
    return min(1, *favourites) if cheapest else 1


def _optimal_bundle(rng, utilities, prices, cheapest):
    """A corner of her demand, or a point between two."""
    units, budget = _units(len(prices)), _budget(utilities, prices, cheapest)
    corners = [unit for unit, price in zip(units, prices, strict=True) if price <= budget]
    for j, k in permutations(range(len(prices)), 2):
        if prices[j] < budget < prices[k]:
            corners.append(_between(units[j], units[k], (budget - prices[j]) / (prices[k] - prices[j])))
    value = max(dot(utilities, corner) for corner in corners)
    best = [corner for corner in corners if dot(utilities, corner) == value]
    return _between(rng.choice(best), rng.choice(best), Fraction(rng.randrange(3), 3))


def _bundle_at_the_edge(rng, utilities, prices, cheapest, eps):
    """From an optimal bundle towards single goods, until it costs ε too much or is ε too poor."""
    bundle = _optimal_bundle(rng, utilities, prices, cheapest)
    most_cost, least_value = _budget(utilities, prices, cheapest) + eps, dot(utilities, bundle) - eps
    for unit in rng.sample(_units(len(prices)), 2):
        rise, loss = dot(prices, unit) - dot(prices, bundle), dot(utilities, bundle) - dot(utilities, unit)
        by_cost = (most_cost - dot(prices, bundle)) / rise if rise > 0 else 1
        by_value = (dot(utilities, bundle) - least_value) / loss if loss > 0 else 1
        bundle = _between(bundle, unit, min(1, by_cost, by_value))
    return bundle


def planted(rng, types, goods, eps=None):
    """With few values of the utilities and the prices, so that ties are common."""
    cheapest, top = rng.random() < 0.4, rng.choice([2, 4, 8])
    while True:
        prices = rng.sample([Fraction(0), *rng.choices(_PRICES, k=goods - 1)], goods)
        rows = [[Fraction(rng.randint(0, top), top) for _ in prices] for _ in range(types)]
        rows[-1] = rows[0] if rng.random() < 0.2 else rows[-1]
        sizes = [rng.randint(1, 3) for _ in rows]
        if eps:
            bundles = [_bundle_at_the_edge(rng, row, prices, cheapest, eps) for row in rows]
        else:
            bundles = [_optimal_bundle(rng, row, prices, cheapest) for row in rows]
        allocation = [[size * share for share in bundle] for size, bundle in zip(sizes, bundles, strict=True)]
        supplies = list(map(sum, zip(*allocation, strict=True)))
        if all(supplies):
            return Known(Market(rows, sizes, supplies), prices, allocation, cheapest, eps)
