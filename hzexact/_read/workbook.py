"""Excel workbooks, through openpyxl. Its quick mode tells nothing of hidden or merged cells, so the XML is searched."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from contextlib import suppress
from itertools import product
from typing import Any, TypeAlias, cast

from .._arguments import option
from .._errors import InputError
from .._limits import MAX_UNPACKED, allow_cells, allow_rows
from .._notes import note
from .._numbers.floats import short_fraction
from .._numbers.parse import composed, quoted
from .cells import Row, looks_numeric
from .grid import Grid
from .keys import Options, keyword

Cells: TypeAlias = dict[int, tuple[Any, ...]]
"""openpyxl's cells, by the number of their row. Empty rows are left out."""

_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col)\s(?=[^<>]*\bhidden="(?:1|true)")([^<>]*+)>')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")
_TO_RECALCULATE = re.compile(rb'\b(?:fullCalcOnLoad="(?:1|true)"|calcMode="manual")')
_QUIET = ("ignore", None, Warning, re.compile("openpyxl"), 0)  # it warns of styles and extensions that are not read
_SAVE_AGAIN = "open the workbook in a spreadsheet program and save it again"


def _float_text(cell: Any, may_look_rounded: bool) -> str:
    """A cell holds a float. One that is shown as a fraction is that fraction, and a typed third must be asked for."""
    text = repr(cell.value)
    meant = short_fraction(text)
    if meant is not None and "?/" in cell.number_format:
        return str(meant)
    if meant is not None and float(meant) == cell.value and not may_look_rounded:
        raise InputError(
            f"cell {cell.coordinate}: {text} looks rounded; type ={meant} if you mean that, "
            f"or give {option('floats', 'nearest')}"
        )
    # One more decimal says that a stored 1.234 is not a thousand.
    return f"{text}0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text


def _text(cell: Any, formula: str | None, may_be_stale: bool, floats: str | None) -> str:
    if formula and re.fullmatch(r"=[-+]?\d+(\.\d+)?/[1-9]\d*", formula.replace(" ", "")):
        return formula[1:]
    is_unsaved = cell.value is None and cell.data_type != "str"
    if formula and (is_unsaved or (may_be_stale and cell.value == 0)):  # XlsxWriter stores 0 for every formula
        raise InputError(f"the formula {quoted(formula)} has no saved value; {_SAVE_AGAIN}")
    if isinstance(cell.value, float):
        return _float_text(cell, may_look_rounded=bool(formula or floats))
    return "" if cell.value is None else _unescaped(str(cell.value))


def _unescaped(text: str) -> str:
    """A workbook writes a control character as _x000D_, and openpyxl leaves that in its text."""
    return composed(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text))


def _formulas(rows: Cells) -> dict[tuple[int, int], str]:
    """By row and place. An array formula, or a data table, stands in only the first of the cells that it fills."""
    from openpyxl.utils import range_boundaries

    formulas = {}
    for k, row in rows.items():
        for j, formula in ((j, cell.value) for j, cell in enumerate(row) if cell.data_type == "f"):
            if isinstance(formula, str):
                formulas[k, j] = formula
                continue
            left, top, right, bottom = (bound or 1 for bound in range_boundaries(formula.ref))
            allow_cells(len(formulas) + (right - left + 1) * (bottom - top + 1))
            filled = product(range(top, bottom + 1), range(left - 1, right))
            formulas |= dict.fromkeys(filled, getattr(formula, "text", "=TABLE()"))
    return formulas


def _cells(sheet: Any) -> Cells:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    rows, count = {}, 0
    for k, row in enumerate(sheet.iter_rows(), 1):
        count += len(row) + 1
        allow_cells(count)
        if any(cell.value is not None or cell.data_type == "str" for cell in row):
            rows[k] = row
            allow_rows(len(rows))
    return rows


def _has_numbers(rows: Cells) -> bool:
    values = (cell.value for row in rows.values() for cell in row if cell.value is not None)
    return any(hasattr(value, "ref") or looks_numeric(str(value).lstrip("=")) for value in values)  # ref: an array's


def _choose_sheet(book: Any, wanted: str | None) -> tuple[Any, Cells]:
    if wanted is None:
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    else:
        sheets = [sheet for sheet in book.worksheets if composed(sheet.title).lower() == composed(wanted).lower()]
    found = []
    for sheet in sheets:
        rows = _cells(sheet)
        if len(sheets) == 1 or _has_numbers(rows):
            found.append((sheet, rows))
        if len(found) > 1:
            break
    choose = keyword("sheet")
    if len(found) != 1:
        problem = f"{'several' if found else 'no'} sheets have numbers"
        if wanted is not None:
            problem = f"there is no sheet {quoted(wanted)}"
        raise InputError(f"{problem}; choose with {choose} from {', '.join(map(quoted, book.sheetnames[:10]))}")
    if len(book.worksheets) > 1 and wanted is None:
        note(f"the sheet {quoted(found[0][0].title)} was read; {choose} chooses another")
    return found[0]


def _note_unseen(xml: bytes, rows: dict[int, list[str]], width: int) -> None:
    """Cells that were read, but that the spreadsheet does not show."""
    from openpyxl.utils import get_column_letter, range_boundaries

    filled_columns = {j for row in rows.values() for j, text in enumerate(row, 1) if text}
    hidden, looked_at = [], 0
    for line, attributes in _HIDDEN.findall(xml):
        given = {name: int(number) for name, number in re.findall(rb'\b(r|min|max)="([0-9]+)"', attributes)}
        if line == b"row" and given.get(b"r", min(rows)) in rows:
            hidden.append(f"row {given.get(b'r', '')}")
        columns = range(given.get(b"min", 1), min(given.get(b"max", 0), width) + 1)
        hidden += [f"column {get_column_letter(j)}" for j in columns if j in filled_columns]
        looked_at += len(columns)
        allow_cells(looked_at)
    if hidden:
        note(f"hidden cells were read too ({', '.join(hidden[:5])}); delete them if they are not meant")
    for area in map(bytes.decode, _MERGED.findall(xml)):
        left, top, right, bottom = (bound or 1 for bound in range_boundaries(area))
        down = range(top, min(bottom, max(rows)) + 1)
        looked_at += len(down) * max(min(right, width) - left + 1, 1)
        allow_cells(looked_at)
        covered = [text for k in down for text in rows.get(k, [""] * right)[left - 1 : right]]
        if any(covered[1:]):
            note(f"the merged cells {area} hide values, which were read; unmerge them to see these")
            return


def _read(data: bytes, options: Options) -> Grid:
    from openpyxl import load_workbook
    from openpyxl.cell.read_only import EMPTY_CELL

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
        raise InputError(f"a workbook may unpack to at most {MAX_UNPACKED // 10**6} MB; save the one sheet as CSV")
    sheet, rows = _choose_sheet(load_workbook(io.BytesIO(data), read_only=True), options.sheet)
    formulas = _formulas(rows)
    may_be_stale = False
    if formulas:
        saved = _cells(load_workbook(io.BytesIO(data), read_only=True, data_only=True)[sheet.title])
        rows = {k: saved.get(k, ()) for k in sorted(rows.keys() | {k for k, _ in formulas})}
        width = 1 + max(j for _, j in formulas)
        allow_cells(width * len(rows))
        rows = {k: row + (EMPTY_CELL,) * (width - len(row)) for k, row in rows.items()}
        settings = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
        may_be_stale = any(map(_TO_RECALCULATE.search, settings))
    width = max(map(len, rows.values()), default=0)
    allow_cells(width * len(rows))
    texts = {}
    for k, row in rows.items():
        texts[k] = [_text(cell, formulas.get((k, j)), may_be_stale, options.floats) for j, cell in enumerate(row)]
        texts[k] += [""] * (width - len(row))
    if may_be_stale and any(texts[k][j] != formula[1:] for (k, j), formula in formulas.items()):
        note(f"its formulas gave their saved values, which may be out of date; to be sure, {_SAVE_AGAIN}")
    if texts:
        _note_unseen(archive.read(sheet._worksheet_path), texts, width)
    return Grid([Row(k, row) for k, row in texts.items()])


def workbook_grid(data: bytes, options: Options) -> Grid:
    filters = cast(list[object], warnings.filters)
    filters.insert(0, _QUIET)  # catch_warnings would swap the filters of all threads, and may put back the wrong ones
    try:
        return _read(data, options)
    except ImportError:
        raise InputError(
            'reading Excel needs openpyxl; run pip install ".[excel]" in a clone of hzexact, or save it as CSV'
        ) from None
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no exception of its own for a damaged file
        raise InputError(f"it is not a readable .xlsx workbook ({type(error).__name__}); save it as CSV") from None
    finally:
        with suppress(ValueError):  # another thread has reset them
            filters.remove(_QUIET)
