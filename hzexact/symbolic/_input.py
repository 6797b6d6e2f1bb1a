"""What callers pass, read once into hzexact's own form. Past this point no question is asked of sympy."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

import sympy
from sympy.logic.boolalg import Boolean

from .._arguments import is_bool
from .._core.formulas import letter_name
from .._errors import InputError
from .._formula import tree
from .._formula.declaration import Declaration, Kind
from .._formula.text import read_condition, read_term
from .._formula.tokens import canonical, tokens
from .._formula.tree import Condition, Node, Number, Term, Variable
from .._notes import note, within
from .._numbers import Algebraic, exact, rational
from .._numbers.parse import MAX_DEGREE, quoted
from .._numbers.to_sympy import sympy_number
from ._output import Writer
from ._solved import all_of, comparison, is_solution, may_be_real, membership

Expression: TypeAlias = str | int | float | Fraction | Algebraic | sympy.Expr
Conditions: TypeAlias = str | Boolean | Mapping[Expression, Expression] | Iterable["Conditions"]
ByGood: TypeAlias = Mapping[str, Expression] | Iterable[Expression]

_TERMS = {sympy.Add: tree.Sum, sympy.Mul: tree.Product, sympy.Min: tree.Min, sympy.Max: tree.Max}
_JUNCTIONS = {sympy.And: tree.And, sympy.Or: tree.Or, sympy.Equivalent: tree.Equivalent}
_NOT_IN_TEXT = (
    sympy.Contains,
    sympy.Xor,
    sympy.ITE,
    sympy.oo,
    -sympy.oo,
    sympy.nan,
)
_UNDEFINED = tree.Piecewise((tree.NOUGHT,), (tree.NEVER,))  # no branch ever applies
_KINDS: tuple[Kind, ...] = ("prime", "even", "odd", "integer", "rational")  # the narrowest first
_SIGNS = {-1: "negative", 0: "zero", 1: "positive"}
LOST_ASSUMPTION = (
    "an assumption arrived as True: sympy decides a condition such as m >= 1 at once if m's declaration implies it, "
    'and the declaration is lost. Write it as text, "m >= 1", or as Ge(m, 1, evaluate=False)'
)


def _declaration(symbol: sympy.Symbol) -> Declaration:
    """Refused unless it says all that the symbol says of itself."""
    facts = symbol.assumptions0
    excluded = {word: False for word in _SIGNS.values() if facts.get(word) is False}
    kind: Kind = next((kind for kind in _KINDS if facts.get(kind)), "real")
    try:
        understood = sympy.Symbol("_", **{kind: True}, **excluded).assumptions0
    except ValueError:  # no real number is of that kind and sign
        understood = {"commutative": True}
    missed = [fact for fact, truth in facts.items() if understood.get(fact) != truth]
    if facts.get("complex") and not facts.get("real"):
        missed.append("complex")
    if missed:
        fact = min(missed, key=lambda fact: (not facts[fact], fact))
        raise InputError(
            f"{symbol.name} is declared {fact}={facts[fact]}, which cannot be honoured; a symbol is real, "
            f"and may be declared with a sign and as one of {', '.join(_KINDS)}"
        )
    return Declaration(frozenset(sign for sign, word in _SIGNS.items() if word not in excluded), kind)


def _is_rational_function(term: Term) -> bool:
    match term:
        case Number(value):
            return isinstance(value, Fraction)
        case tree.Power(base, exponent):
            return exponent.denominator == 1 and _is_rational_function(base)
        case tree.Sum(parts) | tree.Product(parts):
            return all(map(_is_rational_function, parts))
    return isinstance(term, Variable)


def _in_latin(name: str) -> str:
    """One spelling for ε_1, eps_1 and epsilon1."""
    letter, rest = re.split(r"(?=[\d_]|\Z)", name, maxsplit=1)
    return ("epsilon" if letter == "eps" else letter_name(letter)) + rest.replace("_", "")


class Reader:
    """Reads the arguments of one call. Symbols of one name are one, so text can speak of a declared symbol."""

    def __init__(self, symbols: Iterable[sympy.Symbol] = ()) -> None:
        self.symbols: dict[str, sympy.Symbol] = {}
        self.declared: dict[str, Declaration] = {}
        self._in_text: set[str] = set()
        self._exponents: dict[str, str] = {}  # a number such as 2e-1, by the symbol that could be meant in it
        self._saw_true = False
        self._originals: dict[Node, sympy.Basic] = {}
        for symbol in symbols:
            self._variable(symbol)

    def writer(self) -> Writer:
        return Writer(self.symbols, self._originals)

    def term(self, value: object, where: str) -> Term:
        with within(where):
            if isinstance(value, str):
                return self._from_text(read_term(value), value)
            if isinstance(value, sympy.Expr):
                term = self._term(value)
                self._remember(term, value)
                return term
            if isinstance(value, Boolean):
                raise InputError(f"expected a formula, but found the condition {quoted(str(value))}")
            return self._from_text(Number(exact(value)))

    def rational_function(self, value: object, where: str) -> Term:
        term = self.term(value, where)
        if not _is_rational_function(term):
            raise InputError(
                f"{where}: {quoted(str(value))} is not a quotient of polynomials with rational coefficients; "
                "name it with a new symbol, and define that in the assumptions"
            )
        return term

    def by_good(self, values: object, where: str) -> dict[str, Term]:
        """Rational functions by the names of goods. A list names its goods G1, G2, ..."""
        if is_labelled(values):
            pairs = list(values.items())  # type: ignore[attr-defined]
        elif isinstance(values, Iterable) and not isinstance(values, str | bytes | Set):
            pairs = [(f"G{k}", value) for k, value in enumerate(values, 1)]
        else:
            raise InputError(f'{where}: expected a dictionary such as {{"G1": 1, "G2": "1/m"}}, or a list')
        result: dict[str, Term] = {}
        for name, value in pairs:
            if not isinstance(name, str):
                raise InputError(f"{where}: write the name {name!r} in quotes")
            if name in result:
                raise InputError(f"{where}: {quoted(name)} is named twice")
            result[name] = self.rational_function(value, f"{where}, {quoted(name)}")
        return result

    def conditions(self, given: object, where: str) -> list[Condition]:
        """One condition or any nesting of lists of them, all of which are meant."""
        if isinstance(given, str):
            with within(where):
                return [self._from_text(read_condition(given), given)]
        if is_bool(given):
            raise InputError(f"{where}: found Python's {given}; for an equation write sympy.Eq(a, b), not a == b")
        if isinstance(given, Boolean) and not isinstance(given, sympy.Symbol):
            self._saw_true |= given is sympy.true and where != "claim"
            with within(where):
                condition = self._condition(given)
            self._remember(condition, given)
            return [condition]
        if isinstance(given, Mapping | sympy.Dict):
            return [tree.Comparison(self.term(a, where), "=", self.term(b, where)) for a, b in given.items()]
        if isinstance(given, sympy.Set):
            raise InputError(f"{where}: the set {quoted(str(given))} names no symbol; write sympy.Contains(x, the set)")
        if isinstance(given, Iterable):
            return self._listed(list(given), where)
        message = f'{where}: expected a condition such as "m >= 2", or a list of them'
        if isinstance(given, sympy.Expr):
            message += f", but found {quoted(str(given))}; from sympy.solve, ask for solutions with dict=True"
        raise InputError(message)

    def _listed(self, items: list[Any], where: str) -> list[Condition]:
        solutions = list(filter(is_solution, items))
        if len(set().union(*solutions)) < sum(map(len, solutions)):  # some symbol has a value in two of them
            if len(solutions) < len(items):
                raise InputError(f"{where}: put alternative solutions in a list of their own, as in [x > 0, solutions]")
            return [self._one_of(solutions, where)]
        if len(solutions) > 1:
            note(f"{where}: all the dictionaries in a list hold at once; join alternative solutions with sympy.Or")
        return [condition for item in items for condition in self.conditions(item, where)]

    def _one_of(self, solutions: list[dict[sympy.Symbol, object]], where: str) -> Condition:
        with within(where):
            real = [solution for solution in solutions if all(map(may_be_real, solution.values()))]
        return tree.Or(tuple(all_of(self.conditions(solution, where)) for solution in real))

    def _remember(self, node: Node, original: sympy.Basic) -> None:
        if not original.has(*_NOT_IN_TEXT):
            self._originals[node] = original

    def claims(self, claim: object) -> list[Condition]:
        claims = self.conditions(claim, "claim")
        if not claims:
            raise InputError("claim: the list is empty; give at least one condition to prove")
        return claims

    def suspects(self) -> set[str]:
        """The names of which a lost assumption may have spoken. A sympy symbol brings its own declaration."""
        return self._in_text - set(self.symbols) if self._saw_true else set()

    def note_lost_assumption(self) -> None:
        if self.suspects():
            note(LOST_ASSUMPTION)

    def _from_text(self, node: tree.N, text: str = "") -> tree.N:
        """Irrationals take sympy's form, so that sqrt(2) and 1 + sqrt(8) share one root, as they do there."""
        new_names = tree.names(node) - self._in_text
        self._in_text |= new_names
        for token in tokens(text):
            if token.kind == "number" and (exponent := re.search("[eE][0-9]*", token.text)):
                self._exponents[exponent[0]] = token.text
        self._refuse_ambiguity()
        if "pi" in new_names and "pi" not in self.symbols:
            note("pi is an ordinary symbol here, not 3.14159...; for that number, assume bounds on it")
        numbers = [part for part in tree.nodes(node) if isinstance(part, Number) and isinstance(part.value, Algebraic)]
        return tree.substituted(node, {number: self._term(sympy_number(number.value)) for number in numbers})

    def _refuse_ambiguity(self) -> None:
        """Text that the other symbols of the call give a second meaning."""
        names = self._in_text | set(self.symbols)
        for name in sorted(names & set(self._exponents)):
            number = self._exponents[name]
            digits, _, power = number.partition(name[0])
            raise InputError(
                f"{quoted(number)} has two meanings beside the symbol {name}; "
                f"write {digits}*{name[0]}{power} for the symbol, or {digits}*10^({power}) for the number"
            )
        for greek in sorted(name for name in names if not name.isascii()):
            for other in sorted(names - {greek}):
                is_typed = greek in self._in_text or other in self._in_text
                if is_typed and _in_latin(other) == _in_latin(greek):
                    raise InputError(f"{greek} and {other} spell the same letter; use one spelling, or another letter")

    def _variable(self, symbol: sympy.Symbol) -> Variable:
        name = f"_{symbol.name}#{symbol.dummy_index}" if isinstance(symbol, sympy.Dummy) else canonical(symbol.name)
        known = self.symbols.setdefault(name, symbol)
        if known is symbol and name in self.declared:
            return Variable(name)
        self._refuse_ambiguity()
        if symbol.assumptions0 == {"commutative": True}:
            self.declared.setdefault(name, Declaration())
        elif known.assumptions0 in (symbol.assumptions0, {"commutative": True}):
            self.symbols[name], self.declared[name] = symbol, _declaration(symbol)
        else:
            raise InputError(f"two symbols are named {quoted(name)}, with different assumptions")
        return Variable(name)

    def _term(self, item: sympy.Basic) -> Term:
        if isinstance(item, sympy.Symbol):
            return self._variable(item)
        if item.is_Rational or item.is_Float:
            return Number(rational(item))
        if type(item) in _TERMS:
            return _TERMS[type(item)](tuple(map(self._term, item.args)))
        if item.is_Pow and item.exp.is_Rational and max(abs(item.exp.p), item.exp.q) <= MAX_DEGREE:
            return tree.Power(self._term(item.base), Fraction(item.exp.p, item.exp.q))
        if isinstance(item, sympy.CRootOf):
            return Number(exact(item))
        if isinstance(item, sympy.Abs):
            return tree.Abs(self._term(item.args[0]))
        if isinstance(item, sympy.Piecewise):
            values, conditions = zip(*item.args, strict=True)
            return tree.Piecewise(tuple(map(self._branch, values)), tuple(map(self._condition, conditions)))
        raise InputError(
            f"cannot work with {quoted(str(item))}; use + - * /, rational powers up to {MAX_DEGREE}, "
            "Abs, Min, Max and Piecewise"
        )

    def _branch(self, item: sympy.Basic) -> Term:
        """sympy's solvers write nan where a piecewise solution does not exist."""
        return _UNDEFINED if item is sympy.nan else self._term(item)

    def _condition(self, item: sympy.Basic) -> Condition:
        if item is sympy.true or item is sympy.false:
            return tree.ALWAYS if item is sympy.true else tree.NEVER
        if item.is_Relational:
            return comparison(item.lhs, item.rel_op, item.rhs, self._term)
        if isinstance(item, sympy.Contains):
            return membership(item.args[0], item.args[1], self._term, self._condition)
        if isinstance(item, sympy.And) and item.has(sympy.oo, -sympy.oo):
            return all_of(list(map(self._condition, item.args)))
        if isinstance(item, sympy.Xor):
            return reduce(lambda one, other: tree.Not(tree.Equivalent((one, other))), map(self._condition, item.args))
        if isinstance(item, sympy.ITE):
            case, if_so, if_not = map(self._condition, item.args)
            return tree.And((tree.Implies(case, if_so), tree.Implies(tree.Not(case), if_not)))
        if type(item) in _JUNCTIONS:
            return _JUNCTIONS[type(item)](tuple(map(self._condition, item.args)))
        if isinstance(item, sympy.Not):
            return tree.Not(self._condition(item.args[0]))
        if isinstance(item, sympy.Implies):
            return tree.Implies(*map(self._condition, item.args))
        raise InputError(
            f"cannot work with {quoted(str(item))}; use comparisons, Contains, And, Or, Not, Implies and Equivalent"
        )


def is_labelled(values: object) -> bool:
    """A dictionary, or a pandas Series whose labels are not just 0, 1, 2, ..."""
    if isinstance(values, Mapping):
        return True
    labels = list(values.keys()) if hasattr(values, "keys") and hasattr(values, "items") else []
    return labels != list(range(len(labels)))
