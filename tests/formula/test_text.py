"""The reader of formulas: what it takes, what it refuses, and that nothing else ever comes out of it."""

import contextlib
import pickle
import random
import subprocess
import sys
from fractions import Fraction

import pytest

from hzexact import InputError
from hzexact._formula.text import read_condition, read_term
from hzexact._formula.tree import And, Comparison, Implies, Not, Number, Or, Power, Product, Variable, names

x, y = Variable("x"), Variable("y")
ZERO = Number(Fraction(0))


def test_the_tree_is_what_was_stated():
    assert read_term("x/x") == Product((x, Power(x, Fraction(-1))))
    assert read_term("2^3/(1 + 3)") == Number(Fraction(2))
    chain = And((Comparison(ZERO, "<", x), Comparison(x, "<=", y)))
    negated = Not(Comparison(y, "=", ZERO))
    condition = read_condition("0 < x <= y or not y = 0 and x != y implies x >= y")
    assert condition == Implies(Or((chain, And((negated, Comparison(x, "!=", y))))), Comparison(x, ">=", y))
    assert pickle.loads(pickle.dumps(condition)) == condition


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("2t > 3 m^2", "2*t > 3*m^2"),
        ("2 (t + 1)(t - 1)x = 2 sqrt(t)", "2*(t + 1)*(t - 1)*x = 2*sqrt(t)"),
        ("-x^2y > 2^-1", "(-(x^2))*y > 1/2"),
        ("2|x| > ||x| - |y||", "2*abs(x) > abs(abs(x) - abs(y))"),
        ("½x² ≥ √x − 2√2", "(1/2)*x^2 >= sqrt(x) - 2*sqrt(2)"),
        ("(x > 0) | (y > 0) & ~(x == y)", "x > 0 or (y > 0 and not x = y)"),
        ("Implies(Eq(x, y), Or(Lt(x, 1), Ne(y, Rational(1, 2))))", "x = y implies x < 1 or y != 1/2"),
        ("x > 0 ∧ ¬ y ≠ 0 ⇒ x < 1 -> y < 1 <=> x<-1", "((x > 0 and not y != 0) => (x < 1 => y < 1)) iff x < -1"),
        ("x < root(x^2 - 2, 2) + 1e-3", "x < sqrt(2) + 1/1000"),
        ("2x[ Ann,Attic ] > 0", "2*x[Ann, Attic] > 0"),
    ],
)
def test_spellings(text, plain):
    assert read_condition(text) == read_condition(plain)


def test_names():
    text = "p_2 + x_1_2 + p[Attic] + x[Ann O'Neil, G[u−v]] + δ + min + lambda"
    assert names(read_term(text)) == {"p_2", "x_1_2", "p[Attic]", "x[Ann O'Neil, G[u−v]]", "δ", "min", "lambda"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/2t > 0", "how far the divisor goes"),
        ("sin(x) > 0", "not one of the functions"),
        ("m(m + 1) > 0", r"write a \*"),
        ("x y > 0", "unexpected 'y'"),
        ("x >= 2 always", "unexpected 'always'"),
        ("m >= 2 (whole)", "unexpected '\\('"),
        ("Abs[x] >= 0", "unexpected '\\['"),
        ("x < 1_000", "unexpected '_000'"),
        ("1 - 2e+3e^2 > 0", "unexpected 'e'"),
        ("0 < x, y < 1", 'with "and"'),
        ("x => 0", "compares nothing"),
        ("x > 0 and y", "compares nothing"),
        ("(x > 0) + 1 > 0", "a condition stands where"),
        ("x > 0 iff y > 0 iff x > y", "unexpected 'iff'"),
        ("√x^2 > 0", "put brackets"),
        ("x < oo", "not a finite number"),
        ("2^x > 0", "exponent must be"),
        ("root(t, 3) > 0", r"t\^\(1/3\)"),
        ("sqrt(x, y) > 0", "number of arguments"),
        ("sqrt(-1) > x", "not negative"),
        ("p[Attic > 0", "']' is missing"),
        ("x > ", "ends too soon"),
        ("x < 10^10^10", "digits"),
        ("(1e9999*x)^200 > 0", "digits"),
        ("(x^200 + 1)^200 > 0", "degree"),
        ("x^(1/1000) > 0", "degree"),
        ("(" * 99 + "x", "nested"),
        ("not " * 99 + "x > 0", "nested"),
        ("x > 0 => " * 99 + "x > 0", "nested"),
        pytest.param("x + " * 99_999, "characters", id="long"),
    ],
)
def test_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_condition(text)


def test_any_text_is_read_or_refused():
    words = "x y 0 2 .5 1e3 + - * / ^ ( ) ( ) | , < = >= and or not => iff sqrt( min( root( Piecewise(( p[ ] √ ² True"
    rng, read = random.Random(0), 0
    for _ in range(4000):
        with contextlib.suppress(InputError):
            read_condition(rng.choice(["", " "]).join(rng.choices(words.split(), k=rng.randint(1, 6))) + " > 0")
            read += 1
    assert read > 50


def test_it_needs_no_sympy():
    code = "import sys, hzexact._formula.text; sys.exit('sympy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
