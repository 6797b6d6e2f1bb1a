import click

from .._core.market import Market, as_allocation, as_prices
from .._core.verify import verify
from .._formats.files import read_candidate, reading
from .common import DONE, REFUTED, Output, cheapest_option, with_market, with_output


@click.command("verify")
@with_market
@click.argument("candidate")
@click.option("--eps", metavar="E", help="Use Definition 2.3, with this tolerance. Prices must be normalized.")
@click.option("--relaxed", is_flag=True, help="With --eps: each unit of a good may be over- or undersold by E.")
@cheapest_option
@click.option("--pareto", is_flag=True, help="Decide Pareto optimality even if the market is large.")
@with_output
def command(
    market: Market,
    candidate: str,
    eps: str | None,
    relaxed: bool,
    cheapest: bool,
    pareto: bool,
    output: Output,
) -> int:
    """Decide whether CANDIDATE is an equilibrium.

    CANDIDATE is a JSON file with "prices", an "allocation" or both. A missing half is found, or proved not to
    exist.
    """
    prices, allocation = read_candidate(candidate)
    with reading(candidate):
        prices = None if prices is None else as_prices(market, prices)
        allocation = None if allocation is None else as_allocation(market, allocation)
    verdict = verify(market, prices, allocation, eps=eps, relaxed=relaxed, cheapest=cheapest)
    if pareto:
        _ = verdict.pareto_optimal  # once it is known, the report shows it
    output.emit(verdict)
    return DONE if verdict else REFUTED
