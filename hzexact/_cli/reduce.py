from typing import Any

import click

from .. import reductions
from .._core.market import Market
from .._errors import InputError
from .._notes import note, reading
from .._read.candidate import read_candidate
from .._read.source import read_json
from .._reductions.game import as_kappa
from .._report.reductions import SparseMarket, choice_of_m
from .command import Group
from .common import DONE, REFUTED, number_list, time_limit_option, with_market
from .output import Output, with_output

_decode_option = click.option("--decode", metavar="CANDIDATE", help="Decode the prices in this file.")
_UNVERIFIED = "the prices are decoded as given; `hzexact verify` decides whether they are an equilibrium"


def _prices(candidate: str) -> Any:
    prices = read_candidate(candidate).prices
    if prices is None:
        raise InputError(f'{candidate}: it has no "prices"; add them')
    return prices


def _finish(output: Output, result: Any) -> int:
    output.emit(result)
    return DONE if result else REFUTED


@click.group("reduce", cls=Group)
def command() -> None:
    """Build, solve and decode the paper's reductions."""


@command.command("threshold")
@click.argument("source", metavar="GAME")
@click.option("--m", metavar="M", help="The construction's parameter, at least 2.")
@click.option("--kappa", metavar="K", help="Judge the strategies at K. Without --m, choose an m that is enough.")
@click.option("--solve", is_flag=True, help="Find an equilibrium at eps = 1/n^5, and decode it.")
@click.option("--near", metavar="X1,X2,...", help="With --solve: start the search at these strategies.")
@_decode_option
@time_limit_option
@with_output
def threshold(
    source: str,
    m: str | int | None,
    kappa: str | None,
    solve: bool,
    near: str | None,
    decode: str | None,
    time_limit: float | None,
    output: Output,
) -> int:
    """The market M_H of a threshold game (Section 3).

    GAME is a JSON file: {"nodes": ["u", "v"], "edges": [["u", "v"]]}.
    """
    if m is None and kappa is None:
        raise click.UsageError("Give --m, or a --kappa from which to choose it.")
    if solve and decode is not None:
        raise click.UsageError("Give --solve or --decode, not both.")
    if not solve and (near is not None or time_limit is not None):
        raise click.UsageError("--near and --time-limit need --solve.")
    if m is not None and kappa is not None and not solve and decode is None:
        raise click.UsageError("With --m, --kappa only judges strategies, so it needs --solve or --decode.")
    game, notes = reductions.read_game(source), []
    if m is None:
        m = reductions.sufficient_m(as_kappa(kappa))
        notes.append(choice_of_m(m, as_kappa(kappa)))
    result: Any
    if solve:
        start = None if near is None else number_list(near)
        result = reductions.solve_threshold(game, m, kappa=kappa, near=start, time_limit=time_limit)
    elif decode is not None:
        result = reductions.decode_threshold(game, m, _prices(decode), kappa)
        notes.append(_UNVERIFIED)
    else:
        result = SparseMarket(reductions.threshold_market(game, m))
    for text in notes:
        note(text)
    return _finish(output, result)


@command.command("game")
@click.argument("source", metavar="GAME")
@click.option("--strategies", metavar="X1,X2,...", help="One for each node, in order.")
@click.option("--from", "saved", metavar="FILE", help='A JSON file with "strategies": {"u": 1, ...}.')
@click.option("--kappa", metavar="K", help="Decide whether they are an equilibrium at K.")
@with_output
def game(source: str, strategies: str | None, saved: str | None, kappa: str | None, output: Output) -> int:
    """The least kappa of strategies in GAME (Definition 2.4)."""
    if strategies is not None and saved is None:
        given: Any = number_list(strategies)
    elif saved is not None and strategies is None:
        with reading(saved):
            data = read_json(saved)
            given = data.get("strategies") if isinstance(data, dict) else None
            if given is None:
                raise InputError('strategies are written {"strategies": {"u": 1, ...}}')
    else:
        raise click.UsageError("Give one of --strategies and --from.")
    return _finish(output, reductions.check_strategies(reductions.read_game(source), given, kappa))


@command.command("sat")
@click.argument("source", metavar="FORMULA")
@click.option("--assignment", metavar="1,-2,3", help="Give the equilibrium of this assignment, and decode it.")
@click.option("--solve", is_flag=True, help="Likewise, for an assignment that satisfies as many clauses as can be.")
@_decode_option
@time_limit_option
@with_output
def sat(
    source: str, assignment: str | None, solve: bool, decode: str | None, time_limit: float | None, output: Output
) -> int:
    """The market of a 3SAT formula in a DIMACS file (Section 4).

    The exit code is 1 if the decoded assignment leaves a clause false.
    """
    if decode is not None and (solve or assignment is not None):
        raise click.UsageError("Give --decode without --solve or --assignment.")
    if time_limit is not None and not solve and assignment is None:
        raise click.UsageError("--time-limit needs --solve or --assignment.")
    formula = reductions.read_cnf(source)
    if solve or assignment is not None:
        given = None if assignment is None else assignment.replace(",", " ").split()
        return _finish(output, reductions.solve_sat(formula, given, time_limit=time_limit))
    if decode is not None:
        decoded = reductions.decode_sat(formula, _prices(decode))
        note(_UNVERIFIED)
        return _finish(output, decoded)
    return _finish(output, SparseMarket(reductions.sat_market(formula)))


@command.command("pad")
@with_market
@click.option("--copies", metavar="N", help="The number of copies of each agent and good.")
@click.option("--exponent", metavar="C", help="Take N = ceil(n^(5/C)), so that 1/(nN)^C is at most 1/n^5.")
@click.option("--expand", is_flag=True, help="Give each copy a row or column of its own.")
@click.option("--decode", metavar="CANDIDATE", help="Take this candidate of the padded market back, and verify it.")
@click.option("--eps", metavar="E", help="With --decode: verify under Definition 2.3, with this tolerance.")
@with_output
def pad(
    market: Market,
    copies: str | None,
    exponent: str | None,
    expand: bool,
    decode: str | None,
    eps: str | None,
    output: Output,
) -> int:
    """Copy every agent and good of MARKET (Appendix A)."""
    if (copies is None) == (exponent is None):
        raise click.UsageError("Give one of --copies and --exponent.")
    if eps is not None and decode is None:
        raise click.UsageError("--eps needs --decode.")
    count: Any = copies if exponent is None else reductions.copies_for(market, exponent)
    if decode is None:
        return _finish(output, reductions.pad(market, count, expand=expand))
    given = read_candidate(decode)
    if given.prices is None or given.allocation is None:
        raise InputError(f'{decode}: give both "prices" and an "allocation"')
    return _finish(output, reductions.unpad(market, count, given.prices, given.allocation, eps=eps))
