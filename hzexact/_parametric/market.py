"""Markets whose utilities and sizes are rational functions of one parameter."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import sympy
from flint import fmpq_mpoly

from .._core.market import Market
from .._core.record import Record
from .._errors import InputError
from .._numbers import Algebraic, Real, exact, matrix, parse, rational, real_roots, show, to_fmpq, vector
from .._numbers.germ import RING, Germ, univariate
from .._numbers.parse import quoted
from .._real import Condition
from .interval import Interval

_RANGE = re.compile(r"\s*([\[(])([^,]+),([^,]+)([\])])\s*")


def _interval(text: Any) -> Interval:
    if not isinstance(text, str) or not (match := _RANGE.fullmatch(text)):
        raise InputError('range: write an interval in quotes, such as "(0, 1)" or "[2, oo)"')
    low = None if match[2].strip() in ("-oo", "-inf") else rational(match[2].strip())
    high = None if match[3].strip() in ("oo", "+oo", "inf") else rational(match[3].strip())
    result = Interval(low, high, match[1] == "[" and low is not None, match[4] == "]" and high is not None)
    if low is not None and high is not None and low >= high and not result.contains(low):
        raise InputError(f"range: {quoted(text)} is empty; put the lower end first")
    return result


@dataclass(frozen=True, init=False, eq=False)
class ParametricMarket(Record):
    """A market whose utilities and sizes may be rational functions of `parameter`, for all values in `range`.

    Entries are numbers, text such as "1/(2*m^2 - 1)", or sympy expressions. `demand`, `verify` and `solve` take it
    in place of a Market, and answer with Regimes.
    """

    parameter: str
    agents: tuple[str, ...]
    goods: tuple[str, ...]
    _range: Interval
    _utilities: tuple[tuple[Germ, ...], ...]
    _demands: tuple[Germ, ...]
    _supplies: tuple[Germ, ...]

    def __init__(
        self,
        utilities: Any,
        demands: Any = None,
        supplies: Any = None,
        agents: Iterable[str] | None = None,
        goods: Iterable[str] | None = None,
        *,
        parameter: Any,
        range: str,
    ) -> None:
        parameter = parameter.name if isinstance(parameter, sympy.Symbol) else parameter
        if not isinstance(parameter, str) or not parameter.isidentifier() or parameter in ("sqrt", "root", "oo"):
            raise InputError('parameter: give it a name of letters and digits, such as "t"')
        vars(self).update(parameter=parameter, _range=_interval(range))
        rows = matrix(utilities, "utilities", self._function)
        sizes = [
            (Germ.of(1),) * count if given is None else vector(given, where, self._size)
            for given, where, count in ((demands, "demands", len(rows)), (supplies, "supplies", len(rows and rows[0])))
        ]
        if rows and rows[0] and sum(sizes[0]) != sum(sizes[1]):
            raise InputError(f"total demand and total supply differ; make them equal for every value of {parameter}")
        vars(self).update(_utilities=rows, _demands=sizes[0], _supplies=sizes[1])
        sample = Market(*self._entries(lambda entry: entry.at(self._range.sample)), agents, goods)
        vars(self).update(agents=sample.agents, goods=sample.goods)

    def _roots(self, poly: fmpq_mpoly) -> list[Real]:
        return [root for root in real_roots(univariate(poly)) if self._range.contains(root)]

    def _formula(self, value: Any) -> Germ:
        """What a user gave for a number."""
        if isinstance(value, sympy.Basic) and value.free_symbols:
            value = str(value)
        parameter = {self.parameter: Germ(RING.gen(0), RING.constant(1))}
        result = parse(value, parameter) if isinstance(value, str) else exact(value)
        if isinstance(result, Algebraic):
            raise InputError(f"{quoted(show(result))} is irrational; write a rational function of {self.parameter}")
        return Germ.of(result)

    def _function(self, value: Any) -> Germ:
        """A formula that has a value on all of the range."""
        if poles := self._roots((function := self._formula(value)).denominator):
            raise InputError(f"it divides by zero at {self.parameter} = {show(poles[0])}; narrow the range")
        return function

    def _size(self, value: Any) -> Germ:
        size, sample = self._function(value), self._range.sample
        if bad := self._roots(size.numerator) + [sample] * (size.at(sample) <= 0):
            raise InputError(
                f"a size must be positive, and is not at {self.parameter} = {show(bad[0])}; narrow the range"
            )
        return size

    def _entries(self, convert: Callable[[Germ], Any]) -> tuple[Any, Any, Any]:
        rows = tuple(tuple(map(convert, row)) for row in self._utilities)
        return rows, tuple(map(convert, self._demands)), tuple(map(convert, self._supplies))

    def _over(self, convert: Callable[[Germ], Any]) -> Market:
        """A Market over another ordered field, which the verifier takes as it takes rationals."""
        market = Market.__new__(Market)
        entries = zip(("utilities", "demands", "supplies"), self._entries(convert), strict=True)
        vars(market).update(entries, agents=self.agents, goods=self.goods)
        return market

    def _in_range(self, t: fmpq_mpoly) -> list[Condition]:
        ends = (self._range.low, self._range.low_closed, 1), (self._range.high, self._range.high_closed, -1)
        return [
            ((t - to_fmpq(rational(end))) * way, ">=" if closed else ">")
            for end, closed, way in ends
            if end is not None
        ]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ParametricMarket) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.parameter, self._range, self.agents, self.goods))

    def __repr__(self) -> str:
        return f"<ParametricMarket {len(self.agents)}x{len(self.goods)}, {self._range.text(self.parameter)}>"

    @property
    def symbol(self) -> Any:
        """The sympy symbol in which the answers are written."""
        return sympy.Symbol(self.parameter)

    def at(self, value: Any) -> Market:
        """The market at one rational value of the parameter."""
        try:
            number = rational(value)
        except InputError as error:
            raise InputError(f"{self.parameter}: {error}") from None
        if not self._range.contains(number):
            raise InputError(f"{show(number)} is out of range; choose {self._range.text(self.parameter)}")
        return Market(*self._entries(lambda entry: entry.at(number)), self.agents, self.goods)
