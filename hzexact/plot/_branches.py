"""Which component of one regime goes on as which of the next? It only chooses colours, so floats will do."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from .._numbers import Real, between

if TYPE_CHECKING:
    from sympy import Expr, Symbol

    from .._parametric import Regime
    from .._parametric.results import ParametricComponent

_SAMPLES = 60
_MARGIN = Fraction(1, 10**12)  # the part of a regime that is left out at each end, where a formula may have no value
_TOUCHING = 1e-3  # a square root is still about 1e-6 from its limit at that margin


@dataclass(frozen=True)
class Arc:
    """A component over one regime, at sample values of the parameter."""

    regime: Regime
    component: ParametricComponent
    ts: list[Real]
    member: list[list[float]]
    """For each good, its price at each sample."""
    pieces: list[tuple[list[list[float]], list[list[float]]]]
    """Likewise for the first and the last prices of each piece."""

    @staticmethod
    def of(regime: Regime, component: ParametricComponent, symbol: Symbol, low: Real, high: Real) -> Arc:
        margin = (high - low) * _MARGIN
        starts = (low + (high - low - margin) * k / _SAMPLES for k in range(_SAMPLES + 1))
        ts: list[Real] = [between(start, start + margin) for start in starts] if low < high else [low]

        def curves(prices: tuple[Expr, ...]) -> list[list[float]]:
            return [[float(p.subs(symbol, t) if p.has(symbol) else p) for t in ts] for p in prices]

        pieces = [(curves(piece.first), curves(piece.last)) for piece in component.pieces]
        return Arc(regime, component, ts, curves(component.prices), pieces)

    def spans(self, sample: int) -> list[tuple[float, float]]:
        """For each good, the least and the greatest price that is drawn at this sample."""
        drawn = [self.member, *(end for piece in self.pieces for end in piece)]
        by_good = ([curve[sample] for curve in curves] for curves in zip(*drawn, strict=True))
        return [(min(prices), max(prices)) for prices in by_good]


def _jump(left: Arc, right: Arc) -> float:
    """How far one starts from where the other ends. Below 0 if they have the same formula, which counts for more."""
    if left.component.prices == right.component.prices:
        return -1.0
    pairs = zip(left.spans(-1), right.spans(0), strict=True)
    return max(max(a_low - b_high, b_low - a_high, 0.0) for (a_low, a_high), (b_low, b_high) in pairs)


def branches(regimes: list[list[Arc]]) -> list[list[Arc]]:
    """The arcs of each regime, from left to right, joined into branches. A branch has one arc in a regime."""
    found: list[list[Arc]] = []
    open_ends: list[list[Arc]] = []  # the branches that reach the start of the next regime
    for arcs in regimes:
        options = sorted(
            (_jump(branch[-1], arc), b, a) for b, branch in enumerate(open_ends) for a, arc in enumerate(arcs)
        )
        continues: dict[int, int] = {}
        for jump, b, a in options:
            if jump < _TOUCHING and a not in continues and b not in continues.values():
                continues[a] = b
        grown = [open_ends[continues[a]] if a in continues else [] for a in range(len(arcs))]
        found += [branch for branch in grown if not branch]
        for branch, arc in zip(grown, arcs, strict=True):
            branch.append(arc)
        # Branches that meet in a regime of one point may part again after it.
        is_point = len(arcs[0].ts) == 1
        open_ends = grown + [branch for b, branch in enumerate(open_ends) if is_point and b not in continues.values()]
    return found
