"""Inputs at the edge of what the searches' floats can hold. Expected values come from a derivation."""

from fractions import Fraction

import pytest
from flint import fmpq

from hzexact import Market, extremes
from hzexact._claims.program import Program, Row


@pytest.mark.parametrize("equal", [False, True])
def test_a_row_that_highs_refuses_is_decided_exactly(equal):
    """No x up to 10⁻³⁰ reaches 1. On a box of width 1 the row's constant is beyond HiGHS's infinity."""
    program = Program()
    x = program.variable(fmpq(0), fmpq(1, 10**30))
    program.rows.append(Row({x: fmpq(1)}, fmpq(-1), equal))
    assert program.estimate(Row({x: fmpq(1)}, fmpq(0))) is None


@pytest.mark.filterwarnings("error")
def test_a_multiplier_beyond_floats_leaves_a_true_bound():
    """The row says x <= 1/2, and its multiplier is 10⁴⁰⁰."""
    program, vast = Program(), fmpq(10**200)
    x = program.variable(fmpq(0), fmpq(1))
    program.rows.append(Row({x: -2 / vast}, 1 / vast))
    assert program.estimate(Row({x: 2 * vast}, fmpq(0))).bound >= vast


@pytest.mark.parametrize("digits", [22, 30])
def test_a_tiny_tolerance(digits):
    """The first two agents halve the first two goods, so p_1 + p_2 = 2. The first would turn to a free third good
    if 3·p_2 > p_1. So p_1 runs from 3/2 to 2."""
    found = extremes(Market([[3, 1, 0], [2, 1, 0], [0, 1, 2]]), "p_1", eps=Fraction(1, 10**digits))
    assert found.unsettled is None
    assert 0 <= Fraction(3, 2) - found.low < Fraction(1, 500) and 0 <= found.high - 2 < Fraction(1, 500)
