"""What `find` tries, and in what order. Effort is counted in steps, not seconds, so the result never varies."""

from __future__ import annotations

import math
import time
from collections.abc import Generator, Iterator
from fractions import Fraction

import numpy as np
from threadpoolctl import ThreadpoolController

from .._core.equilibrium import Equilibrium
from .._core.market import Market
from .._numbers.precision import precision
from . import support
from .arithmetic import DOUBLE, as_fraction, magnitude
from .finish import Finisher
from .homotopy import Curve, Point, Visit
from .newton import Root
from .rounding import Holdings, power_of_ten

_THREADS = ThreadpoolController()
_CURVES = 8
_SOLVES = 8000  # on one curve at one precision; down to an eighth of that where each is dear
_FIRST_LEAF = 1e-6  # at a greater τ the shares are too rough to tell which vertex is feasible
_QUICK = ((1, 0), (4, 1000), (8, 3000))  # a degree, and the bits with which to look for it
_SLOW = ((16, 8000), (6, 30000), (24, 18000), (32, 32000))


def certified(market: Market, eps: Fraction, patience: float) -> Iterator[Equilibrium]:
    """Certified equilibria. If the search succeeds, the last is within `eps`.

    After `patience` seconds, and ever more rarely from then on, the point in hand is certified for what it is worth.
    """
    search = Search(market, eps, patience)
    # On matrices this small, threads gain nothing, cost dearly on a busy machine, and change how sums are rounded.
    with _THREADS.limit(limits=1, user_api="blas"):
        for seed in range(_CURVES):
            if (yield from search.attempt(seed)):
                return
    # Every curve has ended at numbers of high degree. Fewer unknowns make for a lower one.
    hard = sorted(search.hard.values(), key=lambda root: len(root.moving))
    for degree, bits in _SLOW:
        for root in hard[: 3 if bits < 10000 else 1]:
            if exact := search.finisher.exact(root, degree, bits):
                yield exact
                return


class Search:
    def __init__(self, market: Market, eps: Fraction, patience: float) -> None:
        self.market, self.eps, self.finisher = market, eps, Finisher(market)
        self.started, self.patience = time.monotonic(), patience
        self.hard: dict[tuple[int, ...], Root] = {}
        """Solutions that are not exact yet, by their prices' first digits."""

    def attempt(self, seed: int) -> Generator[Equilibrium, None, bool]:
        """Follow one curve, and say whether that met the goal."""
        last: Visit | None = None
        tried: dict[bytes, Fraction] = {}
        # Below this τ the point itself will do. A leaf gives a tidier answer, so it always has its chance first.
        close = min(self.eps / self.finisher.span / 8, Fraction(1, 10**7))
        for curve, visit in self._descent(seed):
            tau, pattern = as_fraction(visit.point.tau), support.pattern(visit)
            if last and tau < tried.get(pattern, _FIRST_LEAF) and support.steady(last, visit):
                tried[pattern] = tau / 2 ** (curve.bits // 8)
                if (settled := (yield from self._solve(curve, visit))) is not None:
                    return settled
            if tau < close:
                close = tau / 100
                if found := self.finisher.rounded(*self._candidate(curve, visit.point), self.eps):
                    yield found
                    return True
            if time.monotonic() > self.started + self.patience:
                yield from self._progress(curve, visit.point)
            last = visit
        if last:
            yield from self._progress(curve, last.point)
        return False

    def _descent(self, seed: int) -> Iterator[tuple[Curve, Visit]]:
        """The points of one curve, at ever higher precision, for as long as that takes τ lower."""
        finisher, bits, idle = self.finisher, DOUBLE, 0
        deepest = 3 * finisher.detail + 200 + (magnitude(finisher.span / self.eps) if self.eps else 0)
        marks: list[tuple[int, Point]] = []  # -log2 τ, and the point there
        while idle < 2 and not (marks and marks[-1][0] > deepest):
            depth = marks[-1][0] if marks else -99
            del marks[-2:]  # the last points before the precision gave out are not sound
            with precision(bits), np.errstate(all="ignore"):
                curve = Curve(self.market, finisher.regrets, seed, bits)
                visits = curve.follow(marks[-1][1].widened() if marks else curve.start(), 0 if seed % 4 == 3 else 30)
            while True:
                with precision(bits), np.errstate(all="ignore"):  # not held while the caller has control
                    visit = next(visits, None)
                if visit is None:
                    break
                yield curve, visit
                reached = -magnitude(as_fraction(visit.point.tau))
                if not marks or reached > marks[-1][0] + 4:
                    marks = [*marks[-8:], (reached, visit.point)]
                if curve.solves > _SOLVES / (1 if bits == DOUBLE else min(max(curve.regrets.size / 400, 1), 8)):
                    return
                # With sizes further apart than the precision, the curve may wander in rounding errors for ever.
                if reached > 0.8 * bits or (finisher.spread > 0.8 * bits and curve.solves > 300):
                    break
            idle = 0 if marks and marks[-1][0] > depth + 4 else idle + 1
            bits = max(2 * bits, 128 + 3 * finisher.spread)

    def _solve(self, curve: Curve, visit: Visit) -> Generator[Equilibrium, None, bool | None]:
        """Solve the leaf that the curve points to: True if that meets the goal, None if it is the wrong leaf."""
        finisher = self.finisher
        eps = self.eps or power_of_ten(Fraction(1, 2 ** (curve.bits + finisher.detail)))
        bits = 2 * (max(magnitude(finisher.span / eps), 0) + finisher.spread + curve.bits - DOUBLE) + 80
        for root in support.start(self.market, finisher.regrets, curve, visit).isolated(bits):
            if (near := finisher.near(root, eps, bits)) is None:
                continue
            yield near
            if self.eps:
                return True
            if (key := tuple(math.floor(price * 10**9) for price in near.prices)) not in self.hard:
                self.hard[key] = root
                for degree, more in _QUICK:
                    if exact := finisher.exact(root, degree, max(bits, more)):
                        yield exact
                        return True
            return False
        return None

    def _candidate(self, curve: Curve, point: Point) -> tuple[list[Fraction], Holdings]:
        """A point of the curve, made to clear as nearly as its precision allows."""
        with precision(curve.bits):
            if found := curve.correct(point, max(2.0 ** (-curve.bits / 4), 1e-300), 16):
                point = found.point
        groups = zip(self.market.demands, point.shares.tolist(), strict=True)
        holdings = [{j: size * as_fraction(x) for j, x in enumerate(row)} for size, row in groups]
        return [as_fraction(price) for price in point.prices], holdings

    def _progress(self, curve: Curve, point: Point) -> Iterator[Equilibrium]:
        solves = curve.solves
        candidate, curve.solves = self._candidate(curve, point), solves  # the clock must not sway the search
        found = self.finisher.measured(*candidate, self.finisher.span * min(as_fraction(point.tau), Fraction(1)) / 1000)
        if found:
            yield found
        self.patience = 4 * (time.monotonic() - self.started)
