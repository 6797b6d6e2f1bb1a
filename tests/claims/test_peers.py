"""Questions against other ways to the same answer: z3 on the definition, and the whole list of equilibria."""

import random
from fractions import Fraction

import pytest

from benchmarks import claims, markets
from hzexact import Market, extremes, prove, solve, verify
from hzexact._cases import guided, tree
from hzexact._claims import program
from hzexact._lp import guide, probe

SAMPLE = [(claims.exact_claim, seed) for seed in range(20)]
SAMPLE += [(claims.approximate_claim, seed) for seed in (0, 1, *range(3, 8), *range(9, 22))]  # z3 is quick on these


@pytest.mark.parametrize(("make", "seed"), SAMPLE)
def test_a_claim_near_its_boundary_agrees_with_z3(make, seed):
    claim = make(seed)
    ours, theirs = claims.by_hzexact(claim), claims.by_peer(claim, 2)
    assert ours == (seed % 2 == 0)
    if theirs is None:
        pytest.skip("z3 did not decide it")
    assert ours == theirs


def assert_the_ranges_of_the_list(market, solution, cheapest=False):
    ranges = {"welfare": solution.welfare_range(), "p_2": solution.price_range(1), "v_1": solution.value_range(0)}
    for formula, own in ranges.items():
        found = extremes(market, formula, cheapest=cheapest)
        assert (found.low, found.high) == (own.low, own.high), formula


@pytest.mark.parametrize(
    ("market", "cheapest"),
    [
        (markets.no_ties(5, 2), False),
        (markets.no_ties(6, 1), False),
        (markets.grouped(5, 1), False),
        (markets.grouped(5, 2, values=3), True),
        (markets.three_valued(5, 3), False),
        (Market(markets.no_ties(4, 3).utilities, [3, 10**5, 10**9, 7], [10**9 - 10**4, 10**4, 10**5, 10]), False),
    ],
)
def test_extremes_are_the_ranges_of_the_list(market, cheapest):
    assert_the_ranges_of_the_list(market, solve(market, cheapest=cheapest), cheapest)


@pytest.mark.parametrize("market", [markets.no_ties(4, 0), markets.three_valued(4, 2), markets.grouped(3, 5, 4, 3)])
def test_floats_that_mislead_change_no_exact_answer(market, monkeypatch):
    def sometimes_anywhere(minima):
        minimize(minima)
        for basic, columns in zip(minima._basic, minima._columns, strict=True):
            if rng.random() < 0.5:
                r, k = rng.randrange(len(basic)), rng.randrange(len(columns))
                basic[r], columns[k] = columns[k], basic[r]

    solution, rng, duals, minimize = solve(market), random.Random(0), guided._Tableaux.solve, guide.Minima._minimize
    monkeypatch.setattr(probe, "_WORTH_ARRAYS", 0)
    monkeypatch.setattr(tree, "_SMALL", 0)
    monkeypatch.setattr(guide.Minima, "_minimize", sometimes_anywhere)
    monkeypatch.setattr(guided._Tableaux, "solve", lambda *own: duals(*own) * rng.uniform(0.7, 1.3))
    assert_the_ranges_of_the_list(market, solution)


@pytest.mark.parametrize("denies", [False, True])
def test_floats_that_mislead_change_no_approximate_answer(denies, monkeypatch):
    """Someone holds half of good 1, so its price is at most 2(1 + ε), which equal shares attain."""

    def sometimes_wrong(*problem):
        multipliers, point = honest(*problem)
        noise = [rng.uniform(-2, 2) for _ in multipliers]
        return (noise, None) if denies else (rng.choice([multipliers, noise]), point)

    rng, honest, rivals = random.Random(0), program.maximized, Market([[1, 0], [1, 0]])
    monkeypatch.setattr(program, "maximized", sometimes_wrong)
    assert prove(rivals, "p_1 <= 2.05", eps="1/50").holds is True
    assert prove(rivals, "p_1 <= 2.03", eps="1/50").holds is False


@pytest.mark.parametrize(("types", "goods"), [(4, 4), (12, 3)])
def test_approximate_bounds_hold_the_exact_equilibria(types, goods):
    whole, eps, within = markets.grouped(types, 3, goods, values=21), Fraction(1, 50), Fraction(1, 100)
    market = Market([[u / 20 for u in row] for row in whole.utilities], whole.demands, whole.supplies)
    found, exact = extremes(market, "welfare", eps=eps, within=within), solve(market).welfare_range()
    assert found.low <= found.lowest_value <= found.low + within and found.low < exact.low
    assert found.high >= found.highest_value >= found.high - within and found.high >= exact.high
    assert all(verify(market, own.prices, own.allocation, eps=eps) for own in (found.lowest, found.highest))


@pytest.mark.parametrize("eps", [None, "1/1000"])
def test_one_equilibrium_refutes_a_claim_on_a_market_too_large_to_list(eps):
    market = markets.no_ties(14, 1)
    found = prove(market, "welfare < 1", eps=eps).counterexample
    assert verify(market, found.prices, found.allocation, eps=eps)
