"""Points with exact coordinates, at which polynomials are evaluated."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from flint import fmpq, fmpq_mpoly, fmpq_poly

from .._numbers import Algebraic, Real, real_roots, to_fmpq, to_fraction
from .._numbers.algebraic import element_in, number
from .._numbers.field import Field, common

_ZERO = fmpq(0)


class Point:
    """Values for the first few of `size` variables. Polynomials must not hold the others."""

    def __init__(self, values: Sequence[Real], size: int) -> None:
        self.values = tuple(values)
        self._rational: dict[int | str, fmpq] = {}
        irrational = {}
        for k, value in enumerate(values):
            if isinstance(value, Algebraic):
                irrational[k] = value
            else:
                self._rational[k] = to_fmpq(value)
        self._arguments = [self._rational.get(k, _ZERO) for k in range(size)]
        self._field: Field | None = None  # one that holds all the coordinates
        if irrational:
            self._field = reduce(common, (value._field for value in irrational.values()))
            self._powers = {k: [fmpq_poly([1]), element_in(self._field, value)] for k, value in irrational.items()}

    def __call__(self, poly: fmpq_mpoly) -> Real:
        if self._field is None or poly.is_constant():
            return to_fraction(poly(*self._arguments))
        total, modulus = fmpq_poly(), self._field.modulus
        for exponents, coefficient in poly.subs(self._rational).terms():
            term = fmpq_poly([coefficient])
            for k, powers in self._powers.items():
                while len(powers) <= exponents[k]:
                    powers.append(powers[-1] * powers[1] % modulus)
                term *= powers[exponents[k]]
            total += term
        return number(self._field, total % modulus)

    def sign(self, poly: fmpq_mpoly) -> int:
        if not poly:
            return 0
        value = poly(*self._arguments) if self._field is None else self(poly)
        if not value:
            return 0
        return 1 if value > 0 else -1

    def roots(self, coefficients: Sequence[fmpq_mpoly]) -> list[Real] | None:
        """The real roots, in rising order, of the polynomial that has these coefficients here. None if it is 0."""
        if self._field is None and len(coefficients) == 2:  # by far the commonest case, and quicker in flint
            slope = coefficients[1](*self._arguments)
            if slope:
                return [to_fraction(-coefficients[0](*self._arguments) / slope)]
        values = [self(coefficient) for coefficient in coefficients]
        return real_roots(values) if any(values) else None
