"""Candidates in every form, and what hzexact prints, pasted back."""

import random
from fractions import Fraction as F

import pytest

from hzexact import InputError, Market, ParametricMarket, balance, catalog, exact, read_market, solve, verify
from hzexact._read.candidate import read_candidate
from hzexact._read.keys import MarketFile
from hzexact._report.dispatch import report

MARKET = Market([[1, 0, 0], [1, 0, 1]], [1, 2], agents=["Ann", "Bob"], goods=["a", "b", "c"])
PRICES, SHARES = [2, 0, F(1, 2)], [[F(1, 4), F(3, 4), 0], [1, 0, 1]]
TWO_WANT_ONE = [[1, 0], [1, 0]]  # its only equilibrium has the prices (2, 0), and all shares 1/2
MATRIX = r"\begin{pmatrix} \frac14 & \frac34 & 0 \\ 1 & 0 & 1 \end{pmatrix}"


def halves(path, market=MARKET):
    found = read_candidate(path, MarketFile(market))
    return found.prices, found.allocation


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\nprice,2,0,1/2\nAnn,1/4,3/4,0\nBob,1,0,1\n",
        "agent;c;b;a\nBob;1;0;1\nAnn;0;0,75;0,25\nPrices;0,5;0;2\n",
        "c,b,a,\n1/2,0,2,price\n0,3/4,1/4,Ann\n1,0,1,Bob\n",
        "p 2 0 .5\nA1 .25 .75 0\nA2 1 0 1\n",
        "price,2,0,1/2\n,1/4,3/4,0\n,1,0,1\n",
        "| | 1 | 2 | 3 |\n|---|---|---|---|\n| 1 | 1/4 | 3/4 | 0 |\n| 2 | 1 | 0 | 1 |\n| **price** | 2 | 0 | 1/2 |",
        "prices: (2, 0, 1/2)\n\n| | a | b | c |\n|---|---|---|---|\n| Ann | 1/4 | 3/4 | 0 |\n| Bob | 1 | 0 | 1 |",
        rf"\[ p = \left(2, 0, \tfrac12\right), \quad x = {MATRIX} \]",
        rf"x = {MATRIX}, p = \begin{{bmatrix}} 2 \\ 0 \\ 1/2 \end{{bmatrix}}",
        r"\begin{tabular}{lccc} & a & b & c \\ $p_j$ & 2 & 0 & .5 \\ Ann&.25&.75&0 \\ Bob&1&0&1 \end{tabular}",
        "Equilibrium\n" + rf"\begin{{pmatrix}} 2 & 0 & 1/2 \end{{pmatrix}} {MATRIX}",
        "p = [2; 0; 1/2];\nX = [1/4 3/4 0; 1 0 1];\n",
        "{'prices': {'c': 0.5, 'a': 2, 'b': 0}, 'allocation': {'Bob': [1, 0, 1], 'Ann': [0.25, 0.75, 0]}}",
        '{"goods": ["c", "b", "a"], "agents": ["Bob", "Ann"], "prices": [0.5, 0, 2], '
        '"allocation": [[1, 0, 1], [0, 0.75, 0.25]]}',
    ],
)
def test_a_whole_candidate(write, text):
    assert halves(write(text, "candidate.txt")) == (PRICES, SHARES)


@pytest.mark.parametrize(
    "text",
    ["2,0,1/2", "2\n0\n0.5", "(2, 0, 1/2)", "prices (2, 0, 1/2)", "[1] 2.0 0.0 0.5", "c,a,b\n0.5,2,0", "price,2,0,0.5",
     "good,price\nb,0\nc,0.5\na,2", "a    2.0\nb    0.0\nc    0.5\ndtype: float64", '{"b": 0, "a": 2, "c": 0.5}',
     "[2.  0.\n 0.5]", r"$p = (2, 0, \frac{1}{2})$"],
)  # fmt: skip
def test_prices_alone(write, text):
    assert halves(write(text, "candidate.txt")) == (PRICES, None)


@pytest.mark.parametrize(
    "text",
    [MATRIX, "1/4,3/4,0\n1,0,1", "[[0.25 0.75 0.]\n [1. 0. 1.]]", ",0,1,2\n0,0.25,0.75,0\n1,1,0,1",
     "agent,good,share\nAnn,a,1/4\nAnn,b,3/4\nBob,a,1\nBob,c,1"],
)  # fmt: skip
def test_an_allocation_alone(write, text):
    assert halves(write(text, "candidate.txt")) == (None, SHARES)


@pytest.mark.parametrize(
    "typed",
    ["2,0,1/2", "(2, 0, 1/2)", "[2 0 .5]", "2 0 1/2", "{2, 0, 1/2}", "c(2, 0, .5)", "prices (2, 0, 1/2)", "2;0;.5",
     "G3=1/2, G1=2, G2=0", r"(2, 0, \frac12)", "(3 + 1)/2, 0, root(2*x - 1, 1)", "sqrt(4) ~ 2.000000, 0, ½"],
)  # fmt: skip
def test_prices_on_the_command_line(cli, typed):
    assert cli("verify", "disconnected", "--prices", typed, "--json").json["prices"] == ["2", "0", "1/2"]


def test_prices_join_an_allocation_but_replace_none(cli, write):
    market, wrong = write(TWO_WANT_ONE), write("1,0\n0,1\n", "x.csv")
    assert cli("verify", market, "--prices", "(2, 0)").code == 0
    assert cli("verify", market, wrong, "--prices", "(2, 0)").code == 1
    assert cli("verify", market, write("2,0", "p.csv"), "--prices", "2,0").code == cli("verify", market).code == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"prices": [2, 0], "allocations": [[1, 0], [0, 1]]}', 'did you mean "allocation"'),
        ('{"prices": [2, 0], "Zuteilung": [[1, 0], [0, 1]]}', "unknown key 'Zuteilung'"),
        ('{"prices": [2, 0], "allocation": null, "mine": {"A1": {"G1": 1}}}', "unknown key 'mine'"),
        ('{"prices": [2, 0], "matching": {"A1": "G1", "A2": "G2"}}', "unknown key 'matching'"),
        ('{"q": "1, 0", "allocation": [[0.5, 0.5], [0.5, 0.5]]}', "unknown key 'q'"),
        ('{"Price": [1, 0], "allocation": [[0.5, 0.5], [0.5, 0.5]]}', 'did you mean "prices"'),
        ("p = [2 0]\ny = [1 0; 0 1]", "unknown key 'y'"),
        ("# at 1 0\n0.5,0.5\n0.5,0.5\n", "numbers stand beside"),
        (r"\pi = (1, 0), x = \begin{pmatrix} .5 & .5 \\ .5 & .5 \end{pmatrix}", "numbers stand beside"),
        ("1,0\n0.5,0.5\n0.5,0.5\n", "start the row of prices"),
        (
            "Component 1: a set\n  prices (a, 0) for a < 1\n      G1  G2\n  A1  0  1\n  A2  1  0",
            "a family's",
        ),
        ("price,2,0\nprice,1,0\n", "several rows of prices"),
        ("price,2,0\nA1,1,0\n", "'A2' is missing"),
        (",G1,G3\nprice,2,0\n", "no good 'G3'"),
        ("Component 1: one\n  prices (1, 0)\n         G1  G2\n  price   2   0\n", "differ"),
        ("price,sqrt(2) ~ 1.7,0\n", "is not about"),
    ],
)
def test_no_part_of_a_claim_is_dropped(cli, write, text, words):
    ran = cli("verify", write(TWO_WANT_ONE), write(text, "candidate.txt"))
    assert (ran.code, ran.out) == (2, "") and words in ran.err


@pytest.mark.parametrize(
    ("beside", "said"),
    [
        ({"cheapest": True}, "--cheapest adds"),
        ({"eps": "1/10"}, "--eps sets"),
        ({"author": "Zoë"}, "no key 'author'"),
        ({"market": [[1, 1], [1, 0]]}, "another one"),
        ({"goods": ["x", "y"]}, "by position"),
    ],
)
def test_a_key_that_is_not_used_is_named(cli, write, beside, said):
    ran = cli("verify", write(TWO_WANT_ONE), write({"prices": [2, 0]} | beside, "candidate.json"))
    assert ran.code == 0 and said in ran.err


def test_a_candidate_with_dumped_thirds(cli, write):
    market = write({"utilities": [[1, 0]], "demands": [1], "supplies": ["1/3", "2/3"]})
    candidate = write({"prices": [3, 0], "allocation": [[1 / 3, 2 / 3]]}, "candidate.json")
    ran = cli("verify", market, candidate)
    assert ran.code == 1 and "candidate.json" in ran.err and "--floats nearest" in ran.err
    assert cli("verify", market, candidate, "--floats", "nearest").code == 0


def forms(result):
    text = str(result)
    yield from (text, text.strip(), report(result).text(width=40), result.to_latex(), result.to_json())


ODD_NAMES = {"agents": ["total", "a_b & 50%"], "goods": ["Café 1, east", "2", "字"]}


@pytest.mark.parametrize(
    "market",
    [
        catalog.load("disconnected"),
        Market([[F(1, 12345678), -1, 0], [1, 10**9, 2]], [1, 2], **ODD_NAMES),
        Market([[(i * j) % 7 for j in range(32)] for i in range(32)]),
        balance([[2, 1, 0]]),
        ParametricMarket([["t^2", "1/(2 - t)"], [0, "1 - 2*t"]], parameter="t", range="(-1/2, 1]"),
        ParametricMarket([["delta", 1]], ["2*delta"], ["delta", "delta"], parameter="delta", range="[1, oo)"),
    ],
    ids=["plain", "odd names", "over a page", "unsold", "parameter", "Greek parameter"],
)
def test_a_printed_market_is_read_back(write, market):
    for text in forms(market):
        assert read_market(write(text, "printed.txt")) == market, text


def test_a_printed_verdict_is_read_back(write, caplog):
    rng, numbers = random.Random(0), [0, 1, "2/7", "1/12345678", "(29 - 5*sqrt(17))/48", "sqrt(17)/10^7", "-sqrt(17)"]
    for k in range(4):
        pool = [0, "1/2", "2^(1/3)", "2^(2/3)/3"] if k == 0 else numbers
        prices, *rows = ([exact(rng.choice(pool)) for _ in range(3)] for _ in range(3))
        market = Market(MARKET.utilities, MARKET.demands, **(ODD_NAMES if k % 2 else {}))
        for text in forms(verify(market, prices, rows)):
            found = halves(write(text, "printed.txt"), market)
            assert (list(map(exact, found[0])), [list(map(exact, row)) for row in found[1]]) == (prices, rows), text
    assert caplog.text == ""


@pytest.mark.parametrize("form", [[], ["--latex"], ["--json"]])
@pytest.mark.parametrize("command", ["find", "solve"])
def test_a_result_is_its_own_market_and_candidate(cli, write, command, form):
    path = write(cli(command, "irrational", *form).out, "printed.txt")
    ran = cli("verify", path, path, "--json")
    assert (ran.code, ran.err, ran.json["found"]) == (0, "", None)
    assert exact(ran.json["prices"][1]) == exact("(23 - sqrt(17))/32")


@pytest.mark.parametrize("name", ["disconnected", "indifferent"])
def test_a_printed_component_is_read_back(write, name):
    market = catalog.load(name)
    for component in solve(market, ranges=True).components:
        for text in forms(component):
            prices, rows = halves(write(text, "printed.txt"), market)
            assert (tuple(prices), tuple(map(tuple, rows))) == (component.prices, component.allocation), text


def test_a_table_alone_is_read_back_with_its_formulas(cli, write):
    table = """              G1         G2           G3                 value
  price        0  4/(t + 2)  4*t/(t + 2)
  A1     1 - t/2    t/2 + 1            0  -t^2/4 + 3*t/4 + 1/2
  A2         t/2    1 - t/2            1             t/4 + 1/2"""
    for text in (table, table.strip()):
        path = write(text, "printed.txt")
        assert cli("verify", "examples/disconnected-t.json", path).code == 0
        assert cli("verify", "examples/disconnected-t.json", path, "--at", "t=1/3").code == 0


def test_several_components_are_not_one_candidate(write):
    for text in forms(solve(catalog.load("disconnected"))):
        with pytest.raises(InputError, match=r"3 candidates|whole solution"):
            halves(write(text, "printed.txt"), catalog.load("disconnected"))


def test_a_stale_value_is_noted(cli, write):
    table = "        G1   G2  value\n  price   2    0\n  A1    1/2  1/2      1\n  A2    1/2  1/2    1/2\n"
    ran = cli("verify", write(TWO_WANT_ONE), write(table, "edited.txt"))
    assert ran.code == 0 and "gives A1 another value" in ran.err


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('{"prices": [2, 0], "M": [[true, false], [false, true]]}', "c.json"),
        ('{"prices": [2, 0], "result": {"X": [[1.0, 0.0], [0.0, 1.0]]}}', "c.json"),
        ('{"prices": [2, 0], "outcome": {"A1": "G1", "A2": "G2"}}', "c.json"),
        ('{"prices": [2, 0], "values": [[1, 0], [0, 1]]}', "c.json"),
        ("p = [2 0]; p(1) = 5", "c.m"),
        ("$p = (2, 0)$, $x = ((1, 0), (0, 1))$", "c.tex"),
        ("$p = (2, 0)$ and $x_{11} = 1$", "c.tex"),
        ("$p = (2, 0)$ and $x = I$", "c.tex"),
        (r"$p = (2, 0) \cdot 3$", "c.tex"),
        (r"$p = (2, 0)/2$, $x = \begin{pmatrix} 1/2 & 1/2 \\ 1/2 & 1/2 \end{pmatrix}$", "c.tex"),
        ("agent,good,share,price\nA1,G1,1/2,5\nA1,G2,1/2,0\nA2,G1,1/2,5\nA2,G2,1/2,0", "c.csv"),
    ],
)
def test_a_false_claim_does_not_hold_because_a_part_of_it_was_passed_over(cli, write, text, name):
    assert cli("verify", write(TWO_WANT_ONE), write(text, name)).code == 2


@pytest.mark.parametrize("text", ["$p = (2, 0)$", r"The prices are $p = (2, 0)^T$.", "$p = (2, 0)$ -- see below"])
def test_prices_alone_in_a_sentence(cli, write, text):
    assert cli("verify", write(TWO_WANT_ONE), write(text, "c.tex")).code == 0


@pytest.mark.parametrize(
    ("beside", "said"),
    [
        ({"values": ["1/2", 1]}, "gives A2 another value"),
        ({"welfare": 2}, "its welfare is not verified"),
        ({"utilities": [[0, 1], [1, 0]]}, "another one"),
        ({"demands": [2, 1]}, "another one"),
        ({"values": ["1/2", "1/2"], "welfare": 1, "utilities": TWO_WANT_ONE, "demands": [1, 1]}, ""),
    ],
)
def test_what_stands_beside_a_candidate_gets_a_note_if_it_does_not_fit(cli, write, beside, said):
    claim = {"prices": [2, 0], "allocation": [["1/2", "1/2"]] * 2} | beside
    ran = cli("verify", write(TWO_WANT_ONE), write(claim, "c.json"))
    assert ran.code == 0 and said in ran.err and bool(ran.err) == bool(said)


def test_the_json_of_a_sole_regime_is_a_candidate(cli, write):
    saved = write(solve(ParametricMarket([[1, "t"], [1, 0]], parameter="t", range="(0, 1)")).to_json())
    assert cli("verify", saved, saved).code == 0


def test_a_piece_of_a_family_is_no_candidate(write):
    piece = "  Piece 2: prices (a, a, 0) for 1 <= a <= 3/2\n       a  b  c\n  Ann  1  0  0\n  Bob  0  1  1\n"
    with pytest.raises(InputError, match="paste one member"):
        halves(write(piece, "piece.txt"))


@pytest.mark.parametrize("other", ['"meta": {"seed": 3}', '"meta": {"seed": 3, "p": 1, "n": 2}', '"k": [1, 2, 3, 4]'])
def test_a_key_without_the_shape_of_the_missing_half_is_harmless(tmp_path, other):
    path = tmp_path / "candidate.json"
    path.write_text(f'{{"prices": [2, 0, "1/2"], {other}}}')
    assert halves(path) == (PRICES, None)
    path.write_text(f'{{"allocation": [["1/4", "3/4", 0], [1, 0, 1]], {other}}}')
    assert halves(path) == (None, SHARES)
    path.write_text('{"allocation": [["1/4", "3/4", 0], [1, 0, 1]], "meta": {"q": [2, 0, 1]}}')
    with pytest.raises(InputError, match="unknown key 'meta'"):
        halves(path)
