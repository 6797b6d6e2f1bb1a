"""The setting of Sections 3.3 to 3.5, and the constants that stand for the paper's O(·) terms.

(x, p) is an ε-equilibrium of M_H with ε = 1/n⁵, and a group's price is its least one. The lemmas on variable
gadgets prove the price bounds below, and those on edge gadgets assume them.

An agent's bundle is always read as if she had bought the cheapest good of each group, and a good of price 0 in
place of each worthless one. That keeps its value and does not raise its cost, so Section 3.1 still applies.
"""

from __future__ import annotations

from typing import Any

from sympy import Rational, symbols

from hzexact._reductions import constants as _constants
from hzexact._reductions import gadgets as _gadgets

from ._steps import near, within

m, n, level, out_degree, in_degree = symbols("m n l d_out d_in")
p_u, p_v, p_e, q2, q3 = symbols("p_u p_v p_e q2 q3")

TINY = 1 / m**11
"""A bound on every error that shrinks with n."""

Q1_ERROR, Q2_ERROR, Q3_ERROR = 80 / m**9, 40 / m**7, 150 / m**7
EDGE_PRICE_ERROR = Rational(8, 5) / m**4


def large() -> Any:
    return m >= _constants.LEAST_M


def scope() -> str:
    return f"For all m >= {_constants.LEAST_M}"


def degrees() -> list[Any]:
    return [within(degree, 0, _constants.MAX_DEGREE) for degree in (out_degree, in_degree)]


def market_size() -> Any:
    """There is at least one node."""
    return n >= _gadgets.node_agents(m).size


def first_price(q1: Any) -> Any:
    """Lemma 3.10, for G_{v,1}."""
    return within(q1, 0, 1 / m**2 + Q1_ERROR)


def other_prices(q1: Any) -> list[Any]:
    """Lemma 3.10, for G_{v,2} and G_{v,3}."""
    return [near(q2, (1 + q1) / 2, Q2_ERROR), near(q3, 2 - q1, Q3_ERROR)]


def edge_price() -> Any:
    """Lemma 3.16."""
    return within(p_e, 2 - TINY, 2 + EDGE_PRICE_ERROR)


def edge_prices() -> list[Any]:
    """All that is known of the prices around an edge e = (u, v). Here q2 and q3 belong to u."""
    return [large(), first_price(p_u), first_price(p_v), *other_prices(p_u), edge_price()]


def edge_groups() -> list[tuple[Any, _gadgets.Group]]:
    """The groups of A_e, each after the number of its levels."""
    levels = _gadgets.levels(m)
    stepped = {2: _gadgets.edge_2, 3: _gadgets.edge_3, 4: _gadgets.edge_4}
    return [(1, _gadgets.edge_1(m)), *((levels[k], group(m, level)) for k, group in stepped.items())]


def admirers(good: str) -> Any:
    """How many agents of one A_e value a good."""
    return sum(count * group.size for count, group in edge_groups() if good in group.utilities)


def node_admirers(index: int) -> Any:
    """How many agents outside A_v value G_{v,index}."""
    return out_degree * admirers(f"G[u,{index}]") + in_degree * admirers(f"G[v,{index}]")
