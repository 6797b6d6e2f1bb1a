import click

from .._api.verify import demand
from .._core.demand import Demand
from .._read.candidate import read_prices
from .._read.keys import MarketFile
from .command import Command
from .common import DONE, answer, done_unless, prices_option, time_limit_option, with_market_file
from .output import Output, with_output


@click.command("demand", cls=Command)
@with_market_file
@prices_option("One price for each good, as in 0,8/5,4/5.", required=True)
@time_limit_option
@with_output
def command(file: MarketFile, prices: str, time_limit: float | None, output: Output) -> int:
    """Show each agent's optimal bundles at given prices."""
    found = answer(demand, file.market, read_prices(prices, file), time_limit=time_limit)
    output.emit(found)
    return DONE if isinstance(found, Demand) else done_unless(found.unsettled)
