"""What agents want, and what they get."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING, Any

from .._core.demand import demand
from .._core.labels import position
from .._core.market import Market, as_allocation, as_market
from .._lp import dot
from .._numbers import MatrixLike, Real, VectorLike
from .._numbers.floats import FloatMode, takes_floats
from ._style import AS_TEXT, axes, legend, name, number, place

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELLED = 16  # more rows or columns than this leave no room for numbers in the cells
_NAMED = 64  # with more, only some have room for their names
_LINE = 45  # characters that fit side by side under the picture


def _frontier(points: list[tuple[Real, Real]]) -> list[tuple[Real, Real]]:
    """The corners of the greatest utility that each cost can buy: the rising part of the upper hull."""
    hull: list[tuple[Real, Real]] = []
    for p, u in sorted(points, key=lambda point: (point[0], -point[1])):
        if hull and u <= hull[-1][1]:
            continue
        while len(hull) > 1:
            (p0, u0), (p1, u1) = hull[-2:]
            if (u1 - u0) * (p - p0) > (u - u0) * (p1 - p0):
                break
            hull.pop()
        hull.append((p, u))
    return hull


@takes_floats
def agent(
    market: Market, prices: VectorLike, agent: str | int, *, ax: Axes | None = None, floats: FloatMode | None = None
) -> Axes:
    """Draw an agent's goods in the price-utility plane, with her budget and her optimal bundles.

    Args:
        market: A Market.
        prices: One for each good, as for `demand`.
        agent: Her name, or her index from 0.
        ax: The matplotlib Axes to draw on. By default, those of a new pyplot figure.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        The Axes.

    Example:
        >>> from matplotlib.figure import Figure
        >>> from hzexact import Market, plot
        >>> plot.agent(Market([[1, 0], [1, 0]]), [2, 0], "A1", ax=Figure().add_subplot()).get_title()
        'A1: value 1/2'
    """
    found = demand(as_market(market), prices)
    row = position(agent, market.agents, "agent")
    wants, utilities = found[row], market.utilities[row]
    points: list[tuple[Real, Real]] = list(zip(found.prices, utilities, strict=True))
    ax = axes(ax)

    def draw(corners: list[tuple[Real, Real]], style: str, **options: Any) -> None:
        ax.plot([place(p) for p, _ in corners], [place(u) for _, u in corners], style, **options)

    ax.axvline(1, color="C3", linestyle="--", linewidth=1, label="budget")
    draw(_frontier(points), "-", color="0.6", label="best bundle at each cost")
    draw(points, "o", color="C0", label="goods")
    for (p, u), same in groupby(sorted(zip(points, market.goods, strict=True)), key=lambda pair: pair[0]):
        label = name(", ".join(good for _, good in same))
        ax.annotate(label, (place(p), place(u)), (6, -12), textcoords="offset points", **AS_TEXT)
    best = min(wants.bundles, key=lambda bundle: dot(found.prices, bundle))
    mix = " + ".join(f"{number(x)} of {name(good)}" for x, good in zip(best, market.goods, strict=True) if x)
    costs = sorted({dot(found.prices, bundle) for bundle in wants.bundles})
    label = f"optimal: {mix}" + (", and others" if len(wants.bundles) > 1 else "")
    draw([(cost, wants.value) for cost in costs], "*-", color="C1", markersize=14, label=label)
    ax.margins(0.12)
    ax.set(xlabel="price", ylabel="utility")
    ax.set_title(f"{name(market.agents[row])}: value {number(wants.value)}", **AS_TEXT)
    legend(ax, loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2 if len(label) < _LINE else 1)
    return ax


@takes_floats
def allocation(
    market: Market, allocation: MatrixLike, *, ax: Axes | None = None, floats: FloatMode | None = None
) -> Axes:
    """Draw an allocation, as the share of each good that one agent of each group gets. It is not verified.

    Args:
        market: A Market.
        allocation: Group totals, with a row for each group and a column for each good.
        ax: The matplotlib Axes to draw on. By default, those of a new pyplot figure.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        The Axes.

    Example:
        >>> from matplotlib.figure import Figure
        >>> from hzexact import Market, plot
        >>> ax = plot.allocation(Market([[1, 0]], demands=[2]), [[1, 1]], ax=Figure().add_subplot())
        >>> [text.get_text() for text in ax.texts]
        ['1/2', '1/2']
    """
    rows = as_allocation(as_market(market), allocation)
    shares = [[x / size for x in row] for row, size in zip(rows, market.demands, strict=True)]
    ax = axes(ax)
    image = ax.imshow([list(map(place, row)) for row in shares], cmap="Blues", vmin=0, vmax=1, aspect="auto")
    ax.figure.colorbar(image, ax=ax, label="share of one agent")
    longest = max(len(market.agents), len(market.goods))
    small: dict[str, Any] = {"fontsize": min(10, max(4, 260 // longest)), **AS_TEXT}
    for axis, names in ((ax.xaxis, market.goods), (ax.yaxis, market.agents)):
        step = len(names) // (_NAMED + 1) + 1
        axis.set_ticks(range(0, len(names), step), [name(text) for text in names[::step]], **small)
    if len(market.goods) * max(len(name(good)) for good in market.goods) > _LINE:
        ax.tick_params("x", labelrotation=90)
    if longest <= _LABELLED:
        _write_shares(ax, shares)
    ax.set_title("Allocation")
    return ax


def _write_shares(ax: Axes, shares: list[list[Real]]) -> None:
    """The more columns there are, the shorter and the smaller the text."""
    columns = len(shares[0])
    for i, row in enumerate(shares):
        for j, share in enumerate(row):
            if share:
                text = number(share, room=max(60 // columns, 5))
                size = min(10, 64 / columns, 340 / columns / len(text))
                ax.text(
                    j, i, text, color="white" if 2 * share > 1 else "black", ha="center", va="center", fontsize=size
                )
