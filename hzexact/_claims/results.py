"""The answers of `prove` and `extremes`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from .._core.equilibrium import Equilibrium
from .._core.market import Market
from .._core.record import Record, in_market
from .._errors import NotSettled
from .._numbers import Real

if TYPE_CHECKING:
    from .._parametric import ParametricMarket
    from .._parametric.interval import Interval


@dataclass(frozen=True)
class Ruling(Record):
    """The answer of `prove`. It is truthy if the claim is proved; if that is not settled, `bool` raises NotSettled.

    Attributes:
        holds: True, False, or None if it is not settled.
        counterexample: If it is False, an Equilibrium that meets the assumption and breaks the claim.
        unsettled: Why the search stopped early, or None.
        holds_on, fails_on: With a parameter: intervals, from left to right, with the attributes `low`, `high`,
            `low_closed` and `high_closed`. They cover the range, unless it is `unsettled`.
        vacuous_on: The parts of `holds_on` where no equilibrium meets the assumption.
        at: With a parameter, its value in the counterexample.
        market, claim, assuming, cheapest, eps: What was asked.

    Example:
        >>> from hzexact import Market, prove
        >>> ruling = prove(Market([[1, 0], [1, 0]]), "p_1 < 2")
        >>> print(ruling.holds, *ruling.counterexample.prices)
        False 2 0
    """

    market: Market | ParametricMarket
    claim: str
    assuming: str | None
    cheapest: bool
    eps: Real | None
    holds: bool | None
    counterexample: Equilibrium | None = None
    unsettled: str | None = None
    holds_on: tuple[Interval, ...] = ()
    fails_on: tuple[Interval, ...] = ()
    vacuous_on: tuple[Interval, ...] = ()
    at: Real | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("holds_on", "fails_on", "vacuous_on"):
            vars(self)[name] = tuple(map(replace, getattr(self, name)))  # copies, as one may be the market's own range
            in_market(self.market, getattr(self, name))

    def __bool__(self) -> bool:
        if self.holds is None:
            raise NotSettled(f"the claim is neither proved nor refuted: {self.unsettled}")
        return self.holds


@dataclass(frozen=True)
class Extremes(Record):
    """The answer of `extremes`.

    Attributes:
        low, high: Proved bounds on the formula. They are its exact infimum and supremum, unless there is an `eps` or
            it is `unsettled`. None, only if it is unsettled, is no known bound.
        lowest, highest: Equilibria that attain them; with `eps`, that come `within` the given distance; if it is
            unsettled, the best that were found. None where a strict assumption leaves an end unattained.
        lowest_value, highest_value: The formula's values at those two.
        unsettled: Why the search stopped early, or None.
        market, formula, assuming, cheapest, eps, within: What was asked.

    Example:
        >>> from hzexact import Market, extremes
        >>> found = extremes(Market([[1, 1], [1, 1]]), "x_1_1")
        >>> print(found.low, found.high, *found.highest.allocation[0])
        0 1 1 0
    """

    market: Market
    formula: str
    assuming: str | None
    cheapest: bool
    eps: Real | None
    within: Real | None
    low: Real | None
    high: Real | None
    lowest: Equilibrium | None
    highest: Equilibrium | None
    lowest_value: Real | None
    highest_value: Real | None
    unsettled: str | None = None
