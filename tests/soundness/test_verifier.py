"""`verify` against the definitions by brute force and against z3; signs against whole numbers."""

import json
import math
import random
from fractions import Fraction
from itertools import product

import pytest
import z3

from benchmarks.peer import number, unknowns
from hzexact import InputError, Market, demand, exact, normalize, read_solution, rescale, solve, verify

from .oracle import corner_bundles, dot, is_equilibrium, least_eps, nudged, planted

TINY = Fraction(1, 10**40)
CANDIDATES = [nudged(seed) for seed in range(300)]


def is_satisfiable(*facts):
    solver = z3.SolverFor("QF_LRA")
    solver.add(*facts)
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat


def linear(weights, variables):
    return z3.Sum([number(Fraction(weight)) * variable for weight, variable in zip(weights, variables, strict=True)])


def takes_cheapest(market, i, cheapest):
    return cheapest or (market.unsold and i == len(market.agents) - 1)


def test_exact_verdicts():
    verdicts = [is_equilibrium(*candidate) for candidate in CANDIDATES]
    assert 50 < sum(verdicts) < 350
    for (market, prices, allocation, cheapest), expected in zip(CANDIDATES, verdicts, strict=True):
        assert verify(market, prices, allocation, cheapest=cheapest).holds == expected


@pytest.mark.parametrize("relaxed", [False, True])
def test_the_least_eps_is_enough_and_no_less_is(relaxed):
    for market, prices, allocation, cheapest in CANDIDATES:
        least = least_eps(market, prices, allocation, cheapest, relaxed) if min(prices) == 0 else None
        for eps in [0, 100] if least is None else [least, max(least - TINY, 0)]:
            verdict = verify(market, prices, allocation, eps=eps, cheapest=cheapest, relaxed=relaxed)
            assert (verdict.least_eps, verdict.holds) == (least, eps == least)


def test_the_optimum_is_the_best_corner():
    rng = random.Random(0)
    for _ in range(150):
        prices = [Fraction(rng.randrange(13), 4) for _ in range(6)] + [Fraction(rng.randrange(5), 4)]
        utilities = [price * price + rng.randrange(3) if rng.random() < 0.7 else rng.randrange(9) for price in prices]
        corners = corner_bundles(prices)
        best = max(dot(utilities, bundle) for bundle in corners)
        (found,) = demand(Market([utilities], [7]), prices)
        assert found.value == best
        assert sorted(map(list, found.bundles)) == sorted(b for b in corners if dot(utilities, b) == best)


def clears(market, shares, eps=0):
    yield from (share >= 0 for row in shares for share in row)
    yield from (z3.Sum(row) == number(size) for row, size in zip(shares, market.demands, strict=True))
    for column, supply in zip(zip(*shares, strict=True), market.supplies, strict=True):
        yield z3.And(z3.Sum(column) <= number(supply) * (1 + eps), z3.Sum(column) >= number(supply) * (1 - eps))


def allocation_facts(market, prices, eps, cheapest, relaxed):
    shares, corners = unknowns(market)[1], corner_bundles(prices)
    yield from clears(market, shares, eps if relaxed else 0)
    for i, (utilities, size, row) in enumerate(zip(market.utilities, market.demands, shares, strict=True)):
        best = max(dot(utilities, bundle) for bundle in corners)
        least_cost = min(dot(prices, bundle) for bundle in corners if dot(utilities, bundle) == best)
        budget = least_cost if takes_cheapest(market, i, cheapest) else Fraction(1)
        yield linear(utilities, row) >= number(size) * (number(best) - eps)
        yield linear(prices, row) <= number(size) * (number(budget) + eps)


@pytest.mark.parametrize("relaxed", [False, True])
def test_prices_alone_get_the_least_eps_of_any_allocation(relaxed):
    eps = z3.Real("eps")
    for market, prices, _, cheapest in CANDIDATES[relaxed:140:2]:
        if min(prices) != 0:
            continue
        least = verify(market, prices, cheapest=cheapest, relaxed=relaxed).least_eps
        verdict = verify(market, prices, eps=least, cheapest=cheapest, relaxed=relaxed)
        assert verdict.holds and least_eps(market, prices, verdict.allocation, cheapest, relaxed) == least
        if least:
            assert not is_satisfiable(*allocation_facts(market, prices, eps, cheapest, relaxed), eps < number(least))
            assert not verify(market, prices, eps=least - TINY, cheapest=cheapest, relaxed=relaxed)


def price_facts(market, allocation, eps, cheapest):
    """She can afford no more than v just if each better good costs over 1, and each mix with one, worth v, costs 1."""
    prices = unknowns(market)[0]
    yield from (price >= 0 for price in prices)
    yield z3.Or([price == 0 for price in prices])
    for i, (u, size, row) in enumerate(zip(market.utilities, market.demands, allocation, strict=True)):
        cost, enough = linear([share / size for share in row], prices), dot(u, row) / size + eps
        yield cost <= number(1 + eps)
        yield from (price > 1 for price, utility in zip(prices, u, strict=True) if utility > enough)
        for j, k in product(range(len(u)), repeat=2):
            if u[j] <= enough < u[k]:
                yield linear([u[k] - enough, enough - u[j]], [prices[j], prices[k]]) >= number(u[k] - u[j])
        if takes_cheapest(market, i, cheapest):
            yield from (cost <= prices[j] + number(eps) for j in range(len(u)) if u[j] == max(u))


def mixed_with_equal_shares(market, allocation, part):
    total = sum(market.supplies)
    return [
        [(1 - part) * share + part * size * supply / total for share, supply in zip(row, market.supplies, strict=True)]
        for row, size in zip(allocation, market.demands, strict=True)
    ]


def test_an_allocation_alone_has_prices_just_if_z3_finds_some():
    rng, outcomes = random.Random(0), []
    for seed in range(120):
        market, _, allocation, cheapest = planted(rng.randint(2, 3), rng.randint(2, 3), seed)
        allocation = mixed_with_equal_shares(market, allocation, Fraction(rng.randrange(5), 4))
        eps = Fraction(rng.randrange(4), 12)
        verdict = verify(market, allocation=allocation, eps=eps, cheapest=cheapest)
        assert verdict.holds == is_satisfiable(*price_facts(market, allocation, eps, cheapest))
        outcomes.append(verdict.holds)
    assert 20 < sum(outcomes) < 100


def test_an_allocation_alone_passes_at_the_eps_of_any_prices():
    for market, prices, allocation, cheapest in CANDIDATES:
        least = least_eps(market, prices, allocation, cheapest)
        if least and min(prices) == 0:
            assert verify(market, allocation=allocation, eps=least, cheapest=cheapest)


def test_one_who_is_just_eps_short_of_her_best_may_have_it_for_free():
    market, swapped = Market([[1, 0], [0, 1]]), [[0, 1], [1, 0]]
    assert least_eps(market, [0, 0], swapped) == 1 and verify(market, allocation=swapped, eps=1)


def test_envy_and_pareto_optimality():
    outcomes = set()
    for seed in range(45):
        market, prices, allocation, _ = planted(3, 3, seed)
        if seed % 3 == 0:
            allocation = mixed_with_equal_shares(market, allocation, Fraction(-1, 8) if seed % 2 else Fraction(1, 2))
        if seed % 3 == 1:
            market = Market(planted(3, 3, -seed).market.utilities, market.demands, market.supplies)
        if min(map(min, allocation)) < 0:
            continue
        bundles = [[share / sum(row) for share in row] for row in allocation]
        pairs = product(zip(market.utilities, bundles, strict=True), bundles)
        envy_free = all(dot(u, own) >= dot(u, other) for (u, own), other in pairs)
        shares = unknowns(market)[1]
        rows = zip(market.utilities, shares, allocation, strict=True)
        gains = [linear(u, new) - number(dot(u, old)) for u, new, old in rows]
        optimal = not is_satisfiable(*clears(market, shares), *(gain >= 0 for gain in gains), z3.Sum(gains) > 0)
        for eps in None, 100:
            verdict = verify(market, prices, allocation, eps=eps)
            assert (verdict.envy_free, verdict.pareto_optimal) == (envy_free, optimal)
        outcomes.add((envy_free, optimal))
    assert len(outcomes) == 4


def test_a_stored_equilibrium_is_verified_again_under_its_rule(write):
    market = Market([[1, 1], [1, 0]])
    data = json.loads(solve(market, cheapest=True, ranges=True).to_json())
    for prices in [0, 1], [2, 0]:  # the first agent overpays; the second is over her budget
        data["components"][0]["attained"]["welfare"][0] = {"prices": prices, "allocation": [[0, 1], [1, 0]]}
        with pytest.raises(InputError, match="damaged"):
            read_solution(write(data))


def test_equivalent_prices():
    for seed in range(20):
        market, prices, allocation, cheapest = planted(2, 4, seed)
        nearer = rescale(prices, "1/3")
        assert is_equilibrium(market, nearer, allocation, cheapest) and list(normalize(nearer)) == prices
    with pytest.raises(InputError):
        rescale([0, 2], 0)


@pytest.mark.parametrize("digits", [3, 19, 20, 40, 200])
@pytest.mark.parametrize("n", [2, 17, 10**12 + 39])
def test_signs_next_to_a_square_root(n, digits):
    root, scale = exact(f"sqrt({n})"), 10**digits
    whole = math.isqrt(n * scale**2)
    below, above = Fraction(whole, scale), Fraction(whole + 1, scale)
    assert below < root < above and -above < -root < -below
    assert math.floor(root * scale) == whole and math.floor(root - below) == 0 == math.floor(above - root)
    for other in exact(f"sqrt({n} + 1/{scale})"), root + Fraction(1, scale):
        assert root < other and other > root and root != other and not other <= root and not root >= other
    same = exact(f"sqrt({n + 3} + 2*sqrt({3 * n})) - sqrt(3)")
    assert root == same and root <= same and root >= same and not root < same and not root > same


@pytest.mark.parametrize("digits", [1, 30, 300])
def test_close_conjugates_differ(digits):
    """They are the roots 1 ± √2/scale of one polynomial, each in a field of its own."""
    scale = 10**digits
    low, high = (exact(f"root({scale**2}*x^2 - {2 * scale**2}*x + {scale**2 - 2}, {k})") for k in (1, 2))
    assert low != high and low < 1 < high and low + high == 2 and (high - low) * scale == exact("sqrt(8)")


def test_conjugates_that_are_far_closer_than_their_digits_suggest():
    """Mignotte's polynomial x^15 - 2(ax - 1)^2 has a root on each side of 1/a, about a^-8.5 away."""
    a = 1000
    low, high = (exact(f"root(x^15 - {2 * a * a}*x^2 + {4 * a}*x - 2, {k})") for k in (1, 2))
    assert low != high and low < Fraction(1, a) < high


def test_arithmetic_on_roots_never_takes_their_conjugates():
    cosines = {f"root(x^3 - 3*x + 1, {k})": 2 * math.cos(math.pi * n / 9) for k, n in enumerate([8, 4, 2], 1)}
    golden = {f"root(x^2 - x - 1, {k})": (1 + sign * 5**0.5) / 2 for k, sign in enumerate([-1, 1], 1)}
    for (first, a), (second, b) in product(cosines.items(), golden.items()):
        assert float(exact(first) + exact(second)) == pytest.approx(a + b)
        assert float(exact(f"sqrt(2 + {second})")) == pytest.approx(math.sqrt(2 + b))


def test_the_verdict_at_an_irrational_price_just_off_the_budget():
    market, halves = Market([[1, 0], [1, 0]]), [["1/2", "1/2"]] * 2
    error = exact("sqrt(2)") - Fraction(math.isqrt(2 * 10**100), 10**50)
    for price, condition in (2 + error, "budget"), (2 - error, "optimality"):
        assert {violation.condition for violation in verify(market, [price, 0], halves).violations} == {condition}
