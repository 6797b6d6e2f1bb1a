"""The range of a parameter on which a claim holds."""

from fractions import Fraction

import pytest

from hzexact import InputError, ParametricMarket, exact, prove, verify
from hzexact._api import claims_on_a_range
from hzexact._claims.parametric import Finding, findings
from hzexact._parametric.tree import Leaf
from hzexact.testing import assert_solution

# Its prices are (0, 2, 0), (0, 4/(t + 2), 4t/(t + 2)) and the mirror image of those.
APPENDIX = ParametricMarket([["t", 1, 0], [0, 1, "t"]], [2, 2], [1, 2, 1], parameter="t", range="(0, 1)")


def texts(intervals):
    return [own.text("t") for own in intervals]


def test_the_range_and_a_counterexample():
    ruling = prove(APPENDIX, "p_2 >= 8/5")
    assert (ruling.holds, texts(ruling.holds_on), texts(ruling.fails_on)) == (False, ["0 < t <= 1/2"], ["1/2 < t < 1"])
    found = ruling.counterexample
    assert found.prices[1] < Fraction(8, 5)
    assert verify(APPENDIX.at(ruling.at), found.prices, found.allocation)


def test_a_claim_may_fail_at_one_irrational_value():
    ruling = prove(APPENDIX, "p_2 != sqrt(2)")
    assert (ruling.at, len(ruling.holds_on)) == (exact("2*sqrt(2) - 2"), 2)


def test_an_assumption_may_be_met_on_a_part_of_the_range():
    ruling = prove(APPENDIX, "p_1 = 0", assuming="p_3 > 4/5")
    assert (ruling.holds, texts(ruling.vacuous_on)) == (True, ["0 < t <= 1/2"])
    with pytest.raises(InputError, match="no equilibrium meets"):
        prove(APPENDIX, "p_1 = 0", assuming="p_3 > 2")


def test_sizes_values_and_like_rows():
    market = ParametricMarket([[2, 0], [2, 0]], ["1/t", 1], [1, "1/t"], parameter="t", range="(0, 1]")
    assert_solution(market, always=["p_1 = 1 + 1/t", "x_1_1 = 1/(1 + t) and v_2 = 2t/(1 + t) and welfare = 2"])
    assert texts(prove(market, "x_2_1 < 1/3").holds_on) == ["0 < t < 1/2"]


def test_pareto_optimality_fails_just_at_a_tie():
    market = ParametricMarket([["t", 1], [1, 0]], parameter="t", range="[0, 2]")
    assert texts(prove(market, "pareto_optimal").fails_on) == ["t = 1"]


def test_pareto_optimality_may_end_between_ties():
    """Against the search at fixed values, which shares neither the tree nor the regions."""
    market = ParametricMarket([["t", 0, 5, 3], [2, 1, 1, 3], [5, 3, 5, 3]], [2, 1, 1], parameter="t", range="[2, 3)")
    (failing,) = prove(market, "pareto_optimal").fails_on
    assert 2 < failing.high < 3
    for t in (2, failing.high - Fraction(1, 10**6), failing.high, Fraction(29, 10)):
        assert prove(market.at(t), "pareto_optimal").holds != failing.contains(t)


@pytest.mark.parametrize("interval", ["(1/4, 2/5)", "(1/3, 1/2)"])
def test_an_equilibrium_that_lasts_may_cease_to_be_pareto_optimal(interval, monkeypatch):
    """Throughout, the first agent may hold good 1 at prices (1, 1/2, 2, 0), while good 2 would do as well.

    She can swap it for the third's good 2, who is then as well off with 3/8 of good 3 and 5/8 of good 4. The second
    gives those for good 1, and gains just if t > 3/8. The other leaves are left out, since one of them
    has a cut there too.
    """
    leaf = Leaf(bundles=((0,), (2, 3), (1, 2)), spending=(False, True, True), free=3)
    monkeypatch.setattr("hzexact._claims.parametric.leaves", lambda _: [leaf])
    rows = [[1, 1, 0, 0], ["t", 0, 1, 0], [0, "3/8", 1, 0]]
    market = ParametricMarket(rows, [1, 2, 3], [1, 2, 2, 1], parameter="t", range=interval)
    ruling = prove(market, "pareto_optimal")
    (failing,) = ruling.fails_on
    assert (failing.low, failing.low_closed) == (Fraction(3, 8), False)


def test_a_bad_claim_is_refused_however_short_the_time():
    with pytest.raises(InputError, match="root"):
        prove(APPENDIX, "sqrt(p_1) >= 0", time_limit=1e-6)


def test_a_stopped_run_proves_nothing():
    ruling = prove(APPENDIX, "p_1 >= 0", time_limit=1e-6)
    assert ruling.holds is None and ruling.unsettled


def test_ctrl_c_keeps_the_part_of_the_range_that_is_done(monkeypatch):
    def until_the_first(*arguments):
        yield next(news for news in findings(*arguments) if isinstance(news, Finding))
        raise KeyboardInterrupt

    monkeypatch.setattr(claims_on_a_range, "findings", until_the_first)
    with pytest.raises(KeyboardInterrupt) as stopped:
        prove(APPENDIX, "p_2 >= 8/5")
    ruling = stopped.value.answer
    assert (ruling.holds, ruling.holds_on[0].low, ruling.fails_on) == (None, 0, ())
