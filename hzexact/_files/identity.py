"""What a name stands for. Two are the same file if the system says so, which covers every spelling and every link."""

from __future__ import annotations

import os
import stat
from contextlib import suppress
from typing import IO, Any, TypeAlias

from .._notes import Source

File: TypeAlias = Source | IO[Any] | None
"""A path, or an open stream. Python's own streams may be None."""


def status(file: File) -> os.stat_result | None:
    with suppress(AttributeError, OSError, ValueError):  # it is absent or closed, or no file of the system's
        return os.stat(file if isinstance(file, str | os.PathLike) else file.fileno())  # type: ignore[union-attr]
    return None


def stored(file: File) -> os.stat_result | None:
    """The status of an ordinary file. A device or a pipe holds nothing that could be lost."""
    found = status(file)
    return found if found and stat.S_ISREG(found.st_mode) else None


def is_device(path: Source) -> bool:
    """Or a pipe: it is there, but it is no file that could be replaced."""
    return status(path) is not None and stored(path) is None


def are_same(first: os.stat_result | None, second: os.stat_result | None) -> bool:
    return first is not None and second is not None and os.path.samestat(first, second)
