"""Checks on what a caller gives, and messages in the caller's own terms.

Each `as_...` takes a value and the argument's name, and returns the value or raises an InputError.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NoReturn, TypeVar

from ._errors import InputError
from ._numbers.parse import quoted

T = TypeVar("T")

_LISTED = 20  # words that one message may list
_command_line: ContextVar[bool] = ContextVar("command_line", default=False)


@contextmanager
def command_line() -> Iterator[None]:
    """Inside, messages speak of flags and not of keywords."""
    token = _command_line.set(True)
    try:
        yield
    finally:
        _command_line.reset(token)


def on_command_line() -> bool:
    return _command_line.get()


def in_own_terms(python: str, command: str) -> str:
    """Whichever of two wordings suits the caller."""
    return command if on_command_line() else python


def option(name: str, value: object = True) -> str:
    """An option as the caller writes it.

    option("ranges")              ranges=True         --ranges
    option("floats", "nearest")   floats="nearest"    --floats nearest
    option("time_limit", None)    time_limit          --time-limit
    """
    flag = "--" + name.replace("_", "-")
    if value is None:
        return in_own_terms(name, flag)
    literal = f'"{value}"' if isinstance(value, str) else value
    return in_own_terms(f"{name}={literal}", flag if value is True else f"{flag} {value}")


def described(value: object) -> str:
    """Whatever a caller gave, briefly."""
    if isinstance(value, str):
        return quoted(value)
    if value is None or isinstance(value, float) or (isinstance(value, Integral) and abs(int(value)) < 2**64):
        return str(value)
    return f"this {type(value).__name__}"


def _refuse(value: object, name: str, wanted: str) -> NoReturn:
    raise InputError(f"{option(name, None)}: give {wanted}, not {described(value)}")


def is_bool(value: object) -> bool:
    """Python's or numpy's."""
    return type(value).__name__ in ("bool", "bool_")


def as_flag(value: object, name: str) -> bool:
    """True or False. 1, 0 and None will do, but not "no", which Python takes for true."""
    if not (value is None or is_bool(value) or (isinstance(value, Integral) and value in (0, 1))):
        _refuse(value, name, "True or False")
    return bool(value)


def as_whole(value: object, name: str, least: int | None = None) -> int:
    if not isinstance(value, Integral) or is_bool(value) or (least is not None and int(value) < least):
        _refuse(value, name, "a whole number" if least is None else f"a whole number of at least {least}")
    return int(value)


def as_seconds(value: object, name: str = "time_limit") -> float | None:
    """A positive time. None and infinity are no limit, and come back as None."""
    if value is None:
        return None
    if not isinstance(value, Real | Decimal) or is_bool(value):
        _refuse(value, name, "a positive number of seconds")
    try:
        seconds = float(value)
    except OverflowError:
        seconds = -math.inf if value < 0 else math.inf
    if not seconds > 0:
        _refuse(value, name, "a positive number of seconds")
    return None if seconds == math.inf else seconds


def as_text(value: object, name: str) -> str:
    if not isinstance(value, str):
        _refuse(value, name, "text in quotes")
    return value


def as_path(value: object, name: str) -> str:
    path = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(path, str) or not path or "\0" in path:
        _refuse(value, name, "the name of a file")
    return path


def as_choice(value: object, name: str, choices: Sequence[T]) -> T:
    for choice in choices:
        if isinstance(value, type(choice)) and value == choice:
            return choice
    _refuse(value, name, "one of " + ", ".join(map(repr, choices)))


def check_keys(data: Any, what: str, required: Sequence[str], optional: Sequence[str] = ()) -> None:
    if not isinstance(data, dict):
        raise InputError(f'{what} is written {{"{required[0]}": ...}}')
    known = [*required, *optional]
    for key in data:
        if key not in known:
            raise InputError(f"unknown key {quoted(str(key))}; {suggestion(str(key), known, f'{what} may have')}")
    for key in required:
        if key not in data:
            raise InputError(f'{what} needs the key "{key}"; add it')


def suggestion(unknown: str, known: Sequence[str], opening: str) -> str:
    """The known word that was probably meant, or else `opening` and the first of those that there are."""
    from difflib import get_close_matches  # slow to load

    by_lower_case = {word.lower(): word for word in known}
    close = get_close_matches(unknown[:100].lower(), by_lower_case, n=1)
    if close:
        return f'did you mean "{by_lower_case[close[0]]}"?'
    return f"{opening} {', '.join(known[:_LISTED])}{', ...' if len(known) > _LISTED else ''}"
