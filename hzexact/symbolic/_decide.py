"""Is there a real point at which a formula holds?

A "no" comes from the box or from the cell decomposition, which is complete. A "yes" is a point, checked at the
end. Disjunctions are split only when the point in hand breaks them.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .._errors import InternalError, NotSettled
from .._numbers import Real, between
from .._real import Condition, Point, decompose, witness
from .._real.projection import Factor, coefficients
from ._facts import Facts, gather
from ._logic import NONZERO, ZERO, Formula, Signs, all_of, compare, held_by, holds, mapped, unit
from ._quotient import Quotient

_EFFORT, _QUICK_EFFORT = 20_000, 400  # sample points of one decomposition
_EASY = 2  # swept variables, up to which the decomposition needs no help
_PROBES = 40


def satisfy(formulas: Iterable[Formula], size: int, *, quick: bool = False) -> Point | None:
    """Values of all `size` variables, or None if there are none. With `quick`, it soon gives up: NotSettled."""
    given = list(formulas)
    point = _search(given, size, quick)
    if point is not None and not holds(all_of(given), point):
        raise InternalError("a point does not meet the conditions that it was found for")
    return point


def possible(formulas: Iterable[Formula], size: int) -> bool:
    """False only if they surely cannot hold together."""
    return _possible(all_of(formulas), size)


@lru_cache(maxsize=2_000)
def _possible(formula: Formula, size: int) -> bool:
    try:
        return satisfy([formula], size, quick=True) is not None
    except NotSettled:
        return True


def _search(formulas: list[Formula], size: int, quick: bool) -> Point | None:
    facts = gather(formulas)
    if facts is None or (point := _solve(facts, size, quick)) is None:
        return None
    broken = next((formula for formula in facts.formulas() if not holds(formula, point)), None)
    if broken is None:
        return point
    unsettled = None
    for branch in facts.branches(broken):
        try:
            if (point := _search(branch, size, quick)) is not None:
                return point
        except NotSettled as error:
            unsettled = error
    if unsettled:
        raise unsettled
    return None


def _convex(facts: Facts) -> dict[Factor, Signs]:
    return {factor: signs for factor, signs in facts.signs.items() if signs != NONZERO}


def _solve(facts: Facts, size: int, quick: bool) -> Point | None:
    """A point that meets the facts' equations and inequalities. None means that no point meets all the facts."""
    signs = _convex(facts)
    swept = _swept(signs)
    if (point := _probe(signs, size, 1)) is not None:
        return point
    for factor in sorted((f for f in signs if signs[f] == ZERO), key=lambda f: f.key):
        held = held_by(factor)
        for variable in sorted(held, reverse=True):
            parts = coefficients(factor.poly, variable)
            useful = held - {variable} <= set(swept) and (variable in swept or len(swept) > _EASY)
            if useful and len(parts) == 2 and 0 not in facts.of(parts[1]):
                return _eliminate(facts, variable, parts, size, quick)
    if len(swept) > _EASY:
        if facts.box.is_crossed():
            return None
        if (point := _probe(signs, size, _PROBES)) is not None:
            return point
    if quick and len(swept) > _EASY + 1:
        raise NotSettled("there are too many variables")
    conditions, order = _linearized(signs, swept)
    found = witness(conditions, range(len(swept)), effort=_QUICK_EFFORT if quick else _EFFORT)
    if found is None:
        return None
    values = {k: v if k in swept else v / found[-1] for k, v in zip(order, found[:-1], strict=True)}
    return Point([values.get(k, Fraction(0)) for k in range(size)], size)


def _eliminate(facts: Facts, variable: int, parts: Sequence[fmpq_mpoly], size: int, quick: bool) -> Point | None:
    value = Quotient(-parts[0], parts[1])
    rest = [mapped(formula, lambda q: q.substitute(variable, value)) for formula in facts.formulas()]
    point = _search([*rest, compare(Quotient(parts[1]), facts.of(parts[1]))], size, quick)
    if point is None:
        return None
    return Point([value.at(point) if k == variable else v for k, v in enumerate(point.values)], size)


def _probe(signs: dict[Factor, Signs], size: int, attempts: int) -> Point | None:
    """A few guesses, each made one variable at a time, at the ends or inside what the linear conditions leave."""
    levels: dict[int, list[Factor]] = {}
    for factor in signs:
        levels.setdefault(factor.level, []).append(factor)
    choices = random.Random(0)
    for attempt in range(attempts):
        values: list[Real] = [Fraction(0)] * size
        point = Point(values, size)
        for level in sorted(levels):
            lows, highs = [], []
            for factor in levels[level]:
                if factor.degree == 1 and (slope := point(factor.coefficients[1])):
                    root, side = -point(factor.coefficients[0]) / slope, 1 if slope > 0 else -1
                    lows += [root] * (-side not in signs[factor])
                    highs += [root] * (side not in signs[factor])
            low, high = max(lows, default=None), min(highs, default=None)
            if low is not None and high is not None and low >= high:
                guesses: list[Real] = [low]
            else:
                middle, far = between(low, high), 4 ** choices.randrange(6)
                guesses = [middle - far if low is None else low, middle + far if high is None else high]
                choices.shuffle(guesses)
                guesses.insert(choices.choice([0, 2, 2]) if attempt else 0, middle)
            for values[level] in guesses:
                point = Point(values, size)
                if all(point.sign(factor.poly) in signs[factor] for factor in levels[level]):
                    break
            else:
                break
        else:
            return point
    return None


def _swept(factors: Iterable[Factor], first: Sequence[int] = ()) -> list[int]:
    """As few variables as leave every condition linear in the others; those of high degree come first."""
    polys = [factor.poly for factor in factors]
    degrees = [max(column) for column in zip(*(poly.degrees() for poly in polys), strict=True)]
    forced = {k for k, degree in enumerate(degrees) if degree > 1} | set(first)
    terms = {frozenset(k for k, e in enumerate(term) if e) - forced for poly in polys for term in poly.monoms()}
    pairs = sorted({(a, b) for term in terms for a in term for b in term if a < b})

    def cover(left: list[tuple[int, int]]) -> set[int]:
        if not left:
            return set()
        busiest = max((a for a, _ in left), key=lambda k: sum(k in pair for pair in left))
        neighbours = {k for pair in left if busiest in pair for k in pair} - {busiest}
        options = ({busiest}, neighbours) if len(neighbours) > 1 or len(left) > 1 else ({busiest},)
        return min((taken | cover([pair for pair in left if taken.isdisjoint(pair)]) for taken in options), key=len)

    return [*first, *sorted((forced | cover(pairs)) - set(first))]


def _linearized(signs: dict[Factor, Signs], swept: list[int]) -> tuple[list[Condition], list[int]]:
    """Conditions for the decomposition, and the variables in their new order. One more, t, comes last.

    The linear variables y are written y'/t with t ≥ 1. Scaling then turns each strict inequality into "≥ 1".
    """
    order = [*swept, *sorted({k for factor in signs for k in held_by(factor)} - set(swept))]
    ring = fmpq_mpoly_ctx.get(("t", len(order) + 1))
    conditions: list[Condition] = []
    scaled = False
    for factor, own in signs.items():
        terms = {tuple(exponents[k] for k in order): c for exponents, c in factor.poly.terms()}
        linear = any(any(key[len(swept) :]) for key in terms)
        poly = ring.from_dict({(*key, int(linear and not any(key[len(swept) :]))): c for key, c in terms.items()})
        poly = -poly if -1 in own else poly
        if linear and 0 not in own:
            conditions.append((poly - 1, ">="))
            scaled = True
        else:
            conditions.append((poly, "=" if own == ZERO else ">=" if 0 in own else ">"))
    return [*conditions, (ring.gen(len(order)) - 1, ">=" if scaled else "=")], order


def _conjunctions(formulas: list[Formula]) -> Iterator[dict[Factor, Signs]]:
    if (facts := gather(formulas)) is None:
        return
    unequal = [unit(factor, signs) for factor, signs in facts.signs.items() if signs == NONZERO]
    if open_ones := [*facts.pending, *unequal]:
        for branch in facts.branches(open_ones[0]):
            yield from _conjunctions(branch)
    else:
        yield facts.signs


def highest(formulas: Iterable[Formula], variable: int) -> Real | None:
    """The supremum of a variable, or None if it has no upper bound. The formulas must be satisfiable."""
    tops = []
    for signs in _conjunctions(list(formulas)):
        swept = _swept(signs, [variable])
        cells = decompose(_linearized(signs, swept)[0], range(len(swept)), whole=1, highest=True, effort=_EFFORT)
        for cell in cells:
            if cell.label:
                if cell.high is None:
                    return None
                tops.append(cell.high.value)
    return max(tops)
