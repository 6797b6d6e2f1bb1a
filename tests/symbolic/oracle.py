"""Random conditions, each built at once as text, as sympy and for z3. Nothing here uses hzexact."""

import operator
from typing import NamedTuple

import sympy
import z3

COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
REACH = 4  # a whole symbol is assumed to lie within this of 0, so that z3 can be given its values
DECLARATIONS = {
    "real": lambda v: True,
    "positive": lambda v: v > 0,
    "nonpositive": lambda v: v <= 0,
    "nonzero": lambda v: v != 0,
    "integer": lambda v: z3.Or(*(v == k for k in range(-REACH, REACH + 1))),
    "even": lambda v: z3.Or(*(v == k for k in (-4, -2, 0, 2, 4))),
    "odd": lambda v: z3.Or(*(v == k for k in (-3, -1, 1, 3))),
    "prime": lambda v: z3.Or(v == 2, v == 3),
}


def satisfiable(*facts):
    solver = z3.SolverFor("QF_NRA")
    solver.set(rlimit=50_000_000)
    solver.add(*facts)
    answer = solver.check()
    assert answer != z3.unknown, "z3 gave up"
    return answer == z3.sat


class Spelled(NamedTuple):
    text: str
    sympy: object
    z3: object
    defined: object = True


def raw(kind, *parts):
    return kind(*parts, evaluate=False)


class Generator:
    """`facts` holds the declarations, and defines z3's variables for quotients and roots."""

    def __init__(self, rng):
        self.rng = rng
        self.kind = rng.choice(list(DECLARATIONS))
        self.symbols = [sympy.Symbol("m", **{self.kind: True}), sympy.Symbol("t")]
        self.facts = [DECLARATIONS[self.kind](z3.Real("m")), z3.Real("m") >= -REACH, z3.Real("m") <= REACH]
        self.bounds = [raw(sympy.Ge, self.symbols[0], -REACH), raw(sympy.Le, self.symbols[0], REACH)]

    def fresh(self):
        return z3.Real(f"v{len(self.facts)}")

    def term(self, depth):
        choice = self.rng.choice
        if depth == 0:
            leaf = choice([*self.symbols, *self.symbols, sympy.Integer(choice([1, 2]))])
            return Spelled(str(leaf), leaf, z3.Real(leaf.name) if leaf.is_Symbol else z3.RealVal(int(leaf)))
        a, b = self.term(depth - 1), self.term(choice([0, depth - 1]))
        if not a.sympy.free_symbols or (depth > 1 and not b.sympy.free_symbols):
            return a  # text refuses 1/0 and sqrt(-1) outright
        both = z3.And(a.defined, b.defined)
        match choice(["+", "-", "-", "*", "/", "/", "/", "sqrt", "sqrt", "abs", "min", "max", "piecewise"]):
            case "+":
                return Spelled(f"({a.text} + {b.text})", raw(sympy.Add, a.sympy, b.sympy), a.z3 + b.z3, both)
            case "-":
                difference = raw(sympy.Add, a.sympy, raw(sympy.Mul, -1, b.sympy))
                return Spelled(f"({a.text} - {b.text})", difference, a.z3 - b.z3, both)
            case "*":
                return Spelled(f"({a.text})({b.text})".join("()"), raw(sympy.Mul, a.sympy, b.sympy), a.z3 * b.z3, both)
            case "/":
                value = self.fresh()
                self.facts.append(z3.If(a.z3 == 0, value == 0, value * a.z3 == b.z3))
                quotient = raw(sympy.Mul, b.sympy, raw(sympy.Pow, a.sympy, -1))
                return Spelled(f"({b.text}/{a.text})", quotient, value, z3.And(both, a.z3 != 0))
            case "sqrt":
                value = self.fresh()
                self.facts.append(z3.If(a.z3 < 0, value == 0, z3.And(value >= 0, value * value == a.z3)))
                root = raw(sympy.Pow, a.sympy, sympy.S.Half)
                return Spelled(f"sqrt({a.text})", root, value, z3.And(a.defined, a.z3 >= 0))
            case "abs":
                return Spelled(f"|{a.text}|", raw(sympy.Abs, a.sympy), z3.If(a.z3 < 0, -a.z3, a.z3), a.defined)
            case "min":
                least = z3.If(a.z3 < b.z3, a.z3, b.z3)
                return Spelled(f"min({a.text}, {b.text})", raw(sympy.Min, a.sympy, b.sympy), least, both)
            case "max":
                most = z3.If(a.z3 < b.z3, b.z3, a.z3)
                return Spelled(f"Max({a.text}, {b.text})", raw(sympy.Max, a.sympy, b.sympy), most, both)
        first = z3.Real("t") > 0
        pieces = raw(sympy.Piecewise, (a.sympy, self.symbols[1] > 0), (b.sympy, True))
        text = f"Piecewise(({a.text}, t > 0), ({b.text}, True))"
        return Spelled(text, pieces, z3.If(first, a.z3, b.z3), z3.If(first, a.defined, b.defined))

    def comparison(self):
        a, b = self.term(self.rng.choice([1, 2, 2])), self.term(self.rng.choice([0, 0, 1]))
        if self.rng.random() < 0.3:  # then it turns on where the sides are defined
            b = a
        sign = self.rng.choice(list(COMPARE))
        truth = z3.And(a.defined, b.defined, COMPARE[sign](a.z3, b.z3))
        return Spelled(f"{a.text} {sign} {b.text}", raw(sympy.Rel, a.sympy, b.sympy, sign), truth)

    def condition(self):
        a = self.comparison()
        word = self.rng.choice(["", "", "", "not", "and", "or", "implies"])
        if not word:
            return a
        if word == "not":
            return Spelled(f"not {a.text}", raw(sympy.Not, a.sympy), z3.Not(a.z3))
        b = self.comparison()
        # sympy's And and Or always evaluate, and so drop a comparison of a thing with itself.
        by_sympy = {
            "and": raw(sympy.Not, raw(sympy.Implies, a.sympy, raw(sympy.Not, b.sympy))),
            "or": raw(sympy.Implies, raw(sympy.Not, a.sympy), b.sympy),
            "implies": raw(sympy.Implies, a.sympy, b.sympy),
        }
        return Spelled(f"{a.text} {word} {b.text}", by_sympy[word], getattr(z3, word.title())(a.z3, b.z3))
