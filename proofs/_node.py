"""The exact equilibria of the variable gadget of a node v, with the rest of the market as outside demand."""

from __future__ import annotations

from sympy import symbols

from hzexact._reductions import constants as _constants
from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import GadgetCases

from ._markets import m
from ._steps import gadget, within

offset, OUTSIDE = symbols("S"), symbols("z1:4")
FEW = 145 * m**3
"""More than S_v, and than the number of agents outside who value any one group of G_v."""


def exact() -> GadgetCases:
    """When the agents outside who value G_{v,l} buy z_l of it."""
    goods = _gadgets.node_goods(m, 0, 0)
    goods["G[v,1]"] = (goods["G[v,1]"] - _gadgets.offset(m, 0, 0)).expand() + offset
    known = [m >= _constants.LEAST_M, within(offset, -FEW, FEW), *(within(z, 0, FEW) for z in OUTSIDE)]
    taken = dict(zip(goods, OUTSIDE, strict=True))
    return gadget({"A": _gadgets.node_agents(m)}, goods, outside_demand=taken, leftovers=True, assuming=known)
