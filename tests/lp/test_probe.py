"""Bounds that floats suggest and integers prove, against `solve_lp`. They must hold wherever the floats stop."""

import random

import pytest

from hzexact._lp import Tableau, guide, probe, solve_lp

SIZE = 3


def drawn(rng, bounded=True):
    """A feasible tableau, its rows' variables, and the exact range of each. None stands for no end."""
    rows = [([rng.randint(-3, 3) for _ in range(SIZE)], rng.randint(0, 6)) for _ in range(5)]
    rows += [([-1] * SIZE, 7)] * bounded
    tableau = Tableau(SIZE)
    variables = [tableau.require(enumerate(rates), constant) for rates, constant in rows]
    tableau.maximize(rng.choice(variables))

    def end(rates, constant, sign):
        best = solve_lp([sign * rate for rate in rates], [(own, ">=", -bound) for own, bound in rows])
        return constant + sign * best.value if best.status == "optimal" else None

    return tableau, variables, [(end(*row, -1), end(*row, 1)) for row in rows]


@pytest.fixture(params=["no floats", "floats", "floats that stop anywhere"])
def guided(request, monkeypatch):
    def anywhere(minima):
        for basic, columns in zip(minima._basic, minima._columns, strict=True):
            for _ in range(rng.randrange(3)):
                r, k = rng.randrange(len(basic)), rng.randrange(len(columns))
                basic[r], columns[k] = columns[k], basic[r]

    rng = random.Random(1)
    monkeypatch.setattr(probe, "_WORTH_ARRAYS", 10**9 if request.param == "no floats" else 0)
    if request.param == "floats that stop anywhere":
        monkeypatch.setattr(guide.Minima, "_minimize", anywhere)


def test_ranges_and_what_is_never_0(guided):
    rng = random.Random(0)
    for _ in range(20):
        tableau, variables, ranges = drawn(rng)
        never_0 = {variable for variable, (low, _) in zip(variables, ranges, strict=True) if low > 0}
        assert probe.always_positive(tableau.copy(), variables)[0] <= never_0
        proved = probe.proved_ranges(tableau.copy(), variables, insist=True)
        for (low, high), (least, greatest) in zip(proved, ranges, strict=True):
            assert low <= least and greatest <= high


def test_what_can_be_positive():
    rng = random.Random(0)
    for _ in range(20):
        tableau, variables, ranges = drawn(rng, bounded=False)
        assert [tableau.copy().can_be_positive(own) for own in variables] == [high != 0 for _, high in ranges]
    assert Tableau(1).can_be_positive(0)
