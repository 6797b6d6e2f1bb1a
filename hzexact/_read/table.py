"""A table as the keys of a market: agents in rows, goods in columns."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .._arguments import option
from .._core.formulas import letters
from .._errors import InputError
from .._limits import allow_entries
from .._notes import note, within
from .._numbers import rational, show
from .._numbers.parse import quoted
from .cells import Formula, Spelling, day_numbers, is_text, spelling_of
from .grid import Block, Grid, Row, Table, trimmed
from .keys import Found, Options, keyword, with_unsold
from .layout import LABELS, Layout, doubt_about_sizes, guess_layout, names_moved_first, sizes_line, with_formulas
from .long_form import widened
from .parameter import ask_for_range
from .printed import printed_market

_GOOD = re.compile(r"(good|item|object)s?[ _]?\d*", re.IGNORECASE)


@dataclass
class _Cells:
    """The names and numbers of a table, by row and column. Equal cells are read once."""

    table: Table
    spelling: Spelling
    names_are_guessed: bool
    known: dict[str, Fraction]

    def name(self, i: int, j: int) -> str:
        name = self.table.rows[i].cells[j]
        if not name:
            raise InputError(f"{self.table.place(i, j)}: the name is missing; write one")
        return str(name)

    def number(self, i: int, j: int) -> Fraction | str:
        cell = self.table.rows[i].cells[j]
        if isinstance(cell, Formula):
            return str(cell)
        if cell not in self.known:
            try:
                self.known[cell] = rational(self.spelling.plain(cell))
            except InputError as error:
                own = letters(cell)
                why = f"{quoted(cell)} is not a number; {ask_for_range(min(own))}" if len(own) == 1 else error
                may_be_name = self.names_are_guessed and is_text(cell) and 0 in (i, j)
                hint = f" (if it is a name, give {keyword('labels')})" if may_be_name else ""
                raise InputError(f"{self.table.place(i, j)}: {why}{hint}") from None
        return self.known[cell]


def _laid_out(grid: Grid, options: Options) -> tuple[Table, Layout]:
    table = trimmed(grid)
    if options.has_parameter:
        table = with_formulas(table)
    labels = options.labels or ("none" if grid.is_bare_matrix else None)
    with within("omitted"):
        omitted = None if options.omitted is None else show(rational(options.omitted))
    is_sized = options.balance or options.demands is not None or options.supplies is not None
    wide = None if labels else widened(table, omitted, f"give {option('omitted', 0)}", is_sized)
    if wide:
        return wide, LABELS["both"]
    if omitted is not None:
        raise InputError(f"{keyword('omitted')} is for PrefLib files and tables in long form; leave it out")
    if labels:
        return table, LABELS[labels]
    table = names_moved_first(table)
    return table, guess_layout(table)


def _sizes_doubts(table: Table, layout: Layout, down: list[int], across: list[int]) -> tuple[str, ...]:
    """Only for a side whose sizes the table does not give."""
    entries = [[table.rows[i].cells[j] for j in across] for i in down]
    doubts: tuple[str, ...] = ()
    if layout.names_goods and len(across) + layout.names_agents == len(table.top):
        doubts += doubt_about_sizes([table.top[j] for j in across], list(zip(*entries, strict=True)), "column")
    if layout.names_agents and len(down) + layout.names_goods == len(table.rows):
        doubts += doubt_about_sizes([table.rows[i].cells[0] for i in down], entries, "row")
    return doubts


def _grid_market(grid: Grid, options: Options) -> Found:
    table, layout = _laid_out(grid, options)
    top, left = int(layout.names_goods), int(layout.names_agents)  # where the numbers start
    down, across = list(range(top, len(table.rows))), list(range(left, len(table.top)))
    demand = sizes_line(table.top[left:], "column") if layout.names_goods else None
    supply = sizes_line(table.column(0)[top:], "row") if layout.names_agents else None
    demand_column = None if demand is None else across.pop(demand)
    supply_row = None if supply is None else down.pop(supply)
    if not across or not down:
        raise InputError("the table has names but no utilities; give a row of numbers for each agent")
    allow_entries(len(down), len(across))
    spelling = spelling_of({cell for row in table.rows[top:] for cell in row.cells[left:]}, grid.mark, options.decimal)
    cells = _Cells(table, spelling, not (options.labels or grid.is_bare_matrix), {})
    keys: dict[str, Any] = {
        "goods": [cells.name(0, j) for j in across] if layout.names_goods else None,
        "agents": [cells.name(i, 0) for i in down] if layout.names_agents else None,
        "utilities": [[cells.number(i, j) for j in across] for i in down],
        "demands": None if demand_column is None else [cells.number(i, demand_column) for i in down],
        "supplies": None if supply_row is None else [cells.number(supply_row, j) for j in across],
    }
    if layout.names_agents and (_GOOD.fullmatch(table.top[0]) or all(map(_GOOD.fullmatch, keys["agents"]))):
        note("the rows were read as agents, though they are named like goods; if they are goods, transpose the table")
    if supply_row is not None and demand_column is not None and table.rows[supply_row].cells[demand_column]:
        note(f"{table.place(supply_row, demand_column)}, where the demands and the supplies meet, was not read")
    days = day_numbers(cells.known)
    if days:
        note(f"{days[0]} was read as a number; a spreadsheet also writes a date so, and makes dates of fractions")
    return Found(with_unsold(keys), layout.doubts + _sizes_doubts(table, layout, down, across))


def records_grid(records: list[dict[str, Any]]) -> Grid:
    """A list of objects with the same keys, as pandas and databases write the rows of a table."""
    header = list(records[0])
    rows = [Row(0, header)]
    for k, record in enumerate(records, 1):
        if record.keys() != records[0].keys():
            raise InputError(f"record {k} has other keys than the first; give each the same ones")
        rows.append(Row(k, ["" if record[key] is None else str(record[key]) for key in header]))
    return Grid(rows, "record")


def table_market(blocks: list[Block], options: Options) -> Found:
    """The market that hzexact printed among these tables, or else that of the only one."""
    printed = None if options.labels or options.decimal or options.omitted is not None else printed_market(blocks)
    if printed:
        return Found(with_unsold(printed))
    grids = [block for block in blocks if isinstance(block, Grid)]
    if len(grids) != 1:
        raise InputError(f"it has {len(grids)} tables or matrices; keep only the one with the utilities")
    return _grid_market(grids[0], options)
