"""Markets whose utilities and sizes are rational functions of one parameter."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import sympy

from .._core.labels import by_position
from .._core.market import Market
from .._core.record import Record
from .._errors import InputError
from .._notes import within
from .._numbers import MatrixLike, VectorLike, matrix, rational, show, vector
from .._numbers.floats import FloatMode, floats_read_as, takes_floats
from .._numbers.germ import Germ
from .parameter import Parameter


@dataclass(frozen=True)
class MarketImage(Market):
    """A market with a parameter, with something in the place of each function: its value at a sample, which may be
    irrational; a Germ; or its text. It was checked when it was read, so this takes its fields as they are."""


@dataclass(frozen=True)
class Functions:
    """A market with a parameter, as the engine sees it."""

    parameter: Parameter
    utilities: tuple[tuple[Germ, ...], ...]
    demands: tuple[Germ, ...]
    supplies: tuple[Germ, ...]
    agents: tuple[str, ...]
    goods: tuple[str, ...]

    def image(self, convert: Callable[[Germ], Any], kind: type[Market] = MarketImage) -> Market:
        rows = tuple(tuple(map(convert, row)) for row in self.utilities)
        return kind(
            rows, tuple(map(convert, self.demands)), tuple(map(convert, self.supplies)), self.agents, self.goods
        )


def _sizes(parameter: Parameter, given: object, where: str, count: int) -> tuple[Germ, ...]:
    def size(value: object) -> Germ:
        function, sample = parameter.defined(value).function, parameter.range.sample
        for bad in (*parameter.roots([function.numerator]), sample):
            if function.at(bad) <= 0:
                raise InputError(
                    f"a size must be positive, and is not at {parameter.name} = {show(bad)}; narrow the range"
                )
        return function

    return (Germ.of(1),) * count if given is None else vector(given, where, size)


@dataclass(frozen=True, init=False)
class ParametricMarket(Record):
    """A market whose utilities and sizes may be rational functions of one parameter.

    `demand`, `verify` and `solve` take it in place of a Market, and answer for all of the range, with Regimes.

    Args:
        utilities, demands, supplies, agents, goods, floats: As for Market, but an entry may also be text such as
            "1/(2*m^2 - 1)", or a sympy expression. Throughout the range nothing may divide by zero, the sizes must be
            positive, and their two totals equal.
        parameter: Its name, or a sympy Symbol. What a Symbol declares must be true of every real number in the range.
        range: An interval in quotes, such as "(0, 1)" or "[2, oo)".

    Example:
        >>> from hzexact import ParametricMarket, solve
        >>> market = ParametricMarket([["t", 1, 0], [0, 1, "t"]], [2, 2], [1, 2, 1], parameter="t", range="(0, 1)")
        >>> [component.prices for component in solve(market).at("1/2").components]
        [(0, 4/(t + 2), 4*t/(t + 2)), (0, 2, 0), (4*t/(t + 2), 4/(t + 2), 0)]
        >>> print(*market.at("1/3").utilities[0])
        1/3 1 0
    """

    parameter: str
    agents: tuple[str, ...]
    goods: tuple[str, ...]
    _functions: Functions = field(hash=False)
    _symbol: sympy.Symbol = field(compare=False)

    def __init__(
        self,
        utilities: MatrixLike,
        demands: VectorLike | None = None,
        supplies: VectorLike | None = None,
        agents: Iterable[str] | None = None,
        goods: Iterable[str] | None = None,
        *,
        parameter: str | sympy.Symbol,
        range: str,
        floats: FloatMode | None = None,
    ) -> None:
        given = by_position(utilities, demands, supplies, agents, goods)
        with floats_read_as(floats):
            t = Parameter.read(parameter, range)
            rows = matrix(given.utilities, "utilities", lambda value: t.defined(value).function)
            shape = len(rows), len(rows[0]) if rows else 0
            sizes = _sizes(t, given.demands, "demands", shape[0]), _sizes(t, given.supplies, "supplies", shape[1])
        if all(shape) and tuple(map(len, sizes)) == shape and sum(sizes[0]) != sum(sizes[1]):
            raise InputError(f"total demand and total supply differ; make them equal for every value of {t.name}")
        # Market checks the shape and the names.
        named = Functions(t, rows, *sizes, given.agents, given.goods).image(lambda f: f.at(t.range.sample), Market)
        vars(self).update(
            parameter=t.name,
            agents=named.agents,
            goods=named.goods,
            _functions=Functions(t, rows, *sizes, named.agents, named.goods),
            _symbol=parameter if isinstance(parameter, sympy.Symbol) else sympy.Symbol(t.name),
        )

    def __repr__(self) -> str:
        where = self._functions.parameter.range.text(self.parameter)
        return f"<ParametricMarket {len(self.agents)}x{len(self.goods)}, {where}>"

    @property
    def symbol(self) -> sympy.Symbol:
        """The sympy symbol in which the answers are written: `parameter` itself, if that was given as one."""
        return self._symbol

    @takes_floats
    def at(self, value: object, *, floats: FloatMode | None = None) -> Market:
        """The market at one value of the parameter.

        Args:
            value: A rational in the range.
            floats: How floats that look rounded are read, as in `exact`.

        Returns:
            A Market.

        Example:
            >>> from hzexact import ParametricMarket
            >>> market = ParametricMarket([[1, 0]], ["m"], [1, "m - 1"], parameter="m", range="[2, oo)")
            >>> print(*market.at(5).supplies)
            1 4
        """
        with within(self.parameter):
            number = rational(value)
        self._functions.parameter.check_in_range(number)
        return self._functions.image(lambda function: function.at(number), Market)


def functions(market: ParametricMarket) -> Functions:
    return market._functions
