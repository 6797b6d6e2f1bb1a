"""A leaf's conditions on the prices, against the definition."""

import random
from fractions import Fraction

import pytest

from benchmarks import markets
from hzexact import Market
from hzexact._cases import floors
from hzexact._cases.allocation_side import allocations
from hzexact._cases.leaves import Leaf, supporting
from hzexact._cases.members import greatest
from hzexact._cases.merged import merge
from hzexact._cases.region import PRICES, Region, coordinate_is
from hzexact._cases.sweeps import Effort
from hzexact._cases.tree import Case
from hzexact._lp.forms import Relation, affine
from hzexact._lp.polytope import Polytope

from ..soundness.oracle import corner_bundles, dot
from .test_geometry import searched


def test_the_prices_that_support_a_bundle_are_those_at_which_it_is_best():
    rng, outcomes = random.Random(0), []
    for _ in range(600):
        prices = [Fraction(price, 2) for price in (0, *rng.choices([1, 2, 2, 3, 4, 6], k=4))]
        regrets = [rng.randrange(7) if rng.random() < 0.3 else 7 - int(2 * price) for price in prices]
        regrets = [regret - min(regrets) for regret in regrets]
        corners = corner_bundles(prices)
        spent = [bundle for bundle in corners if dot(prices, bundle) == 1]
        if not spent:
            continue
        bundle = [(a + b) / 2 for a, b in zip(rng.choice(spent), rng.choice([spent[0]] * 3 + spent), strict=True)]
        bought = [j for j, share in enumerate(bundle) if share]
        is_best = (dot(regrets, bundle), 1) == min((dot(regrets, own), dot(prices, own)) for own in corners)
        assert all(relation.holds(prices) for relation in supporting(regrets, bought, True, False)) == is_best
        outcomes.append(is_best)
    assert 50 < sum(outcomes) < len(outcomes) - 50


def test_a_type_can_afford_goods_that_cost_just_1():
    merged = merge(Market([[0, 1, 1], [1, 0, 0]], [2, 1]), False)
    from_1_to_2 = [Relation(affine(3, [(j, way)], end)) for j in (1, 2) for way, end in ((1, -1), (-1, 2))]
    prices = Polytope(3).cut([coordinate_is(3, 0, 0), *from_1_to_2])
    region = Region(merged, prices, allocations(merged, frozenset({0})), frozenset(), (0,))
    assert Leaf(merged, Case(region.spending, region.support)).reaches(region)


def least_total(regions):
    lowest = (greatest(region, PRICES, (0, *[-1] * region.merged.m), Effort()) for region in regions)
    return min(sum(state.prices) for state in lowest if state)


@pytest.mark.parametrize("cheapest", [False, True])
@pytest.mark.parametrize("seed", [0, 63])
def test_the_lowest_equilibrium_lies_on_a_floor(seed, cheapest):
    regions, below = [], []
    for case, parts in searched(markets.with_ties(seed), cheapest).items():
        for region in (part.region for part in parts):
            leaf = Leaf(region.merged, case)
            regions.append(region)
            below += floors._floors(region.cut([coordinate_is(region.merged.m, j, 0) for j in leaf.idle]), leaf, [])
    assert least_total(below) == least_total(regions)
