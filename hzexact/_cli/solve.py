import sys
from collections.abc import Iterator
from typing import Any

import click

from .._api.solve import Interrupted, members_only, solve, time_allowed
from .._arguments import command_line
from .._cases.solution import FEW_PIECES, Solution, parts_in
from .._core.market import Market
from .._errors import InputError
from .._report.dispatch import to_json
from .._report.solution import unnormalized_report
from .._report.solution_json import family_to_json
from .._work.worker import TimeUp, deadline_after, stream
from .common import DONE, NOT_SETTLED, Output, cheapest_option, time_limit_option, with_any_market, with_output

jobs_option = click.option("--jobs", type=int, default=1, metavar="N", help="Share the work among N processes.")
scheduler_option = click.option("--scheduler", metavar="ADDRESS", help="Share it among a Dask scheduler's workers.")


@click.command("solve")
@with_any_market
@cheapest_option
@click.option("--ranges", is_flag=True, help="Add the exact range of each price, each value and the welfare.")
@click.option("--pieces", is_flag=True, help="Print every piece of a large component, and not a summary.")
@click.option("--unnormalized", is_flag=True, help="Add the regions of prices whose least need not be 0.")
@click.option("--smtlib", is_flag=True, help="Print the set of equilibria as SMT-LIB definitions.")
@time_limit_option
@click.option("--checkpoint", metavar="FILE", help="Keep the search's state in FILE, and go on from it.")
@click.option("--certificate", metavar="FILE", help="Also write a proof that nothing is missed, for `audit`.")
@jobs_option
@scheduler_option
@with_output
def command(market: Market, unnormalized: bool, smtlib: bool, output: Output, **options: Any) -> int:
    """List every equilibrium of a small market.

    At the time limit, or on Ctrl-C, those found so far are listed as incomplete, with exit code 3.
    """
    if smtlib and (output.as_json or output.as_latex or unnormalized or options["ranges"]):
        raise InputError("--smtlib prints the normalized set alone; leave out the other output options")
    if not isinstance(market, Market):
        if smtlib or unnormalized:
            raise InputError("--smtlib and --unnormalized need a single market; set the parameter with --at")
        from .._api.parametric import RegimesInterrupted  # which loads sympy

        try:
            regimes = solve(market, progress=sys.stderr.isatty(), **options)
        except RegimesInterrupted as stopped:
            regimes = stopped.solution
        output.emit(regimes)
        return _exit_code(regimes.unsettled and f"{regimes.unsettled}; --at solves it at one value")
    deadline = deadline_after(options["time_limit"])
    try:
        solution = solve(market, progress=sys.stderr.isatty(), **options)
    except Interrupted as interrupt:
        solution = interrupt.solution
    form = (output, unnormalized, smtlib)
    is_long = unnormalized or len(parts_in(solution.components)) > FEW_PIECES
    try:
        (text,) = stream(_printed, (solution, *form), time_allowed(deadline) if is_long else None)
    except TimeUp:
        solution = members_only(solution, "the time limit was reached before all that was found could be printed")
        (text,) = _printed(solution, *form)
    output.write(text)
    return _exit_code(solution.unsettled)


def _printed(solution: Solution, output: Output, unnormalized: bool, smtlib: bool) -> Iterator[str]:
    """A task, so that a time limit can end it."""
    families = [component.unnormalized() for component in solution.components] if unnormalized else []
    with command_line():
        if smtlib:
            text = solution.to_smtlib().rstrip()
        elif unnormalized and output.as_json:
            data = to_json(solution)
            for entry, own in zip(data["components"], families, strict=True):
                entry["unnormalized"] = list(map(family_to_json, own))
            text = output.rendered(data)
        else:
            text = output.rendered(unnormalized_report(solution, families) if unnormalized else solution)
    yield text


def _exit_code(unsettled: str | None) -> int:
    if unsettled:
        click.echo(f"hzexact: not settled: {unsettled}", err=True)
    return NOT_SETTLED if unsettled else DONE
