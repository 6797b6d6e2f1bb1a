"""A report is a list of headings, lines and tables. Each medium renders that list, and knows no result type."""

from __future__ import annotations

import html
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby, islice
from typing import TypeAlias
from unicodedata import category, east_asian_width

from .._notes import visible
from .._numbers import Algebraic, Real, decimal, show
from . import latex_out

_PAGE_WIDTH, _PAGE_ROWS = 66, 30  # what a page of a plain article holds, in digits and in rows
_CELL_PADDING, _CHARACTER_WIDTH = 3, 8  # in digits: around a cell, and of a character that LaTeX shows by its code
_GAP = "  "  # before each column of text
_DECIMALS = 6  # beside an irrational, or a fraction whose denominator has more digits
_MOST_TYPESET = 1000  # formulas of one result in a notebook, which takes about a second for so many
_CITED = re.compile(r"\b(?:Definition|Section) \d\.\d\b")
_PAPER = "Chen, Chen, Peng and Yannakakis, Computational Hardness of the Hylland-Zeckhauser Scheme (arXiv:2107.05746)"
# A formula is there as TeX and as text. Not every notebook runs MathJax on HTML, so the text shows until one has.
_TEX = '<span class="hzexact-tex tex2jax_process mathjax_process" style="display: none">\\({}\\)</span><span>{}</span>'
_ONCE_TYPESET = (
    "<style>.hzexact-tex:has(mjx-container, .MathJax) {display: inline !important}"
    " .hzexact-tex:has(mjx-container, .MathJax) + span {display: none}</style>"
)


class Formula(str):
    """Mathematics that hzexact wrote, in the syntax of its parser. Any other string is plain text."""

    respelled: str | None = None
    """What is typeset in its place, if it is someone's own text, which may spell a formula in other ways."""


Cell: TypeAlias = str | Real


@dataclass(frozen=True)
class Heading:
    parts: Sequence[Cell]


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
        return visible(cell)
    text = show(cell)
    long_fraction = isinstance(cell, Fraction) and cell.denominator > 10**_DECIMALS
    return f"{text} ~ {decimal(cell, _DECIMALS)}" if isinstance(cell, Algebraic) or long_fraction else text


def joined(items: Iterable[Sequence[Cell]], separator: str = ", ") -> list[Cell]:
    parts: list[Cell] = []
    for item in items:
        parts += [separator, *item]
    return parts[1:]


def amounts(goods: Iterable[tuple[str, Cell]]) -> list[Cell]:
    """The parts of "1/2 of G1 + 1/2 of G3"."""
    return joined(([amount, " of ", good] for good, amount in goods), " + ")


def listed(cells: Iterable[Cell]) -> list[Cell]:
    """The parts of "(a, b, c)"."""
    return ["(", *joined([cell] for cell in cells), ")"]


@dataclass
class Report:
    blocks: list[Heading | Line | Table] = field(default_factory=list)

    def heading(self, *parts: Cell) -> None:
        self.blocks.append(Heading(parts))

    def line(self, *parts: Cell, indent: int = 0) -> None:
        self.blocks.append(Line(parts, indent))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
        self.blocks.append(Table(header, list(rows)))

    def text(self, width: int | None = None, encoding: str = "utf-8") -> str:
        """For a terminal. Lines are wrapped, and tables split by columns, to fit `width`; a number is never cut."""

        def shown(cell: Cell) -> str:
            return plain(cell).encode(encoding, "backslashreplace").decode(encoding)

        def wrapped(line: Line) -> list[str]:
            margin, text = "  " * line.indent, "".join(map(shown, line.parts))
            if not width or len(margin + text) <= width:
                return [margin + text]
            wrapper = textwrap.TextWrapper(width, margin, margin + "  ", break_long_words=False, break_on_hyphens=False)
            return wrapper.wrap(text)

        lines: list[str] = []
        for block in self._roots_named():
            if isinstance(block, Table):
                lines += _text_table(block, width, shown)
            elif isinstance(block, Heading):
                lines += ["", *wrapped(Line(block.parts))]
            else:
                lines += wrapped(block)
        return "\n".join(lines).strip("\n")

    def html(self) -> str:
        """For a notebook. The classes keep MathJax away from names with dollar signs."""
        blocks = list(self._roots_named())
        rows = (row for block in blocks for row in (block.rows if isinstance(block, Table) else [block.parts]))
        formulas = (cell for row in rows for cell in row if _is_math(cell) and not _is_digits(cell))
        is_typeset = next(islice(formulas, _MOST_TYPESET, None), None) is None

        def tagged(tag: str, *parts: Cell, style: str = "") -> str:
            text = _html(*parts) if is_typeset else html.escape("".join(map(plain, parts)))
            return f'<{tag} style="{style}">{text}</{tag}>' if style else f"<{tag}>{text}</{tag}>"

        out = ['<div class="tex2jax_ignore mathjax_ignore">']
        for block in blocks:
            if isinstance(block, Heading):
                out.append(tagged("h4", *block.parts))
            elif isinstance(block, Line):
                out.append(tagged("p", *block.parts, style=f"margin: 0.2em {block.indent}em"))
            else:
                out.append(f"<table><thead><tr>{''.join(tagged('th', c) for c in block.header)}</tr></thead><tbody>")
                for name, *cells in block.rows:
                    out.append(f"<tr>{tagged('th', name)}{''.join(tagged('td', cell) for cell in cells)}</tr>")
                out.append("</tbody></table>")
        style = [_ONCE_TYPESET] if any('<span class="hzexact-tex' in line for line in out) else []
        return "\n".join([*out, *style, "</div>"])

    def latex(self) -> str:
        """For a paper. It needs no package, and takes its rules from booktabs if that is loaded."""
        out = []
        for block in (*self._roots_named(), *self._source()):
            if isinstance(block, Heading):
                out.append(rf"\medskip\noindent\textbf{{{_latex(*block.parts)}}}\par\nopagebreak")
            elif isinstance(block, Line):
                margin = rf"\hspace*{{{block.indent}em}}" if block.indent else ""
                out.append(rf"{{\raggedright\noindent{margin or ' '}{_latex(*block.parts)}\par}}")
            else:
                out += _latex_table(block)
        body = "\n".join(out)
        preamble = []
        if r"\toprule" in body:
            preamble.append("".join(rf"\providecommand{{\{rule}rule}}{{\hline}}" for rule in ("top", "mid", "bottom")))
        if r"\hzchar" in body:
            preamble.append(latex_out.OTHER_CHARACTERS)
        return "\n".join(preamble + out)

    def _source(self) -> Iterator[Line]:
        """In a paper of one's own, "Definition 2.1" would mean something else."""
        parts = (part for block in self.blocks if not isinstance(block, Table) for part in block.parts)
        cited = sorted({name for part in parts if isinstance(part, str) for name in _CITED.findall(part)})
        if cited:
            yield Line([f"{' and '.join(cited)} {'is that' if len(cited) == 1 else 'are those'} of {_PAPER}."])

    def _roots_named(self) -> Iterator[Heading | Line | Table]:
        for block in self.blocks:
            yield from _with_roots_below(block) if isinstance(block, Table) else [block]


def _with_roots_below(table: Table) -> Iterator[Table | Line]:
    """Roots of higher degree are too long for a cell, so they get a name there, and a line under the table."""
    names: dict[Algebraic, str] = {}

    def short(cell: Cell) -> Cell:
        if isinstance(cell, Algebraic) and cell.degree > 2:
            name = names.setdefault(cell, f"r{len(names) + 1}")
            return Formula(f"{name} ~ {decimal(cell, _DECIMALS)}")
        return cell

    yield Table(table.header, [[short(cell) for cell in row] for row in table.rows])
    yield from (Line([Formula(f"{name} = {show(root)}")], 1) for root, name in names.items())


def _width(text: str) -> int:
    """In a terminal, where accents take no room and East Asian letters twice as much."""
    if text.isascii():
        return len(text)
    return sum(2 if east_asian_width(c) in ("W", "F") else 1 for c in text if category(c) not in ("Mn", "Me"))


def _parts(widths: Sequence[int], room: int | None) -> list[list[int]]:
    """The columns in groups that fit, each with the first column."""
    parts, used = [[0]], widths[0]
    for k in range(1, len(widths)):
        if room and len(parts[-1]) > 1 and used + widths[k] > room:
            parts.append([0])
            used = widths[0]
        parts[-1].append(k)
        used += widths[k]
    return parts


def _text_table(table: Table, room: int | None, shown: Callable[[Cell], str]) -> Iterator[str]:
    """Names are set to the left and the rest to the right. A library for this would add a third to start-up."""
    rows = [[shown(cell).strip() for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(_width, column)) + len(_GAP) for column in zip(*rows, strict=True)]
    for k, (_, *columns) in enumerate(_parts(widths, room)):
        if k > 0:
            yield ""
        for row in rows:
            name = _GAP + row[0]
            cells = [" " * (widths[j] - _width(row[j])) + row[j] for j in columns]
            yield (name + " " * (widths[0] - _width(name)) + "".join(cells)).rstrip()


def _is_math(cell: Cell) -> bool:
    return isinstance(cell, Formula) or not isinstance(cell, str)


def _is_digits(cell: Cell) -> bool:
    """Whether it looks the same as text."""
    return cell.isdecimal() if isinstance(cell, str) else isinstance(cell, Fraction | int) and cell.denominator == 1


def math(*parts: Cell) -> str:
    """Numbers and formulas as LaTeX for math mode."""
    return latex_out.formula("".join(plain(getattr(part, "respelled", None) or part) for part in parts))


def _latex(*parts: Cell) -> str:
    out = []
    for is_math, run in groupby(parts, _is_math):
        cells = list(run)
        out.append(f"${math(*cells) or '{}'}$" if is_math else latex_out.escape("".join(map(plain, cells))))
    return "".join(out)


def _html(*parts: Cell) -> str:
    out = []
    for is_math, run in groupby(parts, _is_math):
        cells = list(run)
        text = html.escape("".join(map(plain, cells)))
        tex = math(*cells) if is_math and not all(map(_is_digits, cells)) else ""
        out.append(_TEX.format(html.escape(tex), text) if tex and not latex_out.needs_latex(tex) else text)
    return "".join(out)


def _latex_width(cell: Cell) -> int:
    """About how many digits wide. Letters are a tenth wider, and a fraction is as wide as its longer line."""
    text = plain(cell)
    if isinstance(cell, str) and not isinstance(cell, Formula):
        letters = len(text) + _CHARACTER_WIDTH * latex_out.escape(text).count(r"\hzchar")
        return letters * 11 // 10 + _CELL_PADDING
    sides = re.sub("[ *()]|qrt", "", text).split("~")  # the exact number, and perhaps its decimal
    return sum(max(map(len, side.split("/"))) + _CELL_PADDING for side in sides)


def _latex_table(table: Table) -> Iterator[str]:
    widths = [max(map(_latex_width, column)) for column in zip(table.header, *table.rows, strict=True)]
    for part in _parts(widths, _PAGE_WIDTH):
        for start in range(0, len(table.rows), _PAGE_ROWS):
            header, *body = (
                " & ".join(_latex(row[j]) for j in part) + r" \\"
                for row in (table.header, *table.rows[start : start + _PAGE_ROWS])
            )
            stretch = r"\renewcommand{\arraystretch}{1.3}" if any(r"\frac" in line for line in body) else ""
            yield from (rf"\begin{{center}}{stretch}", rf"\begin{{tabular}}{{l{'c' * (len(part) - 1)}}}")
            yield from (r"\toprule", header, r"\midrule", *body, r"\bottomrule", r"\end{tabular}", r"\end{center}")
