import re
from collections import Counter
from contextlib import closing
from typing import Any

import click

from .._api.census import census
from .._census.entry import CensusEntry
from .._errors import InputError
from .._files.paths import CENSUS
from .._store.census import line
from .._work.runner import STOPS, why_stopped
from .command import Command, OutputFile
from .common import DONE, NOT_SETTLED, cheapest_option, done_unless, number_list
from .console import say
from .output import Output
from .solve import jobs_option, scheduler_option

_TO_FILE = "Add to FILE, from where it ends."


class _Tally:
    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self._most = 0

    def add(self, entry: CensusEntry) -> None:
        self.counts.update(["all", entry.rational if entry.settled else "stopped"])
        if entry.settled and not entry.components_proved:
            self.counts["unproved"] += 1
        self._most = max(self._most, entry.components or 0)

    def __str__(self) -> str:
        counts = self.counts
        return (
            f"{counts['all']} markets, {counts['stopped']} not settled. A rational equilibrium: found in "
            f"{counts['found']}, ruled out in {counts['ruled out']}, neither in {counts['not settled']}. "
            f"Most components: {self._most}. Counts not proved: {counts['unproved']}."
        )


@click.command("census", cls=Command)
@click.argument("size")
@click.option("--values", required=True, metavar="U1,U2,...", help="The utilities that may occur, as in 0,1/2,1.")
@cheapest_option
@click.option("--sample", type=int, metavar="N", help="Take N random markets, not all of them.")
@click.option("--seed", type=int, default=0, help="The seed of the sample.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For each market; past it, one is not settled.")
@click.option("-o", "--output", "--checkpoint", "checkpoint", type=OutputFile(CENSUS, main=True), help=_TO_FILE)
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
    agents, goods = int(shape[1]), int(shape[2] or shape[1])
    entries = census(agents, goods, number_list(values), checkpoint=checkpoint, progress=None, **options)
    tally, unsettled = _Tally(), None
    try:
        with closing(entries):
            for entry in entries:
                tally.add(entry)
                if checkpoint is None and not Output().write(line(entry)):
                    return NOT_SETTLED
    except STOPS as stop:
        unsettled = f"{why_stopped(stop)}. The census is incomplete. So far: {tally}"
    if unsettled:
        return done_unless(unsettled)
    say(str(tally))
    if tally.counts["stopped"]:
        say("Each line is a market file too: give one that is not settled to `hzexact solve`.")
    return NOT_SETTLED if tally.counts["stopped"] else DONE
