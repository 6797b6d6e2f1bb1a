import pickle
import random
from fractions import Fraction as F
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.reductions import random_game
from hzexact import InputError, NotSettled, exact, read_market, verify
from hzexact._reductions import newton as _newton
from hzexact.reductions import (
    ThresholdGame,
    check_strategies,
    decode_threshold,
    solve_threshold,
    sufficient_m,
    threshold_market,
)

GAMES = Path(__file__).parents[2] / "examples" / "games"
EDGE = ThresholdGame(["u", "v"], [("u", "v")])


def circulant(n, *jumps):
    return ThresholdGame(range(n), [(i, (i + jump) % n) for i in range(n) for jump in jumps])


def is_equilibrium(game, x, kappa):
    """Definition 2.4, word for word."""
    played = dict(zip(game.nodes, x, strict=True))
    for v in game.nodes:
        total = sum(played[a] for a, b in game.edges if b == v)
        if (total > F(1, 2) + kappa and played[v] > kappa) or (total < F(1, 2) - kappa and played[v] < 1 - kappa):
            return False
    return True


@given(st.integers(0, 10**6), st.lists(st.integers(0, 8), min_size=4, max_size=4))
def test_least_kappa_is_that_of_the_definition(seed, eighths):
    game, x = random_game(4, random.Random(seed)), [F(k, 8) for k in eighths]
    least = check_strategies(game, x).least_kappa
    assert is_equilibrium(game, x, least)
    assert least == 0 or not is_equilibrium(game, x, least - F(1, 1000))
    for kappa in (F(k, 8) for k in range(8)):
        assert bool(check_strategies(game, x, kappa)) == is_equilibrium(game, x, kappa)


def test_strategies_may_be_named_or_irrational():
    profile = check_strategies(EDGE, {"v": "sqrt(2)/2", "u": "sqrt(2)/2"}, "1/4")
    assert profile.needs == (exact("1 - sqrt(2)/2"), exact("(sqrt(2) - 1)/2"))
    assert profile.violations == ("u",)


def test_one_edge_at_m_2_is_the_market_of_section_3_2():
    market = threshold_market(EDGE, 2)
    assert dict(zip(market.goods, market.supplies, strict=True)) == {
        "G[u,1]": 1024 + 192 + 24 - 6, "G[u,2]": 2048, "G[u,3]": 2048,
        "G[v,1]": 1024 + 192 + 30 - 6, "G[v,2]": 2048, "G[v,3]": 2048,
        "G[u->v]": 1024, "dummy": 12 + 1024 + 46,
    }  # fmt: skip
    groups = {
        name: (size, {good: u for good, u in zip(market.goods, row, strict=True) if u})
        for name, size, row in zip(market.agents, market.demands, market.utilities, strict=True)
    }
    assert len(groups) == 12
    assert groups["A[v]"] == (5120, {"G[v,1]": F(1, 7), "G[v,2]": F(5, 14), "G[v,3]": 1})
    assert groups["A[u->v,*]"] == (2048, {"G[u->v]": 1})
    assert groups["A[u->v,1]"] == (384, {"G[u,3]": 1, "G[v,1]": F(1, 2)})
    assert groups["A[u->v,2,2]"] == (6, {"G[u->v]": 1, "G[v,1]": F(2, 16)})
    assert groups["A[u->v,3,1]"] == (8, {"G[u->v]": 1, "G[u,1]": F(1, 16)})
    assert groups["A[u->v,4,3]"] == (18, {"G[u->v]": 1, "G[v,1]": F(3, 16), "G[u,2]": F(7, 16)})


SOLVED = [(circulant(1), 2), (circulant(2, 1), 2), (circulant(4, 1, 2, 3), 2), (circulant(5, 1, 2, 3), 5)]
SOLVED += [(circulant(5, 1, 2), 20), (circulant(7, 1), 12), (circulant(3), 10**6), (circulant(2, 1), 200)]
SOLVED += [(random_game(3 + seed % 3, random.Random(seed)), 2 + seed) for seed in range(10)]


@pytest.mark.parametrize(("game", "m"), SOLVED)
def test_the_equilibrium_is_within_the_papers_eps_and_the_strategies_come_from_its_prices(game, m):
    run = solve_threshold(game, m)
    market, prices = threshold_market(game, m), run.equilibrium.prices
    n = 5 * m**10 * len(game.nodes) + (64 * m**5 + 48 * m**3 + 50 * m) * len(game.edges)
    assert verify(market, prices, run.equilibrium.allocation, eps=F(1, n**5))
    assert run.profile.strategies == tuple(min(1, m * m * prices[market.goods.index(f"G[{v},1]")]) for v in game.nodes)


def test_the_cycle_plays_near_a_half_and_its_output_feeds_the_other_commands(cli, write):
    ran = cli("reduce", "threshold", GAMES / "cycle.json", "--kappa", "1/4", "--solve", "--json")
    found = ran.json
    assert (ran.code, found["m"], found["holds"]) == (0, 66, True)
    assert "assuming" in ran.err
    assert all(abs(F(x) - F(1, 2)) < F(1, 10) for x in found["strategies"].values())
    assert F(found["eps"]) == F(1, sum(map(int, found["market"]["demands"])) ** 5)
    market = write(cli("reduce", "threshold", GAMES / "cycle.json", "--m", 66, "--json").out, "market.json")
    result = write(ran.out)
    assert read_market(market) == read_market(result)
    assert verify(read_market(market), found["prices"], found["allocation"], eps=found["eps"])
    decoded = cli("reduce", "threshold", GAMES / "cycle.json", "--m", 66, "--decode", result, "--json")
    assert decoded.json["strategies"] == found["strategies"]
    checked = cli("reduce", "game", GAMES / "cycle.json", "--from", result, "--json")
    assert checked.json["least_kappa"] == found["least_kappa"]


def test_a_wrong_decoding_is_refuted(cli):
    ran = cli("reduce", "threshold", GAMES / "fan.json", "--m", 4, "--kappa", "0.49", "--solve", "--near", "1,1,0,0,0")
    assert ran.code == 1
    assert "it fails at v." in ran.out


def test_the_result_is_repeatable_with_or_without_a_worker():
    run = solve_threshold(circulant(3, 1), 9)
    assert run == solve_threshold(circulant(3, 1), 9, time_limit=60) == pickle.loads(pickle.dumps(run))
    assert "<table>" in run._repr_html_()


def test_limits_are_not_answers(cli, monkeypatch):
    ran = cli("reduce", "threshold", GAMES / "cycle.json", "--m", 5000, "--solve", "--time-limit", 0.01)
    assert (ran.code, ran.out) == (3, "")
    monkeypatch.setattr(_newton, "_ROUNDS", 1)
    monkeypatch.setattr(_newton, "_ATTEMPTS", 3)
    with pytest.raises(NotSettled, match="3 starts"):
        solve_threshold(EDGE, 2)


def test_decoding_normalizes_and_caps():
    prices = [F(1, 2), 1, 2, F(1, 8), 1, 2, 2, 0]
    assert decode_threshold(EDGE, 2, prices).strategies == (1, F(1, 2))
    assert decode_threshold(EDGE, 2, [F(1 + p, 2) for p in prices]).strategies == (1, F(1, 2))


def test_kappa_chooses_m():
    assert sufficient_m("1/4") == 66
    assert sufficient_m("1/3") < 66 < sufficient_m("1/6")


@pytest.mark.parametrize(
    ("game", "options", "complaint"),
    [
        ({"nodes": ["u"], "edges": []}, ["--m", 1], "at least 2"),
        ({"nodes": ["u"], "edges": []}, ["--m", "2.5"], "whole number"),
        ({"nodes": ["u"], "edges": []}, ["--m", "10^100"], "at most"),
        ({"nodes": ["u"], "edges": []}, ["--kappa", 0], "no m is enough"),
        ({"nodes": ["u"], "edges": []}, ["--kappa", 1], "below 1"),
        ({"nodes": ["u"], "edges": []}, ["--kappa", "1e-50"], "larger kappa"),
        ({"nodes": ["u"], "edges": []}, [], "Give --m"),
        ({"nodes": ["u"], "edges": []}, ["--m", 2, "--solve", "--near", 2], "between 0 and 1"),
        ({"nodes": ["u"], "edges": [["u", "u"]]}, ["--m", 2], "self-loop"),
        ({"nodes": [0, 1, 2, 3, 4], "edges": [[0, k] for k in range(1, 5)]}, ["--m", 2], "out-degree 4"),
        ({"nodes": [0, 1, 2, 3, 4], "edges": [[k, 0] for k in range(1, 5)]}, ["--m", 2], "in-degree 4"),
        ({"nodes": [0, 1], "edges": [[0, 1]]}, ["--m", 10**8], "smaller m"),
        ({"nodes": [0, 1], "edges": [[0, 1], ["0", 1]]}, ["--m", 2], "listed 2 times"),
        ({"nodes": [0, 0], "edges": []}, ["--m", 2], "listed 2 times"),
        ({"nodes": [0], "edges": [[0, 1]]}, ["--m", 2], "is not a node"),
        ({"nodes": [0, 1], "edges": [[0, 1, 1]]}, ["--m", 2], "two nodes"),
        ({"nodes": ["u", "v"], "edges": ["uv"]}, ["--m", 2], "expected a list"),
        ({"nodes": ["a,b"], "edges": []}, ["--m", 2], "rename"),
        ({"nodes": [True], "edges": []}, ["--m", 2], "a name in quotes"),
        ({"nodes": [], "edges": []}, ["--m", 2], "at least one"),
        ({"nodes": ["u"], "edge": []}, ["--m", 2], 'did you mean "edges"'),
    ],
)
def test_refusals(cli, write, game, options, complaint):
    ran = cli("reduce", "threshold", write(game), *options)
    assert (ran.code, ran.out) == (2, "")
    assert complaint in ran.err


def test_a_game_that_the_reduction_refuses_can_still_be_checked():
    loop = ThresholdGame(["u"], [("u", "u")])
    assert check_strategies(loop, ["1/2"], 0)
    with pytest.raises(InputError):
        threshold_market(loop, 2)
