"""Is there a real point at which a formula holds?

A "no" comes from the box or from the cell decomposition, which is complete. A "yes" is a point, checked at the
end. Disjunctions are split only when the point in hand breaks them.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .._errors import InternalError, NotSettled
from .._numbers import Real, between
from .._numbers.quotient import Quotient
from .._real import Condition, Point, decompose, witness
from .._real.projection import Factor, coefficients
from ._facts import Facts, gather
from ._logic import CACHED, NONZERO, ZERO, Formula, Signs, all_of, compare, held_by, holds, replaced, unit
from ._polynomials import value_at

_EFFORT, _QUICK_EFFORT = 20_000, 400  # sample points of one decomposition
_EASY = 2  # swept variables, up to which the decomposition needs no help
_PROBES = 40  # guesses before a decomposition in more variables, which costs far more
_REACHES = 6  # with no bound, a guess goes out by 4^k for a k below this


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


@lru_cache(maxsize=CACHED // 10)  # a formula holds about ten polynomials
def _possible(formula: Formula, size: int) -> bool:
    try:
        return satisfy([formula], size, quick=True) is not None
    except NotSettled:
        return True


def _search(formulas: list[Formula], size: int, quick: bool) -> Point | None:
    facts = gather(formulas)
    if facts is None:
        return None
    point = _solve(facts, size, quick)
    if point is None:
        return None
    broken = next((formula for formula in facts.formulas() if not holds(formula, point)), None)
    if broken is None:
        return point
    unsettled = None
    for branch in facts.branches(broken):
        try:
            point = _search(branch, size, quick)
        except NotSettled as error:  # a later branch may still have a point
            unsettled = error
            continue
        if point is not None:
            return point
    if unsettled:
        raise unsettled
    return None


def _solve(facts: Facts, size: int, quick: bool) -> Point | None:
    """A point that meets the facts' equations and inequalities. None means that no point meets all the facts."""
    signs = {factor: own for factor, own in facts.signs.items() if own != NONZERO}
    point = _probe(signs, size, attempts=1)
    if point is not None:
        return point
    swept = _swept(signs)
    is_hard = len(swept) > _EASY
    for equation in sorted((f for f in signs if signs[f] == ZERO), key=lambda f: f.key):
        for variable in sorted(held_by(equation), reverse=True):
            stays_linear = held_by(equation) - {variable} <= set(swept)
            if stays_linear and (variable in swept or is_hard):
                parts = coefficients(equation.poly, variable)
                if len(parts) == 2 and 0 not in facts.of(parts[1]):
                    return _eliminate(facts, variable, parts, size, quick)
    if is_hard:
        if facts.box.is_crossed():
            return None
        point = _probe(signs, size, _PROBES)
        if point is not None:
            return point
    if quick and len(swept) > _EASY + 1:
        raise NotSettled("there are too many variables")
    conditions, order = _linearized(signs, swept)
    found = witness(conditions, range(len(swept)), effort=_QUICK_EFFORT if quick else _EFFORT)
    if found is None:
        return None
    *scaled, scale = found
    values = {k: value if k in swept else value / scale for k, value in zip(order, scaled, strict=True)}
    return Point([values.get(k, Fraction(0)) for k in range(size)], size)


def _eliminate(facts: Facts, variable: int, parts: Sequence[fmpq_mpoly], size: int, quick: bool) -> Point | None:
    """By the equation constant + slope·variable = 0, whose slope cannot vanish."""
    constant, slope = parts
    value = Quotient(-constant, slope)
    rest = [replaced(formula, variable, value) for formula in facts.formulas()]
    point = _search([*rest, compare(Quotient(slope), facts.of(slope))], size, quick)
    if point is None:
        return None
    values = list(point.values)
    values[variable] = value_at(value, point)
    return Point(values, size)


def _guesses(signs: dict[Factor, Signs], point: Point, choices: random.Random, middle_first: bool) -> list[Real]:
    """For the last variable of these factors: at the ends of what the linear ones leave it, or inside."""
    lows, highs = [], []
    for factor, own in signs.items():
        slope = point(factor.coefficients[1]) if factor.degree == 1 else 0
        if slope:
            root = -point(factor.coefficients[0]) / slope
            sign_above = 1 if slope > 0 else -1
            if -sign_above not in own:
                lows.append(root)
            if sign_above not in own:
                highs.append(root)
    low, high = max(lows, default=None), min(highs, default=None)
    if low is not None and high is not None and low >= high:
        return [low]
    middle, far = between(low, high), 4 ** choices.randrange(_REACHES)
    ends = [middle - far if low is None else low, middle + far if high is None else high]
    choices.shuffle(ends)
    return [middle, *ends] if middle_first or choices.randrange(3) == 0 else [*ends, middle]


def _probe(signs: dict[Factor, Signs], size: int, attempts: int) -> Point | None:
    """A few guesses, each made one variable at a time."""
    levels: dict[int, dict[Factor, Signs]] = {}
    for factor, own in signs.items():
        levels.setdefault(factor.level, {})[factor] = own
    choices = random.Random(0)

    def extended(point: Point, level: int, middle_first: bool) -> Point | None:
        values = list(point.values)
        for guess in _guesses(levels[level], point, choices, middle_first):
            values[level] = guess
            moved = Point(values, size)
            if all(moved.sign(factor.poly) in own for factor, own in levels[level].items()):
                return moved
        return None

    for attempt in range(attempts):
        point: Point | None = Point([Fraction(0)] * size, size)
        for level in sorted(levels):
            if point is not None:
                point = extended(point, level, middle_first=attempt == 0)
        if point is not None:
            return point
    return None


def _cover(pairs: list[tuple[int, int]]) -> set[int]:
    """A smallest set that meets each pair. It holds the busiest variable, or else all of its partners."""
    if not pairs:
        return set()
    busiest = max((first for first, _ in pairs), key=lambda k: sum(k in pair for pair in pairs))
    partners = {k for pair in pairs if busiest in pair for k in pair} - {busiest}
    covers = []
    for taken in {busiest}, partners:
        covers.append(taken | _cover([pair for pair in pairs if taken.isdisjoint(pair)]))
    return min(covers, key=len)


def _swept(factors: Iterable[Factor], first: Sequence[int] = ()) -> list[int]:
    """As few variables as leave every condition linear in the others, starting with `first`."""
    powered, pairs = set(first), set[tuple[int, int]]()
    for factor in factors:
        own_powered, own_pairs = _nonlinear(factor)
        powered |= own_powered
        pairs |= own_pairs
    needed = powered | _cover(sorted(pair for pair in pairs if powered.isdisjoint(pair)))
    return [*first, *sorted(needed - set(first))]


@lru_cache(maxsize=CACHED)
def _nonlinear(factor: Factor) -> tuple[set[int], set[tuple[int, int]]]:
    """The variables that it holds to a power, and the pairs of variables that it multiplies."""
    powered = {k for k, degree in enumerate(factor.poly.degrees()) if degree > 1}
    pairs: set[tuple[int, int]] = set()
    for exponents in factor.poly.monoms():
        pairs.update(combinations([k for k, exponent in enumerate(exponents) if exponent], 2))
    return powered, pairs


def _linearized(signs: dict[Factor, Signs], swept: list[int]) -> tuple[list[Condition], list[int]]:
    """Conditions for the decomposition, and the variables in their new order. One more, t, comes last.

    The linear variables y are written y'/t with t ≥ 1. Scaling then turns each strict inequality into "≥ 1".
    """
    linear = sorted({k for factor in signs for k in held_by(factor)} - set(swept))
    order = [*swept, *linear]
    ring = fmpq_mpoly_ctx.get(("t", len(order) + 1))
    conditions: list[Condition] = []
    is_scaled = False
    for factor, own in signs.items():
        has_linear = not held_by(factor).isdisjoint(linear)
        terms = {}
        for exponents, coefficient in factor.poly.terms():
            needs_t = has_linear and not any(exponents[k] for k in linear)
            terms[(*(exponents[k] for k in order), int(needs_t))] = coefficient
        poly = -ring.from_dict(terms) if -1 in own else ring.from_dict(terms)
        if 0 in own:
            conditions.append((poly, "=" if own == ZERO else ">="))
        elif has_linear:
            conditions.append((poly - 1, ">="))
            is_scaled = True
        else:
            conditions.append((poly, ">"))
    t = ring.gen(len(order))
    return [*conditions, (t - 1, ">=" if is_scaled else "=")], order


def _conjunctions(formulas: list[Formula]) -> Iterator[dict[Factor, Signs]]:
    """Systems of equations and inequalities, whose solutions together are those of the formulas."""
    facts = gather(formulas)
    if facts is None:
        return
    unequal = [unit(factor, signs) for factor, signs in facts.signs.items() if signs == NONZERO]
    open_ones = [*facts.pending, *unequal]
    if open_ones:
        for branch in facts.branches(open_ones[0]):
            yield from _conjunctions(branch)
    else:
        yield facts.signs


def highest(formulas: Iterable[Formula], variable: int) -> Real | None:
    """The supremum of a variable, or None if it has no upper bound. The formulas must be satisfiable."""
    tops = []
    for signs in _conjunctions(list(formulas)):
        swept = _swept(signs, [variable])
        conditions, _ = _linearized(signs, swept)
        cells = decompose(conditions, range(len(swept)), whole=1, highest=True, effort=_EFFORT)
        for cell in cells:
            if cell.label:
                if cell.high is None:
                    return None
                tops.append(cell.high.value)
    return max(tops)
