import io
import warnings
from pathlib import Path
from typing import Any, Literal

import click

from .. import plot
from .._api.solve import solve
from .._core.verify import verify
from .._errors import InputError
from .._notes import note, reading
from .._read.candidate import read_candidate, read_prices
from .._read.keys import MarketFile
from .._read.parameter import single
from .._store.files import write_bytes
from ..plot._prices import doubt
from ..plot._style import MISSING
from .common import DONE, NOT_SETTLED, cheapest_option, check_target, prices_option, time_limit_option, with_market_file

_FORMS = ("png", "pdf", "svg")


def _half(file: MarketFile, source: str, half: Literal["prices", "allocation"], cheapest: bool) -> Any:
    """One half of a candidate: as given, or found from the other."""
    given = read_candidate(source, file)
    with reading(source):
        verdict = verify(single(file.market), given.prices, given.allocation, cheapest=cheapest)
        if getattr(verdict, half) is None:
            raise InputError(f'it has no "{half}", and none would make it an equilibrium')
        if not verdict:
            note("it is not an exact equilibrium; `hzexact verify` says why")
    return getattr(verdict, half)


@click.command("plot")
@with_market_file
@click.argument("candidate", required=False)
@click.option("-o", "--output", "path", required=True, metavar="FILE", help="The picture: a .png, .pdf or .svg file.")
@click.option("--agent", metavar="NAME", help="Draw this agent's goods, budget and optimal bundle.")
@prices_option("With --agent: the prices, in place of a CANDIDATE.")
@cheapest_option
@time_limit_option
def command(
    file: MarketFile,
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
    form = Path(path).suffix[1:].lower()
    if form not in _FORMS:
        raise InputError("--output: give a file that ends in .png, .pdf or .svg")
    if (prices is not None) != (agent is not None and candidate is None):
        raise InputError("give --agent with either --prices or a CANDIDATE")
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError(MISSING) from None
    if time_limit is not None and (agent, candidate) != (None, None):
        note("--time-limit is for drawing the equilibrium prices, and was not used")
    if cheapest and prices is not None:
        note("--cheapest was not used: at given prices, all of her optimal bundles are drawn")
    figure = Figure(figsize=(5.6, 4.8), layout="constrained")
    ax, code, picture = figure.add_subplot(), DONE, io.BytesIO()
    if agent is not None:
        at = read_prices(prices or "", file) if candidate is None else _half(file, candidate, "prices", cheapest)
        plot.agent(single(file.market), at, agent, ax=ax)
    elif candidate is not None:
        plot.allocation(single(file.market), _half(file, candidate, "allocation", cheapest), ax=ax)
    else:
        solution = solve(file.market, cheapest=cheapest, time_limit=time_limit)
        plot.prices(solution, ax=ax)
        if doubt(solution):
            note(f"not settled: {doubt(solution)}")
            code = NOT_SETTLED
    with warnings.catch_warnings(record=True, action="always") as complaints:
        figure.savefig(picture, format=form, dpi=130, bbox_inches="tight")
    if any("Glyph" in str(complaint.message) for complaint in complaints):
        note("the font lacks some letters of the names; set font.family in a matplotlibrc file")
    write_bytes(path, picture.getvalue())
    return code
