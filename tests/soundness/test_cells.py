"""Deciding statements about real numbers, against z3, planted points, and sympy's own isolation of roots."""

import random
import re
from fractions import Fraction
from itertools import combinations_with_replacement

import pytest
import sympy
import z3

from hzexact import InputError, exact, symbolic

from .terms import (
    ANYTHING,
    RELATIONS,
    Term,
    compared,
    constant,
    evaluator,
    example,
    for_z3,
    random_condition,
    random_term,
    symbol,
)

HAIR = Fraction(1, 10**9)


def polynomial(rng, variables, count, squared):
    """Of degree 2 or 3 at most. Only the `squared` variables have powers."""
    products = [own for degree in (0, 1, 1, 2) for own in combinations_with_replacement(variables, degree)]
    products = [own for own in products if len(own) < 2 or own[0] is not own[1] or own[0].text in squared]
    products += [(variables[0], *own) for own in rng.sample(products, 2) if "x" in squared]
    terms = [(constant(rng.choice([-2, -1, -1, 1, 1, 2, 3])), *own) for own in rng.sample(products, count)]
    text = " + ".join("*".join(factor.text for factor in term) for term in terms)
    return Term(f"({text})", z3.Sum([z3.Product([factor.value for factor in term]) for term in terms]))


def system(rng):
    """A few conditions, which have to be swept in some of their variables, and are linear in the others."""
    names, squared = rng.choice([("xy", "xy"), ("xy", "xy"), ("xy", "x"), ("xyz", "x"), ("xyz", "y")])
    variables = list(map(symbol, names))
    polynomials = [polynomial(rng, variables, rng.randint(2, 3), squared) for _ in range(rng.randint(2, 4))]
    return variables, polynomials


def texts(conditions):
    return [own.text for own in conditions]


def truths(conditions):
    return [own.truth for own in conditions]


def assert_the_range_of_z3(term, conditions):
    facts = z3.And(*truths(conditions), term.defined)
    if example(facts) is None:
        with pytest.raises(InputError, match=r"contradict|not defined"):
            symbolic.supremum(term.text, texts(conditions))
        return
    for sign, bound in (1, symbolic.supremum), (-1, symbolic.infimum):
        end = bound(term.text, texts(conditions))
        if end.is_infinite:
            assert example(facts, sign * term.value > 10**6) is not None
        else:
            beyond = sign * (term.value - for_z3(exact(end)))
            assert example(facts, beyond > 0) is None
            assert example(facts, beyond > -for_z3(HAIR)) is not None


@pytest.mark.parametrize("seed", [*range(30), 45])
def test_the_shadow_of_a_set_has_the_ends_that_z3_gives_it(seed):
    rng = random.Random(f"shadow {seed}")
    variables, polynomials = system(rng)
    conditions = [compared(own, rng.choice(["=", ">=", ">=", ">"]), constant(0)) for own in polynomials]
    assert_the_range_of_z3(rng.choice(variables), conditions)


@pytest.mark.parametrize("mirror", ["y", "(-y)"])
@pytest.mark.parametrize(
    ("conditions", "low", "high"),
    [
        ("x >= -5 and x - 1 < {y}^3 + {y} < 2 - x", "-5", "3/2"),
        ("-1 <= x <= 9 and -3/4 < {y} < -1/4 and ({y} - x + 1/2)^2 >= 5", "sqrt(5) - 1/4", "9"),
        ("-9 <= x <= 1 and -3/4 < {y} < -1/4 and ({y} - x + 1/2)^2 >= 5", "-9", "1/4 - sqrt(5)"),
    ],
)
def test_a_shadow_ends_where_two_walls_meet(conditions, low, high, mirror):
    """A wedge closes, or a slanted band stops covering a strip."""
    assuming = conditions.format(y=mirror)
    assert exact(symbolic.infimum("x", assuming)) == exact(low)
    assert exact(symbolic.supremum("x", assuming)) == exact(high)


@pytest.mark.parametrize("seed", range(60))
def test_a_planted_point_is_found(seed):
    """Each condition is tight there, or nearly so. Often no other point meets them all."""
    rng = random.Random(f"planted {seed}")
    variables, polynomials = system(rng)
    polynomials += rng.sample(variables, rng.randint(0, 2))
    at = evaluator({own.text: Fraction(rng.randint(-3, 3), rng.choice([1, 1, 2])) for own in variables})
    conditions = []
    for own in polynomials:
        if rng.random() < 0.2:
            factor = rng.choice(variables)
            zero = constant(at(factor.value))
            own = Term(f"({factor.text} - {zero.text})*{own.text}", (factor.value - zero.value) * own.value)
        relation, slack = rng.choice([("=", 0), (">=", 0), ("<=", 0), (">", -HAIR), ("<", HAIR)])
        conditions.append(compared(own, relation, constant(at(own.value) + slack)))
    assert symbolic.example(texts(conditions)) is not None


@pytest.mark.parametrize(
    ("conditions", "point"),
    [
        (["x >= 1", "(x - 1)*(y - 1) >= 0", "4*y^2 <= 1"], {"x": 1, "y": 0}),
        (["4*x^2 <= 1", "(x - 1)*(y - 1) >= 0", "y >= 1"], {"x": 0, "y": 1}),
        (["x >= 0", "y >= 0", "x*z >= y", "z < 0"], {"x": 0, "y": 0, "z": -1}),
        (["x^3*z > y^3", "z^3 = 2"], {"x": 1, "y": 0, "z": sympy.cbrt(2)}),
        (["x^2 + y^2 + z^2 = 3", "u + v = 1"], {"x": 1, "y": 1, "z": 1, "u": 0, "v": 1}),
        (["x^2 + z^2 <= 0", "x*y = z^2", "y^2 = 2", "y > 1"], {"x": 0, "y": sympy.sqrt(2), "z": 0}),
    ],
)
def test_a_point_at_which_a_factor_or_a_slope_vanishes_is_found(conditions, point):
    sides = [re.split(" ([<=>]+) ", condition) for condition in conditions]
    assert all(RELATIONS[sign](sympy.sympify(a, point), sympy.sympify(b, point)) for a, sign, b in sides)
    assert symbolic.example(conditions) is not None


@pytest.mark.parametrize(
    ("claim", "assuming"),
    [
        ("|x| <= 1", "x <= 1"),
        ("|x| < 1", "x > -1"),
        ("x > 1 iff x > 0", "true"),
        ("x > 0 iff x > 1", "true"),
        ("x*y < 1", "0 <= x <= 1 and 0 <= y <= 1"),
        ("x + y > 0", "0 <= x <= 1 and 0 <= y <= 1"),
        ("x^2*y >= 0 iff x*y >= 0", "true"),
        ("y^3 + x >= -30", "x < 0 and x*y = x^2 + 1"),
        ("piecewise((1, x > 0), (2, x > -1)) = 2", "x > 0"),
    ],
)
def test_a_claim_that_is_nearly_right_is_refuted(claim, assuming):
    """Each fails on one side, at a corner, where x < 0, or in the first of two pieces."""
    assert symbolic.prove(claim, assuming).holds is False


@pytest.mark.parametrize("sign", [1, -1])
def test_a_whole_number_at_the_end_of_a_range_is_found(sign):
    k = sympy.Symbol("k", integer=True)
    assert symbolic.example([2 * sign * k > 5, sign * k <= 3]) == {k: 3 * sign}


def with_roots(rng, term):
    """Sometimes its square root, which z3 knows by its square."""
    if rng.random() < 0.75:
        return term, True
    root = z3.FreshReal()
    meaning = z3.If(term.value >= 0, z3.And(root >= 0, root * root == term.value), root == 0)
    return Term(f"sqrt({term.text})", root, z3.And(term.defined, term.value >= 0)), meaning


@pytest.mark.parametrize("seed", range(40))
def test_any_claim_gets_the_verdict_of_z3(seed):
    """Its variables are in a small box, at whose walls and corners much is 0."""
    rng, meanings = random.Random(f"verdict {seed}"), []
    x, y = symbol("x"), symbol("y")
    tops = [(x, rng.choice([constant(Fraction(1, 2)), constant(1)])), (y, rng.choice([constant(1), x]))]

    def comparison():
        left, meaning = with_roots(rng, random_term(rng, [x, y], rng.randint(1, 2), ANYTHING))
        meanings.append(meaning)
        return compared(left, rng.choice(list(RELATIONS)), rng.choice([constant(0), constant(0), constant(1), x]))

    box = [compared(constant(0), rng.choice(["<=", "<=", "<"]), own) for own in (x, y)]
    box += [compared(own, rng.choice(["<=", "<=", "<"]), top) for own, top in tops if rng.random() < 0.7]
    claim = random_condition(rng, comparison, rng.randint(0, 1))
    for text, failure in (claim.text, z3.Not(claim.truth)), (f"not ({claim.text})", claim.truth):
        assert symbolic.prove(text, texts(box)).holds is (example(*truths(box), *meanings, failure) is None), text


@pytest.mark.parametrize("seed", range(30))
def test_a_claim_is_decided_as_it_evaluates_at_a_point(seed):
    rng, leaves = random.Random(f"pinned {seed}"), [symbol("x"), symbol("y")]

    def comparison():
        left, right = (random_term(rng, leaves, depth, ANYTHING) for depth in (2, 0))
        return compared(left, rng.choice(list(RELATIONS)), right)

    claim = random_condition(rng, comparison, rng.randint(0, 1))
    for _ in range(3):
        point = {name: Fraction(rng.randrange(5), 2) for name in "xy"}
        assert symbolic.prove(claim.text, point).holds is evaluator(point)(claim.truth), point


@pytest.mark.parametrize("seed", [*range(13), 24])
def test_the_real_roots_of_a_polynomial_are_those_of_sympy(seed):
    """Its roots are near those of a product of linear factors, which may be close together or far out."""
    rng, x = random.Random(f"roots {seed}"), sympy.Symbol("x")
    poly = sympy.Poly(1, x)
    for _ in range(rng.randint(2, 5)):
        poly *= sympy.Poly(
            [rng.choice([1, 1, 3, 50]), rng.choice([-1, -1, 1]) * rng.randint(1, rng.choice([4, 300]))], x
        )
    poly = (poly + rng.choice([-7, -1, 1, 2])).sqf_part()
    intervals = [interval for interval, _ in poly.intervals(eps=HAIR)]
    for rank, (low, high) in enumerate(intervals, 1):
        assert exact(low) <= exact(f"root({poly.as_expr()}, {rank})") <= exact(high)
    with pytest.raises(InputError):
        exact(f"root({poly.as_expr()}, {len(intervals) + 1})")
