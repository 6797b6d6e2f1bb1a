"""Greatest lower bounds, and the extremes over a gadget's equilibria."""

import pytest
import sympy

from hzexact import InputError
from hzexact.symbolic import gadget, infimum


def test_infimum():
    assert infimum("x + y", "x^2 + y^2 < 1") == -sympy.sqrt(2)
    assert infimum("1/x", "x < 0") == -sympy.oo


def test_the_extremes_span_all_the_cases():
    """With n agents the one good costs 0 if n < 1, at most 1 if n = 1, and n otherwise."""
    cases = gadget({"A": ("n", {"G1": 1})}, {"G1": 1}, assuming="0 < n <= 3", leftovers=True)
    assert cases.extremes("p[G1]") == (0, 3)
    assert cases.extremes("p_1 - n") == (-1, 0)
    with pytest.raises(InputError, match="not a symbol"):
        cases.extremes("q")


def test_a_gadget_knows_values_and_welfare():
    """The n agents share one unit that is worth 3."""
    cases = gadget({"A": ("n", {"G1": 3})}, {"G1": 1}, assuming="2 <= n <= 6")
    assert cases.extremes("v_1") == (sympy.Rational(1, 2), sympy.Rational(3, 2))
    assert cases.extremes("p_1", "v[A] >= 1") == cases.extremes("p_1", "v_1 >= 1") == (2, 3)
    assert cases.prove("welfare = 3 and v[A] = 3/n")


def test_a_symbol_of_the_callers_is_not_taken_for_a_value(caplog):
    assert gadget({"A": ("v_1", {"G1": 3})}, {"G1": 1}, assuming="v_1 > 1").prove("p_1 = v_1")
    assert not caplog.text
    assert gadget({"A": (2, {"G1": 3})}, {"G1": 1}).prove("welfare > 4", "welfare > 5")
    assert "a symbol of your own" in caplog.text


def test_a_value_by_name_means_the_same_in_the_gadget_itself():
    """The n agents share what the outside leaves of one unit that is worth 3, so each gets 3(1 - y)/n."""
    assert gadget({"A": ("n", {"G1": 3})}, {"G1": 1}, assuming=["n >= 2", "v[A] >= 1"]).extremes("n") == (2, 3)
    assert gadget({"A": (2, {"G1": 3})}, {"G1": 1}, outside_demand={"G1": "v[A]"}).prove("v[A] = 3/5")
    with pytest.raises(InputError, match="rename your symbol"):
        gadget({"A": (2, {"G1": "v[A]"})}, {"G1": 1})


def test_a_misspelt_group_is_no_new_symbol():
    with pytest.raises(InputError, match=r"v\[Anne\]"):
        gadget({"Ann": (2, {"G1": 3})}, {"G1": 1}).example("v[Anne] > 5")


def test_a_symbol_that_only_the_gadgets_assumption_has_is_noted(caplog):
    gadget({"A": (2, {"G1": 3})}, {"G1": 1}, assuming="welfare > 5")
    assert "a symbol of your own" in caplog.text
