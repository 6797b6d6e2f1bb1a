"""Candidates with rounded decimals."""

import json
from fractions import Fraction

import pytest
from openpyxl import Workbook

from benchmarks import markets
from hzexact import InputError, Market, NotSettled, catalog, find, verify

INTRODUCTION = catalog.load("introduction")  # prices (2, 1, 0) and (30/11, 3/11, 0)
RIVALS = Market([[1, 0], [1, 0]])


@pytest.mark.parametrize(
    ("market", "prices", "options", "holds"),
    [
        (INTRODUCTION, ["2.73", "0.27", 0], {}, True),
        (INTRODUCTION, ["2.72", "0.27", 0], {}, False),
        (INTRODUCTION, ["2.730", "0.27", 0], {}, False),
        (INTRODUCTION, ["2.72", "0.27", "0.00"], {}, True),  # rescaled a little
        (INTRODUCTION, ["1.86", "0.64", "1/2"], {}, True),  # rescaled by half
        (INTRODUCTION, ["1.86", "0.65", "1/2"], {}, False),
        (RIVALS, ["1.0", 1], {}, False),
        (Market([[1, 0], [0, 1]]), ["1.01", 1], {}, False),
        (RIVALS, ["1.9", 0], {"eps": "1/50"}, True),  # the least is 25/13
        (RIVALS, ["1.91", 0], {"eps": "1/50"}, False),
        (RIVALS, ["1.5", "0.5"], {"eps": "1/50"}, False),  # not normalized
    ],
)
def test_prices(market, prices, options, holds):
    verdict = verify(market, prices, rounded=True, **options)
    assert verdict.holds is holds
    assert not holds or verify(market, verdict.prices, verdict.allocation, **options)


def test_prices_that_are_all_1():
    assert verify(Market([[1] * 3] * 3), [1, 1, 1], [["0.33"] * 3] * 3, rounded=True).prices == (1, 1, 1)


def test_a_file_keeps_its_digits(cli, write):
    market = write({"utilities": [[1, 0]] * 3, "supplies": [1, 2]}, "market.json")
    text = '{"prices": [3, 0], "allocation": [[0.33, 0.67], [0.33, 0.67], [0.33, 0.67]]}'
    ran = cli("verify", market, write(text), "--rounded", "--json")
    assert (ran.code, json.loads(ran.out)["allocation"][0]) == (0, ["1/3", "2/3"])
    assert cli("verify", market, write(text.replace("0.33", "0.330")), "--rounded").code == 1
    table = "price,3,0\nA1,0.330,0.67\nA2,0.33,0.67\nA3,0.33,0.67\n"
    assert cli("verify", market, write(table, "a.csv"), "--rounded").code == 1
    assert cli("verify", "introduction", "--prices", "2.70,0.3,0", "--rounded").code == 1
    assert cli("verify", "introduction", "--prices", "2.7,0.3,0", "--rounded").code == 0


def test_a_float_has_lost_its_digits():
    with pytest.raises(InputError, match="as text"):
        verify(RIVALS, [2.0, Fraction(0)], rounded=True)


def test_a_decimal_with_an_exponent_has_its_printed_digits():
    market = Market([[1, 0]], [1234], [1, 1233])  # the first price is 1234
    assert verify(market, ["1.2e3", 0], rounded=True).prices == (1234, 0)
    assert not verify(market, ["1.20e3", 0], rounded=True)


@pytest.mark.parametrize(("price", "code"), [("3.3e1", 0), ("3.30e1", 1), ("33", 1), ("33.2", 0)])
@pytest.mark.parametrize("layout", ['{"prices": [%s, 0]}', '{"prices": ["%s", 0]}', "p = [np.float64(%s), 0]"])
def test_each_spelling_keeps_its_digits(cli, write, price, code, layout):
    """One good is shared by 33.2 agents, who each spend a dollar on it."""
    market = write({"utilities": [[1, 0]], "demands": ["33.2"], "supplies": [1, "32.2"]}, "market.json")
    assert cli("verify", market, write(layout % price, "candidate.txt"), "--rounded").code == code


@pytest.mark.parametrize(
    ("row", "code"), [("33%,67%", 0), ("33.3%,66.7%", 0), ("33.0%,67.0%", 1), ("(33)/100,(67)/100", 1)]
)
def test_a_percentage_is_a_decimal(cli, write, row, code):
    market = write({"utilities": [[1, 0]] * 3, "supplies": [1, 2]}, "market.json")
    assert cli("verify", market, write(f"{row}\n" * 3, "a.csv"), "--rounded").code == code


def test_a_workbook_has_lost_its_digits(cli, tmp_path):
    book = Workbook()
    book.active.append(["price", 2.73, 0.27, 0])
    book.save(tmp_path / "prices.xlsx")
    ran = cli("verify", "introduction", str(tmp_path / "prices.xlsx"), "--rounded")
    assert (ran.code, "CSV" in ran.err) == (2, True)


def test_prices_alone_in_a_larger_market():
    market = markets.no_ties(7, 1)
    printed = [f"{float(price):.3f}" for price in find(market).prices]
    assert verify(market, printed, rounded=True)
    assert not verify(market, ["9.0", *printed[1:]], rounded=True)  # seven agents have seven dollars
    with pytest.raises(NotSettled):
        verify(market, printed, rounded=True, time_limit=1e-6)


@pytest.mark.parametrize("entry", ["((3e-1))", "(3e-1)/100", "2*0.3"])
def test_a_decimal_within_a_formula_is_not_taken_for_exact(entry):
    with pytest.raises(InputError, match="not clear what rounds"):
        verify(RIVALS, [entry, 0], rounded=True)


@pytest.mark.parametrize(("share", "code"), [("0.1000", 0), ("0", 1)])
def test_a_common_factor_leaves_0_exact(cli, write, share, code):
    """Two like groups want the first good, and each gets half of it."""
    market = write({"utilities": [[1, 0]] * 2, "demands": ["3e-4"] * 2, "supplies": ["2e-4", "4e-4"]}, "market.json")
    shown = "x =\n\n   1.0e-03 *\n\n" + f"    {share}    0.2000\n" * 2
    assert cli("verify", market, write(shown, "x.txt"), "--rounded").code == code
