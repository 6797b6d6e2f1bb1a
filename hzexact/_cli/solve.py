import sys
from typing import Any

import click

from .._api.solve import Interrupted, solve
from .._core.market import Market
from .._errors import InputError
from .._report.dispatch import to_json
from .._report.solution import unnormalized_report
from .._report.solution_json import family_to_json
from .common import DONE, NOT_SETTLED, Output, cheapest_option, time_limit_option, with_any_market, with_output

jobs_option = click.option("--jobs", type=int, default=1, metavar="N", help="Share the work among N processes.")
scheduler_option = click.option("--scheduler", metavar="ADDRESS", help="Share it among a Dask scheduler's workers.")


@click.command("solve")
@with_any_market
@cheapest_option
@click.option("--ranges", is_flag=True, help="Add the exact range of each price, each value and the welfare.")
@click.option("--unnormalized", is_flag=True, help="Add the regions of prices whose least need not be 0.")
@click.option("--smtlib", is_flag=True, help="Print the set of equilibria as SMT-LIB definitions.")
@time_limit_option
@click.option("--checkpoint", metavar="FILE", help="Keep the search's state in FILE, and go on from it.")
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
    try:
        solution = solve(market, progress=sys.stderr.isatty(), **options)
    except Interrupted as interrupt:
        solution = interrupt.solution
    if smtlib:
        output.write(solution.to_smtlib().rstrip())
    elif unnormalized and output.as_json:
        data = to_json(solution)
        for entry, component in zip(data["components"], solution.components, strict=True):
            entry["unnormalized"] = [family_to_json(family) for family in component.unnormalized()]
        output.emit(data)
    else:
        output.emit(unnormalized_report(solution) if unnormalized else solution)
    return _exit_code(solution.unsettled)


def _exit_code(unsettled: str | None) -> int:
    if unsettled:
        click.echo(f"hzexact: not settled: {unsettled}", err=True)
    return NOT_SETTLED if unsettled else DONE
