"""The tokens of a pasted literal, without its comments, prompts and imports; and whether a text starts like one."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from .._limits import allow_cells
from .constructors import MATRIX_MAKERS

_PROMPT = r"(?:>{1,3}|julia>|octave:\d++>|(?:In|Out) ?\[\d*+\](?://\w++)?(?::=|:|=))"
_IDLE = rf"(?:{_PROMPT} *+(?:\w++|print\(\w++\))? *+(?=\#|$)|{_PROMPT}? *+(?:import|from [\w.]++ import) [^\n;]*+;?)"
_SKIPPED = rf"""(?: (?<=[;\[])[ ]*+\.\.\.[ ]*+\n                                      # Matlab's continued line
    | ^[ \t]*+(?:{_IDLE.replace(" ", "[ ]")} | {_PROMPT.replace(" ", "[ ]")} | //[^\n]*+)
    | \s | \#[^\n]*+ | (?<![\w.)])%[^\n]*+ | \(\*(?:[^*(]|\*(?!\))|\((?!\*))*+\*\)    # comments
    | //[ ]*+(?:Matrix|Table)Form | (?:Rational\{{\w++\}}|Float\d++|Int\d*+|Any|Real)(?=\[)  # displays and types
)*+"""
_TOKEN = re.compile(
    rf"""(?P<skipped>{_SKIPPED})(?:
      (?P<string>"(?:[^"\\\n]|\\.)*+" | (?<![\])])'(?:[^'\\\n]|\\.)*+')
    | (?P<cut>\.\.\.|[…⋮⋯⋱]|<<\d++>>)
    | (?P<number>(?:\d++\.?\d*+|\.\d++)(?:`[\d.]*+)?(?:(?:[eE]|\*\^)[-+]?\d++)?)(?:L\b)?
    | (?P<name>\\\[\w++\]|\\?[^\W\d]\w*+(?:\.[^\W\d]\w*+)*+)
    | (?P<sign><-|:=|\S) | (?P<end>\Z))""",
    re.VERBOSE | re.MULTILINE,
)
_MAKER = rf"(?:\w++\.)*+(?:{'|'.join(MATRIX_MAKERS)})[(\[]"
_ASSIGNED = r"[^\W\d][\w.]*+ *+(?:=|<-|:=)"
_LIST = r"\[(?!,1\]|1,\]|1\] +\S|[^\W\d][\w ]*+\][,;|\t ]++\S)"  # not R's numbering, nor a name such as [Ann]
_START = re.compile(rf"\{{|{_LIST}|(?:\w++\()?{_MAKER}|\w++\(\[|\(\s*+(?:\{{|\[|\([^()]*?,)|\([^\n,]*+,[^\n]*\)\s*+\Z")
_ASSIGNMENT = re.compile(rf"{_ASSIGNED}(?:\s*+[\[{{(](?!,1\])|[^\n\[{{]*+[\[{{]|[^\n(]*+(?<=\w)\()")
# A name such as c(1) or f([a]), any other cells of its line, and then a line that ends in a number.
_TABLE = re.compile(
    r"\w++(?:\([^()\n]*+\)|\[[^\[\]\n]*+\])(?:[,;|\t ]++[^\s#%/*][^\n]*+)?\s*\n[^\n#%=]*\d[,;|\t\r ]*+(?:\n|\Z)"
)
_LOOKED_AT = 10_000  # characters in which an assignment of a matrix must begin


class Token(NamedTuple):
    kind: str
    text: str
    gap: str  # what was skipped before it
    start: int


def tokens(text: str) -> Iterator[Token]:
    for count, found in enumerate(_TOKEN.finditer(text)):
        allow_cells(count // 2)  # a value and its separator
        kind = found.lastgroup or ""
        yield Token(kind, found[kind], found["skipped"], found.start(kind))


def looks_bracketed(text: str) -> bool:
    start = next(_TOKEN.finditer(text)).end("skipped")
    if _START.match(text, start):
        return not _TABLE.match(text[start : start + _LOOKED_AT])
    opening = text[start : start + _LOOKED_AT]
    return bool(re.match(_ASSIGNED, opening) and re.search(rf"(?m)(?:^|; *+){_ASSIGNMENT.pattern}", opening))
