"""A curve of smoothed equilibria, followed from a large smoothing τ towards 0.

Let x_i be one agent's shares, c_ij in [0, 1] her regret for good j, and σ_j that good's part of all supply:

    x_ij (p_j + w_i + λ_i c_ij) = τ r_i σ_j       shares sum to 1, and goods clear
    p · x_i + β τ r_i λ_i = 1                     Σ σ_j exp(-p_j) = 1

For large τ there is one solution, with x near σ. The curve through it cannot reach x = 0 or λ = 0 while τ > 0,
and every point on it is within O(τ) of an equilibrium in cheapest bundles. The weights r_i are arbitrary: unequal
ones keep a symmetric market's curve from branching, and other ones give another curve. The last equation only
chooses among equivalent prices.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from operator import truediv
from typing import Any

import numpy as np
from flint import fmpq

from .._core.market import Market
from .._numbers import to_fmpq
from .arithmetic import DOUBLE, Array, Regrets, approximate, determinant_sign, midpoints, product, solve, widen, working

_SAVING = 2.0**-10  # β. Budgets that bind early make the curve of a large market turn far less often.
_START = 512
_CLOSE = 0.02  # a point is on the curve when Newton's step changes no share by more than this part
_SHORTEST = 1e-4


@dataclass(frozen=True)
class Point:
    shares: Array
    prices: Array
    w: Array
    lam: Array
    tau: Any

    def widened(self) -> Point:
        return Point(*map(widen, vars(self).values()))


@dataclass(frozen=True)
class Move:
    """A change of a point. Shares, λ and τ change by their logarithms."""

    logs: Array  # of the shares, then λ, then τ
    prices: Array
    w: Array

    def plus(self, other: Move) -> Move:
        return Move(self.logs + other.logs, self.prices + other.prices, self.w + other.w)

    def times(self, factor: Any) -> Move:
        return Move(self.logs * factor, self.prices * factor, self.w * factor)

    def size(self) -> Any:
        return np.abs(midpoints(self.logs)).max()

    def applied(self, point: Point) -> Point:
        n, m = point.shares.shape
        factors = np.exp(self.logs)
        return Point(
            midpoints(point.shares * factors[: n * m].reshape(n, m)),
            midpoints(point.prices + self.prices),
            midpoints(point.w + self.w),
            midpoints(point.lam * factors[n * m : -1]),
            midpoints(point.tau * factors[-1]),
        )


@dataclass(frozen=True)
class Visit:
    """A point of the curve, and the tangent there, of size 1.

    The sign of the Jacobian's determinant orients the tangent, so it points the same way all along the curve.
    """

    point: Point
    tangent: Move

    def ahead(self, length: float) -> Point:
        """A guess at the point this far along. Huge prices follow powers of τ too, like the λ that pay them."""
        move = self.tangent.times(length)

        def grown(values: Array, changes: Array) -> Array:
            huge = (np.abs(values) > 1000) & (np.abs(changes) < np.abs(values) * abs(2 * length))
            changes[huge] = values[huge] * (np.exp(changes[huge] / values[huge]) - 1)
            return changes

        return Move(move.logs, grown(self.point.prices, move.prices), grown(self.point.w, move.w)).applied(self.point)

    @cached_property
    def powers(self) -> tuple[Array, Array]:
        """The powers of τ that the shares and λ follow here."""
        (n, m), logs = self.point.shares.shape, self.tangent.logs
        with working(DOUBLE):
            powers = np.nan_to_num((logs / logs[-1]).astype(float), nan=-1e9).clip(-1e9, 1e9)
        return powers[: n * m].reshape(n, m), powers[n * m : -1]


class Curve:
    def __init__(self, market: Market, regrets: Regrets, seed: int, bits: int) -> None:
        total, draw = sum(market.supplies), random.Random(seed).random
        ratio = truediv if bits == DOUBLE else fmpq
        self.regrets = approximate([[ratio(c, top) for c in row] for row in regrets for top in [max(row) or 1]], bits)
        self.demands = approximate([to_fmpq(size / total) for size in market.demands], bits)
        self.supplies = approximate([to_fmpq(size / total) for size in market.supplies], bits)
        self.weights = approximate([2 ** (min(seed + 1, 6) * (draw() - 0.5)) for _ in regrets], bits)
        self.bits, self.solves = bits, 0

    def start(self) -> Point:
        w = self.weights * _START
        return Point(np.outer(w / w, self.supplies), self.supplies * 0, w, 1 / (w * _SAVING), (w / self.weights)[0])

    def _linearize(self, point: Point, drag: float = 0) -> tuple[Move, Move, Array, int]:
        """Newton's step at fixed τ, and the derivative by log τ.

        Each agent's own unknowns are eliminated, so the work is linear in the number of agents. Also returned: the
        system left for the prices, and the sign of the determinant of what was eliminated. `drag` holds λ back.
        """
        self.solves += 1
        x, p, lam, c, sizes = point.shares, point.prices, point.lam, self.regrets, self.demands
        smoothing = self.weights * point.tau
        slack = np.outer(smoothing, self.supplies) / x
        give = x / slack  # how fast a share falls as its good gets dearer
        total = give.sum(1)
        spread = give / total[:, None]
        mean_c, mean_p = (spread * c).sum(1), spread @ p
        off_c, off_p = midpoints(c - mean_c[:, None]), midpoints(p - mean_p[:, None])
        by_lam = give * off_c
        pivots = midpoints(smoothing * _SAVING + drag / lam - (by_lam * off_p).sum(1))
        lam_by_price = (give * off_p - x) / pivots[:, None]
        links = product(give.T * sizes, spread)
        np.fill_diagonal(links, links[0, 0] * 0)  # the rows sum to 0, which gives the diagonal without cancellation
        system = np.diag(links.sum(1)) - links + product(by_lam.T * sizes, lam_by_price)
        cheapness = self.supplies * np.exp(-p)
        system = system / self.supplies[:, None] + cheapness / cheapness.sum()

        def eliminated(push: Array, unit: Any, budget: Array, clearing: Any, level: Any) -> tuple[Array, Array, Array]:
            dw = (push.sum(1) + unit) / total
            dlam = (mean_p * unit - budget - (off_p * push).sum(1)) / pivots
            demand = sizes @ (push - give * dw[:, None] - by_lam * dlam[:, None])
            return (demand + clearing) / self.supplies + level, dw, dlam

        error = midpoints(p + point.w[:, None] + lam[:, None] * c - slack)
        unspent, level = smoothing * _SAVING * lam, np.log(cheapness.sum(keepdims=True))
        newton = eliminated(-give * error, x.sum(1) - 1, x @ p + unspent - 1, sizes @ x - self.supplies, level)
        by_tau = eliminated(x, 0, unspent, 0, 0)
        changes = solve(system, np.stack([newton[0], by_tau[0]], axis=1))

        def move(dp: Array, dw: Array, dlam: Array, error: Any, dtau: int) -> Move:
            dw, dlam = dw - spread @ dp, dlam + lam_by_price @ dp
            shares = dtau - (error + dp + dw[:, None] + off_c * dlam[:, None]) / slack
            return Move(np.concatenate([shares.ravel(), dlam / lam, lam[:1] * 0 + dtau]), dp, dw - mean_c * dlam)

        sign = -1 if np.count_nonzero(pivots < 0) % 2 else 1
        return move(changes[:, 0], *newton[1:], error, 0), move(changes[:, 1], *by_tau[1:], 0, 1), system, sign

    def correct(self, point: Point, close: float = _CLOSE, tries: int = 5) -> Visit | None:
        """The nearest point of the curve, if Newton's method converges."""
        last = 6.0
        with suppress(ArithmeticError), np.errstate(all="ignore"):
            for _ in range(tries):
                newton, slope, system, sign = self._linearize(point)
                step = newton.plus(slope.times(-(newton.logs @ slope.logs) / (slope.logs @ slope.logs)))
                if not (size := float(step.size())) < last:
                    break
                point, last = step.applied(point), size
                if size < close:
                    return Visit(point, slope.times(sign * determinant_sign(system) / slope.size()))
        return None

    def _fall(self, point: Point) -> Visit | None:
        """From a fold, a point of the curve at half the τ: agents who overspend bid less, until none does."""
        point = replace(point, tau=point.tau / 2)
        with suppress(ArithmeticError):
            for _ in range(100):
                excess = point.shares @ point.prices + self.weights * point.lam * point.tau * _SAVING - 1
                step = self._linearize(point, drag=10 * float(np.abs(excess).max()))[0]
                size = float(step.size())
                point = step.times(1.5 / max(size, 1.5)).applied(point)
                if size < 0.05 and (found := self.correct(point)):
                    return found
        return None

    def follow(self, point: Point, falls: int) -> Iterator[Visit]:
        """Points of the curve, by arclength since it turns back, until the precision gives out.

        A large market's curve can wind for very long, so at its first `falls` folds a short cut is tried.
        """
        here, length, way = self.correct(point, tries=8), 1.0, 0
        while here:
            way, before = way or (1 if here.tangent.logs[-1] < 0 else -1), self.solves
            there = self.correct(here.ahead(way * length))
            if there and _cosine(here.tangent, there.tangent) < 0.9:  # its tangent predates Newton's last step
                there = self.correct(there.point)
            if there and _cosine(here.tangent, there.tangent) > 0.5:
                here = there
                length = min(length * {1: 2.5, 2: 1.8, 3: 1.3, 4: 1}.get(self.solves - before, 0.8), self.bits / 8)
                yield here
            elif (length := length / 2.5) < 0.1:  # the fault may lie with the point that the step starts from
                here = self.correct(here.point, length / 100) or here
            stuck = length < _SHORTEST
            if falls > 0 and (way * here.tangent.logs[-1] > 0 or stuck) and here.point.tau > 2.0 ** (-self.bits / 3):
                lower = self._fall(here.point)
                falls -= 1 if lower else 8
                if lower:
                    here, length, way = lower, 1.0, 0
            if length < _SHORTEST:
                return


def _cosine(first: Move, second: Move) -> float:
    a, b = first.logs.astype(float), second.logs.astype(float)
    return float(a @ b) / math.sqrt(float(a @ a) * float(b @ b))
