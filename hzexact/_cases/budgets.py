"""The budgets of a curved region, solved for shares as far as that is safe, and the conditions that are left.

A budget that is spent is solved for a share where the coefficient that it divides by is never 0.
"""

from __future__ import annotations

from contextlib import suppress

from flint import fmpq_mpoly

from .._errors import NotSettled
from .._lp.forms import Form, affine
from .._numbers import to_fraction
from .._real import Condition, witness
from .region import PRICES, Region
from .sweeps import System

_SAMPLES = 300  # spent on showing that a condition is needless
_MOST_AXES = 4  # of such a sweep


def linear_part(poly: fmpq_mpoly) -> Form:
    """Of a polynomial whose degree is at most 1."""
    size = poly.context().nvars()
    terms = [(list(powers).index(1), to_fraction(c)) for powers, c in poly.terms() if any(powers)]
    return affine(size, terms, to_fraction(poly[(0,) * size]))


class SolvedBudgets:
    """Each share is its entry in `shares`, over `below`. The variables in `solved` no longer occur."""

    def __init__(self, region: Region) -> None:
        system = System.of(region)
        self._region, self.chart = region, system.charts[PRICES]
        self.shares, self._conditions = system.shares, system.conditions
        self.below = self.shares[0].context().constant(1)
        self.solved: set[int] = set()
        while any(self._eliminate(poly) for poly, relation in self._conditions if relation == "=" and poly):
            pass

    def _has_shares(self, poly: fmpq_mpoly) -> bool:
        return any(poly.degrees()[self._region.prices.dimension :])

    def _sign(self, factor: fmpq_mpoly) -> int:
        """The sign of an irreducible polynomial on all of the price polytope, or 0 if that is not plain."""
        if factor.total_degree() > 1 or self._has_shares(factor):
            return 0
        constant, *slopes = linear_part(factor)
        goods = (form.index(1) - 1 for form in self.chart.parameters)  # each parameter is one price
        low, high = self._region.prices.signs(affine(self._region.merged.m, zip(goods, slopes, strict=False), constant))
        return low if low == high else 0

    def _essential(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        """The polynomial without its factors of constant sign, and with the same sign everywhere."""
        content, factors = poly.factor()
        result = poly.context().constant((content > 0) - (content < 0))
        for factor, power in factors:
            sign = self._sign(factor)
            result *= sign**power if sign else factor**power
        return result

    def _eliminate(self, equation: fmpq_mpoly) -> bool:
        for k in reversed(range(self._region.prices.dimension, equation.context().nvars())):
            slope = equation.derivative(k)
            if slope and (sign := self._essential(slope)).is_constant():
                slope, equation = slope * sign, equation * sign
                self.shares = [x * slope - x.derivative(k) * equation for x in self.shares]
                self._conditions = [
                    (self._essential(poly * slope - poly.derivative(k) * equation), relation)
                    for poly, relation in self._conditions
                ]
                self.below *= slope
                self.solved.add(k)
                return True
        return False

    def conditions(self) -> dict[str, Condition]:
        """By their text, the simplest first."""
        essential = [(self._essential(poly), relation) for poly, relation in self._conditions]
        essential.sort(key=lambda own: (own[0].total_degree(), len(own[0]), str(own[0])))
        return {f"{poly} {relation} 0": (poly, relation) for poly, relation in essential if not poly.is_constant()}

    def needless(self) -> frozenset[str]:
        """Some conditions that the rest imply. This takes sweeps."""
        kept = self.conditions()
        needless = set()
        for text, (poly, relation) in reversed(list(kept.items())):
            others = [condition for own, condition in kept.items() if own != text]
            if not self._has_shares(poly):  # a bound on prices should show as one
                others = [condition for condition in others if not self._has_shares(condition[0])]
            swept = [k for k, degree in enumerate(poly.degrees()) if degree > 0 or k < self._region.prices.dimension]
            with suppress(NotSettled):
                is_cheap = relation == ">=" and len(swept) <= _MOST_AXES
                if is_cheap and not witness([(-poly, ">"), *others], swept, effort=_SAMPLES):
                    del kept[text]
                    needless.add(text)
        return frozenset(needless)
