"""Headers as programs write them: in several rows, and with a survey's question before the name of each good."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from .._core.headings import topic
from .._notes import note
from .cells import Row, all_text, is_date, is_text

_TYPE = re.compile(  # of polars, DuckDB, R and Julia
    r"<\w+>|[iuf](8|16|32|64|128)|str|cat|enum|bool(ean)?|null|varchar|double|u?(big|small|tiny|huge)?int(eger)?\d*"
    r"|float\d*|string\d*\??|uuid|date|(date)?time(stamp)?(_\w+| with time zone)?|(decimal|datetime|duration)[(\[].*",
    re.IGNORECASE,
)
_ANSWER = re.compile(r"(open-ended )?response", re.IGNORECASE)  # SurveyMonkey puts it under a question with one column
_IN_BRACKETS = re.compile(r"([^\[\]]*?) ?\[([^\[\]]+)\]")  # Google Forms
_AFTER_A_SIGN = re.compile(r"(.*\?)(?: - |\.)(.+)|(.+?) - (.+)")  # Qualtrics, Microsoft Forms
_LONGEST = 1000  # characters of a question
_HEADER_ROWS = 6  # a header of several rows ends within so many


def is_row_of_types(cells: Sequence[str]) -> bool:
    """A table of utilities has a type of number among them."""
    types = list(filter(None, cells))
    return all(map(_TYPE.fullmatch, types)) and any(re.search(r"\d|<|int|double", name) for name in types)


def _are_headings(cells: Sequence[str]) -> bool:
    return any(cells) and all(is_text(cell) or is_date(cell) for cell in cells if cell)


def _merged(upper: list[str], lower: list[str]) -> list[str] | None:
    """The one header that two rows make, if they do."""
    if not _are_headings(upper):
        return None
    if is_row_of_types(lower) or lower[0].startswith('{"ImportId"'):
        return upper
    if {"StartDate", "ResponseId"} & {*upper} and {"Start Date", "Response ID"} & {*lower}:  # Qualtrics
        return lower
    levels = len(list(filter(None, lower)))  # pandas puts the names of its index in a row of their own
    names_index = all(topic(name) in ("name", "who", "id") for name in lower[:levels]) and not any(upper[1:levels])
    if names_index and len(lower) == len(upper) > levels and not topic(upper[0]):
        return lower[:levels] + upper[levels:]
    if topic(lower[0]) in ("name", "who") and all(map(is_text, lower)) and upper[0] and "" in upper and any(upper[1:]):
        return lower  # the upper row only groups its headings
    if topic(upper[0]) and any(upper[1:]) and not lower[0] and all_text(lower):  # SurveyMonkey, or merged cells
        pairs = zip_longest(upper, lower, fillvalue="")
        return [part if part and not _ANSWER.fullmatch(part) else question for question, part in pairs]
    return None


def with_one_header(rows: list[Row], unit: str) -> list[Row]:
    rows, k = list(rows), 0
    for _ in range(_HEADER_ROWS):
        header = _merged(rows[k].cells, rows[k + 1].cells) if k + 2 < len(rows) else None
        if header is None:
            k += 1
        else:
            note(f"{unit} {rows[k + 1].number} was read as a part of the header")
            rows[k : k + 2] = [Row(rows[k].number, header)]
    return rows


def is_from_a_form(headings: Sequence[str]) -> bool:
    return any(re.fullmatch(r"(?i)timestamp|respon(se|dent) ?id|completion time", heading) for heading in headings)


class Heading(NamedTuple):
    """A survey's grid asks one `question` about several goods. Any other heading is all `name`."""

    question: str | None
    name: str


def _split(heading: str, in_form: bool) -> Heading:
    """Outside a form, "Math - Algebra" and "Room [A]" are whole names."""
    if len(heading) <= _LONGEST and (found := _IN_BRACKETS.fullmatch(heading) or _AFTER_A_SIGN.fullmatch(heading)):
        question, name = (part for part in found.groups() if part is not None)
        if in_form or "?" in question or (heading.endswith("]") and len(question.split()) > 2):
            return Heading(question, name.strip())
    return Heading(None, heading)


def split_headings(headings: Sequence[str]) -> list[Heading]:
    in_form = is_from_a_form(headings)
    split = [_split(heading, in_form) for heading in headings]
    times = Counter(heading.question for heading in split)
    return [
        parts if times[parts.question] > 1 else Heading(None, whole)
        for parts, whole in zip(split, headings, strict=True)
    ]
