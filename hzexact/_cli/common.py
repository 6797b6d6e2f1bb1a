"""What the subcommands share: exit codes, the market argument, and the choice of output."""

from __future__ import annotations

import logging
import os
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import wraps
from pathlib import Path
from typing import Any

import click

from .._errors import InputError
from .._notes import LOGGER
from .._numbers.floats import floats_read_as
from .._numbers.parse import known_values
from .._read.candidate import read_vector
from .._read.files import load_market
from .._read.keys import Options
from .._read.parameter import single
from .._report.dispatch import dumps, report, to_latex
from .._report.layout import plain
from .._store.files import write_text

DONE, REFUTED, BAD_INPUT, NOT_SETTLED, INTERNAL_ERROR = 0, 1, 2, 3, 70

Command = Callable[..., int]

cheapest_option = click.option("--cheapest", is_flag=True, help="Each agent must take a cheapest optimal bundle.")
time_limit_option = click.option(
    "--time-limit", type=click.FloatRange(0, min_open=True), metavar="SECONDS", help="Stop after this long."
)

FLOATS_HELP = "Read a long decimal, such as 0.3333333333333333, as the short fraction whose float it is."
_READING = [
    click.Option(["--balance"], is_flag=True, help='Even out the totals with a good "nothing" or an agent "unsold".'),
    click.Option(["--supplies"], metavar="S1,S2,...", help="Set the supplies: one number for all, or one for each."),
    click.Option(["--demands"], metavar="D1,D2,...", help="Set the demands likewise."),
    click.Option(["--at"], metavar="t=VALUE", help="Set the market's parameter."),
    click.Option(["--range"], metavar='"(0, 1)"', help="The range of the parameter: the one letter among the entries."),
    click.Option(["--floats"], metavar="nearest", help=FLOATS_HELP),
    click.Option(["--scoring"], metavar="RULE", help="PrefLib: borda, harmonic, or the places' scores, as in 5,3,1."),
    click.Option(["--omitted"], metavar="U", help="PrefLib and long tables: the utility of a good not listed."),
    click.Option(["--labels"], metavar="WHICH", help="Tables: what has names (both, goods, agents or none)."),
    click.Option(["--columns"], metavar="A,B,C", help="Tables: the columns that hold utilities, by heading or number."),
    click.Option(["--decimal"], metavar="MARK", help="Tables: the decimal mark (point or comma)."),
    click.Option(["--sheet"], metavar="NAME", help="Excel: the sheet to read."),
    click.Option(["--encoding"], metavar="NAME", help="The file's encoding, such as cp1250."),
]  # fmt: skip


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(f"hzexact: note: {record.getMessage()}", err=True)


LOGGER.addHandler(_Notes())


def prices_option(description: str, required: bool = False) -> Callable[[Command], Command]:
    return click.option("--prices", required=required, metavar="P1,P2,...", help=description)


def number_list(text: str) -> list[str]:
    """The entries of "0,8/5,4/5", of "(0, 1/2, 1)" or of "0 1/2 1"."""
    entries = read_vector(text)
    if not isinstance(entries, list):
        raise InputError("give the numbers in order and without names, as in 0,1/2,1")
    return entries


def with_market_file(command: Command) -> Command:
    """Adds the MARKET argument and the options for reading it. The command gets `file`, a MarketFile."""

    @click.argument("market_source", metavar="MARKET")
    @wraps(command)
    def wrapper(market_source: str, **options: Any) -> int:
        reading_options = Options(**{name: options.pop(name) for name in Options._fields})
        file = load_market(market_source, reading_options)
        with suppress(OSError):
            if options.get("path") and os.path.samefile(options["path"], market_source):
                raise InputError("--output would replace the market itself; give another file")
        # Candidates and other numbers are read as the market was.
        with known_values(file.values), floats_read_as(reading_options.floats):
            return command(file=file, **options)

    vars(wrapper)["__click_params__"][:0] = reversed(_READING)  # last in the help, after the command's own
    return wrapper


def with_any_market(command: Command) -> Command:
    """Likewise, but the command gets `market`: a ParametricMarket if it has a parameter and --at is not given."""
    return with_market_file(wraps(command)(lambda file, **options: command(market=file.market, **options)))


def with_market(command: Command) -> Command:
    """Likewise, for a command that takes no market with a parameter."""
    return with_market_file(wraps(command)(lambda file, **options: command(market=single(file.market), **options)))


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
    width: int | None = None
    encoding: str = "utf-8"
    _written: list[str] = field(default_factory=list)

    def rendered(self, result: Any) -> str:
        """The text of a result that has a `report` and a `to_json` form."""
        if self.as_json or self.as_latex:
            return dumps(result) if self.as_json else to_latex(result)
        return report(result).text(self.width, self.encoding)

    def emit(self, result: Any) -> None:
        self.write(self.rendered(result))

    def save(self) -> None:
        if self.path and self._written:
            write_text(self.path, "".join(self._written))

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
        if path == "-":
            path = None
        if path is not None:
            check_target(path)
            if not (as_json or as_latex):
                as_json, as_latex = path.lower().endswith(".json"), path.lower().endswith(".tex")
        output = Output(as_json, as_latex, path)
        if path is None and sys.stdout:
            narrow = sys.stdout.isatty() or "COLUMNS" in os.environ
            width = shutil.get_terminal_size().columns if narrow else None
            output = replace(output, width=width, encoding=sys.stdout.encoding or "utf-8")
        code = command(output=output, **options)
        output.save()
        return code

    return wrapper
