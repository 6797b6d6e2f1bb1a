"""Markets with a parameter: against formulas derived by hand, and against the numeric functions at samples."""

import random
from fractions import Fraction

import pytest
import sympy

from hzexact import InputError, NotSettled, ParametricMarket, Regime, demand, exact, solve, verify
from hzexact._api import parametric
from hzexact._parametric import questions
from hzexact._parametric.solve import solved
from hzexact._work.deadline import TimeUp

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
                assert found[-1].allocation_unique is own.allocation_unique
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


def test_formulas_with_roots():
    rows = [[2, 4, 0, 8], [2, "t", 0, 8], [2, 0, 5, 0], [0, 4, 5, 0]]
    (regime,) = assert_agrees_with_solve(ParametricMarket(rows, parameter="t", range="[29/10, 3]"))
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


@pytest.mark.parametrize("seed", range(8))
def test_random_markets_with_ties(seed):
    rng = random.Random(seed)
    rows = [[rng.choice([0, 0, 1, 1, "t", "1/(1 + t^2)"]) for _ in range(3)] for _ in range(3)]
    interval = ["[0, 2]", "(-oo, oo)"][seed % 2]
    assert_agrees_with_solve(ParametricMarket(rows, parameter="t", range=interval), cheapest=seed % 4 < 2)


def test_the_allocation_varies_at_just_one_value():
    # At t = 8 all three agents are indifferent along the prices (0, 1, 2), so they can trade.
    result = assert_agrees_with_solve(
        ParametricMarket([[2, 5, "t"], [5, 6, 9], [7, 8, 9]], parameter="t", range="[7, 8]")
    )
    assert [(regime.text("t"), regime.components[0].allocation_unique) for regime in result] == [
        ("7 <= t < 8", True),
        ("t = 8", False),
    ]


@pytest.mark.parametrize(("utilities", "unique"), [([1, 0], True), ([1, 1], False)])
def test_agents_of_one_type_may_share_unevenly(utilities, unique):
    market = ParametricMarket([utilities] * 2, [1, "t"], [1, "t"], parameter="t", range="[1, 2]")
    assert {own.allocation_unique for regime in assert_agrees_with_solve(market) for own in regime.components} == {
        unique
    }


def test_nobody_minds_what_she_gets():
    assert_agrees_with_solve(ParametricMarket([["t", "t"], [1, 1]], parameter="t", range="[0, 1]"), cheapest=True)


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
    assert "--ranges needs a single market; set the parameter with --at t=" in cli("solve", path, "--ranges").err
    assert all(own["allocation_unique"] for own in regime["components"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"ranges": True}, r"^ranges needs a single market; set the parameter with market.at\(value\)"),
        ({"checkpoint": ""}, "^checkpoint needs"),
        ({"scheduler": "somewhere"}, "^scheduler needs"),
        ({"jobs": -5}, "^jobs"),
        ({"cheapest": "no"}, "^cheapest"),
        ({"progress": "no"}, "^progress"),
        ({"time_limit": "1"}, "^time_limit"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        solve(appendix_b("(0, 1)"), **options)


def test_jobs_are_accepted_with_a_note(caplog):
    assert solve(appendix_b("(0, 1)"), jobs=2).complete and "jobs=2 is not used" in caplog.text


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
    ran = cli("solve", path, "--json", "--time-limit", 0.001)
    assert (ran.code, ran.json["complete"], ran.json["regimes"]) == (3, False, [])
    assert "INCOMPLETE" in cli("solve", path, "--time-limit", 0.001).out


def stop_after(monkeypatch, count, error):
    """The search is stopped as soon as it has given so many regimes."""

    def stopped(*arguments):
        given = 0
        for news in solved(*arguments):
            yield news
            given += isinstance(news, Regime)
            if given == count:
                raise error

    monkeypatch.setattr(parametric, "solved", stopped)


def test_a_stopped_search_keeps_the_regimes_that_it_finished(monkeypatch):
    # A1 likes G2 better while t < 1, is indifferent at 1, and then competes for G1.
    market = ParametricMarket([["t", 1], [1, 0]], parameter="t", range="[0, 2]")
    stop_after(monkeypatch, 1, TimeUp())
    result = solve(market)
    assert not result.complete and [regime.text("t") for regime in result] == ["0 <= t < 1"]
    with pytest.raises(NotSettled, match="time limit"):
        result.at(1)
    with pytest.raises(InputError, match="out of range"):
        result.at(3)
    stop_after(monkeypatch, 3, TimeUp())
    assert solve(market).complete


def test_a_search_that_lacks_only_the_last_value_is_not_complete(monkeypatch):
    stop_after(monkeypatch, 1, TimeUp())
    result = solve(ParametricMarket([["t", 1], [1, 0]], parameter="t", range="[0, 1]"))
    assert not result.complete and [regime.text("t") for regime in result] == ["0 <= t < 1"]


def test_a_candidate_that_held_until_the_work_stopped_is_not_settled(monkeypatch):
    """It fails where t > 1."""
    regimes = questions._regimes

    def stopped(*arguments):
        yield next(regimes(*arguments))
        raise TimeUp

    monkeypatch.setattr(questions, "_regimes", stopped)
    with pytest.raises(NotSettled) as raised:
        verify(ParametricMarket([["t", 1], [1, 0]], parameter="t", range="[0, 2]"), [0, 0], [[0, 1], [1, 0]])
    result = raised.value.answer
    assert [regime.holds for regime in result] == [True]
    assert result.holds is None and not result


@pytest.mark.parametrize("error", [TimeUp(), KeyboardInterrupt()])
def test_the_command_says_what_is_missing(monkeypatch, cli, write, error):
    path = write({"utilities": [["t", 1], [1, 0]], "parameter": {"name": "t", "range": "[0, 2]"}})
    stop_after(monkeypatch, 2, error)
    ran, text = cli("solve", path, "--json"), cli("solve", path).out
    assert (ran.code, ran.json["complete"], [regime["high"] for regime in ran.json["regimes"]]) == (
        3,
        False,
        ["1", "1"],
    )
    assert "INCOMPLETE" in text and text.rstrip().endswith("For 1 < t <= 2: not settled")
