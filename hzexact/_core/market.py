"""Markets. A row is a group of identical agents and a column a good; a group is never expanded."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from .._arguments import in_own_terms, is_bool
from .._errors import InputError
from .._lp import dot
from .._numbers import MatrixLike, Real, VectorLike, exact, matrix, rational, show, vector
from .._numbers.floats import FloatMode, floats_read_as, takes_floats
from .._numbers.parse import quoted
from .labels import Kind, by_position, default_names, in_order, table_in_order
from .record import Record, finished

Vector: TypeAlias = tuple[Real, ...]
Allocation: TypeAlias = tuple[Vector, ...]


@dataclass(frozen=True, init=False)
class Market(Record):
    """An immutable Hylland-Zeckhauser market. Its arguments become its fields, as tuples of Fractions and names.

    Args:
        utilities: A row for each group of identical agents, and a column for each good. Entries are rational, in any
            form that `exact` reads. A DataFrame, or a dict of dicts with the agents outside, gives its names too.
        demands: How many agents each group has (1). Each has one dollar, and needs one unit.
        supplies: How many units of each good there are (1). The two totals must be equal; see `balance`. Sizes in a
            Series or a dict are matched by label.
        agents, goods: The names. Without any, they are A1, A2, ... and G1, G2, ...
        unsold: The last row stands for spare goods: its utilities are 0, and it may hold only the cheapest.
        floats: "nearest" or "exact", to convert floats that look rounded, as in `exact`.

    Example:
        >>> from hzexact import Market
        >>> market = Market({"Ann": {"Attic": 1, "Barn": "1/2"}, "Bob": {"Attic": 1, "Barn": 0}})
        >>> market.goods
        ('Attic', 'Barn')
        >>> print(market.welfare([[0, 1], [1, 0]]))
        3/2
        >>> Market([[1 / 3, 1], [1, 0]], floats="nearest").utilities[0]
        (Fraction(1, 3), Fraction(1, 1))
    """

    utilities: tuple[tuple[Fraction, ...], ...]
    demands: tuple[Fraction, ...]
    supplies: tuple[Fraction, ...]
    agents: tuple[str, ...]
    goods: tuple[str, ...]
    unsold: bool = False

    def __init__(
        self,
        utilities: MatrixLike,
        demands: VectorLike | None = None,
        supplies: VectorLike | None = None,
        agents: Iterable[str] | None = None,
        goods: Iterable[str] | None = None,
        *,
        unsold: bool = False,
        floats: FloatMode | None = None,
    ) -> None:
        with floats_read_as(floats):
            parts = market_parts(utilities, demands, supplies, agents, goods)
        if not is_bool(unsold) or (unsold and any(parts.utilities[-1])):
            raise InputError("unsold: it may only be true, and then the last row of utilities must be all 0")
        demand, supply = sum(parts.demands), sum(parts.supplies)
        if demand != supply:
            balance = in_own_terms("hzexact.balance in place of Market (for a file, balance=True)", "--balance")
            raise InputError(
                f"total demand is {show(demand)} but total supply is {show(supply)}; "
                f'set "demands" and "supplies" so that they are equal, or use {balance}'
            )
        vars(self).update(parts._asdict(), unsold=bool(unsold))
        self.__post_init__()

    @takes_floats
    def values(self, allocation: MatrixLike, *, floats: FloatMode | None = None) -> Vector:
        """What one agent of each group gets from an allocation.

        Args:
            allocation: Each group's total of each good.
            floats: How floats that look rounded are read, as in `exact`.

        Returns:
            A value for each group.

        Example:
            >>> from hzexact import Market
            >>> print(*Market([[1, 0]], [2]).values([[1, 1]]))
            1/2
        """
        rows = as_allocation(self, allocation)
        return finished(tuple(dot(u, x) / d for u, x, d in zip(self.utilities, rows, self.demands, strict=True)))

    @takes_floats
    def welfare(self, allocation: MatrixLike, *, floats: FloatMode | None = None) -> Real:
        """The total value of an allocation, over all agents.

        Args:
            allocation: Each group's total of each good.
            floats: How floats that look rounded are read, as in `exact`.

        Returns:
            An exact number.

        Example:
            >>> from hzexact import Market
            >>> print(Market([[1, 0]], [2]).welfare([[1, 1]]))
            1
        """
        return dot(self.demands, self.values(allocation))


def takes_cheapest(market: Market, i: int, cheapest: bool) -> bool:
    """Whether the cheapest-bundle rule binds group i. It always binds the holder of unsold goods."""
    return cheapest or (market.unsold and i == len(market.agents) - 1)


class MarketParts(NamedTuple):
    utilities: tuple[tuple[Fraction, ...], ...]
    demands: tuple[Fraction, ...]
    supplies: tuple[Fraction, ...]
    agents: tuple[str, ...]
    goods: tuple[str, ...]


def market_parts(utilities: object, demands: object, supplies: object, agents: object, goods: object) -> MarketParts:
    """The arguments of Market, read and checked, but for the equality of the totals."""
    given = by_position(utilities, demands, supplies, agents, goods)
    rows = matrix(given.utilities, "utilities", rational)
    if not rows or not rows[0]:
        raise InputError("utilities: give at least one agent and one good, as in [[1, 0], [0, 1]]")
    n, m = len(rows), len(rows[0])
    return MarketParts(
        rows,
        _sizes(given.demands, "demands", n, "row"),
        _sizes(given.supplies, "supplies", m, "column"),
        _names(given.agents, "agent", n, "row"),
        _names(given.goods, "good", m, "column"),
    )


def _sizes(given: object, where: str, count: int, line: str) -> tuple[Fraction, ...]:
    sizes = (Fraction(1),) * count if given is None else vector(given, where, rational)
    if len(sizes) != count:
        raise InputError(f"{where}: found {len(sizes)} entries; give {count}, one for each {line} of utilities")
    for k, size in enumerate(sizes, 1):
        if size <= 0:
            raise InputError(f"{where}, entry {k}: a size must be positive; raise it or remove that {line}")
    return sizes


def _names(given: Iterable[object] | None, kind: Kind, count: int, line: str) -> tuple[str, ...]:
    if given is None:
        return default_names(kind, count)
    names = tuple(given)
    if len(names) != count or not all(isinstance(name, str) and name.strip() for name in names):
        raise InputError(f"{kind}s: give a list of {count} names in quotes, one for each {line} of utilities")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise InputError(f"{kind}s: {quoted(str(name))} is used {times} times; give each {line} its own name")
    return tuple(map(str, names))


def as_market(market: object) -> Market:
    if not isinstance(market, Market):
        mend = "build one with Market(utilities), or set a parameter with market.at(value)"
        raise InputError(f"expected a Market, not a {type(market).__name__}: this needs a single market; {mend}")
    return market


def as_prices(market: Market, prices: object) -> Vector:
    result = vector(in_order(prices, market.goods, "good", "prices"), "prices", exact)
    if len(result) != len(market.goods):
        raise InputError(f"prices: found {len(result)} entries; give {len(market.goods)}, one for each good")
    return result


def as_allocation(market: Market, allocation: object) -> Allocation:
    rows = matrix(table_in_order(allocation, market.agents, market.goods, "allocation"), "allocation", exact)
    if len(rows) != len(market.agents) or len(rows[0]) != len(market.goods):
        raise InputError(
            f"allocation: give {len(market.agents)} rows of {len(market.goods)} entries, "
            "a row for each agent and an entry for each good"
        )
    return rows


def as_halves(market: Market, prices: object, allocation: object) -> tuple[Vector | None, Allocation | None]:
    """Of a candidate. A half that is not given stays None."""
    p = None if prices is None else as_prices(market, prices)
    x = None if allocation is None else as_allocation(market, allocation)
    return p, x
