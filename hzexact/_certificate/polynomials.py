"""Polynomials of degree at most 2 in named variables, and linear equations solved for some of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from flint import fmpq

from .._numbers import Real, to_fraction

Monomial = tuple[str, ...]
Poly = dict[Monomial, Any]
"""Each monomial, as a sorted tuple of variables, with a coefficient that is an int or an fmpq, and is not 0."""

ONE: Poly = {(): 1}
PRICES, SHARES = "p", "x"  # the two sides, by the first letter of their variables
_STEPS = 64  # a bound is rounded to about this fraction of its range, which keeps numbers short


def combine(terms: Iterable[tuple[Any, Poly]]) -> Poly:
    total: Poly = {}
    for weight, poly in terms:
        for monomial, coefficient in poly.items():
            total[monomial] = total.get(monomial, 0) + weight * coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def scaled(poly: Poly, factor: Any) -> Poly:
    return {monomial: factor * coefficient for monomial, coefficient in poly.items()}


def shifted(poly: Poly, constant: Any) -> Poly:
    return combine([(1, poly), (constant, ONE)])


def times(f: Poly, g: Poly) -> Poly:
    return combine((a, {tuple(sorted(left + right)): b for right, b in g.items()}) for left, a in f.items())


def whole(numbers: Iterable[Any]) -> tuple[list[int], fmpq]:
    """The numbers times a positive factor that makes them coprime integers, and that factor."""
    pairs = [(int(a.numerator), int(a.denominator)) for a in numbers]
    common = lcm(*(below for _, below in pairs))
    integers = [above * (common // below) for above, below in pairs]
    shared = gcd(*integers) or 1
    return [a // shared for a in integers], fmpq(common, shared)


def primitive(poly: Poly) -> tuple[Poly, fmpq]:
    integers, factor = whole(poly.values())
    return dict(zip(poly, integers, strict=True)), factor


def variables(polys: Iterable[Poly]) -> list[str]:
    return sorted({name for poly in polys for monomial in poly for name in monomial})


def is_constant(poly: Poly) -> bool:
    return not any(poly)


def lies_on(side: str, poly: Poly) -> bool:
    """Whether all its variables start with this letter."""
    return all(name.startswith(side) for monomial in poly for name in monomial)


def coefficients_on(side: str, poly: Poly) -> dict[Monomial, Poly]:
    """Of a bilinear polynomial: for each monomial of the other side, the form on this side that multiplies it."""
    forms: dict[Monomial, Poly] = {}
    for monomial, coefficient in poly.items():
        own = tuple(name for name in monomial if name.startswith(side))
        other = tuple(name for name in monomial if not name.startswith(side))
        forms.setdefault(other, {})[own] = coefficient
    return forms


def derivative(poly: Poly, name: str) -> Poly:
    terms = []
    for monomial, coefficient in poly.items():
        terms += [(coefficient, {monomial[:k] + monomial[k + 1 :]: 1}) for k, own in enumerate(monomial) if own == name]
    return combine(terms)


def value(poly: Poly, point: Mapping[str, Real]) -> Real:
    total: Real = Fraction(0)
    for monomial, coefficient in poly.items():
        term: Real = to_fraction(fmpq(coefficient))
        for name in monomial:
            term = term * point[name]
        total = total + term
    return total


def rounded_down(bound: fmpq, width: fmpq) -> fmpq:
    """A short number that is at most the bound, and near it. Short bounds are kept, since ties make them exact."""
    if bound.q <= _STEPS or not width:
        return bound
    step = min(fmpq(2) ** (width.p.bit_length() - width.q.bit_length()) / _STEPS, fmpq(1))  # regrets are whole numbers
    return step * (bound / step).floor()


class Equations:
    """Each is solved for an l or a c if it has one, and else for its last variable in alphabetical order."""

    def __init__(self, solved: Mapping[str, Poly] | None = None) -> None:
        self.solved = dict(solved or {})

    def reduced(self, poly: Poly) -> Poly:
        """An equal polynomial in which no variable is solved for."""
        solved = self.solved
        if not any(name in solved for monomial in poly for name in monomial):
            return poly
        terms = []
        for monomial, coefficient in poly.items():
            factors = [solved.get(name, {(name,): 1}) for name in monomial] or [ONE]
            terms.append((coefficient, factors[0] if len(factors) == 1 else times(*factors)))
        return combine(terms)

    def add(self, form: Poly) -> bool:
        """False if it contradicts the others."""
        form = self.reduced(form)
        if is_constant(form):
            return not form
        name = max(variables([form]), key=lambda name: (name[0] in "cl", name))
        unit = scaled(form, fmpq(1) / form[name,])
        self.solved[name] = {(name,): 1}
        for other, old in self.solved.items():
            if (name,) in old:
                self.solved[other] = combine([(1, old), (-old[name,], unit)])
        return True
