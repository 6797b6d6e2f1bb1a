from typing import Any

import click

from .._api.claims import prove
from .._core.market import Market
from .command import Command
from .common import DONE, NOT_SETTLED, REFUTED, answer, cheapest_option, time_limit_option, with_any_market
from .output import Output, with_output

assuming_option = click.option(
    "--assuming",
    metavar="CONDITION",
    multiple=True,
    callback=lambda context, option, given: given or None,
    help="Only equilibria that meet it count. It may be repeated.",
)
eps_option = click.option("--eps", metavar="E", help="Range over all the approximate equilibria of Definition 2.3.")


@click.command("prove", cls=Command)
@with_any_market
@click.argument("claim")
@assuming_option
@cheapest_option
@eps_option
@time_limit_option
@with_output
def command(market: Market, claim: str, output: Output, **options: Any) -> int:
    """Decide whether CLAIM holds in every equilibrium.

    As in "p_2 > p_1 or welfare <= 3/2". The names are p_2, x_1_2, v_1, welfare and pareto_optimal; or p[good],
    x[agent, good] and v[agent]. The least price is 0. Put -- before a CLAIM that starts with a minus sign.
    """
    ruling = answer(prove, market, claim, progress=None, **options)
    output.emit(ruling)
    return {True: DONE, False: REFUTED, None: NOT_SETTLED}[ruling.holds]
