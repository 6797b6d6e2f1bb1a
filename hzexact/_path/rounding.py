"""Short rationals near an approximate equilibrium, which clear the market exactly.

At normalized prices, moving each price by h changes what an agent can attain by at most h times the range of her
utilities. Moving a share by h changes her value and cost by at most h times that range or the highest price.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from .._core.market import Allocation, Market, Vector
from .._numbers import Real, between
from .._transport import Transport
from .arithmetic import magnitude

Holdings: TypeAlias = Sequence[dict[int, Fraction]]
"""Each group's totals, without the zeros."""

_FINER = (1, 10, 100, 1000, 10000)  # the first grid is ten times as coarse as ε, which is often fine enough
_FINE = 1024  # an error of less than one part in this many of a grid step is taken for noise


def dense(market: Market, holdings: Sequence[dict[int, Fraction]] | Sequence[dict[int, Real]]) -> Allocation:
    zero = Fraction(0)
    return tuple(tuple(row.get(j, zero) for j in range(len(market.goods))) for row in holdings)


def power_of_ten(value: Fraction) -> Fraction:
    """The greatest that does not exceed a positive value."""
    power = Fraction(10) ** math.ceil((magnitude(value) + 1) * math.log10(2))
    while power > value:
        power /= 10
    return power


def shortened(
    market: Market, prices: Sequence[Fraction], holdings: Holdings, eps: Fraction, span: Fraction
) -> tuple[Vector, Allocation] | None:
    """The simplest prices and the coarsest decimal totals that add at most `eps` to any agent's error.

    The prices are normalized first, if they can be. `span` is at least 1, and the range of any agent's utilities.
    """
    if (least := min(prices)) >= 1:
        return None
    prices = [(price - least) / (1 - least) for price in prices]
    slack = eps / span / 3  # a third of ε goes to the prices, and the rest to the totals
    short = tuple(between(p - slack, p + slack) for p in prices)
    most_costs, least_values = [], []
    for size, u, row in zip(market.demands, market.utilities, holdings, strict=True):
        most_costs.append(_total(prices, row) + size * (eps - slack))
        least_values.append(_total(u, row) - size * (eps - slack * span))
    step = power_of_ten(10 * eps * min(market.demands) / max(span, *prices))
    for finer in _FINER:
        rows = on_grid(market, short, holdings, step / finer, eps / span / finer)
        groups = zip(market.utilities, rows, most_costs, least_values, strict=True)
        if all(_total(short, row) <= cost and _total(u, row) >= value for u, row, cost, value in groups):
            break
    return short, dense(market, rows)


def _total(rates: Sequence[Fraction], row: dict[int, Fraction]) -> Fraction:
    return sum((rates[j] * amount for j, amount in row.items()), Fraction(0))


def on_grid(
    market: Market, prices: Sequence[Fraction], holdings: Holdings, step: Fraction, drift: Fraction
) -> Holdings:
    """Totals that clear exactly. Each is rounded down or up to a multiple of `step`, as far as the sizes allow.

    If that cannot clear, a total may move by the part `drift` of what its group can afford, so that a large group's
    error does not fall on a small one: first the totals that are held, then all. As a last resort any move will do.
    """
    scale = math.lcm(step.denominator, *(size.denominator for size in (*market.demands, *market.supplies)))
    unit, fine = int(step * scale), _FINE / step
    demands, supplies = ([int(size * scale) for size in sizes] for sizes in (market.demands, market.supplies))
    flow = Transport(demands, supplies)
    for i, row in enumerate(holdings):
        parts = {j: divmod(max(round(x * fine), 0), _FINE) for j, x in row.items()}
        for j, (steps, rest) in sorted(parts.items(), key=lambda part: -part[1][1]):
            flow.set(i, j, steps * unit, up=unit if rest else 0)
    drifts = [drift / max(price, Fraction(1)) for price in prices]
    for freedom in ("held", "all", "last resort"):
        if flow.balance():
            break
        for i, entries in enumerate(flow.entries):
            for j in list(entries) if freedom == "held" else range(len(supplies)):
                amount = entries.get(j, 0)
                room = unit * (demands[i] * drifts[j].numerator // (drifts[j].denominator * unit) + 1)
                if freedom == "last resort":
                    room = max(amount, demands[i])
                flow.set(i, j, amount, down=min(amount, room), up=room)
    flow.balance()
    return [{j: Fraction(amount, scale) for j, amount in row.items() if amount} for row in flow.entries]
