"""Whether a market's table has a header, and which of its rows is sizes. `columns` says what its columns are.

Text is a name and a number is a utility. Where a line of numbers could be names or sizes, the user is asked or told,
whatever the table's shape.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from .._arguments import option
from .._core.formulas import letters
from .._core.headings import are_consecutive, are_whole_and_distinct, topic
from .._core.labels import LIKE_SIZES
from .._errors import InputError
from .._notes import note
from .._numbers.parse import quoted
from .cells import Formula, Row, all_text, counts, is_date, is_stamp, is_text
from .grid import DEMAND, SUMMARY, SUPPLY, Table
from .keys import keyword
from .parameter import ask_for_range

_WHO = r"(agent|student|person|player|buyer|voter|group|type|name|id|index|row|no|number)s?"
CORNER = re.compile(rf"({_WHO}[\W_]*){{1,3}}(goods?)?|#|i\W+j|", re.IGNORECASE)
_LIKE_SIZES = re.compile(LIKE_SIZES)
_LEAST_CODE = 100  # whole numbers from here on may be codes, such as those of rooms


class Layout(NamedTuple):
    """Whether the first row names goods, and whether a column names agents: None leaves that to the columns."""

    names_goods: bool
    names_agents: bool | None = None


LABELS = {
    "both": Layout(True, True),
    "goods": Layout(True, False),
    "agents": Layout(False, True),
    "none": Layout(False, False),
}


def _say_which() -> str:
    return f"say what the table names, with {option('labels', 'both')}, goods, agents or none"


def with_formulas(table: Table) -> Table:
    """The table, with its formulas marked, so that they are not taken for names.

    A letter stays a name in a first row or column that has other names, and under a heading such as Name or Grade.
    """
    has_corner = bool(CORNER.fullmatch(table.top[0]))
    names_agents = has_corner or _has_names(table.column(0)[1:])
    names_goods = has_corner or _has_names(table.top[1:]) or (not names_agents and _has_names(table.top))
    names_agents = names_agents or (not names_goods and _has_names(table.column(0)))
    is_text_column = [names_goods and topic(heading) is not None for heading in table.top]
    is_text_column[0] |= names_agents

    def marked(cell: str, i: int, j: int) -> str:
        is_name = (i == 0 and names_goods) or is_text_column[j]
        return Formula(cell) if not is_name and letters(cell) else cell

    rows = [Row(row.number, [marked(c, i, j) for j, c in enumerate(row.cells)]) for i, row in enumerate(table.rows)]
    return replace(table, rows=rows)


def _has_names(line: Sequence[str]) -> bool:
    """Whether a line is text, and not just formulas in one letter."""
    cells = list(filter(None, line))
    are_formulas = all(map(letters, cells)) and len(set().union(*map(letters, cells))) == 1
    return all_text(line) and not are_formulas


def _could_be_names(cells: Sequence[str], is_square: bool) -> bool:
    """Rising or large whole numbers could. If the table is square with them, they must be both, or consecutive."""
    if len(cells) < 2 or not are_whole_and_distinct(cells):
        return False
    numbers = [int(cell) for cell in cells]
    rising, large = numbers == sorted(numbers), min(numbers) >= _LEAST_CODE
    return (rising and large) or are_consecutive(cells) if is_square else rising or large


def _doubt(cells: Sequence[str], line: str, one_too_many: bool) -> str:
    if one_too_many and are_consecutive(cells):
        raise InputError(f"the first {line} ({', '.join(cells[:3])}...) may be names or utilities; {_say_which()}")
    return f"the first {line} was read as utilities; if its numbers are names, give {keyword('labels')}"


def _numbered(table: Table) -> Layout | None:
    """A first row that only counts the goods, as pandas and papers write it."""
    corner, *top = table.top
    side = table.column(0)[1:]
    goods = [cell for cell in top if not DEMAND.fullmatch(cell)]
    agents = [cell for cell in side if not SUPPLY.fullmatch(cell)]
    if CORNER.fullmatch(corner) and counts(goods) and (counts(agents) or all_text(agents)):
        note("the first row and the first column were read as names, as the row counts the goods")
        return LABELS["both"]
    below = (cell for row in table.rows[1:] for cell in row.cells)
    if corner == "0" and counts(table.top) and len(side) == len(table.top) and all("." in cell for cell in below):
        note("the first row was read as names, as it counts the goods")
        return LABELS["goods"]
    return None


def is_header(cells: Sequence[str], below: Sequence[str] = ()) -> bool:
    """Headings are text. Dates are headings too beside one such as Name, or if all are whole and none is `below`."""
    others = [cell for cell in cells if cell and not is_text(cell) and topic(cell) != "index"]
    if not others:
        return any(cells[1:] or cells)
    if not all(map(is_date, others)) or not (CORNER.fullmatch(cells[0]) or any(map(topic, cells))):
        return len(others) > 1 and all(map(is_stamp, others)) and not any(map(is_stamp, below)) and is_date(cells[-1])
    return not any(map(is_date, below)) or bool(CORNER.fullmatch(cells[0]) or topic(cells[0]))


def guess_layout(table: Table, is_chosen: bool) -> Layout:
    """`is_chosen` says that the user has chosen columns, and so by the headings if there is a corner such as Name."""
    numbered = _numbered(table)
    if numbered:
        return numbered
    corner, *top = table.top
    side = table.column(0)[1:]
    has_header = is_header(table.top, table.rows[1].cells if side else ())
    if top and side and CORNER.fullmatch(corner) and not has_header:
        if is_chosen and corner:
            return Layout(True)
        if not corner and not any(map(is_text, side + top)):
            raise InputError(f"the first cell is empty; write 0 if you mean 0, or if numbers are names, {_say_which()}")
        raise InputError(f"the first row has numbers where names of goods belong; {_say_which()}")
    return Layout(has_header)


def _end_in_numbers(names: Sequence[str], gap: str) -> bool:
    """As Ann 5 and Bo 4 do. Agent 1 and Agent 2 are a series, and Mon 9:30 is a time."""
    ending = re.compile(rf"\D{gap}-?[\d./]+\Z")
    return all(ending.search(name[-30:]) for name in names) and len({*map(stem, names)}) > 1


def doubts_about_names(table: Table, names_goods: bool, names_agents: bool) -> tuple[str, ...]:
    """Numbers that may be names, and names that may be formulas."""
    has_sizes = any(map(SUPPLY.fullmatch, table.column(0)[1:])) or any(map(DEMAND.fullmatch, table.top[1:]))
    first_row = table.top[int(names_agents) :]
    first_column = table.column(0)[int(names_goods) :]
    n, m = len(first_column), len(first_row)
    fits = n == m or has_sizes
    if not names_goods and _could_be_names(first_row, fits):
        return (_doubt(first_row, "row", n == m + 1 and not has_sizes),)
    if not names_agents and _could_be_names(first_column, fits):
        return (_doubt(first_column, "column", m == n + 1 and not has_sizes),)
    if names_goods and any(map(is_date, first_row)) and not any(map(topic, table.top)) and table.top[0]:
        return (f"the dates in the first row were read as names; if they were fractions, give {keyword('labels')}",)
    if names_agents and not topic(table.top[0]) and _end_in_numbers(first_column, ": ?"):
        raise InputError(
            f"{quoted(first_column[0])} may be a name, or a name and a number; "
            f"give the number a cell of its own, or {_say_which()}"
        )
    if names_agents and not names_goods and _end_in_numbers(first_column, "[- ]"):
        return (f"{quoted(first_column[0])} was read as a name; if its number is a utility, put a colon before that",)
    for is_names, line in ((names_goods, first_row), (names_agents, first_column)):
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
        if SUMMARY.fullmatch(name.rstrip(":")):
            mend = "delete it" if line == "row" else f"choose the others with {keyword('columns')}"
            raise InputError(f"the {line} {quoted(name)} is not utilities; {mend}, or call it {word} if it is that")
    found = [k for k, name in enumerate(names) if own.fullmatch(name)]
    if len(found) > 1:
        raise InputError(f"the {line}s {' and '.join(quoted(names[k]) for k in found[:2])} both give {word}; keep one")
    if found and not names[found[0]].lower().startswith(word[:5]):
        note(f"the {line} {quoted(names[found[0]])} was read as the {word}")
    return found[0] if found else None


def stem(name: str) -> str:
    """What a series of names shares: "Room #" for Room 12 and Room B."""
    return re.sub(r"\d+|\b\w\b", "#", name)


def doubt_about_sizes(names: Sequence[str], ends: Sequence[Sequence[str]], line: str) -> tuple[str, ...]:
    """A first or last line may be sizes if it is named like them, or if it has whole numbers and breaks a series."""
    if len(names) < 2:
        return ()
    for k, others in ((-1, names[:-1]), (0, names[1:])):
        series = {stem(name) for name in others}
        if len(series) == 1 and stem(names[k]) in series:
            continue
        are_counts = all(re.fullmatch("[1-9][0-9]*", cell) for cell in ends[k])
        if _LIKE_SIZES.fullmatch(names[k]) or (are_counts and len(series) == 1 < len(others)):
            word = "supply" if line == "row" else "demand"
            return (f"the {line} {quoted(names[k])} was read as utilities; if it gives sizes, call it {word}",)
    return ()
