"""`demand` and `verify` for a market with a parameter.

They are the ordinary functions, run on numbers that record the signs that they are asked for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from .._core import demand as plain_demand
from .._core import verify as plain_verify
from .._core.conditions import Violation
from .._core.market import Market
from .._notes import within
from .._numbers import Real, matrix, show, vector
from .._numbers.germ import Germ, Probe
from .._work.runner import Run, whole_or_raised
from .branch import Branch
from .interval import Interval, cover, roots_of
from .market import ParametricMarket, functions
from .parameter import Entry
from .regimes import Answer, Fields, Joiner, mapped
from .results import Regime, Regimes


def _regimes(market: ParametricMarket, ask: Callable[..., Fields], given: Fields) -> Iterator[Regime]:
    """`ask` takes the market and what is `given`, with Germs for their numbers."""
    undefined: list[Real] = []
    mapped(given, lambda entry: undefined.extend(entry.undefined), Entry)

    def examine(gap: Interval) -> tuple[Answer, list[Real]]:
        sample = gap.sample
        if sample in undefined:
            return Answer({"violations": (Violation("undefined"),)}, None), [sample]
        probe = Probe(sample)
        probed = mapped(given, lambda entry: Germ.of(entry.function, probe), Entry)
        with within(f"at {market.parameter} = {show(sample)}"):
            found = ask(functions(market).image(lambda entry: Germ.of(entry, probe)), **probed)
        numbers = mapped(found, lambda value: Germ.of(value).at(sample))
        formulas = mapped(found, lambda value: Branch.of(Germ.of(value)))
        return Answer(numbers, formulas), undefined + roots_of(probe.tested)

    joiner = Joiner(market.symbol)
    for part in cover(functions(market).parameter.range, examine):
        yield from joiner.add(*part)
    yield joiner.last()


def _answered(blank: Regimes, ask: Callable[..., Fields], given: Fields, run: Run) -> Regimes:
    finished, unsettled = run.collect(_regimes, blank.market, ask, given)
    return whole_or_raised(replace(blank, regimes=tuple(finished), unsettled=unsettled), unsettled)


def demand(market: ParametricMarket, prices: object, run: Run) -> Regimes:
    def ask(own: Market, prices: tuple[Germ, ...]) -> Fields:
        return {"prices": prices, "agents": plain_demand.demand(own, prices).agents}

    given = vector(prices, "prices", functions(market).parameter.defined)
    return _answered(Regimes(market, ()), ask, {"prices": given}, run)


def verify(
    market: ParametricMarket, prices: object, allocation: object, eps: object, relaxed: bool, cheapest: bool, run: Run
) -> Regimes:
    """A candidate may divide by zero in the range, and is refuted there."""

    def ask(own: Market, **candidate: Any) -> Fields:
        verdict = plain_verify.verify(own, **candidate, relaxed=relaxed, cheapest=cheapest)
        return {"violations": verdict.violations, "prices": verdict.prices, "allocation": verdict.allocation}

    parameter, given, tolerance = functions(market).parameter, dict[str, Any](), None
    if prices is not None:
        given["prices"] = vector(prices, "prices", parameter.entry)
    if allocation is not None:
        given["allocation"] = matrix(allocation, "allocation", parameter.entry)
    if eps is not None:
        with within("eps"):
            given["eps"] = parameter.defined(eps)
        tolerance = Branch.of(given["eps"].function).expression(market.symbol, parameter.range.sample)
    return _answered(Regimes(market, (), cheapest, tolerance, relaxed, _is_verdict=True), ask, given, run)
