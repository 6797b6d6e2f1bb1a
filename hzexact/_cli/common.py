"""What the subcommands share: exit codes, options, and the market argument."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from .._errors import InputError
from .._numbers.floats import floats_read_as
from .._numbers.parse import known_values
from .._read.candidate import read_vector
from .._read.files import load_market
from .._read.keys import Options
from .._read.parameter import single
from .._work.runner import Interrupted, Unfinished
from .console import say

DONE, REFUTED, BAD_INPUT, NOT_SETTLED, INTERNAL_ERROR = 0, 1, 2, 3, 70

_Function = Callable[..., int]

cheapest_option = click.option("--cheapest", is_flag=True, help="Each agent must take a cheapest optimal bundle.")
time_limit_option = click.option(
    "--time-limit", type=click.FloatRange(0, min_open=True), metavar="SECONDS", help="Stop after this long."
)

FLOATS_HELP = "Read a long decimal, such as 0.3333333333333333, as the short fraction whose float it is."
_READING = [
    click.Option(["--balance"], is_flag=True, help='Even out the totals with a good "nothing" or an agent "unsold".'),
    click.Option(["--supplies"], metavar="S1,S2,...", help="Set the supplies: one number for all, or one for each."),
    click.Option(["--demands"], metavar="D1,D2,...", help="Set the demands likewise."),
    click.Option(["--at"], metavar="t=VALUE", help="Set the market's parameter."),
    click.Option(["--range"], metavar='"(0, 1)"', help="The range of the parameter: the one letter among the entries."),
    click.Option(["--floats"], metavar="nearest", help=FLOATS_HELP),
    click.Option(["--scoring"], metavar="RULE", help="PrefLib: borda, harmonic, or the places' scores, as in 5,3,1."),
    click.Option(["--omitted"], metavar="U", help="PrefLib and long tables: the utility of a good not listed."),
    click.Option(["--labels"], metavar="WHICH", help="Tables: what has names (both, goods, agents or none)."),
    click.Option(["--columns"], metavar="A,B,C", help="Tables: the columns that hold utilities, by heading or number."),
    click.Option(["--decimal"], metavar="MARK", help="Tables: the decimal mark (point or comma)."),
    click.Option(["--sheet"], metavar="NAME", help="Excel: the sheet to read."),
    click.Option(["--encoding"], metavar="NAME", help="The file's encoding, such as cp1250."),
]  # fmt: skip


def prices_option(description: str, required: bool = False) -> Callable[[_Function], _Function]:
    return click.option("--prices", required=required, metavar="P1,P2,...", help=description)


def number_list(text: str) -> list[str]:
    """The entries of "0,8/5,4/5", of "(0, 1/2, 1)" or of "0 1/2 1"."""
    entries = read_vector(text)
    if not isinstance(entries, list):
        raise InputError("give the numbers in order and without names, as in 0,1/2,1")
    return entries


def with_market_file(command: _Function) -> _Function:
    """Adds the MARKET argument and the options for reading it. The command gets `file`, a MarketFile."""

    @click.argument("market_source", metavar="MARKET")
    @wraps(command)
    def wrapper(market_source: str, **options: Any) -> int:
        reading_options = Options(**{name: options.pop(name) for name in Options._fields})
        file = load_market(market_source, reading_options)
        # Candidates and other numbers are read as the market was.
        with known_values(file.values), floats_read_as(reading_options.floats):
            return command(file=file, **options)

    vars(wrapper)["__click_params__"][:0] = reversed(_READING)  # last in the help, after the command's own
    return wrapper


def with_any_market(command: _Function) -> _Function:
    """Likewise, but the command gets `market`: a ParametricMarket if it has a parameter and --at is not given."""
    return with_market_file(wraps(command)(lambda file, **options: command(market=file.market, **options)))


def with_market(command: _Function) -> _Function:
    """Likewise, for a command that takes no market with a parameter."""
    return with_market_file(wraps(command)(lambda file, **options: command(market=single(file.market), **options)))


def answer(ask: Callable[..., Any], *arguments: object, **options: Any) -> Any:
    """What a function returns; or, if it is stopped, what it had finished."""
    try:
        return ask(*arguments, **options)
    except (Interrupted, Unfinished) as stopped:
        return stopped.answer


def done_unless(unsettled: str | None) -> int:
    if unsettled:
        say(f"hzexact: not settled: {unsettled}")
    return NOT_SETTLED if unsettled else DONE
