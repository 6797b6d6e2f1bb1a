"""Writing a file whole or not at all, and keeping a result elsewhere if that fails."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from .._errors import InputError
from .._notes import Source, visible
from .identity import is_device


class Unwritten(InputError):
    """A finished result could not be written to its place. The message says where it `is_kept`, if it is."""

    def __init__(self, message: str, is_kept: bool = False) -> None:
        super().__init__(message)
        self.is_kept = is_kept


def encoded(text: str) -> bytes:
    return text.encode("utf-8", "backslashreplace")


def replace_file(path: Source, data: bytes) -> None:
    """The data reach the disk under another name, which is then swapped in. A failure is an OSError."""
    if is_device(path):
        Path(path).write_bytes(data)
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".hzexact-{os.urandom(8).hex()}")
    try:
        with draft.open("xb") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def keep_elsewhere(place: str, error: OSError, data: bytes) -> Unwritten:
    """Put the data in a new file in the first folder that takes it, and give the error that says so."""
    from tempfile import gettempdir, mkstemp  # slow to load

    failure = f"{visible(place)}: it cannot be written ({error.strerror})"
    for folder in (gettempdir, os.getcwd, Path.home):
        with suppress(OSError, RuntimeError):
            descriptor, kept = mkstemp(Path(place).suffix[:16], "hzexact-", folder())
            try:
                with open(descriptor, "wb") as file:
                    file.write(data)
            except OSError:
                os.unlink(kept)
                raise
            return Unwritten(f"{failure}; it is kept in {visible(kept)}", is_kept=True)
    return Unwritten(f"{failure}; nor could it be kept in another folder")


def write_result(path: Source, data: bytes) -> None:
    """For what has cost work, and so must not be dropped. A failure is an Unwritten."""
    try:
        replace_file(path, data)
    except OSError as error:
        raise keep_elsewhere(str(path), error, data) from None
