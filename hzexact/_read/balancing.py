"""Unequal totals, made equal by one more good or one more agent.

An agent who is indifferent, and must take a cheapest bundle, holds only goods of the least price, which is 0.
So what she holds is exactly what may stay unsold.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import count

from .._core.market import Market, market_parts
from .._notes import note
from .._numbers import MatrixLike, VectorLike, show
from .._numbers.floats import FloatMode, floats_read_as


def _unused(name: str, taken: tuple[str, ...]) -> str:
    return name if name not in taken else next(f"{name} {k}" for k in count(2) if f"{name} {k}" not in taken)


def balance(
    utilities: MatrixLike,
    demands: VectorLike | None = None,
    supplies: VectorLike | None = None,
    agents: Iterable[str] | None = None,
    goods: Iterable[str] | None = None,
    *,
    floats: FloatMode | None = None,
) -> Market:
    """Like `Market(...)`, but total demand and total supply may differ. What is added goes to the logger "hzexact".

    Args:
        utilities, demands, supplies, agents, goods, floats: As for Market.

    Returns:
        A Market. A shortage is filled by a last good, "nothing", of utility 0. Spare goods go to a last agent,
        "unsold", who may hold only goods of price 0.

    Example:
        >>> from hzexact import balance
        >>> balance([[2, 1], [1, 2], [1, 1]]).goods
        ('G1', 'G2', 'nothing')
    """
    with floats_read_as(floats):
        rows, sizes, stock, agents, goods = market_parts(utilities, demands, supplies, agents, goods)
    shortage, zero = sum(sizes) - sum(stock), Fraction(0)
    if shortage > 0:
        name = _unused("nothing", goods)
        note(f"supply is short by {show(shortage)}; the good {name!r}, of utility 0, stands for getting nothing")
        return Market([(*row, zero) for row in rows], sizes, (*stock, shortage), agents, (*goods, name))
    if shortage < 0:
        name = _unused("unsold", agents)
        note(f"supply exceeds demand by {show(-shortage)}; the row {name!r} holds the rest, at price 0")
        return Market([*rows, (zero,) * len(goods)], (*sizes, -shortage), stock, (*agents, name), goods, unsold=True)
    return Market(rows, sizes, stock, agents, goods)
