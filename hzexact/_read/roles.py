"""What one column may be, by its heading, its cells and the columns beside it.

A column with even one number is taken for something other than utilities only if its heading and its cells agree on
that. So a typo never loses a good.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from .._core.formulas import letters
from .._core.headings import are_codes, are_consecutive, are_outlying_codes, are_whole_and_distinct, topic, usual_size
from .._numbers.parse import quoted
from .cells import counts, is_date, is_day_number, is_missing, is_number, is_stamp, is_text
from .grid import DEMAND, SUMMARY, SUPPLY, Table
from .header import is_from_a_form, split_headings
from .layout import CORNER, stem

_LONG_RUN = 5  # so many utilities hardly count the rows by chance


@dataclass(eq=False)
class Column:
    """`place` counts from 0 in the table, and `number` from 1 in its file. `name` is the heading without `question`.

    `cells` are the agents'. The `margin` has those in a row of supplies, prices or totals.
    """

    place: int
    number: int
    heading: str
    question: str | None
    name: str
    cells: Sequence[str]
    margin: Sequence[str] = ()

    def __str__(self) -> str:
        return quoted(self.name) if self.name else str(self.number)

    @cached_property
    def topic(self) -> str | None:
        return topic(self.name)

    @cached_property
    def has_numbers(self) -> bool:
        return any(map(is_number, self.cells))

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @property
    def is_distinct(self) -> bool:
        return len({*self.cells} - {""}) == len(self.cells)


def is_margin(label: str) -> bool:
    return bool(SUPPLY.fullmatch(label) or SUMMARY.fullmatch(label.rstrip(":")))


def columns_of(table: Table, has_header: bool) -> list[Column]:
    top = table.top if has_header else [""] * len(table.top)
    body = [row.cells for row in table.rows[has_header:]]
    lines = list(zip(*body, strict=True)) or [()] * len(top)
    labels = [line for j, line in enumerate(lines) if j == 0 or not any(map(is_number, line))]
    margin = {i for line in labels for i, label in enumerate(line) if is_margin(label)}
    if len(margin) > 2 or len(margin) == len(body):
        margin = set()
    if margin:
        lines = list(zip(*(row for i, row in enumerate(body) if i not in margin), strict=True))
    return [
        Column(j, table.columns[j], top[j], *heading, lines[j], [body[i][j] for i in margin])
        for j, heading in enumerate(split_headings(top))
    ]


class Role(Enum):
    UTILITIES = auto()
    ODD_UTILITIES = auto()  # with a note
    DEMANDS = auto()
    ID = auto()  # the names, if nothing better gives them
    TEXT = auto()  # likewise
    EXTRA = auto()
    EITHER = auto()


@dataclass
class Roles:
    """The evidence that a table's columns give about each other."""

    columns: list[Column]
    has_header: bool
    is_balanced: bool = False  # then unequal totals would not show that a good is lost, or one too many
    are_names_first: bool = False  # as the user has stated

    @cached_property
    def in_form(self) -> bool:
        return is_from_a_form([column.heading for column in self.columns])

    @cached_property
    def plain(self) -> list[Column]:
        """The columns of numbers of which their headings say nothing."""
        others = self.columns[self.are_names_first :]
        numeric = (column for column in others if column.has_numbers and not DEMAND.fullmatch(column.name))
        headed = (column for column in numeric if column.name or not self.has_header)
        return [column for column in headed if column.question is not None or not column.topic]

    @cached_property
    def usual(self) -> float:
        return usual_size(column.cells for column in self.plain)

    @cached_property
    def questions(self) -> set[str]:
        return {column.question for column in self.plain if column.question is not None}

    @cached_property
    def stems(self) -> Counter[str]:
        return Counter(stem(column.name) for column in self.plain)

    @cached_property
    def asks_only(self) -> bool:
        return all(column.name.endswith("?") for column in self.plain)

    @cached_property
    def divide(self) -> int:
        """The place of a column of names that has utilities after it, or else 0."""
        texts = [column for column in self.columns if not column.has_numbers and is_text(column.cells[0])]
        leading = [column for column in texts if column.place < 2 and column.is_distinct and not column.topic]
        named = [column for column in texts if column.topic in ("name", "first_name", "last_name", "who")]
        named += [column for column in leading if not self.may_be_mistyped(column)]
        place = min((column.place for column in named), default=0)
        return place if self.plain and place < self.plain[-1].place else 0

    @cached_property
    def has_runs(self) -> bool:
        """Whether several columns rise by one. Then that is a pattern in the utilities, and no numbering."""
        return sum(are_consecutive(column.cells) for column in self.plain) > 1

    def of(self, column: Column) -> Role:
        if DEMAND.fullmatch(column.name):
            return Role.DEMANDS
        if column.question in self.questions:
            return Role.UTILITIES if len(self.questions) == 1 else Role.EITHER
        if not column.has_numbers:
            return self._without_numbers(column)
        if column.topic in ("name", "who") and 2 * sum(map(is_text, column.cells)) > len(column.cells):
            return Role.TEXT
        return self._as_numbering(column) or self._by_heading(column) or self._by_numbers(column)

    def _without_numbers(self, column: Column) -> Role:
        cells = column.filled
        if any(map(is_number, column.margin)):
            return Role.UTILITIES
        if column.topic in ("date", "remark", "form", "progress") or (column.topic and not cells):
            return Role.EXTRA
        if column.topic:
            return Role.ID if column.topic in ("id", "numbering") else Role.TEXT
        if not cells or all(map(is_date, cells)):  # a good that nobody rated, or fractions that became dates
            is_extra = column.name.endswith("?") or any(re.search(r":(?!00)", cell) for cell in cells)
            return Role.EXTRA if is_extra or not (self.is_balanced or self._is_in_series(column)) else Role.EITHER
        return Role.EXTRA if all(map(is_stamp, cells)) else Role.TEXT

    def _is_in_series(self, column: Column) -> bool:
        """As Room 3 is, beside Room 1 and Room 2."""
        return "#" in stem(column.name) and stem(column.name) in self.stems

    def may_be_mistyped(self, column: Column) -> bool:
        """Whether a column of text may be meant as utilities: a lone typo, formulas, or scores such as 5 stars."""
        cells = column.filled
        if column.topic not in (None, "contact") or all("@" in cell or is_stamp(cell) for cell in cells):
            return False
        if column.topic == "contact":
            return len(column.cells) == 1 and " " not in cells[0]
        is_formulas = all(map(letters, cells)) and len(set().union(*map(letters, cells))) == 1
        is_scores = all(re.match(r"[-+]?\d[^:]*\Z", cell) for cell in cells)
        return len(column.cells) == 1 or is_formulas or is_scores or self._is_in_series(column)

    def _as_numbering(self, column: Column) -> Role | None:
        """An index or IDs. The more a heading could also be a good's name, the more its numbers must show."""
        cells, is_leading = column.cells, column.place < self.divide
        if column.topic == "index" or (is_leading and self.has_header and column.name in ("", "X")):
            return Role.EXTRA if all(re.fullmatch(r"\d+:?", cell) for cell in cells) else Role.EITHER
        if is_leading and not self.has_header and counts(cells):
            return Role.EXTRA
        if self.has_header and column.place == 0 and CORNER.fullmatch(column.name):
            return Role.ID if column.topic != "trait" or not self.divide else Role.EITHER
        if column.topic not in ("id", "numbering", "who"):
            return None
        is_run = are_consecutive(cells) or (counts(cells) and column.name.lower() in ("id", "#", "index", "nr"))
        if is_leading or (is_run and column.topic == "id"):
            return Role.ID
        if column.topic == "id":
            are_whole = all(re.fullmatch(r"(?!-)[^./]*(\.0)?", cell) for cell in cells)
            are_long = all(len(cell.removesuffix(".0")) > 2 for cell in column.filled)
            is_qualified = len(column.name) > len("ID") and column.is_distinct
            return Role.ID if are_whole and (are_long or is_qualified) else Role.EITHER
        counts_rows = is_run and counts(cells) and (column.place == 0 or column.name.lower() in ("#", "index"))
        if counts_rows or are_outlying_codes(cells, self.usual):
            return Role.ID
        if column.topic == "numbering" and " " in column.name and are_whole_and_distinct(cells):  # as under Emp No
            return Role.EITHER
        return Role.EITHER if (is_run and not self.has_runs) or self.questions else Role.ODD_UTILITIES

    def _by_heading(self, column: Column) -> Role | None:
        if column.topic == "form" or (column.topic == "progress" and self.in_form):
            return Role.EXTRA
        if column.topic in ("contact", "date") and all(self._is_no_utility(cell, column) for cell in column.filled):
            return Role.EXTRA
        if column.topic in ("trait", "progress"):
            has_supply = any(map(is_number, column.margin)) and not SUMMARY.match(column.name)
            is_beside_item = column.name == "score" and "item" in self.stems  # these two are goods, or a long table
            return Role.UTILITIES if has_supply or is_beside_item else Role.EITHER
        return None

    def _is_no_utility(self, cell: str, column: Column) -> bool:
        """Under Phone, Zip or Date."""
        if not is_number(cell) or is_date(cell):
            return True
        digits = re.sub(r"[-+() ]|\.\d*\Z", "", cell)
        if not digits.isdecimal() or float(digits) < 10 * self.usual < math.inf:
            return False
        if column.topic == "date":
            return len(digits) >= len("20260302") or is_day_number(digits)
        return len(digits) >= (len("2139") if re.search("(?i)zip|post", column.name) else len("5550100"))

    def _by_numbers(self, column: Column) -> Role:
        cells = column.cells
        if column.place < self.divide:
            return Role.EITHER
        if self.has_header and not column.name:
            return Role.UTILITIES  # and is then refused, as it has no name
        if any(map(is_number, column.margin)):
            return Role.UTILITIES
        if self.questions or (column.name.endswith("?") and not self.asks_only):
            return Role.EITHER
        is_run = counts(cells) and len(cells) > 2 and not self.has_runs
        is_odd = column.topic in ("contact", "date", "remark") and " " not in column.name  # Phone, but not Elm Street
        is_one_of_a_series = len(column.name) > 1 and self.stems[stem(column.name)] > 1
        if is_one_of_a_series or not (is_run or are_codes(cells)):
            return Role.ODD_UTILITIES if is_odd else Role.UTILITIES
        if are_outlying_codes(cells, self.usual):
            return Role.EITHER
        if is_run:
            breaks_series = len(self.stems) == 2 < len(self.plain)
            is_spare = self.is_balanced and len(self.plain) == len(cells) + 1
            outgrows = len(cells) >= _LONG_RUN and len(cells) > 2 * self.usual
            return Role.EITHER if breaks_series or is_spare or outgrows else Role.ODD_UTILITIES
        return Role.ODD_UTILITIES if is_odd or min(map(float, cells[:2])) > 5 * self.usual else Role.UTILITIES
