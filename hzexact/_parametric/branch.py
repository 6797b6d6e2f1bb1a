"""Algebraic functions of the parameter: one real root of an irreducible polynomial in the parameter and y."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy
from flint import fmpq_mpoly

from .._numbers import Real, exact, real_roots
from .._numbers.germ import Germ, Polynomial, horner, univariate


class root(sympy.Function):  # type: ignore[misc]
    """root(f, k): the k-th real root, from the left, of a polynomial in x whose coefficients hold the parameter."""

    @classmethod
    def eval(cls, poly: Any, rank: Any) -> Any:
        if len(poly.free_symbols) > 1:
            return None
        roots = real_roots([exact(c) for c in sympy.Poly(poly, *poly.free_symbols).all_coeffs()[::-1]])
        return sympy.sympify(roots[int(rank) - 1], strict=True) if rank <= len(roots) else sympy.nan


@dataclass(frozen=True)
class Branch:
    """`coefficients` are those of the powers of y, each a polynomial in the parameter; both lowest power first.

    Up to degree 2, `rank` is 0 or 1 for the sign before the square root. Above that it counts from the left.
    """

    coefficients: tuple[Polynomial, ...]
    rank: int = 0

    @staticmethod
    def of(function: Germ) -> Branch:
        return Branch((univariate(-function.numerator), univariate(function.denominator)))

    @staticmethod
    def through(coefficients: list[fmpq_mpoly], sample: Real, value: Real) -> Branch | None:
        """The root that has this value at the sample, if one has."""
        listed = tuple(univariate(c / coefficients[-1].leading_coefficient()) for c in coefficients)
        ranks = range(len(listed) - 1)
        return next((branch for rank in ranks if (branch := Branch(listed, rank)).at(sample) == value), None)

    def at(self, sample: Real) -> Real | None:
        """None where its formula has no value."""
        poly = [horner(own, sample) for own in self.coefficients]
        roots = real_roots(poly) if poly[-1] else []
        if len(poly) == 3 and roots:
            return roots[-1 if (poly[-1] > 0) == (self.rank == 1) else 0]
        return roots[self.rank] if self.rank < len(roots) else None

    def expression(self, t: Any, sample: Real) -> Any:
        """Factors are written so as to be positive at the sample: 1/(2 - t), not -1/(t - 2)."""
        poly = [sympy.Add(*(sympy.Rational(c) * t**k for k, c in enumerate(own))) for own in self.coefficients]
        if len(poly) == 2:
            scale, parts = sympy.S.One, []
            for side, way in ((-poly[0], 1), (poly[1], -1)):
                content, own = sympy.factor_list(side)
                scale *= content**way
                for factor, power in own:
                    value = sum(exact(c) * sample**k for (k,), c in sympy.Poly(factor, t).terms())
                    sign = -1 if value < 0 else 1
                    scale *= sign**power
                    parts.append((sign * factor) ** (power * way))
            return sympy.Mul(scale, *parts)
        if len(poly) == 3:
            c, b, a = poly
            scale, inside = sympy.expand(b * b - 4 * a * c).as_content_primitive()
            top = -b + (1 if self.rank else -1) * sympy.sqrt(scale) * sympy.sqrt(inside)
            return sympy.factor_terms(sympy.together(top)) / sympy.factor(2 * a)
        x = sympy.Symbol("y" if t.name == "x" else "x")
        whole = sympy.Add(*(c * x**k for k, c in enumerate(poly))).as_content_primitive()[1]
        return root(whole, self.rank + 1)
