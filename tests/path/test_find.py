import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction as F
from itertools import combinations, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.find import many_scales, three_values, threshold
from hzexact import Algebraic, InputError, Market, NotFound, NotSettled, catalog, exact, find
from hzexact._path import attempts, support
from hzexact._path.descent import Descent
from hzexact._path.finish import Finisher
from hzexact._path.rounding import on_grid

BIG = 10**30
IRRATIONAL = catalog.load("irrational")


def check(market, result, eps=0):
    """Definition 2.3 and the cheapest rule, by brute force over extreme bundles and without the verifier."""
    p, x, eps = result.prices, result.allocation, F(eps)
    assert result.eps == eps and min(p) == 0 and min(map(min, x)) >= 0
    assert [sum(row) for row in x] == list(market.demands)
    assert [sum(column) for column in zip(*x, strict=True)] == list(market.supplies)
    assert not eps or all(type(number) is F for row in (p, *x) for number in row)
    for u, size, row in zip(market.utilities, market.demands, x, strict=True):
        goods = set(zip(p, u, strict=True))
        bundles = [(value, -price) for price, value in goods if price <= 1]
        for (low, a), (high, b) in combinations(sorted(goods), 2):
            if low < 1 < high:
                bundles.append((a + (b - a) * (1 - low) / (high - low), -1))
        best, saving = max(bundles)
        assert sum(a * b for a, b in zip(u, row, strict=True)) >= size * (best - eps)
        assert sum(a * b for a, b in zip(p, row, strict=True)) <= size * (eps - saving)


def seeded(n, top, seed=0):
    draw = random.Random(seed)
    return Market([[draw.randrange(top) for _ in range(n)] for _ in range(n)])


def test_the_only_equilibrium_is_irrational():
    expected = ("0", "(23 - sqrt(17))/32", "(9 + sqrt(17))/8", "(69 - 3*sqrt(17))/32")
    assert find(IRRATIONAL).prices == tuple(map(exact, expected))


def test_appendix_b():
    assert find(catalog.load("disconnected")).prices in [(0, 2, 0), (0, F(8, 5), F(4, 5)), (F(4, 5), F(8, 5), 0)]


def test_an_indifferent_agent_takes_what_is_free():
    result = find(Market([[1, 1], [1, 0]]))
    assert result.allocation == ((0, 1), (1, 0)) and result.prices[1] == 0


AWKWARD = {
    "one of each": Market([[5]]),
    "one agent": Market([[1, 2, 3]], [3]),
    "one good": Market([[1], [2]], supplies=[2]),
    "all equal": Market([[7] * 5] * 5),
    "equal rows": Market([[0, 1, 4, 9]] * 4),
    "equal columns": catalog.load("disconnected-4x4"),
    "all satiated": Market([[(i + j) % 5 for j in range(5)] for i in range(5)]),
    "cyclic symmetry": Market([[5, 3, 1, 0], [5, 0, 3, 1], [5, 1, 0, 3]], ["4/3"] * 3),
    "satiated at her last cent": Market([[1, 0, 0], [1, 0, 0], [0, 1, 0]], [1, 1, 1], [2, "1/2", "1/2"]),
    "huge and negative": Market([[-BIG, 0, BIG], [-1, 2, BIG], [-BIG, BIG - 1, BIG]]),
    "tiny gaps": Market([[1, 1 + F(1, BIG), 0], [1, 1 + F(2, BIG), 0], [1, 1, 0]]),
    "fractional sizes": Market([[3, 1, 0], [2, 2, 1]], ["1/3", "5/7"], ["1/7", "1/3", "4/7"]),
    "huge beside one": Market([[2, 1, 0], [3, 1, 0], [1, 5, 0]], [BIG, 1, 1], [1, 1, BIG]),
    "a hair too few": Market([[0, 0, 1], [0, 0, 1]], [2 * BIG + 4, BIG], [2, 2, 3 * BIG]),
    "beyond doubles": Market(IRRATIONAL.utilities, [10**400] * 4, [10**400] * 4),
}


@pytest.mark.parametrize("eps", ["0", "10", "1e-9", "1e-100"])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_markets(name, eps):
    check(AWKWARD[name], find(AWKWARD[name], eps=eps), eps)


@st.composite
def markets(draw):
    n, m = draw(st.integers(1, 5)), draw(st.integers(1, 5))
    rows = draw(st.lists(st.lists(st.integers(-1, 3), min_size=m, max_size=m), min_size=n, max_size=n))
    demands, supplies = (draw(st.lists(st.integers(1, 3), min_size=k, max_size=k)) for k in (n, m))
    return Market(rows, demands, [F(s * sum(demands), sum(supplies)) for s in supplies])


@given(markets(), st.sampled_from(["0", "1/7", "1e-12"]))
def test_small_markets_with_ties(market, eps):
    check(market, find(market, eps=eps), eps)


def test_an_exact_answer_lies_in_one_field():
    fields = []
    for seed in range(8):
        check(market := seeded(8, 100, seed), result := find(market))
        numbers = [x for row in (result.prices, *result.allocation) for x in row if isinstance(x, Algebraic)]
        fields.append(len({x._field.key for x in numbers}))
    assert max(fields) == 1


def test_two_independent_irrational_parts():
    other = [[2, 4, 0, 8], [2, 3, 0, 8], [2, 0, 5, 0], [0, 4, 6, 0]]
    market = Market([[*row, *[-99] * 4] for row in IRRATIONAL.utilities] + [[*[-99] * 4, *row] for row in other])
    check(market, find(market))


def test_two_values_give_rationals():
    draw = random.Random(1)
    market = Market([[int(draw.random() < (j / 25) ** 5 / 2) for j in range(25)] for _ in range(25)])
    check(market, result := find(market))
    assert all(type(x) is F for row in (result.prices, *result.allocation) for x in row)
    assert max(result.prices) > 1


def test_a_larger_market_has_a_sparse_answer():
    check(market := seeded(40, 400), result := find(market, eps="1e-9"), "1e-9")
    assert sum(x > 0 for row in result.allocation for x in row) < 3 * 40  # the rank of the constraints


@pytest.mark.parametrize("digits", [3, 9, 100])
def test_fractions_are_about_as_long_as_eps(digits):
    result = find(IRRATIONAL, eps=F(1, 10**digits))
    assert max(x.denominator for row in (result.prices, *result.allocation) for x in row) <= 10 ** (digits + 2)


def test_a_short_exact_answer_is_not_rounded():
    assert find(Market([[1, 0]], [3], [1, 2]), eps="1e-9").prices == (3, 0)
    assert find(Market([[1, 0], [1, 0]], [1, 2], [1, 2]), eps="1e-9").allocation[0] == (F(1, 3), F(2, 3))


def test_an_irrational_eps():
    result = find(IRRATIONAL, eps="sqrt(2)/1000")
    check(IRRATIONAL, result, result.eps)
    assert result.eps**2 < F(2, 10**6)


@pytest.mark.parametrize("eps", ["1e-6", "1e-40"])
def test_a_descent_alone_reaches_any_eps(monkeypatch, eps):
    monkeypatch.setattr(support, "steady", lambda *_: False)
    check(IRRATIONAL, find(IRRATIONAL, eps=eps), eps)


def test_another_descent_is_tried_when_one_fails(monkeypatch):
    stages, weights = Descent.stages, []

    def failing(descent, *arguments):
        weights.append(float(descent.market.weights[0]))
        return iter(()) if weights[-1] == weights[0] else stages(descent, *arguments)

    monkeypatch.setattr(Descent, "stages", failing)
    check(IRRATIONAL, find(IRRATIONAL))


@pytest.fixture
def first_descent_in_doubles(monkeypatch):
    """No other weights and no more bits, so what is tested is the method and not its fallbacks."""

    def in_doubles(market, start):
        assert market.bits == 53
        return Descent(market, start)

    monkeypatch.setattr(attempts, "_DESCENTS", 1)
    monkeypatch.setattr(attempts, "Descent", in_doubles)


@pytest.mark.parametrize("market", [three_values(5, 0), three_values(4, 1), many_scales(0), many_scales(3)])
def test_sizes_on_many_scales(first_descent_in_doubles, market):
    check(market, find(market, eps="1e-9"), "1e-9")


def test_the_reduction_to_its_own_eps(first_descent_in_doubles):
    market = threshold(8, 2)
    eps = 1 / sum(market.demands) ** 5
    check(market, find(market, eps=eps), eps)


@pytest.mark.parametrize("market", [seeded(30, 1000), seeded(20, 4), many_scales(2)])
def test_many_goods_need_no_leaf(monkeypatch, first_descent_in_doubles, market):
    monkeypatch.setattr(attempts, "_MANY_GOODS", 10)
    monkeypatch.delattr(support, "start")
    check(market, find(market, eps="1e-9"), "1e-9")


def test_a_large_group_s_error_does_not_fall_on_a_small_one():
    market = Market([[0, 0], [0, 0]], [1, BIG - 1], [BIG // 2] * 2)
    holdings = [{0: F(1, 2), 1: F(1, 2)}, {0: F(BIG // 2 + 10**9), 1: F(BIG // 2 - 10**9 - 1)}]
    small, large = on_grid(market, [0, 0], holdings, F(1, 1000), F(1, 1000))
    assert abs(small[0] - F(1, 2)) <= F(2, 1000) and small[0] + large[0] == BIG // 2


def test_the_bar_shows_the_eps_reached(monkeypatch):
    shown = []

    @contextmanager
    def bar(wanted, advice):
        assert wanted
        yield shown.append

    monkeypatch.setattr("hzexact._work.runner.progress_line", bar)
    monkeypatch.setattr(support, "steady", lambda *_: False)
    find(IRRATIONAL, eps="1e-12", progress=True)
    share, remark, _ = shown[-1]
    assert shown[0][0] <= 0 and share >= 1 and F(remark.removeprefix("eps about ")) <= F("1e-12")


def test_threads_agree():
    jobs = [(seeded(12, 100), "1e-9"), (IRRATIONAL, "0"), (many_scales(4), "1e-9"), (AWKWARD["beyond doubles"], "1e-9")]
    with ThreadPoolExecutor(len(jobs)) as pool:
        together = list(pool.map(lambda job: find(job[0], eps=job[1]), jobs))
    assert together == [find(market, eps=eps) for market, eps in jobs]


def test_totals_far_from_clearing_are_mended():
    rows = on_grid(Market([[0, 0], [0, 0]], ["1/3", "5/3"]), [0, 0], [{0: F(1)}, {0: F(1)}], F(1, 10), F(1, 100))
    assert [sum(row.values()) for row in rows] == [F(1, 3), F(5, 3)]
    assert [sum(row.get(j, 0) for row in rows) for j in (0, 1)] == [1, 1]
    assert all(x > 0 for row in rows for x in row.values())


def test_out_of_reach(monkeypatch, cli):
    monkeypatch.setattr(attempts, "_QUICK", ((1, 0),))
    monkeypatch.setattr(attempts, "_SLOW", ())
    with pytest.raises(NotSettled, match="out of reach") as caught:
        find(IRRATIONAL)
    best = caught.value.best
    assert 'eps="1e-9"' in str(caught.value)
    check(IRRATIONAL, best, best.eps)
    ran = cli("find", "irrational", "--json")
    assert ran.code == 3 and "--eps" in ran.err and "best certified eps is 1e-" in ran.err
    assert 0 < F(ran.json["eps"]) == best.eps < F(1, 10**15)


def test_nothing_uncertified_is_printed(monkeypatch, cli):
    monkeypatch.setattr(Descent, "stages", lambda *_: iter(()))
    ran = cli("find", "irrational", "--eps", "1e-9")
    assert (ran.code, ran.out) == (3, "") and "nothing was certified" in ran.err


def test_a_descent_cut_short_gives_its_best_eps(monkeypatch):
    stages = attempts.Attempts._stages
    monkeypatch.setattr(attempts.Attempts, "_stages", lambda *arguments: islice(stages(*arguments), 12))
    monkeypatch.setattr(support, "steady", lambda *_: False)
    with pytest.raises(NotFound, match="every attempt failed") as caught:
        find(IRRATIONAL, eps="1e-50")
    check(IRRATIONAL, caught.value.best, caught.value.best.eps)


def test_ctrl_c_keeps_the_best(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Finisher, "exact", interrupt)
    with pytest.raises(NotFound, match="interrupted") as caught:
        find(IRRATIONAL)
    check(IRRATIONAL, caught.value.best, caught.value.best.eps)


def test_time_limit():
    with pytest.raises(NotFound, match="time limit"):
        find(seeded(100, 1000), time_limit=0.01)
    assert find(IRRATIONAL, time_limit=600) == find(IRRATIONAL)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("eps", [-1, "small", True, [1], float("nan")]),
        ("time_limit", [0, "1", True, [1], 1j]),
        ("market", [None, "x"]),
        ("progress", ["yes"]),
    ],
)
def test_bad_arguments(name, values):
    for value in values:
        with pytest.raises(InputError, match=f"(?i){name}"):
            find(**{"market": IRRATIONAL, name: value})


@pytest.mark.parametrize("options", [[], ["--eps", "1e-30"]])
def test_the_output_is_a_candidate_and_never_varies(cli, write, options):
    market = write({"utilities": [[str(u) for u in row] for row in seeded(6, 50, 2).utilities]}, "market.json")
    ran = cli("find", market, "--json", *options)
    assert ran.code == 0 and F(ran.json["eps"]) == F(options[1] if options else 0) and "market" in ran.json
    assert cli("verify", market, write(ran.out), "--cheapest", *options).code == 0
    again = subprocess.run([sys.executable, "-m", "hzexact", "find", market, "--json", *options], capture_output=True)
    assert again.stdout.decode().splitlines() == ran.out.splitlines()


def test_a_huge_eps_is_met():
    market = Market([[2, 2], [0, 1]])
    check(market, find(market, eps=10**400), 10**400)
