from fractions import Fraction

import sympy
from flint import fmpq, fmpq_mpoly_ctx

from hzexact import exact
from hzexact._numbers.to_sympy import sympy_number, sympy_polynomial


def test_numbers():
    given = [3, Fraction(-8, 5), fmpq(1, 3), exact("1 - sqrt(2)")]
    assert list(map(sympy_number, given)) == [3, sympy.Rational(-8, 5), sympy.Rational(1, 3), 1 - sympy.sqrt(2)]


def test_polynomials():
    u, v = fmpq_mpoly_ctx.get(("v", 2)).gens()
    x, y = sympy.symbols("x y")
    assert sympy_polynomial(u**2 * v / 3 - v + 2, [x, y]) == x**2 * y / 3 - y + 2
    assert sympy_polynomial(u * 0, [x, y]) == 0
