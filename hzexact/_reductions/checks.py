"""Checks on arguments. A market has an entry for each group and good, so its size is known before it is built."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any

from .._core.prices import normalize
from .._errors import InputError
from .._limits import MAX_ENTRIES
from .._notes import within
from .._numbers import Real, rational


def check_size(groups: int, goods: int, mend: str) -> None:
    if groups * goods > MAX_ENTRIES:
        raise InputError(f"the market would have over {MAX_ENTRIES:,} utilities, too many for a market file; {mend}")


def number(value: Any, where: str) -> Fraction:
    with within(where):
        return rational(value)


def whole(value: Any, where: str) -> int:
    if (result := number(value, where)).denominator != 1:
        raise InputError(f"{where}: it must be a whole number")
    return result.numerator


def listed(items: Any, where: str) -> list[Any]:
    if isinstance(items, str | bytes | dict | set | frozenset) or not isinstance(items, Iterable):
        raise InputError(f"{where}: expected a list, written [..., ...]")
    return list(items)


def prices_by_name(goods: Collection[str], prices: Any) -> dict[str, Real]:
    """Normalized."""
    if len(p := normalize(prices)) != len(goods):
        raise InputError(f"prices: found {len(p)} entries; give {len(goods)}, one for each good")
    return dict(zip(goods, p, strict=True))
