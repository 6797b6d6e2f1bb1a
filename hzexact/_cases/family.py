"""A region as formulas that a person can read, in sympy. Each polytope is in the earliest coordinates that span it."""

from __future__ import annotations

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy
from flint import fmpq_mpoly

from .._core.record import Detail
from .._lp.forms import Form, Relation, affine, primitive
from .._numbers.to_sympy import sympy_number, sympy_polynomial
from .budgets import SolvedBudgets, linear_part
from .region import PRICE_LETTERS, SHARE_LETTERS, Region, parameter_names


@dataclass(frozen=True)
class Family(Detail):
    """The equilibria that some formulas give. All its mathematics is in sympy.

    Args:
        parameters: The free prices a, b, ... and then the free shares x, y, ...
        prices: A formula for each good's price.
        groups: The names of agents whose utilities agree up to shift and scale.
        allocation: A row of totals for each group. Its agents may share that in any way that gives each one unit
            within her budget.
        conditions: The formulas give an equilibrium for just those values of the parameters that meet these.

    Example:
        >>> from hzexact import catalog, solve
        >>> family = solve(catalog.load("braverman")).components[0].pieces[0].family
        >>> family.prices, family.conditions
        ((a, 2 - a, 2, 0), (11/10 <= a, a <= 5/4))
    """

    parameters: tuple[sympy.Symbol, ...]
    prices: tuple[sympy.Expr, ...]
    groups: tuple[tuple[str, ...], ...]
    allocation: tuple[tuple[sympy.Expr, ...], ...]
    conditions: tuple[sympy.Rel, ...]


def _symbols(letters: str, count: int) -> list[sympy.Symbol]:
    return list(map(sympy.Symbol, parameter_names(letters, count)))


def _affine(form: Form, variables: Sequence[sympy.Expr]) -> sympy.Expr:
    return sympy.Add(*(sympy_number(a) * v for a, v in zip(form, [1, *variables], strict=True) if a))


def _comparison(expression: sympy.Expr, equal: bool = False) -> sympy.Rel:
    """expression ≥ 0 (or = 0), with no negative terms on either side."""
    terms = sympy.Add.make_args(expression)
    small = sympy.Add(*(-term for term in terms if term.as_coeff_Mul()[0] < 0))
    large = sympy.Add(*(term for term in terms if term.as_coeff_Mul()[0] > 0))
    return (sympy.Eq if equal else sympy.Le)(small, large, evaluate=False)


def _bound(form: Form, variables: Sequence[sympy.Expr]) -> sympy.Rel:
    """form ≥ 0, as a bound on a variable or a sum of them if it is one."""
    slopes = [a for a in form[1:] if a]
    if min(slopes) < 0 < max(slopes):
        return _comparison(_affine(primitive(form), variables))
    scaled = [a * (Fraction(1) / slopes[0]) for a in form]
    combination, limit = _affine((0, *scaled[1:]), variables), sympy_number(-scaled[0])
    return sympy.Le(*((limit, combination) if slopes[0] > 0 else (combination, limit)), evaluate=False)


def _quotient(above: fmpq_mpoly, below: fmpq_mpoly, variables: Sequence[sympy.Expr], unit: sympy.Expr) -> sympy.Expr:
    """In lowest terms, with the denominator in factors."""
    shared = above.gcd(below)
    content, factors = (below / shared).factor()
    top = sympy.expand(unit * sympy_polynomial(above / shared / content, variables))
    if not factors:
        return top
    bottom = sympy.Mul(*(sympy_polynomial(factor, variables) ** power for factor, power in factors))
    scale, top = top.as_content_primitive()
    return sympy.Mul(scale, top, 1 / bottom)


def _family(
    region: Region, free: Sequence[sympy.Symbol], totals: Sequence[sympy.Expr], conditions: Sequence[sympy.Rel]
) -> Family:
    merged, letters = region.merged, _symbols(PRICE_LETTERS, region.prices.dimension)
    return Family(
        (*letters, *free),
        tuple(_affine(form, letters) for form in region.prices.chart().coordinates),
        tuple(tuple(merged.market.agents[row] for row in rows) for rows in merged.members),
        tuple(tuple(merged.bundle(i, totals)) for i in range(merged.n)),
        tuple(conditions),
    )


def _of_product(region: Region) -> Family:
    """The free shares are in the market's own units, and not in the merged market's."""
    letters, free = _symbols(PRICE_LETTERS, region.prices.dimension), _symbols(SHARE_LETTERS, region.shares.dimension)
    shares, unit = region.shares.chart(), region.merged.unit
    conditions = [_bound(form, letters) for form in region.prices.chart().facets]
    conditions += [_bound((form[0] * unit, *form[1:]), free) for form in shares.facets]
    return _family(
        region, free, [_affine((form[0] * unit, *form[1:]), free) for form in shares.coordinates], conditions
    )


def describe(region: Region, needless: Set[str]) -> Family:
    """The `needless` conditions are left out."""
    if not region.curved:
        return _of_product(region)
    budgets, count, unit = SolvedBudgets(region), region.prices.dimension, region.merged.unit
    indices = range(count, count + region.shares.dimension)
    left = [index for index in indices if index not in budgets.solved]
    free = dict(zip(left, _symbols(SHARE_LETTERS, len(left)), strict=True))
    letters, shares = _symbols(PRICE_LETTERS, count), [free.get(index, sympy.S.Zero) for index in indices]
    scaled = [*letters, *(share / sympy_number(unit) for share in shares)]
    conditions = []
    for poly, relation in (condition for text, condition in budgets.conditions().items() if text not in needless):
        if relation == ">=" and poly.total_degree() == 1:
            form = linear_part(poly)
            conditions.append(_bound((*form[: count + 1], *(a / unit for a in form[count + 1 :])), letters + shares))
        else:
            conditions.append(_comparison(sympy_polynomial(poly, scaled).as_content_primitive()[1], relation == "="))
    totals = [_quotient(share, budgets.below, scaled, sympy_number(unit)) for share in budgets.shares]
    return _family(region, list(free.values()), totals, conditions)


def rescaled(family: Family) -> Family:
    """With the prices 1 + r(p - 1), for 0 < r ≤ 1."""
    r = sympy.Symbol("r")
    prices = tuple(sympy.expand(1 + r * (price - 1)) for price in family.prices)
    conditions = (sympy.Lt(0, r), sympy.Le(r, 1), *family.conditions)
    return replace(family, parameters=(r, *family.parameters), prices=prices, conditions=conditions)


def at_prices_all_1(region: Region) -> Family | None:
    """These are equilibrium prices just when prices all 0 are."""
    m = region.merged.m
    free = region.cut([Relation(affine(m, [(j, 1) for j in range(m)]), True)])
    shares = None if free is None else free.allocations_for(free.prices.vertex)
    if free is None or shares is None:
        return None
    return replace(_of_product(replace(free, shares=shares)), prices=(sympy.S.One,) * m)
