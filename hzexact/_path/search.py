"""What `find` tries, and in what order. Effort is counted in steps, not seconds, so the result never varies."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator
from fractions import Fraction

import numpy as np
from flint import arb, ctx, fmpq

from .._core.equilibrium import Equilibrium, certify
from .._core.market import Market
from .._numbers import Real, between
from .arithmetic import DOUBLE, as_fraction, magnitude, midpoints
from .finish import Finisher
from .homotopy import Curve, Point, Visit
from .leaf import Leaf
from .newton import Root
from .rounding import power_of_ten
from .vertex import thinned

_CURVES = 8
_SOLVES = 4000  # on one curve in doubles, and a quarter of that at each higher precision
_VANISHING = 0.15  # a quantity that falls faster than this power of τ is taken to end at 0
_QUICK = ((1, 0), (4, 1000), (8, 3000))  # a degree, and the bits with which to look for it
_SLOW = ((16, 8000), (6, 30000), (24, 18000), (32, 32000))


def certified(market: Market, eps: Real) -> Iterator[Equilibrium]:
    """Certified equilibria. If the search succeeds, the last is within `eps`."""
    if not isinstance(eps, Fraction):
        for found in certified(market, lower := between(eps / 2, eps)):
            yield (
                certify(market, found.prices, found.allocation, cheapest=True, eps=eps) if found.eps <= lower else found
            )
        return
    run = _Search(market, eps)
    for seed in range(_CURVES):
        if (yield from run.attempt(seed)):
            return
    # Every curve has ended at numbers of high degree. Fewer unknowns make for a lower one.
    hard = sorted(run.hard.values(), key=lambda root: len(root.moving))
    for degree, bits in _SLOW:
        for root in hard[: 3 if bits < 10000 else 1]:
            if exact := run.finisher.exact(root, degree, bits):
                yield exact
                return


class _Search:
    def __init__(self, market: Market, eps: Fraction) -> None:
        self.market, self.eps, self.finisher = market, eps, Finisher(market)
        self.hard: dict[tuple[float, ...], Root] = {}
        """Solutions that are not exact yet, by their prices."""

    def attempt(self, seed: int) -> Generator[Equilibrium, None, bool]:
        """Follow one curve, and say whether that met the goal."""
        last: Visit | None = None
        tried: dict[bytes, Fraction] = {}
        started, wait = time.monotonic(), 1.0
        close = min(self.eps / self.finisher.span / 8, Fraction(1, 10**7))
        for curve, visit in self._descent(seed):
            tau = as_fraction(visit.point.tau)
            pattern = np.digitize(visit.powers[0], (_VANISHING, 1 - _VANISHING)).tobytes()
            if last is not None and tau < tried.get(pattern, 0.1) and _steady(last, visit):
                tried[pattern] = tau / 2 ** (curve.bits // 8)
                if (settled := (yield from self._solve(curve, visit))) is not None:
                    return settled
            if tau < close:
                close = tau / 100
                if found := self._round(curve, visit.point, self.eps):
                    yield found
                    return True
            elif time.monotonic() > started + wait:  # something to show, should the search be stopped
                yield from self._progress(curve, visit.point)
                wait = 3 * (time.monotonic() - started)
            last = visit
        if last is not None:
            yield from self._progress(curve, last.point)
        return False

    def _descent(self, seed: int) -> Iterator[tuple[Curve, Visit]]:
        """The points of one curve, at ever higher precision, for as long as that takes τ lower."""
        finisher, bits, idle = self.finisher, DOUBLE, 0
        deepest = 3 * finisher.detail + 200 + (-magnitude(self.eps / finisher.span) if self.eps else 0)
        marks: list[tuple[int, Point]] = []  # with -log2 τ; the last ones before the precision gave out are not sound
        while idle < 2 and not (marks and marks[-1][0] > deepest):
            depth = marks[-1][0] if marks else -99
            del marks[-2:]
            with ctx.workprec(bits), np.errstate(all="ignore"):
                curve = Curve(self.market, finisher.regrets, seed, bits)
                visits = curve.follow(marks[-1][1].widened() if marks else curve.start(), 0 if seed % 4 == 3 else 30)
            while True:
                with ctx.workprec(bits), np.errstate(all="ignore"):  # not held while the caller has control
                    visit = next(visits, None)
                if visit is None:
                    break
                yield curve, visit
                reached = -magnitude(as_fraction(visit.point.tau))
                if not marks or reached > marks[-1][0] + 4:
                    marks.append((reached, visit.point))
                if curve.solves > (_SOLVES if bits == DOUBLE else _SOLVES // 4):
                    return
                if reached > 0.8 * bits:
                    break
            idle = 0 if marks and marks[-1][0] > depth + 4 else idle + 1
            bits = max(2 * bits, 128 + 3 * finisher.spread)

    def _solve(self, curve: Curve, visit: Visit) -> Generator[Equilibrium, None, bool | None]:
        """Solve the leaf that the curve points to: True if that meets the goal, None if it is the wrong leaf."""
        finisher, rough = self.finisher, curve.bits
        eps = self.eps or power_of_ten(Fraction(1, 2 ** (rough + finisher.detail)))
        bits = 2 * (max(magnitude(finisher.span / eps), 0) + finisher.spread + rough - DOUBLE) + 80
        for root in self._start(curve, visit).isolated(bits):
            if (near := finisher.near(root, eps, bits)) is None:
                continue
            yield near
            if self.eps:
                return True
            if (key := tuple(round(float(min(price, 10**9)), 9) for price in near.prices)) not in self.hard:
                self.hard[key] = root
                for degree, more in _QUICK:
                    if exact := finisher.exact(root, degree, max(bits, more)):
                        yield exact
                        return True
            return False
        return None

    def _start(self, curve: Curve, visit: Visit) -> Root:
        """Who buys what, read from how fast each share falls with τ."""
        point, powers, regrets, bits = visit.point, visit.powers[0], self.finisher.regrets, curve.bits
        held = [np.flatnonzero(row <= max(_VANISHING, row.min())).tolist() for row in powers]
        with ctx.workprec(bits):
            held = thinned(curve.regrets, midpoints(point.shares * curve.demands[:, None]), held, bits)
        # A share and its slack multiply to τ, so a power between 0 and 1 means that both vanish.
        both = (powers > _VANISHING) & (powers < 1 - _VANISHING)
        tight = [sorted({*goods, *np.flatnonzero(row).tolist()}) for goods, row in zip(held, both, strict=True)]
        by_price = np.argsort(-point.prices, kind="stable").tolist()
        leaf = Leaf(self.market, regrets, held, tight, (visit.powers[1] > _VANISHING - 1).tolist(), by_price)
        cheapest = by_price[-1]
        with ctx.workprec(bits):
            q = (point.prices - 1) / (1 - point.prices[cheapest])
            return Root(
                leaf, {cheapest: fmpq(-1)}, {k: arb(q[k]).mid() for k in leaf.directions if k != cheapest}, bits
            )

    def _round(self, curve: Curve, point: Point, eps: Fraction) -> Equilibrium | None:
        """A point of the curve itself, rounded. This needs no leaf, but τ must be about as small as `eps`."""
        with ctx.workprec(curve.bits):
            if found := curve.correct(
                point, max(float(min(eps / self.finisher.span, Fraction(1))) ** 0.5 / 100, 1e-300), 12
            ):
                point = found.point
        groups = zip(self.market.demands, point.shares.tolist(), strict=True)
        holdings = [{j: size * as_fraction(x) for j, x in enumerate(row)} for size, row in groups]
        return self.finisher.rounded([as_fraction(price) for price in point.prices], holdings, eps)

    def _progress(self, curve: Curve, point: Point) -> Iterator[Equilibrium]:
        eps = power_of_ten(10 * self.finisher.span * min(as_fraction(point.tau), Fraction(1)))
        if eps > self.eps and (found := self._round(curve, point, eps)):
            yield found


def _steady(last: Visit, visit: Visit) -> bool:
    """Whether each share has kept to one power of τ over a fair stretch."""
    near = abs(visit.powers[0] - np.round(visit.powers[0])) < 0.1
    kept = abs(visit.powers[0] - last.powers[0]) < 0.03
    return bool(visit.point.tau < last.point.tau / 2 and (near | kept).all() and visit.powers[0].min() > -0.1)
