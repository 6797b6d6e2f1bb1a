"""Random formulas and conditions, each built at once as text and for z3. Nothing here uses hzexact."""

import operator
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import pytest
import z3

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
POLYNOMIAL = ("+", "-", "-", "*", "*")
ALWAYS_DEFINED = (*POLYNOMIAL, "abs", "min", "max", "max of four", "shrunk")
ALWAYS_DEFINED += ("over a positive", "over a negative")
ANYTHING = (*ALWAYS_DEFINED, "/", "/", "power", "piecewise", "piecewise")
_EFFORT = 3_000_000  # z3's own count of its work, which is the same on every machine


class Term(NamedTuple):
    text: str
    value: object
    defined: object = True


class Condition(NamedTuple):
    text: str
    truth: object


def constant(value):
    return Term(f"({value})", z3.RealVal(str(value)))


def symbol(name):
    return Term(name, z3.Real(name))


def compared(left, relation, right):
    """It is false where a side is undefined."""
    truth = z3.And(left.defined, right.defined, RELATIONS[relation](left.value, right.value))
    return Condition(f"{left.text} {relation} {right.text}", truth)


def random_term(rng, leaves, depth, operations):
    """The `leaves` must not be negative."""
    if depth == 0:
        leaf, shift = rng.choice(leaves), Fraction(rng.randint(1, 4), 2)
        return leaf if rng.random() < 0.6 else Term(f"({leaf.text} - {shift})", leaf.value - constant(shift).value)
    a, b = random_term(rng, leaves, depth - 1, operations), random_term(rng, leaves, 0, operations)
    both, leaf = z3.And(a.defined, b.defined), rng.choice(leaves)
    match rng.choice(operations):
        case "+":
            return Term(f"({a.text} + {b.text})", a.value + b.value, both)
        case "-":
            return Term(f"({a.text} - 2*{b.text})", a.value - 2 * b.value, both)
        case "*":
            return Term(f"({a.text}*{b.text})", a.value * b.value, both)
        case "abs":
            return Term(f"abs({a.text})", z3.If(a.value < 0, -a.value, a.value), a.defined)
        case "min":
            return Term(f"min({a.text}, {b.text})", z3.If(a.value < b.value, a.value, b.value), both)
        case "max":
            return Term(f"max({a.text}, {b.text})", z3.If(a.value > b.value, a.value, b.value), both)
        case "max of four":
            parts = [a, b, *(random_term(rng, leaves, 0, operations) for _ in range(2))]
            most = reduce(lambda u, v: z3.If(u > v, u, v), (own.value for own in parts))
            return Term(f"max({', '.join(own.text for own in parts)})", most, both)
        case "times a root":
            return Term(f"(sqrt(2)*{a.text} - {b.text})", z3.simplify(z3.Sqrt(2)) * a.value - b.value, both)
        case "shrunk":
            return Term(f"(1/3 + {a.text}/10^7)", z3.Q(1, 3) + a.value / 10**7, a.defined)
        case "over a positive":
            return Term(f"({a.text}/(1 + {leaf.text}))", a.value / (1 + leaf.value), a.defined)
        case "over a negative":
            return Term(f"({a.text}/(-1 - {leaf.text}))", a.value / (-1 - leaf.value), a.defined)
        case "/":
            return Term(f"({b.text}/{a.text})", b.value / a.value, z3.And(both, a.value != 0))
        case "power":
            return Term(f"({a.text}^(-2))", 1 / (a.value * a.value), z3.And(a.defined, a.value != 0))
    first, second = (compared(rng.choice(leaves), sign, constant(Fraction(1, 2))) for sign in (">=", "<="))
    text = f"piecewise(({a.text}, {first.text}), ({b.text}, {second.text}))"
    return Term(text, z3.If(first.truth, a.value, b.value), z3.If(first.truth, a.defined, second.truth))


def random_condition(rng, comparison, depth):
    """Of the comparisons that the function `comparison` makes."""
    if depth == 0:
        return comparison()
    a, b = random_condition(rng, comparison, depth - 1), comparison()
    match rng.choice(["not", "and", "or", "or", "implies", "iff"]):
        case "not":
            return Condition(f"not ({a.text})", z3.Not(a.truth))
        case "iff":
            return Condition(f"({a.text}) iff ({b.text})", a.truth == b.truth)
        case word:
            return Condition(f"({a.text}) {word} ({b.text})", getattr(z3, word.title())(a.truth, b.truth))


def evaluator(values):
    """A function that gives an expression of z3 its exact value, at these rational values of the names."""
    pairs = [(z3.Real(name), z3.RealVal(str(value))) for name, value in values.items()]
    model = z3.Model()
    for pair in pairs:
        model.update_value(*pair)

    def evaluate(expression):
        if isinstance(expression, bool):
            return expression
        found = model.eval(expression, model_completion=True)
        return z3.is_true(found) if z3.is_bool(found) else found.as_fraction()

    return evaluate


def for_z3(number):
    """An exact number. An irrational one is known by its polynomial and an interval."""
    if isinstance(number, Fraction):
        return z3.RealVal(str(number))
    root, (low, high) = z3.Real("root"), number.interval
    total = z3.RealVal(0)
    for coefficient in reversed(number.polynomial):
        total = total * root + coefficient
    return example(total == 0, for_z3(low) <= root, root <= for_z3(high))[root]


def example(*facts):
    """A model, or None if there is none. The test is skipped if z3 cannot tell."""
    solver = z3.SolverFor("QF_NRA")
    solver.set(rlimit=_EFFORT)
    solver.add(*facts)
    answer = solver.check()
    if answer == z3.unknown:
        pytest.skip("z3 did not decide it")
    return solver.model() if answer == z3.sat else None
