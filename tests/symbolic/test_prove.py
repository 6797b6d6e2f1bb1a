"""Proofs, points, suprema and expansions, against z3 and against values worked out on paper."""

import operator
import random
from fractions import Fraction
from functools import reduce
from itertools import product

import pytest
import sympy
import z3
from flint import fmpq_mpoly_ctx
from sympy import Abs, And, Eq, Max, Min, Ne, Or, Piecewise, Rational, sqrt

from hzexact import InputError, NotSettled, exact
from hzexact._numbers.quotient import Quotient
from hzexact._real import Point
from hzexact.symbolic import _decide, example, expand, prove, supremum
from hzexact.symbolic._logic import compare, holds

from .oracle import COMPARE, satisfiable

x, y, z, m, a, b = sympy.symbols("x y z m a b")
SHARE = (1 - a / m**2) / (2 - a / m**2 - b / m**2)
BOX = ["m >= 2", "0 <= a <= 1", "0 <= b <= 1"]


def to_z3(item):
    """A comparison is false where it divides by zero."""
    if item.is_Symbol:
        return z3.Real(item.name)
    if item.is_Rational:
        return z3.RealVal(str(item))
    if item.is_Pow:
        power = reduce(operator.mul, [to_z3(item.base)] * abs(item.exp))
        return power if item.exp > 0 else 1 / power
    parts = [to_z3(argument) for argument in item.args]
    if item.is_Relational:
        defined = [to_z3(power.base) != 0 for power in item.atoms(sympy.Pow) if power.exp < 0]
        return z3.And(COMPARE[item.rel_op](*parts), *defined)
    if isinstance(item, Abs):
        return z3.If(parts[0] >= 0, parts[0], -parts[0])
    if isinstance(item, And | Or):
        return (z3.And if isinstance(item, And) else z3.Or)(*parts)
    return reduce(operator.add if item.is_Add else operator.mul, parts)


def random_question(rng):
    """Bounds that depend on earlier variables, with either sign of slope, and then some other conditions."""

    def poly(symbols, terms):
        monomials = [1, *symbols, *(s * t for s in symbols for t in symbols)]
        return sympy.Add(*(rng.choice([-2, -1, 1, 1, 2]) * rng.choice(monomials) for _ in range(terms)))

    def relation(left, signs, right):
        return sympy.Rel(left, right, rng.choice(signs), evaluate=False)

    given, earlier = [], []
    for symbol in x, y, z:
        low = poly(earlier, 1) / (rng.choice([1, 1, -2, x + 3, x - 3]) if earlier else 1)
        high = low + rng.choice([1, 2, *(s**2 for s in earlier)])
        given += [relation(symbol, [">=", ">=", ">", ">", "=="], low)] * (rng.random() < 0.9)
        given += [relation(symbol, ["<=", "<"], high)] * (rng.random() < 0.8)
        earlier.append(symbol)

    def other():
        value = rng.choice([poly(earlier, 3), poly(earlier, 1) * poly(earlier, 2), poly(earlier, 2) / (y + x)])
        return relation(Abs(value, evaluate=False) if rng.random() < 0.15 else value, list(COMPARE), rng.randint(-2, 2))

    return [*given, other(), Or(other(), other(), evaluate=False) if rng.random() < 0.4 else other()]


@pytest.mark.parametrize("seed", range(60))
def test_satisfiability_agrees_with_z3(seed):
    question = random_question(random.Random(seed))
    assert (example(question) is not None) == satisfiable(*map(to_z3, question))


def test_a_polynomial_with_both_signs_on_a_box_has_a_root_there():
    assert example(["0 <= x <= 1", "3*x^2 = 1"]) == {x: sqrt(3) / 3}
    assert prove("3*x*y != 1", ["0 <= x <= 1", "0 <= y <= 1"]).point is not None


def test_expansion_of_the_share_of_the_introduction():
    found = expand(SHARE, m, 4)
    assert sympy.cancel(found.series - (Rational(1, 2) + (b - a) / (4 * m**2))) == 0
    assert sympy.cancel(found.series + found.error - SHARE) == 0
    assert expand("m^3/(m - 1)", "m", 1).series == m**2 + m + 1
    assert expand("m + 1/m", "m", 5).error == 0


def test_a_bound_is_proved_or_refuted_at_a_point():
    error = expand(SHARE, m, 4).error
    assert prove(Abs(error) <= 1 / (6 * m**4), BOX)
    refuted = prove(Abs(error) <= 1 / (7 * m**4), BOX)
    point = refuted.point
    assert not refuted and abs(error.subs(point)) > 1 / (7 * point[m] ** 4)
    assert point[m] >= 2 and 0 <= point[a] <= 1 and 0 <= point[b] <= 1
    assert str(refuted).startswith("Refuted at m = ")


@pytest.mark.parametrize(
    ("formula", "assuming", "expected"),
    [
        ("x*(1 - x)", [], Rational(1, 4)),
        ("x + y", "x^2 + y^2 < 1", sqrt(2)),
        ("1 - 1/m", "m >= 1", 1),
        ("1/x", "0 < x < 1", sympy.oo),
        ("m", ["m >= 1", "|100/m| > 3"], Rational(100, 3)),
        (Min(x, 1 - 2 * x), [], Rational(1, 3)),
        ("x", [Or(x < -1, And(x > 2, x < 3)), Ne(x, Rational(5, 2))], 3),
        (7, [], 7),
    ],
)
def test_supremum(formula, assuming, expected):
    assert supremum(formula, assuming) == expected


@pytest.mark.parametrize(
    ("claim", "assuming", "is_true"),
    [
        ("x^2 + y^2 >= 2*x*y", [], True),
        ("x^2 + y^2 > 2*x*y", [], False),
        ("1/x^2 > 0", [], False),
        ("1/x^2 > 0", "x != 0", True),
        ("|x - 1/2| <= 1/2", "0 ≤ x ≤ 1", True),
        (Max(x, y) >= (x + y) / 2, [], True),
        (Max(x, y) > (x + y) / 2, [], False),
        (sqrt(x * y) <= (x + y) / 2, ["x >= 0", "y >= 0"], True),
        (sympy.Ge(sqrt(x), 0, evaluate=False), [], False),
        (Piecewise((x, x > 0), (-x, True)) >= x, [], True),
        (Piecewise((x, x > 0)) > -1, [], False),
        (sympy.Equivalent(x**3 > 8, x > 2), [], True),
        (sympy.Implies(x**2 > 4, x > 2), [], False),
        ("x < sqrt(2)", "x^2 < 2", True),
        ("x = root(x^3 - 2, 1)", "x^3 = 2", True),
        ("x + y = 1", {"x": "1/3", y: Fraction(2, 3)}, True),
        ("0.1 + 0.2 = 0.3", [], True),
        ("t > 0", sympy.Symbol("t", positive=True) < 1, True),
        (sympy.Symbol("k", integer=True) ** 2 >= sympy.Symbol("k", integer=True), [], True),
    ],
)
def test_prove(claim, assuming, is_true):
    assert prove(claim, assuming).holds is is_true


def test_a_time_limit():
    hard = "x^5 + y^5 + z^5 + w^5 >= x*y*z*w*(x + y + z + w)", [f"{name} >= 0" for name in "xyzw"]
    with pytest.raises(NotSettled):
        prove(*hard, time_limit=0.05)
    assert prove("x^2 != 4", "x > 0", time_limit=60).point == {x: 2}
    assert supremum("x*(2 - x)", time_limit=60) == 1 and example("x^2 < 0", time_limit=60) is None


@pytest.mark.parametrize("claim", ["x^2 + y^2 != 3", "x^2 + y^2 != 3 and x^2 + 2*y^2 != 7"])
def test_a_decomposition_that_is_too_large_proves_nothing(claim, monkeypatch):
    monkeypatch.setattr(_decide, "_EFFORT", 0)
    with pytest.raises(NotSettled):
        prove(claim)


def test_what_a_quick_look_does_not_settle_is_possible():
    """The point (1, 1, 1, 2) is on this sphere."""
    a, b, c, d = fmpq_mpoly_ctx.get(("v", 4)).gens()
    assert _decide.possible([compare(Quotient(a * a + b * b + c * c + d * d - 7), "=")], 4)


@pytest.mark.parametrize("relation", ["<", "<=", "==", "!=", ">=", ">"])
def test_a_quotient_compares_with_0_only_where_it_is_defined(relation):
    a, b = fmpq_mpoly_ctx.get(("v", 2)).gens()
    for above, below in (a, b), (a * a * b, 1 - a), (-a, b * b), (a + b, a * b):
        formula = compare(Quotient(above, below), relation.replace("==", "="))
        for values in product([-1, 0, 1, 2], repeat=2):
            expected = below(*values) != 0 and COMPARE[relation](above(*values) / below(*values), 0)
            assert holds(formula, Point(list(map(Fraction, values)), 2)) == expected


def test_a_refutation_may_be_irrational_and_is_whole_where_it_must_be():
    assert exact(prove("x^3 != 2").point[x]) ** 3 == 2
    k = sympy.Symbol("k", integer=True)
    assert prove(Or(2 * k < 5, 2 * k > 7)).point == {k: 3}
    with pytest.raises(NotSettled):
        example(Eq(2 * k, 2 * sympy.Symbol("j", integer=True) + 1, evaluate=False))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: prove("x > 0", ["x > 1", "x < 0"]), "contradict"),
        (lambda: prove(x == y), "sympy.Eq"),
        (lambda: prove("x + 1"), "compares nothing"),
        (lambda: prove([]), "empty"),
        (lambda: prove(x + 1), "expected a condition"),
        (lambda: prove(sympy.sin(x) < 2), "cannot work with"),
        (lambda: prove(2**x > 0), "cannot work with"),
        (lambda: prove("__import__('os').getpid() > 0"), "cannot read"),
        (lambda: prove("x/0 > 1"), "divides by zero"),
        (lambda: prove([sympy.Symbol("t", positive=True) < 1, sympy.Symbol("t", real=True) < 1]), "two symbols"),
        (lambda: expand(sqrt(m), m, 2), "not a quotient"),
        (lambda: expand("1/m", "2*m", 2), "one symbol"),
        (lambda: expand("1/m", "m", "2"), "whole number"),
        (lambda: supremum("1/x", "x = 0"), "not defined"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
