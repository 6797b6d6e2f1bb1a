"""Which paths a run may write. Its outputs are declared before any work, and each read is then held against them."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from .._arguments import on_command_line
from .._errors import InputError
from .._notes import Source, visible
from .identity import are_same, is_device, status, stored
from .locks import check_unlocked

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
    """What an output holds: the formats that it can have, and how it is used."""

    formats: tuple[str, ...]
    is_resumed: bool = False  # the next run reads it, and goes on
    is_appended: bool = False  # it is never replaced


REPORT = Kind(("txt", "json", "tex", "html", "smt2"))
PICTURE = Kind(("png", "pdf", "svg"))
CERTIFICATE = Kind(("json",))
CHECKPOINT = Kind(("json", "jsonl"), is_resumed=True)
CENSUS = Kind(("jsonl", "json"), is_resumed=True, is_appended=True)


class Target(NamedTuple):
    """An output, with its option as the caller writes it. The main one takes the place of standard output."""

    option: str
    path: str
    kind: Kind
    is_main: bool = False


_Written = dict[str, os.stat_result | None]  # a command's outputs, by their options
_written: ContextVar[_Written | None] = ContextVar("written", default=None)
_read_earlier: set[tuple[int, ...]] = set()  # a program reads its market in one call, and names an output in the next


def format_of(path: str) -> str | None:
    """The format that the extension promises, if any."""
    extension = Path(path).suffix[1:].lower()
    extension = _SPELLINGS.get(extension, extension)
    return extension if extension in _FORMATS else None


def is_standard_output(path: str) -> bool:
    """Whether it is "-", or a name such as /dev/stdout. A file's own name stays that, even if the shell has it open."""
    is_own_name = stored(path) is not None and not os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/"))
    return path == "-" or (are_same(status(path), status(sys.stdout)) and not is_own_name)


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
        if not (is_device(path) or (target.kind.is_appended and stored(path))):
            os.stat(os.path.dirname(path) or ".")
            with _trial(path):
                pass
    except OSError as error:
        why = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
        raise InputError(f"{visible(path)}: it cannot be written ({why}); give {target.option} another file") from None


def _check_format(target: Target) -> None:
    promised, old = format_of(target.path), stored(target.path)
    if target.kind.is_resumed and old and old.st_size:
        return  # its reader decides
    if promised is not None and promised not in target.kind.formats:
        endings = " or ".join(f".{ending}" for ending in target.kind.formats)
        raise InputError(f"{target.option} cannot write a .{promised} file; give a name that ends in {endings}")


def _version(file: os.stat_result) -> tuple[int, ...]:
    return file.st_dev, file.st_ino, file.st_mtime_ns, file.st_size


def _check_not_in_use(target: Target) -> None:
    old = stored(target.path)
    if old is None:
        return
    streams = {"standard output": None if target.is_main else sys.stdout, "standard error": sys.stderr}
    for name, stream in streams.items():
        if are_same(old, stored(stream)):
            raise InputError(f"{target.option} and {name} must go to different files")
    if _version(old) in _read_earlier and not (on_command_line() or target.kind.is_resumed):
        raise InputError(f"{visible(target.path)}: {target.option} would replace this input; give another file")
    check_unlocked(target.path)


def _are_one_file(first: str, second: str) -> bool:
    if os.path.exists(first) or os.path.exists(second):
        return are_same(stored(first), stored(second))
    one, other = Path(os.path.realpath(first)), Path(os.path.realpath(second))
    with _trial(first) as folder:  # some file systems ignore case, or how an accent is encoded
        return one.parent.samefile(other.parent) and (folder / other.name).exists()


def check_targets(targets: Sequence[Target]) -> None:
    """Refuse now, and not after an hour's search, what could not be written or would be written twice."""
    for target in targets:
        _check_place(target)
        _check_format(target)
        _check_not_in_use(target)
    for first, second in combinations(targets, 2):
        if _are_one_file(first.path, second.path):
            raise InputError(f"{first.option} and {second.option} must name different files")


@contextmanager
def writing_to(targets: Sequence[Target]) -> Iterator[None]:
    """These are all of a command's outputs, with standard output if none is the main one. None may be read inside."""
    check_targets(targets)
    written = {target.option: stored(target.path) for target in targets}
    if not any(target.is_main for target in targets):
        written["standard output"] = stored(sys.stdout)
    with _holding(written):
        yield


def resuming() -> AbstractContextManager[None]:
    """For reading an output that is meant to be read."""
    return _holding({})


@contextmanager
def _holding(written: _Written) -> Iterator[None]:
    token = _written.set(written)
    try:
        yield
    finally:
        _written.reset(token)


def check_source(source: Source) -> None:
    """Whatever reads a file, or standard input for "-", asks here first."""
    read, written = stored(sys.stdin if source == "-" else source), _written.get()
    if read and written is None:
        _read_earlier.add(_version(read))
    for option, output in (written or {}).items():
        if are_same(read, output):
            raise InputError(f"{option} would replace this input; give another file")
