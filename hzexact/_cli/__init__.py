"""The `hzexact` command. Each subcommand is a module with a `command`, loaded only when it is used."""

from __future__ import annotations

import io
import os
import signal
import sys
import time
from importlib import import_module

import click

from .. import __version__
from .._arguments import command_line
from .._errors import InputError
from .._work.runner import INTERRUPTED, STOPS, why_stopped
from .command import Group
from .common import BAD_INPUT, INTERNAL_ERROR, NOT_SETTLED
from .console import say

_COMMANDS = (
    "solve",
    "audit",
    "verify",
    "prove",
    "extremes",
    "demand",
    "find",
    "lottery",
    "check",
    "plot",
    "census",
    "reduce",
    "catalog",
)


class _Commands(Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f".{cmd_name}", __name__).command if cmd_name in _COMMANDS else None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def cli() -> None:
    """Exact answers about Hylland-Zeckhauser matching markets.

    Exit codes: 0 done, or the claim holds; 1 refuted; 2 bad input; 3 not settled; 70 internal error.
    """


def run(arguments: list[str] | None = None) -> int:
    """Run a command and return its exit code. Whatever goes wrong becomes one line on standard error."""

    def complain(message: str, code: int) -> int:
        say(f"hzexact: {' '.join(message.splitlines())}")
        return code

    try:
        with command_line():
            # On Windows click would expand * and ~ as a shell does, and so change a claim.
            return int(cli.main(arguments, "hzexact", standalone_mode=False, windows_expand_args=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        say(error.format_message())
        return BAD_INPUT
    except click.ClickException as error:
        return complain(f"{error.format_message()} See --help.", BAD_INPUT)
    except InputError as error:
        return complain(str(error), BAD_INPUT)
    except STOPS as stop:
        return complain(f"not settled: {why_stopped(stop)}", NOT_SETTLED)
    except click.Abort:
        return complain(f"not settled: {INTERRUPTED}", NOT_SETTLED)
    except Exception as error:
        if os.environ.get("HZEXACT_DEBUG"):
            raise
        message = f"internal error ({type(error).__name__}: {error}); HZEXACT_DEBUG=1 shows where"
        return complain(message, INTERNAL_ERROR)


def _interrupt(*_: object) -> None:
    """Wrappers such as `timeout` deliver one Ctrl-C twice; the echo must not cut short the printing."""
    now = time.monotonic()
    signal.signal(signal.SIGINT, lambda *_: _interrupt() if time.monotonic() > now + 1 else None)
    raise KeyboardInterrupt


def main() -> None:
    signal.signal(signal.SIGINT, _interrupt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run())
