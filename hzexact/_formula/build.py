"""Terms and conditions from their parts, for the reader of text.

Arithmetic on numbers alone is done at once, by the parser of numbers, whose limits therefore hold here too.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from .._errors import InputError
from .._numbers import Real, parse
from .._numbers.parse import MAX_BITS, MAX_DEGREE, MAX_DIGITS
from . import tree
from .tree import Condition, Node, Number, Power, Product, Sum, Term


def as_term(node: Node) -> Term:
    if not isinstance(node, Term):
        raise InputError("a condition stands where a formula should")
    return node


def as_condition(node: Node) -> Condition:
    if not isinstance(node, Condition):
        raise InputError('a part of it compares nothing; write a condition such as "0 <= p < 1/m"')
    return node


def number(text: str, **values: Real) -> Number:
    try:
        return Number(parse(text, values))
    except InputError as error:  # the reader quotes the whole text, so only the reason is kept
        raise InputError(str(error).split("': ", 1)[-1]) from None


def _joined(kind: type[Sum | Product], operator: str, parts: Sequence[Node]) -> Term:
    terms = [as_term(part) for part in parts]
    numbers = [term for term in terms if isinstance(term, Number)]
    others = [term for term in terms if not isinstance(term, Number)]
    while len(numbers) > 1:
        numbers.append(number(f"a {operator} b", a=numbers.pop().value, b=numbers.pop().value))
    terms = [*numbers, *others]
    return terms[0] if len(terms) == 1 else kind(tuple(terms))


def total(parts: Sequence[Node]) -> Term:
    return _joined(Sum, "+", parts)


def product(parts: Sequence[Node]) -> Term:
    return _joined(Product, "*", parts)


def negative(node: Node) -> Term:
    return product([tree.MINUS_ONE, *(node.parts if isinstance(node, Product) else [node])])


def reciprocal(node: Node) -> Term:
    return power(node, tree.MINUS_ONE)


def _degree(node: Node) -> int:
    """About the degree that it has when it is multiplied out."""
    if isinstance(node, Power):
        return _degree(node.base) * abs(node.exponent.numerator)
    degrees = [_degree(child) for child in tree.children(node)]
    if isinstance(node, Product):
        return sum(degrees)
    return 1 if isinstance(node, tree.Variable) else max(degrees, default=0)


def _bits(node: Node) -> int:
    """Of its longest rational."""
    values = [part.value for part in tree.nodes(node) if isinstance(part, Number)]
    heights = [max(abs(value.numerator), value.denominator) for value in values if isinstance(value, Fraction)]
    return max(heights, default=0).bit_length()


def power(base: Node, exponent: Node) -> Term:
    if not (isinstance(exponent, Number) and isinstance(exponent.value, Fraction)):
        raise InputError("an exponent must be a rational number")
    if isinstance(base, Number):
        return number("a ^ b", a=base.value, b=exponent.value)
    result = Power(as_term(base), exponent.value)
    times = abs(exponent.value.numerator)
    if exponent.value.denominator > MAX_DEGREE or (times > 1 and max(times, _degree(result)) > MAX_DEGREE):
        raise InputError(f"polynomials and roots may have degree at most {MAX_DEGREE}")
    if times > 1 and times * _bits(base) > MAX_BITS:
        raise InputError(f"numbers may have at most {MAX_DIGITS:,} digits, also while they are computed")
    return result


_ROOTS = {"sqrt": Fraction(1, 2), "cbrt": Fraction(1, 3)}
_RELATIONS = {"eq": "=", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
FUNCTIONS = {*_ROOTS, *_RELATIONS, "abs", "min", "max", "rational", "and", "or", "implies", "equivalent"}


def call(function: str, arguments: Sequence[Node]) -> Node:
    """One of the FUNCTIONS. They are sympy's, in lower case."""
    match function, arguments:
        case "sqrt" | "cbrt", [inner]:
            return power(inner, Number(_ROOTS[function]))
        case "abs", [inner]:
            if isinstance(inner, Number):
                return Number(max(inner.value, -inner.value))
            return tree.Abs(as_term(inner))
        case "min" | "max", _:
            values = [argument.value for argument in arguments if isinstance(argument, Number)]
            if len(values) == len(arguments):
                return Number(min(values) if function == "min" else max(values))
            return (tree.Min if function == "min" else tree.Max)(tuple(map(as_term, arguments)))
        case "rational", [above, below]:
            return product([above, reciprocal(below)])
        case "and", _:
            return tree.And(tuple(map(as_condition, arguments)))
        case "or", _:
            return tree.Or(tuple(map(as_condition, arguments)))
        case "implies", [premise, conclusion]:
            return tree.Implies(as_condition(premise), as_condition(conclusion))
        case "equivalent", [_, _, *_]:
            return tree.Equivalent(tuple(map(as_condition, arguments)))
        case _, [left, right] if function in _RELATIONS:
            return tree.Comparison(as_term(left), _RELATIONS[function], as_term(right))
    raise InputError(f"{function} has the wrong number of arguments")
