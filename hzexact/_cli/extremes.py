from typing import Any

import click

from .._api.claims import extremes
from .._core.market import Market
from .command import Command
from .common import DONE, NOT_SETTLED, answer, cheapest_option, time_limit_option, with_market
from .output import Output, with_output
from .prove import assuming_option, eps_option


@click.command("extremes", cls=Command)
@with_market
@click.argument("formula")
@assuming_option
@cheapest_option
@eps_option
@click.option("--within", metavar="D", help="With --eps: how near the witnesses come to the bounds (1/1000).")
@time_limit_option
@with_output
def command(market: Market, formula: str, output: Output, **options: Any) -> int:
    """The least and greatest value of FORMULA over all equilibria.

    As in "welfare" or "p_2 - p_1", with the names of `prove`. At the time limit it gives the bounds that it has.
    Put -- before a FORMULA that starts with a minus sign.
    """
    found = answer(extremes, market, formula, progress=None, **options)
    output.emit(found)
    return NOT_SETTLED if found.unsettled else DONE
