"""Algebraic functions of the parameter: one real root of an irreducible polynomial in the parameter and y."""

from __future__ import annotations

from dataclasses import dataclass

import sympy
from flint import fmpq_mpoly

from .._numbers import Real, exact, real_roots
from .._numbers.germ import Germ, Polynomial, horner, univariate
from .._numbers.to_sympy import sympy_number


class root(sympy.Function):  # type: ignore[misc]
    """root(f, k): the k-th real root, from the left, of a polynomial in x whose coefficients hold the parameter."""

    @classmethod
    def eval(cls, poly: sympy.Expr, rank: sympy.Expr) -> sympy.Expr | None:
        if len(poly.free_symbols) > 1:
            return None
        roots = real_roots([exact(c) for c in sympy.Poly(poly, *poly.free_symbols).all_coeffs()[::-1]])
        return sympy_number(roots[int(rank) - 1]) if rank <= len(roots) else sympy.nan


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
        branches = (Branch(listed, rank) for rank in range(len(listed) - 1))
        return next((branch for branch in branches if branch.at(sample) == value), None)

    def at(self, sample: Real) -> Real | None:
        """None where its formula has no value."""
        poly = [horner(own, sample) for own in self.coefficients]
        roots = real_roots(poly) if poly[-1] else []
        if len(poly) == 3 and roots:
            plus_is_greater = poly[-1] > 0
            return max(roots) if plus_is_greater == (self.rank == 1) else min(roots)
        return roots[self.rank] if self.rank < len(roots) else None

    def expression(self, t: sympy.Symbol, sample: Real) -> sympy.Expr:
        poly = [sympy.Add(*(sympy_number(c) * t**k for k, c in enumerate(own))) for own in self.coefficients]
        if len(poly) == 2:
            return _quotient(-poly[0], poly[1], t, sample)
        if len(poly) == 3:
            c, b, a = poly
            scale, inside = sympy.expand(b * b - 4 * a * c).as_content_primitive()
            top = -b + (1 if self.rank else -1) * sympy.sqrt(scale) * sympy.sqrt(inside)
            return sympy.factor_terms(sympy.together(top)) / sympy.factor(2 * a)
        x = sympy.Symbol("y" if t.name == "x" else "x")
        _, whole = sympy.Add(*(c * x**k for k, c in enumerate(poly))).as_content_primitive()
        return root(whole, self.rank + 1)


def _quotient(above: sympy.Expr, below: sympy.Expr, t: sympy.Symbol, sample: Real) -> sympy.Expr:
    """Factors are written so as to be positive at the sample: 1/(2 - t), not -1/(t - 2)."""
    scale, parts = sympy.S.One, []
    for side, way in ((above, 1), (below, -1)):
        content, factors = sympy.factor_list(side)
        scale *= content**way
        for factor, power in factors:
            value = sum(exact(c) * sample**k for (k,), c in sympy.Poly(factor, t).terms())
            sign = -1 if value < 0 else 1
            scale *= sign**power
            parts.append((sign * factor) ** (power * way))
    return sympy.Mul(scale, *parts)
