import re
import sys
from collections import Counter
from contextlib import closing
from typing import Any

import click

from .._api.census import census
from .._errors import InputError
from .._store.census import line
from .common import DONE, NOT_SETTLED, Output, cheapest_option, number_list
from .solve import jobs_option, scheduler_option


@click.command("census")
@click.argument("size")
@click.option("--values", required=True, metavar="U1,U2,...", help="The utilities that may occur, as in 0,1/2,1.")
@cheapest_option
@click.option("--sample", type=int, metavar="N", help="Take N random markets, not all of them.")
@click.option("--seed", type=int, default=0, help="The seed of the sample.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For each market; past it, one is not settled.")
@click.option("-o", "--output", "--checkpoint", "checkpoint", metavar="FILE", help="Add to FILE, from where it ends.")
@jobs_option
@scheduler_option
@click.option("--json", is_flag=True, expose_value=False, help="The lines are JSON with or without this.")
def command(size: str, values: str, checkpoint: str | None, **options: Any) -> int:
    """Solve every market of a SIZE, such as 4x4, up to symmetry.

    Prints a JSON line for each market, and a summary on standard error.
    """
    shape = re.fullmatch(r"(0{0,2}[1-9][0-9]{0,2})(?:[x×](0{0,2}[1-9][0-9]{0,2}))?", size.lower())
    if not shape:
        raise InputError("SIZE: give the numbers of agents and goods, as in 4x4")
    to_file = checkpoint not in (None, "-")
    progress = sys.stderr.isatty() and (to_file or not sys.stdout.isatty())
    agents, goods = int(shape[1]), int(shape[2] or shape[1])
    path = checkpoint if to_file else None
    entries = census(agents, goods, number_list(values), checkpoint=path, progress=progress, **options)
    counts: Counter[str] = Counter()
    most = 0
    with closing(entries):
        for entry in entries:
            counts.update(["all", entry.rational if entry.settled else "stopped"])
            if entry.settled and not entry.components_proved:
                counts["unproved"] += 1
            most = max(most, entry.components or 0)
            if not to_file and not Output(as_json=True).write(line(entry)):
                return NOT_SETTLED
    click.echo(
        f"{counts['all']} markets, {counts['stopped']} not settled. A rational equilibrium: found in "
        f"{counts['found']}, ruled out in {counts['ruled out']}, neither in {counts['not settled']}. "
        f"Most components: {most}. Counts not proved: {counts['unproved']}.",
        err=True,
    )
    if counts["stopped"]:
        click.echo("Each line is a market file too: give one that is not settled to `hzexact solve`.", err=True)
    return NOT_SETTLED if counts["stopped"] else DONE
