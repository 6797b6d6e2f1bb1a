"""Equilibrium prices.

Normalized prices of three goods lie on the three faces p_j = 0 of the positive orthant. Seen along (1, 1, 1), these
faces tile the plane without overlap, so the picture joins and parts components exactly as the prices do.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._cases.solution import Component, Solution
from .._errors import InputError, NotSettled
from ._outline import outlines
from ._style import AS_TEXT, axes, legend, name, number, place

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._parametric import Regimes

Spot = tuple[float, float]
"""A place on the page."""
_LISTED = 6  # prices that fit in a label
_DIRECTIONS = ((-math.sqrt(3) / 2, -0.5), (0.0, 1.0), (math.sqrt(3) / 2, -0.5))


def _seen(prices: Sequence[float]) -> Spot:
    x, y = (sum(p * direction[k] for p, direction in zip(prices, _DIRECTIONS, strict=True)) for k in (0, 1))
    return x, y


def _along(lengths: dict[int, float]) -> Spot:
    return _seen([lengths.get(j, 0) for j in range(3)])


def _frame(ax: Axes, goods: Sequence[str], reach: float) -> None:
    from matplotlib.ticker import MaxNLocator

    ticks = [float(t) for t in MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, reach * 1.05) if t > 0]
    top = ticks[-1]
    for j, good in enumerate(goods):
        is_upright = j == 1
        for t in ticks:
            corners = _along({j: t, (j + 1) % 3: top}), _along({j: t}), _along({j: t, (j + 2) % 3: top})
            ax.plot(*zip(*corners, strict=True), color="0.88", linewidth=0.7, zorder=0)
            offset = (-11, -5) if is_upright else (0, -13)
            ax.annotate(f"{t:g}", corners[1], offset, textcoords="offset points", ha="center", size=7, color="0.4")
        ax.plot(*zip((0, 0), _along({j: top * 1.06}), strict=True), color="0.3", linewidth=1, zorder=1)
        x, y = _along({j: top * 1.1})
        ax.text(x, y if is_upright else y - 0.22 * top, f"price of {name(good)}", ha="center", **AS_TEXT)
    ax.set(aspect="equal", xlim=(-1.3 * top, 1.3 * top), ylim=(-1.05 * top, 1.25 * top))
    ax.set_axis_off()


def _polygon(corners: list[Spot]) -> list[Spot]:
    cx, cy = (sum(values) / len(corners) for values in zip(*corners, strict=True))
    return sorted(corners, key=lambda corner: math.atan2(corner[1] - cy, corner[0] - cx))


def _label(component: Component) -> str:
    more = ", ..." if len(component.prices) > _LISTED else ""
    member = f"({', '.join(map(number, component.prices[:_LISTED]))}{more})"
    return member if component.price_dimension == 0 else f"a family through {member}"


def _three_goods(ax: Axes, solution: Solution) -> None:
    from matplotlib.colors import to_rgb

    reach = 1.0
    for k, component in enumerate(solution.components):
        pale = 0.5 if component.price_dimension == 2 else 0  # so that the axes show through a region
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
    """Draw the equilibrium prices of a solution, with a colour for each component.

    With three goods this is the whole price set; with another number, the range of each price. For a market with
    a parameter, it is each price against the parameter, with a colour for each branch.

    Args:
        solution: What `solve` returned. The title says so if it is incomplete.
        ax: The matplotlib Axes to draw on. By default, those of a new pyplot figure.

    Returns:
        The Axes.

    Example:
        >>> from matplotlib.figure import Figure
        >>> from hzexact import Market, plot, solve
        >>> ax = plot.prices(solve(Market([[1, 0], [1, 0]])), ax=Figure().add_subplot())
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['(2, 0)']
    """
    ax = _of_one_market(solution, ax) if isinstance(solution, Solution) else _of_regimes(solution, ax)
    title = "Normalized equilibrium prices" + (" (cheapest bundles)" if solution.cheapest else "")
    ax.set_title(f"{title}\nnot settled: {doubt(solution)}" if doubt(solution) else title)
    return ax


def _of_one_market(solution: Solution, ax: Axes | None) -> Axes:
    ax, has_three = axes(ax), len(solution.market.goods) == 3
    (_three_goods if has_three else _any_goods)(ax, solution)
    if solution.components:
        legend(ax, loc="upper center", bbox_to_anchor=(0.5, 0 if has_three else -0.08))
    return ax


def _of_regimes(result: object, ax: Axes | None) -> Axes:
    from .._parametric import Regimes  # which loads sympy
    from ._regimes import against_parameter

    if not isinstance(result, Regimes):
        raise InputError(f"expected what solve returns, not a {type(result).__name__}")
    if not result.regimes:
        raise NotSettled(f"{result.unsettled} before any regime was known")
    if result.regimes[0].components is None:
        raise InputError("expected what solve returns, not what verify or demand does")
    ax = axes(ax)
    against_parameter(ax, result)
    return ax


def doubt(solution: Solution | Regimes) -> str:
    """What the picture may not show."""
    if not solution.complete:
        return "there may be more"
    if isinstance(solution, Solution):
        proved = solution.components_proved
    else:
        proved = all(own.proved for regime in solution for own in regime.components or ())
    return "" if proved else "a component may be several"
