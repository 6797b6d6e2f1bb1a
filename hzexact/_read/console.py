"""A matrix as R, Matlab, Julia, Mathematica, sympy or pandas displays it, made into plain columns of numbers."""

from __future__ import annotations

import re

from .._errors import InputError
from .._notes import note
from .cells import CUT_SHORT

_HEADING = re.compile(
    r"""^[ ]*+(?: (?:>{1,3}|julia>|In[ ]?\[\d++\]:=?)[ ]*+(?:\w++|print\(\w++\))?    # what was typed
    | [^\W\d]\w*+[ ]= | Out\[\d++\](?://\w++)?[=:]                                   # Matlab, Mathematica, IPython
    | \d++(?:×\d++|-element)[ ][^\n]*:                                               # Julia
    | (?:Name:[ ]\w++,[ ])?dtype:[ ]\w++                                             # pandas
    | \[\d++[ ]rows[ ]x[ ]\d++[ ]columns\] | shape:[ ]\([\d_]++,[ ][\d_]++\)         # pandas, polars
    | \#[ ]A[ ]tibble:[ ][^\n]*+ | \d++×\d++[ ]DataFrame                             # R, Julia
    | [(│]?[ ]*+\d++[ ]rows?(?:[ ]++\d++[ ]columns?)?[ ]*+[)│]?                      # psql, DuckDB
    )[ ]*+$""",
    re.VERBOSE | re.MULTILINE,
)
_SCALE = re.compile(r"^ *+(?:1\.0*+(e[-+]\d{1,3}) \*|Common scale factor.*) *+$", re.MULTILINE)
_WRAPPED = re.compile(r"^ *+Columns? \d++(?: (?:through|and) \d++)?:? *+$|  \\$", re.MULTILINE)
_OMITTED = re.compile(
    r"^ *+(?:\[ reached |# (?:ℹ|i|… with|\.\.\. with) [\d,]++ more |only showing top )"
    r"|\(\d++ shown\)|(?:rows?|columns?) omitted",
    re.MULTILINE,
)
_R_INDEX = re.compile(r"(?<!\S)\[(?:,\d++|\d++,)\](?!\S)|\A\s*+\[1\](?= )")
_BIG_BRACKETS = re.compile("[⎡⎢⎣⎤⎥⎦]")


def plain_columns(text: str) -> str:
    """The lines keep their numbers."""
    if not re.search(r"[ \t\[=/]", text):  # as in most CSV files
        return text
    r_headers = re.findall(r"^ ++\[,\d++\]", text, re.MULTILINE)
    if _WRAPPED.search(text) or len(r_headers) > 1 or text.count("[1,]") > 1:
        raise InputError("its columns are wrapped in several blocks; print it in a wider window, or save it as CSV")
    if _OMITTED.search(text):
        raise InputError(CUT_SHORT)
    if re.search(r"^\w++ =$", text, re.MULTILINE) and re.search(r"\.\d{3}[1-9]\b", text):
        note("Matlab rounds what it shows to four decimals, and those were read; rats(U) shows fractions")
    text = _BIG_BRACKETS.sub(" ", _HEADING.sub("", text))
    if "[" in text:
        text = _R_INDEX.sub(lambda index: "\n" * index[0].count("\n"), text)
    text = re.sub(r"//(?<=\d//)(?=\d)", "/", text)  # Julia's fractions
    scale = _SCALE.search(text)
    if not scale:
        return text
    if not scale[1] or text[: scale.start()].strip():
        raise InputError("it has a common scale factor in an unusual place; paste the entries themselves")
    note(f"each entry was multiplied by the common factor 1{scale[1]}")
    entries = re.sub(r"(?<=\d)(?<!\s0)(?!\S)", scale[1], text[scale.end() :])  # 0e-03 would be a rounded number
    return text[: scale.start()] + entries
