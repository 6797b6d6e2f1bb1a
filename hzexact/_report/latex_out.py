"""Text and formulas as LaTeX that needs no package. Every character of a name is escaped, so it stays text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from .._tex import ACCENTS, GREEK, SYMBOLS

# pdfLaTeX stops at a character that it does not know; XeLaTeX and LuaLaTeX can set it.
OTHER_CHARACTERS = r"\providecommand{\hzchar}[2]{\ifdefined\Umathchar#1\else[U+#2]\fi}"

_TOKEN = re.compile(r"[0-9]+(?:\.[0-9]+)?(?:e-?[0-9]+)?|\w+|\*\*|[<>!=]=|\S")
_BETWEEN = {"+": "+", "-": "-", ",": ",", "=": "=", "==": "=", "<": "<", ">": ">", "<=": r"\le", ">=": r"\ge"}
_BETWEEN |= {"!=": r"\ne", "~": r"\approx", ":": ":"} | {word: rf"\mbox{{ {word} }}" for word in ("and", "or")}


def _character(c: str) -> str:
    if c in SYMBOLS or c.isascii():
        return SYMBOLS.get(c, c)
    base, *marks = list(unicodedata.normalize("NFD", c))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
        return f"\\{ACCENTS[marks[0]]}{{{base}}}"
    return f"\\hzchar{{{c}}}{{{ord(c):04X}}}"


def escape(text: str) -> str:
    return re.sub(r"([-',])(?=\1)", r"\1{}", "".join(map(_character, text)))  # no ligatures


def _word(token: str) -> str:
    if number := re.fullmatch(r"([0-9.]+)(?:e(-?[0-9]+))?", token):
        return number[1] + (rf"\times 10^{{{number[2]}}}" if number[2] else "")
    if token == "oo" or token in (*GREEK.split(), "epsilon"):
        return r"\infty" if token == "oo" else f"\\{token}"
    if indexed := re.fullmatch(r"([a-zA-Z])(?:_?([0-9]+(?:_[0-9]+)*))?", token):
        return indexed[1] + (f"_{{{indexed[2].replace('_', ',')}}}" if indexed[2] else "")
    return rf"\mbox{{{escape(token)}}}"


def _atoms(tokens: Iterator[str]) -> tuple[list[tuple[str, str]], str]:
    """Up to a closing bracket: each operator with "", and each operand with and without its brackets."""
    atoms: list[tuple[str, str]] = []
    for token in tokens:
        if token in (")", "]"):
            return atoms, token
        if token in ("(", "["):
            inside, close = _atoms(tokens)
            bare = _sum(inside)
            whole = rf"\left{token}{bare}\right{close or '.'}" if r"\frac" in bare else f"{token}{bare}{close}"
            if atoms and atoms[-1][0] == _word("sqrt"):
                atoms.pop()
                whole = bare = rf"\sqrt{{{bare}}}"
            atoms.append((whole, bare or "{}"))
        elif token in _BETWEEN or token in ("*", "/", "^", "**"):
            atoms.append(("^" if token == "**" else token, ""))
        else:
            atoms.append((_word(token),) * 2)
    return atoms, ""


def _product(factors: list[tuple[str, str]], alone: bool) -> str:
    if alone and len(factors) == 1:
        return factors[0][1]
    return " ".join(rf"\cdot {f}" if k and f[0].isdigit() else f for k, (f, _) in enumerate(factors))


def _sum(atoms: list[tuple[str, str]]) -> str:
    parts: list[str] = []
    above: list[tuple[str, str]] = []
    below: list[tuple[str, str]] = []
    last, operator = above, ""
    for text, bare in [*atoms, ("", "")]:
        if bare and operator.startswith("^") and last:
            last[-1] = (f"{{{last[-1][0]}}}^{{{operator[1:]}{bare}}}",) * 2
        elif bare:
            (last := below if operator == "/" else above).append((text, bare))
        elif text == "-" and operator == "^":
            text = "^-"
        elif text not in ("*", "/", "^"):
            parts.append(
                rf"\frac{{{_product(above, True)}}}{{{_product(below, True)}}}" if below else _product(above, False)
            )
            parts.append(_BETWEEN.get(text, ""))
            above, below = [], []
            last = above
        operator = "" if bare else text
    return " ".join(filter(None, parts))


def formula(text: str) -> str:
    """A formula in the parser's syntax, with relations, as LaTeX for math mode."""
    tokens, parts, close = iter(_TOKEN.findall(text)), [], "("
    while close:  # a formula may be given in parts, so a bracket may close here that did not open here
        atoms, close = _atoms(tokens)
        parts.append(_sum(atoms) + close)
    return "".join(parts)
