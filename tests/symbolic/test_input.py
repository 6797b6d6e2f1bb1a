"""What is decided is what was given: as text or as sympy, with or without a time limit, and when it is read back."""

import json
import random
from fractions import Fraction

import pytest
import sympy
import z3
from sympy import Ge, Ne, Symbol

from hzexact import InputError, exact
from hzexact.symbolic import Argument, demand, example, gadget, prove, supremum

from .oracle import Generator, satisfiable

x = Symbol("x")
LIMITS = pytest.mark.parametrize("limit", [None, 60])


def at(point):
    """For z3, that the symbols have these values."""
    for symbol, number in point.items():
        variable, value = z3.Real(symbol.name), exact(number)
        if isinstance(value, Fraction):
            yield variable == value
        else:
            yield sum(c * variable**k if k else c for k, c in enumerate(value.polynomial)) == 0
            yield z3.And(variable >= value.interval[0], variable <= value.interval[1])


def check_against_z3(seed):
    generator = Generator(random.Random(seed))
    claim, given, bounds = generator.condition(), generator.condition(), generator.bounds
    refuting = [*generator.facts, given.z3, z3.Not(claim.z3)]
    ways = [
        lambda: prove(claim.text, [bounds, given.text]),
        lambda: prove(claim.sympy, [bounds, given.sympy]),
        lambda: prove(claim.text, [bounds, given.sympy], time_limit=60),
        lambda: prove(claim.sympy, [bounds, given.text], time_limit=60),
        lambda: gadget({"A": (2, [1])}, [1], assuming=[bounds, given.text, "t = t"]).prove(claim.text),
    ]
    if not satisfiable(*generator.facts, given.z3):
        for way in ways:
            with pytest.raises(InputError, match="contradict"):
                way()
        return "contradictory"
    proofs = [way() for way in ways]
    proofs.append(prove(proofs[0].claims, proofs[0].assuming))
    printed = json.loads(proofs[0].to_json())
    proofs.append(prove(printed["claims"], [bounds, printed["assuming"]]))
    holds = not satisfiable(*refuting)
    assert [proof.holds for proof in proofs] == [holds] * len(proofs), (claim.text, given.text, generator.kind)
    for proof in proofs:
        assert holds or satisfiable(*refuting, *at(proof.point))
    return "proved" if holds else "refuted"


def test_every_way_of_asking_agrees_with_z3():
    assert {check_against_z3(seed) for seed in (0, 1, 3, 5, 9)} == {"proved", "refuted", "contradictory"}


@LIMITS
@pytest.mark.parametrize(
    ("claim", "assuming", "where"),
    [
        ("x/(x-1) != 1", [], 1),
        (Ne(x / (x - 1), 1, evaluate=False), [], 1),
        ("1/(1+1/x) < 1", "x >= 0", 0),
        (1 / (1 + 1 / x) < 1, "x >= 0", 0),
        ("x/x = 1", [], 0),
        ("0/(x - 2) = 0", [], 2),
        ("(1/x)^0 = 1", [], 0),
        ("1/x < 1 or 1/x >= 1", [], 0),
        ("sqrt(x)^2 = x", "x = -1 or x >= 0", -1),
    ],
)
def test_a_divisor_or_a_root_is_never_cancelled(claim, assuming, where, limit):
    proof = prove(claim, assuming, time_limit=limit)
    assert proof.point == {x: where} == prove(proof.claims, proof.assuming).point


@pytest.mark.parametrize(
    ("claim", "assuming"),
    [
        ("Min(x, y) <= x", []),
        ("Abs(x) >= 0", []),
        ("sqrt(t) <= 1", "0 <= t <= 1"),
        ("2t > 0", "t > 0"),
        ("x > 0 or x <= 0", []),
        ("x^3 > 8 iff x > 2", []),
        ("not 1/x > 0", "x <= 0"),
        ("t^(2/3) = 4", "t = 8"),
    ],
)
def test_text_says_what_sympy_says(claim, assuming):
    assert prove(claim, assuming)


@LIMITS
def test_a_declaration_reaches_the_text(limit):
    m = Symbol("m", positive=True, integer=True)
    assert prove("m^2 >= m", Ge(m, 1, evaluate=False), time_limit=limit)
    assert prove("m^2 >= m", m <= 5, time_limit=limit).claims == (m**2 >= m,)


def test_an_assumption_that_sympy_decided_is_missed(caplog):
    m = Symbol("m", positive=True, integer=True)
    with pytest.raises(InputError, match=r"arrived as True.*evaluate=False"):
        prove("m^2 >= m", m >= 1)
    assert prove(m**2 >= m, m >= 1) and prove("m^2 >= 0", m >= 1) and not prove(m > 1, m >= 1)
    assert not caplog.records
    prove("m^2 >= m", ["m <= 5", m >= 1])
    example(["m < 1", m >= 1])
    demand([1, 0], ["m", 0], m >= 1)
    assert caplog.text.count("arrived as True") == 3


@pytest.mark.parametrize(
    ("declared", "condition", "values"),
    [
        ({"even": True}, "0 < k < 4", [2]),
        ({"odd": True}, "-3 < k < 1", [-1]),
        ({"even": True}, "k^2 = 1", []),
        ({"prime": True}, "23 < k < 31", [29]),
        ({"prime": True}, "k < 2", []),
        ({"rational": True}, "k^2 = 2", []),
        ({"rational": True}, "(k^2 - 2)(2k - 7) = 0", [sympy.Rational(7, 2)]),
        ({"positive": False}, "k >= 0", [0]),
        ({"zero": False}, "k^2 = k", [1]),
        ({"extended_negative": True}, "k >= 0", []),
    ],
)
def test_a_declaration_is_honoured(declared, condition, values):
    k = Symbol("k", **declared)
    assert list((example([condition, Ge(k, k, evaluate=False)]) or {}).values()) == values


@pytest.mark.parametrize("fact", ["composite", "irrational", "noninteger", "algebraic", "imaginary", "complex"])
def test_or_it_is_refused(fact):
    with pytest.raises(InputError, match="cannot be honoured"):
        prove(Ne(Symbol("k", **{fact: True}), x, evaluate=False))


def test_a_supremum_is_over_the_reals():
    r = Symbol("r", rational=True)
    with pytest.raises(InputError, match="without rational=True"):
        supremum(r, r < 1)


def test_dummies_of_one_name_differ():
    first, second = sympy.Dummy("x"), sympy.Dummy("x")
    assert set(example([first < second, second < x, "x < 0"], time_limit=60)) == {first, second, x}


@pytest.mark.parametrize(
    ("claim", "assuming", "words"),
    [
        ("2e-1 > 0", "0 < e < 1/4", r"write 2\*e-1 for the symbol"),
        ("E > 0", "2E-1 > 0", "two meanings"),
        ("2e-1 > 0", Symbol("e") > 0, "two meanings"),
        ("ε > 0", "epsilon > 0", "same letter"),
        ("delta_1 > 0", Symbol("δ_1") > 0, "same letter"),
    ],
)
def test_text_to_which_another_symbol_gives_a_second_meaning(claim, assuming, words):
    with pytest.raises(InputError, match=words):
        prove(claim, assuming)


def test_what_has_one_meaning_is_read_and_pi_gets_a_note(caplog):
    assert prove("2e-1 = 1/5") and prove("2e - 1 < 1e3", "e < 1/4") and prove("ε > δ", "ε > 2δ > 0")
    assert not prove("pi > 3") and "pi is an ordinary symbol" in caplog.text


a, y = sympy.symbols("a y")
REALS = sympy.Reals


@pytest.mark.parametrize(
    ("solved", "meaning"),
    [
        (sympy.solve(x - 1 > 0, x), "x > 1"),
        (sympy.solve(x**2 >= 4, x), "x^2 >= 4"),
        (sympy.solve(x**2 < 0, x), "false"),
        (sympy.solve(Ne(x, 1), x), "x != 1"),
        (sympy.reduce_inequalities([x > 1, y <= 2], [x, y]), "x > 1 and y <= 2"),
        (sympy.solve(x**3 - x, x, dict=True), "x^3 = x"),
        (sympy.solve(x**3 - 1, x, dict=True), "x = 1"),
        (sympy.solve(x**2 - a, x, dict=True), "x^2 = a"),
        ([{x: sympy.Piecewise((-a, a > 0), (sympy.nan, True))}, {x: 0}], "x = 0 or x = -a < 0"),
        (sympy.Contains(x, sympy.Interval(0, 1)), "0 <= x <= 1"),
        (sympy.Contains(x, sympy.Interval.open(a, sympy.oo)), "x > a"),
        (sympy.Contains(1 / x, sympy.Interval.Lopen(0, 1)), "x >= 1"),
        (sympy.Contains(x, sympy.solveset(Ne(x**2, 1), x, REALS)), "x^2 != 1"),
        (sympy.Contains(x, sympy.solveset(x**4 - 1, x)), "x^2 = 1"),
        (sympy.Contains(x, sympy.solveset(x**2 - a, x, REALS)), "x^2 = a"),
        (sympy.Contains(y, sympy.ConditionSet(x, a * x > 1, sympy.Interval(0, 2))), "a*y > 1 and 0 <= y <= 2"),
        (sympy.Contains(x, sympy.Complement(sympy.Interval(0, 2), sympy.FiniteSet(a))), "0 <= x <= 2 and x != a"),
        (sympy.Contains(sympy.Tuple(x, y), sympy.linsolve([x + y - 1], x, y)), "x + y = 1"),
        (sympy.Contains(sympy.Tuple(x, y), sympy.Interval(0, 1) * sympy.FiniteSet(2)), "0 <= x <= 1 and y = 2"),
        (~sympy.Contains(x, sympy.Interval(-sympy.oo, 0)), "x > 0"),
        (sympy.Interval(0, sympy.oo).as_relational(x), "x >= 0"),
        (sympy.Lt(1 / x, sympy.oo, evaluate=False), "x != 0"),
        (sympy.Ge(x, sympy.oo, evaluate=False), "false"),
        (sympy.Xor(x > 0, y > 0), "x > 0 >= y or y > 0 >= x"),
        (sympy.ITE(x > 0, y > 0, y < 1), "(x > 0 and y > 0) or (x <= 0 and y < 1)"),
    ],
    ids=str,
)
def test_what_sympy_solves_is_read(solved, meaning):
    assert example([solved, f"not ({meaning})"]) is None
    proof = prove(solved, [] if meaning == "false" else meaning)
    assert proof.holds == (meaning != "false")
    (printed,) = json.loads(proof.to_json())["claims"]
    assert prove(f"({printed}) iff ({meaning})")


@pytest.mark.parametrize(
    ("solved", "named"),
    [
        (sympy.Contains(x, sympy.Integers), "the set 'Integers'"),
        (sympy.Contains(x, sympy.ImageSet(sympy.Lambda(y, 2 * y), sympy.Integers)), "the set 'ImageSet"),
        (sympy.Contains(x, sympy.ConditionSet(x, sympy.exp(x) > x + 2, REALS)), r"'exp\(x\)'"),
        (sympy.Interval(0, 1), r"'Interval\(0, 1\)' names no symbol; write sympy.Contains"),
        (sympy.solve(x**2 - 1, x), "found '-1'.*dict=True"),
    ],
    ids=str,
)
def test_or_it_is_refused_by_name(solved, named):
    with pytest.raises(InputError, match=named):
        prove(x > 0, solved)


def test_solutions_that_share_no_symbol_get_a_note(caplog):
    assert example(sympy.solve(x * y, [x, y], dict=True)) == {x: 0, y: 0} and "hold at once" in caplog.text


@pytest.mark.parametrize(
    ("polynomial", "false_claim"),
    [
        ((x - 5) * (x**3 - 3.0 * x + 1), x > 4),  # a root is near 1.53, and sympy adds 1e-21*I to it
        ((x - 5) * (x**4 + 5 * x**3 - 3 * x - 2), x > 4),  # the quartic changes sign between 0 and 1
        (x**2 - a**2 * y, y >= 0),  # x = a = 0 is a root for any y
    ],
    ids=str,
)
def test_a_real_solution_is_not_lost_to_a_complex_formula(polynomial, false_claim):
    roots = sympy.solve(polynomial, x, simplify=False, check=False)
    for solved in [{x: root} for root in roots], sympy.Contains(x, sympy.FiniteSet(*roots), evaluate=False):
        with pytest.raises(InputError, match="passes through complex numbers"):
            prove(false_claim, solved)


@pytest.mark.parametrize("polynomial", [a * x**2 + x + y, x**4 + a * x**2 - 1], ids=str)
def test_the_quadratic_formula_is_real_only_where_it_is_defined(polynomial):
    solved = sympy.solve(polynomial, x, dict=True)
    assert prove(solved, [sympy.Eq(polynomial, 0), "a = 2"])


def test_solutions_are_alternatives_wherever_they_are_given():
    solutions = sympy.solve(x**2 - a**2, x, dict=True)  # both at once would make a = 0
    assert not prove("a = 0", tuple(solutions)) and not prove("a = 0", [y > 0, solutions])
    with pytest.raises(InputError, match="a list of their own"):
        prove("a = 0", [y > 0, *solutions])
    proof = Argument("Squares", "x^2 = a^2", solutions)
    assert proof.qed(proof.hypotheses).hypotheses == ("x = -a or x = a",)
