"""Real algebraic irrationals, with exact arithmetic, order and equality."""

from __future__ import annotations

import math
import re
from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction
from typing import Any, TypeAlias

from flint import arb, fmpq, fmpq_poly

from .._errors import InputError
from .field import Field, common, ends, field, precisions, root_index
from .isolate import FIRST_BITS, Coefficients, isolate
from .precision import precision
from .spelling import digits_of, root_latex, root_text

_GENERATOR = fmpq_poly([0, 1])
_FLOAT_DIGITS = 12  # that may be printed from a float; it has nearly 16


def to_fmpq(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


class Algebraic:
    """An irrational real algebraic number. Get one from `exact` or from a result.

    It mixes with ints, Fractions and other Algebraics, and a result that is rational comes back as a Fraction. It does
    not mix with floats. It compares exactly, hashes and pickles, and converts with `float` and `sympy.sympify`.

    Attributes:
        polynomial: The minimal polynomial, as coprime integers, lowest power first.
        degree: That polynomial's degree.
        interval: Two short Fractions between which it is the only root.

    Example:
        >>> from hzexact import exact
        >>> root = exact("sqrt(2)")
        >>> root * root, root.polynomial, f"{root:.20f}"
        (Fraction(2, 1), (-2, 0, 1), '1.41421356237309504880')
    """

    __slots__ = ("_element", "_field", "_name")

    def __init__(self, _field: Field, _element: fmpq_poly = _GENERATOR) -> None:
        if not isinstance(_field, Field):
            raise InputError('make an Algebraic with exact, as in exact("sqrt(2)") or exact("root(x^3 - 2, 1)")')
        self._field, self._element = _field, _element
        self._name: tuple[Coefficients, int] | None = _field.key if _element.is_gen() else None

    def _canonical(self) -> tuple[Coefficients, int]:
        """The minimal polynomial and the rank among its real roots: the same in whatever field."""
        if self._name is None:
            minimal = self._field.minimal_polynomial(self._element)
            self._name = minimal, root_index(minimal, self._ball)
        return self._name

    @property
    def polynomial(self) -> tuple[int, ...]:
        """The minimal polynomial: coprime integers, lowest power first."""
        return self._canonical()[0]

    @property
    def degree(self) -> int:
        return len(self.polynomial) - 1

    @property
    def interval(self) -> tuple[Fraction, Fraction]:
        """A short decimal interval that holds this root of `polynomial` and no other."""
        minimal, index = self._canonical()
        root, scale = nth_root_of(minimal, index), 1
        others = [nth_root_of(minimal, k) for k in range(len(isolate(minimal))) if k != index]
        while True:
            scale = max(10, scale * scale)
            low = Fraction(math.floor(root * scale), scale)
            high = low + Fraction(1, scale)
            if not any(low < other < high for other in others):
                return low, high

    def _ball(self, bits: int) -> arb:
        return self._field.ball(self._element, bits)

    def _equals(self, other: Algebraic) -> bool:
        if self._field.contains(other._field) or other._field.contains(self._field):
            _, mine, theirs = self._beside(other)
            return mine == theirs
        # Minimal polynomials are dear, and numbers that differ mostly do so within the length of their own digits.
        length = max(a._field.height + a._element.denom().bit_length() for a in (self, other))
        bits = next(bits for bits in precisions() if bits > 2 * length)
        return self._ball(bits).overlaps(other._ball(bits)) and self._canonical() == other._canonical()

    def _compare(self, other: Real | int) -> int:
        """The sign of self - other. Balls around different numbers part in the end, so only equality needs algebra."""
        for bits in precisions():
            mine, theirs = self._ball(bits), ball(other, bits)
            if mine < theirs or mine > theirs:
                break
            if bits == FIRST_BITS and isinstance(other, Algebraic) and self._equals(other):
                return 0
        return -1 if mine < theirs else 1

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Algebraic):
            return self._ball(FIRST_BITS).overlaps(other._ball(FIRST_BITS)) and self._equals(other)
        return False if isinstance(other, int | Fraction) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._canonical())

    def __lt__(self, other: Real | int) -> bool:
        return self._compare(other) < 0 if isinstance(other, _EXACT) else NotImplemented

    def __gt__(self, other: Real | int) -> bool:
        return self._compare(other) > 0 if isinstance(other, _EXACT) else NotImplemented

    def __le__(self, other: Real | int) -> bool:
        return self._compare(other) <= 0 if isinstance(other, _EXACT) else NotImplemented

    def __ge__(self, other: Real | int) -> bool:
        return self._compare(other) >= 0 if isinstance(other, _EXACT) else NotImplemented

    def _beside(self, other: Real | int) -> tuple[Field, fmpq_poly, fmpq_poly]:
        home = common(self._field, other._field) if isinstance(other, Algebraic) else self._field
        return home, element_in(home, self), element_in(home, other)

    def __add__(self, other: Real | int) -> Real:
        if not isinstance(other, _EXACT):
            return NotImplemented
        home, a, b = self._beside(other)
        return number(home, a + b)

    def __mul__(self, other: Real | int) -> Real:
        if not isinstance(other, _EXACT):
            return NotImplemented
        home, a, b = self._beside(other)
        return number(home, a * b % home.modulus)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Algebraic:
        return Algebraic(self._field, -self._element)

    def __pos__(self) -> Algebraic:
        return self

    def __abs__(self) -> Real:
        return -self if self < 0 else self

    def __sub__(self, other: Real | int) -> Real:
        return self + -other if isinstance(other, _EXACT) else NotImplemented

    def __rsub__(self, other: Real | int) -> Real:
        return -self + other if isinstance(other, _EXACT) else NotImplemented

    def __truediv__(self, other: Real | int) -> Real:
        return self * (Fraction(1) / other) if isinstance(other, _EXACT) else NotImplemented

    def __rtruediv__(self, other: Real | int) -> Real:
        if not isinstance(other, _EXACT):
            return NotImplemented
        return Algebraic(self._field, self._field.inverse(self._element)) * other

    def __pow__(self, exponent: int) -> Real:
        if not isinstance(exponent, int):
            return NotImplemented
        if exponent <= 0:
            return 1 / self**-exponent if exponent else Fraction(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __floor__(self) -> int:
        for bits in precisions():
            low, high = enclosure(self, bits)
            if math.floor(low) == math.floor(high):
                break
        return math.floor(low)

    def __ceil__(self) -> int:
        return math.floor(self) + 1

    def __trunc__(self) -> int:
        return math.floor(self) if self > 0 else math.ceil(self)

    __int__ = __trunc__

    def __round__(self, digits: int | None = None) -> Fraction | int:
        scale = Fraction(10) ** (digits or 0)
        nearest = math.floor(self * scale + Fraction(1, 2))
        return nearest if digits is None else nearest / scale

    def __format__(self, spec: str) -> str:
        """As a float is formatted, but with every digit right."""
        match = re.search(r"(?:\.(\d+))?[eEfFgG%]$", spec)
        if match is None:
            return format(str(self), spec)
        places, leading = int(match[1] or 6), leading_place(abs(self))
        if places + abs(leading) <= _FLOAT_DIGITS:
            return format(float(self), spec)
        kept = places + max(-leading, 0) + 3  # enough for any of the forms; the 1 after them stands for the rest
        digits = f"{'-' if self < 0 else ''}{digits_of(math.floor(abs(self) * 10**kept))}1e-{kept + 1}"
        with localcontext(Context(rounding=ROUND_HALF_EVEN)):
            return format(Decimal(digits), f"{spec[: match.start()].replace('_', '')}.{places}{spec[-1]}")

    def __float__(self) -> float:
        for bits in precisions():
            low, high = enclosure(self, bits)
            if float(low) == float(high):
                break
        return float(low)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (*self._field.key, [to_fraction(c) for c in self._element.coeffs()])

    def _sympy_(self) -> Any:
        import sympy

        minimal, index = self._canonical()
        return sympy.rootof(sympy.Poly(minimal[::-1], sympy.Symbol("x")), index, radicals=len(minimal) == 3)

    def _repr_latex_(self) -> str:
        return f"${root_latex(*self._canonical())}$"

    def __str__(self) -> str:
        return root_text(*self._canonical())

    def __repr__(self) -> str:
        return f"Algebraic({self})"


Real: TypeAlias = Fraction | Algebraic
_EXACT = (Algebraic, Fraction, int)


def number(home: Field, element: fmpq_poly) -> Real:
    """An element of a field, as a Fraction if it is rational."""
    return Algebraic(home, element) if element.degree() > 0 else to_fraction(element[0])


def field_of(value: Algebraic) -> Field:
    """The field in which it is written, which may be larger than it needs."""
    return value._field


def element_in(home: Field, value: Real | int) -> fmpq_poly:
    """A number as an element of a field that is known to hold it."""
    if isinstance(value, Algebraic):
        return home.embed(value._element, value._field)
    return fmpq_poly([to_fmpq(value)])


def nth_root_of(minimal: Coefficients, index: int) -> Algebraic:
    return Algebraic(field(minimal, index))


def ball(value: Real | int, bits: int) -> arb:
    if isinstance(value, Algebraic):
        return value._ball(bits)
    with precision(bits):
        return arb(to_fmpq(value))


def enclosure(value: Real, bits: int) -> tuple[Fraction, Fraction]:
    """Rational bounds, which close in on the value as `bits` grows."""
    if not isinstance(value, Algebraic):
        return value, value
    low, high = ends(value._ball(bits))
    return to_fraction(low), to_fraction(high)


def leading_place(size: Real) -> int:
    """The k with 10^k ≤ size < 10^(k + 1), for a positive number."""
    for bits in precisions():
        low, _ = enclosure(size, bits)
        if low > 0:
            break
    place = int((low.numerator.bit_length() - low.denominator.bit_length()) * math.log10(2))
    while size < Fraction(10) ** place:
        place -= 1
    while size >= Fraction(10) ** (place + 1):
        place += 1
    return place


def _unpickle(minimal: Coefficients, index: int, element: list[Fraction]) -> Algebraic:
    return Algebraic(field(minimal, index), fmpq_poly([to_fmpq(c) for c in element]))
