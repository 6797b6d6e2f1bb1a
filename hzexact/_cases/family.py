"""A piece as formulas that a person can read, in sympy.

Each polytope is written in the earliest coordinates that span it. A budget that is spent is then solved for a
share, where the coefficient that it divides by is never 0, and conditions that the others imply are left out.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import sympy
from flint import fmpq_mpoly

from .._errors import NotSettled
from .._lp.polytope import Form, Relation, affine, primitive
from .._numbers import Real, to_fraction
from .._real import Condition, witness
from .curved import PRICES, System, at_prices
from .region import Region

if TYPE_CHECKING:
    from .piece import Piece

_EFFORT = 300  # samples spent on showing that a condition is needless


@dataclass(frozen=True)
class Family:
    """The equilibria that the formulas give, for all values of the `parameters` that meet the `conditions`.

    Row k of `allocation` is the total of the agents `groups[k]`, whose utilities agree up to shift and scale.
    They may share it in any way that gives each agent one unit within her budget.
    """

    parameters: tuple[sympy.Symbol, ...]
    prices: tuple[sympy.Expr, ...]
    groups: tuple[tuple[str, ...], ...]
    allocation: tuple[tuple[sympy.Expr, ...], ...]
    conditions: tuple[sympy.Rel, ...]


def _symbols(letters: str, count: int) -> list[Any]:
    names = letters[:count] if count <= len(letters) else [f"{letters[0]}{k}" for k in range(1, count + 1)]
    return [sympy.Symbol(name) for name in names]


def _number(value: Real | int) -> Any:
    return sympy.sympify(value, strict=True) if not isinstance(value, Fraction) else sympy.Rational(value)


def _affine(form: Form, variables: Sequence[Any]) -> Any:
    return sympy.Add(*(_number(a) * v for a, v in zip(form, [1, *variables], strict=True)))


def _polynomial(poly: fmpq_mpoly, variables: Sequence[Any]) -> Any:
    return sympy.Add(
        *(
            _number(to_fraction(c)) * sympy.Mul(*(v ** int(e) for v, e in zip(variables, powers, strict=True)))
            for powers, c in poly.terms()
        )
    )


def _comparison(expression: Any, equal: bool = False) -> Any:
    """expression ≥ 0 (or = 0), with no negative terms on either side."""
    terms = sympy.Add.make_args(expression)
    small, large = (sympy.Add(*(way * t for t in terms if way * t.as_coeff_Mul()[0] > 0)) for way in (-1, 1))
    return (sympy.Eq if equal else sympy.Le)(small, large, evaluate=False)


def _bound(form: Form, variables: Sequence[Any]) -> Any:
    """form ≥ 0, as a bound on a variable or a sum of them if it is one."""
    slopes = [a for a in form[1:] if a]
    if min(slopes) < 0 < max(slopes):
        return _comparison(_affine(primitive(form), variables))
    scaled = [a * (Fraction(1) / slopes[0]) for a in form]
    combination, limit = _affine((0, *scaled[1:]), variables), _number(-scaled[0])
    return sympy.Le(*((limit, combination) if slopes[0] > 0 else (combination, limit)), evaluate=False)


def _quotient(above: fmpq_mpoly, below: fmpq_mpoly, variables: Sequence[Any], unit: Any) -> Any:
    """In lowest terms, with the denominator in factors."""
    shared = above.gcd(below)
    content, factors = (below / shared).factor()
    top = sympy.expand(unit * _polynomial(above / shared / content, variables))
    if not factors:
        return top
    bottom = sympy.Mul(*(_polynomial(factor, variables) ** power for factor, power in factors))
    scale, top = top.as_content_primitive()
    return sympy.Mul(scale, top, 1 / bottom)


def _linear_part(poly: fmpq_mpoly) -> Form:
    size = poly.context().nvars()
    terms = [(list(powers).index(1), to_fraction(c)) for powers, c in poly.terms() if any(powers)]
    return affine(size, terms, to_fraction(poly[(0,) * size]))


class _Solver:
    """The budgets of a curved region, solved for shares as far as that is safe."""

    def __init__(self, region: Region, system: System) -> None:
        self.region, self.chart = region, system.charts[PRICES]
        self.shares = system.coordinates[1]
        self.below = self.shares[0].context().constant(1)
        self.conditions = [*system.facets, *system.budgets]
        self.solved: set[int] = set()
        while any(self._eliminate(poly) for poly, relation in self.conditions if relation == "=" and poly):
            pass

    def _sign(self, factor: fmpq_mpoly) -> int:
        """The sign of an irreducible polynomial on all of the price polytope, or 0 if that is not plain."""
        k = self.region.prices.dimension
        if factor.total_degree() > 1 or any(factor.degrees()[k:]):
            return 0
        constant, *slopes = _linear_part(factor)[: k + 1]
        terms = [(form.index(1) - 1, a) for form, a in zip(self.chart.parameters, slopes, strict=True)]
        low, high = self.region.prices.signs(affine(self.region.merged.m, terms, constant))
        return low if low == high else 0

    def _essential(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        """The polynomial without its factors of constant sign, and with the same sign everywhere."""
        content, factors = poly.factor()
        result = poly.context().constant((content > 0) - (content < 0))
        for factor, power in factors:
            result *= (factor * 0 + self._sign(factor) or factor) ** power
        return result

    def _eliminate(self, equation: fmpq_mpoly) -> bool:
        for k in reversed(range(self.region.prices.dimension, equation.context().nvars())):
            slope = equation.derivative(k)
            if slope and (sign := self._essential(slope)).is_constant():
                slope, equation = slope * sign, equation * sign
                self.shares = [x * slope - x.derivative(k) * equation for x in self.shares]
                self.conditions = [
                    (self._essential(f * slope - f.derivative(k) * equation), r) for f, r in self.conditions
                ]
                self.below *= slope
                self.solved.add(k)
                return True
        return False

    def needed(self) -> list[Condition]:
        unique = {(str(f), r): (f, r) for poly, r in self.conditions if not (f := self._essential(poly)).is_constant()}
        kept = sorted(unique.values(), key=lambda c: (c[0].total_degree(), len(c[0]), str(c[0])))
        for condition in kept[::-1]:
            poly, others = condition[0], [c for c in kept if c is not condition]
            if not any(poly.degrees()[self.region.prices.dimension :]):  # a bound on prices should show as one
                others = [c for c in others if not any(c[0].degrees()[self.region.prices.dimension :])]
            swept = [k for k, d in enumerate(poly.degrees()) if d > 0 or k < self.region.prices.dimension]
            if condition[1] == ">=" and len(swept) <= 4:
                with suppress(NotSettled):
                    needless = not witness([(-poly, ">"), *others], swept, effort=_EFFORT)
                    kept = [c for c in kept if c is not condition or not needless]
        return kept


def describe(region: Region) -> Family:
    merged, k = region.merged, region.prices.dimension
    unit, letters = _number(merged.unit), _symbols("abcdefgh", k)
    if not region.curved:
        prices, shares = region.prices.chart(), region.shares.chart()
        free = _symbols("xyz", region.shares.dimension)
        totals = [_affine((form[0] * merged.unit, *form[1:]), free) for form in shares.coordinates]
        conditions = [_bound(form, letters) for form in prices.facets]
        conditions += [_bound((form[0] * merged.unit, *form[1:]), free) for form in shares.facets]
    else:
        system = System.of(region)
        prices, solver = system.charts[PRICES], _Solver(region, system)
        left = [index for index in range(k, k + region.shares.dimension) if index not in solver.solved]
        named = dict(zip(left, free := _symbols("xyz", len(left)), strict=True))
        variables = [*letters, *(named.get(index, 0) for index in range(k, k + region.shares.dimension))]
        scaled = [*letters, *(v / unit for v in variables[k:])]
        totals = [_quotient(x, solver.below, scaled, unit) for x in solver.shares]
        conditions = []
        for poly, relation in solver.needed():
            if relation == ">=" and poly.total_degree() == 1:
                form = _linear_part(poly)
                conditions.append(_bound((*form[: k + 1], *(a / merged.unit for a in form[k + 1 :])), variables))
            else:
                conditions.append(_comparison(_polynomial(poly, scaled).as_content_primitive()[1], relation == "="))
    return Family(
        (*letters, *free),
        tuple(_affine(form, letters) for form in prices.coordinates),
        tuple(tuple(merged.market.agents[row] for row in rows) for rows in merged.members),
        tuple(tuple(totals[i * merged.m : (i + 1) * merged.m]) for i in range(merged.n)),
        tuple(conditions),
    )


def _rescaled(pieces: Iterable[Piece]) -> Iterator[Family]:
    r = sympy.Symbol("r")
    for piece in pieces:
        family = piece.family
        prices = tuple(sympy.expand(1 + r * (p - 1)) for p in family.prices)
        bounds = sympy.Lt(0, r), sympy.Le(r, 1)
        yield Family((r, *family.parameters), prices, family.groups, family.allocation, (*bounds, *family.conditions))


def rescaled(pieces: Sequence[Piece]) -> tuple[Family, ...]:
    """The prices 1 + r(p - 1), for 0 < r ≤ 1; and prices all 1, which are equilibria just when prices all 0 are."""
    families = list(_rescaled(pieces))
    for piece in pieces:
        region, m = piece._region, piece._region.merged.m
        free = region.cut([Relation(affine(m, [(j, 1) for j in range(m)]), True)])
        if free and (free := at_prices(free, [free.prices.vertex])):
            families.append(replace(describe(replace(free, curved=())), prices=(sympy.S.One,) * m))
    return tuple(dict.fromkeys(families))
