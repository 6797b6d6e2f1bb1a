"""Markets and candidates, read from where users keep them."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import Any

from .. import catalog
from .._core.market import Market
from .._errors import InputError
from .json_in import check_keys, parse_json

Source = str | PathLike[str]


@contextmanager
def reading(source: Source) -> Iterator[None]:
    """Name the file in any complaint about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{'standard input' if source == '-' else source}: {error}") from None


def read_text(source: Source) -> str:
    """The text of a file, or of standard input for "-"."""
    try:
        data = sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes()
        return data.decode("utf-8-sig")
    except FileNotFoundError:
        raise InputError("there is no such file; check the path (`hzexact catalog` lists named markets)") from None
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}); give the path of a readable file") from None
    except UnicodeDecodeError:
        raise InputError("it is not UTF-8 text; save it as UTF-8") from None


def read_json(source: Source) -> Any:
    return parse_json(read_text(source))


def market_from_json(data: Any) -> Market:
    check_keys(data, "a market", ["utilities"], ["demands", "supplies", "agents", "goods"])
    return Market(**data)


def read_market(source: Source) -> Market:
    """The market in a file, on standard input ("-"), or in the catalog."""
    if isinstance(source, str) and source in catalog.names() and not Path(source).is_file():
        return catalog.load(source)
    with reading(source):
        return market_from_json(read_json(source))


def read_candidate(source: Source) -> tuple[Any, Any]:
    """The prices and the allocation in a file, as written. One of them may be None."""
    with reading(source):
        data = read_json(source)
        if not isinstance(data, dict) or (data.get("prices") is None and data.get("allocation") is None):
            raise InputError('a candidate is written {"prices": [...], "allocation": [[...], ...]}')
        return data.get("prices"), data.get("allocation")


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
        raise InputError(f"{path}: it cannot be written ({error.strerror}); choose another path") from None
