"""Guess algebraic numbers, all in one field, from their digits.

A polynomial of degree d with h-bit coefficients is a short vector of a lattice, which LLL finds from about d·h
bits of its root. A guess proves nothing, so its user must check it.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import arb, fmpq_poly, fmpz_poly

from .algebraic import Real, number, to_fraction
from .field import Field, coefficients, field
from .isolate import isolate
from .lattice import integer_relation
from .precision import precision
from .roots import between

_EVIDENCE = 32  # bits that must agree beyond those which any number has in common with some fraction
_ROOT_BITS = 256  # with which the roots of a minimal polynomial are told apart
_GUARD = 64  # bits beyond those that are known


def rational(value: arb, bits: int) -> Fraction | None:
    """The value, known to `bits` places, if it looks rational."""
    near, error = to_fraction(value.mid().fmpq()), Fraction(1, 2**bits)
    guess = between(near - error, near + error)
    return guess if 2 * guess.denominator.bit_length() < bits - _EVIDENCE else None


def _field_of(value: arb, degree: int, bits: int) -> Field | None:
    """The field that an irrational value generates, if its degree is at most `degree`."""
    if (relation := integer_relation([value**k for k in range(degree + 1)], bits)) is None:
        return None
    factor = min((f for f, _ in fmpz_poly(relation).factor()[1]), key=lambda f: abs(f(value)).mid())
    minimal = coefficients(fmpq_poly(factor))
    roots = [field(minimal, k).ball(fmpq_poly([0, 1]), _ROOT_BITS) for k in range(len(isolate(minimal)))]
    if not roots or factor.degree() < 2:
        return None
    return field(minimal, min(range(len(roots)), key=lambda k: abs(roots[k] - value).mid()))


def _element(value: arb, generator: arb, home: Field, over_slope: fmpq_poly, bits: int) -> Real | None:
    # Times the derivative of the minimal polynomial, an element has coefficients about as short as that has.
    slope = home.modulus.derivative().numer()(generator)
    relation = integer_relation([-value * slope, *(generator**k for k in range(home.degree))], bits)
    if relation is None or not relation[0]:
        return None
    return number(home, fmpq_poly(relation[1:], relation[0]) * over_slope % home.modulus)


def recognized(values: Sequence[arb], degree: int, bits: int) -> list[Real] | None:
    """The values, known to `bits` places, if they seem to lie in a field of at most this degree."""
    with precision(bits + _GUARD):
        rationals: list[Real | None] = [rational(value, bits) for value in values]
        home, generator, over_slope = None, arb(0), fmpq_poly()
        while True:
            found: list[Real] = []
            for value, element in zip(values, rationals, strict=True):
                if element is None and home is not None:
                    element = _element(value, generator, home, over_slope, bits)
                if element is None:
                    break
                found.append(element)
            else:
                return found
            # This value is not in the field, but the field and the value both lie in that of almost any sum.
            generator = 3 * generator + value
            larger = _field_of(generator, degree, bits) if degree > 1 else None
            if larger is None or (home and larger.degree <= home.degree):
                return None
            home, over_slope = larger, larger.inverse(larger.modulus.derivative())
