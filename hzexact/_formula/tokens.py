"""The words of a formula's text, each in one spelling."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from .._errors import InputError
from .._numbers.parse import composed, respell

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*)"
    r"|(?P<sign><=>|<->|==>|=>|->|[<>=!]=|\*\*|&&|\S)"
)
# Only a quantity of an equilibrium has an index, so that Mathematica's Abs[x] is not taken for a name.
_INDEXED = "p|x|v|u|alpha|mu|value|top|cost|worth|gap|total|level|degree|sum"
_OPENS_INDEX = re.compile(rf"(?<!\w)[0-9]*(?P<letter>{_INDEXED})\[")
# √t, but not √t^2, √t² or √f(t), which could be read in two ways.
_ROOT_SIGN = re.compile(r"√\s*([^\W\d](?:(?![⁰¹²³⁴-⁹])\w)*+)(?!\s*(?:[(\[^⁰¹²³⁴-⁹⁻]|\*\*))")
_OTHER_SPELLINGS = {
    "^": "**",
    "=": "==",
    "<=": "≤ ⩽",
    ">=": "≥ ⩾",
    "!=": "≠",
    "and": "& && ∧",
    "or": "∨",
    "not": "~ ! ¬",
    "implies": "=> ==> -> ⇒ → ⟹",
    "iff": "<=> <-> ⇔ ↔ ⟺",
}
_SPELLED = {other: sign for sign, others in _OTHER_SPELLINGS.items() for other in (sign, *others.split())}


class Token(NamedTuple):
    """`attached` means that no space comes before it."""

    kind: Literal["number", "name", "sign"]
    text: str
    attached: bool = False


END = Token("sign", "")


def canonical(name: str) -> str:
    """The one spelling of a name such as x[Ann, Attic]. Any other name stays as it is."""
    indexed = re.fullmatch(rf"({_INDEXED})\[(.*)\]", name, re.DOTALL)
    if not indexed:
        return name
    return f"{indexed[1]}[{', '.join(part.strip() for part in composed(indexed[2]).split(','))}]"


def _plain_tokens(text: str) -> Iterator[Token]:
    text = _ROOT_SIGN.sub(r"√(\1)", text)
    if re.search(r"√(?!\s*[(0-9.])", text):  # it would become part of a name
        raise InputError("put brackets around what stands under √")
    text = respell(text)
    for found in _TOKEN.finditer(text):
        word = found[0]
        attached = not text[found.start() - 1 : found.start()].isspace()
        if word.lower() in _SPELLED:
            yield Token("sign", _SPELLED[word.lower()], attached)
        else:
            yield Token("number" if found["number"] else "name" if found["name"] else "sign", word, attached)


def _closing(text: str, start: int) -> int:
    """The place of the ] that closes a [ before `start`. A market's names may hold brackets of their own."""
    depth = 1
    for place in range(start, len(text)):
        depth += {"[": 1, "]": -1}.get(text[place], 0)
        if depth == 0:
            return place
    raise InputError("a ']' is missing")


def indexed_names(text: str) -> Iterator[tuple[str, str]]:
    """Each name such as p[Attic], after the text that precedes it; and last the rest of the text, with no name."""
    done = 0
    while found := _OPENS_INDEX.search(text, done):
        before, start = text[done : found.start("letter")], found.start("letter")
        done = _closing(text, found.end()) + 1
        yield before, text[start:done]
    yield text[done:], ""


def tokens(text: str) -> Iterator[Token]:
    """What stands in square brackets after a name belongs to that name, and is not respelled."""
    for before, name in indexed_names(text):
        yield from _plain_tokens(before)
        if name:
            yield Token("name", canonical(name), attached=True)
