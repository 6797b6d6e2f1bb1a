"""The variable gadget of a node v. A_v gets y_l of G_{v,l}, whose least price is q_l."""

from __future__ import annotations

from typing import Any

from sympy import symbols

from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import GadgetCases

from ._section_3 import TINY, large, m, market_size, n, q2, q3
from ._steps import follows, gadget, within

q1, offset, slope, intercept = symbols("q1 S slope intercept")
PRICES, TOTALS, OUTSIDE = (q1, q2, q3), symbols("y1:4"), symbols("z1:4")

FEW = 145 * m**3
"""Claim 3.17's O(m³)."""


def utilities() -> list[Any]:
    return list(_gadgets.node_agents(m).utilities.values())


def shares() -> list[Any]:
    """The supplies of the three groups, less the offset S_v."""
    first, *others = _gadgets.node_goods(m, 0, 0).values()
    return [(first - _gadgets.offset(m, 0, 0)).expand(), *others]


def approximate() -> list[Any]:
    """What an ε-equilibrium forces on the prices, given Claim 3.17. `slope` is 1/α and `intercept` is μ/α."""
    size, eps, known = _gadgets.node_agents(m).size, 1 / n**5, [large(), market_size()]
    # By Lemma 3.5, each of the three goods is at most size·2ε/y_l-suboptimal; and 1/α <= 20n.
    gaps = [20 * n * size * 2 * eps / (share - FEW) <= TINY for share in shares()]
    follows([*gaps, 20 * n * eps <= TINY], known, "the errors are tiny")
    on_the_line = [within(q - slope * u + intercept, 0, TINY) for q, u in zip(PRICES, utilities(), strict=True)]
    # Corollary 3.7: A_v spends its budgets on them.
    most = [shares()[0] + FEW, *shares()[1:]]
    budgets = [
        sum(q * (share - FEW) for q, share in zip(PRICES, shares(), strict=True)) <= size * (1 + TINY),
        sum(q * amount for q, amount in zip(PRICES, most, strict=True)) >= size * (1 - TINY),
    ]
    return [large(), *(q >= 0 for q in PRICES), slope > 0, intercept >= 0, *on_the_line, *budgets]


def exact() -> GadgetCases:
    """The exact equilibria, when the agents outside who value G_{v,l} buy z_l of it."""
    names = list(_gadgets.node_goods(m, 0, 0))
    goods = dict(zip(names, [shares()[0] + offset, *shares()[1:]], strict=True))
    known = [large(), within(offset, -FEW, FEW), *(within(z, 0, FEW) for z in OUTSIDE)]
    taken = dict(zip(names, OUTSIDE, strict=True))
    return gadget({"A": _gadgets.node_agents(m)}, goods, outside_demand=taken, leftovers=True, assuming=known)
