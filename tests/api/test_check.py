"""Expectations in market files, and `hzexact.testing`."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import find, given
from hypothesis import strategies as st

from hzexact import InputError, Market, NotSettled, catalog, read_market, solve
from hzexact.testing import assert_equilibrium, assert_not_equilibrium, assert_solution, check, markets

EXAMPLES = Path(__file__).parents[2] / "examples"
INTRODUCTION = {"utilities": [[100, 10, 0], [100, 10, 0], [100, 80, 0]]}
INDIFFERENT = {"utilities": [[1, 1], [1, 0]]}


@pytest.mark.parametrize("name", catalog.names())
def test_each_catalog_market_is_an_example_that_passes(name):
    assert read_market(EXAMPLES / f"{name}.json") == catalog.load(name)
    checked = check(EXAMPLES / f"{name}.json")
    assert checked and "all_prices" in [outcome.expectation for outcome in checked.outcomes]


def test_the_examples_in_other_formats():
    assert read_market(EXAMPLES / "rooms.csv").utilities == catalog.load("disconnected").utilities
    assert_solution(read_market(EXAMPLES / "introduction.tex"), all_prices=[[2, 1, 0], ["30/11", "3/11", 0]])
    assert read_market(EXAMPLES / "seminars.toi", balance=True).demands == (4, 2, 1)


@pytest.mark.parametrize(
    ("market", "expect", "words"),
    [
        (INTRODUCTION, {"all_prices": [[2, 1, 0]]}, "found, not expected: (30/11, 3/11, 0)"),
        (INTRODUCTION, {"all_prices": [[2, 1, 0], [3, 0, 0]]}, "not found: (3, 0, 0); it is not an equilibrium"),
        (INTRODUCTION, {"all_prices": [[2, 1, 0], [2, 1, 0], ["30/11", "3/11", 0]]}, "no further component"),
        (INTRODUCTION, {"components": 1}, "expected 1, found 2"),
        (INDIFFERENT, {"all_prices": [[0, 0]]}, "found, not expected: ([0, 2], [0, 1])"),
        (INDIFFERENT, {"best_welfare": "7/4"}, "expected 7/4, found 2, a difference of 1/4"),
        (INDIFFERENT, {"worst_welfare": 2}, "prices (2, 0) with allocation ((1/2, 1/2), (1/2, 1/2))"),
        (INDIFFERENT, {"is_equilibrium": {"prices": [0, 0], "allocation": [[1, 0], [0, 1]]}}, "better by 1"),
        (INDIFFERENT, {"is_equilibrium": {"prices": [2, 0]}, "cheapest": True}, "no allocation"),
        (INDIFFERENT, {"is_equilibrium": {"prices": [2, 0], "cheapest": True}}, "is_equilibrium 1 (cheapest): failed"),
        (INDIFFERENT, {"is_not_equilibrium": {"prices": ["21/10", 0], "eps": "1/2"}}, "(eps 1/2): failed"),
        (INDIFFERENT, {"is_not_equilibrium": [{"prices": [3, 0]}, {"prices": [1, 0]}]}, "2: failed"),
    ],
)
def test_a_failure_shows_the_difference(cli, write, market, expect, words):
    ran = cli("check", write(market | {"expect": expect}))
    assert ran.code == 1 and words in ran.out
    with pytest.raises(AssertionError) as failure:
        assert_solution(Market(**market), **expect)
    assert words in str(failure.value)


def test_isolated_prices_need_not_be_normalized():
    assert_solution(Market(**INTRODUCTION), all_prices=[["30/11", "3/11", 0], ["3/2", 1, "1/2"]])


@pytest.mark.parametrize("components", [1, 2])
@pytest.mark.parametrize("doubt", ["incomplete", "unproved"])
def test_what_cannot_be_decided_neither_passes_nor_fails(cli, write, monkeypatch, components, doubt):
    def stopped(market, **options):
        whole = solve(market)
        if doubt == "incomplete":
            return replace(whole, complete=False, unsettled="out of time")
        return replace(whole, components=tuple(replace(one, proved=False) for one in whole.components))

    monkeypatch.setattr("hzexact._api.expectations.solve", stopped)
    expect = {"components": components, "is_equilibrium": {"prices": [2, 1, 0]}}
    ran = cli("check", write(INTRODUCTION | {"expect": expect}), "--json")
    assert ran.code == 3 and [outcome["status"] for outcome in ran.json["outcomes"]] == ["passed", "not settled"]
    with pytest.raises(NotSettled):
        assert_solution(Market(**INTRODUCTION), components=components)


def test_a_folder(cli, write, tmp_path):
    write(INDIFFERENT, "plain.json")
    write({"prices": [0, 0]}, "candidate.json")
    assert cli("check", tmp_path).code == 2
    (tmp_path / "below").mkdir()
    write(INDIFFERENT | {"expect": {"components": 1}}, "below/a.JSON")
    ran = cli("check", tmp_path)
    assert ran.code == 0 and "a.JSON: 1 passed" in ran.out and "plain.json: skipped" in ran.err
    write(INDIFFERENT | {"expects": {"components": 5}}, "typo.json")
    assert 'did you mean "expect"' in cli("check", tmp_path).err


@pytest.mark.parametrize(
    ("expect", "words"),
    [
        ({}, "expects nothing"),
        ([], "is written as"),
        ({"cheapest": True}, "expects nothing"),
        ({"is_equilibrium": []}, "empty list"),
        ({"component": 1}, 'did you mean "components"'),
        ({"components": 1, "eps": "1/10"}, "for a single candidate"),
        ({"is_equilibrium": {"prices": [0, 0], "cheapest": False}, "cheapest": True}, "differs"),
        ({"is_equilibrium": {"prices": [0, 0], "components": 1}}, "move it out"),
        ({"is_equilibrium": {"prices": [0, 0], "shares": [[1, 0], [0, 1]]}}, "unknown key 'shares'"),
        ({"components": "1"}, "number of components"),
        ({"components": 1, "cheapest": "yes"}, "true or false"),
        ({"components": 1, "at": "t=1"}, "parameter"),
        ([{"components": 1}, {"all_prices": [[0]]}], "expect, entry 2: all_prices, entry 1"),
        ({"all_prices": [[[2, 1], 0]]}, "[low, high]"),
        ({"is_equilibrium": [[0, 0]]}, "a candidate is written"),
        ({"is_equilibrium": {"prices": [0, 0], "allocations": [[1, 0], [0, 1]]}}, 'did you mean "allocation"'),
    ],
)
def test_a_bad_expectation(cli, write, expect, words):
    ran = cli("check", write(INDIFFERENT | {"expect": expect}))
    assert (ran.code, ran.out) == (2, "") and words in ran.err


@pytest.mark.parametrize(
    "call",
    [
        lambda: check([EXAMPLES]),
        lambda: check(EXAMPLES, time_limit="soon"),
        lambda: assert_solution(Market([[1]]), is_equilibrium={"prices": [0]}, time_limit=-1),
        lambda: markets(2.5),
        lambda: markets(utilities=[0, 1]),
    ],
)
def test_a_bad_argument(call):
    with pytest.raises(InputError):
        call()


def test_dumped_floats_in_a_checked_file(cli, write):
    path = write({"utilities": [[1 / 3]], "expect": {"best_welfare": "1/3"}})
    ran = cli("check", path)
    assert ran.code == 1 and "--floats nearest" in ran.err and cli("check", path, "--floats", "nearest").code == 0


def test_assertions_show_the_witness():
    market = Market(**INDIFFERENT)
    assert_equilibrium(market, [2, 0])
    assert_not_equilibrium(market, [2, 0], cheapest=True)
    with pytest.raises(AssertionError, match="A2 gets 0, but can afford 1 of G1"):
        assert_equilibrium(market, [0, 0], [[1, 0], [0, 1]])
    with pytest.raises(AssertionError, match=r"A2 +1/2 +1/2"):
        assert_not_equilibrium(market, [2, 0])


@given(markets(4, 2, utilities=st.sampled_from(["1/2", 7]), groups=False))
def test_the_strategy_keeps_to_its_bounds(market):
    assert len(market.agents) == len(market.goods) <= 2 and {*market.demands, *market.supplies} == {1}
    assert {2 * u for row in market.utilities for u in row} <= {1, 14}


def test_the_strategy_shrinks_to_a_small_market():
    found = find(markets(), lambda market: len(market.goods) > len(market.agents))
    assert found == Market([[0, 0]], demands=[2])


def test_a_market_with_a_parameter(cli, write):
    path = EXAMPLES / "disconnected-t.json"
    assert check(path) and read_market(path, at="t=1/2") == read_market(path).at("1/2") == catalog.load("disconnected")
    for options, words in [([], "--at t=VALUE"), (["--at", "s=1/2"], "not called 's'"), (["--at", "t=1"], "range")]:
        ran = cli("find", path, *options)
        assert ran.code == 2 and words in ran.err
    unset = {"utilities": [["t"]], "parameter": {"name": "t", "range": "(0, 1)"}, "expect": {"components": 1}}
    assert 'give "at"' in cli("check", write(unset)).err
