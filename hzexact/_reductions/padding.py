"""Padding (Appendix A): N copies of every agent and good, and the way back.

Give each good the least price of its copies, and each agent her copies' average bundle. No cost rises, and no
optimal value changes, so an ε-equilibrium of the padded market becomes an ε-equilibrium of the original.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeVar

from flint import fmpz

from .._arguments import as_flag, option
from .._core.labels import in_order, split_labels, table_in_order, with_labels
from .._core.market import Market, as_market
from .._core.verify import Verdict, verify
from .._errors import InputError
from .._notes import note
from .._numbers import MatrixLike, NumberLike, VectorLike, exact, matrix, vector
from .._numbers.floats import FloatMode, takes_floats
from .checks import check_size, number, whole

T = TypeVar("T")

_MAX_BITS = 3000  # of N, so that the padded market can be read back
_MAX_POWER_BITS = 10**7  # of the power of n whose root N is, so that it is quick to compute


@takes_floats
def copies_for(market: Market, exponent: NumberLike, *, floats: FloatMode | None = None) -> int:
    """The number of copies N = ⌈n^(5/c)⌉ that Appendix A takes, where n is the number of agents.

    Args:
        market: A Market with a whole number of agents.
        exponent: The positive rational c.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        N. Then 1/(nN)^c <= 1/n⁵.

    Example:
        >>> from hzexact import Market
        >>> from hzexact.reductions import copies_for
        >>> copies_for(Market([[1, 0], [1, 0]]), 2)
        6
    """
    where = option("exponent", None)
    n, c = whole(sum(as_market(market).demands), "the number of agents"), number(exponent, where)
    if c <= 0:
        raise InputError(f"{where}: it must be positive")
    power = 5 / c
    bits = power.numerator * n.bit_length()
    if max(bits, power.denominator) > _MAX_POWER_BITS or bits > _MAX_BITS * power.denominator:
        raise InputError(f"{where}: n^(5/c) is too large to work out; give a larger exponent, with fewer digits")
    return int((fmpz(n) ** power.numerator - 1).root(power.denominator)) + 1


def _as_copies(copies: object) -> int:
    count = whole(copies, option("copies", None))
    if not 1 <= count <= 2**_MAX_BITS:
        raise InputError(f"{option('copies', None)}: give a number from 1 to 2^{_MAX_BITS}")
    return count


def _repeated(entries: Iterable[T], times: int) -> list[T]:
    return [entry for entry in entries for _ in range(times)]


def _copy_names(names: Sequence[str], times: int) -> tuple[str, ...]:
    return tuple(f"{name}#{k}" for name in names for k in range(1, times + 1))


@takes_floats
def pad(market: Market, copies: NumberLike, *, expand: bool = False, floats: FloatMode | None = None) -> Market:
    """The market with several copies of every agent and good (Appendix A).

    Args:
        market: A Market.
        copies: How many. The groups become that many times as large.
        expand: Give each copy a row or a column of its own instead, so that the copies of a good may differ in price.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        A Market.

    Example:
        >>> from hzexact import Market
        >>> from hzexact.reductions import pad
        >>> pad(Market([[1, 0], [1, 0]]), 2, expand=True).goods
        ('G1#1', 'G1#2', 'G2#1', 'G2#2')
    """
    market, n = as_market(market), _as_copies(copies)
    if not as_flag(expand, "expand"):
        demands, supplies = ([n * size for size in sizes] for sizes in (market.demands, market.supplies))
        return Market(market.utilities, demands, supplies, market.agents, market.goods, unsold=market.unsold)
    check_size(n * len(market.agents), n * len(market.goods), "use fewer copies, or do not expand them")
    if market.unsold:
        note(f"the copies of {market.agents[-1]} are ordinary agents: they may hold goods that are not the cheapest")
    utilities = _repeated((_repeated(row, n) for row in market.utilities), n)
    sizes = _repeated(market.demands, n), _repeated(market.supplies, n)
    return Market(utilities, *sizes, _copy_names(market.agents, n), _copy_names(market.goods, n))


@takes_floats
def unpad(
    market: Market,
    copies: NumberLike,
    prices: VectorLike,
    allocation: MatrixLike,
    *,
    eps: NumberLike | None = None,
    floats: FloatMode | None = None,
) -> Verdict:
    """Take a candidate of the padded market back to the original one, and verify it there.

    Args:
        market: The original Market.
        copies: As given to `pad`.
        prices, allocation: Of the padded market, expanded or not. Labels are matched to its names.
        eps: Verify under Definition 2.3 with this tolerance, and not under Definition 2.1.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        The Verdict on each good's least price and each agent's average bundle.

    Example:
        >>> from hzexact import Market
        >>> from hzexact.reductions import unpad
        >>> verdict = unpad(Market([[1, 0], [1, 0]]), 2, ["2.01", 2, 0, 0], [["1/4"] * 4] * 4)
        >>> print(verdict.holds, *verdict.prices)
        True 2 0
    """
    market, n = as_market(market), _as_copies(copies)
    labels, entries = split_labels(prices, "prices")
    given = vector(entries, "prices", exact)
    agents, goods, width = market.agents, market.goods, 1  # one agent has so many rows, and one good so many columns
    if len(given) == n * len(goods) and (n > 1 or labels == _copy_names(goods, 1)):
        agents, goods, width = _copy_names(agents, n), _copy_names(goods, n), n
    p = in_order(with_labels(given, labels), goods, "good", "prices")
    x = matrix(table_in_order(allocation, agents, goods, "allocation"), "allocation", exact)
    if len(p) != len(goods) or len(x) != len(agents) or len(x[0]) != len(goods):
        raise InputError(
            f"give {len(market.goods)} prices and an allocation of {len(market.agents)} rows of {len(market.goods)}, "
            "or that many for each copy if the market was expanded"
        )
    row_blocks = [x[i : i + width] for i in range(0, len(x), width)]
    columns = [slice(j, j + width) for j in range(0, len(p), width)]
    average = [[sum(sum(row[j]) for row in block) / Fraction(n) for j in columns] for block in row_blocks]
    return verify(market, [min(p[j]) for j in columns], average, eps=eps)
