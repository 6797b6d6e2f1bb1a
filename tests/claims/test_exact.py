"""Claims about exact equilibria. Expected values come from the paper, or from a derivation."""

import json
from fractions import Fraction

import pytest

import hzexact
from benchmarks import markets
from hzexact import InputError, Market, NotSettled, catalog, exact, extremes, prove, verify
from hzexact._cases.tree import Case
from hzexact._claims.walk import Reached, Walk
from hzexact.testing import assert_always

DISCONNECTED = catalog.load("disconnected")  # prices (0, 2, 0), (0, 8/5, 4/5) and (4/5, 8/5, 0)
TWINS = Market([[1, 1], [1, 1]])  # every allocation, at prices that both can afford
APART = Market([[1, 0], [0, 1]])  # one good is free, and the other costs up to 1
INDIFFERENT = Market([[1, 1], [1, 0]])


@pytest.mark.parametrize(
    ("market", "claim", "holds"),
    [
        (DISCONNECTED, "p_2 >= 8/5", True),
        (DISCONNECTED, "p_2 > 8/5", False),
        (DISCONNECTED, "p[G2] = 2 or |p_1 - p_3| = 4/5", True),
        (DISCONNECTED, "p_1 = p_3 iff p_2 = 2", True),
        (DISCONNECTED, "p_1/p_3 >= 0", False),  # undefined where p_3 = 0
        (DISCONNECTED, "p_3 > 0 implies p_2/p_3 = 2", True),
        (DISCONNECTED, "(p_1 - 1)^-3 < 0", True),
        (DISCONNECTED, "piecewise((p_2, p_1 > 0), (1, p_3 > 0)) > 0", False),
        (APART, "p_1 + p_2 != sqrt(2)/2", False),
        (APART, "p_1 + p_2 != sqrt(2)", True),
        (APART, "min(p_1, p_2) = 0 and p_1*(1 - p_1) <= 1/4", True),
        (APART, "p_1*(1 - p_1) < 1/4", False),
        (TWINS, "x_1_1 = x_2_1", False),  # like agents may share unevenly
        (TWINS, "x_1_1 = x_2_2 and p_1*x_1_1 <= 1", True),
        (TWINS, "p_1 + x_1_1 < 5/2", False),
        (TWINS, "p_1 + x_1_1 <= 5/2", True),
        (INDIFFERENT, "pareto_optimal", False),
        (INDIFFERENT, "pareto_optimal iff x[A2, G1] = 1", True),
        (catalog.load("irrational"), "p_3 = (9 + sqrt(17))/8", True),
    ],
)
def test_claims(market, claim, holds):
    ruling = prove(market, claim)
    assert ruling.holds is holds
    assert holds or verify(market, ruling.counterexample.prices, ruling.counterexample.allocation)


def test_the_cheapest_rule_mends_pareto_optimality():
    assert prove(INDIFFERENT, "pareto_optimal", cheapest=True)


@pytest.mark.parametrize(
    ("market", "formula", "assuming", "low", "high"),
    [
        (catalog.load("introduction"), "welfare", None, "4300/27", 180),
        (DISCONNECTED, "p_2", "p_1 + p_3 > 0", "8/5", "8/5"),
        (APART, "p_1 - p_1^3", None, 0, "2*sqrt(3)/9"),
        (TWINS, "p_1*x_1_1", None, 0, 1),
        (TWINS, "1/(1 + p_1)", None, "1/3", 1),
        (INDIFFERENT, "v_2", "pareto_optimal", 1, 1),
    ],
)
def test_extremes(market, formula, assuming, low, high):
    found = extremes(market, formula, assuming=assuming)
    assert (found.low, found.high) == (found.lowest_value, found.highest_value) == (exact(low), exact(high))


def test_a_leaf_is_searched_with_each_good_free(monkeypatch):
    """The first agent spends her dollar on goods 1 and 2. She gets at least 1/3 of good 1 if good 2 is free, but none
    at the prices (2, 1, 0). Another leaf has those prices too, so only this one is searched."""

    def only_this_leaf(walk, _):
        leaf = Case(support=frozenset({0, 1, 3, 4, 5}), spending=frozenset({0}))
        return [Reached(leaf, None, hope.case) for hope in walk._stack.pop().hopes]

    monkeypatch.setattr(Walk, "step", only_this_leaf)
    assert extremes(Market([[2, 1, 0], [1, 1, 1]], [1, 2]), "x_1_1").low == 0


def test_an_end_that_is_not_attained_has_no_witness():
    found = extremes(APART, "p_1", assuming="p_1 > 1/2")
    assert (found.low, found.lowest, found.highest.prices) == (Fraction(1, 2), None, (1, 0))
    assert "not attained" in str(found)


@pytest.mark.parametrize(
    ("ask", "text", "options", "message"),
    [
        (prove, "true", {"assuming": "p_1 > 1"}, "no equilibrium meets"),
        (prove, "true", {"assuming": "p_1 > 3/2", "eps": "1/50"}, "no equilibrium meets"),
        (extremes, "p_1", {"assuming": "p_1 > 1"}, "no equilibrium meets"),
        (prove, "p_3 > 0", {}, "no 'p_3'"),
        (prove, "p[g2] > 0", {}, r'did you mean "p\[G2\]"'),
        (prove, [], {}, "text"),
        (prove, "p_1", {}, "compares nothing"),
        (prove, 1, {}, "text"),
        (prove, "sqrt(p_1) >= 0", {}, "root"),
        (extremes, "1/p_1", {}, "undefined"),
        (extremes, "1/p_1", {"assuming": "p_1 > 0"}, "not bounded"),
        (extremes, "pareto_optimal", {}, "is a claim"),
        (extremes, "p_1", {"within": "1/10"}, "needs a positive eps"),
    ],
)
def test_bad_input(ask, text, options, message):
    with pytest.raises(InputError, match=message):
        ask(APART, text, **options)


def test_a_time_limit_settles_nothing():
    ruling = prove(markets.no_ties(9, 0), "p_1 != 1/7", time_limit=0.01)
    assert ruling.holds is None
    with pytest.raises(NotSettled):
        bool(ruling)


def test_the_commands(cli):
    assert cli("prove", "disconnected", "p_2 > 1").code == 0
    refuted = cli("prove", "disconnected", "p_2 < 2", "--json")
    assert (refuted.code, json.loads(refuted.out)["counterexample"]["prices"]) == (1, ["0", "2", "0"])
    found = json.loads(cli("extremes", "disconnected", "p_2", "--json").out)
    assert (found["low"], found["high"], found["highest"]["prices"]) == ("8/5", "2", ["0", "2", "0"])


def test_several_conditions_must_all_hold(cli):
    first, second = "p_1 + p_3 > 0", "p_1 = 0 or p_2 = 2"
    assert not any(prove(DISCONNECTED, "p_3 = 4/5", assuming=own) for own in (first, second))
    assert cli("prove", "disconnected", "p_3 = 4/5", "--assuming", first, "--assuming", second).code == 0
    ruling = prove(DISCONNECTED, ["p_2 > 1", second])
    assert (ruling.holds, ruling.claim) == (False, f"(p_2 > 1) and ({second})")


def test_a_counterexample_is_a_candidate(cli, write):
    saved = write(cli("prove", "disconnected", "p_2 < 2", "--json").out)
    assert cli("verify", "disconnected", saved).code == 0
    both = cli("verify", "disconnected", write(cli("extremes", "disconnected", "p_2", "--json").out))
    assert (both.code, '"lowest"' in both.err) == (2, True)


@pytest.mark.parametrize("arguments", [("prove", "disconnected", "p_2 > 1"), ("extremes", "disconnected", "p_2")])
def test_ctrl_c_stops_a_program_and_a_command_says_what_it_knows(arguments, cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Walk, "step", interrupt)
    with pytest.raises(KeyboardInterrupt) as stopped:
        getattr(hzexact, arguments[0])(DISCONNECTED, arguments[2])
    ran = cli(*arguments, "--json")
    assert (ran.code, json.loads(ran.out)["unsettled"]) == (3, stopped.value.answer.unsettled)
    assert "interrupted" in ran.out


def test_expectations(cli, write):
    expect = {"always": ["p_1 <= 1", {"claim": "p_1 <= 1", "eps": "1/10"}]}
    ran = cli("check", write({"utilities": [[1, 0], [0, 1]], "expect": expect}))
    assert ran.code == 1
    assert "always 2 (eps 1/10): failed" in ran.out
    assert "always 1" not in ran.out
    with pytest.raises(AssertionError, match="Counterexample"):
        assert_always(APART, "p_1 < 1")
