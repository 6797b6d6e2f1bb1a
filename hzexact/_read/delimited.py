"""CSV, TSV, Markdown tables and columns of numbers. The separator is the one that sets the most numbers apart."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from .._errors import InputError
from .._limits import allow_cells, allow_rows
from .._notes import note
from .cells import looks_numeric
from .table import Grid

_SEPARATORS = "\t;|,"
_RULE = re.compile(r"^(?=[^\n]*---)[-:| ]++$", re.MULTILINE)


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    # Not the csv module's strict mode, which refuses a space after a closing quote.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line, count = 1, 0
    try:
        for cells in reader:
            if "".join(cells).strip():
                allow_rows(max(count := count + 1, len(cells)))
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}; look for a quote that is not closed, or use JSON") from None


def _separator(text: str) -> str:
    sample = text[:200_000]

    def numbers(separator: str) -> int:
        count = 0
        with suppress(InputError):
            for _, (_, cells) in zip(range(100), _rows(sample, separator), strict=False):
                count += sum(looks_numeric(" ".join(cell.split())) for cell in cells[:200]) if len(cells) > 1 else 0
        return count

    counts = {separator: numbers(separator) for separator in _SEPARATORS if separator in sample}
    if any(counts.values()):
        return max(counts, key=counts.__getitem__)
    return max(counts, key=sample.count, default=" " if numbers(" ") else ",")


def delimited_grid(text: str) -> Grid:
    allow_cells(text.count("\n"))
    if stated := re.match(r'"?sep=([^\s"]|\t)"? *(?=\n)', text, re.IGNORECASE):
        text = text[stated.end() :]
    separator = stated[1] if stated else _separator(text)
    if separator == " ":
        note("columns were split at spaces")
        text = re.sub("  +", " ", text).replace(" \n", "\n").rstrip(" ")
    allow_cells(text.count(separator) + text.count("\n"))
    rows = list(_rows(_RULE.sub("", text) if separator == "|" else text, separator))
    comments = {line for line, cells in rows if cells[0].startswith("# ") and not any(map(looks_numeric, cells[1:]))}
    if comments:
        note(f"line {min(comments)} was skipped as a comment" + f", and {len(comments) - 1} more" * (len(comments) > 1))
    # Semicolons are what spreadsheets write where 1.000 is a thousand.
    return Grid([row for row in rows if row[0] not in comments], "line", "" if separator == ";" else ".")
