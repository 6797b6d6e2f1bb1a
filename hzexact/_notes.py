"""What was assumed in reading. It is logged, and so reaches standard error, once the reading has succeeded."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from os import PathLike

from ._errors import InputError
from ._numbers.parse import one_allowance

Source = str | PathLike[str]

LOGGER = logging.getLogger("hzexact")
_pending: ContextVar[list[str] | None] = ContextVar("pending", default=None)


def visible(text: str) -> str:
    """Text with its control characters spelled out."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def note(text: str) -> None:
    pending = _pending.get()
    if pending is None:
        LOGGER.warning("%s", visible(text))
    else:
        pending.append(text)


@contextmanager
def reading(source: Source) -> Iterator[None]:
    """Name the file in any note or complaint about its content."""
    name = "standard input" if source == "-" else visible(str(source))
    pending: list[str] = []
    token = _pending.set(pending)
    try:
        with one_allowance():
            yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    finally:
        _pending.reset(token)
    for text in dict.fromkeys(pending):
        note(f"{name}: {text}")


@contextmanager
def within(place: str) -> Iterator[None]:
    """Say where in a file a complaint arose."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
