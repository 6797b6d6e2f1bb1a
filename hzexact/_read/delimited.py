"""CSV, TSV, Markdown tables and columns of numbers. The separator is the one that sets the most numbers apart."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from .._core.formulas import letters
from .._errors import InputError
from .._limits import allow_cells, allow_rows, allow_words
from .._notes import note
from .cells import Row, all_text, counts, is_number, is_stamp, is_text, looks_numeric
from .console import plain_columns
from .drawn import aligned_rows, drawn_rows, split_off_labels, without_lines
from .grid import SUPPLY, Block, Grid
from .latex_in import typeset_cell

_SEPARATORS = "\t;|,"
_RULE = re.compile(r"^(?=[^\n]*?(?:---|===|-:? *+\|))[-=+:| ]++$", re.MULTILINE)
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,3}|`)([^*_`]++(?:[*_][^*_`]++)*+)\1")
_SAMPLE_CHARACTERS, _SAMPLE_ROWS, _SAMPLE_CELLS = 200_000, 100, 200  # enough to tell the separator


def _rows(text: str, separator: str) -> Iterator[Row]:
    # Not the csv module's strict mode, which refuses a space after a closing quote.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line, count = 1, 0
    try:
        for cells in reader:
            if "".join(cells).strip():
                count += 1
                allow_rows(max(count, len(cells)))
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}; look for a quote that is not closed, or use JSON") from None


def _numbers_apart(sample: str, separator: str) -> int:
    count = 0
    with suppress(InputError):
        for row in islice(_rows(sample, separator), _SAMPLE_ROWS):
            if len(row.cells) > 1:
                count += sum(looks_numeric(" ".join(cell.split())) for cell in row.cells[:_SAMPLE_CELLS])
    return count


def _is_aligned(sample: str, numbers_apart: int) -> bool:
    """Whether it is a printed table, whose commas are within its cells."""
    header = sample.lstrip("\n").partition("\n")[0]
    if "  " not in header or any(separator in header for separator in _SEPARATORS):
        return False
    rows = aligned_rows(sample) or []
    return sum(looks_numeric(cell) for row in rows[:_SAMPLE_ROWS] for cell in row.cells[:_SAMPLE_CELLS]) > numbers_apart


def _separator(text: str) -> str:
    sample = text[:_SAMPLE_CHARACTERS]
    if "|" in sample and any("|" in rule for rule in _RULE.findall(sample)):
        return "|"
    counts = {separator: _numbers_apart(sample, separator) for separator in _SEPARATORS if separator in sample}
    if _is_aligned(sample, max(counts.values(), default=0)):
        return " "
    if any(counts.values()):
        return max(counts, key=counts.__getitem__)
    lines = [line for line in sample.split("\n") if line.strip()]
    in_most_lines = [mark for mark in counts if 2 * sum(mark in line for line in lines) > len(lines)]
    if not in_most_lines and _numbers_apart(sample, " "):
        return " "
    return max(counts, key=sample.count, default=",")


def _is_regular(rows: list[Row]) -> bool:
    """A header may lack its corner, and a row of supplies or of prices its last cell."""
    widths = [len(row.cells) for row in rows]
    return min(widths) > 1 and max(widths) - min(widths) <= 1 and widths[0] <= max(widths[1:], default=0)


def _aligned_cells(line: str) -> Iterator[str]:
    for cell in re.split("  +", line.strip()):
        words = cell.split()
        yield from words if all(re.fullmatch(r"-?[\d.][\S]*", word) for word in words) else [cell]


def _has_more_entries(words: list[Row], aligned: list[Row]) -> bool:
    """Whether the words are names and numbers, of which an alignment by chance has joined some."""
    has_stamps = any(is_stamp(cell) for row in aligned for cell in row.cells)
    return words != aligned and not has_stamps and not any(is_text(cell) for row in words for cell in row.cells[1:])


def _split_at_spaces(text: str) -> list[Row]:
    """If single spaces make no table, then alignment or two spaces may part the columns, and a cell may hold one."""
    allow_words(text)
    note("columns were split at spaces")
    under_headings = aligned_rows(text)
    text = _RULE.sub("", text)
    rows = list(_rows(re.sub("  +", " ", text).replace(" \n", "\n").rstrip(" "), " "))
    body = rows[1:]
    names = [row.cells[0] for row in body if is_text(row.cells[0])]
    has_loose_words = any(is_text(cell) or cell in "+-~" for row in body for cell in row.cells[1:3])
    is_even = len({len(row.cells) for row in body if not SUPPLY.fullmatch(row.cells[0])}) <= 1
    are_words = not body or (_is_regular(rows) and is_even and not has_loose_words and len({*names}) == len(names))
    if under_headings and not (are_words and _has_more_entries(body, under_headings[1:])):
        return under_headings
    if are_words:
        return rows
    aligned = [Row(k, list(_aligned_cells(line))) for k, line in enumerate(text.split("\n"), 1) if line.strip()]
    return aligned if '"' not in text and _is_regular(aligned) else rows


def _markdown_table(text: str) -> tuple[str, str]:
    """The table without its rules, its lines keeping their numbers; and the text around it."""
    rule = next((rule for rule in _RULE.finditer(text) if "|" in rule[0]), None)
    lines = _RULE.sub("", text).split("\n")
    if rule is None or not any("|" in line for line in lines):
        return "\n".join(lines), ""
    at = text.count("\n", 0, rule.start())
    prose = [k for k, line in enumerate(lines) if line.strip() and "|" not in line]
    start = max((k + 1 for k in prose if k < at), default=0)
    end = min((k for k in prose if k > at), default=len(lines))
    around = lines[:start] + lines[end:]
    pipes = {line.count("|") for line in lines[start:end]} - {0}
    if any(line.count("|") in pipes for line in around):
        raise InputError("it has several tables, or text within its table; keep only the table that you mean")
    if around:
        note(f"the text around the table, as in line {prose[0] + 1}, was skipped")
    return "\n" * start + "\n".join(lines[start:end]), "\n".join(around)


def _unstyled(cell: str, is_markdown: bool) -> str:
    emphasized = is_markdown and _EMPHASIS.fullmatch(cell.strip())
    if emphasized:
        cell = emphasized[2]
    is_math = re.fullmatch(r"\s*\$[^$]+\$\s*", cell)
    if is_math or "\\" in cell:
        with suppress(InputError):
            plain = typeset_cell(cell)
            if (is_math and is_markdown) or looks_numeric(plain) or letters(plain):
                return plain
    return cell


def _unstyled_rows(rows: list[Row], is_markdown: bool) -> list[Row]:
    """Several letters in the first row and column are names and no parameter. Only in Markdown is their $ a style."""
    plain = [Row(row.number, [_unstyled(cell, is_markdown) for cell in row.cells]) for row in rows]
    edge = [(i, j) for i, row in enumerate(rows) for j in range(1 if i else len(row.cells))]
    lettered = {(i, j): letters(plain[i].cells[j]) for i, j in edge}
    if not is_markdown and len(set().union(*lettered.values())) > 1:
        for i, j in filter(lettered.get, edge):
            plain[i].cells[j] = rows[i].cells[j]
    return plain


def delimited_blocks(text: str) -> list[Block]:
    allow_cells(text.count("\n"))
    text = plain_columns(text)
    if drawn := drawn_rows(text):
        return [drawn[1], Grid(drawn[0], "line")]
    labels, text = split_off_labels(without_lines(text))
    around = ""
    stated = re.match(r'"?sep=([^\s"]|\t)"? *(?=\n)', text, re.IGNORECASE)
    if stated:
        text = text[stated.end() :]
    separator = stated[1] if stated else _separator(text)
    if separator == "|":
        text = re.sub(r"\A\s*+\|\|.*\|\|(?=\n)", lambda header: header[0].replace("||", "|"), text)  # as in Jira
        text, around = _markdown_table(text)
    if separator == " ":
        rows = _split_at_spaces(text)
    else:
        allow_cells(text.count(separator) + text.count("\n"))
        rows = list(_rows(text, separator))
    if separator == "|" and not any(row.cells[0].strip() for row in rows):  # the frame is no column
        rows = [Row(row.number, row.cells[1:]) for row in rows]
    if labels:
        rows = [Row(row.number, [labels[row.number], *row.cells]) if row.number in labels else row for row in rows]
    if re.search(r"[*_`$\\]", text):
        rows = _unstyled_rows(rows, is_markdown=separator == "|")
    comments = {row.number: separator.join(row.cells) for row in _comments(rows, separator)}
    if comments:
        more = f", and {len(comments) - 1} more" if len(comments) > 1 else ""
        note(f"line {min(comments)} was skipped as a comment{more}")
    usual_mark = "" if separator == ";" else "."  # spreadsheets write semicolons where 1.000 is a thousand
    grid = Grid([row for row in rows if row.number not in comments], "line", usual_mark, has_names=bool(labels))
    return [around, *comments.values(), grid]


def _comments(rows: list[Row], separator: str) -> list[Row]:
    """Among spaces, # may also be the corner of a header, above the rows' names or numbers."""
    if separator != " ":
        return [
            row for row in rows if row.cells[0].rstrip().startswith("# ") and not any(map(is_number, row.cells[1:]))
        ]
    marked = [row for row in rows if row.cells[0].partition(" ")[0] == "#"]
    side = [row.cells[0] for row in rows[1:]]
    is_above_names = counts(side) or all_text(side)
    is_header = is_above_names and marked == rows[:1] and len(rows[0].cells) == len(rows[-1].cells)
    return [] if is_header else marked
