import click

from .._api.verify import verify
from .._core.market import Market
from .._core.verify import Verdict, as_eps
from .._notes import reading
from .._read.files import read_candidate
from .common import DONE, REFUTED, Output, cheapest_option, with_any_market, with_output


@click.command("verify")
@with_any_market
@click.argument("candidate")
@click.option("--eps", metavar="E", help="Use Definition 2.3, with this tolerance. Prices must be normalized.")
@click.option("--relaxed", is_flag=True, help="With --eps: each unit of a good may be over- or undersold by E.")
@cheapest_option
@click.option("--fairness", is_flag=True, help="Decide envy and Pareto optimality even if the market is large.")
@with_output
def command(
    market: Market,
    candidate: str,
    eps: str | None,
    relaxed: bool,
    cheapest: bool,
    fairness: bool,
    output: Output,
) -> int:
    """Decide whether CANDIDATE is an equilibrium.

    CANDIDATE is a JSON file with "prices", an "allocation" or both. A missing half is found, or proved not to
    exist.
    """
    prices, allocation = read_candidate(candidate)
    tolerance = as_eps(eps) if eps is not None and isinstance(market, Market) else eps
    with reading(candidate):
        verdict = verify(market, prices, allocation, eps=tolerance, relaxed=relaxed, cheapest=cheapest)
    if fairness and isinstance(verdict, Verdict):
        _ = verdict.envy_free, verdict.pareto_optimal  # once they are known, the report shows them
    output.emit(verdict)
    return DONE if verdict else REFUTED
