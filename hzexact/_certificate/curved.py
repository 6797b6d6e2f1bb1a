"""Narrowing a region whose budgets are not linear, and proving that a point is alone in it.

A fact about the prices times a fact about the shares is not negative. With each monomial as an unknown of its own,
these products and the budgets are a linear system, whose error shrinks as the square of the region's width.
"""

from __future__ import annotations

from collections.abc import Container, Mapping
from itertools import product
from typing import Any

from flint import fmpq

from .._numbers import Real, rational, to_fmpq, to_fraction
from .._numbers.algebraic import enclosure
from .polynomials import (
    PRICES,
    SHARES,
    Equations,
    Poly,
    combine,
    derivative,
    lies_on,
    rounded_down,
    scaled,
    shifted,
    value,
    variables,
)
from .proof import Fact, Proof, Sum, written_form
from .region import Region
from .system import System

_WORTH_A_ROUND = fmpq(7, 10)  # if no range of prices shrinks to this part of its width, halving is better
_BITS = 256  # of a rational that stands in for an irrational member
_GAUGE = "a"  # the letter of the forms in which a point is proved alone


def _flat_facts(region: Region, relaxed: System) -> list[tuple[str, Fact, Proof]]:
    """The facts that the relaxation holds at 0, by themselves or times a positive one; and the proofs."""
    rows = {fact.names: row for row, (fact, _) in relaxed.facts.items()}
    flat = []
    for side in PRICES, SHARES:
        for fact in region.facts[side]:
            if (proof := relaxed.never_positive(rows[fact.names])) is not None:
                flat.append((side, fact, proof))
    for positive, fact in () if flat else product(region.facts[PRICES], region.facts[SHARES]):
        if positive.is_strict and (proof := relaxed.never_positive(rows[positive.names + fact.names])) is not None:
            return [(SHARES, fact, Proof(proof.terms, by=positive))]  # as at a double root
    return flat


def narrow(region: Region) -> bool:
    """Tighten both polytopes. True if that gained much."""
    on_prices, on_shares = region.facts[PRICES], region.facts[SHARES]
    products = [first.times(second) for first, second in product(on_prices, on_shares)]
    relaxed = System.of([*on_prices, *on_shares, *region.budgets, *products])
    if (contradiction := relaxed.contradiction()) is not None:
        region.branch.close(contradiction)
    flat = _flat_facts(region, relaxed)
    for side, fact, proof in flat:
        region.make_zero(side, fact, proof)
    gained = bool(flat)
    for side in () if flat else (PRICES, SHARES):
        polytope = region.system(side)
        for form in region.directions(side):
            (old_low, old_high), (low, high) = polytope.range(form), relaxed.range(form)
            width = high.value - low.value
            gained = gained or (side == PRICES and width < _WORTH_A_ROUND * (old_high.value - old_low.value))
            for sign, old, new in (1, old_low, low), (-1, old_high, high):
                least = rounded_down(sign * new.value, width)
                if least > sign * old.value:
                    region.add(side, region.branch.fact(shifted(scaled(form, sign), -least), new.proof))
    region.simplify()
    return gained


def _gauges(region: Region, fixed: list[Poly]) -> tuple[dict[str, Poly], Equations]:
    """Independent forms that span the budgets' directions and the `fixed` variables; and the equations to them."""
    equations = Equations(region.equations.solved)
    gauges: dict[str, Poly] = {}
    unsolved: list[Poly] = [{(name,): 1} for name in variables(map(region.equations.reduced, fixed))]
    for form in (*region.directions(PRICES), *region.directions(SHARES), *unsolved):
        if not lies_on(_GAUGE, equations.reduced(form)):
            name = f"{_GAUGE}{len(gauges) + 1}"
            gauges[name] = form
            equations.add(combine([(1, form), (-1, {(name,): 1})]))
    return gauges, equations


def _is_steep(wall: Poly, name: str, direction: int, box: Mapping[str, tuple[fmpq, fmpq]]) -> bool:
    def greatest(form: Poly) -> Any:
        return sum(max(a * end for end in box[monomial[0]]) if monomial else a for monomial, a in form.items())

    slopes = {other: derivative(wall, other) for other in box}
    fall = -greatest(scaled(slopes.pop(name), direction))
    return bool(fall > sum(max(greatest(slope), greatest(scaled(slope, -1))) for slope in slopes.values()))


def alone(region: Region, member: Mapping[str, Real], sides: Container[str]) -> list[Any] | None:
    """The gauges, bounds and walls that show the region to agree with the member, on these sides.

    The facts that are tight at the member, linearized there, must leave it no room. The multipliers that show this
    then do for the facts themselves, if the region is small.
    """
    fixed: list[Poly] = [{(name,): 1} for name in member if name[0] in sides]
    gauges, equations = _gauges(region, fixed)
    centre = {name: value(form, member) for name, form in gauges.items()}
    if any(value(equations.reduced(form), centre) != value(form, member) for form in fixed):
        return None
    box, near, bounds = {}, {}, []
    for name, form in gauges.items():
        low, high = region.system(PRICES if lies_on(PRICES, form) else SHARES).range(form)
        below, above = map(to_fmpq, enclosure(centre[name], _BITS))
        width = max(high.value, above) - min(low.value, below)
        box[name] = rounded_down(min(low.value, below), width), -rounded_down(-max(high.value, above), width)
        near[name] = to_fraction(rounded_down(below, width))
        bounds.append([low.proof, high.proof])
    tight: dict[tuple[str | int, ...], Poly] = {}
    gradients = []
    for fact in (*region.budgets, *region.facts[PRICES], *region.facts[SHARES]):
        poly = equations.reduced(fact.poly)
        if lies_on(_GAUGE, poly) and value(poly, centre) == 0:
            slopes = {name: value(derivative(poly, name), near) for name in gauges}
            gradient: Poly = {(name,): to_fmpq(rational(slope)) for name, slope in slopes.items() if slope}
            tight[fact.names] = poly
            gradients.append(Fact(gradient, fact.relation, fact.names))
    cone, walls = System.of(gradients, ({(name,): 1} for name in gauges)), []
    for name, direction in product(gauges, (-1, 1)):
        bound = cone.least({(name,): -direction})
        if bound is None:
            return None
        if not _is_steep(combine((w, tight[fact.names]) for w, fact in bound.proof.terms), name, direction, box):
            return None
        walls.append(Sum(bound.proof.terms))
    return [[[written_form(form), *map(str, box[name])] for name, form in gauges.items()], bounds, walls]
