"""Conditions without quantifiers, as statements about the signs of irreducible polynomials."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from flint import fmpq_mpoly

from .._real import Point
from .._real.projection import Factor
from ._quotient import Quotient, variables

Signs: TypeAlias = frozenset[int]
NEGATIVE, ZERO, POSITIVE = frozenset([-1]), frozenset([0]), frozenset([1])
NONZERO, ANY = NEGATIVE | POSITIVE, NEGATIVE | ZERO | POSITIVE
RELATIONS = {"<": NEGATIVE, "<=": NEGATIVE | ZERO, "=": ZERO, "!=": NONZERO, ">=": ZERO | POSITIVE, ">": POSITIVE}

Powers: TypeAlias = tuple[tuple[Factor, int], ...]


class Atom(NamedTuple):
    """The product of these powers has one of these signs."""

    powers: Powers
    signs: Signs


class Junction(NamedTuple):
    """All of the parts hold, or one of them does."""

    every: bool
    parts: tuple[Atom | Junction, ...]


Formula: TypeAlias = Atom | Junction
TRUE, FALSE = Junction(True, ()), Junction(False, ())


@lru_cache(maxsize=20_000)
def held_by(factor: Factor) -> frozenset[int]:
    return frozenset(variables(factor.poly))


@cache
def times(first: Signs, second: Signs) -> Signs:
    return frozenset(a * b for a in first for b in second)


def _join(every: bool, formulas: Iterable[Formula]) -> Formula:
    parts: dict[Formula, None] = {}
    for formula in formulas:
        if isinstance(formula, Junction) and formula.every == every:
            parts |= dict.fromkeys(formula.parts)
        elif isinstance(formula, Junction) and not formula.parts:
            return formula
        else:
            parts[formula] = None
    return next(iter(parts)) if len(parts) == 1 else Junction(every, tuple(parts))


def all_of(formulas: Iterable[Formula]) -> Formula:
    return _join(True, formulas)


def any_of(formulas: Iterable[Formula]) -> Formula:
    return _join(False, formulas)


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, Junction) and formula.every else (formula,)


def unit(factor: Factor, signs: Signs) -> Formula:
    return TRUE if signs == ANY else Atom(((factor, 1),), signs) if signs else FALSE


class _Key(str):
    """A polynomial as a cache key."""

    poly: fmpq_mpoly


@lru_cache(maxsize=20_000)
def _factored(key: _Key, _ring: object) -> tuple[int, Powers]:
    constant, parts = key.poly.factor()
    return (1 if constant > 0 else -1), tuple((Factor(part), int(power)) for part, power in parts)


def factored(poly: fmpq_mpoly) -> tuple[int, Powers]:
    """The sign of the constant factor, and the irreducible factors."""
    if not poly:
        return 0, ()
    key = _Key(poly)
    key.poly = poly
    return _factored(key, poly.context())


def product(powers: Powers, signs: Signs, known: Callable[[Factor], Signs] = lambda _: ANY) -> Formula:
    """The plainest way to say that a product has one of these signs, given the signs its factors can have."""
    possible, left = POSITIVE, []
    for factor, power in powers:
        own = frozenset(sign**power for sign in known(factor))
        if len(own) > 1:
            left.append((factor, 2 - power % 2))
            possible = times(possible, own)
        elif own == ZERO:
            return TRUE if 0 in signs else FALSE
        else:
            signs = times(signs, own)
    if possible <= signs or not possible & signs:
        return TRUE if possible <= signs else FALSE
    doubtful = [factor for factor, _ in left if 0 in known(factor)]
    nonzero = all_of(unit(factor, NONZERO) for factor in doubtful)
    if possible & signs == ZERO:
        return any_of(unit(factor, ZERO) for factor in doubtful)
    if possible - signs == ZERO:
        return nonzero
    if len(left) == 1:
        return unit(left[0][0], signs)
    if 0 not in signs and any(power == 2 for _, power in left):
        return all_of([nonzero, product(tuple(pair for pair in left if pair[1] == 1), signs, known)])
    return Atom(tuple(left), signs)


def compare(value: Quotient, relation: str | Signs) -> Formula:
    """The value is defined, and compares so with 0."""
    (above, rising), (below, falling) = factored(value.numerator), factored(value.denominator)
    signs = RELATIONS[relation] if isinstance(relation, str) else relation
    if not above:
        return TRUE if 0 in signs else FALSE
    signs = times(signs, frozenset([above * below]))
    return all_of([product(falling, NONZERO), product(rising + falling * (signs != ZERO), signs)])


def negation(formula: Formula) -> Formula:
    if isinstance(formula, Atom):
        return product(formula.powers, ANY - formula.signs)
    return _join(not formula.every, map(negation, formula.parts))


def reduced(formula: Formula, known: Callable[[Factor], Signs]) -> Formula:
    if isinstance(formula, Atom):
        return product(formula.powers, formula.signs, known)
    return _join(formula.every, (reduced(part, known) for part in formula.parts))


def mapped(formula: Formula, change: Callable[[Quotient], Quotient]) -> Formula:
    """The formula after a substitution. The caller sees to it that the substitution is defined."""
    if isinstance(formula, Junction):
        return _join(formula.every, (mapped(part, change) for part in formula.parts))
    powers: dict[Factor, int] = {}
    sign = 1
    for factor, power in formula.powers:
        image = Quotient(factor.poly)
        new = change(image)
        for own, parts in [(1, ((factor, 1),))] if new is image else map(factored, (new.numerator, new.denominator)):
            sign *= own**power
            for part, count in parts:
                powers[part] = powers.get(part, 0) + count * power
    if not sign:
        return TRUE if 0 in formula.signs else FALSE
    return product(tuple(powers.items()), times(formula.signs, frozenset([sign])))


def factors_of(formula: Formula) -> Iterator[Factor]:
    if isinstance(formula, Atom):
        yield from (factor for factor, _ in formula.powers)
    else:
        for part in formula.parts:
            yield from factors_of(part)


def holds(formula: Formula, point: Point) -> bool:
    if isinstance(formula, Junction):
        return (all if formula.every else any)(holds(part, point) for part in formula.parts)
    sign = 1
    for factor, power in formula.powers:
        sign *= point.sign(factor.poly) ** power
    return sign in formula.signs
