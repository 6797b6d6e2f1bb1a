"""A matrix or a tabular pasted from LaTeX. Only commands that cannot change a number are dropped."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress

from .._errors import InputError
from .._limits import allow_cells, allow_rows
from .._notes import note, within
from .._numbers.parse import MAX_LENGTH, MAX_NESTING
from .._tex import ACCENTS, GREEK, SYMBOLS
from .cells import Row, looks_numeric
from .grid import Block, Grid

_GROUP = r"\s*+\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_OPTION = r"(?:\s*+\[[^\][]*+\])?"
_BEGIN = re.compile(
    rf"\\begin\s*\{{(?:(?P<matrix>[a-zA-Z]*matrix)\*?\}}(?:\[[a-z|]*\])?|(?:tabular[x*]\}}{_GROUP}"
    rf"|(?:tabular|array|longtable|blockarray)\}}){_OPTION}{_GROUP})|(?P<border>\\k?bordermatrix\s*\{{)"
)
_END = re.compile(r"\\end\s*\{(?:[a-zA-Z]*matrix|tabular[x]?|array|longtable|blockarray)\*?\}")
_RULES = re.compile(
    rf"\\(?:hline|hdashline|endhead|(?:top|mid|bottom)rule(?:\[[^\][]*+\])?|addlinespace(?:\[[^\][]*+\])?|end\{{block\}}"
    rf"|(?:cline|cmidrule(?:\([lr]*\))?|noalign|rowcolor{_OPTION}|begin\{{block\}}){_GROUP})"
)
_ROW_END = re.compile(r"\\\\\*?(?:\[[-0-9. ]+[a-z]{2}\])?|\\(?:cr|tabularnewline)\b")
_SPAN = re.compile(rf"\s*+\\multicolumn\s*\{{(\d\d?)\}}{_GROUP}")
_FACTOR_BEFORE = re.compile(
    r"(?:[0-9}](?<![a-z*]\})|[-+]|\\(?:cdot|times|(?:var)?epsilon|delta)|= *+[^\W\d])\s*(?:\\left.\s*)?\Z"
)
_OPERATOR_AFTER = re.compile(r"\s*+(?:\\right.\s*+)?(?:[-+\^'/]|\\cdot|\\times)")
_PAGE_LAYOUT = re.compile(
    rf"\\(?:(?:begin|end)\{{center\}}|renewcommand{_GROUP}{_GROUP}|hspace\*{_GROUP}|[\[\]]"
    r"|(?:raggedright|noindent|medskip|par|nopagebreak)\b)"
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
_SPELLED |= {"epsilon": "ε", "vartheta": "θ", "varphi": "φ", "approx": " ≈ ", "le": "<= ", "ge": ">= "}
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
    if command == "hzchar":  # hzexact writes a rare character with its code
        character = _argument(tokens, math, depth)
        _argument(tokens, math, depth)
        return character
    if command in _UNSEEN:
        _argument(tokens, math, depth)
        return ""
    if command in GREEK.split() or command == "epsilon":  # in mathematics, the space after it parts two factors
        return _SPELLED[command] + (" " if token[-1].isspace() else "")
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


def typeset_cell(cell: str) -> str:
    """A cell as plain text. A name such as G^1 keeps its look, and a power in a number gets its brackets."""
    if len(cell) > MAX_LENGTH:
        raise InputError(f"a cell may have at most {MAX_LENGTH:,} characters")
    tokens = _TOKEN.findall(cell.replace(r"\char34", '"'))
    number = " ".join(_group(iter(tokens), True, 0).split())
    if "^" not in tokens or looks_numeric(number):
        return number
    name = " ".join(_group(iter(tokens), False, 0).split())
    return number if re.search("[-+*/]", name) and re.search(r"\d", name) else name


def _cells(row: str) -> Iterator[str]:
    for cell in re.split(r"(?<!\\)&", row):
        span = _SPAN.match(cell)
        if span:
            yield typeset_cell(cell[span.end() :])
            yield from [""] * (int(span[1]) - 1)
        else:
            yield typeset_cell(cell) if re.search(r"[\\{}$~]", cell) else cell


def _grid(text: str, is_matrix: bool = False) -> Grid:
    rows = []
    for k, row in enumerate(_ROW_END.split(_RULES.sub("", text)), 1):
        with within(f"row {k}"):
            allow_rows(row.count("&"))
            rows.append(Row(k, list(_cells(row))))
    return Grid(rows, is_bare_matrix=is_matrix and not re.search(r"\\text|\\mathrm", text))


def _sentences(text: str) -> Iterator[str]:
    """The lines outside a table, as plain text where they can be read alone."""
    for line in _PAGE_LAYOUT.sub("", text).split("\n"):
        with suppress(InputError):
            line = typeset_cell(line)
        yield line.strip()


def latex_blocks(text: str) -> list[Block]:
    """Each table or matrix, and the text around them. Text without any is taken for bare rows."""
    allow_cells(text.count("&") + text.count("\\"))
    allow_rows(text.count("\\\\") + text.count("\\cr"))
    text = re.sub(r"(\\.)|%[^\n]*", r"\1", text)
    starts = list(_BEGIN.finditer(text))
    if not starts:
        if "\\begin" in text:
            raise InputError("it has no table; paste a pmatrix, bmatrix, array or tabular")
        return list(_sentences(text)) if "=" in text and "&" not in text else [_grid(text)]
    blocks: list[Block] = []
    before = text[: starts[0].start()]
    for start, stop in zip(starts, [*(later.start() for later in starts[1:]), len(text)], strict=True):
        body = text[start.end() : stop]
        end = re.search(r"\}(?=[^}]*+\Z)", body) if start["border"] else _END.search(body)
        if not end:
            raise InputError("a table has no \\end, or has another within it; paste all of it, and only one")
        after = body[end.end() :]
        is_math = not re.search("tabular|longtable", start[0])
        if is_math and (_FACTOR_BEFORE.search(before[-100:]) or _OPERATOR_AFTER.match(after)):
            note("only the entries were read, not any term, factor or transpose beside the matrix")
        blocks += [*_sentences(before), _grid(body[: end.start()], is_matrix=bool(start["matrix"]))]
        before = after
    return [*blocks, *_sentences(before)]
