"""Markets with a parameter: against formulas derived by hand, and against the numeric functions at samples."""

import pickle
import random
from fractions import Fraction

import pytest
import sympy

from hzexact import InputError, Market, ParametricMarket, demand, exact, solve, verify
from hzexact._parametric.cases import Case, Model

t = sympy.Symbol("t")
APPENDIX_B = {"utilities": [["t", 1, 0], [0, 1, "t"]], "demands": [2, 2], "supplies": [1, 2, 1]}


def appendix_b(interval):
    return ParametricMarket(**APPENDIX_B, parameter="t", range=interval)


def at(formulas, value, symbol=t):
    if isinstance(formulas, tuple):
        return tuple(at(formula, value, symbol) for formula in formulas)
    return exact(formulas.subs(symbol, sympy.Rational(value)))


def samples(regime):
    low, high = regime.low, regime.high
    ends = [end for end, closed in ((low, regime.low_closed), (high, regime.high_closed)) if closed]
    near = [
        Fraction(float(end)).limit_denominator(1000) + step
        for end in (low, high)
        if end is not None
        for step in (Fraction(1, 97), Fraction(-1, 97), 50)
    ]
    return {v for v in (*ends, *near, regime.sample) if isinstance(v, Fraction) and regime.contains(v)}


def assert_agrees_with_solve(market, cheapest=False):
    result = solve(market, cheapest=cheapest)
    for left, right in zip(result.regimes, result.regimes[1:], strict=False):
        assert left.high == right.low and left.high_closed != right.low_closed
    for regime in result:
        for value in samples(regime):
            numeric = solve(market.at(value), cheapest=cheapest)
            found = []
            for own in regime.components:
                prices, allocation = at(own.prices, value, market.symbol), at(own.allocation, value, market.symbol)
                found.append(numeric.locate(prices, allocation))
                assert found[-1].price_dimension == own.price_dimension
                assert at(own.values, value, market.symbol) == numeric.market.values(allocation)
                for piece in own.pieces:
                    assert all(found[-1].contains(at(end, value, market.symbol)) for end in (piece.first, piece.last))
            assert len(found) == len(numeric.components) and set(found) == set(numeric.components)
    return result


def test_appendix_b_with_t_for_one_half():
    (regime,) = assert_agrees_with_solve(appendix_b("(0, 1)"))
    dear, middle = 4 / (t + 2), 4 * t / (t + 2)
    assert {own.prices for own in regime.components} == {(0, 2, 0), (0, dear, middle), (middle, dear, 0)}


@pytest.mark.parametrize("cheapest", [False, True])
def test_single_points_are_regimes(cheapest):
    result = assert_agrees_with_solve(appendix_b("[0, oo)"), cheapest)
    assert len(result.at(0).components) == 1 and result.at(0).high == 0
    assert result.regimes[-1].high is None and result.regimes[-1].low == 1


def test_sizes_may_vary_and_the_last_regime_is_unbounded():
    # m agents want the one good G1, so they pay m for it as soon as it is scarce.
    market = ParametricMarket([[1, 0]], ["m"], [1, "m - 1"], parameter="m", range="[2, oo)")
    (regime,) = solve(market)
    assert (regime.low, regime.low_closed, regime.high) == (2, True, None)
    assert [own.prices for own in regime.components] == [(market.symbol, 0)]


def test_formulas_with_roots(monkeypatch):
    # The market whose prices hold sqrt(17). Its whole tree is slow, so the search is led to the one case that counts.
    rows = [[2, 4, 0, 8], [2, "t", 0, 8], [2, 0, 5, 0], [0, 4, 5, 0]]
    model = Model(ParametricMarket(rows, parameter="t", range="[29/10, 3]"), cheapest=False)
    support = {(0, 0), (0, 1), (0, 3), (1, 0), (1, 3), (2, 0), (2, 2), (3, 1), (3, 2)}
    tight = tuple(((i, j), (i, j) in support) for i in range(4) for j in range(4))
    monkeypatch.setattr(
        Case, "children", lambda case: [] if case.tight else [Case(model, case.favourites, (True,) * 4, tight)]
    )
    (regime,) = assert_agrees_with_solve(model.market)
    assert at(regime.components[0].prices[1], 3) == exact("(23 - sqrt(17))/32")


def test_an_irrational_boundary():
    tie = solve(ParametricMarket([["t^2", 2], [1, 0]], parameter="t", range="[1, 2]"))
    (regime,) = (regime for regime in tie if regime.low == regime.high)
    assert regime.low == exact("sqrt(2)") and regime.components[0].price_dimension == 1


@pytest.mark.parametrize("seed", range(6))
def test_random_markets(seed):
    rng = random.Random(seed)
    rows = [[rng.choice([0, 1, 2, 3, "t", "2 - t"]) for _ in range(3)] for _ in range(2)]
    market = ParametricMarket(rows, ["1 + t", 2], [1, 1, "1 + t"], parameter="t", range="[0, 3]")
    assert_agrees_with_solve(market, cheapest=seed % 2 == 0)


def test_verify_finds_where_a_formula_stops_holding():
    result = verify(appendix_b("[0, 3]"), [0, "4/(2 + t)", 4 * t / (2 + t)])
    assert not result and verify(appendix_b("[0, 1]"), [0, "4/(2 + t)", 4 * t / (2 + t)])
    for regime in result:
        for value in samples(regime):
            assert regime.holds == (value <= 1)
            assert not regime.holds or verify(
                result.market.at(value), at(regime.prices, value), at(regime.allocation, value)
            )


def test_demand_agrees_with_numeric_demand():
    market = appendix_b("[0, 3]")
    for regime in demand(market, [0, 2, "t"]):
        for value in samples(regime):
            for own, numeric in zip(regime.agents, demand(market.at(value), [0, 2, value]), strict=True):
                assert at((own.value, own.alpha, own.bundles), value) == (numeric.value, numeric.alpha, numeric.bundles)


def test_commands(cli, write):
    path = write(APPENDIX_B | {"parameter": {"name": "t", "range": "(0, 1)"}})
    (regime,) = cli("solve", path, "--json", "--time-limit", 60).json["regimes"]
    assert [regime[key] for key in ("low", "high", "low_closed", "high_closed")] == ["0", "1", False, False]
    assert ["0", "4/(t + 2)", "4*t/(t + 2)"] in [own["prices"] for own in regime["components"]]
    assert "prices (0, 4/(t + 2), 4*t/(t + 2))" in cli("solve", path).out
    assert ["0", "12/7", "4/7"] in [
        c["prices"] for c in cli("solve", path, "--at", "t=1/3", "--json").json["components"]
    ]
    assert cli("verify", path, write({"prices": [0, 2, 0]}, "c.json")).code == 0
    refuted = cli("verify", path, write({"prices": [0, "8/5", "4/5"]}, "c.json"), "--json")
    assert refuted.code == 1 and [r["low"] for r in refuted.json["regimes"] if r["holds"]] == ["1/2"]
    assert cli("demand", path, "--prices", "0,2,t", "--latex").code == 0
    assert cli("solve", path, "--ranges").code == cli("find", path).code == 2


@pytest.mark.parametrize(
    ("arguments", "interval", "words"),
    [
        ({"utilities": [["1/t", 0], [0, 1]]}, "[0, 1]", "divides by zero at t = 0"),
        ({"utilities": [[1, 0]], "demands": [1], "supplies": ["t", "1 - t"]}, "(0, 1]", "must be positive"),
        ({"utilities": [[1, 0]], "demands": ["t"]}, "(0, 1)", "differ"),
        ({"utilities": [["s"]]}, "(0, 1)", "unexpected 's'"),
        ({"utilities": [[1]]}, "(1, 0)", "empty"),
        ({"utilities": [[1]]}, "0..1", "write an interval"),
    ],
)
def test_bad_markets(arguments, interval, words):
    with pytest.raises(InputError, match=words):
        ParametricMarket(**arguments, parameter="t", range=interval)


def test_at_and_pickle():
    market = appendix_b("(0, 1)")
    assert market.at("1/2") == Market([["1/2", 1, 0], [0, 1, "1/2"]], [2, 2], [1, 2, 1])
    assert pickle.loads(pickle.dumps(market)) == market
    with pytest.raises(InputError, match="out of range"):
        market.at(1)


def test_a_candidate_is_refuted_where_it_has_no_value():
    market = ParametricMarket([[1, 0], [1, 0]], parameter=t, range="[0, 1]")
    result = verify(market, allocation=[["1/(2 - 2*t)", "1 - 1/(2 - 2*t)"], ["1 - 1/(2 - 2*t)", "1/(2 - 2*t)"]])
    assert [regime.low for regime in result if regime.holds] == [0] and result.at(0).high == 0
    assert [v.condition for v in result.at(1).violations] == ["undefined"] and "divides by zero" in str(result)


def test_at_reaches_the_candidate(cli, write):
    path = write(APPENDIX_B | {"parameter": {"name": "t", "range": "(0, 1)"}})
    assert (
        cli("verify", path, write({"prices": [0, "4/(2 + t)", "4*sqrt(t^2)/(2 + t)"]}, "c.json"), "--at", "t=1/3").code
        == 0
    )
    assert cli("demand", path, "--prices", "0,2,t", "--at", "t=1/3", "--json").json["prices"] == ["0", "2", "1/3"]


def test_a_stopped_search_has_no_regimes(cli, write):
    rows = [[2, 4, 0, 8], [2, "t", 0, 8], [2, 0, 5, 0], [0, 4, 5, 0]]
    path = write({"utilities": rows, "parameter": {"name": "t", "range": "(0, 9)"}})
    ran = cli("solve", path, "--json", "--time-limit", 0.1)
    assert (ran.code, ran.json["complete"], ran.json["regimes"]) == (3, False, [])
    assert "INCOMPLETE" in cli("solve", path, "--time-limit", 0.1).out
