"""One run at a time may add to a file.

The locks are the system's own, through filelock. They end with the process that holds them, however it ends.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from zlib import crc32

from .._errors import InputError
from .._notes import note, visible
from .identity import are_same, is_device, status

_LONGEST_NAME = 60  # characters of a file's name that go into its lock's, which must not be too long itself
_held: set[int] = set()


def _in_use(path: str) -> InputError:
    return InputError(f"{visible(path)}: another run is writing it; wait for that to end, or give another file")


def _lock(descriptor: int, path: str) -> None:
    """It lasts until the descriptor is closed. An OSError means that the file system has no locks."""
    from filelock import lock_descriptor  # slow to load

    if not lock_descriptor(descriptor, blocking=False):
        raise _in_use(path)


def _neighbour(path: str) -> Path:
    place = Path(os.path.realpath(path))
    name = place.name if len(place.name) <= _LONGEST_NAME else f"{crc32(os.fsencode(place.name)):08x}"
    return place.with_name(f".{name}.lock")


def check_unlocked(path: str) -> None:
    """Refuse a file that another run is adding to."""
    for holder in Path(path), _neighbour(path):
        with suppress(OSError), open(holder, "r+b") as file:  # mostly there is no neighbour
            _lock(file.fileno(), path)


@contextmanager
def _locked(holder: str | Path, path: str) -> Iterator[BinaryIO]:
    """The file that holds the lock of `path`, open to append; and to read, unless it is a device."""
    try:
        file = open(holder, "ab" if is_device(holder) else "a+b")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{visible(path)}: it cannot be written ({error.strerror}); give another file") from None
    descriptor = file.fileno()
    try:
        if file.readable():
            _held.add(descriptor)
            try:
                _lock(descriptor, path)
            except OSError as error:
                note(f"{path}: its file system has no locks ({error.strerror}); do not give it to two runs at once")
        yield file
    finally:
        _held.discard(descriptor)
        with suppress(OSError):  # whoever wrote to it has reported that
            file.close()


def appending_to(path: str) -> AbstractContextManager[BinaryIO]:
    """The file, for this run alone."""
    return _locked(path, path)


@contextmanager
def replacing(path: str) -> Iterator[None]:
    """For a file that a run replaces again and again. A lock would stay with the old one, so it is on a neighbour."""
    if is_device(path):
        yield
        return
    neighbour = _neighbour(path)
    with _locked(neighbour, path) as file:
        if not are_same(status(file), status(neighbour)):  # its holder removed it just as we opened it
            raise _in_use(path)
        try:
            yield
        finally:
            with suppress(OSError):  # Windows keeps a file that is open; an unlocked one is in nobody's way
                neighbour.unlink()


def _let_go() -> None:
    """A fork shares its parent's locks, and would keep them alive after the parent has been killed."""
    while _held:
        with open(os.devnull, "r+b") as nothing:
            os.dup2(nothing.fileno(), _held.pop(), inheritable=False)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_let_go)
