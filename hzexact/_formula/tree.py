"""Formulas and conditions just as they were stated. Nothing is cancelled, so x/x still has its divisor.

A term has a real value, or is undefined: where it divides by zero, takes a root of a negative number, or has a part
that is undefined. A condition is always true or false, since a comparison is false where a side is undefined.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar, cast

from .._numbers import Real


class Node:
    """A term or a condition. Its `vars` are its fields; the slot remembers its names, which are often asked for."""

    __slots__ = ("_names",)
    _names: frozenset[str]

    def __getstate__(self) -> dict[str, object]:
        return vars(self)


class Term(Node):
    pass


class Condition(Node):
    pass


N = TypeVar("N", bound=Node)


@dataclass(frozen=True)
class Number(Term):
    value: Real


@dataclass(frozen=True)
class Variable(Term):
    name: str


@dataclass(frozen=True)
class Sum(Term):
    parts: tuple[Term, ...]


@dataclass(frozen=True)
class Product(Term):
    parts: tuple[Term, ...]


@dataclass(frozen=True)
class Power(Term):
    """A negative exponent needs a base other than 0, and a fractional one a base of at least 0."""

    base: Term
    exponent: Fraction


@dataclass(frozen=True)
class RootOrZero(Term):
    """base^(1/degree) where that is defined, and 0 elsewhere. Having a value everywhere, it can be a variable."""

    base: Term
    degree: int


@dataclass(frozen=True)
class Abs(Term):
    inner: Term


@dataclass(frozen=True)
class Min(Term):
    parts: tuple[Term, ...]


@dataclass(frozen=True)
class Max(Term):
    parts: tuple[Term, ...]


@dataclass(frozen=True)
class Piecewise(Term):
    """The value whose condition is the first to hold. The other values may be undefined."""

    values: tuple[Term, ...]
    conditions: tuple[Condition, ...]


@dataclass(frozen=True)
class Comparison(Condition):
    """The relation is one of < <= = != >= >."""

    left: Term
    relation: str
    right: Term


@dataclass(frozen=True)
class And(Condition):
    parts: tuple[Condition, ...]


@dataclass(frozen=True)
class Or(Condition):
    parts: tuple[Condition, ...]


@dataclass(frozen=True)
class Not(Condition):
    inner: Condition


@dataclass(frozen=True)
class Implies(Condition):
    premise: Condition
    conclusion: Condition


@dataclass(frozen=True)
class Equivalent(Condition):
    parts: tuple[Condition, ...]


ALWAYS, NEVER = And(()), Or(())
NOUGHT, MINUS_ONE = Number(Fraction(0)), Number(Fraction(-1))


def children(node: Node) -> Iterator[Node]:
    for field in vars(node).values():
        if isinstance(field, Node):
            yield field
        elif isinstance(field, tuple):
            yield from field


def nodes(*roots: Node) -> list[Node]:
    """The roots and all that is in them, each node after its parts."""
    found: list[Node] = []

    def visit(node: Node) -> None:
        for child in children(node):
            visit(child)
        found.append(node)

    for root in roots:
        visit(root)
    return found


def _names_in(node: Node) -> frozenset[str]:
    if not hasattr(node, "_names"):
        found = {node.name} if isinstance(node, Variable) else names(*children(node))
        object.__setattr__(node, "_names", frozenset(found))
    return node._names


def names(*roots: Node) -> set[str]:
    return set[str]().union(*map(_names_in, roots))


def substituted(node: N, values: Mapping[Term, Term]) -> N:
    """With these terms in the place of these variables or numbers."""
    if isinstance(node, Variable | Number):
        return cast(N, values.get(node, node))

    def changed(field: object) -> object:
        if isinstance(field, tuple):
            return tuple(map(changed, field))
        return substituted(field, values) if isinstance(field, Node) else field

    return type(node)(*map(changed, vars(node).values()))
