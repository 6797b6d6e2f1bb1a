from collections.abc import Iterator
from typing import Any

import click

from .._api.solve import members_only, solve
from .._cases.solution import FEW_PIECES, Solution, falling_short, parts_in
from .._core.market import Market
from .._errors import InputError
from .._files.paths import CERTIFICATE, CHECKPOINT
from .._report.dispatch import to_json
from .._report.solution import unnormalized_report
from .._report.solution_json import family_to_json
from .._work.runner import Run
from .command import Command, OutputFile
from .common import answer, cheapest_option, done_unless, time_limit_option, with_any_market
from .output import Output, with_output

_NOT_REACHED = "the unnormalized prices were not reached"

jobs_option = click.option("--jobs", type=int, default=1, metavar="N", help="Share the work among N processes.")
scheduler_option = click.option("--scheduler", metavar="ADDRESS", help="Share it among a Dask scheduler's workers.")


@click.command("solve", cls=Command)
@with_any_market
@cheapest_option
@click.option("--ranges", is_flag=True, help="Add the exact range of each price, each value and the welfare.")
@click.option("--pieces", is_flag=True, help="Print every piece of a large component, and not a summary.")
@click.option("--unnormalized", is_flag=True, help="Add the regions of prices whose least need not be 0.")
@click.option("--smtlib", is_flag=True, help="Print the set of equilibria as SMT-LIB definitions.")
@time_limit_option
@click.option("--checkpoint", type=OutputFile(CHECKPOINT), help="Keep the search's state in FILE, and go on from it.")
@click.option(
    "--certificate", type=OutputFile(CERTIFICATE), help="Also write a proof that nothing is missed, for `audit`."
)
@jobs_option
@scheduler_option
@with_output
def command(market: Market, unnormalized: bool, output: Output, **options: Any) -> int:
    """List every equilibrium of a small market.

    At the time limit, or on Ctrl-C, those found so far are listed as incomplete, with exit code 3.
    """
    smtlib = output.format == "smt2"
    if smtlib and (unnormalized or options["ranges"]):
        raise InputError("--smtlib prints the normalized set alone; leave out the other output options")
    if not isinstance(market, Market):
        if smtlib or unnormalized:
            raise InputError("--smtlib and --unnormalized need a single market; set the parameter with --at")
        regimes = answer(solve, market, progress=None, **options)
        output.emit(regimes)
        return done_unless(regimes.unsettled and f"{regimes.unsettled}; --at solves it at one value")
    run = Run.of(options["time_limit"])
    solution = answer(solve, market, progress=None, **options)
    is_long = unnormalized or len(parts_in(solution.components)) > FEW_PIECES
    printing = run.with_grace() if is_long else run.until(None)
    text, stop = printing.latest(_printed, solution, output, unnormalized, start="")
    if not text:
        solution = members_only(solution, f"{stop} before all that was found could be printed")
        (text,) = _printed(solution, output, unnormalized=False)
    output.write(text)
    if unnormalized and stop and not solution.unsettled:
        return done_unless(f"{stop}; {_NOT_REACHED}")
    return done_unless(solution.unsettled)


def _printed(solution: Solution, output: Output, unnormalized: bool) -> Iterator[str]:
    """Ever more of what is to be printed. A task, so that a time limit can end it."""
    if not unnormalized:
        yield solution.to_smtlib().rstrip() if output.format == "smt2" else output.rendered(solution)
        return
    yield output.rendered(falling_short(solution, _NOT_REACHED))
    families = [component.unnormalized() for component in solution.components]
    if output.as_json:
        data = to_json(solution)
        for entry, own in zip(data["components"], families, strict=True):
            entry["unnormalized"] = list(map(family_to_json, own))
        yield output.rendered(data)
    else:
        yield output.rendered(unnormalized_report(solution, families))
