"""Who buys what at the end of a descent, read from how fast each share falls with τ.

A share and its slack multiply to τ. So a share that follows τ^0 is bought, one that follows τ^1 or faster is not,
and a power in between means that share and slack both vanish. Likewise λ follows 1/τ just if money is left over.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np
from flint import arb, fmpq

from .._core.market import Market
from .arithmetic import Regrets, as_fraction, midpoints, working
from .descent import Stage
from .leaf import Leaf
from .newton import Root
from .rounding import Holdings
from .vertex import thinned

_MARGIN = 0.15  # a power this near to 0 or 1 is taken for that
_WHOLE, _KEPT = 0.1, 0.03  # how near a steady power is to a whole number, or else to what it was a stage ago


def steady(last: Stage, stage: Stage) -> bool:
    """Whether each share has a whole power or has kept its power, and none grows."""
    powers = stage.powers.shares
    if not powers.min() > -_WHOLE:
        return False
    whole = abs(powers - np.round(powers)) < _WHOLE
    return bool(whole.all() or (whole | (abs(powers - last.powers.shares) < _KEPT)).all())


def start(market: Market, regrets: Regrets, stage: Stage) -> Root:
    """The leaf that a stage leads to, and its prices as a first guess at the solution."""
    scaled, prices, powers = stage.market, stage.iterate.prices, stage.powers.shares
    held = [np.flatnonzero(row <= max(_MARGIN, row.min())).tolist() for row in powers]
    by_price = np.argsort(-prices.astype(float), kind="stable").tolist()  # those equal as doubles keep their order
    cheapest = by_price[-1]
    with working(scaled.bits):
        held = thinned(scaled.regrets, midpoints(stage.iterate.shares * scaled.demands[:, None]), held, scaled.bits)
        q = [arb(value).mid() for value in (prices - 1) / (1 - prices[cheapest])]
    both_vanish = (powers > _MARGIN) & (powers < 1 - _MARGIN)
    tight = [sorted({*goods, *np.flatnonzero(row).tolist()}) for goods, row in zip(held, both_vanish, strict=True)]
    leaf = Leaf(market, regrets, held, tight, (stage.powers.lam > _MARGIN - 1).tolist(), by_price)
    return Root(leaf, {cheapest: fmpq(-1)}, {k: q[k] for k in leaf.directions if k != cheapest}, scaled.bits)


def candidate(market: Market, stage: Stage) -> tuple[list[Fraction], Holdings]:
    """A stage's own prices and totals, without the shares that are mere smoothing."""
    iterate, holdings = stage.iterate, []
    with working(stage.market.bits):
        matters = iterate.slacks < np.maximum(np.abs(iterate.prices), 1)
    for size, shares, row in zip(market.demands, iterate.shares, matters, strict=True):
        holdings.append({j: size * as_fraction(shares[j]) for j in np.flatnonzero(row).tolist()})
    return [as_fraction(price) for price in iterate.prices], holdings
