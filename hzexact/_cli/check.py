import click

from .._api.check import check
from .._numbers.floats import FloatMode
from .command import Command
from .common import DONE, FLOATS_HELP, NOT_SETTLED, REFUTED, answer, time_limit_option
from .output import Output, with_output


@click.command("check", cls=Command)
@click.argument("paths", nargs=-1, required=True, metavar="FILES-OR-FOLDERS...")
@time_limit_option
@click.option("--floats", metavar="nearest", help=FLOATS_HELP)
@with_output
def command(paths: tuple[str, ...], time_limit: float | None, floats: FloatMode | None, output: Output) -> int:
    """Check what market files expect of their markets.

    A file says so under the key "expect", as in {"components": 3}. The time limit is for each search, and for
    each expectation.
    """
    checked = answer(check, *paths, time_limit=time_limit, floats=floats)
    output.emit(checked)
    if any(outcome.status == "failed" for outcome in checked.outcomes):
        return REFUTED
    return DONE if checked else NOT_SETTLED
