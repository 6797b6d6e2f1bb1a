"""One run at a time may add to a file.

The locks are the system's own, through filelock. They end with the process that holds them, however it ends.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .._errors import InputError
from .._notes import note, visible
from .paths import is_device

_LONGEST_NAME = 60  # characters of a file's name that go into its lock's, which must not be too long itself
_held: set[int] = set()


def _in_use(path: str) -> InputError:
    return InputError(f"{visible(path)}: another run is writing it; wait for that to end, or give another file")


@contextmanager
def _locked(file: str | Path, path: str) -> Iterator[BinaryIO]:
    """`file`, open to read and to append. The messages speak of `path`."""
    from filelock import lock_descriptor  # slow to load

    try:
        opened = open(file, "a+b")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{visible(path)}: it cannot be written ({error.strerror}); give another file") from None
    descriptor = opened.fileno()
    _held.add(descriptor)
    try:
        try:
            if not is_device(file) and not lock_descriptor(descriptor, blocking=False):
                raise _in_use(path)
        except OSError as error:
            note(f"{path}: its file system has no locks ({error.strerror}); do not give it to two runs at once")
        yield opened
    finally:
        _held.discard(descriptor)
        with suppress(OSError):  # whoever wrote to it has reported that
            opened.close()


@contextmanager
def appending_to(path: str) -> Iterator[BinaryIO]:
    """The file, open to read and to append, for this run alone."""
    with _locked(path, path) as file:
        yield file


@contextmanager
def replacing(path: str) -> Iterator[None]:
    """For a file that a run replaces again and again. A lock would stay with the old one, so it is on a neighbour."""
    if is_device(path):
        yield
        return
    place = Path(os.path.realpath(path))
    neighbour = place.with_name(f".{_short(place.name)}.lock")
    with _locked(neighbour, path) as file:
        if not _is_still_there(file, neighbour):  # its holder removed it just as we opened it
            raise _in_use(path)
        try:
            yield
        finally:
            with suppress(OSError):  # Windows keeps a file that is open; an unlocked one is in nobody's way
                neighbour.unlink()


def _short(name: str) -> str:
    from zlib import crc32

    return name if len(name) <= _LONGEST_NAME else f"{crc32(os.fsencode(name)):08x}"


def _is_still_there(file: BinaryIO, path: Path) -> bool:
    with suppress(FileNotFoundError):
        return os.path.samestat(os.fstat(file.fileno()), path.stat())
    return False


def _let_go() -> None:
    """A fork shares its parent's locks, and would keep them alive after the parent has been killed."""
    while _held:
        with open(os.devnull, "r+b") as nothing:
            os.dup2(nothing.fileno(), _held.pop(), inheritable=False)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_let_go)
