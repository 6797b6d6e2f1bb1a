"""A report is a list of headings, lines and tables. Each medium renders that list, and knows no result type."""

from __future__ import annotations

import html
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

from tabulate import tabulate

from .._numbers import Algebraic, Real, decimal, show


class Formula(str):
    """Mathematics that hzexact wrote, in the syntax of its parser. Any other string is plain text."""


Cell: TypeAlias = str | Real


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Line:
    """A sentence, in parts that are joined without spaces."""

    parts: Sequence[Cell]
    indent: int = 0


@dataclass(frozen=True)
class Table:
    """The first column names the rows."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def plain(cell: Cell) -> str:
    """Text with its control characters made visible, or an exact number with a decimal if that helps."""
    if isinstance(cell, str):
        return "".join(c if c.isprintable() else repr(c)[1:-1] for c in cell)
    text = show(cell)
    long_fraction = isinstance(cell, Fraction) and cell.denominator > 10**6
    return f"{text} ~ {decimal(cell, 6)}" if isinstance(cell, Algebraic) or long_fraction else text


def listed(cells: Iterable[Cell]) -> list[Cell]:
    """The parts of "(a, b, c)"."""
    parts = [part for cell in cells for part in (", ", cell)]
    return ["(", *parts[1:], ")"]


@dataclass
class Report:
    blocks: list[Heading | Line | Table] = field(default_factory=list)

    def heading(self, text: str) -> None:
        self.blocks.append(Heading(text))

    def line(self, *parts: Cell, indent: int = 0) -> None:
        self.blocks.append(Line(parts, indent))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
        self.blocks.append(Table(header, list(rows)))

    def text(self, width: int | None = None) -> str:
        """For a terminal. A table wider than `width` is split by columns; a number is never cut."""
        lines: list[str] = []
        for block in self.blocks:
            if isinstance(block, Heading):
                lines += ["", plain(block.text)]
            elif isinstance(block, Line):
                lines.append("  " * block.indent + "".join(map(plain, block.parts)))
            else:
                lines += _text_table(block, width)
        return "\n".join(lines).strip("\n")

    def html(self) -> str:
        out = []
        for block in self.blocks:
            if isinstance(block, Heading):
                out.append(f"<h4>{html.escape(plain(block.text))}</h4>")
            elif isinstance(block, Line):
                text = html.escape("".join(map(plain, block.parts)))
                out.append(f'<p style="margin-left: {block.indent}em">{text}</p>')
            else:
                rows = [[plain(cell) for cell in row] for row in block.rows]
                out.append(str(tabulate(rows, list(map(plain, block.header)), "html", disable_numparse=True)))
        return "\n".join(out)


def _text_table(table: Table, width: int | None) -> Iterator[str]:
    notes: dict[Algebraic, str] = {}  # roots of higher degree are too long for a cell

    def cell_text(cell: Cell) -> str:
        if isinstance(cell, Algebraic) and cell.degree > 2:
            return f"{notes.setdefault(cell, f'r{len(notes) + 1}')} ~ {decimal(cell, 6)}"
        return plain(cell)

    rows = [[cell_text(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) + 4 for column in zip(*rows, strict=True)]
    parts: list[list[int]] = [[0]]
    for k in range(1, len(widths)):
        if width and len(parts[-1]) > 1 and sum(widths[j] for j in parts[-1]) + widths[k] > width:
            parts.append([0])
        parts[-1].append(k)
    for part in parts:
        header, *body = ([row[j] for j in part] for row in rows)
        align = ["left", *["right"] * (len(part) - 1)]
        for line in tabulate(body, header, "plain", disable_numparse=True, colalign=align).splitlines():
            yield f"  {line}".rstrip()
    yield from (f"  {name} = {show(root)}" for root, name in notes.items())
