"""Equilibrium prices against a parameter. Each regime is drawn by itself, so that no line bridges a jump."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from .._numbers import between
from ._style import AS_TEXT, name, number, place

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._numbers import Real
    from .._parametric import Regime, Regimes

_SAMPLES = 60


def _window(cuts: list[Real], low: Real | None, high: Real | None) -> tuple[Real, Real]:
    """The range; where it has no end, a stretch beyond the last cut."""
    cuts = cuts or [Fraction(0)]
    beyond = max(cuts[-1] - cuts[0], 2 * max(cuts[-1], -cuts[0]), Fraction(2))
    return cuts[0] - beyond if low is None else low, cuts[-1] + beyond if high is None else high


def _samples(low: Real, high: Real) -> list[Fraction]:
    """Rationals that reach almost to both ends, where a formula may have no value."""
    near = (high - low) / 10**4
    step = (high - low - near) / _SAMPLES
    return [between(low + step * k, low + step * k + near) for k in range(_SAMPLES + 1)]


def _draw(panels: list[Axes], regime: Regime, symbol: Any, low: Real, high: Real) -> None:
    samples: list[Any] = _samples(low, high) if low < high else [low]
    ts = list(map(place, samples))

    def curve(price: Any) -> list[float]:
        return [float(price.subs(symbol, t)) for t in samples] if price.has(symbol) else [float(price)] * len(ts)

    components = regime.components or ()
    for k, component in enumerate(components):
        # Later components are thinner, so that equal prices do not hide each other.
        ink, weight = f"C{k}", 1.5 + min(2, 5 / len(components)) * (len(components) - 1 - k)
        for j, panel in enumerate(panels):
            ys = curve(component.prices[j])
            panel.plot(ts, ys, color=ink, linewidth=weight, solid_capstyle="butt")
            for end, closed in ((0, regime.low_closed), (-1, regime.high_closed)):
                if closed:
                    panel.plot(ts[end], ys[end], "o", color=ink, markersize=3 + weight)
            for piece in component.pieces:
                first, last = curve(piece.first[j]), curve(piece.last[j])
                if low < high:
                    panel.fill_between(ts, first, last, color=ink, alpha=0.3, linewidth=0)
                else:
                    panel.vlines(ts, first, last, ink, linewidth=weight)


def against_parameter(ax: Axes, result: Regimes) -> None:
    """A panel for each good. Within a regime, a colour is one component, shaded between the ends of its families."""
    regimes, market, count = result.regimes, result.market, len(result.market.goods)
    cuts = sorted({end for regime in regimes for end in (regime.low, regime.high) if end is not None})
    left, right = _window(cuts, regimes[0].low, regimes[-1].high)
    ax.set_axis_off()
    panels: list[Axes] = []
    for j, good in enumerate(market.goods):
        shared = panels[0] if panels else None
        box = 0, 0.94 * (count - 1 - j) / count, 1, 0.85 / count
        panels.append(panel := ax.inset_axes(box, sharex=shared, sharey=shared))
        panel.set_ylabel(name(good), **AS_TEXT)
        panel.tick_params(labelbottom=j == count - 1)
        for cut in cuts:
            panel.axvline(place(cut), color="0.8", linewidth=0.7, zorder=0)
    for regime in regimes:
        low, high = left if regime.low is None else regime.low, right if regime.high is None else regime.high
        _draw(panels, regime, market.symbol, low, high)
    panels[0].margins(y=0.12)
    panels[0].secondary_xaxis("top").set_xticks(list(map(place, cuts)), [number(cut, 10) for cut in cuts], size=8)
    panels[-1].set_xlabel(name(market.parameter), **AS_TEXT)
