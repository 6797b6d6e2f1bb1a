"""A file's bytes, its text and its kind. The extension tells the kind; failing that, the content does."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from .._errors import InputError
from .._files.paths import check_source
from .._limits import MAX_BYTES
from .._notes import Source
from .._work.progress import resting
from .encoding import decode
from .json_in import parse_json

if TYPE_CHECKING:
    from .grid import Block
    from .keys import Options

Kind: TypeAlias = Literal["JSON", "bracketed", "table", "LaTeX", "Excel", "PrefLib", "catalog"]

PREFLIB_TYPES = ("soc", "soi", "toc", "toi", "cat")
_KINDS: dict[str, Kind] = {"json": "JSON", "csv": "table", "tsv": "table", "tex": "LaTeX"}
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how such files start


def _read_bytes(source: Source) -> bytes:
    if not isinstance(source, str | os.PathLike):
        raise InputError("give the path of a file")
    check_source(source)
    try:
        if source != "-":
            with open(source, "rb") as file:
                data = file.read(MAX_BYTES + 1)
        else:
            with resting():  # someone may be typing
                data = sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b""
    except FileNotFoundError:
        raise InputError("there is no such file; check the path (`hzexact catalog` lists named markets)") from None
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", None) or error
        raise InputError(f"it cannot be read ({why}); give the path of a readable file") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"a file may have at most {MAX_BYTES // 10**6} MB; give a smaller one")
    return data


def read_text(source: Source) -> str:
    """The text of a file, or of standard input for "-"."""
    return decode(_read_bytes(source))


def read_json(source: Source) -> Any:
    return parse_json(read_text(source))


class Document(NamedTuple):
    """The readers are loaded only when they are needed, so that a JSON market is verified sooner."""

    kind: Kind
    text: str = ""
    suffix: str = ""
    workbook: bytes = b""

    @property
    def has_tables(self) -> bool:
        return self.kind in ("table", "LaTeX", "Excel")

    def values(self) -> Any:
        """The lists and objects of a JSON or a bracketed file. Only an object in a .json file must be strict JSON."""
        try:
            return parse_json(self.text)
        except InputError:
            from .literal import parse_literal
            from .tokens import looks_bracketed

            is_object = re.match(r"""\s*+\{\s*+["'“]""", self.text)
            if self.kind == "JSON" and (is_object or not looks_bracketed(self.text)):
                raise
        return parse_literal(self.text)

    def blocks(self, options: Options) -> list[Block]:
        """The tables of a file that has tables, and the text around them."""
        from . import delimited, latex_in, printed, workbook

        if self.kind == "Excel":
            return [workbook.workbook_grid(self.workbook, options)]
        if self.kind == "LaTeX":
            return printed.rejoined(latex_in.latex_blocks(self.text))
        if printed.is_report(self.text):
            return printed.rejoined(printed.text_blocks(self.text))
        return delimited.delimited_blocks(self.text)


def _sniff(text: str) -> Kind:
    if re.search(r"\\begin\b|bordermatrix", text):
        return "LaTeX"
    if re.match(r"""\s*+(?:\{\s*+["'{]|\[\s*+[\[{"])""", text):
        return "bracketed"
    if re.search(r"^ *+# *+NUMBER ALTERNATIVES", text, re.MULTILINE | re.IGNORECASE):
        return "PrefLib"
    if "&" in text and "\\\\" in text:
        return "LaTeX"
    from .tokens import looks_bracketed

    return "bracketed" if looks_bracketed(text) else "table"


def read_document(source: Source, encoding: str | None = None) -> Document:
    data = _read_bytes(source)
    if data.startswith(_ZIP):
        return Document("Excel", workbook=data)
    if data.startswith(_OLD_OFFICE):
        raise InputError("it is an old or a locked Excel workbook; save it as .xlsx without a password, or as CSV")
    text = decode(data, encoding)
    if not text.strip():
        raise InputError("it is empty; put the numbers in it")
    suffix = Path(source).suffix[1:].lower()
    if suffix in PREFLIB_TYPES:
        return Document("PrefLib", text, suffix)
    return Document(_KINDS.get(suffix) or _sniff(text), text, suffix)
