"""Floats, and the long decimals that programs print for them."""

import decimal
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

from hzexact import InputError, Market, exact
from hzexact._numbers.floats import floats_read_as, long_decimals, short_fraction


@pytest.mark.parametrize(
    ("text", "fraction"),
    [("0.6666666666666666", "2/3"), ("6.666666666666666297e-01", "2/3"), ("0.666666666666667", "2/3"),
     ("0.09999999999999964", "1/10"), (repr(100.1 - 100), "1/10"), ("-0.30000000000000004", "-3/10"),
     ("1.234567000000000025e-01", "0.1234567"), ("0.3333333432674408", "1/3"), (repr(1e-9 / 3), "1/3000000000"),
     (repr(1e7 / 7), "10000000/7"), ("0.9999999999999999", "1")],
)  # fmt: skip
def test_the_fraction_behind_a_long_decimal(text, fraction):
    assert short_fraction(text) == Fraction(fraction)


@pytest.mark.parametrize(
    "text", ["0.667", "0.333333333333", "0.50000000000001", "1.4142135623730951", "3.333333333333333e-400", "0.0"]
)
def test_decimals_that_stand_for_themselves(text):
    assert short_fraction(text) is None


def test_short_fractions_are_found_and_random_floats_have_none():
    rng = random.Random(1)
    for _ in range(500):
        fraction = Fraction(rng.randint(1, 3000), rng.randint(1, 1000))
        for text in (repr(float(fraction)), f"{float(fraction):.18e}", f"{float(fraction):.15g}"):
            assert (short_fraction(text) or Fraction(text)) == fraction
        assert short_fraction(repr(rng.random() * 10 ** rng.randint(-6, 6))) is None


def test_long_decimals_are_collected_and_changed_only_on_request():
    third = "0.3333333333333333"
    with long_decimals() as found:
        assert exact(third) == Fraction(third) and exact("0.25") == Fraction(1, 4)
        with floats_read_as("nearest"):
            assert exact(f"1 - {third}") == Fraction(2, 3) and exact("10000000000000001") == 10**16 + 1
    assert found == {third: Fraction(1, 3)} and exact(third) == Fraction(third)


def test_a_whole_matrix_of_floats():
    table = np.random.default_rng(0).random((3, 3))
    with pytest.raises(InputError, match=r'write "0\.6369616873214543" in quotes.*floats="nearest".*floats="exact"'):
        Market(table)
    assert Market(table, floats="exact").utilities[2][1] == Fraction(table[2, 1])
    assert Market(table, floats="nearest").utilities[0][0] == Fraction("0.6369616873214543")
    for kind in (np.float16, np.float32, np.float64, np.longdouble):
        assert Market(np.array([[3, 2], [1, 0]], kind) / 3, floats="nearest") == Market([[1, "2/3"], ["1/3", 0]])
    with pytest.raises(InputError, match="floats: give"):
        Market(table, floats=True)


def test_floats_of_any_precision_are_exact_or_refused():
    assert exact(sympy.Float("1e-400")) == Fraction(1, 10**400)
    assert exact(sympy.Float("0.1", 30)) == exact(sympy.Float("0.1", 3)) == exact(mpmath.mpf("0.1")) == Fraction(1, 10)
    near = sympy.Float("0.100000000000000000000000000001", 30)
    for value in (near, sympy.Rational(1, 3).evalf(3), mpmath.mpf(1) / 3, mpmath.inf, sympy.Float(2) ** 10**9):
        with pytest.raises(InputError):
            exact(value)


def test_the_callers_settings_change_nothing():
    with decimal.localcontext(prec=10, traps=[decimal.Inexact, decimal.FloatOperation]), np.printoptions(legacy="1.13"):
        assert exact(0.123456789012) == Fraction("0.123456789012")
        for third in (1 / 3, np.float64(1 / 3), np.float32(1 / 3)):
            with pytest.raises(InputError, match='"1/3"'):
                exact(third)


def test_a_masked_cell_is_not_read():
    table = np.ma.array([[1, 9], [0, 1]], mask=[[0, 1], [0, 0]])
    for given in (table, list(table), [list(row) for row in table]):
        with pytest.raises(InputError, match=r"(?i)masked"):
            Market(given)
    assert Market(np.ma.array([[1, 9], [0, 1]])) == Market([[1, 9], [0, 1]])
