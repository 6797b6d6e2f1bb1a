import click

from .._api.check import check
from .common import DONE, NOT_SETTLED, REFUTED, Output, time_limit_option, with_output


@click.command("check")
@click.argument("paths", nargs=-1, required=True, metavar="FILES-OR-FOLDERS...")
@time_limit_option
@with_output
def command(paths: tuple[str, ...], time_limit: float | None, output: Output) -> int:
    """Check what market files expect of their markets.

    A file says so under the key "expect", as in {"components": 3}. The time limit is for each search.
    """
    checked = check(*paths, time_limit=time_limit)
    output.emit(checked)
    return DONE if checked else REFUTED if any(o.status == "failed" for o in checked.outcomes) else NOT_SETTLED
