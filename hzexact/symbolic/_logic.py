"""Conditions without quantifiers, as statements about the signs of irreducible polynomials."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from threading import Lock
from typing import NamedTuple, TypeAlias
from weakref import WeakValueDictionary

from flint import fmpq_mpoly

from .._numbers.quotient import Quotient
from .._real import Point
from .._real.projection import Factor
from ._polynomials import substitute, variables

Signs: TypeAlias = frozenset[int]
NEGATIVE, ZERO, POSITIVE = frozenset([-1]), frozenset([0]), frozenset([1])
NONZERO, ANY = NEGATIVE | POSITIVE, NEGATIVE | ZERO | POSITIVE
RELATIONS = {"<": NEGATIVE, "<=": NEGATIVE | ZERO, "=": ZERO, "!=": NONZERO, ">=": ZERO | POSITIVE, ">": POSITIVE}

CACHED = 20_000  # polynomials; more than the largest of the paper's gadgets meets

Powers: TypeAlias = tuple[tuple[Factor, int], ...]


class Atom(NamedTuple):
    """The product of these powers has one of these signs."""

    powers: Powers
    signs: Signs

    @property
    def factor(self) -> Factor:
        """The first. A lone factor always has the power 1."""
        return self.powers[0][0]


class Junction(NamedTuple):
    """All of the parts hold, or one of them does."""

    every: bool
    parts: tuple[Atom | Junction, ...]


Formula: TypeAlias = Atom | Junction
TRUE, FALSE = Junction(True, ()), Junction(False, ())


@lru_cache(maxsize=CACHED)
def held_by(factor: Factor) -> frozenset[int]:
    return frozenset(variables(factor.poly))


@cache
def times(first: Signs, second: Signs) -> Signs:
    return frozenset(a * b for a in first for b in second)


@cache
def raised(signs: Signs, power: int) -> Signs:
    return frozenset(sign**power for sign in signs)


def _join(every: bool, formulas: Iterable[Formula]) -> Formula:
    parts: dict[Formula, None] = {}
    for formula in formulas:
        if isinstance(formula, Junction) and formula.every == every:
            parts |= dict.fromkeys(formula.parts)
        elif isinstance(formula, Junction) and not formula.parts:  # FALSE in a conjunction, or TRUE in a disjunction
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
    if signs == ANY:
        return TRUE
    return Atom(((factor, 1),), signs) if signs else FALSE


class _Key(str):
    """A polynomial as a cache key."""

    poly: fmpq_mpoly


class _SharedFactor(Factor):
    """There is one for each polynomial, so it can be compared and hashed by identity, which is much quicker."""

    __eq__, __hash__ = object.__eq__, object.__hash__


_shared: WeakValueDictionary[tuple[object, str], Factor] = WeakValueDictionary()
_sharing = Lock()


@lru_cache(maxsize=CACHED)
def _factored(key: _Key, ring: object) -> tuple[int, Powers]:
    constant, parts = key.poly.factor()
    with _sharing:
        powers = [(_shared.setdefault((ring, str(part)), _SharedFactor(part)), int(power)) for part, power in parts]
    return (1 if constant > 0 else -1), tuple(powers)


def factored(poly: fmpq_mpoly) -> tuple[int, Powers]:
    """The sign of the constant factor, and the irreducible factors."""
    if not poly:
        return 0, ()
    key = _Key(poly)
    key.poly = poly
    return _factored(key, poly.context())


def signs_of(poly: fmpq_mpoly, known: Callable[[Factor], Signs]) -> Signs:
    """The signs that a polynomial can have, and maybe more, given those that its factors can have."""
    if poly.is_constant():
        constant = poly.leading_coefficient()
        return frozenset([(constant > 0) - (constant < 0)])
    sign, powers = factored(poly)
    signs = frozenset([sign])
    for factor, power in powers:
        signs = times(signs, raised(known(factor), power))
    return signs


def product(powers: Powers, signs: Signs, known: Callable[[Factor], Signs] = lambda _: ANY) -> Formula:
    """The plainest way to say that a product has one of these signs, given the signs its factors can have."""
    varying = []  # the factors whose sign is not fixed, each to the power 1 or 2
    possible = POSITIVE  # the signs of their product
    for factor, power in powers:
        own = raised(known(factor), power)
        if len(own) > 1:
            varying.append((factor, 1 if power % 2 else 2))
            possible = times(possible, own)
        elif own == ZERO:
            return TRUE if 0 in signs else FALSE
        else:
            signs = times(signs, own)
    if possible <= signs:
        return TRUE
    if not possible & signs:
        return FALSE
    if len(varying) == 1 and possible & signs != ZERO and possible - signs != ZERO:
        return unit(varying[0][0], signs)
    may_vanish = [factor for factor, _ in varying if 0 in known(factor)]
    if possible & signs == ZERO:
        return any_of(unit(factor, ZERO) for factor in may_vanish)
    nonzero = all_of(unit(factor, NONZERO) for factor in may_vanish)
    if possible - signs == ZERO:
        return nonzero
    odd = tuple((factor, power) for factor, power in varying if power == 1)
    if 0 not in signs and len(odd) < len(varying):  # a square that does not vanish is positive
        return all_of([nonzero, product(odd, signs, known)])
    return Atom(tuple(varying), signs)


def compare(value: Quotient, relation: str | Signs) -> Formula:
    """The value is defined, and compares so with 0."""
    signs = RELATIONS[relation] if isinstance(relation, str) else relation
    if not value:
        return TRUE if 0 in signs else FALSE
    sign_above, above = factored(value.numerator)
    sign_below, below = factored(value.denominator)
    signs = times(signs, frozenset([sign_above * sign_below]))
    # a/b has the sign of a·b, and is 0 just where a is.
    return all_of([product(below, NONZERO), product(above if signs == ZERO else above + below, signs)])


def negation(formula: Formula) -> Formula:
    if isinstance(formula, Atom):
        return product(formula.powers, ANY - formula.signs)
    return _join(not formula.every, map(negation, formula.parts))


def reduced(formula: Formula, known: Callable[[Factor], Signs]) -> Formula:
    if isinstance(formula, Atom):
        return product(formula.powers, formula.signs, known)
    return _join(formula.every, (reduced(part, known) for part in formula.parts))


def replaced(formula: Formula, variable: int, value: Quotient) -> Formula:
    """The formula with a value in the place of a variable. The caller sees to it that the value is defined."""
    if isinstance(formula, Junction):
        return _join(formula.every, (replaced(part, variable, value) for part in formula.parts))
    powers: Counter[Factor] = Counter()
    sign = 1
    for factor, power in formula.powers:
        if variable not in held_by(factor):
            powers[factor] += power
            continue
        image = substitute(Quotient(factor.poly), variable, value)
        for own_sign, parts in factored(image.numerator), factored(image.denominator):
            sign *= own_sign**power
            for part, count in parts:
                powers[part] += count * power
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
        truths = (holds(part, point) for part in formula.parts)
        return all(truths) if formula.every else any(truths)
    sign = 1
    for factor, power in formula.powers:
        sign *= point.sign(factor.poly) ** power
    return sign in formula.signs
