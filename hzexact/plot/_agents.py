"""What agents want, and what they get."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING, Any

from .._core.demand import demand
from .._core.market import Market, as_allocation, as_market
from .._errors import InputError
from .._lp import dot
from .._numbers import Real
from .._numbers.parse import quoted
from ._style import AS_TEXT, axes, legend, name, number, place

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELLED = 16  # more rows or columns than this leave no room for numbers in the cells
_NAMED = 64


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


def agent(market: Market, prices: Any, agent: str, *, ax: Axes | None = None) -> Axes:
    """An agent's goods in the price-utility plane, with her budget and her optimal bundles."""
    found = demand(as_market(market), prices)
    if agent not in market.agents:
        known = ", ".join(map(quoted, market.agents[:10]))
        raise InputError(f"there is no agent {quoted(str(agent))}; give a name such as {known}")
    wants, utilities = found[market.agents.index(agent)], market.utilities[market.agents.index(agent)]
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
    label = f"optimal: {mix}" + ", and others" * (len(wants.bundles) > 1)
    draw([(cost, wants.value) for cost in costs], "*-", color="C1", markersize=14, label=label)
    ax.margins(0.12)
    ax.set(xlabel="price", ylabel="utility")
    ax.set_title(f"{name(agent)}: value {number(wants.value)}", **AS_TEXT)
    legend(ax, loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=1 + (len(label) < 45))
    return ax


def allocation(market: Market, allocation: Any, *, ax: Axes | None = None) -> Axes:
    """An allocation of group totals, drawn as the share of each good that one agent of each group gets."""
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
    if len(market.goods) * max(len(name(good)) for good in market.goods) > 45:
        ax.tick_params("x", labelrotation=90)
    for i, row in enumerate(shares if longest <= _LABELLED else []):
        for j, share in enumerate(row):
            if share:
                text, ink = number(share, max(60 // len(row), 5)), "white" if 2 * share > 1 else "black"
                ax.text(
                    j,
                    i,
                    text,
                    color=ink,
                    ha="center",
                    va="center",
                    fontsize=min(10, 64 / len(row), 340 / len(row) / len(text)),
                )
    ax.set_title("Allocation")
    return ax
