"""Excel workbooks, through openpyxl. A cell holds a float, so the number meant is taken only where it is certain."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from fractions import Fraction
from typing import Any

from .._errors import InputError
from .._limits import MAX_UNPACKED, allow_cells, allow_rows
from .._notes import note
from .._numbers.parse import quoted
from .cells import looks_numeric
from .table import Grid


def _float_text(value: float, cell: Any) -> str:
    written = Fraction(repr(value))
    short = written.limit_denominator(10_000)
    if short != written and abs(short - written) * 10**14 < abs(written):
        if "?/" not in cell.number_format:
            raise InputError(
                f"cell {cell.coordinate}: {value} looks rounded; type ={short} if you mean that, or format it as text"
            )
        return str(short)
    # One more decimal says that a stored 1.234 is not a thousand.
    return f"{value}0" if re.fullmatch(r"-?\d+\.\d{3}", repr(value)) else repr(value)


def _text(cell: Any, formula: str | None) -> str:
    if formula and re.fullmatch(r"=[-+]?\d+(\.\d+)?/[1-9]\d*", formula.replace(" ", "")):
        return formula[1:]
    if formula and cell.value is None and cell.data_type != "str":
        raise InputError(f"the formula {quoted(formula)} has no saved value; open the workbook and save it again")
    if isinstance(cell.value, float):
        return _float_text(cell.value, cell)
    return "" if cell.value is None else str(cell.value)


def _cells(sheet: Any) -> list[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    rows, count = [], 0
    for k, row in enumerate(sheet.iter_rows(), 1):
        allow_cells(count := count + len(row) + 1)
        if any(cell.value is not None or cell.data_type == "str" for cell in row):
            rows.append((k, row))
            allow_rows(len(rows))
    return rows


def _has_numbers(rows: list[tuple[int, tuple[Any, ...]]]) -> bool:
    return any(cell.value is not None and looks_numeric(str(cell.value).lstrip("=")) for _, r in rows for cell in r)


def _read(data: bytes, wanted: str | None) -> Grid:
    from openpyxl import load_workbook
    from openpyxl.cell.read_only import EMPTY_CELL

    if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_UNPACKED:
        raise InputError(f"a workbook may unpack to at most {MAX_UNPACKED // 10**6} MB; save the one sheet as CSV")
    book = load_workbook(io.BytesIO(data), read_only=True)
    sheets = [
        s for s in book.worksheets if (s.title.lower() == wanted.lower() if wanted else s.sheet_state == "visible")
    ]
    found = []
    for sheet in sheets:
        if _has_numbers(rows := _cells(sheet)) or len(sheets) == 1:
            found.append((sheet.title, rows))
        if len(found) > 1:
            break
    if len(found) != 1:
        problem = (
            f"there is no sheet {quoted(wanted)}" if wanted else f"{'several' if found else 'no'} sheets have numbers"
        )
        raise InputError(f"{problem}; choose with --sheet from {', '.join(map(quoted, book.sheetnames[:10]))}")
    title, rows = found[0]
    if len(book.worksheets) > 1 and not wanted:
        note(f"the sheet {quoted(title)} was read; --sheet chooses another")
    formulas = {(k, j): str(c.value) for k, row in rows for j, c in enumerate(row) if c.data_type == "f"}
    if formulas:
        saved = dict(_cells(load_workbook(io.BytesIO(data), read_only=True, data_only=True)[title]))
        rows = [(k, saved.get(k) or (EMPTY_CELL,) * len(row)) for k, row in rows]
    width = max((len(row) for _, row in rows), default=0)
    allow_cells(width * len(rows))
    texts = [
        (k, [_text(c, formulas.get((k, j))) for j, c in enumerate(row)] + [""] * (width - len(row))) for k, row in rows
    ]
    return Grid(texts)


def workbook_grid(data: bytes, sheet: str | None) -> Grid:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that are not read
            return _read(data, sheet)
    except ImportError:
        raise InputError(
            'reading Excel needs openpyxl; run pip install ".[excel]" in a clone of hzexact, or save it as CSV'
        ) from None
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no exception of its own for a damaged file
        raise InputError(f"it is not a readable .xlsx workbook ({type(error).__name__}); save it as CSV") from None
