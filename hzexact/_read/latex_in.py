"""A matrix or a tabular pasted from LaTeX. Only commands that cannot change a number are dropped."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from .._errors import InputError
from .._limits import allow_cells, allow_rows
from .._notes import note, within
from .._numbers.parse import MAX_LENGTH, MAX_NESTING
from .._tex import ACCENTS, SYMBOLS
from .cells import looks_numeric
from .table import Grid

_GROUP = r"\s*+\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_OPTION = r"(?:\s*+\[[^\][]*+\])?"
_BEGIN = re.compile(
    rf"\\begin\s*\{{(?:([a-zA-Z]*matrix)\*?\}}(?:\[[a-z|]*\])?|(?:tabular[x*]\}}{_GROUP}"
    rf"|(?:tabular|array|longtable|blockarray)\}}){_OPTION}{_GROUP})|(\\k?bordermatrix\s*\{{)"
)
_END = re.compile(r"\\end\s*\{(?:[a-zA-Z]*matrix|tabular[x]?|array|longtable|blockarray)\*?\}")
_RULES = re.compile(
    rf"\\(?:hline|hdashline|(?:top|mid|bottom)rule(?:\[[^\][]*+\])?|addlinespace(?:\[[^\][]*+\])?|end\{{block\}}"
    rf"|(?:cline|cmidrule(?:\([lr]*\))?|noalign|rowcolor{_OPTION}|begin\{{block\}}){_GROUP})"
)
_TOKEN = re.compile(r"\\[a-zA-Z]+\s*|\\.|.", re.DOTALL)
_FRACTIONS = {"frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"}
_UNSEEN = {"phantom", "hphantom", "hspace", "color", "textcolor", "cellcolor"}  # with their first argument
_STYLES = re.compile(
    r"text(bf|it|rm|sf|tt|sc)?|math(bf|it|rm|sf|tt)|emph|bm|boldsymbol|mbox|num|underline|boxed|bf|it|rm|bfseries"
    r"|(display|text)style|small|left|right|ensuremath|[!()]"
)
_SPELLED = {"cdot": "*", "times": "*", "quad": " ", "qquad": " "} | dict.fromkeys(",;: ", " ")
_SPELLED |= {command.strip("\\{}$"): symbol for symbol, command in SYMBOLS.items() if "\\" in command}
_COMBINING = {command: accent for accent, command in ACCENTS.items()}


def _argument(tokens: Iterator[str], math: bool, depth: int) -> str:
    token = next((token for token in tokens if not token.isspace()), None)
    if token is None:
        raise InputError("a command lacks its argument; write fractions as \\frac{1}{2}")
    return _group(tokens, math, depth + 1) if token == "{" else _token(token, tokens, math, depth + 1)


def _token(token: str, tokens: Iterator[str], math: bool, depth: int) -> str:
    """What a token stands for, as the number parser writes it (`math`) or as a name."""
    if depth > MAX_NESTING:
        raise InputError(f"braces may be nested at most {MAX_NESTING} deep")
    if token == "{":
        return _group(tokens, math, depth + 1)
    if token == "^" and math:
        return f"^({_argument(tokens, math, depth)})"
    if not token.startswith("\\"):
        return {"$": "", "~": " "}.get(token, token)
    command = token[1:].rstrip() or " "
    if command in _FRACTIONS:
        return f"(({_argument(tokens, math, depth)})/({_argument(tokens, math, depth)}))"
    if command == "sqrt":
        return f"sqrt({_argument(tokens, math, depth)})"
    if command in _COMBINING:
        return unicodedata.normalize("NFC", _argument(tokens, math, depth).replace("ı", "i") + _COMBINING[command])
    if command in _UNSEEN:
        _argument(tokens, math, depth)
        return ""
    return "" if _STYLES.fullmatch(command) else _SPELLED.get(command, token)


def _group(tokens: Iterator[str], math: bool, depth: int) -> str:
    parts = []
    for token in tokens:
        if token == "}":
            break
        parts.append(_token(token, tokens, math, depth))
    else:
        token = ""
    if (token == "}") != (depth > 0):
        raise InputError("its braces do not match; close each { with a }")
    return "".join(parts)


def _cells(row: str) -> Iterator[str]:
    for cell in re.split(r"(?<!\\)&", row):
        if not re.search(r"[\\{}$~]", cell):
            yield cell
            continue
        if len(cell) > MAX_LENGTH:
            raise InputError(f"a cell may have at most {MAX_LENGTH:,} characters")
        span = re.match(rf"\s*\\multicolumn\s*\{{(\d\d?)\}}{_GROUP}", cell)
        tokens = _TOKEN.findall(cell[span.end() :] if span else cell)
        number = " ".join(_group(iter(tokens), True, 0).split())
        yield number if looks_numeric(number) else _group(iter(tokens), False, 0)
        yield from [""] * (int(span[1]) - 1 if span else 0)


def latex_grid(text: str) -> Grid:
    allow_cells(text.count("&") + text.count("\\"))
    allow_rows(text.count("\\\\") + text.count("\\cr"))
    text = re.sub(r"(\\.)|%[^\n]*", r"\1", text)
    starts = list(_BEGIN.finditer(text))
    if len(starts) > 1:
        raise InputError(f"it has {len(starts)} tables or matrices; keep only the one with the utilities")
    if starts:
        before, text = text[: starts[0].start()], text[starts[0].end() :]
        if not (end := re.search(r"\}[^}]*+\Z", text) if starts[0][2] else _END.search(text)):
            raise InputError("the table has no \\end; paste all of it")
        if re.search(r"(?:[0-9}](?<![a-z*]\})|-|\\cdot|\\times)\s*(?:\\left.\s*)?\Z", before[-100:]) or re.match(
            r"\s*+(?:\\right.\s*+)?[\^'/]", text[end.end() :]
        ):
            note("only the entries were read, not any factor or transpose beside the matrix")
        text = text[: end.start()]
    elif "\\begin" in text:
        raise InputError("it has no table; paste a pmatrix, bmatrix, array or tabular")
    rows = []
    ends = r"\\\\\*?(?:\[[-0-9. ]+[a-z]{2}\])?|\\(?:cr|tabularnewline)\b"
    for k, row in enumerate(re.split(ends, _RULES.sub("", text)), 1):
        with within(f"row {k}"):
            allow_rows(row.count("&"))
            rows.append((k, list(_cells(row))))
    return Grid(rows, labels="none" if starts and starts[0][1] and not re.search(r"\\text|\\mathrm", text) else None)
