"""Standard error, and streams that nobody reads any longer."""

from __future__ import annotations

import logging
import os
import sys
from contextlib import suppress
from typing import IO

import click

from .._notes import LOGGER
from .._work.progress import resting


def shut(stream: IO[str]) -> None:
    """Give up a stream that cannot be written. Python would try it again as it exits, and change the exit code."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nothing:
        os.dup2(nothing.fileno(), stream.fileno())


def say(text: str) -> None:
    """A line on standard error. If nobody can read it, the exit code must still be the command's."""
    with resting():
        try:
            click.echo(text, err=True)
        except OSError:
            shut(sys.stderr)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"hzexact: note: {record.getMessage()}")


LOGGER.addHandler(_Notes())
