"""Limits on input. Each is checked before the memory that it guards is spent. Numbers have theirs in the parser."""

import re
from itertools import islice

from ._errors import InputError

MAX_BYTES = 64_000_000  # of a file
MAX_UNPACKED = 200_000_000  # bytes of a workbook
MAX_ENTRIES = 2_000_000  # of a market: agents times goods
MAX_ROWS = 200_000  # of a table or a PrefLib file, without the empty ones
MAX_CELLS = 5_000_000  # of a file, empty ones and JSON values included
MAX_DEPTH = 500  # of JSON brackets


def allow_entries(agents: int, goods: int) -> None:
    if agents * goods > MAX_ENTRIES:
        raise InputError(f"a market may have at most {MAX_ENTRIES:,} utilities; merge equal agents into groups")


def allow_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"a file may have at most {MAX_ROWS:,} rows or columns; merge equal ones into groups")


def allow_words(text: str) -> None:
    allow_cells(sum(1 for _ in islice(re.finditer(r"\S+", text), MAX_CELLS + 1)))


def allow_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"a file may have at most {MAX_CELLS:,} cells or values; give a smaller one")
