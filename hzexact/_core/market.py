"""Markets. A row is a group of identical agents and a column a good; a group is never expanded."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from .._errors import InputError
from .._lp import dot
from .._numbers import Real, exact, matrix, rational, show, vector
from .._numbers.floats import FloatMode, floats_read_as
from .._numbers.parse import quoted
from .labels import by_position, in_order, table_in_order
from .record import Record

Vector: TypeAlias = tuple[Real, ...]
Allocation: TypeAlias = tuple[Vector, ...]


@dataclass(frozen=True, init=False)
class Market(Record):
    """An immutable Hylland-Zeckhauser market.

    Row i of `utilities` is a group of `demands[i]` identical agents, each with one dollar, who each need one
    unit. Column j is a good with one price, of which there are `supplies[j]` units. Sizes default to 1.
    With `unsold`, the last row stands for spare goods: its utilities are 0, and it may hold only the cheapest.
    """

    utilities: tuple[tuple[Fraction, ...], ...]
    demands: tuple[Fraction, ...]
    supplies: tuple[Fraction, ...]
    agents: tuple[str, ...]
    goods: tuple[str, ...]
    unsold: bool = False

    def __init__(
        self,
        utilities: Any,
        demands: Any = None,
        supplies: Any = None,
        agents: Iterable[str] | None = None,
        goods: Iterable[str] | None = None,
        *,
        unsold: bool = False,
        floats: FloatMode | None = None,
    ) -> None:
        with floats_read_as(floats):
            self._read(*by_position(utilities, demands, supplies, agents, goods), unsold)

    def _read(self, utilities: Any, demands: Any, supplies: Any, agents: Any, goods: Any, unsold: bool) -> None:
        rows = matrix(utilities, "utilities", rational)
        if not rows or not rows[0]:
            raise InputError("utilities: give at least one agent and one good, as in [[1, 0], [0, 1]]")
        if unsold is not False and (unsold is not True or any(rows[-1])):
            raise InputError("unsold: it may only be true, and then the last row of utilities must be all 0")
        n, m = len(rows), len(rows[0])
        vars(self).update(
            utilities=rows,
            demands=_sizes(demands, "demands", n, "row"),
            supplies=_sizes(supplies, "supplies", m, "column"),
            agents=_names(agents, "agents", n, "row"),
            goods=_names(goods, "goods", m, "column"),
            unsold=unsold,
        )
        if sum(self.demands) != sum(self.supplies):
            raise InputError(
                f"total demand is {show(sum(self.demands))} but total supply is {show(sum(self.supplies))}; "
                'set "demands" and "supplies" so that they are equal, or use --balance'
            )

    def _takes_cheapest(self, i: int, cheapest: bool) -> bool:
        return cheapest or (self.unsold and i == len(self.agents) - 1)

    def values(self, allocation: Any) -> Vector:
        """What one agent of each group gets from an allocation of group totals."""
        rows = as_allocation(self, allocation)
        return tuple(dot(u, x) / d for u, x, d in zip(self.utilities, rows, self.demands, strict=True))

    def welfare(self, allocation: Any) -> Real:
        """The total value, over all agents."""
        return dot(self.demands, self.values(allocation))


def _sizes(given: Any, where: str, count: int, line: str) -> tuple[Fraction, ...]:
    sizes = (Fraction(1),) * count if given is None else vector(given, where, rational)
    if len(sizes) != count:
        raise InputError(f"{where}: found {len(sizes)} entries; give {count}, one for each {line} of utilities")
    for k, size in enumerate(sizes, 1):
        if size <= 0:
            raise InputError(f"{where}, entry {k}: a size must be positive; raise it or remove that {line}")
    return sizes


def _names(given: Iterable[str] | None, where: str, count: int, line: str) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{where[0].upper()}{k}" for k in range(1, count + 1))
    names = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str | Mapping | Set) else ()
    if len(names) != count or not all(isinstance(name, str) and name.strip() for name in names):
        raise InputError(f"{where}: give a list of {count} names in quotes, one for each {line} of utilities")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise InputError(f"{where}: {quoted(name)} is used {times} times; give each {line} its own name")
    return tuple(map(str, names))


def as_market(market: Any) -> Market:
    if isinstance(market, Market):
        return market
    if hasattr(market, "parameter"):
        raise InputError("this needs a single market; set the parameter with market.at(value)")
    raise InputError(f"expected a Market, not a {type(market).__name__}; build one with Market(utilities)")


def as_prices(market: Market, prices: Any) -> Vector:
    result = vector(in_order(prices, market.goods, "good", "prices"), "prices", exact)
    if len(result) != len(market.goods):
        raise InputError(f"prices: found {len(result)} entries; give {len(market.goods)}, one for each good")
    return result


def as_allocation(market: Market, allocation: Any) -> Allocation:
    rows = matrix(table_in_order(allocation, market.agents, market.goods, "allocation"), "allocation", exact)
    if len(rows) != len(market.agents) or len(rows[0]) != len(market.goods):
        raise InputError(
            f"allocation: give {len(market.agents)} rows of {len(market.goods)} entries, "
            "a row for each agent and an entry for each good"
        )
    return rows
