"""Which paths a run may write. Its outputs are declared before any work, and each read is then held against them.

Two names are the same file if the system says so. That covers every spelling, and links of both kinds.
"""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import combinations
from pathlib import Path
from typing import IO, Any, NamedTuple

from .._errors import InputError
from .._notes import Source, visible

_SPELLINGS = {"htm": "html", "latex": "tex", "ndjson": "jsonl", "smt": "smt2", "smtlib": "smt2", "markdown": "md"}
_FORMATS = frozenset(  # the extensions that promise a format; any other is a name like any other
    {"json", "jsonl", "tex", "html", "smt2", "md", "rst", "xml", "yaml", "yml", "toml", "ipynb", "py"}
    | {"csv", "tsv", "xls", "xlsx", "xlsm", "xlsb", "ods", "numbers", "parquet", "feather", "sqlite"}
    | {"pkl", "pickle", "npy", "npz", "mat", "h5", "hdf5", "rds", "rdata", "dta", "sav"}
    | {"soc", "soi", "toc", "toi", "cat", "cnf"}
    | {"pdf", "doc", "docx", "odt", "rtf", "ppt", "pptx", "ps", "eps"}
    | {"png", "svg", "jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff"}
    | {"zip", "gz", "tgz", "bz2", "xz", "zst", "tar", "7z"}
)


class Kind(NamedTuple):
    """What an output holds: the formats that it can have, and whether the next run goes on from it."""

    formats: tuple[str, ...]
    is_resumed: bool = False


REPORT = Kind(("txt", "json", "tex", "html", "smt2"))
PICTURE = Kind(("png", "pdf", "svg"))
CERTIFICATE = Kind(("json",))
CHECKPOINT = Kind(("json", "jsonl"), is_resumed=True)
CENSUS = Kind(("jsonl", "json"), is_resumed=True)


class Target(NamedTuple):
    """An output, with its option as the caller writes it."""

    option: str
    path: str
    kind: Kind


_Written = dict[str, os.stat_result]  # the outputs that exist already, by their options
_written: ContextVar[_Written | None] = ContextVar("written", default=None)


def format_of(path: str) -> str | None:
    """The format that the extension promises, if any."""
    extension = Path(path).suffix[1:].lower()
    extension = _SPELLINGS.get(extension, extension)
    return extension if extension in _FORMATS else None


def _status(file: Source | IO[Any] | None) -> os.stat_result | None:
    with suppress(AttributeError, OSError, ValueError):  # it is absent or closed, or no file of the system's
        return os.stat(file if isinstance(file, str | os.PathLike) else file.fileno())  # type: ignore[union-attr]
    return None


def _regular(file: Source | IO[Any] | None) -> os.stat_result | None:
    """A device or a pipe holds nothing that could be lost."""
    status = _status(file)
    return status if status and stat.S_ISREG(status.st_mode) else None


def is_device(path: Source) -> bool:
    """Or a pipe: it is there, but it is no file that could be replaced."""
    return _status(path) is not None and _regular(path) is None


def is_standard_output(path: str) -> bool:
    named, actual = _status(path), _status(sys.stdout)
    return path == "-" or (named is not None and actual is not None and os.path.samestat(named, actual))


@contextmanager
def _trial(path: str) -> Iterator[Path]:
    """An empty file of that name, in a new folder beside the place. Only trying shows what a file system allows."""
    from tempfile import TemporaryDirectory  # slow to load

    place = Path(os.path.realpath(path))
    with TemporaryDirectory(prefix=".hzexact-", dir=place.parent) as folder:
        Path(folder, place.name).touch()
        yield Path(folder)


def _check_place(target: Target) -> None:
    path = target.path
    if path == "-":
        raise InputError(f"{target.option}: give the name of a file; it cannot go to standard output")
    try:
        if os.path.isdir(path) or os.path.basename(path) in ("", ".", ".."):
            raise OSError(0, "it is a folder")
        with suppress(FileNotFoundError):
            os.stat(path)  # which fails on a circle of links
            if not os.access(path, os.W_OK):
                raise OSError(0, "it is read-only")
        if not is_device(path):
            os.stat(os.path.dirname(path) or ".")
            with _trial(path):
                pass
    except OSError as error:
        why = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
        raise InputError(f"{visible(path)}: it cannot be written ({why}); give {target.option} another file") from None


def _check_format(target: Target) -> None:
    promised, stored = format_of(target.path), _regular(target.path)
    if target.kind.is_resumed and stored and stored.st_size:
        return  # its reader decides
    if promised is not None and promised not in target.kind.formats:
        endings = " or ".join(f".{ending}" for ending in target.kind.formats)
        raise InputError(f"{target.option} cannot write a .{promised} file; give a name that ends in {endings}")


def _are_one_file(first: str, second: str) -> bool:
    if os.path.exists(first) or os.path.exists(second):
        ours, theirs = _regular(first), _regular(second)
        return ours is not None and theirs is not None and os.path.samestat(ours, theirs)
    one, other = Path(os.path.realpath(first)), Path(os.path.realpath(second))
    with _trial(first) as folder:  # some file systems ignore case, or how an accent is encoded
        return one.parent.samefile(other.parent) and (folder / other.name).exists()


def check_targets(targets: Sequence[Target]) -> None:
    """Refuse now, and not after an hour's search, what could not be written or would be written twice."""
    for target in targets:
        _check_place(target)
        _check_format(target)
    for first, second in combinations(targets, 2):
        if _are_one_file(first.path, second.path):
            raise InputError(f"{first.option} and {second.option} must name different files")


@contextmanager
def writing_to(targets: Sequence[Target], *, prints: bool = False) -> Iterator[None]:
    """These are all the outputs, with standard output if the run `prints`. Inside, none of them may be read."""
    check_targets(targets)
    written = {target.option: status for target in targets if (status := _regular(target.path))}
    if prints and (printed := _regular(sys.stdout)):
        for option, status in written.items():
            if os.path.samestat(status, printed):
                raise InputError(f"{option} and standard output must go to different files")
        written["standard output"] = printed
    token = _written.set(written)
    try:
        yield
    finally:
        _written.reset(token)


def check_source(source: Source) -> None:
    """Whatever reads a file, or standard input for "-", asks here first."""
    status = _regular(sys.stdin if source == "-" else source)
    for option, written in (_written.get() or {}).items():
        if status and os.path.samestat(status, written):
            raise InputError(f"{option} would replace this input; give another file")
