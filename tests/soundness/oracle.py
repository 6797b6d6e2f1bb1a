"""The definitions by brute force, and markets that are built around an equilibrium. None of it asks hzexact."""

import random
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from hzexact import Market


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def corner_bundles(prices):
    """The vertices of the affordable unit bundles: single goods, and pairs that cost just 1."""
    goods = range(len(prices))
    bundles = [[Fraction(j == k) for j in goods] for k in goods if prices[k] <= 1]
    for cheap, dear in product(goods, goods):
        if prices[cheap] < 1 < prices[dear]:
            share = (Fraction(1) - prices[cheap]) / (prices[dear] - prices[cheap])
            bundles.append([{cheap: 1 - share, dear: share}.get(j, Fraction(0)) for j in goods])
    return bundles


def least_eps(market, prices, allocation, cheapest=False, relaxed=False):
    """For Definition 2.3, without its rule that some good is free. None if no ε will do."""
    sizes = [sum(row) for row in allocation]
    if min(prices) < 0 or min(map(min, allocation)) < 0 or sizes != list(market.demands):
        return None
    sales = map(sum, zip(*allocation, strict=True))
    errors = [abs(sold / supply - 1) for sold, supply in zip(sales, market.supplies, strict=True)]
    if any(errors) and not relaxed:
        return None
    corners = corner_bundles(prices)
    for i, (utilities, row, size) in enumerate(zip(market.utilities, allocation, sizes, strict=True)):
        cost, value = dot(prices, row) / size, dot(utilities, row) / size
        errors.append(cost - 1)
        if corners:
            best = max(dot(utilities, bundle) for bundle in corners)
            errors.append(best - value)
            if cheapest or (market.unsold and i == len(sizes) - 1):
                errors.append(cost - min(dot(prices, bundle) for bundle in corners if dot(utilities, bundle) == best))
    return max(errors)


def is_equilibrium(market, prices, allocation, cheapest=False):
    return least_eps(market, prices, allocation, cheapest) == 0


class Planted(NamedTuple):
    market: Market
    prices: list
    allocation: list
    cheapest: bool


_HALF = Fraction(1, 2)
_PRICES = [0, _HALF, _HALF, Fraction(2, 3), 1, 1, Fraction(3, 2), Fraction(3, 2), 2, 2, 3]
SLACKS = {
    "ties": [0, 0, _HALF, 1, 1, 2],
    "near ties": [0, Fraction(1, 10**4), Fraction(1, 997), Fraction(1, 61), Fraction(5, 7)],
    "ties to a float": [0, Fraction(1, 10**20), Fraction(1, 10**11), 1],
    "no ties": [Fraction(k, 37) for k in range(1, 50)],
}
SIZES = {"small": [1, 1, 2, 3], "uneven": [1, 7, 40, 300], "vast": [1, 10**6 + 3, 10**18 + 9]}


def _mixed(rng, bundles):
    chosen = rng.sample(bundles, min(len(bundles), rng.choice([1, 1, 2])))
    return [sum(shares) / len(chosen) for shares in zip(*chosen, strict=True)]


def _spender(rng, prices, slacks):
    """Her utilities are the prices on what she buys, and no more elsewhere. So a dollar buys a value of at most 1."""
    bundle = _mixed(rng, [bundle for bundle in corner_bundles(prices) if dot(prices, bundle) == 1])
    return [price - (0 if share else rng.choice(slacks)) for price, share in zip(prices, bundle, strict=True)], bundle


def _satiated(rng, prices, slacks, cheapest):
    """She buys only favourites. Under the cheapest rule they have one price, and no other favourite costs less."""
    bundles = corner_bundles(prices)
    if cheapest:
        cost = rng.choice([price for price in prices if price <= 1])
        bundles = [bundle for bundle in bundles if 1 in bundle and dot(prices, bundle) == cost]
    bundle = _mixed(rng, bundles)
    utilities = [0 if share else -rng.choice(slacks) for share in bundle]
    if cheapest:
        utilities = [u - (price < cost) for u, price in zip(utilities, prices, strict=True)]
    return utilities, bundle


def planted(agents, goods, seed, slacks="ties", sizes="small"):
    """Prices and bundles are drawn first, then utilities that make them optimal, and supplies that they clear."""
    rng = random.Random(f"planted {agents} {goods} {seed} {slacks} {sizes}")
    cheapest = rng.random() < 0.4
    while True:
        prices = [Fraction(price) for price in [0, *rng.choices(_PRICES, k=goods - 1)]]
        rng.shuffle(prices)
        rows, allocation = [], []
        for _ in range(agents):
            if max(prices) >= 1 and rng.random() < 0.7:
                utilities, bundle = _spender(rng, prices, SLACKS[slacks])
            else:
                utilities, bundle = _satiated(rng, prices, SLACKS[slacks], cheapest)
            size = rng.choice(SIZES[sizes])
            rows.append(utilities)
            allocation.append([size * share for share in bundle])
        supplies = [sum(column) for column in zip(*allocation, strict=True)]
        if all(supplies):
            return Planted(Market(rows, list(map(sum, allocation)), supplies), prices, allocation, cheapest)


def nudged(seed):
    """A planted equilibrium after a few changes, large or tiny. Some of them leave it an equilibrium."""
    rng = random.Random(f"nudged {seed}")
    agents = rng.randint(1, 3)
    market, prices, allocation, cheapest = planted(agents, rng.randint(2, agents + 2), seed)
    utilities = [list(row) for row in market.utilities]
    unsold = rng.random() < 0.2
    for _ in range(rng.choice([0, 1, 1, 1, 2, 3])):
        step = rng.choice([1, -1]) * rng.choice([1, _HALF, Fraction(1, 7), Fraction(1, 10**30)])
        first, second = rng.choices(allocation, k=2)
        j, k = rng.sample(range(len(prices)), 2)
        moves = {
            "more": [(first, j, step)],
            "swap": [(first, j, step), (first, k, -step)],
            "gift": [(first, j, step), (second, j, -step)],
            "trade": [(first, j, step), (first, k, -step), (second, j, -step), (second, k, step)],
            "price": [(prices, j, step)],
            "utility": [(rng.choice(utilities), j, step)],
            "scale": [(prices, good, (1 - price) * abs(step)) for good, price in enumerate(prices)],
        }
        for numbers, place, change in moves[rng.choice([*moves, "price", "utility"])]:
            numbers[place] += change
        cheapest = cheapest or rng.random() < 0.15
    if unsold:
        utilities[-1] = [0] * len(prices)
    return Planted(Market(utilities, market.demands, market.supplies, unsold=unsold), prices, allocation, cheapest)
