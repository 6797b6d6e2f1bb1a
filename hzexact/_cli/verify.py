from collections.abc import Iterator
from contextlib import suppress

import click

from .._api.verify import verify
from .._core.market import Market
from .._core.verify import Verdict, as_eps, envy_is_at_hand, fairness_takes_work, pareto_is_at_hand, without_more_work
from .._errors import InputError
from .._notes import note, reading
from .._numbers import exact
from .._read.candidate import Candidate, read_candidate, read_prices
from .._read.files import market_from_json
from .._read.keys import MarketFile
from .._read.parameter import NUMERIC_KEYS
from .._work.runner import Finished, Run
from .command import Command
from .common import (
    REFUTED,
    answer,
    cheapest_option,
    done_unless,
    prices_option,
    time_limit_option,
    with_market_file,
)
from .output import Output, with_output


def _note_other_market(candidate: Candidate, market: object) -> None:
    given = {key: candidate.beside[key] for key in NUMERIC_KEYS if key in candidate.beside}
    if not isinstance(market, Market) or not (given or "market" in candidate.beside):
        return
    numbers = {key: getattr(market, key) for key in NUMERIC_KEYS}
    try:
        own = market_from_json(candidate.beside.get("market", numbers | given))
        differs = isinstance(own, Market) and any(getattr(own, key) != numbers[key] for key in NUMERIC_KEYS)
    except InputError:
        differs = bool(given)
    if differs:
        note('its own "market" is another one, and was not used')


def _note_other_definition(
    candidate: Candidate, market: object, eps: str | None, relaxed: bool, cheapest: bool
) -> None:
    """Only the options choose the definition. In the output of `find`, "cheapest" is no claim but a finding."""
    beside = candidate.beside
    with suppress(InputError):
        if beside.get("eps") is not None and exact(beside["eps"]) != exact(eps or 0):
            note('its "eps" was not used; --eps sets the tolerance')
    if beside.get("at") is not None and not isinstance(market, Market):
        note('its "at" was not used; --at sets the parameter')
    if beside.get("relaxed") and not relaxed:
        note('its "relaxed" was not used; --relaxed relaxes the clearing')
    if beside.get("cheapest") and not cheapest and "market" not in beside:
        note('its "cheapest" was not used; --cheapest adds that rule')


def _deciding_fairness(verdict: Verdict, at_any_size: bool) -> Iterator[Verdict]:
    """A verdict remembers what it has decided, and its report shows that."""
    _ = verdict.envy_free
    if at_any_size or pareto_is_at_hand(verdict):
        yield without_more_work(verdict)
        _ = verdict.pareto_optimal
    yield verdict


def _with_fairness(verdict: Verdict, is_asked: bool, run: Run) -> Finished[Verdict]:
    """The work that printing it takes, within the time limit. Only if it `is_asked` for does a stop count."""
    if not fairness_takes_work(verdict) or not (is_asked or envy_is_at_hand(verdict)):
        return Finished(verdict, None)
    verdict, stop = run.latest(_deciding_fairness, verdict, is_asked, start=without_more_work(verdict))
    if stop and is_asked:
        return Finished(verdict, f"{stop} before envy and Pareto optimality were both decided")
    return Finished(verdict, None)


@click.command("verify", cls=Command)
@with_market_file
@click.argument("source", metavar="[CANDIDATE]", required=False)
@prices_option("The prices, in place of a CANDIDATE or of its missing half.")
@click.option("--eps", metavar="E", help="Use Definition 2.3, with this tolerance. Prices must be normalized.")
@click.option("--relaxed", is_flag=True, help="With --eps: each unit of a good may be over- or undersold by E.")
@cheapest_option
@click.option("--rounded", is_flag=True, help="Each decimal stands for all that rounds to it, at its digits.")
@time_limit_option
@click.option("--fairness", is_flag=True, help="Decide envy and Pareto optimality even if the market is large.")
@with_output
def command(
    file: MarketFile,
    source: str | None,
    prices: str | None,
    eps: str | None,
    relaxed: bool,
    cheapest: bool,
    rounded: bool,
    time_limit: float | None,
    fairness: bool,
    output: Output,
) -> int:
    """Decide whether CANDIDATE is an equilibrium.

    CANDIDATE is a file with prices, an allocation or both: JSON, a table with a price row, a pasted matrix, or what
    hzexact has printed. A missing half is found, or proved not to exist.
    """
    if source is None and prices is None:
        raise click.UsageError("Give a CANDIDATE file, or --prices.")
    candidate = Candidate() if source is None else read_candidate(source, file, as_printed=rounded)
    if prices is not None and candidate.prices is not None:
        raise InputError("the CANDIDATE has prices too; leave out --prices")
    given_prices = candidate.prices if prices is None else read_prices(prices, file, as_printed=rounded)
    tolerance = as_eps(eps) if eps is not None and isinstance(file.market, Market) else eps
    run = Run.of(time_limit)
    with reading(source or "the candidate"):
        _note_other_market(candidate, file.market)
        _note_other_definition(candidate, file.market, eps, relaxed, cheapest)
        verdict = answer(
            verify,
            file.market,
            given_prices,
            candidate.allocation,
            eps=tolerance,
            relaxed=relaxed,
            cheapest=cheapest,
            rounded=rounded,
            time_limit=time_limit,
            progress=None,
        )
    if isinstance(verdict, Verdict):
        is_refuted = not verdict
        verdict, unsettled = _with_fairness(verdict, fairness, run)
    else:
        unsettled, is_refuted = verdict.unsettled, verdict.holds is False
        if fairness:
            note("--fairness is for a single market, and was not used; --at sets the parameter")
    output.emit(verdict)
    code = done_unless(unsettled)
    return REFUTED if is_refuted else code
