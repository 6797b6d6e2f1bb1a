"""Numbers as tables spell them. A spelling with two common meanings is refused, unless the table itself decides."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from .._errors import InputError
from .._numbers import rational
from .._numbers.parse import quoted, respell

_MONTH = r"(?:jan|feb|mar|mär|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-zé]{0,6}\.?"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}(?:[ T][\d:.]+)?|\d\d?\.?[-/ ]{_MONTH}(?:[-/ ]\d+)?"
    rf"|{_MONTH}[-/]\d+|0\d/\d\d?|\d\d?/0\d|\d+-\d+",
    re.IGNORECASE,
)
_NUMBER_LIKE = re.compile(
    r"(?:[-+*/^().,%$€£¥' \d]|sqrt|(?<=[\d.])e(?=[-+\d]))++|[-+]?(?:nan|inf|infinity|∞)|n/?a|#[a-z/0]+[!?]|#n/a",
    re.IGNORECASE,
)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,000 and 1.000
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*+(?:(?!\1)[.,]\d+)?")


def looks_numeric(cell: str) -> bool:
    """Whether a cell was meant as a number, even as a bad one: such a cell is never taken for a name unasked."""
    cell = respell(cell)
    return bool(_NUMBER_LIKE.fullmatch(cell) or _DATE.fullmatch(cell))


def _bare(cell: str) -> str:
    return respell(cell).removesuffix("%").rstrip()


def decimal_marks(cells: Iterable[str], usual: str) -> set[str]:
    """The marks that some cell uses beyond doubt as its decimal mark, or else the one usual in such a file."""
    marked = (_bare(cell) for cell in cells if "." in cell or "," in cell)
    sure = {found[1] for cell in marked if (found := _DECIMAL.fullmatch(cell)) and not _EITHER.fullmatch(cell)}
    return sure or set(usual)


def day_numbers(read: Mapping[str, Fraction]) -> list[str]:
    """Cells that stand out from small numbers as a spreadsheet's counts of days, for the years 2000 to 2050."""
    days = [cell for cell in read if len(cell) == 5 and cell.isdecimal() and 36526 <= read[cell] <= 55153]
    return days if days and len(days) == sum(abs(value) > 1000 for value in read.values()) < len(read) else []


def number(cell: str, marks: set[str], stated: bool) -> Fraction:
    """`marks` are the table's decimal marks; `stated` says that the user gave them."""
    if not cell:
        raise InputError("the cell is empty; write 0 if you mean 0")
    if cell.isascii() and cell.isdigit() and (len(cell) != 3 or cell[0] != "0"):
        return rational(cell)
    text = _bare(cell)
    if either := _EITHER.fullmatch(text):
        whole = text.replace(either[1], "")
        if marks != {either[1]} and not stated:
            raise InputError(
                f"{quoted(cell)} may mean {whole} or have three decimals; "
                "write it without a thousands mark, or give --decimal point or --decimal comma"
            )
        text = text.replace(",", ".") if either[1] in marks else whole
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "").replace(",", ".")
    elif decimal := _DECIMAL.fullmatch(text):
        if stated and decimal[1] not in marks:
            raise InputError(f"{quoted(cell)} does not have the decimal mark that --decimal gives; mend one of them")
        text = text.replace(",", ".")
    elif _DATE.fullmatch(text):
        raise InputError(
            f"{quoted(cell)} looks like a date, which spreadsheets make of fractions such as 1/2; "
            "format the cell as text and type the number again"
        )
    elif re.fullmatch(r"0[0-9]{2}", text):
        raise InputError(f"{quoted(cell)} looks like the end of a number such as 1,000; write no thousands marks")
    elif re.fullmatch(r"\([0-9.,]+\)", text):
        raise InputError(f"{quoted(cell)} may be negative, as accountants write it; use a minus sign or no brackets")
    elif mixed := re.fullmatch(r"([-+]?)([0-9]+) ([0-9]+/[0-9]+)", text):  # a spreadsheet's "1 1/2"
        text = f"{mixed[1]}({mixed[2]}+{mixed[3]})"
    return rational(text) / 100 if cell.endswith(("%", "％")) else rational(text)
