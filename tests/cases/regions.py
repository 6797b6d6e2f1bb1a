"""Small random regions, and their points by brute force.

They come from no market's leaf. So they have shapes that are rare there: two branches, products that change sign.
"""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product

from hzexact import Market
from hzexact._cases.allocation_side import allocations
from hzexact._cases.merged import merge
from hzexact._cases.region import Region, State
from hzexact._lp import dot
from hzexact._lp.forms import Relation, affine, evaluate
from hzexact._lp.polytope import Polytope

HALF = Fraction(1, 2)
CURVED = [1, 4, 5, 6, 7, 12, 18, 20, 21, 25, 33, 35, 36, 42, 43, 47]
"""The first seeds that draw a curved region with points."""


def _sizes(rng, count, total):
    return [b - a for a, b in pairwise([0, *sorted(rng.sample(range(1, total), count - 1)), total])]


def _through(rng, point, equal):
    """A relation in two coordinates that is tight at the point, or nearly so."""
    size = len(point)
    form = affine(size, [(k, rng.choice([-2, -1, -1, 0, 1, 1])) for k in rng.sample(range(size), 2)])
    return Relation((rng.choice([0, 0 if equal else HALF]) - evaluate(form, point), *form[1:]), equal)


def _flattened(rng, polytope, point, dimension):
    while polytope.dimension > dimension:
        polytope = polytope.cut([_through(rng, point, equal=True)])
    return polytope.cut([_through(rng, point, equal=False)] * (rng.random() < 0.3))


def _between(points):
    return sorted(
        {*points, *(tuple((a + b) / 2 for a, b in zip(*pair, strict=True)) for pair in combinations(points, 2))}
    )


@cache
def drawn(seed):
    """With a negative seed its prices lie on a line through (1, ..., 1), on which every budget is a product."""
    rng = random.Random(f"region {seed}")
    n, m = rng.choice([(2, 2), (2, 3), (3, 2), (3, 3), (3, 3), (3, 4)])
    utilities = [[i + 1, 1, *[0] * (m - 2)] if m > 2 else [1, 0] for i in range(n)]
    merged = merge(Market(utilities, _sizes(rng, n, 6), _sizes(rng, m, 6)), False, apart=range(n))
    shares = None
    while shares is None:
        shares = allocations(merged, frozenset(rng.sample(range(n * m), rng.randrange((n - 1) * (m - 1)))))
    shares = _flattened(rng, shares, rng.choice(_between(shares.vertices)), rng.choice([1, 2, 2]))
    centre = [Fraction(rng.choice([0, 2, 3, 4, 4, 4, 5, 6, 8]), 4) for _ in range(m)]
    box = Polytope(m).cut(Relation(affine(m, [(j, -1)], rng.choice([2, 3]))) for j in range(m))
    prices = _flattened(rng, box, [1] * m, 1) if seed < 0 else _flattened(rng, box, centre, rng.choice([1, 2, 2]))
    curved = tuple(sorted(rng.sample(range(n), rng.randint(1, n))))
    return Region(merged, prices, shares, frozenset(i for i in curved if rng.random() < 0.6), curved)


def sloping(seed):
    """The first good is free, and the other prices lie above slanted floors. The last type takes what is left."""
    rng = random.Random(f"sloping {seed}")
    n, m = rng.choice([(2, 3), (2, 4), (3, 3), (3, 3), (3, 4), (4, 3), (4, 4)])
    supplies = [2 * n, *(rng.choice([HALF, 1, 2, 2]) for _ in range(m - 1))]
    merged = merge(Market([[0] * m] * n, [1] * (n - 1) + [sum(supplies) - n + 1], supplies), False, apart=range(n))
    bought = [rng.sample(range(1, m), rng.choice([1, 1, 2])) for _ in range(n - 1)]
    unbought = frozenset(i * m + j for i, goods in enumerate(bought) for j in range(1, m) if j not in goods)
    shares = allocations(merged, unbought)
    if rng.random() < 0.5:
        shares = _flattened(rng, shares, rng.choice(_between(shares.vertices)), rng.choice([1, 2]))
    walls = [Relation(affine(m, [(0, 1)]), True)]
    for j in range(1, m):
        walls += [Relation(affine(m, [(j, 2)], -rng.randint(2, 4))), Relation(affine(m, [(j, -1)], 4))]
    for _ in range(2):
        terms = [(j, rng.randint(1, 3)) for j in rng.sample(range(1, m), 2)]
        walls.append(Relation(affine(m, terms, -sum(a for _, a in terms) * Fraction(rng.randint(6, 10), 4))))
    curved = tuple(range(n - 1))
    return Region(merged, Polytope(m).cut(walls), shares, frozenset(i for i in curved if rng.random() < 0.8), curved)


def _line(first, second):
    steps = [b - a for a, b in zip(first, second, strict=True)]
    pairs = combinations(range(len(first)), 2)
    forms = (affine(len(first), [(j, steps[k]), (k, -steps[j])]) for j, k in pairs)
    return [Relation((-evaluate(form, first), *form[1:]), True) for form in forms]


def with_two_points(seed, distance):
    """A line of prices times a line of allocations, on which two budgets hold at just two points; and those."""
    rng, states = random.Random(seed), []
    merged = merge(Market([[1, 0, 0]] * 3), False, apart=range(3))
    everything = allocations(merged, frozenset())
    weights = [[rng.randint(1, 9) ** 2 for _ in everything.vertices] for _ in range(2)]
    for part, scale in (0, 1), (distance, 1 + distance):
        mixed = [a + part * b for a, b in zip(*weights, strict=True)]
        x = tuple(dot(mixed, shares) / sum(mixed) for shares in zip(*everything.vertices, strict=True))
        unfelt = [x[j] * x[3 + k] - x[k] * x[3 + j] for j, k in ((1, 2), (2, 0), (0, 1))]  # by the first two types
        states.append(State(tuple(1 + scale * rate for rate in unfelt), x))
    box = Polytope(3).cut(Relation(affine(3, [(j, -1)], 3)) for j in range(3))
    lines = [_line(*side) for side in zip(*states, strict=True)]
    return Region(merged, box, everything, frozenset({0, 1}), (0, 1)).cut(*lines), states


def side_by_side(region):
    """Two copies of a 3x3 region that have nothing to do with each other."""
    merged = merge(Market([[0] * 6] * 6), False, apart=range(6))
    prices, shares = [], []
    for first in 0, 3:
        places = [merged.share(first + i, first + j) for i in range(3) for j in range(3)]
        for form, equal in region.prices.relations:
            prices.append(Relation(affine(6, enumerate(form[1:], first), form[0]), equal))
        for form, equal in region.shares.relations:
            shares.append(Relation(affine(36, zip(places, form[1:], strict=True), form[0]), equal))
    curved = tuple(i + first for first in (0, 3) for i in region.curved)
    return Region(merged, Polytope(6), allocations(merged, frozenset()), frozenset(curved), curved).cut(prices, shares)


def saving(region, i, state):
    bundle = region.merged.bundle(i, state.shares)
    return region.merged.demands[i] - sum(price * share for price, share in zip(state.prices, bundle, strict=True))


def holds(region, state):
    if not (region.prices.contains(state.prices) and region.shares.contains(state.shares)):
        return False
    return all(
        saving(region, i, state) == 0 if i in region.spending else saving(region, i, state) >= 0 for i in region.curved
    )


@cache
def trials(seed):
    """Points of its polytopes: a coarse grid, and the corners of the region where one side is on that grid."""
    region = drawn(seed)
    prices, shares = _between(region.prices.vertices)[:10], _between(region.shares.vertices)[:6]
    states = [State(*pair) for pair in product(prices, shares)]
    for own in prices:
        states += [State(own, vertex) for vertex in _vertices(region.allocations_for(own))]
    for own in shares:
        states += [State(vertex, own) for vertex in _vertices(region.prices_for(own))]
    return sorted(set(states))


def _vertices(polytope):
    return polytope.vertices if polytope else ()


@cache
def points(seed):
    return [state for state in trials(seed) if holds(drawn(seed), state)]
