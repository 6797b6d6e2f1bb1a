"""Whether some equilibrium rounds to a printed candidate, as a condition on the normalized ones.

Every equilibrium's prices are 1 + (p - 1)/k, for normalized ones p and some k >= 1; or they are all 1, and then
all 0 would do as well. The ranges of the printed prices bound k, which leaves linear conditions on p.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from .._core.market import Vector
from .._errors import InputError
from .._formula import tree
from .._numbers import Real, exact
from .._numbers.floats import floats_read_as, without_floats_option
from .._numbers.parse import quoted, respell

_DECIMAL = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
_ONE = Fraction(1)


class Printed(NamedTuple):
    """All that rounds to an entry. A tie may have been rounded either way."""

    low: Real
    high: Real

    @property
    def middle(self) -> Real:
        return (self.low + self.high) / 2


@without_floats_option()
def printed(entry: object) -> Printed:
    with floats_read_as("exact" if isinstance(entry, float) else None):
        value = exact(entry)
    text = respell(str(entry)).strip()
    if bracketed := re.fullmatch(rf"\(({_DECIMAL})\)", text):  # as the readers hand on np.float64(0.33)
        text = bracketed[1]
    if not isinstance(entry, str | Decimal):
        if re.fullmatch(_DECIMAL, text) and not text.lstrip("-").isdecimal():
            raise InputError(f'a float does not keep its printed digits; give it as text, as in "{text}"')
    elif re.fullmatch(_DECIMAL, text):
        last_place = int(Decimal(text).as_tuple().exponent)
        if last_place < 0 or re.search(r"\.\d", text):  # 1.2e3 has two digits
            written, half = Fraction(Decimal(text)), Fraction(10) ** last_place / 2
            return Printed(written - half, written + half)
    elif re.search(r"\.|\d[eE]-", text):
        raise InputError(f"it is not clear what rounds to {quoted(text)}; write one decimal, or an exact number")
    return Printed(value, value)


def in_range(name: str, own: Printed) -> Iterator[tree.Condition]:
    if own.low == own.high:
        yield tree.Comparison(tree.Variable(name), "=", tree.Number(own.low))
    else:
        yield tree.Comparison(tree.Variable(name), ">=", tree.Number(own.low))
        yield tree.Comparison(tree.Variable(name), "<=", tree.Number(own.high))


def _may_all_be_1(prices: Sequence[Printed]) -> bool:
    return all(own.low <= 1 <= own.high for own in prices)


def rescalable(prices: Sequence[Printed]) -> tree.Condition:
    """That some rescaling of the normalized prices lies in these ranges: k·(low - 1) <= p - 1 <= k·(high - 1)."""
    floors: list[tree.Term] = [tree.Number(_ONE)]
    ceilings: list[tree.Term] = []
    conditions = []
    for j, own in enumerate(prices, 1):
        excess = tree.Sum((tree.Variable(f"p_{j}"), tree.MINUS_ONE))
        for end, relation, above_1, below_1 in ((own.low, ">=", ceilings, floors), (own.high, "<=", floors, ceilings)):
            if end == 1:
                conditions.append(tree.Comparison(excess, relation, tree.NOUGHT))
            else:
                (above_1 if end > 1 else below_1).append(tree.Product((tree.Number(_ONE / (end - 1)), excess)))
    conditions += [tree.Comparison(floor, "<=", ceiling) for floor in floors for ceiling in ceilings]
    all_free = tuple(tree.Comparison(tree.Variable(f"p_{j + 1}"), "=", tree.NOUGHT) for j in range(len(prices)))
    return tree.Or((tree.And(tuple(conditions)), tree.And(all_free) if _may_all_be_1(prices) else tree.NEVER))


def rescaled(normalized: Vector, prices: Sequence[Printed]) -> Vector:
    """Into the ranges, by the least k."""
    if _may_all_be_1(prices) and not any(normalized):
        return (_ONE,) * len(prices)
    pairs = list(zip(normalized, prices, strict=True))
    floors = [(p - 1) / (own.low - 1) for p, own in pairs if own.low < 1]
    floors += [(p - 1) / (own.high - 1) for p, own in pairs if own.high > 1]
    return tuple(1 + (p - 1) / max([_ONE, *floors]) for p in normalized)
