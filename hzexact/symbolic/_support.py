"""The cases of one agent's choice. Wherever she can afford a unit, exactly one of them holds.

Take the optimal dual solution with the least α: a line u = μ + α·p that no good lies above. Her optimal bundles
use just the goods on it. Either α = 0, and those are her favourites, one of which she can afford; or α > 0, and
she spends her whole budget. Then the least valued good on the line costs at most 1 and the most valued one
costs more. Conversely, a line that passes so through two goods is that dual solution. So a case is a choice of
those two ends (the first of each, if there are several) and of the other goods on the line.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from .._numbers.quotient import Quotient
from ._decide import possible
from ._logic import FALSE, Formula, all_of, any_of, compare


class Support(NamedTuple):
    """`goods` are on the line. It runs from `low` to `high`, which are the same good if she is satiated."""

    goods: tuple[int, ...]
    low: int
    high: int
    formulas: tuple[Formula, ...]

    @property
    def satiated(self) -> bool:
        return self.low == self.high


def supports(
    u: Sequence[Quotient], p: Sequence[Quotient], given: Sequence[Formula], size: int, cheapest: bool = False
) -> Iterator[Support]:
    """The cases, but for those that the given formulas rule out. With `cheapest`, dearer favourites are left out."""

    def choices(k: int, low: int, high: int) -> tuple[Formula, Formula]:
        """Good k is on the line, and good k is below it. On it, a good may only tie with an end that comes earlier."""
        if low == high:
            same = compare(u[k] - u[low], "=")
            on, off = same, compare(u[k] - u[low], "<")
            if cheapest:
                on = all_of([same, compare(p[k] - p[low], "=")])
                off = any_of([off, all_of([same, compare(p[k] - p[low], ">")])])
            return on if k > low else FALSE, off
        gap = (u[high] - u[low]) * (p[k] - p[low]) - (u[k] - u[low]) * (p[high] - p[low])
        inside = [compare(u[k] - u[low], ">=" if k > low else ">"), compare(u[high] - u[k], ">=" if k > high else ">")]
        return all_of([*inside, compare(gap, "=")]), compare(gap, ">")

    def extend(case: Support, others: Sequence[int]) -> Iterator[Support]:
        if case.satiated and not others:
            affordable = any_of(compare(p[k] - 1, "<=") for k in case.goods)
            case = case._replace(formulas=(*case.formulas, affordable))
        if FALSE in case.formulas or not possible([*given, *case.formulas], size):
            return
        if not others:
            yield case._replace(goods=tuple(sorted(case.goods)))
            return
        on, off = choices(others[0], case.low, case.high)
        yield from extend(case._replace(formulas=(*case.formulas, off)), others[1:])
        yield from extend(case._replace(goods=(*case.goods, others[0]), formulas=(*case.formulas, on)), others[1:])

    goods = range(len(u))
    for low, high in permutations(goods, 2):
        ends = compare(u[high] - u[low], ">"), compare(p[low] - 1, "<="), compare(p[high] - 1, ">")
        yield from extend(Support((low, high), low, high, ends), [k for k in goods if k not in (low, high)])
    for best in goods:
        favourite = all_of(compare(u[best] - u[k], ">=") for k in goods)
        yield from extend(Support((best,), best, best, (favourite,)), [k for k in goods if k != best])
