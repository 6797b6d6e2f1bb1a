"""`solve` against known answers, against z3, and against its own symmetries."""

import json
import random
from fractions import Fraction
from pathlib import Path

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import markets, peer
from hzexact import Algebraic, InternalError, Market, catalog, exact, solve, verify
from hzexact._api.solve import solve_plainly
from hzexact._cases import explore
from hzexact._numbers import real_roots


def known(name):
    return [json.loads(line) for line in (Path(__file__).parents[1] / "data" / name).read_text().splitlines()]


def from_z3(value):
    if z3.is_algebraic_value(value):
        return real_roots([from_z3(c) for c in value.poly()])[value.index() - 1]
    return exact(value.as_string())


def prices(*vectors):
    return {tuple(map(exact, vector.split(","))) for vector in vectors}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("disconnected", prices("0,2,0", "0,8/5,4/5", "4/5,8/5,0")),
        ("disconnected-4x4", prices("0,2,2,0", "0,8/5,8/5,4/5", "4/5,8/5,8/5,0")),
        ("introduction", prices("2,1,0", "30/11,3/11,0")),
        ("irrational", prices("0,(23-sqrt(17))/32,(9+sqrt(17))/8,(69-3*sqrt(17))/32")),
    ],
)
def test_the_catalog(name, expected):
    solution = solve(catalog.load(name))
    assert solution.complete and solution.components_proved
    assert {own.prices for own in solution.components} == expected
    assert [own.price_dimension for own in solution.components] == [0] * len(expected)


SMALL = [
    line for line in known("no-ties.jsonl") if len(line["market"]["utilities"]) <= 5 or line["name"] == "generic-6-4"
]


@pytest.mark.parametrize("line", SMALL, ids=lambda line: line["name"])
def test_markets_without_ties(line):
    solution = solve(Market(**line["market"]))
    found = sorted(([float(v) for v in c.values], Algebraic not in map(type, c.values)) for c in solution.components)
    expected = sorted((entry["values"], entry["rational"]) for entry in line["equilibria"])
    assert solution.complete and found == [(pytest.approx(values, abs=1e-8), kind) for values, kind in expected]


@pytest.mark.parametrize("key", ["plain", "cheapest"])
@pytest.mark.parametrize("part", range(4))
def test_markets_with_ties(key, part):
    for line in known("ties.jsonl")[part::4]:
        solution = solve_plainly(Market(**line["market"]), key == "cheapest")
        assert solution.complete and solution.components_proved, line["name"]
        if key in line:
            assert len(solution.components) == line[key]["components_at_least"], line["name"]
            for member in line[key]["members"]:
                assert sum(own.contains(**member) for own in solution.components) == 1, line["name"]


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("cheapest", [False, True])
def test_z3_proves_the_set_equal_to_the_definition(seed, cheapest):
    market = [markets.three_valued(3, seed), markets.no_ties(3, seed), markets.grouped(2, seed, goods=3)][seed % 3]
    solution = solve(market, cheapest=cheapest)
    verdicts = (peer.compare(solution, seconds) for seconds in (2, 20, 200))  # one of z3's two solvers may stall
    assert next(verdict for verdict in verdicts if "time-out" not in verdict) == ("proved", "proved")


def test_z3_notices_a_missing_or_a_false_component():
    solution, other = (
        solve(catalog.load("disconnected")),
        solve(Market([["1/3", 1, 0], [0, 1, "1/3"]], [2, 2], [1, 2, 1])),
    )
    fewer = type(solution)(solution.market, False, True, solution.components[1:])
    more = type(solution)(solution.market, False, True, solution.components + other.components)
    assert peer.compare(fewer, 60) == ("proved", "refuted") and peer.compare(more, 60) == ("refuted", "proved")


def test_z3_accepts_the_irrational_component():
    assert peer.compare(solve(catalog.load("irrational")), 4)[0] == "proved"


@pytest.mark.parametrize("seed", range(6))
def test_what_z3_finds_is_listed(seed):
    market = markets.three_valued(3, 100 + seed)
    solution, (p, x) = solve(market), peer.unknowns(market)
    models, finished = peer.equilibria(market, 120)
    assert models and finished
    for model in models:
        own, *rows = ([from_z3(model.eval(v, True)) for v in row] for row in (p, *x))
        assert solution.locate(own, rows) is not None


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.booleans())
def test_permuting_shifting_and_scaling(seed, cheapest):
    rng, market = random.Random(seed), markets.grouped(3, seed, goods=3 + seed % 2, values=4)
    n, m = len(market.agents), len(market.goods)
    rows, columns, size = rng.sample(range(n), n), rng.sample(range(m), m), Fraction(rng.randint(1, 10**30), 7)
    changes = [(Fraction(rng.randint(1, 9), 4), rng.randint(-9, 9)) for _ in rows]
    other = Market(
        [
            [scale * market.utilities[i][j] + shift for j in columns]
            for i, (scale, shift) in zip(rows, changes, strict=True)
        ],
        [market.demands[i] * size for i in rows],
        [market.supplies[j] * size for j in columns],
    )
    before, after = solve(market, cheapest=cheapest), solve(other, cheapest=cheapest)
    assert len(before.components) == len(after.components)
    for old in before.components:
        new = after.locate(
            [old.prices[j] for j in columns], [[old.allocation[i][j] * size for j in columns] for i in rows]
        )
        facts = [(c.price_dimension, c.allocation_unique, c.values_unique) for c in (old, new)]
        assert facts[0] == facts[1]
        assert list(new.price_range(0)) == list(old.price_range(columns[0]))
        assert list(new.value_range(0)) == [changes[0][0] * v + changes[0][1] for v in old.value_range(rows[0])]


def test_an_empty_answer_is_an_internal_error(monkeypatch, cli):
    monkeypatch.setattr(explore, "parts_of", lambda merged, case: [])
    with pytest.raises(InternalError, match=r"Theorem 2\.2"):
        solve(catalog.load("disconnected"))
    assert cli("solve", "disconnected").code == 70


def test_the_command(cli, write):
    data = cli("solve", "disconnected", "--json").json
    assert (data["format"], data["complete"], data["components_proved"]) == ("hzexact-solution/1", True, True)
    first = data["components"][0]
    assert (first["prices"], first["values"], first["price_dimension"]) == (["0", "8/5", "4/5"], ["13/16", "5/8"], 0)
    assert first["allocation"] == [["3/4", "5/4", "0"], ["1/4", "3/4", "1"]]
    (own,) = cli("solve", "irrational", "--json").json["components"]
    assert verify(catalog.load("irrational"), own["prices"], own["allocation"])
    assert cli("verify", "irrational", write(own)).code == 0
    text = cli("solve", "irrational", "--cheapest").out
    assert "cheapest-bundle rule" in text and "(23 - sqrt(17))/32 ~ 0.589903" in text
