import io
import warnings
from pathlib import Path
from typing import Any

import click

from .. import plot
from .._api.solve import solve
from .._core.market import Market
from .._core.verify import verify
from .._errors import InputError
from .._notes import note, reading
from .._read.files import fixed, read_candidate
from .._store.files import write_bytes
from ..plot._prices import doubt
from ..plot._style import MISSING
from .common import DONE, NOT_SETTLED, cheapest_option, check_target, number_list, time_limit_option, with_any_market

_FORMS = ("png", "pdf", "svg")


def _candidate(market: Market, source: str, half: int, cheapest: bool) -> Any:
    """The prices (half 0) or the allocation (half 1) of a candidate: as given, or found from the other half."""
    given = read_candidate(source)
    with reading(source):
        verdict = verify(market, *given, cheapest=cheapest)
        if (found := (verdict.prices, verdict.allocation)[half]) is None:
            raise InputError(f'it has no "{("prices", "allocation")[half]}", and none would make it an equilibrium')
        if not verdict:
            note("it is not an exact equilibrium; `hzexact verify` says why")
    return found


@click.command("plot")
@with_any_market
@click.argument("candidate", required=False)
@click.option("-o", "--output", "path", required=True, metavar="FILE", help="The picture: a .png, .pdf or .svg file.")
@click.option("--agent", metavar="NAME", help="Draw this agent's goods, budget and optimal bundle.")
@click.option("--prices", metavar="P1,P2,...", help="With --agent: the prices, in place of a CANDIDATE.")
@cheapest_option
@time_limit_option
def command(
    market: Any,
    candidate: str | None,
    path: str,
    agent: str | None,
    prices: str | None,
    cheapest: bool,
    time_limit: float | None,
) -> int:
    """Draw equilibrium prices, an agent's choice or an allocation.

    By itself it draws the equilibrium prices of MARKET, against its parameter if it has one. With a CANDIDATE it
    draws that allocation, or with --agent her choice at those prices.
    """
    check_target(path)
    if (form := Path(path).suffix[1:].lower()) not in _FORMS:
        raise InputError("--output: give a file that ends in .png, .pdf or .svg")
    if (prices is not None) != (agent is not None and candidate is None):
        raise InputError("give --agent with either --prices or a CANDIDATE")
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError(MISSING) from None
    ax, code = (figure := Figure(figsize=(5.6, 4.8), layout="constrained")).add_subplot(), DONE
    if agent is not None:
        market = fixed(market, None)
        at = number_list(prices or "") if candidate is None else _candidate(market, candidate, 0, cheapest)
        plot.agent(market, at, agent, ax=ax)
    elif candidate is not None:
        plot.allocation(market := fixed(market, None), _candidate(market, candidate, 1, cheapest), ax=ax)
    else:
        plot.prices(solution := solve(market, cheapest=cheapest, time_limit=time_limit), ax=ax)
        if doubt(solution):
            note(f"not settled: {doubt(solution)}")
            code = NOT_SETTLED
    with warnings.catch_warnings(record=True, action="always") as complaints:
        figure.savefig(picture := io.BytesIO(), format=form, dpi=130, bbox_inches="tight")
    if any("Glyph" in str(complaint.message) for complaint in complaints):
        note("the font lacks some letters of the names; set font.family in a matplotlibrc file")
    write_bytes(path, picture.getvalue())
    return code
