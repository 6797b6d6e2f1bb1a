"""`demand`, `verify` and `solve` for a market with a parameter.

The first two are the ordinary functions, run on numbers that record the signs they are asked for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from flint import fmpq_mpoly

from .._core import demand as plain_demand
from .._core import verify as plain_verify
from .._core.conditions import Violation
from .._core.market import Market
from .._errors import InputError, InternalError
from .._numbers import Real, matrix, show, vector
from .._numbers.germ import Germ, Probe, value_at
from .branch import Branch
from .cases import Model
from .components import Solver
from .market import ParametricMarket
from .regimes import Answer, Regime, Regimes, cut_range, mapped


def _recorded(market: ParametricMarket, run: Callable[[Market, Any], dict[str, Any]], given: Any) -> tuple[Regime, ...]:
    def answer(sample: Real) -> tuple[Answer, list[fmpq_mpoly]]:
        probe = Probe(sample)
        mapped(given, lambda formula: probe.tested.append(formula.denominator))
        if not all(value_at(below, sample) for below in probe.tested):
            return Answer({"violations": (Violation("undefined"),)}, None), probe.tested
        try:
            found = run(market._over(lambda entry: Germ.of(entry, probe)), mapped(given, lambda g: Germ.of(g, probe)))
        except InputError as error:
            raise InputError(f"at {market.parameter} = {show(sample)}: {error}") from None
        numbers = mapped(found, lambda value: Germ.of(value).at(sample))
        return Answer(numbers, mapped(found, lambda value: Branch.of(Germ.of(value)))), probe.tested

    return cut_range(market, answer)


def demand(market: ParametricMarket, prices: Any) -> Regimes:
    given = vector(prices, "prices", market._function)
    return Regimes(
        market, _recorded(market, lambda own, p: {"prices": p, "agents": plain_demand.demand(own, p).agents}, given)
    )


def verify(market: ParametricMarket, prices: Any, allocation: Any, eps: Any, relaxed: bool, cheapest: bool) -> Regimes:
    given = (
        None if prices is None else vector(prices, "prices", market._formula),
        None if allocation is None else matrix(allocation, "allocation", market._formula),
        None if eps is None else vector([eps], "eps", market._function)[0],
    )

    def run(own: Market, candidate: Any) -> dict[str, Any]:
        verdict = plain_verify.verify(own, *candidate[:2], eps=candidate[2], relaxed=relaxed, cheapest=cheapest)
        return {"violations": verdict.violations, "prices": verdict.prices, "allocation": verdict.allocation}

    tolerance = None if given[2] is None else Branch.of(given[2]).expression(market.symbol, market._range.sample)
    return Regimes(market, _recorded(market, run, given), cheapest, tolerance, relaxed)


def solved(market: ParametricMarket, cheapest: bool) -> Iterator[Regimes]:
    regimes = cut_range(market, Solver(Model(market, cheapest)).answer)
    if not all(regime.components for regime in regimes):
        raise InternalError("a regime has no equilibrium, which contradicts Theorem 2.2")
    yield Regimes(market, regimes, cheapest)
