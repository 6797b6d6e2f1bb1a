"""Which lines of a market's table are names, and which are sizes.

Text is a name and a number is a utility. Where a line of numbers could be names or sizes, the user is asked or told,
whatever the table's shape.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from .._arguments import option
from .._core.formulas import letters
from .._core.labels import LIKE_NUMBERING, LIKE_SIZES
from .._errors import InputError
from .._notes import note
from .._numbers.parse import quoted
from .cells import Formula, all_text, counts, is_text
from .grid import DEMAND, SUPPLY, Row, Table
from .keys import keyword
from .parameter import ask_for_range

_WHO = r"(agent|student|person|player|buyer|voter|group|type|name|id|index|row|no|number)s?"
_CORNER = re.compile(rf"({_WHO}[\W_]*){{1,3}}(goods?)?|#|i\W+j|", re.IGNORECASE)
_NUMBERING, _LIKE_SIZES = re.compile(LIKE_NUMBERING), re.compile(LIKE_SIZES)
_SUMMARY = re.compile(r"(grand )?totals?|sum|average|mean|prices?", re.IGNORECASE)
_LEAST_CODE = 100  # whole numbers from here on may be codes, such as those of rooms


@dataclass(frozen=True)
class Layout:
    """Whether the first row names goods, whether the first column names agents, and any doubt about that."""

    names_goods: bool
    names_agents: bool
    doubts: tuple[str, ...] = ()


LABELS = {
    "both": Layout(True, True),
    "goods": Layout(True, False),
    "agents": Layout(False, True),
    "none": Layout(False, False),
}


def _say_which() -> str:
    return f"say what the table names, with {option('labels', 'both')}, goods, agents or none"


def names_moved_first(table: Table) -> Table:
    first, last = table.column(0)[1:], table.column(-1)[1:]
    if not (all_text(table.top) and all_text(last) and len(last) > 1) or any(map(is_text, first)):
        return table
    note(f"the last column, {quoted(table.top[-1])}, was read as the names of the agents")
    rows = [Row(row.number, row.cells[-1:] + row.cells[:-1]) for row in table.rows]
    return replace(table, rows=rows, columns=table.columns[-1:] + table.columns[:-1])


def with_formulas(table: Table) -> Table:
    """The table, with its formulas marked, so that they are not taken for names.

    A letter stays a name in a first row or column that has other names.
    """
    has_corner = bool(_CORNER.fullmatch(table.top[0]))
    names_agents = has_corner or _has_names(table.column(0)[1:])
    names_goods = has_corner or _has_names(table.top[1:]) or (not names_agents and _has_names(table.top))
    names_agents = names_agents or (not names_goods and _has_names(table.column(0)))

    def marked(cell: str, i: int, j: int) -> str:
        is_name = (i == 0 and names_goods) or (j == 0 and names_agents)
        return Formula(cell) if not is_name and letters(cell) else cell

    rows = [Row(row.number, [marked(c, i, j) for j, c in enumerate(row.cells)]) for i, row in enumerate(table.rows)]
    return replace(table, rows=rows)


def _has_names(line: Sequence[str]) -> bool:
    """Whether a line is text, and not just formulas in one letter."""
    own = [letters(cell) for cell in line if cell]
    return all_text(line) and not (all(own) and len(set().union(*own)) == 1)


def _are_whole_and_distinct(cells: Sequence[str]) -> bool:
    return len({*cells}) == len(cells) > 1 and all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells)


def _could_be_names(cells: Sequence[str], is_square: bool) -> bool:
    """Rising or large whole numbers could. If the table is square with them, they must be both, or consecutive."""
    if not _are_whole_and_distinct(cells):
        return False
    numbers = [int(cell) for cell in cells]
    rising, large = numbers == sorted(numbers), min(numbers) >= _LEAST_CODE
    return (rising and large) or _are_consecutive(cells) if is_square else rising or large


def _are_consecutive(cells: Sequence[str]) -> bool:
    return len(cells) > 2 and _are_whole_and_distinct(cells) and all(int(b) == int(a) + 1 for a, b in pairwise(cells))


def _doubt(cells: Sequence[str], line: str, one_too_many: bool) -> str:
    if one_too_many and _are_consecutive(cells):
        raise InputError(f"the first {line} ({', '.join(cells[:3])}...) may be names or utilities; {_say_which()}")
    return f"the first {line} was read as utilities; if its numbers are names, give {keyword('labels')}"


def _numbered(table: Table) -> Layout | None:
    """A first row that only counts the goods, as pandas and papers write it."""
    corner, *top = table.top
    side = table.column(0)[1:]
    goods = [cell for cell in top if not DEMAND.fullmatch(cell)]
    agents = [cell for cell in side if not SUPPLY.fullmatch(cell)]
    if _CORNER.fullmatch(corner) and counts(goods) and (counts(agents) or all_text(agents)):
        note("the first row and the first column were read as names, as the row counts the goods")
        return LABELS["both"]
    below = (cell for row in table.rows[1:] for cell in row.cells)
    if corner == "0" and counts(table.top) and len(side) == len(table.top) and all("." in cell for cell in below):
        note("the first row was read as names, as it counts the goods")
        return LABELS["goods"]
    return None


def guess_layout(table: Table) -> Layout:
    numbered = _numbered(table)
    if numbered:
        return numbered
    corner, *top = table.top
    side = table.column(0)[1:]
    heads_names = bool(top and side and _CORNER.fullmatch(corner))
    header = all_text(top) and (is_text(corner) or not corner) if top else is_text(corner)
    if heads_names and not header:
        if not corner and not any(map(is_text, side + top)):
            raise InputError(f"the first cell is empty; write 0 if you mean 0, or if numbers are names, {_say_which()}")
        raise InputError(f"the first row has numbers where names of goods belong; {_say_which()}")
    has_supply = any(map(SUPPLY.fullmatch, side))
    names_below_header = heads_names or all_text(side) or has_supply
    layout = Layout(header, bool(top) and (names_below_header if header else all_text([corner, *side])))
    return replace(layout, doubts=_doubts(table, layout, has_supply or any(map(DEMAND.fullmatch, top))))


def _doubts(table: Table, layout: Layout, has_sizes: bool) -> tuple[str, ...]:
    first_row = table.top[int(layout.names_agents) :]
    first_column = table.column(0)[int(layout.names_goods) :]
    n, m = len(first_column), len(first_row)
    fits = n == m or has_sizes
    if not layout.names_goods and _could_be_names(first_row, fits):
        return (_doubt(first_row, "row", n == m + 1 and not has_sizes),)
    is_headed_so = _NUMBERING.fullmatch(table.top[0]) and len({*first_column}) == n
    if not layout.names_agents and (is_headed_so or _could_be_names(first_column, fits)):
        return (_doubt(first_column, "column", m == n + 1 and not has_sizes),)
    for is_names, line in ((layout.names_goods, first_row), (layout.names_agents, first_column)):
        found = letters(line[0]) if is_names and len(line) > 1 and all_text(line) and not _has_names(line) else set()
        if found and any(re.fullmatch(r"\D+|.*[-+*/^].*", cell) for cell in line):  # not just 1A, 2A
            return (f"{quoted(line[0])} was read as a name; {ask_for_range(min(found))}",)
    return ()


def sizes_line(names: Sequence[str], line: str) -> int | None:
    """Which of the rows, or of the columns, holds sizes."""
    word, own, other = ("supply", SUPPLY, DEMAND) if line == "row" else ("demand", DEMAND, SUPPLY)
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


def _stem(name: str) -> str:
    """What a series of names shares: "Room #" for Room 12 and Room B."""
    return re.sub(r"\d+|\b\w\b", "#", name)


def doubt_about_sizes(names: Sequence[str], lines: Sequence[Sequence[str]], line: str) -> tuple[str, ...]:
    """A first or last line may be sizes if it is named like them, or if it has whole numbers and breaks a series."""
    if len(names) < 2:
        return ()
    for k, others in ((-1, names[:-1]), (0, names[1:])):
        series = {_stem(name) for name in others}
        if len(series) == 1 and _stem(names[k]) in series:
            continue
        are_counts = all(re.fullmatch("[1-9][0-9]*", cell) for cell in lines[k])
        if _LIKE_SIZES.fullmatch(names[k]) or (are_counts and len(series) == 1 < len(others)):
            word = "supply" if line == "row" else "demand"
            return (f"the {line} {quoted(names[k])} was read as utilities; if it gives sizes, call it {word}",)
    return ()
