"""Claims about every equilibrium, exact or approximate."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, inf
from typing import TYPE_CHECKING

from .._arguments import as_flag, option
from .._claims import exact
from .._claims.question import Aim, Question, Standing
from .._claims.reading import UNMET, Conditions, Names, stated
from .._claims.results import Extremes, Ruling
from .._claims.translate import Undefined
from .._core.market import Market, as_market
from .._core.verify import as_eps
from .._errors import InputError, InternalError
from .._formula import build, tree
from .._notes import note
from .._notes import within as reading
from .._numbers import NumberLike, Real, rational
from .._numbers.floats import FloatMode, takes_floats
from .._work.progress import Progress
from .._work.runner import Finished, Run, unless_interrupted
from .dispatch import has_parameter, needs_one_value

if TYPE_CHECKING:
    from .._parametric import ParametricMarket

_MOST_BOXES = 20_000  # without a time limit; a claim with no margin could need boxes without end
_WITHIN = Fraction(1, 1000)
_FOR_ROUNDING = Fraction(1, 10)  # this part of `within` is spent on making the bounds short
_LARGE = 200  # utilities

Enough = Callable[[Sequence[Standing]], bool]


def _note_size(market: Market, run: Run) -> None:
    if run.deadline is None and len(set(market.utilities)) * len(market.goods) > _LARGE:
        note(f"the market is large, and the search may take very long; {option('time_limit', None)} sets a limit")


def _standings(question: Question, is_enough: Enough, has_time_limit: bool) -> Iterator[Sequence[Standing] | Progress]:
    if question.eps:
        from .._claims import approximate  # which loads numpy

        source = approximate.search(question, inf if has_time_limit else _MOST_BOXES)
    else:
        source = exact.search(question)
    for news in source:
        yield news.standings
        if is_enough(news.standings):
            return
        yield Progress(news.share, news.remark)


def answered(question: Question, is_enough: Enough, run: Run) -> Finished[Sequence[Standing]]:
    """What is known of each aim; and why the search stopped, if that is neither all nor enough."""
    run.try_reading(question.translated)
    nothing: Sequence[Standing] = [Standing()] * len(question.aims)
    return run.latest(_standings, question, is_enough, run.deadline is not None, start=nothing)


def tolerance(eps: object) -> Fraction | None:
    if eps is None:
        return None
    given = as_eps(eps)
    with reading("eps"):
        return rational(given)


def _is_unmet(standing: Standing) -> bool:
    return standing.is_settled and standing.best is None


def _stated(assuming: Conditions | None) -> str | None:
    return None if assuming is None else stated(assuming)


@takes_floats
def prove(
    market: Market | ParametricMarket,
    claim: Conditions,
    *,
    assuming: Conditions | None = None,
    cheapest: bool = False,
    eps: NumberLike | None = None,
    time_limit: float | None = None,
    progress: bool | None = False,
    floats: FloatMode | None = None,
) -> Ruling:
    """Decide whether a claim holds in every equilibrium whose least price is 0.

    Args:
        market: A Market; or a ParametricMarket, whose parameter the claim may name.
        claim: Comparisons of formulas, and `pareto_optimal`, joined by "and", "or", "not" and "implies". The names
            are p_2 (a price), x_1_2 (a group's total), v_1 (one agent's value) and welfare, counted from 1; or
            p[good], x[agent, good] and v[agent]. A comparison is false where it divides by zero. Those in a list
            must all hold.
        assuming: Only equilibria that meet this condition, or all in a list, count. If none does, it is an InputError.
        cheapest: Add the rule that each agent takes a cheapest optimal bundle.
        eps: Ask it of all the ε-equilibria of Definition 2.3. A claim that holds with no margin may be not settled.
        time_limit: Seconds, after which the claim is not settled.
        progress: Show a progress bar on standard error. None shows it on a terminal only.
        floats: How floats that look rounded are read, as in `exact`.

    Returns:
        A Ruling, with a verified counterexample if the claim is refuted. With a parameter it says where the claim
        holds, and is True only if that is the whole range.

    Raises:
        KeyboardInterrupt: On Ctrl-C. Its attribute `answer` has what is known.

    Example:
        >>> from hzexact import Market, prove
        >>> market = Market([[1, 0], [1, 0]])
        >>> prove(market, "p_1 = 2 and pareto_optimal").holds
        True
        >>> prove(market, "p_1 > 1.99", eps="1/50").holds
        False
    """
    run = Run.of(time_limit, progress)
    cheapest, given_eps = as_flag(cheapest, "cheapest"), tolerance(eps)
    if not has_parameter(market):
        market = as_market(market)
    names = Names(market.agents, market.goods, None if isinstance(market, Market) else market.parameter)
    failure, assumption = tree.Not(names.condition(claim, "claim")), names.assumption(assuming)
    conditions = [tree.And((assumption, failure)), *([] if assuming is None else [assumption])]
    asked = Ruling(market, stated(claim), _stated(assuming), cheapest, given_eps, None)
    if not isinstance(market, Market):
        from .claims_on_a_range import over_the_range  # which loads sympy

        return over_the_range(market, asked, conditions, run)

    def is_enough(standings: Sequence[Standing]) -> bool:
        return standings[0].best is not None or any(map(_is_unmet, standings[1:]))

    question = Question(market, tuple(map(Aim, conditions)), cheapest, given_eps or Fraction(0))
    _note_size(market, run)
    (refutation, *met), unsettled = answered(question, is_enough, run)
    if refutation.best:
        return replace(asked, holds=False, counterexample=refutation.best.witness)
    if any(map(_is_unmet, met)):
        raise InputError(UNMET)
    if refutation.is_settled and all(own.best for own in met):
        return replace(asked, holds=True)
    return unless_interrupted(replace(asked, unsettled=unsettled), unsettled)


def _distance(within: object, eps: Fraction | None) -> Fraction | None:
    if within is None:
        return _WITHIN if eps else None
    if not eps:
        raise InputError(
            f"{option('within', None)} needs a positive {option('eps', None)}; without it the ends are exact"
        )
    with reading("within"):
        distance = rational(within)
        if distance <= 0:
            raise InputError("it must be positive")
    return distance


def _rounded_up(bound: Real | None, distance: Fraction | None) -> Real | None:
    if distance is None or not isinstance(bound, Fraction):
        return bound
    scale = 1
    while scale * distance * _FOR_ROUNDING < 1:
        scale *= 10
    return bound if bound.denominator <= scale else Fraction(ceil(bound * scale), scale)


def _negative(value: Real | None) -> Real | None:
    return None if value is None else -value


@takes_floats
def extremes(
    market: Market,
    formula: str,
    *,
    assuming: Conditions | None = None,
    cheapest: bool = False,
    eps: NumberLike | None = None,
    within: NumberLike | None = None,
    time_limit: float | None = None,
    progress: bool | None = False,
    floats: FloatMode | None = None,
) -> Extremes:
    """The least and the greatest value of a formula, over the equilibria whose least price is 0.

    Args:
        market: A Market.
        formula: In the names of `prove`, as in "welfare" or "p_2 - p_1". It must be defined and bounded on the
            equilibria that count.
        assuming, cheapest, progress: As for `prove`.
        eps: Range over all the ε-equilibria of Definition 2.3. The two ends are then proved bounds.
        within: With `eps`, how near the witnesses must come to those bounds (1/1000).
        time_limit: Seconds, after which it returns the bounds that it has, and `unsettled` says so.
        floats: How floats that look rounded are read, as in `exact`.

    Returns:
        Extremes: the two ends, and verified equilibria that attain them.

    Raises:
        KeyboardInterrupt: On Ctrl-C. Its attribute `answer` has the bounds that are known.

    Example:
        >>> from hzexact import Market, extremes
        >>> found = extremes(Market([[1, 0], [0, 1]]), "p_1 - p_2")
        >>> print(found.low, found.high)
        -1 1
    """
    if has_parameter(market):
        raise needs_one_value("extremes", market)
    market, cheapest, given_eps = as_market(market), as_flag(cheapest, "cheapest"), tolerance(eps)
    distance, names = _distance(within, given_eps), Names(market.agents, market.goods)
    term, assumption = names.term(formula, "formula"), names.assumption(assuming)
    undefined = tree.And((assumption, Undefined(term)))
    aims = Aim(assumption, build.negative(term)), Aim(assumption, term), Aim(undefined)
    gap = (distance or Fraction(0)) * (1 - _FOR_ROUNDING)
    question = Question(market, aims, cheapest, given_eps or Fraction(0), gap)
    run = Run.of(time_limit, progress)
    _note_size(market, run)
    (low, high, gaps), unsettled = answered(question, lambda own: own[-1].best is not None, run)
    if gaps.best:
        raise InputError(f"formula: it is undefined at some equilibrium; rule that out with {option('assuming', None)}")
    if gaps.is_settled and (_is_unmet(low) or _is_unmet(high)):
        raise InputError(UNMET) if assuming else InternalError("no equilibrium was found, against Theorem 2.2")
    found = Extremes(
        *(market, formula, _stated(assuming), cheapest, given_eps, distance),
        low=_negative(_rounded_up(low.bound, distance)),
        high=_rounded_up(high.bound, distance),
        lowest=low.best.witness if low.best else None,
        highest=high.best.witness if high.best else None,
        lowest_value=-low.best.value if low.best and low.best.witness else None,
        highest_value=high.best.value if high.best and high.best.witness else None,
        unsettled=unsettled,
    )
    return unless_interrupted(found, unsettled)
