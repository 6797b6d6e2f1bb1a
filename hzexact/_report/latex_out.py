"""Text and formulas as LaTeX that needs no package. Every character of a name is escaped, so it stays text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from .._errors import InputError
from .._formula.tokens import indexed_names
from .._tex import ACCENTS, GREEK, GREEK_LETTERS, SYMBOLS

# pdfLaTeX stops at a character that it does not know; XeLaTeX and LuaLaTeX can set it.
OTHER_CHARACTERS = r"\providecommand{\hzchar}[2]{\ifdefined\Umathchar#1\else[U+#2]\fi}"

_TOKEN = re.compile(r"[0-9]+(?:\.[0-9]+)?(?:e-?[0-9]+)?|\w+|\*\*|[<>!=]=|\S")
_BETWEEN = {
    **{sign: sign for sign in "+-,=<>:"},
    **{"==": "=", "<=": r"\le", ">=": r"\ge", "!=": r"\ne", "~": r"\approx"},
    **{"and": r"\mbox{ and }", "or": r"\mbox{ or }", "not": r"\mbox{not }"},
    **{"implies": r"\Rightarrow", "iff": r"\Leftrightarrow"},
}
_WORDS = {
    **{name: f"\\{name}" for name in (*GREEK.split(), "epsilon")},
    **{letter: f"\\{name}" for letter, name in zip(GREEK_LETTERS, GREEK.split(), strict=True)},
    **{"oo": r"\infty", "pareto_optimal": r"\mbox{Pareto optimal}"},
}


class _Operand(NamedTuple):
    """`bare` is without its brackets, for a place that needs none: a fraction's half, or an exponent."""

    whole: str
    bare: str


_Item: TypeAlias = _Operand | str  # or an operator


def _character(c: str) -> str:
    if c in SYMBOLS or c.isascii():
        return SYMBOLS.get(c, c)
    base, *marks = list(unicodedata.normalize("NFD", c))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
        return f"\\{ACCENTS[marks[0]]}{{{base}}}"
    return f"\\hzchar{{{c}}}{{{ord(c):04X}}}"


def escape(text: str) -> str:
    return re.sub(r"([-',])(?=\1)", r"\1{}", "".join(map(_character, text)))  # no ligatures


def _index(names: str) -> str:
    """Without a package, only math letters shrink in a subscript, and they cannot spell every name."""
    if re.fullmatch("[a-zA-Z0-9, ]*", names):
        return r"\mathrm{" + names.replace(", ", ",").replace(" ", r"\ ") + "}"
    return rf"\textrm{{{escape(names)}}}"


def _word(token: str) -> str:
    if number := re.fullmatch(r"([0-9.]+)(?:e(-?[0-9]+))?", token):
        return number[1] + (rf"\times 10^{{{number[2]}}}" if number[2] else "")
    if token in _WORDS:
        return _WORDS[token]
    if named := re.fullmatch(r"(\w+)\[(.*)\]", token, re.DOTALL):
        return f"{_word(named[1])}_{{{_index(named[2])}}}"
    if indexed := re.fullmatch(r"([a-zA-Z])(?:_?([0-9]+(?:_[0-9]+)*))?", token):
        return indexed[1] + (f"_{{{indexed[2].replace('_', ',')}}}" if indexed[2] else "")
    return rf"\mbox{{{escape(token)}}}"


_CALLS = {
    _word("sqrt"): r"\sqrt{{{bare}}}",
    **dict.fromkeys(map(_word, ("abs", "Abs")), r"\left|{bare}\right|"),
    **dict.fromkeys(map(_word, ("min", "Min")), r"\min{whole}"),
    **dict.fromkeys(map(_word, ("max", "Max")), r"\max{whole}"),
}


def _items(tokens: Iterator[str]) -> tuple[list[_Item], str]:
    """Up to a closing bracket, and that bracket."""
    items: list[_Item] = []
    for token in tokens:
        if token in (")", "]"):
            return items, token
        if token in ("(", "["):
            inside, close = _items(tokens)
            bare = _sum(inside)
            whole = rf"\left{token}{bare}\right{close or '.'}" if r"\frac" in bare else f"{token}{bare}{close}"
            function = items[-1].whole if items and isinstance(items[-1], _Operand) else ""
            if function in _CALLS:
                call = _CALLS[function].format(whole=whole, bare=bare)
                items[-1] = _Operand(call, call)
            else:
                items.append(_Operand(whole, bare or "{}"))
        elif token in _BETWEEN or token in ("*", "/", "^", "**"):
            items.append("^" if token == "**" else token)
        else:
            items.append(_Operand(_word(token), _word(token)))
    return items, ""


def _times(left: str, right: str) -> str:
    """Side by side, digits would read as one number, and words as one word. A power begins with a brace."""
    left, right = left.lstrip("{"), right.lstrip("{")
    if right[:1].isdigit():
        return r" \cdot "
    is_call = right.startswith(("(", r"\left("))
    return r" \, " if right.startswith(r"\mbox") or (left.startswith(r"\mbox") and not is_call) else " "


def _product(factors: list[_Operand]) -> str:
    texts = [factor.whole for factor in factors]
    return "".join([*texts[:1], *(_times(left, right) + right for left, right in pairwise(texts))])


def _fraction(above: list[_Operand], below: list[_Operand]) -> str:
    if not below:
        return _product(above)
    top, bottom = (half[0].bare if len(half) == 1 else _product(half) for half in (above, below))
    return rf"\frac{{{top}}}{{{bottom}}}"


def _sum(items: list[_Item]) -> str:
    """Terms, with the signs and relations between them."""
    parts: list[str] = []
    above: list[_Operand] = []
    below: list[_Operand] = []
    latest = above  # the half that got the last operand
    operator = ""  # what came since then
    for item in items:
        if isinstance(item, _Operand):
            if operator in ("^", "^-") and latest:
                power = f"{{{latest[-1].whole}}}^{{{operator.removeprefix('^')}{item.bare}}}"
                latest[-1] = _Operand(power, power)
            else:
                latest = below if operator == "/" else above
                latest.append(item)
            operator = ""
        elif (operator, item) == ("^", "-"):
            operator = "^-"
        else:
            operator = item
            if item in _BETWEEN:
                parts += [_fraction(above, below), _BETWEEN[item]]
                above, below = [], []
                latest = above
    return " ".join(filter(None, [*parts, _fraction(above, below)]))


def _tokens(text: str) -> list[str]:
    try:
        return [token for before, name in indexed_names(text) for token in (*_TOKEN.findall(before), name) if token]
    except InputError:  # a sympy symbol may have any name, and a bracket in it need not close
        return _TOKEN.findall(text)


def needs_latex(math: str) -> bool:
    """Whether some name in it has escapes, which a notebook does not know."""
    return bool(re.search(r"\\(?:mbox|textrm)\{[^}]*[\\{$]", math))


def formula(text: str) -> str:
    """A formula in the parser's syntax, with relations, as LaTeX for math mode."""
    tokens = iter(_tokens(text))
    parts = []
    while True:  # a formula may be given in parts, so a bracket may close here that did not open here
        items, close = _items(tokens)
        parts.append(_sum(items) + close)
        if not close:
            return "".join(parts)
