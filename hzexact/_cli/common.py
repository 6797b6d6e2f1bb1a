"""What the subcommands share: exit codes, the market argument, and the choice of output."""

from __future__ import annotations

import logging
import os
import re
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from pathlib import Path
from typing import Any

import click

from .._errors import InputError
from .._notes import LOGGER, reading
from .._numbers import rational
from .._numbers.parse import known_values
from .._read.files import fixed, read_market
from .._report.dispatch import dumps, report, to_latex
from .._report.layout import plain
from .._store.files import write_text

DONE, REFUTED, BAD_INPUT, NOT_SETTLED, INTERNAL_ERROR = 0, 1, 2, 3, 70

Command = Callable[..., int]

cheapest_option = click.option("--cheapest", is_flag=True, help="Each agent must take a cheapest optimal bundle.")
time_limit_option = click.option(
    "--time-limit", type=click.FloatRange(0, min_open=True), metavar="SECONDS", help="Stop after this long."
)

_READING = [
    click.Option(["--balance"], is_flag=True, help='Even out the totals with a good "nothing" or an agent "unsold".'),
    click.Option(["--supplies"], metavar="S1,S2,...", help="Set the supplies: one number for all, or one for each."),
    click.Option(["--demands"], metavar="D1,D2,...", help="Set the demands likewise."),
    click.Option(["--at"], metavar="t=VALUE", help="Set the market's parameter."),
    click.Option(["--scoring"], metavar="RULE", help="PrefLib: borda, harmonic, or the places' scores, as in 5,3,1."),
    click.Option(["--omitted"], metavar="U", help="PrefLib: the utility of a good that is not listed (0)."),
    click.Option(["--labels"], metavar="WHICH", help="Tables: what has names (both, goods, agents or none)."),
    click.Option(["--decimal"], metavar="MARK", help="Tables: the decimal mark (point or comma)."),
    click.Option(["--sheet"], metavar="NAME", help="Excel: the sheet to read."),
    click.Option(["--encoding"], metavar="NAME", help="The file's encoding, such as cp1250."),
]  # fmt: skip


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(f"hzexact: note: {record.getMessage()}", err=True)


LOGGER.addHandler(_Notes())


def number_list(text: str) -> list[str]:
    """The entries of "0,8/5,4/5". The comma of root(polynomial, rank) does not end one."""
    return re.split(r",(?!\s*\d+\s*\))", text)


def _with_reading(command: Command, parametric: bool) -> Command:
    @click.argument("source", metavar="MARKET")
    @wraps(command)
    def wrapper(source: str, **options: Any) -> int:
        at, values = options.pop("at"), {}
        market = read_market(source, **{str(o.name): options.pop(str(o.name)) for o in _READING if o.name != "at"})
        if (
            (path := options.get("path"))
            and os.path.exists(path)
            and os.path.exists(source)
            and os.path.samefile(path, source)
        ):
            raise InputError("--output would replace the market itself; give another file")
        if at is not None or not parametric:
            with reading(source):
                name, market = getattr(market, "parameter", None), fixed(market, at)
                values = {name: rational(at.rpartition("=")[2])} if name else {}
        with known_values(values):  # so that a candidate's formulas are read at the same value
            return command(market=market, **options)

    vars(wrapper)["__click_params__"][:0] = reversed(_READING)  # last in the help, after the command's own
    return wrapper


def with_market(command: Command) -> Command:
    """Adds the MARKET argument and the options for reading it. The command gets `market`, already read."""
    return _with_reading(command, parametric=False)


def with_any_market(command: Command) -> Command:
    """Like `with_market`, but `market` is a ParametricMarket if the file has a parameter and --at is not given."""
    return _with_reading(command, parametric=True)


def check_target(path: str) -> None:
    """Refuse a path that cannot be written now, not after an hour's search."""
    if os.path.isdir(path) or not os.path.isdir(Path(path).parent):
        raise InputError(f"{plain(path)}: it cannot be written; give the name of a file in a folder that exists")


@dataclass(frozen=True)
class Output:
    """Standard output, or a file that is written once the command has ended without an error."""

    as_json: bool
    as_latex: bool = False
    path: str | None = None
    _written: list[str] = field(default_factory=list)

    def emit(self, result: Any) -> None:
        """Show a result that has a `report` and a `to_json` form."""
        if self.as_json or self.as_latex:
            self.write(dumps(result) if self.as_json else to_latex(result))
        elif self.path or not sys.stdout:
            self.write(report(result).text())
        else:
            narrow = sys.stdout.isatty() or "COLUMNS" in os.environ
            width = shutil.get_terminal_size().columns if narrow else None
            self.write(report(result).text(width, sys.stdout.encoding or "utf-8"))

    def write(self, text: str) -> bool:
        """False if nobody is reading any longer."""
        if self.path:
            self._written.append(text + "\n")
            return True
        try:
            if self.as_latex and hasattr(sys.stdout, "buffer"):  # TeX reads UTF-8, whatever the console does
                sys.stdout.buffer.write(f"{text}\n".encode())
                sys.stdout.buffer.flush()
            else:
                print(text, flush=True)
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if not isinstance(error, BrokenPipeError):  # its reader has seen enough; the exit code still counts
                raise InputError(f"standard output cannot be written ({error.strerror}); send it elsewhere") from None
            return False
        return True


def with_output(command: Command) -> Command:
    """Adds the options that choose the form of the output. The command gets `output`."""

    @click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")
    @click.option("--latex", "as_latex", is_flag=True, help="Print LaTeX, for a paper.")
    @click.option("-o", "--output", "path", metavar="FILE", help="Write to FILE; .json and .tex choose the form.")
    @wraps(command)
    def wrapper(as_json: bool, as_latex: bool, path: str | None, **options: Any) -> int:
        if as_json and as_latex:
            raise InputError("give --json or --latex, not both")
        if path := None if path == "-" else path:
            check_target(path)
            if not (as_json or as_latex):
                as_json, as_latex = path.lower().endswith(".json"), path.lower().endswith(".tex")
        code = command(output=(output := Output(as_json, as_latex, path)), **options)
        if path and output._written:
            write_text(path, "".join(output._written))
        return code

    return wrapper
