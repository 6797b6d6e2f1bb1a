"""What is said about a solution."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from .._arguments import in_own_terms, option
from .._cases.facts import Summary
from .._cases.merged import Merged, merge
from .._cases.piece import Entry, Piece, listed_vertices, part_of
from .._cases.solution import FEW_ENTRIES, Component, Range, Ranges, Solution, outline, prints_every_piece
from .._core.market import Market
from .core import add_candidate, add_market, definition, names_for
from .dispatch import report, report_of
from .layout import Cell, Report, joined, listed

if TYPE_CHECKING:
    from .._cases.family import Family

_MOST_VERTICES = 8  # more than this say less than the inequalities do
_PAGE_WIDTH = 120
_MOST_LINES = 33  # for a component's pieces, beyond which it is summed up
_TABLES_ALWAYS_SHOWN = 3  # however many agents make them long
_MOST_FRAGMENTS = 3  # that are shown, of a search that was stopped


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _names(names: Sequence[str], places: Iterable[int]) -> str:
    return ", ".join(names[k] for k in sorted(places))


def _add_prices(out: Report, family: Family, title: str, ending: str = "") -> list[Cell]:
    """It returns the conditions that speak of shares."""
    from .formulas import condition_texts, formula  # which loads sympy

    letters = {symbol for price in family.prices for symbol in price.free_symbols}
    on_prices = [condition for condition in family.conditions if condition.free_symbols <= letters]
    on_shares = [condition for condition in family.conditions if condition not in on_prices]
    bounds = [" for ", *joined([text] for text in condition_texts(on_prices))] if on_prices else []
    out.line(title, "prices ", *listed(map(formula, family.prices)), *bounds, ending, indent=1)
    return joined([text] for text in condition_texts(on_shares))


def _add_shares(out: Report, goods: Sequence[str], family: Family, conditions: list[Cell]) -> None:
    from .formulas import formula

    rows = zip(family.groups, family.allocation, strict=True)
    out.table(["", *goods], [[" + ".join(group), *map(formula, row)] for group, row in rows])
    if conditions:
        out.line("with ", *conditions, indent=1)


def _pieces(market: Market, entries: Sequence[Entry]) -> Report:
    out = Report()
    for k, (pieces, any_good_free) in enumerate(entries, 1):
        first, *others = pieces
        title, ending = f"Piece {k}: " if len(entries) > 1 else "", ", if some good is free" if any_good_free else ""
        on_shares = _add_prices(out, first.family, title, ending)
        for piece in others:
            _add_prices(out, piece.family, "or ")
        _add_shares(out, market.goods, first.family, on_shares)
        vertices = () if others or any_good_free else listed_vertices(first) or ()
        if 1 < len(vertices) <= _MOST_VERTICES:
            out.line("price vertices ", *joined(map(listed, vertices)), indent=1)
    return out


@report_of.register
def _(piece: Piece) -> Report:
    return _pieces(part_of(piece).region.merged.market, [Entry([piece])])


def family_report(family: Family) -> Report:
    out = Report()
    on_shares = _add_prices(out, family, "")
    _add_shares(out, names_for(family, "good", len(family.prices)), family, on_shares)
    return out


def _short_pieces(merged: Merged, entries: Sequence[Entry]) -> Report | None:
    if len(entries) > FEW_ENTRIES:
        return None
    out = _pieces(merged.market, entries)
    most_lines = max(_MOST_LINES, _TABLES_ALWAYS_SHOWN * (merged.n + 4))
    return out if len(entries) == 1 or len(out.text(_PAGE_WIDTH).splitlines()) <= most_lines else None


def _add_summary(out: Report, component: Component, merged: Merged, summary: Summary) -> None:
    market = merged.market

    def rows_of(types: Iterable[int]) -> list[int]:
        return sorted(row for i in types for row in merged.members[i])

    sentences: list[list[Cell]] = []
    if summary.fixed_prices:
        sentences.append(joined([f"{market.goods[j]} costs ", component.prices[j]] for j in summary.fixed_prices))
    if rows := rows_of(summary.satiated):
        sentences.append([f"{_names(market.agents, rows)} {'is' if len(rows) == 1 else 'are'} satiated"])
    if rows := rows_of(summary.fixed_values):
        sentences.append(joined([f"{market.agents[row]} has value ", component.values[row]] for row in rows))
    for i, goods in enumerate(summary.never_bought):
        wanted = [j for j in goods if i not in summary.satiated or not merged.regrets[i][j]]
        if wanted:
            verb = "gets" if len(merged.members[i]) == 1 else "get"
            sentences.append(
                [f"{_names(market.agents, merged.members[i])} never {verb} {_names(market.goods, wanted)}"]
            )
    if sentences:
        out.line("Throughout:", indent=1)
    for sentence in sentences:
        out.line(*sentence, indent=2)
    if 2 * summary.overpaying > len(component.pieces):
        rule = in_own_terms("solve(..., cheapest=True)", "--cheapest")
        out.line(f"In most pieces a satiated agent can pay more than she need; {rule} rules that out.", indent=1)


def _add_ranges(out: Report, market: Market, ranges: Ranges) -> None:
    rows: list[Sequence[Cell]] = [[f"price of {g}", *own] for g, own in zip(market.goods, ranges.prices, strict=True)]
    rows += [[f"value of {agent}", *own] for agent, own in zip(market.agents, ranges.values, strict=True)]
    out.table(["", "least", "greatest"], [*rows, ["welfare", *ranges.welfare]])


@report_of.register
def _(found: Range) -> Report:
    out = Report()
    out.line("least ", found.low, ", greatest ", found.high)
    for word, witness in ("Lowest", found.lowest), ("Highest", found.highest):
        out.heading(f"{word} (verified)")
        add_candidate(out, witness.market, witness.prices, witness.allocation)
    return out


def _add_opening(out: Report, component: Component, title: str) -> None:
    dimension = component.price_dimension
    if outline(component).is_fragment:
        out.heading(f"{title}: a fragment, whose prices have dimension at least {dimension}")
        return
    if dimension == 0 and component.proved:
        out.heading(f"{title}: one price vector")
    else:
        out.heading(f"{title}: a set of prices of dimension {dimension}")
    if not component.proved:
        out.line("It is not proved connected, and may be several components.", indent=1)
    if component.allocation_unique:
        out.line("The allocation is unique.", indent=1)
    elif component.values_unique:
        out.line("The allocation varies, but the values do not.", indent=1)
    else:
        out.line("The allocation varies, and so do the values.", indent=1)


def _add_component(out: Report, component: Component, title: str, every_piece: bool) -> None:
    merged, entries, summary, ranges, is_fragment = outline(component)
    market = merged.market
    _add_opening(out, component, title)
    if len(component.pieces) == 1 and part_of(component.pieces[0]).is_point:
        out.line("prices ", *listed(component.prices), indent=1)
    else:
        shown = _pieces(market, entries) if every_piece else None if is_fragment else _short_pieces(merged, entries)
        if shown is not None:
            out.blocks += shown.blocks
        else:
            asking = in_own_terms("solve(..., pieces=True)", option("pieces"))
            out.line(f"It has {_counted(len(entries), 'piece')}, which {asking} prints.", indent=1)
            if summary is not None:
                _add_summary(out, component, merged, summary)
        out.line("One member:", indent=1)
    add_candidate(out, market, component.prices, component.allocation)
    if component.values_unique:
        out.line("welfare ", market.welfare(component.allocation), indent=1)
    if ranges:
        _add_ranges(out, market, ranges)


@report_of.register
def _(component: Component) -> Report:
    out = Report()
    _add_component(out, component, "Component", every_piece=False)
    return out


def _add_status(out: Report, solution: Solution) -> None:
    count = len(solution.components)
    if solution.complete:
        bound = "" if solution.components_proved else "at least "
        out.line(f"The list is complete: {bound}{_counted(count, 'component')}.", indent=1)
    elif count:
        found = _counted(count, "fragment")
        out.line(f"INCOMPLETE: {found} found. A fragment may be part of more, and others may exist.", indent=1)
    else:
        out.line("INCOMPLETE: no equilibrium was found in time, though one exists.", indent=1)
    if solution.unsettled:
        out.line(f"Not settled: {solution.unsettled}.", indent=1)
    for rows in merge(solution.market, solution.cheapest).members if count else ():
        if len(rows) > 1:
            names = " + ".join(solution.market.agents[row] for row in rows)
            out.line(f"{names} are alike: they may share their total in any way that each can afford.", indent=1)


@report_of.register
def _(solution: Solution) -> Report:
    out, every_piece = Report(), prints_every_piece(solution)
    add_market(out, solution.market)
    out.heading(f"Normalized equilibria under {definition(solution.cheapest)}")
    _add_status(out, solution)
    shown = solution.components if solution.complete or every_piece else solution.components[:_MOST_FRAGMENTS]
    for k, component in enumerate(shown, 1):
        _add_component(out, component, f"Component {k}", every_piece)
    if len(shown) < len(solution.components):
        out.heading(f"And {_counted(len(solution.components) - len(shown), 'more fragment')}")
    if welfare := [ranges.welfare for own in solution.components if (ranges := outline(own).ranges)]:
        best = max(welfare, key=lambda own: own.high)
        out.heading("Welfare over all equilibria")
        out.line("least ", min(own.low for own in welfare), ", greatest ", best.high, ", attained by:", indent=1)
        add_candidate(out, solution.market, best.highest.prices, best.highest.allocation)
    return out


def unnormalized_report(solution: Solution, families: Sequence[Sequence[Family]]) -> Report:
    """`families` has those of each component. Shares are shown only where a condition ties them to the prices."""
    out = report(solution)
    out.heading("Equilibrium prices without normalization")
    for k, own in enumerate(families, 1):
        seen = set()
        for family in own:
            letters = {symbol for price in family.prices for symbol in price.free_symbols}
            key = family.prices, family.conditions if letters else ()
            if key in seen:
                continue
            seen.add(key)
            on_shares = _add_prices(out, family, f"Component {k}: ")
            if any(c.free_symbols & letters and c.free_symbols - letters for c in family.conditions):
                _add_shares(out, solution.market.goods, family, on_shares)
    return out
