"""The one letter of a table is its parameter."""

from fractions import Fraction as F

import pytest

from hzexact import InputError, Market, ParametricMarket, read_market

PMATRIX = r"\begin{pmatrix} 1 & \varepsilon & 0 \\ 1 & 1 & 0 \\ 1 & 0 & 1-\varepsilon \end{pmatrix}"


@pytest.mark.parametrize(
    ("text", "name", "rows"),
    [
        (PMATRIX, "epsilon", [[1, "1/4", 0], [1, 1, 0], [1, 0, "3/4"]]),
        (
            r"2\delta & \frac{1}{2}δ^{2} \\ \frac{\delta}{1+\delta} & (1-δ)(1+δ)",
            "delta",
            [[0.5, "1/32"], [0.2, "15/16"]],
        ),
        ("1,t\n0,1\n", "t", [[1, "1/4"], [0, 1]]),
        ("t,1\n1-t,0\n", "t", [["1/4", 1], ["3/4", 0]]),
        ("t,2t\n0,1\n", "t", [["1/4", "1/2"], [0, 1]]),
        ("a,b\nt,1\n1-t,0\n", "t", [["1/4", 1], ["3/4", 0]]),
        (",s,t\nx,1,t\ny,t^2,0\n", "t", [[1, "1/4"], ["1/16", 0]]),
        ("x,1,t\ny,1,0\n", "t", [[1, "1/4"], [1, 0]]),
        ("1  1 - t\n0  1\n", "t", [[1, "3/4"], [0, 1]]),
        ('[[1, "e"], ["2e", "2e1"]]', "e", [[1, "1/4"], ["1/2", 20]]),
        ("[1 -t; 1 - t t(1+t)]", "t", [[1, "-1/4"], ["3/4", "5/16"]]),
        (r"{{1, 2 \[Epsilon]}, {0, 1}}", "epsilon", [[1, "1/2"], [0, 1]]),
    ],
)
def test_a_letter_is_the_parameter(write, text, name, rows):
    path, meant = write(text, "market.txt"), Market(rows).utilities
    market = read_market(path, range="(0, 1/2)")
    assert market.parameter == name and market.at(F(1, 4)).utilities == meant
    assert read_market(path, at=f"{name}=1/4").utilities == read_market(path, at=F(1, 4)).utilities == meant
    with pytest.raises(InputError, match=r'range="\(0, 1\)".*at="'):
        read_market(path)


def test_on_the_command_line(cli, write):
    path = write(PMATRIX, "market.tex")
    refused = cli("solve", path)
    assert refused.code == 2 and '--range "(0, 1)"' in refused.err and "--at epsilon=" in refused.err
    for name in ["eps", "ε", r"\varepsilon"]:
        ran = cli("demand", path, "--at", f"{name}=1/2", "--prices", "(4ε, 0, 1)", "--json")
        assert ran.json["prices"] == ["2", "0", "1"]
    same_taste = write("1,t\n1,0\n", "market.csv")  # both want G1, so that it costs 2
    assert cli("verify", same_taste, "--range", "(0, 1)", "--prices", "2,0").code == 0
    assert cli("verify", same_taste, "--at", "t=2", "--prices", "2,0").code == 1


def test_sizes_and_balancing(write):
    path = write(",a,b,demand\nAnn,1,0,2t\nsupply,t,t,\n", "sizes.csv")
    assert read_market(path, range="(0, 1]").at(1).demands == (2,)
    assert read_market(write("1,t\n", "short.csv"), at=2, balance=True).unsold


def test_a_declared_range_can_be_replaced(write, caplog):
    path = write({"utilities": [["2t"]], "parameter": {"name": "t", "range": "(0, 1)"}})
    assert read_market(path, range="[0, 5]") == ParametricMarket([["2*t"]], parameter="t", range="[0, 5]")
    assert "replaces" in caplog.text


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("1,t\n0,s\n", {"range": "(0, 1)"}, "letters s, t"),
        ("1,0\n0,1\n", {"range": "(0, 1)"}, "no parameter"),
        ("1,1/2t\n0,1\n", {"at": 1}, "two meanings"),
        (r"1 & 1\frac12 t \\ 0 & 1", {"at": 1}, "cannot read"),
        ("1,t\n0,1\n", {"at": "s=1"}, "not called 's'"),
        ("1,t\n0,1\n", {"at": 2, "range": "(0, 1)"}, "out of range"),
        ("1,1/t\n0,1\n", {"at": 0}, "divides by zero"),
    ],
)
def test_a_bad_parameter(write, text, options, words):
    with pytest.raises(InputError, match=words):
        read_market(write(text, "market.txt"), **options)


@pytest.mark.parametrize("entry", ["1/(1+t)(2+t)", "1/(1+t)t", "1/-2t", "1/2^2t", "1/t (1+t)"])
def test_a_product_after_a_divisor_has_two_meanings(write, entry):
    with pytest.raises(InputError, match="two meanings"):
        read_market(write(f"1,{entry}\n1,0", "market.csv"), at=3)


@pytest.mark.parametrize(
    ("entry", "value"), [("1/((1+t)(2+t))", F(1, 20)), ("(1/2)t", F(3, 2)), ("1/t + 2t", F(19, 3))]
)
def test_a_product_beyond_a_divisor_has_one(write, entry, value):
    assert read_market(write(f"1,{entry}\n1,0", "market.csv"), at=3).utilities[0][1] == value


def test_a_power_of_ten_beside_the_parameter_e_gets_a_note(write, caplog):
    assert read_market(write("1,2e-1\n1,e", "market.csv"), at=3).utilities[0][1] == F(1, 5)
    assert "in 2e-1, e was read as a power of ten" in caplog.text
