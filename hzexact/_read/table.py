"""A grid of text, from any kind of table, as a market: agents in rows, goods in columns.

Text is a name and a number is a utility. Where a line of numbers could be names, the user is asked or told.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from .._errors import InputError
from .._limits import allow_cells, allow_entries
from .._notes import note
from .._numbers.parse import quoted
from .cells import day_numbers, decimal_marks, looks_numeric, number

LABELS = ("both", "goods", "agents", "none")
DECIMALS = {"point": ".", "comma": ","}

_DEMAND = re.compile(r"demands?|count|(group[ _])?size|d_i", re.IGNORECASE)
_SUPPLY = re.compile(r"suppl(y|ies)|capacit(y|ies)|copies|quantity|seats|s_j", re.IGNORECASE)
_SUMMARY = re.compile(r"(grand )?totals?|sum|average|mean|prices?", re.IGNORECASE)
_CORNER = re.compile(
    r"((agent|student|person|player|buyer|voter|group|type|name|id|index|row|no|number)s?[\W_]*){1,3}(goods?)?|#|",
    re.IGNORECASE,
)
_GOOD = re.compile(r"(good|item|object)s?[ _]?\d*", re.IGNORECASE)
_SAY_WHICH = "say what the table names, with --labels both, goods, agents or none"


@dataclass(frozen=True)
class Row:
    number: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


@dataclass(frozen=True)
class Grid:
    """`unit` is what a row is called in this kind of file, and `mark` its usual decimal mark, if it has one."""

    rows: Sequence[tuple[int, Sequence[str]]]
    unit: str = "row"
    mark: str = "."
    labels: str | None = None


def _is_text(cell: str) -> bool:
    return bool(cell) and not looks_numeric(cell)


def _all_text(cells: Sequence[str]) -> bool:
    return any(cells) and all(_is_text(cell) for cell in cells if cell)


def _without_title(rows: list[Row], unit: str) -> list[Row]:
    """A title is a lone piece of text, or a row that is shorter than a header below it."""
    widest = max(row.filled for row in rows)
    start = 0
    for k, (above, row) in enumerate(pairwise(rows[:50]), 1):
        gap = row.number > above.number + 1
        if above.filled >= max(widest - 1 + gap, 2) or any(map(_DEMAND.fullmatch, above.cells[1:])):
            break
        header = _all_text(row.cells) and row.filled >= widest - 1
        lone = above.filled == 1 and start == k - 1 and _all_text(above.cells)
        if header or (lone and (widest > 2 or (widest == 2 and not _all_text(above.cells[1:])))):
            start = k
    if start:
        first = next(cell for cell in rows[0].cells if cell)
        note(f"the table starts at {unit} {rows[start].number}; {quoted(first)} was taken for a title")
    last = rows[-1].cells[0]
    apart = len(rows) > start + 1 and rows[-1].number > rows[-2].number + 1
    if apart and rows[-1].filled == 1 < widest and " " in last and _is_text(last):
        note(f"{unit} {rows[-1].number}, {quoted(last)}, was taken for a footnote")
        return rows[start:-1]
    return rows[start:]


def _rectangle(rows: list[Row], unit: str) -> tuple[list[Row], list[int]]:
    """The rows, all as long and without the empty columns, and the numbers of the columns that are left."""
    head, rest = rows[0], rows[1:]
    named = rest and all(_is_text(row.cells[0]) for row in rest)
    if named and head.cells[0] and _all_text(head.cells) and len(head.cells) + 1 == rest[0].filled:
        rows = [Row(head.number, ["", *head.cells]), *rest]  # as R writes it, with no cell in the corner
    used = sorted({k for row in rows for k, cell in enumerate(row.cells) if cell})
    allow_cells(len(rows) * len(used))
    longest = max(rows, key=lambda row: len(row.cells))
    for row in rows:
        if len(row.cells) <= used[-1] and not _SUPPLY.fullmatch(row.cells[used[0]] if row.cells[used[0] :] else ""):
            raise InputError(
                f"{unit} {row.number} has {len(row.cells)} cells but {unit} {longest.number} has "
                f"{len(longest.cells)}; give each one cell for each good (an unquoted 1,000 or 0,5 is two cells)"
            )
    if skipped := sorted({*range(used[0], used[-1])} - {*used}):
        note(f"column {skipped[0] + 1} is empty, and was skipped")
    cut = [Row(row.number, [row.cells[k] if k < len(row.cells) else "" for k in used]) for row in rows]
    return cut, [k + 1 for k in used]


def _names_are_last(rows: list[Row]) -> bool:
    first, last = ([row.cells[k] for row in rows[1:]] for k in (0, -1))
    return _all_text(rows[0].cells) and _all_text(last) and len(last) > 1 and not any(map(_is_text, first))


def _could_be_names(cells: Sequence[str], line: str, one_too_many: bool) -> str:
    """Rising or large whole numbers could be names. Counting ones are refused if the table is square without them."""
    if len(cells) < 2 or len({*cells}) < len(cells) or not all(re.fullmatch("[0-9]{1,18}", c) for c in cells):
        return ""
    if min(map(int, cells)) < 100 and any(int(a) > int(b) for a, b in pairwise(cells)):
        return ""
    if one_too_many and len(cells) > 2 and all(int(b) == int(a) + 1 for a, b in pairwise(cells)):
        raise InputError(f"the first {line} ({', '.join(cells[:3])}...) may be names or utilities; {_SAY_WHICH}")
    return f"the first {line} was read as utilities; if its numbers are names, give --labels"


def _guess_labels(rows: list[Row]) -> tuple[bool, bool, str]:
    """Whether the first row names goods, whether the first column names agents, and any doubt about that."""
    corner, *top = rows[0].cells
    side = [row.cells[0] for row in rows[1:]]
    blank = bool(top and side and _CORNER.fullmatch(corner))
    header = _all_text(top) if top else _is_text(corner)
    if header and corner and looks_numeric(corner):
        header = False
    if blank and not header:
        if not corner and not any(map(_is_text, side + top)):
            raise InputError(f"the first cell is empty; write 0 if you mean 0, or if numbers are names, {_SAY_WHICH}")
        raise InputError(f"the first row has numbers where names of goods belong; {_SAY_WHICH}")
    if header and top:
        names = blank or _all_text(side) or any(_SUPPLY.fullmatch(cell) for cell in side)
    else:
        names = bool(top) and _all_text([corner, *side])
    n, m = len(rows) - header, len(top) + 1 - names
    sized = any(map(_SUPPLY.fullmatch, side)) or any(map(_DEMAND.fullmatch, top))
    doubt = ""
    if n != m and not sized and not header:
        doubt = _could_be_names(rows[0].cells[names:], "row", n == m + 1)
    if n != m and not names and not doubt:
        doubt = _could_be_names(side if header else [corner, *side], "column", m == n + 1 and not sized)
    return header, names, doubt


def _sizes_line(names: Sequence[str], own: re.Pattern[str], other: re.Pattern[str], line: str) -> int | None:
    """Which of the rows, or of the columns, holds sizes."""
    word = "supply" if own is _SUPPLY else "demand"
    for name in names:
        if other.fullmatch(name):
            raise InputError(
                f"a {line} is called {quoted(name)}; put agents in rows with a demand column, "
                "and goods in columns with a supply row"
            )
        if _SUMMARY.fullmatch(name.rstrip(":")):
            raise InputError(f"the {line} {quoted(name)} is not utilities; delete it, or call it {word} if it is that")
    found = [k for k, name in enumerate(names) if own.fullmatch(name)]
    if len(found) > 1:
        raise InputError(f"the {line}s {' and '.join(quoted(names[k]) for k in found[:2])} both give {word}; keep one")
    if found and not names[found[0]].lower().startswith(word[:5]):
        note(f"the {line} {quoted(names[found[0]])} was read as the {word}")
    return found[0] if found else None


def market_data(grid: Grid, labels: str | None, decimal: str | None) -> tuple[dict[str, Any], str]:
    """The keys of a market file, and what is in doubt about the table's layout, if anything."""
    if labels not in (None, *LABELS) or decimal not in (None, *DECIMALS):
        raise InputError(f"labels may be {', '.join(LABELS)}, and decimal may be {', '.join(DECIMALS)}")
    rows = [Row(k, [" ".join(cell.split()) for cell in cells]) for k, cells in grid.rows]
    if not (rows := [row for row in rows if row.filled]):
        raise InputError("the table is empty; give a row of utilities for each agent")
    rows, columns = _rectangle(_without_title(rows, grid.unit), grid.unit)
    if not (labels := labels or grid.labels) and _names_are_last(rows):
        note(f"the last column, {quoted(rows[0].cells[-1])}, was read as the names of the agents")
        rows, columns = [Row(r.number, r.cells[-1:] + r.cells[:-1]) for r in rows], columns[-1:] + columns[:-1]
    header, names, doubt = (labels in LABELS[:2], labels in LABELS[::2], "") if labels else _guess_labels(rows)
    body = rows[header:]
    goods = rows[0].cells[names:] if header else []
    agents = [row.cells[0] for row in body] if names else []
    demand = _sizes_line(goods, _DEMAND, _SUPPLY, "column")
    supply = _sizes_line(agents, _SUPPLY, _DEMAND, "row")
    across = [j for j in range(len(columns) - names) if j != demand]
    down = [i for i in range(len(body)) if i != supply]
    if not across or not down:
        raise InputError("the table has names but no utilities; give a row of numbers for each agent")
    allow_entries(len(down), len(across))
    cells = {cell for row in body for cell in row.cells[names:]}
    marks = {DECIMALS[decimal]} if decimal else decimal_marks(cells, grid.mark)
    if not decimal and "," in marks:
        note("commas were read as decimal marks")
    known: dict[str, Fraction] = {}

    def place(row: Row, j: int) -> str:
        return f"{grid.unit} {row.number}, column {columns[j]}"

    def read(i: int, j: int) -> Fraction:
        if (cell := body[i].cells[j + names]) not in known:
            try:
                known[cell] = number(cell, marks, bool(decimal))
            except InputError as error:
                edge = not labels and _is_text(cell) and ((i == 0 and not header) or (j == 0 and not names))
                hint = " (if it is a name, give --labels)" * edge
                raise InputError(f"{place(body[i], j + names)}: {error}{hint}") from None
        return known[cell]

    def name(row: Row, j: int) -> str:
        if not row.cells[j]:
            raise InputError(f"{place(row, j)}: the name is missing; write one")
        return row.cells[j]

    data = {
        "goods": [name(rows[0], j + names) for j in across] if header else None,
        "agents": [name(body[i], 0) for i in down] if names else None,
        "utilities": [[read(i, j) for j in across] for i in down],
        "demands": None if demand is None else [read(i, demand) for i in down],
        "supplies": None if supply is None else [read(supply, j) for j in across],
    }
    if names and (_GOOD.fullmatch(rows[0].cells[0]) or all(_GOOD.fullmatch(agents[i]) for i in down)):
        note("the rows were read as agents, though they are named like goods; if they are goods, transpose the table")
    if days := day_numbers(known):
        note(f"{days[0]} was read as a number; a spreadsheet also writes a date so, and makes dates of fractions")
    return data, doubt
