"""Smoothed equilibria at ever lower τ, each found from the last.

The solutions form a curve that turns back at many folds, so it is not followed. Instead agents who overspend bid less
and the others more, in implicit steps. The drag on that motion fades as it settles, which leaves Newton's method.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from .arithmetic import as_fraction, midpoints, working
from .smoothing import SAVING, Iterate, Linearized, ScaledMarket, Smoothing, Step

_FALL = 0.9  # the part of itself by which a share or a slack may fall in a step
_LAM_FALL, _LAM_RISE = 0.7, 10  # likewise for a λ
_SHORT = 0.2  # a step that has to be cut to this part needs more drag
_LEAST_DRAG = 1.0  # when any is needed, in units of the greatest excess
_TRIES = 40  # of ever more drag; if none is enough, the determinant is mere rounding error
_SETTLED = 100  # the excess at which τ may fall again, in units of the group's own τ_i
_EASY, _BOLDEST = 2, 8  # after a stage of so few steps τ falls faster, by up to this factor


@dataclass(frozen=True)
class Stage:
    """A smoothed equilibrium, near enough."""

    market: ScaledMarket
    tau: Any
    smoothing: Smoothing
    iterate: Iterate

    def error(self, span: Fraction) -> Fraction:
        """An estimate of its ε, if no agent's utilities range over more than `span`."""
        with working(self.market.bits):
            gaps = self.smoothing.products.sum(1)  # what she could save, in money, at the same utility
            losses = gaps / np.maximum(self.iterate.lam, 1) + SAVING * self.smoothing.taus
            return max(as_fraction(gaps.max()), span * as_fraction(losses.max()))

    @cached_property
    def powers(self) -> Step:
        """The powers of τ that the shares and λ follow here, as doubles. NaN if the equations are singular."""
        with working(self.market.bits), suppress(ArithmeticError):
            near = Linearized(self.market, self.iterate, self.smoothing)
            near.hold_back(0)
            return Step(*(part.astype(float) for part in near.by_log_tau()))
        return Step(*np.full((3, 1), np.nan))


class Descent:
    """The iterate in hand, and the drag on it."""

    def __init__(self, market: ScaledMarket, iterate: Iterate) -> None:
        self.market, self.iterate, self.drag = market, iterate, 0.0
        self.last_change = np.zeros(len(iterate.lam))

    def stages(self, tau: Any, limit: int) -> Iterator[Stage]:
        """From this τ down, until a stage takes more than `limit` steps."""
        fall, steps = 2.0, 0
        while steps < limit:
            with working(self.market.bits):  # held for a step at a time, so that other threads get their turns
                if steps == 0:
                    smoothing = self.market.smoothing(tau, self.iterate.prices)
                    self.last_change *= 0
                try:
                    settled, steps = self._step(smoothing), steps + 1
                except ArithmeticError:
                    return
                if not settled:
                    continue
                stage = Stage(self.market, tau, smoothing, self.iterate)
                fall = min(2 * fall, _BOLDEST) if steps <= _EASY else max(fall / 2, 2)
                tau, steps = tau / fall, 0
            yield stage

    def _step(self, smoothing: Smoothing) -> bool:
        """Take one, and say whether that has settled it."""
        near = Linearized(self.market, self.iterate, smoothing)
        excess = np.abs(near.excess)
        for _ in range(_TRIES):
            if near.hold_back(self.drag * max(excess.max(), self.market.noise)):
                break
            self.drag = max(4 * self.drag, _LEAST_DRAG)
        else:
            raise ArithmeticError
        step = near.newton()
        self.iterate, length = _advanced(near, step)
        change = step.lam.astype(float)  # it swings back if it turns by more than 120°
        swings_back = change @ self.last_change < -np.linalg.norm(change) * np.linalg.norm(self.last_change) / 2
        self.drag = max(2 * self.drag, _LEAST_DRAG) if length < _SHORT or swings_back else self.drag / 2
        self.last_change = change
        return length == 1 and bool((excess < _SETTLED * np.clip(smoothing.taus, self.market.noise, 1)).all())


def _advanced(near: Linearized, step: Step) -> tuple[Iterate, float]:
    """The next iterate, and the part of the step that led there.

    Of a share and its slack, the one that is large on its own scale moves in a straight line, as it would in the
    simplex method. The other follows from their product.
    """
    at, products = near.at, near.smoothing.products
    bought = at.shares * near.scales > at.slacks * near.market.most
    slack_changes = products / (at.shares * at.slacks) - 1 - step.shares
    changes = midpoints(np.where(bought, step.shares, slack_changes))
    strains = [-changes.min() / _FALL, -step.lam.min() / _LAM_FALL, step.lam.max() / _LAM_RISE]
    if not np.isfinite([float(strain) for strain in strains]).all():
        raise ArithmeticError
    length = 1 / max(1, *map(float, strains))
    leading = np.where(bought, at.shares, at.slacks) * (1 + length * changes)
    following = products / leading
    shares, slacks = np.where(bought, leading, following), np.where(bought, following, leading)
    prices, lam = at.prices + length * step.prices, at.lam * (1 + length * step.lam)
    return Iterate(*map(midpoints, (shares, slacks, prices, lam))), length
