"""Numbers as tables spell them. A spelling with two common meanings is refused, unless the table itself decides."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from .._arguments import option
from .._core.formulas import respelled
from .._errors import InputError
from .._notes import note
from .._numbers.parse import quoted, respell
from .keys import keyword

CUT_SHORT = "dots stand for entries that were left out; print all of it, or save it as CSV"
_MONTH = r"(?:jan|feb|mar|mär|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-zé]{0,6}\.?"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}(?:[ T][\d:.]+)?|\d\d?\.?[-/ ]{_MONTH}(?:[-/ ]\d+)?"
    rf"|{_MONTH}[-/]\d+|0\d/\d\d?|\d\d?/0\d|\d+-\d+",
    re.IGNORECASE,
)
_NUMBER_LIKE = re.compile(
    r"(?:[-+*/^().,%$€£¥' \d]|(?<=.)[~≈]|sqrt|root ?\((?:[-+*^() \d]|x)++,"
    r"|(?<=[\d.])e(?=[-+\d]))++|[-+]?(?:nan|inf|infinity|∞)|n/?a|#[a-z/0]+[!?]|#n/a",
    re.IGNORECASE,
)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,000 and 1.000
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*+(?:(?!\1)[.,]\d+)?")
_MISSING = re.compile(r"|[-–—.?/]+|<?n/?a>?|na[nt]|null|none|missing", re.IGNORECASE)
_STAMP = re.compile(
    rf"""(?: \d{{4}}([-/.])\d\d?\1\d\d? | \d\d?([-/.])\d\d?\2\d\d(?:\d\d)? | \d\d?\.?[-/ ]{_MONTH}[-/ ]\d{{2,4}}
          | {_MONTH}[ ]\d\d?,?[ ]\d{{4}} )(?:,?[ T]\d\d?:\d\d.*)?                     # a date with its year
    | \d\d?:\d\d(?::[\d.]+)?(?:[ ]?[ap]m)?                                         # a time
    | \+\d{{10,15}} | \+\d{{1,3}}(?:[- ]\(?\d{{1,10}}\)?){{2,5}} | 0\d{{1,4}}(?:[- ]\d{{2,8}}){{1,4}}
    | (?:\(\d{{3}}\)[ ]?|\d{{3}}[-. ])\d{{2,3}}[-. ]\d{{4}}                            # phone numbers
    | \d{{1,3}}(?:\.\d{{1,3}}){{3}}                                                  # an IP address
    """,
    re.IGNORECASE | re.VERBOSE,
)
_DAYS = range(36526, 55154)  # a spreadsheet's numbers for the days of the years 2000 to 2050


@dataclass(frozen=True)
class Row:
    number: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


class Formula(str):
    """A cell that is known to be a formula in the parameter, and so is no name."""


def looks_numeric(cell: str) -> bool:
    """Whether a cell was meant as a number, even as a bad one: such a cell is never taken for a name unasked."""
    text = respell(cell)
    return isinstance(cell, Formula) or bool(_NUMBER_LIKE.fullmatch(text) or _DATE.fullmatch(text))


def is_text(cell: str) -> bool:
    return bool(cell) and not looks_numeric(cell)


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(respell(cell)))


def is_stamp(cell: str) -> bool:
    """Whether a cell is a whole date, a time, a phone number or an IP address, and so no number, nor a bad one."""
    return bool(_STAMP.fullmatch(cell)) and not _GROUPED.fullmatch(cell)


def is_number(cell: str) -> bool:
    """Whether a cell speaks for its column being one of numbers."""
    return looks_numeric(cell) and not is_missing(cell) and not is_stamp(cell)


def as_name(cell: str) -> str:
    """A workbook's dates come with a time."""
    return cell.removesuffix(" 00:00:00") if is_date(cell) else str(cell)


def all_text(cells: Sequence[str]) -> bool:
    return any(cells) and all(is_text(cell) for cell in cells if cell)


def counts(cells: Sequence[str]) -> bool:
    """Whether several cells count up from 0 or from 1."""
    start = 0 if cells and cells[0] == "0" else 1
    return len(cells) > 1 and all(cell == str(k) for k, cell in enumerate(cells, start))


def is_day_number(cell: str) -> bool:
    return len(cell) == 5 and cell.isdecimal() and int(cell) in _DAYS


def day_numbers(read: Mapping[str, Fraction]) -> list[str]:
    """Cells that stand out from small numbers as a spreadsheet's counts of days."""
    large = [cell for cell, value in read.items() if abs(value) > 1000]
    return large if all(map(is_day_number, large)) and len(large) < len(read) else []


def _bare(cell: str) -> str:
    return respell(cell).removesuffix("%").rstrip()


def _hundredth(text: str) -> str:
    """A short decimal keeps its digits, so that 33% stands for what 0.33 does."""
    if re.fullmatch(r"[-+]?[0-9]{1,6}(\.[0-9]{1,6})?", text):
        return format(Decimal(f"{text}e-2"), "f")
    return f"({text})/100"


def _refuse_doubtful(text: str, cell: str) -> None:
    if _DATE.fullmatch(text):
        raise InputError(
            f"{quoted(cell)} looks like a date, which spreadsheets make of fractions such as 1/2; "
            "format the cell as text and type the number again"
        )
    if is_stamp(text):
        raise InputError(f"{quoted(cell)} looks like a time, a phone number or an address; write a number")
    if re.fullmatch(r"0[0-9]{2}", text):
        raise InputError(f"{quoted(cell)} looks like the end of a number such as 1,000; write no thousands marks")
    if re.fullmatch(r"\([0-9.,]+\)", text):
        raise InputError(f"{quoted(cell)} may be negative, as accountants write it; use a minus sign or no brackets")


@dataclass(frozen=True)
class Spelling:
    """A table's decimal marks, and whether the user has stated them."""

    marks: set[str]
    stated: bool

    def plain(self, cell: str) -> str:
        """A cell as the number parser reads it."""
        if not cell:
            raise InputError("the cell is empty; write 0 if you mean 0")
        if cell.isascii() and cell.isdigit() and (len(cell) != 3 or cell[0] != "0"):
            return cell
        text = self._without_marks(_bare(cell), cell)
        return _hundredth(text) if cell.endswith(("%", "％")) else text

    def _without_marks(self, text: str, cell: str) -> str:
        if either := _EITHER.fullmatch(text):
            whole = text.replace(either[1], "")
            if self.marks != {either[1]} and not self.stated:
                raise InputError(
                    f"{quoted(cell)} may mean {whole} or have three decimals; write it without a thousands mark, "
                    f"or give {option('decimal', 'point')} or {option('decimal', 'comma')}"
                )
            return text.replace(",", ".") if either[1] in self.marks else whole
        if grouped := _GROUPED.fullmatch(text):
            return text.replace(grouped[1], "").replace(",", ".")
        if decimal := _DECIMAL.fullmatch(text):
            if self.stated and decimal[1] not in self.marks:
                raise InputError(f"{quoted(cell)} lacks the mark that {keyword('decimal')} gives; mend one of them")
            return text.replace(",", ".")
        _refuse_doubtful(text, cell)
        if mixed := re.fullmatch(r"([-+]?)([0-9]+) ([0-9]+/[0-9]+)", text):  # a spreadsheet's "1 1/2"
            return f"{mixed[1]}({mixed[2]}+{mixed[3]})"
        return respelled(text)


def spelling_of(cells: Iterable[str], usual: str, stated: str | None = None) -> Spelling:
    """The decimal marks are those that some cell uses so beyond doubt, or else the one usual in such a file."""
    if stated:
        return Spelling({"." if stated == "point" else ","}, stated=True)
    marked = (_bare(cell) for cell in cells if "." in cell or "," in cell)
    decimals = (_DECIMAL.fullmatch(cell) for cell in marked if not _EITHER.fullmatch(cell))
    sure = {decimal[1] for decimal in decimals if decimal}
    if "," in sure:
        note("commas were read as decimal marks")
    return Spelling(sure or set(usual), stated=False)
