from fractions import Fraction as F

import pytest

from hzexact import Market
from hzexact.reductions import copies_for, pad, unpad

APPENDIX_B = Market([["1/2", 1, 0], [0, 1, "1/2"]], demands=[2, 2], supplies=[1, 2, 1])
PRICES, TOTALS = (0, F(8, 5), F(4, 5)), ((F(3, 4), F(5, 4), 0), (F(1, 4), F(3, 4), 1))


@pytest.mark.parametrize(("n", "c", "copies"), [(2, 2, 6), (4, 2, 32), (3, 1, 243), (3, "1/2", 3**10), (1, 1, 1)])
def test_copies(n, c, copies):
    assert copies_for(Market([[1]], [n], [n]), c) == copies


def test_groups_grow_and_shrink_back():
    assert pad(APPENDIX_B, 10**30).supplies == (10**30, 2 * 10**30, 10**30)
    back = unpad(APPENDIX_B, 10**30, PRICES, [[10**30 * x for x in row] for row in TOTALS])
    assert back
    assert (back.prices, back.allocation) == (PRICES, TOTALS)


def test_expanded_copies_come_back_as_least_prices_and_averages():
    market = Market([[1, 0], [0, 1]], goods=["a", "b"])
    padded = pad(market, 2, expand=True)
    assert padded.goods == ("a#1", "a#2", "b#1", "b#2")
    assert padded.utilities == ((1, 1, 0, 0), (1, 1, 0, 0), (0, 0, 1, 1), (0, 0, 1, 1))
    swap = [[1, 0, 0, 0], [0, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0]]
    back = unpad(market, 2, [1, "1/2", 0, 1], swap)
    assert not back
    assert (back.prices, back.allocation, back.least_eps) == ((F(1, 2), 0), ((F(1, 2),) * 2,) * 2, F(1, 2))
    assert unpad(market, 2, [1, "1/2", 0, 1], swap, eps="1/2")


def test_command(cli, write):
    padded = write(cli("reduce", "pad", "disconnected", "--exponent", 2, "--json").out, "padded.json")
    candidate = write({"prices": [0, "8/5", "4/5"], "allocation": [[24, 40, 0], [8, 24, 32]]})
    assert cli("verify", padded, candidate).code == 0
    assert cli("reduce", "pad", "disconnected", "--exponent", 2, "--decode", candidate).code == 0
    assert cli("reduce", "pad", "disconnected", "--copies", 31, "--decode", candidate).code == 1


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ([], "one of --copies and --exponent"),
        (["--copies", 0], "from 1"),
        (["--exponent", 0], "positive"),
        (["--exponent", "1e-9"], "too large"),
        (["--exponent", "1.00000000001"], "fewer digits"),
        (["--copies", "10^6", "--expand"], "fewer copies"),
    ],
)
def test_refusals(cli, options, complaint):
    ran = cli("reduce", "pad", "disconnected", *options)
    assert ran.code == 2
    assert complaint in ran.err
