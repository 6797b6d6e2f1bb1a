"""Checks on arguments. A market has an entry for each group and good, so its size is known before it is built."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction

from .._core.labels import in_order
from .._core.prices import normalize
from .._errors import InputError
from .._limits import MAX_ENTRIES
from .._notes import within
from .._numbers import Real, rational


def check_size(groups: int, goods: int, mend: str) -> None:
    if groups * goods > MAX_ENTRIES:
        raise InputError(f"the market would have over {MAX_ENTRIES:,} utilities, too many for a market file; {mend}")


def number(value: object, where: str) -> Fraction:
    with within(where):
        return rational(value)


def whole(value: object, where: str) -> int:
    """In any form that a number may have, text too."""
    result = number(value, where)
    if result.denominator != 1:
        raise InputError(f"{where}: it must be a whole number")
    return result.numerator


def prices_by_name(goods: Collection[str], prices: object) -> dict[str, Real]:
    """Normalized."""
    normalized = normalize(in_order(prices, tuple(goods), "good", "prices"))
    if len(normalized) != len(goods):
        raise InputError(f"prices: found {len(normalized)} entries; give {len(goods)}, one for each good")
    return dict(zip(goods, normalized, strict=True))
