"""Padding (Appendix A): N copies of every agent and good, and the way back.

Give each good the least price of its copies, and each agent her copies' average bundle. No cost rises, and no
optimal value changes, so an ε-equilibrium of the padded market becomes an ε-equilibrium of the original.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import fmpz

from .._core.market import Market, as_market
from .._core.verify import Verdict, verify
from .._errors import InputError
from .._numbers import exact, matrix, vector
from .checks import check_size, number, whole

_MAX_BITS = 3000  # of N, so that the padded market can be read back
_MAX_POWER_BITS = 10**7


def copies_for(market: Market, exponent: Any) -> int:
    """N = ⌈n^(5/c)⌉ for the exponent c, where n is the number of agents. Then 1/(nN)^c <= 1/n⁵."""
    n, c = whole(sum(as_market(market).demands), "the number of agents"), number(exponent, "exponent")
    if c <= 0:
        raise InputError("exponent: it must be positive")
    power = 5 / c
    bits = power.numerator * n.bit_length()
    if max(bits, power.denominator) > _MAX_POWER_BITS or bits > _MAX_BITS * power.denominator:
        raise InputError("exponent: n^(5/c) is too large to work out; give a larger exponent, with fewer digits")
    return int((fmpz(n) ** power.numerator - 1).root(power.denominator)) + 1


def _as_copies(copies: Any) -> int:
    if not 1 <= (count := whole(copies, "copies")) <= 2**_MAX_BITS:
        raise InputError(f"copies: give a number from 1 to 2^{_MAX_BITS}")
    return count


def pad(market: Market, copies: Any, *, expand: bool = False) -> Market:
    """The market with that many copies of every agent and good.

    Its groups are that many times as large. With `expand`, each copy has a row or column of its own instead,
    named "G1#1", "G1#2" and so on, so that the copies of a good may differ in price.
    """
    market, n = as_market(market), _as_copies(copies)
    if not expand:
        demands, supplies = ([n * size for size in sizes] for sizes in (market.demands, market.supplies))
        return Market(market.utilities, demands, supplies, market.agents, market.goods, unsold=market.unsold)
    check_size(n * len(market.agents), n * len(market.goods), "use fewer copies, or do not expand them")

    def repeated(items: Any) -> list[Any]:
        return [item for item in items for _ in range(n)]

    agents, goods = ([f"{name}#{k + 1}" for name in names for k in range(n)] for names in (market.agents, market.goods))
    utilities = repeated(map(repeated, market.utilities))
    return Market(utilities, repeated(market.demands), repeated(market.supplies), agents, goods)


def unpad(market: Market, copies: Any, prices: Any, allocation: Any, *, eps: Any = None) -> Verdict:
    """Turn a candidate of the padded market, expanded or not, into one of `market`, and verify that at `eps`."""
    market, n = as_market(market), _as_copies(copies)
    p, x = vector(prices, "prices", exact), matrix(allocation, "allocation", exact)
    agents, goods = len(market.agents), len(market.goods)
    width = 1 if len(p) == goods else n
    if len(p) != goods * width or len(x) != agents * width or len(x[0]) != len(p):
        raise InputError(
            f"give {goods} prices and an allocation of {agents} rows of {goods}, "
            "or that many for each copy if the market was expanded"
        )
    rows, columns = ([slice(k * width, (k + 1) * width) for k in range(size)] for size in (agents, goods))
    average = [[sum(share for row in x[i] for share in row[j]) / Fraction(n) for j in columns] for i in rows]
    return verify(market, [min(p[j]) for j in columns], average, eps=eps)
