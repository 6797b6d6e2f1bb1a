import hashlib
import math
import pickle
from collections import Counter
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hzexact import InputError, Market, catalog, exact, find, lottery

PAIR = Market([[1, 0], [0, 1]], agents=["Ann", "Bo"], goods=["tea", "jam"])
KEEP = ((1, 0), (0, 1))


def swap(kept):
    return [[kept, 1 - kept], [1 - kept, kept]]


def check(market, allocation):
    result = lottery(market, allocation)
    chances = [outcome.probability for outcome in result]
    assert sum(chances) == 1 and min(chances) > 0 and chances == sorted(chances, reverse=True)
    fractional = sum(x != math.floor(x) for row in allocation for x in row)
    assert len({outcome.assignment for outcome in result}) == len(result) <= fractional + 1
    for outcome in result:
        assert tuple(map(sum, outcome.assignment)) == market.demands
        assert tuple(map(sum, zip(*outcome.assignment, strict=True))) == market.supplies
    for i, row in enumerate(allocation):
        for j, x in enumerate(row):
            counts = [outcome.assignment[i][j] for outcome in result]
            assert all(type(k) is int and abs(k - x) < 1 for k in counts)
            assert sum(chance * k for chance, k in zip(chances, counts, strict=True)) == x
    return result


@given(st.data(), st.integers(1, 5), st.integers(1, 5), st.sampled_from([1, 10**30]))
def test_mixtures_of_whole_assignments(data, n, m, crowd):
    extra = data.draw(st.lists(st.tuples(st.integers(0, n - 1), st.integers(0, m - 1)), max_size=4))
    pairs = [(k % n, k % m) for k in range(max(n, m))] + extra
    agents, goods = zip(*pairs, strict=True)
    weights = data.draw(st.lists(st.integers(1, 9), min_size=1, max_size=6))
    totals = [[F(0)] * m for _ in range(n)]
    for weight in weights:
        for i, j in zip(agents, data.draw(st.permutations(goods)), strict=True):
            totals[i][j] += F(weight * crowd, sum(weights))
    check(Market([[0] * m] * n, list(map(sum, totals)), list(map(sum, zip(*totals, strict=True)))), totals)


def test_algebraic_shares():
    market = catalog.load("irrational")
    result = check(market, find(market).allocation)
    assert pickle.loads(pickle.dumps(result)) == result


def test_shares_from_two_fields():
    a, b = exact("sqrt(2)/4"), exact("sqrt(3)/5")
    check(Market([[0] * 3] * 3), [[a, b, 1 - a - b], [1 - a - b, a, b], [b, 1 - a - b, a]])


def test_a_whole_allocation_is_certain():
    (outcome,) = result = lottery(PAIR, KEEP)
    assert (outcome.probability, outcome.assignment) == (1, KEEP) and result.draw(0) == outcome


@pytest.mark.parametrize("kept", [F(2, 3), exact("1/sqrt(2)")])
def test_a_draw_follows_the_published_recipe(kept):
    result, seen = lottery(PAIR, swap(kept)), Counter()
    for seed in range(2000):
        point = F(int.from_bytes(hashlib.shake_256(str(seed).encode()).digest(32)), 2**256)
        assert (result.draw(seed).assignment == KEEP) == (point < kept)
        seen[point < kept] += 1
    assert abs(seen[True] / 2000 - float(kept)) < 0.04


def test_a_draw_reads_as_many_digits_as_it_needs():
    seed = next(text for text in "abcdefgh" if hashlib.shake_256(text.encode()).digest(1)[0] > 128)
    point = F(int.from_bytes(hashlib.shake_256(seed.encode()).digest(50)), 256**50)
    above, below = (lottery(PAIR, swap(point + F(change, 256**50))) for change in (2, -2))
    assert above.draw(seed).assignment == KEEP != below.draw(seed).assignment


@pytest.mark.parametrize(
    ("market", "allocation", "message"),
    [
        (Market([[1], [0]], ["1/2", "1/2"]), [["1/2"], ["1/2"]], "demand of A1 is 1/2.*whole"),
        (Market([[1, 0]], [1], ["1/3", "2/3"]), [["1/3", "2/3"]], "supply of G1 is 1/3.*whole"),
        (PAIR, [[1, 0], [1, 0]], "2 of tea is sold"),
        (PAIR, [[1, 1], [0, 0]], "Ann gets 2"),
        (PAIR, swap(2), "Ann holds -1 of jam"),
        (PAIR, [[1, 0]], "2 rows"),
    ],
)
def test_bad_input(market, allocation, message):
    with pytest.raises(InputError, match=message):
        lottery(market, allocation)


@pytest.mark.parametrize("seed", [None, 0.5, True])
def test_bad_seed(seed):
    with pytest.raises(InputError, match="seed"):
        lottery(PAIR, KEEP).draw(seed)


def test_the_command(cli, write):
    candidate = write({"allocation": [["3/4", "5/4", 0], ["1/4", "3/4", 1]]})
    listed = [
        {"probability": "3/4", "assignment": [[1, 1, 0], [0, 1, 1]]},
        {"probability": "1/4", "assignment": [[0, 2, 0], [1, 0, 1]]},
    ]
    assert cli("lottery", "disconnected", candidate, "--json").json == {"lottery": listed}
    assert "A1: 2 of G2" in cli("lottery", "disconnected", candidate).out
    drawn = cli("lottery", "disconnected", candidate, "--draw", "--json").json
    assert drawn["assignment"] in [outcome["assignment"] for outcome in listed]
    assert cli("lottery", "disconnected", candidate, "--draw", "--seed", drawn["seed"], "--json").json == drawn
    assert "The seed 7 draws" in cli("lottery", "disconnected", candidate, "--draw", "--seed", 7).out
    assert cli("lottery", "disconnected", candidate, "--seed", 7).code == 2
    assert cli("lottery", "disconnected", write({"prices": [0, 2, 0]})).code == 2
