"""What every command does before its own work. A new command gets all of it by being a Command."""

from __future__ import annotations

import sys
from typing import Any

import click

from .._files.paths import Kind, Target, is_standard_output, writing_to
from .._work.progress import progress_line
from .console import shut


class OutputFile(click.ParamType):  # type: ignore[type-arg]
    """The type of an option that names a file to write.

    If it is the command's `main` output, it stands in for standard output; and "-" is then None, as if not given.
    """

    name = "file"

    def __init__(self, kind: Kind, *, main: bool = False) -> None:
        self.kind, self.main = kind, main

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str | None:
        if not value or "\0" in value:
            self.fail("give the name of a file.", param, ctx)
        return None if self.main and is_standard_output(value) else str(value)


def _flag(option: click.Parameter) -> str:
    return next((flag for flag in option.opts if flag.startswith("--")), option.opts[0])


class _Helpful(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Help is printed here. If nobody reads it, click would exit with 1, which for us is a refuted claim."""
        try:
            return super().parse_args(ctx, args)
        except BrokenPipeError:
            shut(sys.stdout)
            ctx.exit()


class Command(_Helpful):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words = list(args)
        rest = super().parse_args(ctx, args)
        if not ctx.resilient_parsing:
            self._refuse_second_values(ctx, words)
        return rest

    def _refuse_second_values(self, ctx: click.Context, words: list[str]) -> None:
        """click keeps the last value of an option. So the words are read again, by options that keep them all."""
        single = [own for own in self.params if isinstance(own, click.Option) and not (own.is_flag or own.multiple)]
        twins = [click.Option([str(own.name), *own.opts], multiple=True, type=own.type) for own in single]
        reader = click.Command(self.name, params=[*twins, *(own for own in self.params if own not in single)])
        given = reader.make_context(ctx.info_name, words, ctx.parent).params
        for option in single:
            if len(set(given[str(option.name)])) > 1:
                raise click.UsageError(f"{_flag(option)} takes one value, and was given different ones; keep one.")

    def invoke(self, ctx: click.Context) -> Any:
        targets = [
            Target(_flag(option), path, option.type.kind, option.type.main)
            for option in self.params
            if isinstance(option.type, OutputFile) and (path := ctx.params[str(option.name)])
        ]
        has_no_limit = "time_limit" in ctx.params and ctx.params["time_limit"] is None
        with writing_to(targets), progress_line(None, "--time-limit sets a limit" * has_no_limit):
            return super().invoke(ctx)


class Group(_Helpful, click.Group):
    command_class = Command
