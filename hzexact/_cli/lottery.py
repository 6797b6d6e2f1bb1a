import secrets

import click

from .._api.lottery import lottery
from .._core.market import as_allocation
from .._errors import InputError
from .._notes import reading
from .._read.candidate import read_candidate
from .._read.keys import MarketFile
from .._read.parameter import single
from .._report.dispatch import to_json
from .._report.layout import Report
from .._report.lottery import add_outcome
from .command import Command
from .common import DONE, time_limit_option, with_market_file
from .output import Output, with_output


@click.command("lottery", cls=Command)
@with_market_file
@click.argument("candidate")
@click.option("--draw", is_flag=True, help="Draw one assignment, with exactly its probability.")
@click.option("--seed", metavar="S", help="With --draw: any text. By default a random one is chosen, and printed.")
@time_limit_option
@with_output
def command(
    file: MarketFile, candidate: str, draw: bool, seed: str | None, time_limit: float | None, output: Output
) -> int:
    """Turn an allocation into a lottery over whole assignments.

    CANDIDATE is a file with an allocation, such as the output of `find`.
    """
    if seed is not None and not draw:
        raise InputError("--seed is the seed of a draw; add --draw")
    market, allocation = single(file.market), read_candidate(candidate, file).allocation
    with reading(candidate):
        if allocation is None:
            raise InputError('it has no "allocation"; `hzexact verify --json` finds one for its prices')
        allocation = as_allocation(market, allocation)
    result = lottery(market, allocation, time_limit=time_limit)
    if not draw:
        output.emit(result)
        return DONE
    seed = secrets.token_hex(16) if seed is None else seed
    drawn = result.draw(seed)
    if output.as_json:
        output.emit({"seed": seed, **to_json(drawn), **to_json(result)})
    else:
        out, rank = Report(), f"{result.index(drawn) + 1} of {len(result)}"
        out.line(f"The seed {seed} draws assignment {rank}, which has probability ", drawn.probability)
        add_outcome(out, market, drawn)
        output.emit(out)
    return DONE
