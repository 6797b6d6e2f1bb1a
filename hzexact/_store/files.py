"""Writing a file, whole or not at all."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from .._errors import InputError
from .._notes import Source, visible


def write_text(path: Source, text: str) -> None:
    write_bytes(path, text.encode("utf-8", "backslashreplace"))


def write_bytes(path: Source, data: bytes) -> None:
    """Replace a file whole or not at all: the data reach the disk under another name, which is then swapped in."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe cannot be swapped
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
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{visible(str(path))}: it cannot be written ({error.strerror}); choose another path"
        ) from None
