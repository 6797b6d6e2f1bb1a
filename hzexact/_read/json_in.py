"""Strict JSON: numbers are kept exactly as written, and a repeated or unknown key is an error."""

from __future__ import annotations

import json
import re
from decimal import Decimal, InvalidOperation
from itertools import accumulate
from typing import Any, Self

from .._errors import InputError
from .._limits import MAX_DEPTH, allow_cells
from .._numbers.parse import quoted

_INT_DIGITS = 1000  # Python refuses to read much longer ones as ints


class Assignments(dict[str, Any]):
    """Values by the names of the variables that a pasted program gives them to."""


class Frame(dict[str, Any]):
    """The keys "utilities", "agents" and "goods" of a data frame, whose columns need not all be goods."""


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the key {quoted(key)} is repeated; keep only one")
        result[key] = value
    return result


class _Written(Decimal):
    """It prints as it was written. A plain Decimal makes 33 of 3.3e1, which is then no rounded number."""

    text: str

    def __new__(cls, text: str) -> Self:
        number = super().__new__(cls, text)
        number.text = text
        return number

    def __str__(self) -> str:
        return self.text


def _decimal(text: str) -> Decimal:
    try:
        return _Written(text)
    except InvalidOperation:
        raise InputError(f"the exponent of {quoted(text)} is too large") from None


def _check_size(text: str) -> None:
    allow_cells(sum(map(text.count, ",[{")))
    if text.count("[") + text.count("{") > MAX_DEPTH:
        brackets = re.sub(r'(?:[^\[\]{}"]++|"(?:[^"\\]++|\\.)*+"?)++', "", text)
        if any(depth > MAX_DEPTH for depth in accumulate(1 if bracket in "[{" else -1 for bracket in brackets)):
            raise InputError(f"brackets may be nested at most {MAX_DEPTH} deep; remove the spare ones")


def _mend(text: str, position: int) -> str:
    here = text[position : position + 2]
    if not text.strip():
        return "it is empty"
    if here in ("//", "/*") or here.startswith("#"):
        return "JSON has no comments, so remove this one"
    if here.startswith("/") or here[:1].isnumeric() != here[:1].isdecimal() or here.startswith("−"):
        return 'put fractions and typeset numbers in quotes, as "1/2"'
    if here.startswith(("'", "“")):
        return 'use straight double quotes, as "utilities"'
    if here.startswith((",", "]", "}")) and (here[0] == "," or text[:position].rstrip().endswith(",")):
        return "remove the spare comma"
    return "mend it there" if here else "it ends too soon"


def parse_json(text: str) -> Any:
    """Short integers come back as ints and other numbers as Decimals, for `exact` to read or refuse."""
    _check_size(text)
    try:
        return json.loads(
            text,
            object_pairs_hook=unique_keys,
            parse_int=lambda digits: int(digits) if len(digits) < _INT_DIGITS else Decimal(digits),
            parse_float=_decimal,
            parse_constant=Decimal,
        )
    except json.JSONDecodeError as error:
        hint = _mend(text, error.pos)
        raise InputError(f"line {error.lineno}, column {error.colno}: not JSON ({error.msg}); {hint}") from None
    except RecursionError:
        raise InputError("its brackets are nested too deeply; remove the spare ones") from None
