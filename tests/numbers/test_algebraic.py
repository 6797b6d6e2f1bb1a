import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from hzexact import Algebraic, InputError, Market, exact
from hzexact._numbers import between, decimal, number_to_json, real_roots, show
from hzexact._numbers.algebraic import enclosure
from hzexact._numbers.isolate import isolate
from hzexact._report.formulas import formula

fractions = st.fractions(-50, 50, max_denominator=30)
surds = st.builds(lambda a, b, n: a + b * exact(f"sqrt({n})"), fractions, fractions, st.sampled_from([2, 3, 6, 8, 17]))


@pytest.mark.parametrize(
    "value",
    ["3/10", "0.3", " 3e-1 ", "(1 + 2)/10", 0.3, Decimal("0.30"), flint.fmpq(3, 10), np.float32(0.3), np.float64(0.3),
     sympy.Rational(3, 10), sympy.Float("0.3"), "sqrt(9/100)", {"poly": [-3, 10], "interval": [0, 1]}],
)  # fmt: skip
def test_every_spelling_gives_the_same_fraction(value):
    assert type(exact(value)) is Fraction and exact(value) == Fraction(3, 10)


@pytest.mark.parametrize(
    "value", ["1 2/3", "1/0", "", "nan", "2x", "sqrt(-1)", "--1", "(1", "1_0", True, None, 1j, math.inf, sympy.pi]
)
def test_refusals(value):
    with pytest.raises(InputError):
        exact(value)


def test_a_rounded_float_is_refused_with_its_exact_spelling():
    with pytest.raises(InputError, match='"1/3"'):
        exact(1 / 3)
    with pytest.raises(InputError, match='"3/10"'):
        exact(0.1 + 0.2)


@pytest.mark.parametrize("kind", [np.array, sympy.Matrix, flint.fmpz_mat, flint.fmpq_mat])
def test_matrices(kind):
    assert Market(kind([[1, 2], [3, 4]]), demands=kind([[1], [2]]), supplies=kind([[2, 1]])) == Market(
        [[1, 2], [3, 4]], [1, 2], [2, 1]
    )


def test_equal_numbers_from_different_fields():
    a, b = exact("sqrt(2) + sqrt(3)"), exact("sqrt(5 + 2*sqrt(6))")
    assert a == b and hash(a) == hash(b) and a - b == 0 and type(a * b - 2 * exact("sqrt(6)")) is Fraction
    assert a.polynomial == (1, 0, -10, 0, 1)
    assert exact("2^(1/3)") * exact("4^(1/3)") == 2
    assert exact("sqrt(2)") - 2 < 0


def test_numbers_that_agree_to_two_hundred_digits():
    near = exact("sqrt(2 + 1/10^200)")
    assert exact("sqrt(2)") < near < exact("sqrt(2)") + Fraction(1, 10**200) and near != exact("sqrt(2)")
    # Mignotte's polynomial x^7 - 2(ax - 1)^2 has a root on each side of 1/a, about a^-4.5 away.
    a = 10**40
    left, right, _ = real_roots([Fraction(c) for c in (-2, 4 * a, -2 * a * a, 0, 0, 0, 0, 1)])
    assert Fraction(1, a) - Fraction(1, a**4) < left < Fraction(1, a) < right < Fraction(1, a) + Fraction(1, a**4)


@given(surds, surds, surds)
def test_field_laws_and_order(a, b, c):
    assert (a + b) * c == a * c + b * c and (a - b) + b == a
    assert b == 0 or a / b * b == a
    gap = sympy.N(sympy.sympify(a) - sympy.sympify(b), 50)
    assert (a < b, a > b) == (gap < -1e-40, gap > 1e-40)


@given(surds)
def test_round_trips(a):
    assert exact(show(a)) == exact(number_to_json(a)) == pickle.loads(pickle.dumps(a)) == exact(sympy.sympify(a)) == a
    assert math.floor(a) <= a < math.floor(a) + 1


@pytest.mark.parametrize("seed", range(25))
def test_real_roots_agree_with_sympy(seed):
    rng = random.Random(seed)
    poly = [rng.randint(-9, 9) * 10 ** rng.randrange(4) for _ in range(rng.randint(2, 8))] + [1]
    theirs = sorted(set(sympy.Poly(poly[::-1], sympy.Symbol("x")).real_roots(radicals=False)))
    ours = real_roots([Fraction(c) for c in poly])
    assert [float(root) for root in ours] == pytest.approx([float(root) for root in theirs])
    assert all(sum(c * root**k for k, c in enumerate(poly)) == 0 and exact(show(root)) == root for root in ours)


def test_each_isolating_interval_has_a_change_of_sign():
    for poly in [(-n, 0, 1) for n in range(2, 200, 4)] + [(-2, -2 * n, 0, 1) for n in range(1, 50)]:  # Eisenstein
        value = flint.fmpz_poly(list(poly))
        assert all(value(low) * value(high) < 0 for low, high in isolate(poly))


@pytest.mark.parametrize("bits", [64, 256])
def test_an_enclosure_holds_its_number(bits):
    for n in range(2, 800, 4):  # none is a square
        low, high = enclosure(exact(f"sqrt({n})"), bits)
        assert low * low < n < high * high


def test_roots_over_a_number_field():
    r = exact("sqrt(2)")
    assert real_roots([2, -2 * r, Fraction(1)]) == [r]
    assert real_roots([-r, Fraction(0), Fraction(1)]) == [-exact("2^(1/4)"), exact("2^(1/4)")]
    assert real_roots([r, Fraction(0), Fraction(1)]) == []


def test_the_json_form():
    data = number_to_json(value := exact("(23 - sqrt(17))/32"))
    assert isinstance(value, Algebraic) and data["poly"] == ["8", "-23", "16"]
    assert (data["decimal"], data["radicals"]) == ("0.589902949", "(23 - sqrt(17))/32")
    assert exact({"poly": ["8", "-23", "16"], "interval": ["1/2", "2/3"]}) == value
    with pytest.raises(InputError, match="holds 2 roots"):
        exact({"poly": ["8", "-23", "16"], "interval": [0, 1]})


def test_very_long_and_very_small_numbers_print():
    assert show(exact("10^5000")) == "1" + "0" * 5000
    assert decimal(Fraction(3, 10**40), 3) == "3.000e-40"


@given(fractions, fractions)
def test_between_has_the_least_denominator(a, b):
    if a < b:
        found = between(a, b)
        assert a < found < b
        assert not any(math.floor(a * d) + 1 < b * d for d in range(1, found.denominator))


def test_numbers_of_high_degree_mix_again_after_being_written_out():
    a = exact("root(x^12 - 3*x - 1, 1)")
    b = (a**5 + 2) / (a - 7)
    first, second = (exact(number_to_json(value)) for value in (a, b))
    assert second * (first - 7) - first**5 == 2
    assert (exact("root(x^6 - 2, 2)") + exact("sqrt(3)")).degree == 12


def test_a_field_passes_on_subfields_that_it_learns_of_later():
    a, b, c = exact("sqrt(11)"), exact("root(x^2 - 2*x - 10, 2)"), exact("sqrt(13)")
    assert a + c > 0
    assert real_roots([a, b, c, Fraction(0)]) == [] and b == a + 1


def test_a_root_of_higher_degree_converts_to_sympy_and_back():
    root = exact("root(5*x^6 - 3, 2)")
    assert exact(formula(sympy.sympify(root))) == root


def test_rounding():
    root = -exact("sqrt(7)")  # -2.6457...
    assert (int(root), round(root), round(root, 2), f"{root:.3f}", f"{root}") == (
        -2,
        -3,
        Fraction(-265, 100),
        "-2.646",
        "-sqrt(7)",
    )
