"""Points with exact coordinates, at which polynomials are evaluated."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from flint import fmpq, fmpq_mpoly, fmpq_poly

from .._numbers import Algebraic, Real, to_fmpq, to_fraction
from .._numbers.algebraic import element_in, number
from .._numbers.field import common


class Point:
    """Values for the first few of `size` variables. Polynomials must not hold the others."""

    def __init__(self, values: Sequence[Real], size: int) -> None:
        self.values = tuple(values)
        self._rational = {k: to_fmpq(v) for k, v in enumerate(values) if not isinstance(v, Algebraic)}
        self._arguments = [self._rational.get(k, fmpq(0)) for k in range(size)]
        irrational = {k: v for k, v in enumerate(values) if isinstance(v, Algebraic)}
        self._field = home = reduce(common, (v._field for v in irrational.values())) if irrational else None
        self._powers = {k: [fmpq_poly([1]), element_in(home, v)] for k, v in irrational.items()} if home else {}

    def __call__(self, poly: fmpq_mpoly) -> Real:
        if self._field is None or poly.is_constant():
            return to_fraction(poly(*self._arguments))
        total, modulus = fmpq_poly(), self._field.modulus
        for exponents, coefficient in poly.subs(self._rational).terms():  # type: ignore[arg-type]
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
        value = poly(*self._arguments) if self._field is None or poly.is_constant() else self(poly)
        return 0 if value == 0 else 1 if value > 0 else -1
