"""Bytes to text. A byte-order mark or valid UTF-8 settles the encoding; anything else is a guess, and is noted."""

from __future__ import annotations

import codecs
import re

from .._errors import InputError
from .._notes import note
from .._numbers.parse import composed, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]


def _unicode_form(data: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    start = data[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) // 4:  # ASCII in UTF-16 has a zero in every other byte
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _mostly_utf8(data: bytes) -> bool:
    """A few stray bytes in UTF-8: any code page would garble the rest."""
    text = data.decode("utf-8", "replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd")


def _code_page(data: bytes) -> str:
    """Only the words with letters beyond ASCII are evidence: the numbers around them would drown it."""
    from charset_normalizer import from_bytes

    start = max(0, len(re.split(rb"[\x80-\xff]", data, maxsplit=1)[0]) - 100)
    words = [word for word in re.split(rb'[,;\s"]', data[start : start + 100_000]) if not word.isascii()]
    sample = b" ".join(words[:500])
    western = sample.decode("cp1252", "replace")
    # A few accents are too little for statistics. Western text has no long run of them, nor signs within words.
    if not re.search(r"[^\x00-\x7f]{3}|\ufffd|[^\W\d_][¡-¬®-³µ-¿]+[^\W\d¼-¾_]", western):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text, with plain line ends and composed accents, and without colours or a Markdown fence around it."""
    name = encoding or _unicode_form(data)
    if name is None and b"\0" in data:
        raise InputError("it holds zero bytes, so it is not plain text; save it as UTF-8 text")
    try:
        try:
            text = data.decode(name or "utf-8")
        except UnicodeDecodeError:
            if name or _mostly_utf8(data):
                raise
            name = _code_page(data)
            text = data.decode(name)
            note(f"it is not UTF-8, and was read as {name}; if names look wrong, save it as UTF-8")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not {name or 'UTF-8'} text; retype it, and save the file as UTF-8") from None
    except (LookupError, ValueError):
        raise InputError(f"there is no encoding {quoted(str(name))}; try one such as cp1252 or utf-16") from None
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    text = re.sub(r"\x1b\[[0-9;]*+m", "", text)  # a terminal's colours
    fenced = re.fullmatch(r"\s*+```\w*+ *+(\n.*\n)```\s*+", text, re.DOTALL)
    if fenced:
        text = fenced[1]
    return composed(text)
