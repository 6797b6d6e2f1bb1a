"""Equilibrium prices.

Normalized prices of three goods lie on the three faces p_j = 0 of the positive orthant. Seen along (1, 1, 1), these
faces tile the plane without overlap, so the picture joins and parts components exactly as the prices do.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._cases import Component, Solution
from .._errors import InputError, NotSettled
from ._outline import outlines
from ._regimes import against_parameter
from ._style import AS_TEXT, axes, legend, name, number, place

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._parametric import Regimes

Point = tuple[float, float]
_DIRECTIONS = ((-math.sqrt(3) / 2, -0.5), (0.0, 1.0), (math.sqrt(3) / 2, -0.5))


def _seen(prices: Sequence[float]) -> Point:
    x, y = (sum(p * direction[k] for p, direction in zip(prices, _DIRECTIONS, strict=True)) for k in (0, 1))
    return x, y


def _along(lengths: dict[int, float]) -> Point:
    return _seen([lengths.get(j, 0) for j in range(3)])


def _frame(ax: Axes, goods: Sequence[str], reach: float) -> None:
    from matplotlib.ticker import MaxNLocator

    ticks = [float(t) for t in MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, reach * 1.05) if t > 0]
    top = ticks[-1]
    for j, good in enumerate(goods):
        for t in ticks:
            corners = _along({j: t, (j + 1) % 3: top}), _along({j: t}), _along({j: t, (j + 2) % 3: top})
            ax.plot(*zip(*corners, strict=True), color="0.88", linewidth=0.7, zorder=0)
            offset = (-11, -5) if j == 1 else (0, -13)
            ax.annotate(f"{t:g}", corners[1], offset, textcoords="offset points", ha="center", size=7, color="0.4")
        ax.plot(*zip((0, 0), _along({j: top * 1.06}), strict=True), color="0.3", linewidth=1, zorder=1)
        x, y = _along({j: top * 1.1})
        ax.text(x, y - 0.22 * top * (j != 1), f"price of {name(good)}", ha="center", **AS_TEXT)
    ax.set(aspect="equal", xlim=(-1.3 * top, 1.3 * top), ylim=(-1.05 * top, 1.25 * top))
    ax.set_axis_off()


def _polygon(corners: list[Point]) -> list[Point]:
    cx, cy = (sum(values) / len(corners) for values in zip(*corners, strict=True))
    return sorted(corners, key=lambda corner: math.atan2(corner[1] - cy, corner[0] - cx))


def _label(component: Component) -> str:
    member = f"({', '.join(map(number, component.prices[:6]))}{', ...' * (len(component.prices) > 6)})"
    return member if component.price_dimension == 0 else f"a family through {member}"


def _three_goods(ax: Axes, solution: Solution) -> None:
    from matplotlib.colors import to_rgb

    reach = 1.0
    for k, component in enumerate(solution.components):
        pale = 0.5 * (component.price_dimension == 2)  # so that the axes show through a region
        ink = [pale + (1 - pale) * part for part in to_rgb(f"C{k}")]
        for piece in component.pieces:
            for outline in outlines(piece) if piece.vertices is None else [piece.vertices]:
                reach = max(reach, *(place(max(corner)) for corner in outline))
                corners = [_seen(list(map(place, corner))) for corner in outline]
                xs, ys = zip(*(corners if piece.vertices is None else _polygon(corners)), strict=True)
                if piece.dimension == 2 and len(corners) > 2:
                    ax.fill(xs, ys, color=ink, linewidth=0.6, zorder=0.5)
                else:
                    ax.plot(xs, ys, color=ink, linewidth=3, solid_capstyle="round", zorder=0.5 if pale else 2)
        member = _seen(list(map(place, component.prices)))
        ax.plot(*member, "o", color=f"C{k}", markersize=8, zorder=3, label=_label(component))
    _frame(ax, solution.market.goods, reach)


def _any_goods(ax: Axes, solution: Solution) -> None:
    goods, count = solution.market.goods, len(solution.components)
    for k, component in enumerate(solution.components):
        xs = [j + 0.4 * (k - (count - 1) / 2) / count for j in range(len(goods))]
        if component.price_dimension:
            ranges = [component.price_range(good) for good in goods]
            ax.vlines(
                xs, [place(r.low) for r in ranges], [place(r.high) for r in ranges], f"C{k}", linewidth=4, alpha=0.6
            )
        ax.plot(xs, list(map(place, component.prices)), "o:", color=f"C{k}", linewidth=0.8, label=_label(component))
    ax.set_xticks(range(len(goods)), [name(good) for good in goods], **AS_TEXT)
    ax.set_ylabel("price (bars: its range in a family)")


def prices(solution: Solution | Regimes, *, ax: Axes | None = None) -> Axes:
    """The equilibrium prices of a solution, with a colour for each component.

    With three goods this is the whole price set; with another number, the range of each price. For a market with
    a parameter, it is each price against the parameter.
    """
    if getattr(solution, "regimes", None) == ():
        raise NotSettled("the time limit was reached before any regime was known")
    if not isinstance(solution, Solution) and not any(regime.components for regime in getattr(solution, "regimes", ())):
        raise InputError(f"expected what solve returns, not a {type(solution).__name__}")
    ax = axes(ax)
    if isinstance(solution, Solution):
        (_three_goods if len(solution.market.goods) == 3 else _any_goods)(ax, solution)
        if solution.components:
            legend(ax, loc="upper center", bbox_to_anchor=(0.5, -0.08 * ax.axison))
    else:
        against_parameter(ax, solution)
    title = "Normalized equilibrium prices" + " (cheapest bundles)" * solution.cheapest
    ax.set_title(f"{title}\nnot settled: {doubt(solution)}" if doubt(solution) else title)
    return ax


def doubt(solution: Solution | Regimes) -> str:
    """What the picture may not show."""
    if isinstance(solution, Solution):
        complete, proved = solution.complete, solution.components_proved
    else:
        complete, proved = True, all(own.proved for regime in solution for own in regime.components or ())
    return "there may be more" if not complete else "" if proved else "a component may be several"
