"""Equilibrium prices against a parameter. Each regime is drawn by itself, so that no line bridges a jump."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from .._numbers import Real
from .._parametric import Regimes
from .._parametric.market import functions
from .._report.formulas import formula
from ._branches import Arc, branches
from ._style import AS_TEXT, legend, name, number, place

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_LABEL = 70  # characters that fit under the picture


def _window(cuts: list[Real], low: Real | None, high: Real | None) -> tuple[Real, Real]:
    """The range; where it has no end, a stretch beyond the last cut."""
    cuts = cuts or [Fraction(0)]
    beyond = max(cuts[-1] - cuts[0], 2 * max(cuts[-1], -cuts[0]), Fraction(2))
    return cuts[0] - beyond if low is None else low, cuts[-1] + beyond if high is None else high


def _draw(panels: list[Axes], arc: Arc, ink: str, weight: float) -> None:
    ts = list(map(place, arc.ts))
    for j, panel in enumerate(panels):
        panel.plot(ts, arc.member[j], color=ink, linewidth=weight, solid_capstyle="butt")
        for end, closed in ((0, arc.regime.low_closed), (-1, arc.regime.high_closed)):
            if closed:
                panel.plot(ts[end], arc.member[j][end], "o", color=ink, markersize=3 + weight)
        for first, last in arc.pieces:
            if len(ts) > 1:
                panel.fill_between(ts, first[j], last[j], color=ink, alpha=0.3, linewidth=0)
            else:
                panel.vlines(ts, first[j], last[j], ink, linewidth=weight)


def _label(branch: list[Arc], k: int) -> str:
    """Its formulas from left to right, as far as they fit."""
    arcs = [arc for arc in branch if len(arc.ts) > 1] or branch
    texts = []
    for own in (arc.component for arc in arcs):
        member = f"({', '.join(map(formula, own.prices))})"
        texts.append(f"a family through {member}" if own.price_dimension else member)
    whole = ", then ".join(dict.fromkeys(texts))
    return next(text for text in (whole, f"{texts[0]}, ...", f"branch {k + 1}") if len(text) <= _LONGEST_LABEL)


def _panels(ax: Axes, goods: tuple[str, ...], cuts: list[Real]) -> list[Axes]:
    """One for each good, from the top."""
    ax.set_axis_off()
    panels: list[Axes] = []
    for below, good in zip(reversed(range(len(goods))), goods, strict=True):
        shared = panels[0] if panels else None
        box = 0, 0.94 * below / len(goods), 1, 0.85 / len(goods)
        panel = ax.inset_axes(box, sharex=shared, sharey=shared)
        panel.set_ylabel(name(good), **AS_TEXT)
        panel.tick_params(labelbottom=below == 0)
        for cut in cuts:
            panel.axvline(place(cut), color="0.8", linewidth=0.7, zorder=0)
        panels.append(panel)
    panels[0].margins(y=0.12)
    panels[0].secondary_xaxis("top").set_xticks(list(map(place, cuts)), [number(cut, 10) for cut in cuts], size=8)
    return panels


def against_parameter(ax: Axes, result: Regimes) -> None:
    """A panel for each good, and a colour for each branch, which is shaded between the ends of its families."""
    market, whole = result.market, functions(result.market).parameter.range
    cuts = sorted({end for part in (whole, *result) for end in (part.low, part.high) if end is not None})
    left, right = _window(cuts, whole.low, whole.high)
    panels, arcs = _panels(ax, market.goods, cuts), []
    for regime in result:
        low, high = left if regime.low is None else regime.low, right if regime.high is None else regime.high
        arcs.append([Arc.of(regime, own, market.symbol, low, high) for own in regime.components or ()])
    found = branches(arcs)
    for k, branch in enumerate(found):
        # Later branches are thinner, so that equal prices do not hide each other.
        weight = 1.5 + min(2, 5 / len(found)) * (len(found) - 1 - k)
        for arc in branch:
            _draw(panels, arc, f"C{k}", weight)
        ax.plot([], [], color=f"C{k}", linewidth=3, label=_label(branch, k))
    if not result.complete:
        for panel in panels:
            panel.axvspan(place(high), place(right), color="0.9", zorder=0)
        ax.plot([], [], color="0.9", linewidth=8, label="not settled")
    panels[-1].set_xlabel(name(market.parameter), **AS_TEXT)
    legend(ax, loc="upper center", bbox_to_anchor=(0.5, -0.13))
