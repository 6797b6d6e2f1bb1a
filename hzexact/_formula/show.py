"""Terms and conditions as text that reads back with the same meaning. Nothing is cancelled."""

from __future__ import annotations

import re
from fractions import Fraction
from itertools import pairwise

from .._numbers import show as show_number
from . import tree
from .tree import Comparison, Node, Number, Power, Product, Sum, Term


def _is_plain(node: Node) -> bool:
    """Whether it needs no brackets anywhere."""
    if isinstance(node, Number):
        return isinstance(node.value, Fraction) and node.value.denominator == 1 and node.value >= 0
    return isinstance(node, tree.Variable | tree.Abs | tree.Min | tree.Max | tree.Piecewise)


def bracketed(term: Term) -> str:
    return show(term) if _is_plain(term) else f"({show(term)})"


def _power(base: Term, exponent: Fraction) -> str:
    return bracketed(base) if exponent == 1 else f"{bracketed(base)}^{bracketed(Number(exponent))}"


def _factor(term: Term) -> str:
    return show(term) if isinstance(term, Power) and term.exponent > 0 else bracketed(term)


def _factors(term: Term) -> list[Term]:
    return [factor for part in term.parts for factor in _factors(part)] if isinstance(term, Product) else [term]


def _product(term: Term) -> str:
    sign, above, below = "", [], []
    for part in sorted(_factors(term), key=lambda part: not isinstance(part, Number)):
        if isinstance(part, Number) and isinstance(part.value, Fraction):
            if part.value < 0:
                sign = "" if sign else "-"
            if abs(part.value.numerator) != 1:
                above.append(show_number(abs(part.value.numerator)))
            if part.value.denominator != 1:
                below.append(show_number(part.value.denominator))
        elif isinstance(part, Power) and part.exponent < 0:
            below.append(_factor(part.base) if part.exponent == -1 else _power(part.base, -part.exponent))
        else:
            above.append(_factor(part))
    text = sign + ("*".join(above) or "1")
    if len(below) > 1:
        return f"{text}/({'*'.join(below)})"
    return "/".join([text, *below])


def _sum(parts: tuple[Term, ...]) -> str:
    if isinstance(parts[0], Number) and parts[0].value < 0:  # m - 1, not -1 + m
        parts = (*parts[1:], parts[0])
    text = show(parts[0])
    for part in map(show, parts[1:]):
        text += f" - {part[1:]}" if part.startswith("-") else f" + {part}"
    return text


def _chain(parts: tuple[tree.Condition, ...]) -> str | None:
    """As in a <= b <= c, if each comparison starts where the last one ended."""
    links = [part for part in parts if isinstance(part, Comparison)]
    if not links or len(links) < len(parts) or any(a.right != b.left for a, b in pairwise(links)):
        return None
    return " ".join([show(links[0].left), *(f"{link.relation} {show(link.right)}" for link in links)])


def _clause(condition: tree.Condition) -> str:
    is_chain = isinstance(condition, tree.And) and _chain(condition.parts)
    is_word = not vars(condition)
    return show(condition) if is_chain or is_word or isinstance(condition, Comparison) else f"({show(condition)})"


def show(node: Node) -> str:
    match node:
        case Number(value):
            return show_number(value)
        case tree.Variable(name):
            return name
        case Sum(parts):
            return _sum(parts)
        case Product():
            return _product(node)
        case Power(base, exponent):
            return _product(node) if exponent < 0 else _power(base, exponent)
        case tree.Piecewise(values, conditions):
            pieces = (f"({show(value)}, {show(where)})" for value, where in zip(values, conditions, strict=True))
            return f"piecewise({', '.join(pieces)})"
        case Comparison(left, relation, right):
            return f"{show(left)} {relation} {show(right)}"
        case tree.And(parts):
            return _chain(parts) or " and ".join(map(_clause, parts)) or "true"
        case tree.Or(parts):
            return " or ".join(map(_clause, parts)) or "false"
        case tree.Not(inner):
            return f"not {_clause(inner)}"
        case tree.Implies(premise, conclusion):
            return f"{_clause(premise)} implies {_clause(conclusion)}"
        case tree.Condition() if not vars(node):  # a word, such as pareto_optimal
            return "_".join(re.findall("[A-Z][a-z]*", type(node).__name__)).lower()
    return f"{type(node).__name__.lower()}({', '.join(map(show, tree.children(node)))})"  # abs, min, max, equivalent
