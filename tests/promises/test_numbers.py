"""What docs/api.md says of the numbers that every function takes."""

import inspect
import math
import pickle
import re
from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given, settings, strategies

from hzexact import Algebraic, InputError, Market, exact, symbolic, testing, verify

from .public import CALLABLES, SAMPLES, STEPS, TWINS, call

NUMBERS = re.compile(r"NumberLike|VectorLike|MatrixLike|Expression|Conditions|ByGood|\bReal\b|\bobject\b")
EXCEPTIONS = {
    "reductions.solve_sat",  # its vector is of truth values
    "symbolic.Argument",  # a proof is written as text, and a guessed number has no place in one
    *STEPS,
}
FROM_FILES_OR_STRATEGIES = {"testing.check", "testing.markets"}


def parameters(name):
    return inspect.signature(CALLABLES[name]).parameters


def takes_numbers(name):
    return name not in EXCEPTIONS and any(NUMBERS.search(str(own.annotation)) for own in parameters(name).values())


def has_floats(name):
    return "floats" in parameters(name) or "options" in parameters(name)


EACH_FUNCTION = pytest.mark.parametrize("name", sorted(set(filter(has_floats, SAMPLES)) - FROM_FILES_OR_STRATEGIES))


def rounded(number):
    return math.nextafter(float(Fraction(number)), math.inf)


def same(first, second):
    return first == second or repr(first) == repr(second)


def test_each_function_that_takes_numbers_takes_floats():
    assert [name for name in CALLABLES if takes_numbers(name) and not has_floats(name)] == []
    kinds = {parameters(name)["floats"].kind for name in CALLABLES if "floats" in parameters(name)}
    assert kinds == {inspect.Parameter.KEYWORD_ONLY}


@EACH_FUNCTION
def test_a_rounded_float_is_refused_until_the_option_that_is_named_is_given(name):
    with pytest.raises(InputError, match=r'looks rounded.*floats="nearest"'):
        call(name, rounded)
    assert same(call(name, rounded, floats="nearest"), call(name))


@pytest.mark.parametrize("name", ["lottery", "lp.maximize", "symbolic.prove", "ParametricMarket.at"])
def test_the_option_ends_with_the_call(name):
    call(name, rounded, floats="nearest")
    with pytest.raises(InputError):
        call(name, rounded, floats="nearest", **{next(iter(SAMPLES[name](Fraction))): None})
    with pytest.raises(InputError, match="looks rounded"):
        exact(1 / 3)


@pytest.mark.parametrize("name", ["prove", "find", "symbolic.prove", "symbolic.demand", "reductions.solve_threshold"])
def test_the_option_holds_under_a_time_limit(name):
    assert same(call(name, rounded, floats="nearest", time_limit=600), call(name))


def test_the_floats_of_a_strategy():
    markets = testing.markets(1, 1, utilities=strategies.just(1 / 3), floats="nearest")

    @settings(max_examples=1)
    @given(markets)
    def has_a_third(market):
        assert market.utilities == ((Fraction(1, 3),),)

    has_a_third()


@pytest.mark.parametrize(
    "refused",
    [
        lambda: symbolic.Argument("Thirds", sympy.Symbol("eps") < 1 / 3),
        lambda: verify(TWINS, [np.float32(1 / 3), 0], rounded=True),
    ],
)
def test_no_message_names_an_option_that_is_not_there(refused):
    with pytest.raises(InputError) as error:
        refused()
    assert "floats=" not in str(error.value)


TYPES = {
    "text": str,
    "flint": lambda number: flint.fmpq(*Fraction(number).as_integer_ratio()),
    "sympy": lambda number: sympy.Rational(number),
}
QUICK = [name for name in SAMPLES if takes_numbers(name) and not name.startswith(("plot", "reductions.solve"))]


@pytest.mark.parametrize("name", QUICK)
def test_every_function_reads_the_same_numbers(name):
    expected = call(name)
    assert [kind for kind, convert in TYPES.items() if not same(call(name, convert), expected)] == []
    for refused in True, np.True_, math.nan:
        with pytest.raises(InputError):
            call(name, lambda _, refused=refused: refused)


@pytest.mark.parametrize(
    "quarters",
    [
        [[1, Fraction(1, 4)], [Decimal("0.75"), "1/2"]],
        [[1.0, 0.25], [np.float32(0.75), sympy.Float("0.5")]],
        [[np.int8(1), flint.fmpq(1, 4)], [sympy.Rational(3, 4), "sqrt(1/4)"]],
        np.array([[4, 1], [3, 2]]) / 4,
        sympy.Matrix([[4, 1], [3, 2]]) / 4,
        flint.fmpq_mat([[4, 1], [3, 2]]) / 4,
    ],
)
def test_the_types_of_numbers_and_matrices(quarters):
    utilities = Market(quarters).utilities
    assert utilities == tuple(tuple(Fraction(k, 4) for k in row) for row in [[4, 1], [3, 2]])
    assert {type(entry) for row in utilities for entry in row} == {Fraction}


@pytest.mark.parametrize("table", [np.eye(2) > 0, np.ma.masked_equal(np.eye(2), 0)])
def test_booleans_and_masked_cells_are_refused(table):
    with pytest.raises(InputError):
        Market(table)


@pytest.mark.parametrize(
    ("value", "by_default", "nearest"),
    [
        (0.1, "1/10", "1/10"),
        (2 / 3, None, "2/3"),
        (0.6369616873214543, None, "0.6369616873214543"),
        (0.123456789012, "0.123456789012", "0.123456789012"),
        (0.1234567890123, None, "0.1234567890123"),
        (np.float32(0.123456), "0.123456", "0.123456"),
        (np.float32(0.6369617), None, "0.6369617"),
        (2.0**-20, "1/1048576", "1/1048576"),  # 14 digits, which are exact
        (10.1 - 10, None, "1/10"),
    ],
)
def test_the_table_of_floats(value, by_default, nearest):
    if by_default is None:
        with pytest.raises(InputError, match="looks rounded"):
            exact(value)
    else:
        assert exact(value) == Fraction(by_default)
    assert exact(value, floats="nearest") == Fraction(nearest)
    assert exact(value, floats="exact") == Fraction(*value.as_integer_ratio())


def test_nearest_applies_to_long_decimals_and_forgives_only_rounding():
    assert exact("0.6666666666666666") == Fraction("0.6666666666666666")
    assert exact("0.6666666666666666", floats="nearest") == Fraction(2, 3)
    for size in Fraction(1, 3), Fraction(1000, 3):
        scale = max(size, 1)
        assert exact(float(size + scale * Fraction("6e-15")), floats="nearest") == size
        assert exact(float(size + scale * Fraction("8e-15")), floats="nearest") != size


def test_an_algebraic_number():
    root = exact("sqrt(2)")
    assert type(root) is Algebraic and type(root * root) is Fraction and Fraction(7, 5) < root < Fraction(3, 2)
    assert pickle.loads(pickle.dumps(root)) == root and hash(exact("sqrt(8)") / 2) == hash(root)
    assert f"{root:.30f}" == "1.414213562373095048801688724210" and float(root) == math.sqrt(2)
    assert sympy.sympify(root) == sympy.sqrt(2) and (root.polynomial, root.degree) == ((-2, 0, 1), 2)
    assert root.interval[0] ** 2 < 2 < root.interval[1] ** 2
