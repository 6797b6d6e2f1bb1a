"""The paper's two constructions, from the sizes and utilities of which `hzexact.reductions` builds its markets."""

from __future__ import annotations

from sympy import Symbol, symbols

from hzexact._reductions import constants as _constants
from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import Construction, GadgetTable

from ._ledger import once

m, level = symbols("m l")
DEGREES = Symbol("degree[out]"), Symbol("degree[in]")


def edge_agents() -> dict[str, tuple[_gadgets.Term, ...]]:
    """A_{e,*} is called A[e,0]. A[e,k] stands for the groups A_{e,k,l} of all levels."""
    levels = _gadgets.levels(m)
    return {
        "A[e,0]": _gadgets.edge_star(m),
        "A[e,1]": _gadgets.edge_1(m),
        "A[e,2]": (*_gadgets.edge_2(m, level), levels[2]),
        "A[e,3]": (*_gadgets.edge_3(m, level), levels[3]),
        "A[e,4]": (*_gadgets.edge_4(m, level), levels[4]),
    }


@once
def threshold() -> Construction:
    """M_H, for degrees at most 3 and no self-loop. An edge e = (u, v) goes `out` of u and `in` to v."""
    node = GadgetTable(
        agents={"A[v]": _gadgets.node_agents(m)},
        goods=_gadgets.node_goods(m, *DEGREES),
        assuming=[degree <= _constants.MAX_DEGREE for degree in DEGREES],
    )
    edge = GadgetTable(edge_agents(), _gadgets.edge_goods(m), ends={"out": ("v", "u"), "in": ("v", "v")})
    return Construction({"v": node, "e": edge}, "m >= 2")


@once
def sat() -> Construction:
    """The market of Section 4.1. A_{j,*} is called A[j,0]. The m agents A_j are the others, whatever they value."""
    k = _gadgets.scale(m)
    first, second = _gadgets.variable_agents(k)
    variable = GadgetTable({"A[i,1]": first, "A[i,2]": second}, _gadgets.variable_goods(k))
    clause = GadgetTable({"A[j,0]": _gadgets.clause_star(k)}, _gadgets.clause_goods(k))
    return Construction({"i": variable, "j": clause}, "m >= 2", others=m * _gadgets.clause_agent([]).size)
