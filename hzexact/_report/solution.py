"""What is said about a solution."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._cases.solution import Component, Solution
from .._core.market import Market
from .core import add_candidate, add_market, definition
from .dispatch import report, report_of
from .layout import Cell, Report, joined, listed

if TYPE_CHECKING:
    from .._cases.family import Family

_MOST_VERTICES = 8  # more than this say less than the inequalities do


def _add_family(out: Report, market: Market, family: Family, title: str, with_allocation: bool = True) -> None:
    from .formulas import condition_texts, formula

    letters = {symbol for price in family.prices for symbol in price.free_symbols}
    on_prices = [c for c in family.conditions if c.free_symbols <= letters]
    first, rest = (
        joined([c] for c in condition_texts(group))
        for group in (on_prices, [c for c in family.conditions if c not in on_prices])
    )
    out.line(title, "prices ", *listed(map(formula, family.prices)), *([" for ", *first] if first else []), indent=1)
    # Conditions that tie prices to shares mean nothing without the shares.
    if with_allocation or any(c.free_symbols & letters for c in family.conditions if c not in on_prices):
        rows = zip(family.groups, family.allocation, strict=True)
        out.table(["", *market.goods], [[" + ".join(group), *map(formula, row)] for group, row in rows])
        if rest:
            out.line("with ", *rest, indent=1)


def _add_component(out: Report, component: Component, title: str) -> None:
    market, pieces = component._merged.market, component.pieces
    if component.price_dimension == 0 and component.proved:
        out.heading(f"{title}: one price vector")
    else:
        out.heading(f"{title}: a set of prices of dimension {component.price_dimension}")
    if not component.proved:
        out.line("It is not proved connected, and may be several components.", indent=1)
    if component.allocation_unique:
        out.line("The allocation is unique.", indent=1)
    else:
        out.line(
            f"The allocation varies, {'but the values do not' if component.values_unique else 'and so do the values'}.",
            indent=1,
        )
    if len(pieces) == 1 and pieces[0]._is_point:
        out.line("prices ", *listed(component.prices), indent=1)
    else:
        for k, piece in enumerate(pieces, 1):
            _add_family(out, market, piece.family, f"Piece {k}: " if len(pieces) > 1 else "")
            if piece.vertices and 1 < len(piece.vertices) <= _MOST_VERTICES:
                out.line("price vertices ", *joined(map(listed, piece.vertices)), indent=1)
        out.line("One member:", indent=1)
    add_candidate(out, market, component.prices, component.allocation)
    if component.values_unique:
        out.line("welfare ", market.welfare(component.allocation), indent=1)
    if ranges := component._ranges:
        rows: list[Sequence[Cell]] = [[f"price of {g}", *r] for g, r in zip(market.goods, ranges.prices, strict=True)]
        rows += [[f"value of {a}", *r] for a, r in zip(market.agents, ranges.values, strict=True)]
        out.table(["", "least", "greatest"], [*rows, ["welfare", *ranges.welfare]])


@report_of.register
def _(component: Component) -> Report:
    _add_component(out := Report(), component, "Component")
    return out


@report_of.register
def _(solution: Solution) -> Report:
    out, count = Report(), len(solution.components)
    add_market(out, solution.market)
    out.heading(f"Normalized equilibria under {definition(solution.cheapest)}")
    counted = f"{'' if solution.components_proved else 'at least '}{count} component{'s' * (count != 1)}"
    if solution.complete:
        out.line(f"The list is complete: {counted}.", indent=1)
    else:
        out.line(f"INCOMPLETE: what was found forms {counted}. More may exist, or join these.", indent=1)
    if solution.unsettled:
        out.line(f"Not settled: {solution.unsettled}.", indent=1)
    merged = solution.components[0]._merged if count else None
    for rows in merged.members if merged else ():
        if len(rows) > 1:
            names = " + ".join(solution.market.agents[row] for row in rows)
            out.line(f"{names} are alike: they may share their total in any way that each can afford.", indent=1)
    for k, component in enumerate(solution.components, 1):
        _add_component(out, component, f"Component {k}")
    if welfare := [c._ranges.welfare for c in solution.components if c._ranges]:
        best = max(welfare, key=lambda own: own.high)
        out.heading("Welfare over all equilibria")
        out.line("least ", min(own.low for own in welfare), ", greatest ", best.high, ", attained by:", indent=1)
        add_candidate(out, solution.market, best.highest.prices, best.highest.allocation)
    return out


def unnormalized_report(solution: Solution) -> Report:
    out: Report = report(solution)
    out.heading("Equilibrium prices without normalization")
    for k, component in enumerate(solution.components, 1):
        for family in {
            (own.prices, own.conditions * any(p.free_symbols for p in own.prices)): own
            for own in component.unnormalized()
        }.values():
            _add_family(out, solution.market, family, f"Component {k}: ", with_allocation=False)
    return out
