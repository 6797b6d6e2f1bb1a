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
