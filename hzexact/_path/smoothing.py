"""Smoothed equilibria, and Newton's step towards one.

Let x_i be one agent's shares, c_ij in [0, 1] her regret for good j, and λ_i what a unit of regret is worth to her:

    p_j + w_i + λ_i c_ij = s_ij                   shares sum to 1, and goods clear
    x_ij s_ij = τ_i ν_ij                          the mean of exp(-p_j) is 1
    p · x_i + β τ_i (λ_i - 1/λ_i) = 1

with positive shares x, slacks s and λ. A solution is within O(τ) of an equilibrium in cheapest bundles. The mean
only chooses among equivalent prices, and w cancels when an agent compares two goods. The weight ν_ij is about the
most that she could spend on good j, so that a slack has the scale of its price whatever the sizes are.
"""

from __future__ import annotations

import random
from operator import truediv
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from .._core.market import Market
from .._numbers import to_fmpq
from .arithmetic import DOUBLE, Array, Regrets, approximate, determinant_sign, midpoints, product, solve, two_to

SAVING = 2.0**-10  # β. Budgets that bind early leave fewer changes of support for when τ is small.
FIRST_TAU = 512  # here shares hardly depend on prices, so the solution is known
_ORDINARY_PRICE = 16  # above this, a good's slacks grow with its price
_LEAD = 0.8  # a group k times the least is smoothed k to this power times less
_ULPS = 16  # errors of clearing within so many units in the last place are let be, or free prices would drift
_LEAST_TAU = 64  # in units of those errors. No group goes ahead below it, since its smoothing would drown in them.
_SPARE_BITS = 6  # between the rounding of the stiffest response and the least group
_BALANCING = 30  # rounds of Sinkhorn's scaling; Newton's method mends what is left


class Iterate(NamedTuple):
    """Values of the unknowns, which need not solve the equations."""

    shares: Array
    slacks: Array
    prices: Array
    lam: Array


class Step(NamedTuple):
    """A change of an iterate. That of a share or of a λ is a part of its present value."""

    shares: Array
    prices: Array
    lam: Array


class Smoothing(NamedTuple):
    """The equations at one τ: each group's own τ_i, and the products τ_i ν_ij."""

    taus: Array
    products: Array


class ScaledMarket:
    """A market at some precision. The seed draws unequal weights, which break its symmetries."""

    def __init__(self, market: Market, regrets: Regrets, spread: int, seed: int, bits: int) -> None:
        ratio = truediv if bits == DOUBLE else fmpq
        rows = []
        for row in regrets:
            greatest = max(row) or 1
            rows.append([ratio(regret, greatest) for regret in row])
        total, draw = sum(market.supplies), random.Random(seed).random
        self.bits, self.regrets = bits, approximate(rows, bits)
        self.demands = approximate([to_fmpq(size / total) for size in market.demands], bits)
        self.supplies = approximate([to_fmpq(size / total) for size in market.supplies], bits)
        self.weights = approximate([2 ** (min(seed + 1, 6) * (draw() - 0.5)) for _ in regrets], bits)
        self.enough = midpoints(self.supplies / self.demands[:, None])
        """The share of a good at which a group has all of it."""
        self.most = np.minimum(self.enough, 1)
        scaling = self.supplies * 0 + 1
        for _ in range(_BALANCING):
            scaling = midpoints(self.supplies / ((self.demands / (self.most @ scaling)) @ self.most))
        self.even = midpoints(self.most * scaling / (self.most @ scaling)[:, None])
        """Shares that clear the market, each of about the most that it can be."""
        self.noise = _ULPS * two_to(-bits, bits)
        self.stiffest = two_to(min(max(bits - spread - _SPARE_BITS, 3 * bits // 10), bits // 2), bits)
        """A cap on how fast a step lets sales respond to a price, lest the rounding of that drown the least group.

        It changes the steps and not the equations. With less than 3/10 of the bits, they would converge slowly.
        """

    def start(self) -> Iterate:
        taus = self.weights * FIRST_TAU
        return Iterate(self.even, np.outer(taus, self.supplies * 0 + 1), self.supplies * 0, 1 / (taus * SAVING) + 0.5)

    def smoothing(self, tau: Any, prices: Array) -> Smoothing:
        """Larger groups go ahead, so that what they misplace stops swaying prices while the small are still smooth."""
        ahead = np.maximum((self.demands.min() / self.demands) ** _LEAD, min(tau, 1))
        finest = min(tau, _LEAST_TAU * self.noise)
        taus = midpoints(np.maximum(tau * ahead, finest) * self.weights)
        dearness = price_scales(prices / (1 + tau))
        return Smoothing(taus, midpoints(taus[:, None] * self.even * dearness / (1 + self.even * (dearness - 1))))


def price_scales(prices: Array) -> Array:
    """About 1 for an ordinary price, and in proportion to a huge one."""
    return np.asarray(midpoints(np.sqrt(1 + prices * prices / _ORDINARY_PRICE**2)))


class Linearized:
    """The equations near an iterate. Each agent's unknowns are eliminated, which leaves a system in the prices.

    An agent measures from the good that she is freest to move, so that large numbers which cancel are never formed.
    """

    def __init__(self, market: ScaledMarket, at: Iterate, smoothing: Smoothing) -> None:
        self.market, self.at, self.smoothing = market, at, smoothing
        x, slacks, prices, lam = at.shares, at.slacks, at.prices, at.lam
        self.scales = price_scales(prices)
        self.give = give = midpoints(1 / (slacks / x + self.scales / market.stiffest / market.enough))
        """How fast a share falls as its good gets dearer."""
        self.total = give.sum(1)
        self.parts = give / self.total[:, None]
        base = give.argmax(1)[:, None]
        regrets = market.regrets - np.take_along_axis(market.regrets, base, 1)
        premiums = prices - prices[base]
        self.mismatch = midpoints(premiums + lam[:, None] * regrets - slacks + np.take_along_axis(slacks, base, 1))
        mean_premium = (self.parts * premiums).sum(1)
        self.mean_price = prices[base[:, 0]] + mean_premium
        self.premiums = midpoints(premiums - mean_premium[:, None])
        self.by_lam = give * midpoints(regrets - (self.parts * regrets).sum(1)[:, None])
        self.unspent = SAVING * smoothing.taus * (lam - 1 / lam)
        self.excess = midpoints(x @ prices + self.unspent - 1)
        self.eagerness = SAVING * smoothing.taus * (1 + 1 / (lam * lam)) - (self.by_lam * self.premiums).sum(1)
        """How fast an agent's excess grows with her λ."""
        self.relief = give * self.premiums - x
        """How fast it falls as a good gets dearer."""
        self.substitution = product(give.T * market.demands, self.parts)
        np.fill_diagonal(self.substitution, 0)
        self.inertia = market.noise / 2 * (self.substitution.sum(0) / market.supplies + 1 / self.scales)
        """About the rounding error of the system's diagonal. It holds a price that nothing else does."""
        self.cheapness = np.exp(-prices)

    def hold_back(self, drag: Any) -> bool:
        """Prepare steps in which λ_i changes by the part -excess_i / drag, at their end. With no drag that is Newton's.

        Says whether the determinant has the sign that it has under a great drag. If not, the step would run against
        an unstable motion, back towards a fold.
        """
        market = self.market
        self.pivots = midpoints(self.eagerness + drag / self.at.lam)
        system = product(self.by_lam.T * (market.demands / self.pivots), self.relief) - self.substitution
        np.fill_diagonal(system, 0)
        np.fill_diagonal(system, -system.sum(0))  # total demand is fixed, which gives the diagonal without cancellation
        level = self.cheapness / self.cheapness.sum()
        self.system = midpoints(system / market.supplies[:, None] + np.diag(self.inertia) + level)
        return bool(determinant_sign(self.system) == (-1) ** np.count_nonzero(self.pivots < 0))

    def newton(self) -> Step:
        market, x = self.market, self.at.shares
        push = self.give * (self.smoothing.products / x - self.at.slacks - self.mismatch)
        level = np.log(self.cheapness.sum(keepdims=True) / len(self.cheapness))
        surplus, oversold = x.sum(1) - 1, market.demands @ x / market.supplies - 1
        for errors in (surplus, oversold):
            errors[np.abs(errors) < market.noise] = 0
        return self._step(push, surplus, self.excess, oversold + level)

    def by_log_tau(self) -> Step:
        return self._step(self.give * self.at.slacks, 0, self.unspent, 0)

    def _step(self, push: Array, surplus: Any, excess: Array, oversold: Any) -> Step:
        """The step that undoes these errors, if at fixed p, w and λ the shares would change by `push`."""
        demands = self.market.demands
        dw = (push.sum(1) + surplus) / self.total
        dlam = (self.mean_price * surplus - excess - (self.premiums * push).sum(1)) / self.pivots
        demand = demands @ push - (demands * dw) @ self.give - (demands * dlam) @ self.by_lam
        dp = solve(self.system, (demand / self.market.supplies + oversold)[:, None])[:, 0]
        dw, dlam = dw - self.parts @ dp, dlam + self.relief @ dp / self.pivots
        dx = push - self.give * (dp + dw[:, None]) - self.by_lam * dlam[:, None]
        return Step(midpoints(dx / self.at.shares), dp, midpoints(dlam / self.at.lam))
