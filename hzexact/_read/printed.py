"""What hzexact itself prints, as text or as LaTeX: its tables, and the sentences that belong to them."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from .._core.formulas import letter_name, respelled
from .._errors import InputError
from .._limits import MAX_BYTES, allow_cells, allow_entries, allow_rows, allow_words
from .cells import Row
from .grid import Block, Grid, filled_rows

MARKET_HEADING = "Market (utilities)"
_REPORT = re.compile(
    r"^ *+(?:Market \(utilities\) *+$|(?:Holds|Refuted): |(?:Candidate|Equilibrium) *+$"
    r"|(?:Component|Piece)(?: \d++)?: |price  +\S)",
    re.MULTILINE,
)
_ROOT = re.compile(r"\br_?(\d++) = (root ?\([^=]*?, ?\d++ ?\))")
_RANGE = re.compile(r"for (?:all )?(?:(\S++) (<=?) )?([^\W\d]\w*+)(?: ([<>]=?|=) (\S++))?")


def is_report(text: str) -> bool:
    """Whether hzexact laid this text out: then two spaces part its cells, and a table's corner is empty."""
    return "  " in text and bool(_REPORT.search(text)) and any(map(_is_part, text_blocks(text)))


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _cells(line: str) -> list[str]:
    return re.split(r"\s{2,}", line.strip())


def _is_row(line: str) -> bool:
    return "  " in line.strip() or line.strip() in ("price", "supply")


def text_blocks(text: str) -> list[Block]:
    """A table starts at a line that is indented further than the row below it. Pasting may strip the first line."""
    allow_rows(text.count("\n"))
    allow_words(text)
    lines = text.split("\n")
    first = next((k for k, line in enumerate(lines) if line.strip()), 0)
    blocks: list[Block] = []
    k = first
    while k < len(lines):
        line, end = lines[k], k + 1
        below = lines[end] if end < len(lines) else ""
        is_stripped = k == first and _is_row(line) and not line.lstrip().startswith("price ")
        if line.strip() and _is_row(below) and (_indent(line) > _indent(below) or is_stripped):
            while end < len(lines) and _is_row(lines[end]) and _indent(lines[end]) == _indent(below):
                end += 1
            header = _cells(line)
            body = [Row(j + 1, _cells(lines[j])) for j in range(k + 1, end)]
            if len(header) < max(len(row.cells) for row in body):
                header = ["", *header]
            blocks.append(Grid([Row(k + 1, header), *body], "line"))
        else:
            blocks.append(line.strip())
        k = end
    return blocks


def _padded(grid: Grid) -> list[Row]:
    rows = filled_rows(grid)
    allow_cells(len(rows) * len(rows[0].cells))
    return [Row(row.number, row.cells + [""] * (len(rows[0].cells) - len(row.cells))) for row in rows]


def _is_part(block: Block) -> bool:
    rows = filled_rows(block) if isinstance(block, Grid) else []
    return len(rows) > 1 and not rows[0].cells[0]


def _joined(parts: list[Grid]) -> list[Block]:
    """A table too long for a page repeats its header, and one too wide repeats its first column."""
    columns: list[list[Row]] = []
    for rows in map(_padded, parts):
        if columns and columns[-1][0].cells == rows[0].cells:
            columns[-1] += rows[1:]
        else:
            columns.append(rows)
    tables = columns[:1]
    for rows in columns[1:]:
        if [row.cells[0] for row in rows] != [row.cells[0] for row in tables[-1]]:
            tables.append(rows)
            continue
        for whole, row in zip(tables[-1], rows, strict=True):
            whole.cells.extend(row.cells[1:])
    return [replace(parts[0], rows=rows) for rows in tables]


def _with_roots(grid: Grid, below: str) -> Grid:
    """A root of high degree is called r1 in its cell, and is spelled out below the table."""
    roots = dict(_ROOT.findall(below))
    if not roots:
        return grid

    def spelled(cell: str) -> str:
        return re.sub(r"^r_?(\d+)(?= [~≈])", lambda name: roots.get(name[1], name[0]), cell)

    rows = filled_rows(grid)
    uses = sum(cell.startswith("r") for row in rows for cell in row.cells)
    if uses * max(map(len, roots.values())) > MAX_BYTES:
        raise InputError(f"with its roots spelled out, a table may have at most {MAX_BYTES // 10**6} MB; use JSON")
    rows = [Row(row.number, [spelled(cell) for cell in row.cells]) for row in rows]
    return replace(grid, rows=rows)


def rejoined(blocks: list[Block]) -> list[Block]:
    """The blocks, with each table whole again. The text between two tables becomes one block."""
    whole: list[Block] = []
    parts: list[Grid] = []
    lines: list[str] = []
    for block in [*filter(None, blocks), None]:
        if parts and (block is None or not _is_part(block)):
            whole += _joined(parts)
            parts = []
        if isinstance(block, str):
            lines.append(block)
            continue
        if lines:
            if whole and isinstance(whole[-1], Grid):
                whole[-1] = _with_roots(whole[-1], " ".join(lines))
            whole.append("\n".join(lines))
            lines = []
        if block is not None:
            (parts if _is_part(block) else whole).append(block)
    return whole


def market_place(blocks: list[Block]) -> int | None:
    """Which block is the market that hzexact printed."""
    places = [k + 1 for k, text in enumerate(blocks[:-1]) if isinstance(text, str) and text.endswith(MARKET_HEADING)]
    if len(places) > 1:
        raise InputError(f"it has {len(places)} markets; keep only one")
    return places[0] if places else None


def _parameter(line: str) -> dict[str, str] | None:
    """The parameter of "for 0 < t <= 1", "for t > 0" or "for all t"."""
    found = _RANGE.fullmatch(re.sub(r"(?<![\w)])- ", "-", line))
    if not found:
        return None
    low, low_sign, name, sign, end = found.groups(default="")
    high, high_sign = (end, sign) if sign in ("<", "<=", "=") else ("", "")
    if sign in (">", ">=", "="):
        low, low_sign = end, sign
    opening, closing = "[" if "=" in low_sign else "(", "]" if "=" in high_sign else ")"
    return {"name": letter_name(name), "range": f"{opening}{low or '-oo'}, {high or 'oo'}{closing}"}


def printed_market(blocks: list[Block]) -> dict[str, Any] | None:
    """The keys of the market under hzexact's own heading. Its layout is known, so any names will do."""
    place = market_place(blocks)
    grid = None if place is None else blocks[place]
    if place is None or not isinstance(grid, Grid) or not _is_part(grid):
        return None
    rows = [row.cells for row in _padded(grid)]
    header, *body, supply = rows
    if header[-1] != "demand" or supply[0] != "supply" or any(len(row) != len(header) for row in rows):
        return None
    allow_entries(len(body), len(header) - 2)
    keys: dict[str, Any] = {
        "utilities": [[respelled(cell) for cell in row[1:-1]] for row in body],
        "demands": [respelled(row[-1]) for row in body],
        "supplies": [respelled(cell) for cell in supply[1:-1]],
        "agents": [row[0] for row in body],
        "goods": header[1:-1],
    }
    below = blocks[place + 1] if place + 1 < len(blocks) else ""
    parameter = _parameter(below.partition("\n")[0]) if isinstance(below, str) else None
    return keys if parameter is None else keys | {"parameter": parameter}
