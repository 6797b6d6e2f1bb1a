import click

from .._api.find import NotFound, find
from .._arguments import command_line
from .._core.market import Market
from .command import Command
from .common import DONE, done_unless, time_limit_option, with_market
from .output import Output, with_output


@click.command("find", cls=Command)
@with_market
@click.option("--eps", metavar="E", help="Settle for short fractions that meet Definition 2.3 with this tolerance.")
@time_limit_option
@with_output
@command_line()
def command(market: Market, eps: str | None, time_limit: float | None, output: Output) -> int:
    """Find one equilibrium, even of a large market.

    It is exact unless --eps is given. If the search stops short, the exit code is 3 and the best equilibrium that
    was certified is printed, with its eps.
    """
    try:
        output.emit(find(market, eps=eps, time_limit=time_limit, progress=None))
    except NotFound as error:
        if error.best is not None:
            output.emit(error.best)
        return done_unless(str(error))
    return DONE
