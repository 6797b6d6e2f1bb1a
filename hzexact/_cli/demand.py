import click

from .._api.verify import demand
from .._read.candidate import read_prices
from .._read.keys import MarketFile
from .common import DONE, Output, prices_option, with_market_file, with_output


@click.command("demand")
@with_market_file
@prices_option("One price for each good, as in 0,8/5,4/5.", required=True)
@with_output
def command(file: MarketFile, prices: str, output: Output) -> int:
    """Show each agent's optimal bundles at given prices."""
    output.emit(demand(file.market, read_prices(prices, file)))
    return DONE
