"""Where a command's result goes, and in which format."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

import click

from .._errors import InputError
from .._files.identity import stored
from .._files.paths import REPORT, format_of
from .._files.writing import Unwritten, encoded, keep_elsewhere, write_result
from .._report.dispatch import dumps, report, to_latex
from .._work.progress import resting
from .command import OutputFile
from .console import shut

_FLAGS = {"json": "--json", "tex": "--latex", "smt2": "--smtlib"}  # that ask for each format
_PAGE = '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<title>hzexact</title>\n{}\n</html>'


@dataclass(frozen=True)
class Output:
    """The place and the format of a result. A `path` of None is standard output, and a `format` of None is text."""

    format: str | None = None
    path: str | None = None
    width: int | None = None
    encoding: str = "utf-8"

    @property
    def as_json(self) -> bool:
        return self.format == "json"

    def rendered(self, result: Any) -> str:
        """The text of a result that has a `report` and a `to_json` form."""
        if self.format == "json":
            return dumps(result)
        if self.format == "tex":
            return to_latex(result)
        if self.format == "html":
            return _PAGE.format(report(result).html())
        return report(result).text(self.width, self.encoding)

    def emit(self, result: Any) -> None:
        self.write(self.rendered(result))

    def write(self, text: str) -> bool:
        """False if nobody is reading any longer. A file is replaced by the text."""
        if self.path is None:
            return self._print(text)
        try:
            write_result(self.path, encoded(text + "\n"))
        except Unwritten as failure:
            if failure.is_kept or not self._print(text):
                raise
            raise InputError(f"{failure}, so it is on standard output") from None
        return True

    def _print(self, text: str) -> bool:
        with nullcontext() if stored(sys.stdout) else resting():  # a pipe may end on the terminal too
            try:
                if self.format == "tex" and hasattr(sys.stdout, "buffer"):  # TeX reads UTF-8, whatever the console does
                    sys.stdout.buffer.write(encoded(text + "\n"))
                    sys.stdout.buffer.flush()
                else:
                    print(text, flush=True)
            except OSError as error:
                shut(sys.stdout)
                if not isinstance(error, BrokenPipeError):  # its reader has seen enough; the exit code still counts
                    raise keep_elsewhere("standard output", error, encoded(text + "\n")) from None
                return False
        return True


def _format(asked: list[str], path: str | None, can_be_smtlib: bool) -> str | None:
    """The one format that the flags and the file's extension agree on."""
    if len(asked) > 1:
        raise InputError(f"give {_FLAGS[asked[0]]} or {_FLAGS[asked[1]]}, not both")
    promised = None if path is None else format_of(path)
    if asked and promised not in (None, asked[0]):
        raise InputError(f"{_FLAGS[asked[0]]} does not write a .{promised} file; give a name that ends in .{asked[0]}")
    if promised == "smt2" and not can_be_smtlib:
        raise InputError("--output: only `solve` writes SMT-LIB; give a name that ends in .txt, .json, .tex or .html")
    return asked[0] if asked else promised


def with_output(command: Callable[..., int]) -> Callable[..., int]:
    """Adds the options that choose the form of the output, and takes over --smtlib. The command gets `output`."""
    to_file = "Write to FILE; .json, .tex and .html choose the form."

    @click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")
    @click.option("--latex", "as_latex", is_flag=True, help="Print LaTeX, for a paper.")
    @click.option("-o", "--output", "path", type=OutputFile(REPORT, main=True), help=to_file)
    @wraps(command)
    def wrapper(as_json: bool, as_latex: bool, path: str | None, smtlib: bool | None = None, **options: Any) -> int:
        flags = {"json": as_json, "tex": as_latex, "smt2": smtlib}
        asked = [name for name, is_given in flags.items() if is_given]
        output = Output(_format(asked, path, can_be_smtlib=smtlib is not None), path)
        if path is None and sys.stdout:
            narrow = sys.stdout.isatty() or "COLUMNS" in os.environ
            width = shutil.get_terminal_size().columns if narrow else None
            output = replace(output, width=width, encoding=sys.stdout.encoding or "utf-8")
        return command(output=output, **options)

    return wrapper
