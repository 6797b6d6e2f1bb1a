"""What the prover writes passes the checker, and claims what is known of the market."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

from benchmarks import certificates
from benchmarks.markets import no_ties, with_ties
from hzexact import InternalError, Market, balance, exact, solve
from hzexact._api.certificate import audited_certificate
from hzexact._certificate import leaves, system
from hzexact._store.certificate import _monotone_interval

from .samples import MARKETS, check, sample, text_of


def shapes(market, cheapest=False):
    data = json.loads(text_of(solve(market, cheapest=cheapest)))
    code, words = check(data)
    assert code == 0, words
    return sorted(component["shape"] for component in data["components"])


def prices(name):
    return {tuple(map(exact, component["prices"])) for component in sample(name)["components"]}


def test_appendix_b_and_the_irrational_market_are_proved_point_by_point():
    assert prices("points") == {tuple(Fraction(a, 5) for a in p) for p in [(0, 10, 0), (0, 8, 4), (4, 8, 0)]}
    root = exact("sqrt(17)")
    assert prices("irrational") == {(0, (23 - root) / 32, (9 + root) / 8, (69 - 3 * root) / 32)}
    for name, count in ("points", 3), ("irrational", 1):
        code, words = check(sample(name))
        assert code == 0 and f"is exactly {count}." in words and words.count("just these prices and totals") == count


def test_a_chain_of_convex_pieces_makes_the_count_exact_and_a_curve_a_lower_bound():
    assert "is exactly 2." in check(sample("segment and point"))[1]
    assert "is at least 1." in check(sample("overpaying"))[1]


@pytest.mark.parametrize(
    ("market", "expected"),
    [
        (Market([[1]]), ["point"]),
        (Market([[0, 0], [0, 0]]), ["connected"]),  # any prices up to the budget, with equal shares
        (Market([[1, 0], [3, 1]]), ["point"]),  # like agents, who must each buy half of good 1 at the price 2
        (Market([[100, 10, 0], [100, 10, 0], [100, 80, 0]]), ["point", "prices"]),  # at one, two agents can trade
        (Market([[1, 0], [1, 0]], [10**40, 1], [1, 10**40]), ["point"]),
        (balance([[1, 0]]), ["connected"]),  # the price of good 1 is anything up to 1
        (Market([[1, 4, 2, 4], [4, 1, 3, 1], [4, 4, 3, 4], [1, 3, 2, 2]]), ["point", "prices"]),  # a double root
    ],
)
def test_shapes(market, expected):
    assert shapes(market) == expected


@pytest.mark.parametrize("seed", range(8))
def test_seeded_markets_with_ties(seed):
    market, cheapest = with_ties(seed), seed % 4 > 1
    assert len(shapes(market, cheapest)) == len(solve(market, cheapest=cheapest).components)


def test_floats_only_guide(monkeypatch):
    from hzexact._certificate.guide import Guide

    market = no_ties(4, 0)
    monkeypatch.setattr(system, "_WORTH_ARRAYS", 0)
    guided = shapes(market)
    monkeypatch.setattr(Guide, "_descend", lambda guide: None)
    assert shapes(market) == guided


@pytest.mark.parametrize("name", ["points", "segment and point", "prices"])
def test_a_solution_that_lacks_a_component_gets_no_certificate(name):
    solution = solve(MARKETS[name][0])
    for k in range(len(solution.components)):
        with pytest.raises(InternalError):
            audited_certificate(replace(solution, components=solution.components[:k] + solution.components[k + 1 :]))


def test_a_family_that_is_given_as_a_point_gets_no_certificate():
    solution = solve(MARKETS["cheapest"][0], cheapest=True)
    with pytest.raises(InternalError, match="failed its audit"):
        audited_certificate(replace(solution, components=(replace(solution.components[0], price_dimension=0),)))


def test_what_is_not_settled_is_left_to_the_engine_and_said(monkeypatch, cli, write, tmp_path):
    monkeypatch.setattr(leaves, "alone", lambda *_: None)
    monkeypatch.setattr(leaves, "_MOST_ROUNDS", 1)
    market = write({"utilities": [list(map(int, row)) for row in MARKETS["irrational"][0].utilities]})
    ran = cli("solve", market, "--certificate", tmp_path / "proof.json")
    assert ran.code == 3 and "rest on the engine" in ran.err
    ran = cli("audit", tmp_path / "proof.json")
    assert ran.code == 3 and "these steps rest on the engine" in ran.out


def test_the_benchmark_audits_fresh_markets(capsys):
    assert certificates.fresh(0, 5) == 0
    rows = [line.split("|") for line in capsys.readouterr().out.splitlines()[2:-1]]
    assert sum(int(row[3]) for row in rows) == 5


def test_long_or_padded_names_are_shortened_and_stay_distinct():
    market = Market([[1, 0], [0, 1]], agents=["a" * 99, "a" * 100], goods=["b  c", "b c"])
    code, words = check(json.loads(text_of(solve(market))))
    assert code == 0 and "1 of '1. b c', 1 of '2. b c'" in words


def test_an_interval_is_narrowed_until_the_derivative_has_one_sign():
    number = exact("1/3 + sqrt(2)/10^6")  # its derivative vanishes at 1/3
    low, high = _monotone_interval(number)
    assert Fraction(1, 3) < low < number < high
    low, high = _monotone_interval(exact("1/2 + 1/10^8 + sqrt(2)/10^7"))
    assert Fraction(1, 2) + Fraction(1, 10**8) < low
