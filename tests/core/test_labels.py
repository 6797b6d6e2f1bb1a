"""Series, DataFrames and mappings are matched by label."""

import numpy as np
import pandas as pd
import pytest

from hzexact import InputError, Market, demand, lottery, prove, score, solve, verify
from hzexact.reductions import ThresholdGame

NAMES = {"agents": ["Ann", "Bob"], "goods": ["Attic", "Barn"]}
ROOMS = Market([[1, 0], [3, 2]], **NAMES)
FRAME = pd.DataFrame([[1, 0], [3, 2]], NAMES["agents"], NAMES["goods"])


@pytest.mark.parametrize(
    "table",
    [FRAME, FRAME.to_dict("index"), {"Ann": {"Attic": 1, "Barn": 0}, "Bob": {"Barn": 2, "Attic": 3}},
     {"Ann": FRAME.loc["Ann"], "Bob": FRAME.loc["Bob"][::-1]}],
)  # fmt: skip
def test_a_table_gives_its_names(table):
    assert Market(table) == ROOMS


def test_what_is_no_label():
    plain = Market([[1, 0], [3, 2]])
    assert Market(pd.DataFrame(plain.utilities)) == Market(pd.DataFrame(plain.utilities).to_dict("index")) == plain
    assert verify(ROOMS, pd.Series([2, 0]), pd.DataFrame([[0.5, 0.5], [0.5, 0.5]]))
    assert verify(ROOMS, pd.Series([2, 0], index=[1, 2]))
    assert verify(Market(plain.utilities, goods=["2", "1"]), pd.Series([0, 2], index=[1, 2]))
    assert Market(pd.DataFrame([[1, 0], [0, 1]], index=[101, 102])).agents == ("101", "102")


def test_repeated_labels_are_numbered_with_a_note(caplog):
    assert Market(pd.DataFrame([[1, 0], [3, 2]], index=["a", "a"])).agents == ("A1", "A2")
    assert "repeated" in caplog.text


def test_each_column_keeps_its_own_type():
    frame = pd.DataFrame({"a": [2**60 + 1, 0], "b": np.array([0.1, 1], np.float32)})
    assert Market(frame).utilities == Market([[2**60 + 1, "1/10"], [0, 1]]).utilities


def test_sizes_are_matched():
    sized = Market(ROOMS.utilities, [1, 2], [2, 1], **NAMES)
    assert Market(FRAME, {"Bob": 2, "Ann": 1}, pd.Series({"Barn": 1, "Attic": 2})) == sized
    assert Market(ROOMS.utilities, {"Ann": 1, "Bob": 2}, {"Attic": 2, "Barn": 1}) == sized
    assert Market(ROOMS.utilities, {"A2": 2, "A1": 1}, [2, 1]) == Market(ROOMS.utilities, [1, 2], [2, 1])
    renamed = Market(FRAME, {"Bob": 2, "Ann": 1}, {"y": 1, "x": 2}, ["a", "b"], ["x", "y"])
    assert renamed == Market(ROOMS.utilities, [1, 2], [2, 1], ["a", "b"], ["x", "y"])


@pytest.mark.parametrize(
    "prices",
    [pd.Series({"Barn": 0, "Attic": 2}), {"Barn": 0, "Attic": 2}, {"G2": 0, "G1": 2},
     pd.DataFrame({"price": {"Barn": 0, "Attic": 2}}), pd.DataFrame([{"Barn": 0, "Attic": 2}])],
)  # fmt: skip
def test_prices_are_matched(prices):
    assert verify(ROOMS, prices).prices == demand(ROOMS, prices).prices == (2, 0)


def test_allocations_are_matched():
    market = Market(FRAME, [1, 2], [2, 1])
    shares = pd.DataFrame([[1, 1], [0, 1]], ["Bob", "Ann"], ["Barn", "Attic"])
    for given in (shares, shares.to_dict("index")):
        assert verify(market, [0, 0], given).allocation == lottery(market, given).allocation == ((1, 0), (1, 1))
        assert market.welfare(given) == 6


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: verify(ROOMS, {"attic": 2, "Barn": 0}), "no good 'attic'; did you mean \"Attic\""),
        (lambda: verify(ROOMS, {"Attic": 2}), "'Barn' is missing"),
        (lambda: verify(ROOMS, {"Attic": 2, "G1": 0}), "'Attic' is given twice"),
        (lambda: verify(ROOMS, pd.Series([2, 0]).sort_values()), "no good '1'"),
        (lambda: verify(ROOMS, allocation=FRAME.T), "no agent 'Attic'"),
        (lambda: Market({"Ann": {"a": 1, "b": 0}, "Bob": {"a": 1}}), "row 2: the good 'b' is missing"),
        (lambda: Market(FRAME, agents=["Bob", "Ann"]), "'Bob' would name the agent that utilities labels 'Ann'"),
        (lambda: Market(FRAME, {"Ann": 1, "Eve": 1}), "demands: there is no agent 'Eve'"),
    ],
)
def test_labels_that_do_not_fit(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize(
    ("columns", "said"),
    [(["a", "b", "demand"], "'demand'"), (["userid", "a", "b"], "'userid'"), (["Slot 1", "Slot 2", "Slot 3"], "")],
)
def test_a_column_that_is_named_like_sizes_or_numbering_gets_a_note(caplog, columns, said):
    Market(pd.DataFrame(np.ones((3, 3)), columns=columns))
    assert said in caplog.text and bool(caplog.text) == bool(said)


SPELLINGS = [("Caf\u00e9", "Cafe\u0301"), ("Cafe\u0301", "Caf\u00e9"), ("\u1112\u1161\u11ab", "\ud55c")]


@pytest.mark.parametrize(("own", "typed"), SPELLINGS)
def test_a_name_is_found_however_its_accents_are_spelled(own, typed):
    market = Market([[1, 0], [1, 0]], agents=["Bob", own], goods=["Barn", own])  # its prices are 2 and 0
    assert market.goods[1] == own
    assert verify(market, {typed: 0, "Barn": 2})
    assert prove(market, f"p[{typed}] = 0 and x[{typed}, {typed}] = 1/2").holds
    assert solve(market).price_range(typed).high == 0
    assert Market(market.utilities, {typed: 3, "Bob": 1}, [2, 2], market.agents).demands == (1, 3)
    assert score([[typed]], market.goods) == ((0, 1),)
    assert ThresholdGame(["u", own], [["u", typed]]).edges == (("u", own),)


@pytest.mark.parametrize(("own", "typed"), SPELLINGS)
def test_a_file_finds_a_name_however_its_accents_are_spelled(cli, write, own, typed):
    market = write({"utilities": [[1, 0], [1, 0]], "goods": ["Barn", own]})
    for candidate in ({typed: 0, "Barn": 2}, {"goods": [typed, "Barn"], "prices": [0, 2]}, f"{typed},Barn\n0,2"):
        assert cli("verify", market, write(candidate, "candidate.txt")).code == 0
    assert cli("verify", market, "--prices", f"{typed}=0,Barn=2").code == 0
    table = write(f"Barn,{own},Age\n1,0,20\n1,0,20", "table.csv")
    assert cli("verify", table, "--columns", f"Barn,{typed}", "--prices", "2,0").code == 0
