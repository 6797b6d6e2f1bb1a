"""The answer for a market with a parameter."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from sympy import Expr

from .._core.conditions import Violation
from .._core.demand import AgentDemand
from .._core.record import Detail, Record, in_market
from .._errors import NotSettled
from .._numbers.floats import FloatMode, takes_floats
from .interval import Interval
from .market import ParametricMarket, functions


@dataclass(frozen=True)
class ParametricPiece(Detail):
    """A connected set of prices, from `first` to `last` in dictionary order, at which `free` costs 0 and the market
    clears with each agent buying from her entry of `bundles`, and those in `spending` spending all."""

    free: str
    bundles: tuple[tuple[str, ...], ...]
    spending: tuple[str, ...]
    dimension: int
    first: tuple[Expr, ...]
    last: tuple[Expr, ...]


@dataclass(frozen=True)
class ParametricComponent(Detail):
    """A component throughout a regime, with one member as formulas. A family of prices has `pieces` too.

    `allocation_unique` says whether all its members have the same allocation. It is None if that could not be
    settled, as when the component is not `proved` connected.
    """

    prices: tuple[Expr, ...]
    allocation: tuple[tuple[Expr, ...], ...]
    values: tuple[Expr, ...]
    price_dimension: int
    proved: bool
    pieces: tuple[ParametricPiece, ...]
    allocation_unique: bool | None


@dataclass(frozen=True)
class Regime(Interval):
    """An interval of the parameter, and an answer whose numbers are sympy expressions that hold on all of it.

    Attributes:
        low, high: Its exact ends, or None for no bound. They are equal if it is a single point.
        low_closed, high_closed: Whether each end belongs to it.
        components: From `solve`. Each has a member's `prices`, `allocation` and `values`, and `price_dimension`,
            `allocation_unique`, `proved` and `pieces`.
        agents: From `demand`, with `prices`.
        violations: From `verify`, with `holds`, `prices` and `allocation`.

    Example:
        >>> from hzexact import ParametricMarket, solve
        >>> market = ParametricMarket([[1, 0]], ["m"], [1, "m - 1"], parameter="m", range="[2, oo)")
        >>> regime = solve(market).at(5)
        >>> regime.text("m"), regime.components[0].prices, regime.components[0].allocation_unique
        ('m >= 2', (m, 0), True)
    """

    components: tuple[ParametricComponent, ...] | None = None
    agents: tuple[AgentDemand, ...] | None = None
    violations: tuple[Violation, ...] | None = None
    prices: tuple[Expr, ...] | None = None
    allocation: tuple[tuple[Expr, ...], ...] | None = None

    @property
    def holds(self) -> bool:
        """Whether the claim given to `verify` holds throughout it."""
        return not self.violations


@dataclass(frozen=True)
class Regimes(Record):
    """What `solve`, `verify` and `demand` return for a market with a parameter. Loop over it for the regimes.

    Attributes:
        regimes: From left to right. They cover the range if it is `complete`.
        unsettled: Why the work stopped early, or None. The regimes are then those that it had finished: each ends
            where it would in the whole answer, and the rest of the range is not known.
        holds: From `verify`: whether the claim holds in every regime, or None if that is not settled. The result
            is truthy just if it holds.
        market, cheapest, eps, relaxed: What was asked.

    Example:
        >>> from hzexact import ParametricMarket, verify
        >>> market = ParametricMarket([["t", 1], [1, 0]], parameter="t", range="[0, 2]")
        >>> result = verify(market, [0, 0], [[0, 1], [1, 0]])
        >>> [(regime.text("t"), regime.holds) for regime in result]
        [('0 <= t <= 1', True), ('1 < t <= 2', False)]
    """

    market: ParametricMarket
    regimes: tuple[Regime, ...]
    cheapest: bool = False
    eps: Expr | None = None
    relaxed: bool = False
    unsettled: str | None = None
    _is_verdict: bool = field(default=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        for regime in self.regimes:
            components = regime.components or ()
            in_market(self.market, (regime, *components, *(regime.agents or ()), *(regime.violations or ())))
            in_market(self.market, (piece for component in components for piece in component.pieces))

    @property
    def complete(self) -> bool:
        """Whether the regimes cover the range."""
        whole = functions(self.market).parameter.range
        return any((last.high, last.high_closed) == (whole.high, whole.high_closed) for last in self.regimes[-1:])

    @property
    def holds(self) -> bool | None:
        if not all(regime.holds for regime in self.regimes):
            return False
        return None if self._is_verdict and not self.complete else self.complete

    def __bool__(self) -> bool:
        return bool(self.holds)

    def __iter__(self) -> Iterator[Regime]:
        return iter(self.regimes)

    @takes_floats
    def at(self, value: object, *, floats: FloatMode | None = None) -> Regime:
        """The regime that holds a value of the parameter.

        Args:
            value: A number in the range.
            floats: How floats that look rounded are read, as in `exact`.

        Returns:
            A Regime.

        Raises:
            NotSettled: `solve` stopped before it had finished that regime.

        Example:
            >>> from hzexact import ParametricMarket, solve
            >>> market = ParametricMarket([[1, 0]], ["m"], [1, "m - 1"], parameter="m", range="[2, oo)")
            >>> solve(market).at(5).components[0].prices
            (m, 0)
        """
        functions(self.market).parameter.check_in_range(value)
        for regime in self.regimes:
            if regime.contains(value):
                return regime
        raise NotSettled(f"the regime of that value is not known: {self.unsettled}")
