import click

from .._api.verify import demand
from .._core.market import Market
from .common import DONE, Output, number_list, with_any_market, with_output


@click.command("demand")
@with_any_market
@click.option("--prices", required=True, metavar="P1,P2,...", help="One price for each good, as in 0,8/5,4/5.")
@with_output
def command(market: Market, prices: str, output: Output) -> int:
    """Show each agent's optimal bundles at given prices."""
    output.emit(demand(market, number_list(prices)))
    return DONE
