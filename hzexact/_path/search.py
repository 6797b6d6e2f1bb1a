"""What `find` tries, and in what order. Effort is counted in steps, not seconds, so the result never varies."""

from __future__ import annotations

import math
import time
from collections.abc import Generator, Iterator
from fractions import Fraction
from typing import NamedTuple

from .._core.equilibrium import Equilibrium
from .._core.market import Market
from . import support
from .arithmetic import DOUBLE, as_fraction, magnitude, working
from .finish import Finisher
from .homotopy import Curve, Point, Visit
from .newton import Root
from .rounding import Holdings, power_of_ten

_CURVES = 8  # each from its own seed
_FALLS = 30  # short cuts at the folds of one curve
_FAITHFUL = 4  # one curve in so many takes no short cut, since those can go round in circles
_SOLVES = 8000  # linear systems on one curve at one precision
_DEAR_ENTRIES, _DEAREST = 400, 8  # beyond doubles, a solve counts once for each so many utilities, up to so often
_FIRST_LEAF = 1e-6  # at a greater τ the shares are too rough to tell which vertex is feasible
_LEAF_FIRST = Fraction(1, 10**7)  # no point is rounded above this τ, since a leaf gives a tidier answer
_SPARE_DEPTH = 200  # halvings of τ beyond those at which the market's own numbers should have come apart
_TOP = -99  # the depth before any point: above that of every curve's start
_MARK_EVERY, _MARKS, _UNSOUND = 4, 9, 2  # halvings between marks; marks kept; the last, made as precision gave out
_IDLE = 2  # higher precisions in a row that may fail to go deeper
_USABLE = 0.8  # the share of the bits that can tell sizes apart; the rest is rounding error
_WANDERING = 300  # solves, if the sizes are further apart than that: the curve may wander in errors for ever
_SECOND_PRECISION = 128  # bits, when doubles give out
_SPARE_BITS = 80  # with which a leaf is solved, beyond those that ε needs
_PRICE_GRID = 10**9  # solutions whose prices agree on this grid are taken for one
_POLISH, _TINY = 16, 1e-300  # Newton's steps on a point that is to be rounded; the least error that a double can ask
_ROUNDING_LOSS = Fraction(1, 1000)  # of the error that an unfinished point has anyway
_BACK_OFF = 4  # by which the time until the next unfinished point is certified grows
_QUICK = ((1, 0), (4, 1000), (8, 3000))  # a degree, and the bits with which to look for it
_SLOW = ((16, 8000, 3), (6, 30000, 1), (24, 18000, 1), (32, 32000, 1))  # the same, and in how many solutions


class Mark(NamedTuple):
    """A point from which to take up the curve at a higher precision. Its depth is -log2 τ."""

    depth: int
    point: Point


def certified(market: Market, eps: Fraction, patience: float) -> Iterator[Equilibrium]:
    """Certified equilibria. If the search succeeds, the last is within `eps`.

    After `patience` seconds, and ever more rarely from then on, the point in hand is certified for what it is worth.
    """
    search = Search(market, eps, patience)
    for seed in range(_CURVES):
        if (yield from search.attempt(seed)):
            return
    # Every curve has ended at numbers of high degree. Fewer unknowns make for a lower one.
    hard = sorted(search.hard.values(), key=lambda root: len(root.moving))
    for degree, bits, count in _SLOW:
        for root in hard[:count]:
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
        retry_below: dict[bytes, Fraction] = {}  # for each support that was tried, the τ at which to try again
        close = min(self.eps / self.finisher.span / 8, _LEAF_FIRST)  # below this τ the point itself should do
        for curve, visit in self._descent(seed):
            tau, pattern = as_fraction(visit.point.tau), support.pattern(visit)
            if last and tau < retry_below.get(pattern, _FIRST_LEAF) and support.steady(last, visit):
                retry_below[pattern] = tau / 2 ** (curve.bits // 8)
                settled = yield from self._solve(curve, visit)
                if settled is not None:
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
        finisher = self.finisher
        deepest = 3 * finisher.detail + _SPARE_DEPTH + (magnitude(finisher.span / self.eps) if self.eps else 0)
        falls = 0 if (seed + 1) % _FAITHFUL == 0 else _FALLS
        marks: list[Mark] = []
        bits, idle = DOUBLE, 0
        while idle < _IDLE and _depth(marks) <= deepest:
            before = _depth(marks)
            del marks[-_UNSOUND:]
            with working(bits):
                curve = Curve(self.market, finisher.regrets, seed, bits)
                start = marks[-1].point.widened() if marks else curve.start()
            cost = 1 if bits == DOUBLE else min(max(curve.regrets.size / _DEAR_ENTRIES, 1), _DEAREST)
            for visit in _visits(curve, start, falls):
                yield curve, visit
                depth = -magnitude(as_fraction(visit.point.tau))
                if not marks or depth > _depth(marks) + _MARK_EVERY:
                    marks = [*marks, Mark(depth, visit.point)][-_MARKS:]
                if curve.solves > _SOLVES / cost:
                    return
                if depth > _USABLE * bits or (finisher.spread > _USABLE * bits and curve.solves > _WANDERING):
                    break
            idle = 0 if _depth(marks) > before + _MARK_EVERY else idle + 1
            bits = max(2 * bits, _SECOND_PRECISION + 3 * finisher.spread)

    def _solve(self, curve: Curve, visit: Visit) -> Generator[Equilibrium, None, bool | None]:
        """Solve the leaf that the curve points to: whether that meets the goal, or None if it is the wrong leaf."""
        finisher = self.finisher
        eps = self.eps or power_of_ten(Fraction(1, 2 ** (curve.bits + finisher.detail)))
        needed = max(magnitude(finisher.span / eps), 0) + finisher.spread + curve.bits - DOUBLE
        bits = 2 * needed + _SPARE_BITS
        for root in support.start(self.market, finisher.regrets, curve, visit).isolated(bits):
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

    def _candidate(self, curve: Curve, point: Point) -> tuple[list[Fraction], Holdings]:
        """A point of the curve, made to clear as nearly as its precision allows."""
        with working(curve.bits):
            if found := curve.correct(point, max(2.0 ** (-curve.bits / 4), _TINY), _POLISH):
                point = found.point
        groups = zip(self.market.demands, point.shares.tolist(), strict=True)
        holdings = [{j: size * as_fraction(x) for j, x in enumerate(row)} for size, row in groups]
        return [as_fraction(price) for price in point.prices], holdings

    def _progress(self, curve: Curve, point: Point) -> Iterator[Equilibrium]:
        solves = curve.solves
        candidate = self._candidate(curve, point)
        curve.solves = solves  # the clock must not sway the search
        loss = self.finisher.span * min(as_fraction(point.tau), Fraction(1)) * _ROUNDING_LOSS
        if found := self.finisher.measured(*candidate, loss):
            yield found
        self.patience = _BACK_OFF * (time.monotonic() - self.started)


def _depth(marks: list[Mark]) -> int:
    return marks[-1].depth if marks else _TOP


def _visits(curve: Curve, start: Point, falls: int) -> Iterator[Visit]:
    """The curve's points. Its settings are held for each step, and not while the caller has control."""
    steps = curve.follow(start, falls)
    while True:
        with working(curve.bits):
            visit = next(steps, None)
        if visit is None:
            return
        yield visit
