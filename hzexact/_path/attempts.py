"""What `find` tries, and in what order. Effort is counted in steps, not seconds, so the result never varies."""

from __future__ import annotations

import math
import time
from collections.abc import Generator, Iterator
from fractions import Fraction

from .._core.equilibrium import Equilibrium
from .._core.market import Market
from . import support
from .arithmetic import DOUBLE, as_fraction, magnitude, two_to, widen, working
from .descent import Descent, Stage
from .finish import Finisher
from .newton import Root
from .rounding import power_of_ten
from .smoothing import FIRST_TAU, Iterate, ScaledMarket

_DESCENTS = 8  # each with weights from its own seed
_IN_DOUBLES = 3  # the first descents do not raise the precision for a stage that fails, which seldom lacks it
_STEPS, _STEPS_PER_GOOD = 500, 5  # at one τ, after which the bidding is taken to go round in circles
_FINE_STEPS = 100  # the same beyond doubles, where a step is dear and few changes of support are left
_FIRST_LEAF = Fraction(1, 10**6)  # at a greater τ the shares are too rough to tell which vertex is feasible
_MANY_GOODS, _LATE_LEAF = 200, Fraction(1, 10**15)  # then a leaf is dear, and waits until rounding has had its chance
_FIRST_ROUNDING = Fraction(1, 10**8)  # no stage is rounded at a greater τ, since a leaf gives a tidier answer
_RETRIES = 8  # about how often a leaf, or a rounding, is tried at one precision
_SPARE_DEPTH = 200  # halvings of τ beyond those at which the market's own numbers should have come apart
_WIDEST = 300  # bits between sizes at which their products still fit a double
_SECOND_PRECISION = 128  # bits, when doubles give out
_SPARE_BITS = 80  # with which a leaf is solved, beyond those that ε needs
_PRICE_GRID = 10**9  # solutions whose prices agree on this grid are taken for one
_BACK_OFF = 4  # by which the time until the next unfinished stage is certified grows
_QUICK = ((1, 0), (4, 1000), (8, 3000))  # a degree, and the bits with which to look for it
_SLOW = ((16, 8000, 3), (6, 30000, 1), (24, 18000, 1), (32, 32000, 1))  # the same, and in how many solutions


def certified(market: Market, eps: Fraction, patience: float) -> Iterator[Equilibrium | Fraction]:
    """Certified equilibria, and each stage's estimated ε. On success, the last is an equilibrium within `eps`.

    After `patience` seconds, and ever more rarely from then on, the stage in hand is certified for what it is worth.
    """
    attempts = Attempts(market, eps, patience)
    for seed in range(_DESCENTS):
        if (yield from attempts.attempt(seed)):
            return
    # Every descent has ended at numbers of high degree. Fewer unknowns make for a lower one.
    hard = sorted(attempts.hard.values(), key=lambda root: len(root.moving))
    for degree, bits, count in _SLOW:
        for root in hard[:count]:
            if exact := attempts.finisher.exact(root, degree, bits):
                yield exact
                return


class Attempts:
    def __init__(self, market: Market, eps: Fraction, patience: float) -> None:
        self.market, self.eps, self.finisher = market, eps, Finisher(market)
        self.started, self.patience = time.monotonic(), patience
        self.hard: dict[tuple[int, ...], Root] = {}
        """Solutions that are not exact yet, by their prices' first digits."""

    def attempt(self, seed: int) -> Generator[Equilibrium | Fraction, None, bool]:
        """Make one descent, and say whether that met the goal."""
        last: Stage | None = None
        round_below = _FIRST_ROUNDING
        solve_below = _LATE_LEAF if self.eps and len(self.market.goods) > _MANY_GOODS else _FIRST_LEAF
        for stage in self._stages(seed):
            tau, error = as_fraction(stage.tau), stage.error(self.finisher.span)
            yield error
            if last and tau < solve_below and support.steady(last, stage):
                solve_below = tau / 2 ** (stage.market.bits // _RETRIES)
                met = yield from self._solve(stage)
                if met is not None:
                    return met
            if tau < round_below and 8 * error < self.eps:  # which leaves most of ε to the rounding
                round_below = tau / 2 ** (stage.market.bits // _RETRIES)
                if found := self.finisher.rounded(*support.candidate(self.market, stage), self.eps):
                    yield found
                    return True
            if time.monotonic() > self.started + self.patience:
                yield from self._interim(stage)
            last = stage
        if last:
            yield from self._interim(last)
        return False

    def _stages(self, seed: int) -> Iterator[Stage]:
        """The stages of one descent. A precision serves until τ is as small as its rounding, or a stage fails."""
        finisher = self.finisher
        for_eps = max(magnitude(finisher.span / self.eps), 0) if self.eps else 0
        deepest = 3 * finisher.detail + _SPARE_DEPTH + for_eps
        finer = _SECOND_PRECISION + 3 * finisher.spread
        bits = DOUBLE if finisher.spread < _WIDEST else finer
        limit = _STEPS + _STEPS_PER_GOOD * len(self.market.goods)
        last: Stage | None = None
        depth = 0  # -log2 τ
        while depth <= deepest:
            with working(bits):
                scaled = ScaledMarket(self.market, finisher.regrets, finisher.spread, seed, bits)
                if last:
                    start, tau = Iterate(*map(widen, last.iterate)), widen(last.tau)
                else:
                    start, tau = scaled.start(), FIRST_TAU * two_to(0, bits)
            before = depth
            for last in Descent(scaled, start).stages(tau, limit):
                yield last
                depth = -magnitude(as_fraction(last.tau))
                if depth > min(bits, deepest):
                    break
            else:
                if seed < _IN_DOUBLES or depth <= before:
                    return
            bits, limit = max(2 * bits, finer), _FINE_STEPS

    def _solve(self, stage: Stage) -> Generator[Equilibrium, None, bool | None]:
        """Solve the leaf that a stage points to: whether that meets the goal, or None if it is the wrong leaf."""
        finisher, rough = self.finisher, stage.market.bits
        eps = self.eps or power_of_ten(Fraction(1, 2 ** (rough + finisher.detail)))
        needed = max(magnitude(finisher.span / eps), 0) + finisher.spread + rough - DOUBLE
        bits = 2 * needed + _SPARE_BITS
        for root in support.start(self.market, finisher.regrets, stage).isolated(bits):
            near = finisher.near(root, eps, bits)
            if near is None:
                continue
            yield near
            if self.eps:
                return True
            key = tuple(math.floor(price * _PRICE_GRID) for price in near.prices)
            if key not in self.hard:
                self.hard[key] = root
                for degree, more in _QUICK:
                    if exact := finisher.exact(root, degree, max(bits, more)):
                        yield exact
                        return True
            return False
        return None

    def _interim(self, stage: Stage) -> Iterator[Equilibrium]:
        loss = min(stage.error(self.finisher.span), Fraction(1))
        if found := self.finisher.measured(*support.candidate(self.market, stage), loss):
            yield found
        self.patience = _BACK_OFF * (time.monotonic() - self.started)
