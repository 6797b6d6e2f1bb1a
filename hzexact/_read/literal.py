"""Bracketed literals of Python, numpy, Matlab, Mathematica, Julia and R, as lists, dicts and the text of numbers.

Nothing is evaluated: a number stays text, for the number parser, and `constructors` knows what calls may be written.
Commas part entries. Within square brackets spaces may do so, and semicolons or line ends may part rows.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NoReturn

from .._errors import InputError
from .._limits import allow_cells
from .._notes import note
from .._numbers.parse import MAX_NESTING, quoted
from .cells import CUT_SHORT
from .constructors import NOT_EVALUATED, construct
from .json_in import Assignments, unique_keys
from .tokens import Token, tokens

_CLOSING = {"[": "]", "{": "}", "(": ")"}
_ENDS_VALUE = {",", ";", ":", "=", "<-", ":=", "]", "}", ")", ""}
_CONSTANTS = {"true": True, "false": False, "none": None, "null": None}


@dataclass
class _Contents:
    """What stands between two brackets."""

    rows: list[list[Any]] = field(default_factory=lambda: [[]])
    named: list[tuple[str, Any]] = field(default_factory=list)
    has_comma: bool = False


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, tokens(text)
        self.token = next(self.tokens)
        self.open: list[str] = []  # the brackets around the present token
        self.commas = 0
        self.has_double_slash = False

    def fail(self, why: str) -> NoReturn:
        line = self.text.count("\n", 0, self.token.start) + 1
        raise InputError(f"line {line}: {why}" if "\n" in self.text.strip() else why)

    def take(self) -> Token:
        taken = self.token
        if taken.kind == "cut":
            self.fail(CUT_SHORT)
        if taken.kind == "sign" and taken.text in "\"'":
            self.fail(f"a quote is not closed, or stands for a transposition; {NOT_EVALUATED}")
        self.token = next(self.tokens, taken)
        return taken

    def starts_another(self) -> bool:
        """After a whole operand: whether the next entry begins here. In [1 -1] it does, and in [1 - 1] it does not."""
        token = self.token
        if not token.gap or self.open[-1:] in (["("], ["{"]):
            return False
        if token.text in ("+", "-", "−"):
            return not self.text[token.start + 1 : token.start + 2].isspace()
        return token.kind != "sign" or token.text in _CLOSING

    def value(self) -> Any:
        parts: list[Any] = []
        text, after_operand, quotes = [], False, 0
        while self.token.text not in _ENDS_VALUE and not (after_operand and self.starts_another()):
            token = self.token
            after_operand = token.kind != "sign" or token.text in _CLOSING
            quotes += token.kind == "string"
            parts.append(self.part())
            text += [" " if token.gap else "", parts[-1]]
        if not parts:
            self.fail(f"a value is missing before {quoted(self.token.text)}" if self.token.text else "it ends too soon")
        if len(parts) == 1:
            return parts[0]
        if quotes or not all(isinstance(part, str) for part in parts):
            self.fail(f"something other than a comma stands beside a list or a name; {NOT_EVALUATED}")
        return self.julia_fraction("".join(text).strip())

    def julia_fraction(self, text: str) -> str:
        if "//" in text and "/" in text.replace("//", ""):
            self.fail(f"{quoted(text)} divides with both / and //; use one of them")
        self.has_double_slash |= "//" in text
        return text.replace("//", "/")

    def part(self) -> Any:
        token = self.take()
        if token.text in _CLOSING:
            return self.bracket(token.text)
        if token.kind == "string":
            return self.string(token.text)
        if token.kind == "number" and re.fullmatch(r"0\d\d", token.text):
            self.fail(f"{quoted(token.text)} looks like the end of a number such as 1,000; write no thousands marks")
        if token.kind == "name" and self.token.text in ("(", "[") and not self.token.gap:
            return self.call(token.text)
        if token.kind == "number" and ("`" in token.text or "*^" in token.text):  # Mathematica's 2.5`16*^-3
            return re.sub(r"`[\d.]*", "", token.text).replace("*^", "e")
        return _CONSTANTS.get(token.text.lower(), token.text)

    def string(self, written: str) -> str:
        if "\\" not in written:
            return written[1:-1]
        try:
            return str(json.loads('"' + written[1:-1].replace("\\'", "'") + '"'))
        except ValueError:
            return written[1:-1]  # as in "\delta"

    def call(self, name: str) -> Any:
        contents = self.contents("(", _CLOSING[self.take().text])
        try:
            return construct(name, contents.rows[0], unique_keys(contents.named))
        except InputError as error:
            self.fail(str(error))

    def bracket(self, opening: str) -> Any:
        commas_before = self.commas
        contents = self.contents(opening, _CLOSING[opening])
        rows = [row for row in contents.rows if row]
        if contents.named:
            if rows:
                self.fail("some entries have a name and some have none; name all or none")
            return unique_keys(contents.named)
        if len(rows) > 1:
            are_lists = all(len(row) == 1 and isinstance(row[0], list) for row in rows)
            return [row[0] for row in rows] if are_lists else rows
        entries = rows[0] if rows else []
        if opening == "(" and len(entries) == 1 and not contents.has_comma:
            return f"({entries[0]})" if isinstance(entries[0], str) else entries[0]
        if len(entries) > 1 and isinstance(entries[0], list) and not contents.has_comma and self.commas > commas_before:
            self.fail("lists side by side are columns in Julia; put commas between them if they are rows")
        return entries

    def contents(self, opening: str, closing: str) -> _Contents:
        lines_are_rows = self.open[-1:] != ["["]  # numpy wraps a long inner list
        self.open.append(opening)
        if len(self.open) > MAX_NESTING:
            self.fail(f"brackets may be nested at most {MAX_NESTING} deep; remove the spare ones")
        contents = _Contents()
        in_row: set[str] = set()
        while self.token.text != closing:
            self.entry(contents)
            separator = self.separator(closing, lines_are_rows)
            if separator == ";":
                if opening != "[":
                    self.fail("a semicolon parts rows only within square brackets; write [1 0; 0 1]")
                contents.rows.append([])
                in_row.clear()
            elif separator:
                contents.has_comma |= separator == ","
                in_row.add(separator)
            if len(in_row) > 1:
                self.fail("a row has both commas and spaces between its entries; use one of them throughout")
        self.open.pop()
        self.take()
        return contents

    def separator(self, closing: str, lines_are_rows: bool) -> str:
        """What follows an entry: "," or " " within a row, ";" at its end, and "" at the closing bracket."""
        token = self.token
        if token.text == ",":
            self.take()
            self.commas += 1
        if self.token.text == ";":
            return self.take().text
        if token.text in (",", closing):
            return "," if token.text == "," else ""
        if token.text in _ENDS_VALUE:
            self.fail(f"a {closing!r} is missing" + (f" before {token.text!r}" if token.text else ""))
        return ";" if lines_are_rows and "\n" in token.gap else " "

    def entry(self, contents: _Contents) -> None:
        value = self.value()
        if self.token.text in (":", "=") and isinstance(value, str):
            self.take()
            contents.named.append((value, self.value()))
        else:
            contents.rows[-1].append(value)

    def statements(self) -> Iterator[tuple[str | None, Any]]:
        while self.token.kind != "end":
            name, value = None, self.value()
            if self.token.text in ("=", "<-", ":=") and isinstance(value, str):
                if not re.fullmatch(r"[\w.$\\\[\] ]+", value):
                    self.fail(f"{quoted(value)} is not a variable's name; {NOT_EVALUATED}")
                self.take()
                name, value = value, self.value()
            if self.token.text == ";":
                self.take()
            elif self.token.kind != "end" and "\n" not in self.token.gap:
                self.fail(f"unexpected {quoted(self.token.text)}; {NOT_EVALUATED}")
            yield name, value


def _is_flat(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(entry, list) for entry in value)


def parse_literal(text: str) -> Any:
    """One value, or Assignments. Flat lists on successive lines, as sympy and Sage print them, are rows."""
    allow_cells(sum(map(text.count, ",;[{(")))
    reader = _Reader(text)
    statements = list(reader.statements())
    if reader.has_double_slash and reader.commas:
        note("// was read as Julia's fraction, not as Python's rounding division")
    if not statements:
        raise InputError("it holds only comments; put the numbers in it")
    names, values = zip(*statements, strict=True)
    if len(values) > 1 and not any(names[1:]) and all(map(_is_flat, values)):
        names, values = names[:1], ([row for row in values if row],)
    if names == (None,):
        return values[0]
    if None in names:
        raise InputError(f"it holds {len(values)} values, not all with names; keep only the one that you mean")
    return Assignments(unique_keys(list(zip(names, values, strict=True))))
