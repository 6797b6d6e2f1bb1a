"""Unequal totals, made equal by one more good or one more agent.

An agent who is indifferent, and must take a cheapest bundle, holds only goods of the least price, which is 0.
So what she holds is exactly what may stay unsold.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import count
from typing import Any

from .._core.market import Market, market_parts
from .._notes import note
from .._numbers import show


def _unused(name: str, taken: tuple[str, ...]) -> str:
    return name if name not in taken else next(f"{name} {k}" for k in count(2) if f"{name} {k}" not in taken)


def balance(
    utilities: Any,
    demands: Any = None,
    supplies: Any = None,
    agents: Iterable[str] | None = None,
    goods: Iterable[str] | None = None,
) -> Market:
    """Like `Market(...)`, but total demand and total supply may differ.

    A shortage is filled by a last good, "nothing", of utility 0. Spare goods go to a last agent, "unsold", who may
    hold only goods of price 0.
    """
    rows, demands, supplies, agents, goods = market_parts(utilities, demands, supplies, agents, goods)
    m, zero = len(goods), Fraction(0)
    if (short := sum(demands) - sum(supplies)) > 0:
        name = _unused("nothing", goods)
        note(f"supply is short by {show(short)}; the good {name!r}, of utility 0, stands for getting nothing")
        return Market([(*row, zero) for row in rows], demands, (*supplies, short), agents, (*goods, name))
    if short < 0:
        name = _unused("unsold", agents)
        note(f"supply exceeds demand by {show(-short)}; the row {name!r} holds the rest, at price 0")
        return Market([*rows, (zero,) * m], (*demands, -short), supplies, (*agents, name), goods, unsold=True)
    return Market(rows, demands, supplies, agents, goods)
