"""The columns that a user names, by heading or by number."""

from __future__ import annotations

import csv
import re
from numbers import Integral
from typing import Any

from .._arguments import described, is_bool, suggestion
from .._errors import InputError
from .._notes import visible, within
from .._numbers.convert import items
from .._numbers.parse import composed, quoted
from .keys import keyword
from .roles import Column


def _spelled(name: str) -> str:
    return composed(" ".join(name.split()))


def _matches(columns: list[Column], wanted: str) -> list[Column]:
    """A heading as it is written comes first, then one in other letter case, and then a column's number."""
    return (
        [column for column in columns if wanted in (column.heading, column.name)]
        or [column for column in columns if wanted.lower() in (column.heading.lower(), column.name.lower())]
        or [column for column in columns if wanted == str(column.number)]
    )


def _one(columns: list[Column], wanted: str) -> Column:
    found = _matches(columns, wanted)
    if len(found) > 1:
        raise InputError(f"columns {found[0].number} and {found[1].number} are called {quoted(wanted)}; give a number")
    if not found:
        known = [visible(column.name) or str(column.number) for column in columns]
        raise InputError(f"there is no column {quoted(wanted)}; {suggestion(wanted, known, 'the table has')}")
    return found[0]


def _named(columns: list[Column], wanted: object) -> list[Column]:
    """One column, or all of those from one to another, as in Attic..Den."""
    if not isinstance(wanted, str | Integral) or is_bool(wanted) or not str(wanted).strip():
        raise InputError(f"give a heading or a column's number, not {described(wanted)}")
    name = _spelled(str(wanted))
    if ".." not in name or _matches(columns, name):
        return [_one(columns, name)]
    first, last = sorted(_one(columns, end.strip()).place for end in name.split("..", 1))
    return columns[first : last + 1]


def chosen_columns(columns: list[Column], given: Any) -> list[Column]:
    """Those of the option `columns`: a list, or text with commas, in which a heading that has one is quoted."""
    with within(keyword("columns")):
        if isinstance(given, str):
            line = re.sub(r"\s", " ", given[: csv.field_size_limit()])
            given = [given] if _matches(columns, _spelled(given)) else next(csv.reader([line], skipinitialspace=True))
        chosen = [column for wanted in items(given, "its headings") for column in _named(columns, wanted)]
        if not chosen:
            raise InputError("give at least one column")
        if len({*chosen}) < len(chosen):
            raise InputError(f"the column {max(chosen, key=chosen.count)} is given twice; keep one")
        return chosen
