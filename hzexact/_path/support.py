"""Who buys what at the end of the curve, read from how fast each share falls with τ.

A share and its slack multiply to τ. So a share that follows τ^0 is bought, one that follows τ^1 or faster is not,
and a power in between means that share and slack both vanish. Likewise λ follows 1/τ just if money is left over.
"""

from __future__ import annotations

import numpy as np
from flint import arb, fmpq

from .._core.market import Market
from .arithmetic import DOUBLE, Regrets, as_fraction, midpoints, working
from .homotopy import Curve, Visit
from .leaf import Leaf
from .newton import Root
from .vertex import thinned

_MARGIN = 0.15


def pattern(visit: Visit) -> bytes:
    """Equal for two points that lead to the same leaf."""
    return np.digitize(visit.powers[0], (_MARGIN, 1 - _MARGIN)).astype(np.int8).tobytes()


def steady(last: Visit, visit: Visit) -> bool:
    """Whether each share has a whole power, or has kept to one power over a fair stretch."""
    powers = visit.powers[0]
    kept = (abs(powers - np.round(powers)) < 0.1) | (abs(powers - last.powers[0]) < 0.03)
    return bool(as_fraction(visit.point.tau) < as_fraction(last.point.tau) / 2 and kept.all() and powers.min() > -0.1)


def start(market: Market, regrets: Regrets, curve: Curve, visit: Visit) -> Root:
    """The leaf that this point leads to, and the point's prices as a first guess at its solution."""
    point, (powers, lam_powers) = visit.point, visit.powers
    held = [np.flatnonzero(row <= max(_MARGIN, row.min())).tolist() for row in powers]
    with working(DOUBLE):  # prices that agree as doubles keep the goods' order
        by_price = np.argsort(-point.prices, kind="stable").tolist()
    with working(curve.bits):
        held = thinned(curve.regrets, midpoints(point.shares * curve.demands[:, None]), held, curve.bits)
        q = [arb(value).mid() for value in (point.prices - 1) / (1 - point.prices[by_price[-1]])]
    both = (powers > _MARGIN) & (powers < 1 - _MARGIN)
    tight = [sorted({*goods, *np.flatnonzero(row).tolist()}) for goods, row in zip(held, both, strict=True)]
    leaf = Leaf(market, regrets, held, tight, (lam_powers > _MARGIN - 1).tolist(), by_price)
    return Root(leaf, {by_price[-1]: fmpq(-1)}, {k: q[k] for k in leaf.directions if k != by_price[-1]}, curve.bits)
