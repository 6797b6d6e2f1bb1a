"""A table as the keys of a market: agents in rows, goods in columns."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .._arguments import option
from .._core.formulas import letters
from .._core.headings import topic
from .._errors import InputError
from .._limits import allow_entries
from .._notes import note, within
from .._numbers import rational, show
from .._numbers.parse import quoted
from .cells import Formula, Row, Spelling, as_name, day_numbers, is_date, is_text, spelling_of
from .columns import Columns, market_columns, stated_columns
from .grid import Block, Grid, Table, trimmed
from .keys import Found, Options, keyword, with_unsold
from .layout import LABELS, doubt_about_sizes, doubts_about_names, guess_layout, sizes_line, with_formulas
from .long_form import widened
from .parameter import ask_for_range
from .printed import printed_market

_GOOD = re.compile(r"(good|item|object)s?[ _]?\d*", re.IGNORECASE)


@dataclass
class _Cells:
    """The names and numbers of a table, by row and column. Equal cells are read once."""

    table: Table
    spelling: Spelling
    has_header: bool
    names_are_guessed: bool
    known: dict[str, Fraction]

    def name(self, i: int, j: int) -> str:
        name = self.table.rows[i].cells[j]
        if not name:
            mend = "write one" if i else f"write one, or choose the goods with {keyword('columns')}"
            raise InputError(f"{self.table.place(i, j)}: the name is missing; {mend}")
        return as_name(name)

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
                may_be_name = (
                    self.names_are_guessed
                    and (is_text(cell) or is_date(cell))
                    and (i == 0 or (j == 0 and not self.has_header))
                )
                hint = f" (if it is a name, give {keyword('labels')})" if may_be_name else ""
                if self.has_header and not hint:
                    hint = f" (if {quoted(self.table.top[j])} is not a good, give {keyword('columns')})"
                raise InputError(f"{self.table.place(i, j)}: {why}{hint}") from None
        return self.known[cell]


def _laid_out(grid: Grid, options: Options) -> tuple[bool, Columns]:
    """Whether the table has a header, and its columns."""
    table = trimmed(grid)
    if options.has_parameter:
        table = with_formulas(table)
    labels = options.labels or ("none" if grid.is_bare_matrix else None)
    with within("omitted"):
        omitted = None if options.omitted is None else show(rational(options.omitted))
    is_sized = options.balance or options.demands is not None or options.supplies is not None
    wide = None if labels else widened(table, omitted, f"give {option('omitted', 0)}", is_sized, options.columns)
    if wide:
        return True, stated_columns(wide)
    if omitted is not None:
        raise InputError(f"{keyword('omitted')} is for PrefLib files and tables in long form; leave it out")
    layout = LABELS[labels] if labels else guess_layout(table, is_chosen=options.columns is not None)
    if grid.has_names and not labels:
        layout = layout._replace(names_agents=True)
    columns = market_columns(table, layout, options)
    if layout.names_agents is None and options.columns is None and columns.table.top:
        doubts = doubts_about_names(columns.table, layout.names_goods, columns.has_names)
        columns = columns._replace(doubts=columns.doubts + doubts)
    return layout.names_goods, columns


def _sizes_doubts(table: Table, down: list[int], across: list[int], of_goods: bool, of_agents: bool) -> tuple[str, ...]:
    doubts: tuple[str, ...] = ()
    if of_goods:
        ends = [[table.rows[i].cells[j] for i in down] for j in (across[0], across[-1])]
        doubts += doubt_about_sizes([table.top[j] for j in across], ends, "column")
    if of_agents:
        ends = [[table.rows[i].cells[j] for j in across] for i in (down[0], down[-1])]
        doubts += doubt_about_sizes([table.rows[i].cells[0] for i in down], ends, "row")
    return doubts


def _grid_market(grid: Grid, options: Options) -> Found:
    has_header, (table, has_names, has_demands, doubts) = _laid_out(grid, options)
    top, left = int(has_header), int(has_names)  # where the numbers start
    down, across = list(range(top, len(table.rows))), list(range(left, len(table.top)))
    supply = sizes_line(table.column(0)[top:], "row") if has_names else None
    demand_column = across.pop() if has_demands else None
    supply_row = None if supply is None else down.pop(supply)
    if not across or not down:
        why = "".join(f" ({doubt})" for doubt in doubts)
        raise InputError(f"the table has names but no utilities; give a row of numbers for each agent{why}")
    allow_entries(len(down), len(across))
    spelling = spelling_of({cell for row in table.rows[top:] for cell in row.cells[left:]}, grid.mark, options.decimal)
    cells = _Cells(table, spelling, has_header, not (options.labels or grid.is_bare_matrix), {})
    keys: dict[str, Any] = {
        "goods": [cells.name(0, j) for j in across] if has_header else None,
        "agents": [cells.name(i, 0) for i in down] if has_names else None,
        "utilities": [[cells.number(i, j) for j in across] for i in down],
        "demands": None if demand_column is None else [cells.number(i, demand_column) for i in down],
        "supplies": None if supply_row is None else [cells.number(supply_row, j) for j in across],
    }
    if has_names and (_GOOD.fullmatch(table.top[0]) or all(map(_GOOD.fullmatch, keys["agents"]))):
        note("the rows were read as agents, though they are named like goods; if they are goods, transpose the table")
    if supply_row is not None and demand_column is not None and table.rows[supply_row].cells[demand_column]:
        note(f"{table.place(supply_row, demand_column)}, where the demands and the supplies meet, was not read")
    days = day_numbers(cells.known)
    if days:
        note(f"{days[0]} was read as a number; a spreadsheet also writes a date so, and makes dates of fractions")
    may_hide_demands = has_header and not has_demands and options.columns is None
    doubts += _sizes_doubts(table, down, across, may_hide_demands, has_names and supply_row is None)
    return Found(with_unsold(keys), doubts)


def records_grid(records: list[dict[str, Any]]) -> Grid:
    """A list of objects with the same keys, as pandas and databases write the rows of a table."""
    header = list(records[0])
    rows = [Row(0, header)]
    for k, record in enumerate(records, 1):
        if record.keys() != records[0].keys():
            raise InputError(f"record {k} has other keys than the first; give each the same ones")
        rows.append(Row(k, ["" if record[key] is None else str(record[key]) for key in header]))
    return Grid(rows, "record")


def frame_grid(keys: dict[str, Any], is_chosen: bool) -> Grid | None:
    """A data frame in JSON or in source code, if its columns are chosen, or if one may hold no utilities."""
    rows, agents, goods = keys["utilities"], keys.get("agents"), keys.get("goods")
    if isinstance(rows, dict) and agents is None:
        agents, rows = list(rows), list(rows.values())
    if not isinstance(rows, list) or not rows:
        return None
    if goods is None and all(isinstance(row, dict) and row.keys() == rows[0].keys() for row in rows):
        goods, rows = list(rows[0]), [[row[good] for good in rows[0]] for row in rows]
    if not isinstance(goods, list) or not all(isinstance(row, list) and len(row) == len(goods) for row in rows):
        return None
    lines = [goods, *rows]
    if agents is not None:
        if not isinstance(agents, list) or len(agents) != len(rows):
            return None
        lines = [[name, *line] for name, line in zip(["", *agents], lines, strict=True)]
    has_text = any(is_text(entry) and not letters(entry) for entry in rows[0] if isinstance(entry, str))
    if not (is_chosen or has_text or any(topic(str(good)) for good in goods)):
        return None
    return Grid([Row(k, ["" if entry is None else str(entry) for entry in line]) for k, line in enumerate(lines)])


def table_market(blocks: list[Block], options: Options) -> Found:
    """The market that hzexact printed among these tables, or else that of the only one."""
    is_told_how = options.labels or options.decimal or options.omitted is not None or options.columns is not None
    printed = None if is_told_how else printed_market(blocks)
    if printed:
        return Found(with_unsold(printed))
    grids = [block for block in blocks if isinstance(block, Grid)]
    if len(grids) != 1:
        raise InputError(f"it has {len(grids)} tables or matrices; keep only the one with the utilities")
    return _grid_market(grids[0], options)
