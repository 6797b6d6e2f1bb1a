"""What holds on a whole union of parts: its dimension, what is unique or constant on it, and its extremes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from .._core.demand import least_cost
from .._errors import NotSettled
from .._lp import dot
from .._lp.forms import Form, affine, evaluate
from .members import greatest, inner_point
from .merged import Merged
from .part import Part
from .region import PRICES, SHARES, State
from .sweeps import Effort, over_all_prices

_BRIEF = 100  # samples
_FOR_A_SUMMARY = 300


def price_form(merged: Merged, j: int) -> Form:
    return affine(merged.m, [(j, 1)])


def value_form(merged: Merged, weights: Iterable[tuple[int, Fraction | int]]) -> Form:
    """A weighted sum of the values of one agent of each of these rows, in the shares."""
    terms = []
    for row, weight in weights:
        i = merged.type_of[row]
        terms += [
            (merged.share(i, j), weight * u / merged.demands[i]) for j, u in enumerate(merged.market.utilities[row])
        ]
    return affine(merged.n * merged.m, terms)


def highest(parts: Sequence[Part], side: int, form: Form) -> State:
    """A point at which the form is greatest. The products go first, as they are quick and raise the bar."""
    best = max((state for part in parts for state in part.samples), key=lambda state: evaluate(form, state[side]))
    for part in sorted(parts, key=lambda own: (bool(own.region.curved), -own.region.side(side).greatest(form)[0])):
        best = greatest(part.region, side, form, Effort(), above=evaluate(form, best[side])) or best
    return best


def _plain_dimension(part: Part) -> int:
    """A lower bound on the dimension of its prices that takes no sweep."""
    region = part.region
    if region.hub is not None:
        return region.prices.dimension
    if region.prices.is_rational and region.shares.is_rational:
        system = over_all_prices(region)
        inner = inner_point(region.prices.vertices, skew=1)
        rational = [state.prices for state in part.samples if state.is_rational]
        nearer = [inner_point([inner, *[prices] * 15]) for prices in rational[:2]]
        if any(map(system.holds_around, [inner, *nearer])):
            return region.prices.dimension
    slices = (region.prices_for(state.shares) for state in part.samples if state.is_rational)
    return max((prices.dimension for prices in slices if prices), default=0)


def _by_dimension(parts: Sequence[Part]) -> list[Part]:
    return sorted(parts, key=lambda part: -part.region.prices.dimension)


def least_dimension(parts: Sequence[Part]) -> int:
    """A lower bound on the dimension of their prices that takes no sweep."""
    known = 0
    for part in _by_dimension(parts):
        if part.region.prices.dimension > known:
            known = max(known, _plain_dimension(part))
    return known


def _has_dimension(part: Part, dimension: int, effort: Effort) -> bool:
    """Whether some cell of prices of at least this dimension, which is 1 or more, has an allocation."""
    codimension = part.region.prices.dimension - dimension
    return any(cell.label for cell in over_all_prices(part.region).cells(effort, whole=0, codimension=codimension))


def dimension(parts: Sequence[Part]) -> int:
    """Of their prices. One part that has a dimension is enough, so all get a brief try before any gets a long one."""
    known = least_dimension(parts)
    for wanted in range(max(part.region.prices.dimension for part in parts), known, -1):
        doubtful, samples = [part for part in _by_dimension(parts) if part.region.prices.dimension >= wanted], _BRIEF
        while doubtful:
            for part in list(doubtful):
                with suppress(NotSettled):
                    if _has_dimension(part, wanted, Effort(samples)):
                        return wanted
                    doubtful.remove(part)
            samples *= 10
    return known


def are_constant(parts: Sequence[Part], side: int, forms: Sequence[Form], effort: Effort) -> bool:
    first = parts[0].samples[0][side]
    others = {state[side] for part in parts for state in part.samples} - {first}
    if any(evaluate(form, other) != evaluate(form, first) for other in others for form in forms):
        return False
    return all(part.fixes(side, forms, effort) for part in parts)


def values_are_unique(parts: Sequence[Part], effort: Effort) -> bool:
    merged = parts[0].region.merged
    return are_constant(parts, SHARES, [value_form(merged, [(rows[0], 1)]) for rows in merged.members], effort)


def _can_split_unevenly(part: Part, i: int) -> bool:
    """Whether the members of a type can share its one pooled bundle in more than one way."""
    region, merged, shares = part.region, part.region.merged, part.samples[0].shares
    bought = [j for j, share in enumerate(merged.bundle(i, shares)) if share]
    if len(merged.members[i]) == 1 or len(bought) == 1:
        return False
    if len(bought) > 2:
        return True
    # Two goods: they can trade if they have money to spare, or if the goods cost the same.
    prices = region.prices_for(shares)
    assert prices is not None
    low, high = prices.signs(affine(merged.m, [(bought[0], 1), (bought[1], -1)]))
    return low <= 0 <= high or prices.signs(region.saving_at_shares(i, shares))[1] > 0


def allocation_is_unique(parts: Sequence[Part], effort: Effort) -> bool:
    merged = parts[0].region.merged
    size = merged.n * merged.m
    if not are_constant(parts, SHARES, [affine(size, [(share, 1)]) for share in range(size)], effort):
        return False
    return not any(_can_split_unevenly(part, i) for part in parts for i in range(merged.n))


@dataclass(frozen=True)
class Summary:
    """What is proved to be the same throughout, by the positions of goods and types. There may be more.

    `overpaying` counts the parts with a sample at which a satiated agent pays more than she need.
    """

    fixed_prices: list[int]
    fixed_values: list[int]
    satiated: list[int]
    never_bought: list[list[int]]
    overpaying: int


def _overpays(merged: Merged, state: State) -> bool:
    for i, rows in enumerate(merged.members):
        least = least_cost(merged.market.utilities[rows[0]], state.prices)
        if merged.may_overpay(i) and dot(state.prices, merged.bundle(i, state.shares)) > least * merged.demands[i]:
            return True
    return False


def summary(parts: Sequence[Part]) -> Summary:
    merged, effort = parts[0].region.merged, Effort(_FOR_A_SUMMARY)

    def is_fixed(side: int, form: Form) -> bool:
        try:
            return are_constant(parts, side, [form], effort)
        except NotSettled:
            return False

    support = frozenset[int]().union(*(part.region.support for part in parts))
    never = [[j for j in range(merged.m) if merged.share(i, j) not in support] for i in range(merged.n)]
    satiated = [i for i, row in enumerate(merged.regrets) if all(j in never[i] for j, r in enumerate(row) if r)]
    others = [(i, rows[0]) for i, rows in enumerate(merged.members) if i not in satiated]
    return Summary(
        [j for j in range(merged.m) if is_fixed(PRICES, price_form(merged, j))],
        [i for i, row in others if is_fixed(SHARES, value_form(merged, [(row, 1)]))],
        satiated,
        never,
        sum(any(_overpays(merged, state) for state in part.samples) for part in parts),
    )
