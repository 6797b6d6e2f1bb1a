"""Answers for a whole range of a parameter, against z3 and fixed markets: at the ends, the break points and inside."""

import random
from fractions import Fraction
from itertools import pairwise
from math import floor

import pytest
import sympy
import z3

from benchmarks import claims, peer
from hzexact import ParametricMarket, exact, prove, solve, verify

from .planting import dot, planted
from .terms import ALWAYS_DEFINED, RELATIONS, Term, compared, constant, example, for_z3, random_term, symbol

_NEAR = 10**6  # the values beside an end are multiples of one over this


def values_to_try(intervals, more=()):
    """Each rational end, a value on either side of each end, one inside each interval, and some short numbers."""
    values = {Fraction(k, 2) for k in range(-2, 5)} | {own.sample for own in intervals} | set(map(Fraction, more))
    for end in (end for own in intervals for end in (own.low, own.high) if end is not None):
        values |= {end, Fraction(floor(end * _NEAR) - 1, _NEAR), Fraction(floor(end * _NEAR) + 1, _NEAR)}
    rational = (value for value in values if isinstance(value, Fraction))
    return sorted(value for value in rational if any(own.contains(value) for own in intervals))


def at(formulas, market, value):
    if isinstance(formulas, tuple):
        return tuple(at(formula, market, value) for formula in formulas)
    return exact(formulas.xreplace({market.symbol: sympy.Rational(value)}))


def assert_the_components_of_the_fixed_market(result, value):
    market = result.market
    fixed, located = solve(market.at(value), cheapest=result.cheapest), []
    for own in result.at(value).components:
        prices, allocation = at((own.prices, own.allocation), market, value)
        component = fixed.locate(prices, allocation)
        assert component is not None, value
        assert at(own.values, market, value) == fixed.market.values(allocation), value
        assert own.price_dimension == component.price_dimension, value
        assert own.allocation_unique in (component.allocation_unique, None), value
        spans = [at((piece.first, piece.last), market, value) for piece in own.pieces] or [(prices, prices)]
        assert all(component.contains(end) for span in spans for end in span), value
        for vertex in (vertex for piece in component.pieces for vertex in piece.vertices or ()):
            assert any(first <= vertex <= last for first, last in spans), value
        located.append(component)
    assert len(located) == len(fixed.components) and set(located) == set(fixed.components), value


def is_in_a_piece(market, cheapest, prices, pieces):
    """By z3, from what a piece says: its free good, the goods that each agent may buy, and who spends all."""
    p, x = peer.unknowns(market)
    options = []
    for piece in pieces:
        facts = [p[market.goods.index(piece.free)] == 0]
        for agent, size, row, bundle in zip(market.agents, market.demands, x, piece.bundles, strict=True):
            facts += [share == 0 for good, share in zip(market.goods, row, strict=True) if good not in bundle]
            facts += [dot(p, row) == for_z3(size)] if agent in piece.spending else []
        options.append(z3.And(facts))
    pins = [unknown == for_z3(price) for unknown, price in zip(p, prices, strict=True)]
    return example(peer.closed_definition(market, cheapest), *pins, z3.Or(options)) is not None


def assert_the_pieces_cover_the_fixed_market(result, value):
    market = result.market.at(value)
    fixed = solve(market, cheapest=result.cheapest)
    for own in (own for own in result.at(value).components if own.pieces):
        component = fixed.locate(at(own.prices, result.market, value))
        for vertices in filter(None, (piece.vertices for piece in component.pieces)):
            centre = [sum(column) / len(vertices) for column in zip(*vertices, strict=True)]
            for vertex in vertices:
                beside = [(9 * a + b) / 10 for a, b in zip(vertex, centre, strict=True)]
                assert is_in_a_piece(market, result.cheapest, beside, own.pieces), beside


def assert_agrees_with_fixed_markets(market, cheapest, more=()):
    result = solve(market, cheapest=cheapest)
    for left, right in pairwise(result):
        assert left.high == right.low and left.high_closed != right.low_closed
    for value in values_to_try(result.regimes, more):
        assert_the_components_of_the_fixed_market(result, value)
    return result


def through(rng, known, intervals=("[0, 1]", "[1, 2]", "[0, 2]", "(0, 2)", "(1/3, 7/4)")):
    """A market with a parameter t, which at t = 1 is that of the known equilibrium."""
    market = known.market
    changes = ["t - 1", "1 - t", "(t - 1)/2", "(t - 1)^2", "(t - 1)/(t - 3)"]
    rows = [list(map(str, row)) for row in market.utilities]
    for _ in range(rng.randint(1, 2)):
        row, j = rng.choice(rows), rng.randrange(len(market.goods))
        row[j] += f" + ({rng.choice(changes)})"
    demands, supplies = list(map(str, market.demands)), list(map(str, market.supplies))
    if rng.random() < 0.5:
        i, j = rng.randrange(len(demands)), rng.randrange(len(supplies))
        change = f" + ({rng.choice(changes)})*{min(market.demands[i], market.supplies[j]) * Fraction(3, 4)}"
        demands[i] += change
        supplies[j] += change
    return ParametricMarket(rows, demands, supplies, parameter="t", range=rng.choice(intervals))


def random_market(rng, goods=3):
    """Half of them have an equilibrium at t = 1 that rests on ties."""
    if rng.random() < 0.5:
        return through(rng, planted(rng, 2, goods))
    entries = [0, 0, 1, 1, 2, 3, 4, "t", "2 - t", rng.choice(["t^2", "-t", "2*t"])]
    rows = [rng.choices(entries, k=goods) for _ in range(rng.choice([2, 2, 3]))]
    demands, supplies = [len(rows[0])] * len(rows), [len(rows)] * goods
    interval = rng.choice(["[0, 2]", "(-1, 3]", "[0, oo)", "(-oo, oo)"])
    if rng.random() < 0.5:
        change = rng.choice(["t", "t^2", "1/(3 - t)", "1/(t - 3)"])
        demands[0], supplies[0] = f"{demands[0]} + {change}", f"{supplies[0]} + {change}"
        interval = "[0, 2]"
    return ParametricMarket(rows, demands, supplies, parameter="t", range=interval)


@pytest.mark.parametrize("seed", range(10))
def test_regimes_agree_with_fixed_markets(seed):
    rng = random.Random(f"regimes {seed}")
    assert_agrees_with_fixed_markets(random_market(rng, rng.choice([2, 3, 3])), cheapest=rng.random() < 0.5)


BREAKS = {  # the utilities, the demands, the supplies and the range
    "a family changes its shape": ([[1, 0, 1], [1, 1, "1/2"]], ["3 + t", 2], ["2/9 + t", "16/9", 3], "(1/4, 1)"),
    "a family ends at a price of 1": ([[1, 1, 1], [0, "1/2", "1/2 + t"]], [3, 1], [2, "4/3", "2/3"], "(0, 1/5)"),
    "a piece is partly in another": ([[1, 1, "t"], [1, 1, 0]], [1, "2 + t"], ["3/7", "12/7 + t", "6/7"], "[1/2, 1]"),
    "a component is born": ([[100, 10, 0], [100, "t", 0]], [2, 1], [1, 1, 1], "(10, 100)"),
    "a case lives only at an end": ([[0, 0, 2], [0, "1 - t", 2], [1, 0, 2]], None, None, "[0, 1)"),
    "scarce only below 0": ([[1, 0], [0, 1]], ["1 + t + t^2", "1 + t^2"], ["1 + t^2", "1 + t + t^2"], "(-oo, oo)"),
}


@pytest.mark.parametrize("name", BREAKS)
def test_regimes_end_where_no_ranking_changes(name):
    *market, interval = BREAKS[name]
    result = assert_agrees_with_fixed_markets(ParametricMarket(*market, parameter="t", range=interval), cheapest=False)
    for regime in result:
        assert_the_pieces_cover_the_fixed_market(result, regime.sample)


@pytest.mark.parametrize("cheapest", [False, True])
@pytest.mark.parametrize("rows", [[[1, 1], [1, 1]], [[1, 1], [1, 0]]])
def test_indifferent_agents_agree_with_fixed_markets(rows, cheapest):
    market = ParametricMarket(rows, [1, "t"], [1, "t"], parameter="t", range="[1, 2]")
    assert_agrees_with_fixed_markets(market, cheapest)


def test_a_claim_tells_like_agents_apart():
    """At prices of 0 the first may take all of either good."""
    market = ParametricMarket([[1, 1], [1, 1]], [1, "t"], [1, "t"], parameter="t", range="[1, 2]")
    assert prove(market, "0 < x_1_1 < 1").holds_on == ()


def test_a_claim_fails_from_where_an_equilibrium_is_born():
    """The paper's introduction. At prices (2, 1, 0) the third agent takes good 2 if it is worth half of good 1."""
    market = ParametricMarket([[100, 10, 0], [100, "t", 0]], [2, 1], [1, 1, 1], parameter="t", range="(10, 100)")
    assert [own.text("t") for own in prove(market, "p_1 != 2 or p_2 != 1").fails_on] == ["50 <= t < 100"]


def test_an_equilibrium_that_lives_only_at_0_is_found_on_the_whole_line():
    """The same market. Here good 2 is worth half of good 1 just at t = 0, and otherwise less."""
    rows = [[100, 10, 0], [100, "50 - t^2/(1 + t^2)", 0]]
    market = ParametricMarket(rows, [2, 1], [1, 1, 1], parameter="t", range="(-oo, oo)")
    assert [own.text("t") for own in prove(market, "p_1 != 2 or p_2 != 1").fails_on] == ["t = 0"]


@pytest.mark.parametrize("seed", [*range(10), 78])
def test_a_planted_equilibrium_is_found_at_its_value(seed):
    """On a short range the tree prunes nearly as tightly as for a fixed market."""
    rng = random.Random(f"planted {seed}")
    known = planted(rng, rng.randint(2, 3), 3)
    market = through(rng, known, ["[0, 1]", "[1, 2]", "(9/10, 11/10)", "[1, 1001/1000]", "[999/1000, 1]"])
    pins = [f"p_{j} = {price}" for j, price in enumerate(known.prices, 1)]
    ruling = prove(market, f"not ({' and '.join(['t = 1', *pins])})", cheapest=known.cheapest)
    assert [(own.low, own.high) for own in ruling.fails_on] == [(1, 1)]


def random_comparison(rng_state, market, value):
    """The same one for each value, in the quantities of the market at that value."""
    rng = random.Random(rng_state)
    kinds = rng.choices(claims.quantities(market.at(value)), [4, 2, 2, 1], k=2)
    leaves = [Term(*rng.choice(kind)) for kind in kinds]
    left = random_term(rng, leaves, 1, ALWAYS_DEFINED[:-2]) if rng.random() < 0.3 else leaves[0]
    right = rng.choice([symbol("t"), constant(Fraction(rng.randint(1, 6), 3))])
    return compared(left, rng.choice(list(RELATIONS)), right)


@pytest.mark.parametrize("seed", [*range(7), 10, 14])
def test_the_range_of_a_claim_agrees_with_z3(seed):
    rng = random.Random(f"claim {seed}")
    market, cheapest, is_assuming = random_market(rng, rng.choice([2, 2, 3])), rng.random() < 0.5, rng.random() < 0.4

    def conditions(value):
        claim, assumed = (random_comparison(f"{part} {seed}", market, value) for part in ("claim", "assumed"))
        return claim, assumed if is_assuming else compared(constant(0), "=", constant(0))

    claim, assumed = conditions(1)
    text = f"t = 1 or {assumed.text}"  # so some equilibrium meets it
    ruling = prove(market, claim.text, assuming=text if is_assuming else None, cheapest=cheapest)
    for value in values_to_try([*ruling.holds_on, *ruling.fails_on]):
        claim, assumed = conditions(value)
        counted = [peer.closed_definition(market.at(value), cheapest), z3.Real("t") == peer.number(value)]
        counted.append(z3.Or(value == 1, assumed.truth))
        fails = example(*counted, z3.Not(claim.truth)) is not None
        assert any(own.contains(value) for own in ruling.fails_on) is fails, value
        assert any(own.contains(value) for own in ruling.holds_on) is not fails, value
        if is_assuming and not fails:
            assert any(own.contains(value) for own in ruling.vacuous_on) is (example(*counted) is None), value


@pytest.mark.parametrize("assuming", [None, "p_1 >= 0"])
@pytest.mark.parametrize(("claim", "end"), [("p_2 >= 3/2", "2/3"), ("p_2 >= 7/4", "2/7")])
def test_a_claim_ends_on_either_side_of_the_middle_of_the_range(claim, end, assuming):
    """The paper's Appendix B, with t for 1/2. The least price of the second good is 4/(t + 2)."""
    market = ParametricMarket([["t", 1, 0], [0, 1, "t"]], [2, 2], [1, 2, 1], parameter="t", range="(0, 1)")
    (holding,) = prove(market, claim, assuming=assuming).holds_on
    assert (holding.low, holding.high, holding.high_closed) == (0, Fraction(end), True)


@pytest.mark.parametrize("seed", range(6))
def test_the_range_of_pareto_optimality_agrees_with_fixed_markets(seed):
    market = random_market(random.Random(f"pareto {seed}"))
    ruling = prove(market, "pareto_optimal")
    for value in values_to_try([*ruling.holds_on, *ruling.fails_on]):
        holds = prove(market.at(value), "pareto_optimal").holds
        assert any(own.contains(value) for own in ruling.holds_on) is holds, value


@pytest.mark.parametrize("seed", range(6))
def test_a_candidate_is_verified_as_in_fixed_markets(seed):
    """It is right at t = 1. As written, it has no value at t = 3/4 and at t = 5/4."""
    rng = random.Random(f"candidate {seed}")
    known = planted(rng, 2, 3)
    market, change = through(rng, known), rng.choice(["0", "0", "(t - 1)/4"])
    prices = [f"{price}*(1 + {change} + 0/(16*(t - 1)^2 - 1))" for price in known.prices]
    result = verify(market, prices, known.allocation, cheapest=known.cheapest)
    assert result.at(1).holds
    for value in values_to_try(result.regimes, ["3/4", "5/4"]):
        holds = False
        if abs(value - 1) != Fraction(1, 4):
            fixed = [price.replace("t", f"({value})") for price in prices]
            holds = verify(market.at(value), fixed, known.allocation, cheapest=known.cheapest).holds
        assert result.at(value).holds is holds, value
