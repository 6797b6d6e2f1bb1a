"""A grid of text, from any kind of table, cut down to its rectangle of names and numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from .._core.headings import are_whole_and_distinct, topic
from .._errors import InputError
from .._limits import allow_cells
from .._notes import note
from .._numbers.parse import quoted
from .cells import CUT_SHORT, Row, all_text, counts, is_date, is_text
from .header import with_one_header

DEMAND = re.compile(r"demands?|count|(group[ _])?size|d_i", re.IGNORECASE)
SUPPLY = re.compile(r"suppl(y|ies)|capacit(y|ies)|copies|quantity|seats|s_j", re.IGNORECASE)
PRICE = re.compile(r"(prices?|p(_j)?\^?\*?)( p)?:?", re.IGNORECASE)
SUMMARY = re.compile(r"(grand )?totals?|sum|average|mean|prices?", re.IGNORECASE)

_TITLE_ROWS = 50  # a table starts within so many
_DOTS = {"...", "..", "…", "·", "⋮", "⋯", "⋱", "\\dots", "\\ldots", "\\cdots", "\\vdots", "\\ddots"}


@dataclass(frozen=True)
class Grid:
    """`unit` is what a row is called in this kind of file, and `mark` its usual decimal mark, if it has one."""

    rows: Sequence[Row]
    unit: str = "row"
    mark: str = "."
    is_bare_matrix: bool = False
    has_names: bool = False  # for sure, in its first column


Block: TypeAlias = Grid | str
"""A table, or text that stands beside one."""


@dataclass(frozen=True)
class Table:
    """Rows of equal length. `columns` has their numbers in the file, and `aside` the text of titles and footnotes."""

    rows: list[Row]
    columns: list[int]
    unit: str
    aside: str = ""

    @property
    def top(self) -> list[str]:
        return self.rows[0].cells

    def column(self, j: int) -> list[str]:
        return [row.cells[j] for row in self.rows]

    def place(self, i: int, j: int) -> str:
        return f"{self.unit} {self.rows[i].number}, column {self.columns[j]}"


def filled_rows(grid: Grid) -> list[Row]:
    rows = [Row(row.number, [" ".join(cell.split()) for cell in row.cells]) for row in grid.rows]
    return [row for row in rows if row.filled]


def _title_length(rows: list[Row], widest: int) -> int:
    """A title is a lone piece of text, or a row that is shorter than a header below it."""
    start = 0
    for k, (above, row) in enumerate(pairwise(rows[:_TITLE_ROWS]), 1):
        is_apart = row.number > above.number + 1
        header_width = widest if is_apart else widest - 1  # a header may have an empty corner
        if above.filled >= max(header_width, 2) or any(map(DEMAND.fullmatch, above.cells[1:])):
            break
        is_header = all_text(row.cells) and row.filled >= widest - 1
        is_lone = above.filled == 1 and start == k - 1 and all_text(above.cells)
        too_short_for_header = widest > 2 or (widest == 2 and not all_text(above.cells[1:]))
        if is_header or (is_lone and too_short_for_header):
            start = k
    return start


def _ends_in_footnote(rows: list[Row], widest: int) -> bool:
    is_apart = len(rows) > 1 and rows[-1].number > rows[-2].number + 1
    text = rows[-1].cells[0]
    return is_apart and rows[-1].filled == 1 < widest and " " in text and is_text(text)


def _lacks_corner(head: Row, rest: list[Row]) -> bool:
    """R and pandas write no cell above the names of the rows."""
    if not rest or not head.cells[0] or len(head.cells) + 1 != max(row.filled for row in rest[:2]):
        return False
    side = [row.cells[0] for row in rest]
    is_index = counts(side) or (are_whole_and_distinct(side) and any(map(is_text, rest[0].cells)))
    is_header = all(is_text(cell) or is_date(cell) for cell in head.cells if cell) or counts(head.cells)
    return (all(map(is_text, side)) or is_index) and is_header


def _with_remarks(rows: list[Row]) -> list[Row]:
    """People type no comma for a last cell that has no remark."""
    width = len(rows[0].cells)
    if topic(rows[0].cells[-1]) != "remark":
        return rows
    return [Row(row.number, [*row.cells, ""]) if len(row.cells) == width - 1 else row for row in rows]


def _rectangle(rows: list[Row], unit: str) -> tuple[list[Row], list[int]]:
    """The rows, all as long and without the empty columns, and the numbers of the columns that are left."""
    if _lacks_corner(rows[0], rows[1:]):
        rows = [Row(rows[0].number, ["", *rows[0].cells]), *rows[1:]]
    rows = _with_remarks(rows)
    used = sorted({k for row in rows for k, cell in enumerate(row.cells) if cell})
    allow_cells(len(rows) * len(used))
    longest = max(rows, key=lambda row: len(row.cells))
    cut = [Row(row.number, [row.cells[k] if k < len(row.cells) else "" for k in used]) for row in rows]
    for row, name in zip(rows, (row.cells[0] for row in cut), strict=True):
        if len(row.cells) <= used[-1] and not (SUPPLY.fullmatch(name) or PRICE.fullmatch(name)):
            raise InputError(
                f"{unit} {row.number} has {len(row.cells)} cells but {unit} {longest.number} has "
                f"{len(longest.cells)}; give each one cell for each good (an unquoted 1,000 or 0,5 is two cells)"
            )
    skipped = sorted({*range(used[0], used[-1])} - {*used})
    if skipped:
        note(f"column {skipped[0] + 1} is empty, and was skipped")
    return cut, [k + 1 for k in used]


def trimmed(grid: Grid) -> Table:
    rows = filled_rows(grid)
    if not rows:
        raise InputError("the table is empty; give a row of numbers for each agent")
    for row in rows:
        if _DOTS.intersection(row.cells):
            raise InputError(f"{grid.unit} {row.number}: {CUT_SHORT}")
    rows = with_one_header(rows, grid.unit)
    widest = max(row.filled for row in rows)
    start = _title_length(rows, widest)
    aside, rows = rows[:start], rows[start:]
    if aside:
        title = next(cell for cell in aside[0].cells if cell)
        note(f"the table starts at {grid.unit} {rows[0].number}; {quoted(title)} was taken for a title")
    if _ends_in_footnote(rows, widest):
        aside.append(rows.pop())
        note(f"{grid.unit} {aside[-1].number}, {quoted(aside[-1].cells[0])}, was taken for a footnote")
    rows, columns = _rectangle(rows, grid.unit)
    return Table(rows, columns, grid.unit, "\n".join(", ".join(filter(None, row.cells)) for row in aside))
