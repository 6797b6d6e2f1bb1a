"""Hubs. If one allocation suits all the prices of a region, every equilibrium in it is joined to one convex set."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from flint import fmpq

from .._numbers import to_fraction
from .polynomials import PRICES, SHARES, Poly, coefficients_on, combine, shifted, times
from .proof import Fact, Proof
from .region import Region
from .system import System

Rationals = tuple[Fraction, ...]


class Hub(NamedTuple):
    """The shares, and for each type the proof that she can afford hers at all the region's prices."""

    shares: Rationals
    affordable: list[Proof]


def _may_buy(region: Region, i: int, j: int) -> bool:
    axioms, merged = region.axioms, region.axioms.merged
    if not region.spending[i] and merged.regrets[i][j]:
        return False
    has_slacks = region.spending[i] or not merged.may_overpay(i)
    return not has_slacks or not region.equations.reduced(axioms.slack(i, j).poly)


def find_hub(region: Region) -> Hub | None:
    """A spender's budget must hold identically. Another's is added at prices where it fails, until none does."""
    axioms, prices, polytope = region.axioms, region.prices(), region.system(PRICES)
    bought = [(i, j) for i, j in product(axioms.types, axioms.goods) if _may_buy(region, i, j)]
    signed = {monomial: axioms.share(i, j) for i, j in bought for monomial in axioms.x[i][j]}
    allocations = System(signed, signed)

    def require(form: Poly) -> int:
        return allocations.add(
            Fact({monomial: a for monomial, a in form.items() if not monomial or monomial in signed})
        )

    equations = axioms.clearing()
    for i in filter(region.spending.get, axioms.types):
        cost = combine((-1, times(price, share)) for price, share in zip(prices, axioms.x[i], strict=True))
        equations += coefficients_on(SHARES, shifted(cost, axioms.merged.demands[i])).values()
    if any(allocations.fix(require(form)) is not None for form in equations):
        return None
    while allocations.contradiction() is None:
        rows = [[allocations.at_point(x) if x.keys() <= signed.keys() else fmpq(0) for x in row] for row in axioms.x]
        proofs = []
        for row, shares, size in zip(rows, axioms.x, axioms.merged.demands, strict=True):
            bound = polytope.least(shifted(combine((-x, p) for x, p in zip(row, prices, strict=True)), size))
            assert bound is not None
            if bound.value < 0:
                require(shifted(combine((-polytope.at_point(p), x) for p, x in zip(prices, shares, strict=True)), size))
            else:
                proofs.append(bound.proof)
        if len(proofs) == len(rows):
            return Hub(tuple(to_fraction(x) for row in rows for x in row), proofs)
    return None


def some_prices(region: Region) -> Rationals:
    return tuple(to_fraction(region.system(PRICES).at_point(price)) for price in region.prices())


def price_facts(region: Region) -> list[Fact]:
    """The closure of its polytope of prices, in a form that holds without its equations."""
    pairs = zip(region.axioms.p, region.prices(), strict=True)
    return [*(Fact(combine([(1, p), (-1, solved)]), "=") for p, solved in pairs), *region.facts[PRICES]]


def common_prices(facts: list[Fact], prices: Sequence[Poly]) -> Rationals | None:
    system = System.of(facts, prices)
    if system.contradiction() is not None:
        return None
    return tuple(to_fraction(system.at_point(price)) for price in prices)
