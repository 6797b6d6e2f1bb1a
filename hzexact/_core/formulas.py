"""Entries with letters or roots, as people write them (2ε, 5 sqrt(17), 1/3 ~ 0.333), respelled for the parser."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from .._errors import InputError
from .._notes import note
from .._numbers import exact
from .._numbers.parse import MAX_LENGTH, quoted, respell
from .._tex import GREEK, GREEK_LETTERS

_NAMES = dict(zip(GREEK_LETTERS, GREEK.replace("var", "").split(), strict=True))
# No pattern is compiled here, so that the verifier starts sooner.
_NAME = r"\\\[\w+\]|\\?[^\W\d]\w*"
_TOKEN = rf"(\s*+)(?:((?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?)|({_NAME})|(\S))"
_HAS_NAME = r"[^\W\d_eE]|(?<![\d.])[eE]|[eE](?![-+]?\d)"
_FUNCTIONS = ("sqrt", "root")
_MIXED_NUMBER = r"\d *\(\(\d+\)/\(\d+\)\)"  # 1\frac{1}{2}
_APPROXIMATION = r"[~≈] *+(-? ?\d++\.(\d++)(?:e-\d{1,5}| *+\* *+10\^\(-\d{1,5}\))?) *+\Z"


def letter_name(written: str) -> str:
    r"""One name for δ, \delta, \[Delta] and delta."""
    name = written[2:-1].lower() if written.startswith("\\[") else written.removeprefix("\\")
    name = _NAMES.get(unicodedata.normalize("NFKC", name), name)
    plain = re.sub("^(var|curly)", "", name)
    return plain if plain in _NAMES.values() else name


def same_letter(a: str, b: str) -> bool:
    a, b = (letter_name(name).replace("_", "") for name in (a, b))
    return a == b or {a, b} == {"eps", "epsilon"}


def letters(text: str) -> set[str]:
    """The letters of a formula. A number has none, and nor has text that is no formula."""
    if len(text) > MAX_LENGTH or not re.search(_HAS_NAME, text):
        return set()
    found = set()
    for _, _, word, sign in re.findall(_TOKEN, respell(text)):
        name = letter_name(word)
        if (len(name) == 1 and name.isalpha()) or name in (*_NAMES.values(), "eps"):
            found.add(name)
        elif (word and word not in _FUNCTIONS) or sign not in "+-*/^()":
            return set()
    return found


def _without_approximation(text: str) -> str:
    found = re.search(_APPROXIMATION, text)
    if not found:
        return text
    value = with_signs(text[: found.start()].strip())
    error, last_place = exact(value) - exact(found[1]), Fraction(1, 10 ** len(found[2]))
    if not -last_place <= error <= last_place:
        raise InputError(f"{quoted(value)} is not about {quoted(found[1])}; keep only the one that you mean")
    return value


def with_signs(text: str, parameter: str | None = None) -> str:
    """The text with each product's sign written out, and with the parameter under the name that its market uses."""
    if not re.search(_HAS_NAME, text) or len(text) > MAX_LENGTH or re.search(_MIXED_NUMBER, text):
        return text
    parts: list[str] = []
    after_operand = False
    in_divisor = [False]  # within each open bracket
    for space, number, word, sign in re.findall(_TOKEN, respell(text)):
        if after_operand and (word or sign == "("):
            is_coefficient = space and parts[-3:-2] == ["/"] and parts[-1][-1].isdigit()  # as in 1/2 t
            if in_divisor[-1] and not is_coefficient:
                raise InputError(f"{quoted(text)} has two meanings; bracket it, as in (1/2)*t or 1/(2*t)")
            space, in_divisor[-1] = "*", False
        if sign == "(":
            in_divisor.append(False)
        elif sign == ")" and len(in_divisor) > 1:
            in_divisor.pop()
        elif after_operand and sign in ("+", "-", "*", "/"):
            in_divisor[-1] = sign == "/"
        is_parameter = word and parameter and same_letter(word, parameter)
        parts += [space, str(parameter) if is_parameter else number + word + sign]
        after_operand = bool(number or sign == ")" or (word and word.lower() not in _FUNCTIONS))
    return "".join(parts)


def note_exponent(text: str, parameter: str | None) -> None:
    """Beside a parameter e, whose double may be written 2e, the number 2e-1 has two meanings."""
    found = parameter in ("e", "E") and re.search(rf"\d{parameter}[-+]\d{{1,6}}", text)
    if found:
        note(f"in {found[0]}, {parameter} was read as a power of ten; for the parameter, put a * before it")


def respelled(text: str, parameter: str | None = None) -> str:
    """An entry as the parser reads it. The decimal that hzexact prints after an exact number is checked and dropped."""
    if parameter is None and not re.search("sqrt|root|√|[~≈]", text):
        return text
    return with_signs(_without_approximation(text), parameter)


def map_entries(convert: Callable[[Any], Any], values: Any, depth: int = 2) -> Any:
    """A vector or a matrix, of lists or of dicts by name, with each entry converted."""
    if depth and isinstance(values, list):
        return [map_entries(convert, value, depth - 1) for value in values]
    if depth and isinstance(values, dict) and "poly" not in values:
        return {name: map_entries(convert, value, depth - 1) for name, value in values.items()}
    return convert(values)
