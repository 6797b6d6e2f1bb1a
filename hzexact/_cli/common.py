"""What the subcommands share: exit codes, the market argument, and the choice of output."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

import click

from .._formats.files import read_market
from .._formats.json_out import dumps
from .._formats.reports import report

DONE, REFUTED, BAD_INPUT, NOT_SETTLED, INTERNAL_ERROR = 0, 1, 2, 3, 70

Command = Callable[..., int]

cheapest_option = click.option("--cheapest", is_flag=True, help="Each agent must take a cheapest optimal bundle.")
time_limit_option = click.option(
    "--time-limit", type=click.FloatRange(0, min_open=True), metavar="SECONDS", help="Stop after this long."
)


def with_market(command: Command) -> Command:
    """Adds the MARKET argument and the options for reading it. The command gets `market`, already read."""

    @click.argument("source", metavar="MARKET")
    @wraps(command)
    def wrapper(source: str, **options: Any) -> int:
        return command(market=read_market(source), **options)

    return wrapper


@dataclass(frozen=True)
class Output:
    as_json: bool

    def emit(self, result: Any) -> None:
        """Show a result that has a `report` and a `to_json` form."""
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
        self.write(dumps(result) if self.as_json else report(result).text(width))

    def write(self, text: str) -> None:
        try:
            print(text, flush=True)
        except BrokenPipeError:  # the reader has seen enough; the exit code still tells the result
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def with_output(command: Command) -> Command:
    """Adds the options that choose the form of the output. The command gets `output`."""

    @click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")
    @wraps(command)
    def wrapper(as_json: bool, **options: Any) -> int:
        return command(output=Output(as_json), **options)

    return wrapper
