from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

import click

from .. import plot
from .._api.solve import solve
from .._api.verify import verify
from .._cases.solution import Solution
from .._core.market import as_prices
from .._errors import InputError
from .._files.paths import PICTURE, format_of
from .._files.writing import write_result
from .._notes import note, reading
from .._read.candidate import read_candidate, read_prices
from .._read.keys import MarketFile
from .._read.parameter import single
from .._work.runner import STOPS, Run, why_stopped
from ..plot._prices import doubt
from ..plot._style import MISSING
from .command import Command, OutputFile
from .common import (
    DONE,
    answer,
    cheapest_option,
    done_unless,
    prices_option,
    time_limit_option,
    with_market_file,
)
from .output import Output

if TYPE_CHECKING:
    from .._parametric import Regimes

_TO_DRAW = 5.0  # seconds past the time limit


def _half(
    file: MarketFile, source: str, half: Literal["prices", "allocation"], cheapest: bool, time_limit: float | None
) -> Any:
    """One half of a candidate: as given, or found from the other."""
    given = read_candidate(source, file)
    with reading(source):
        verdict = verify(single(file.market), given.prices, given.allocation, cheapest=cheapest, time_limit=time_limit)
        if getattr(verdict, half) is None:
            raise InputError(f'it has no "{half}", and none would make it an equilibrium')
        if not verdict:
            note("it is not an exact equilibrium; `hzexact verify` says why")
    return getattr(verdict, half)


def _picture(draw: Callable[..., object], form: str, *arguments: object) -> tuple[bytes, bool]:
    """The file's content, and whether the font has every letter."""
    from matplotlib.figure import Figure

    figure, picture = Figure(figsize=(5.6, 4.8), layout="constrained"), io.BytesIO()
    draw(*arguments, ax=figure.add_subplot())
    with warnings.catch_warnings(record=True, action="always") as complaints:
        figure.savefig(picture, format=form, dpi=130, bbox_inches="tight")
    return picture.getvalue(), not any("Glyph" in str(complaint.message) for complaint in complaints)


def _save(run: Run, path: str, draw: Callable[..., object], *arguments: object) -> None:
    content, has_every_letter = run.call(_picture, draw, format_of(path), *arguments)
    if not has_every_letter:
        note("the font lacks some letters of the names; set font.family in a matplotlibrc file")
    write_result(path, content)


def _equilibrium_prices(run: Run, path: str, solution: Solution | Regimes) -> int:
    try:
        _save(run, path, plot.prices, solution)
    except STOPS as stop:
        Output().emit(solution)
        return done_unless(f"{why_stopped(stop)}; nothing was drawn, so what was found is printed")
    return done_unless(", so ".join(filter(None, (solution.unsettled, doubt(solution)))))


@click.command("plot", cls=Command)
@with_market_file
@click.argument("candidate", required=False)
@click.option(
    "-o", "--output", "path", required=True, type=OutputFile(PICTURE), help="The picture: a .png, .pdf or .svg file."
)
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
    if format_of(path) is None:
        raise InputError("--output: give a file that ends in .png, .pdf or .svg")
    if (prices is not None) != (agent is not None and candidate is None):
        raise InputError("give --agent with either --prices or a CANDIDATE")
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError:
        raise InputError(MISSING) from None
    if cheapest and prices is not None:
        note("--cheapest was not used: at given prices, all of her optimal bundles are drawn")
    run = Run.of(None if time_limit is None else time_limit + _TO_DRAW)
    if agent is None and candidate is None:
        solution = answer(solve, file.market, cheapest=cheapest, time_limit=time_limit, progress=None)
        return _equilibrium_prices(run, path, solution)
    market = single(file.market)
    if candidate is None:
        _save(run, path, plot.agent, market, as_prices(market, read_prices(prices or "", file)), agent)
    elif agent is None:
        _save(run, path, plot.allocation, market, _half(file, candidate, "allocation", cheapest, time_limit))
    else:
        _save(run, path, plot.agent, market, _half(file, candidate, "prices", cheapest, time_limit), agent)
    return DONE
