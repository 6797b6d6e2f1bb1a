"""The sizes and utilities of the paper's gadgets, each written once.

The markets are built from these functions, and so are the proofs: m, K, a level or a degree may be a number or
a symbol. A good that a group does not list is worth 0 to it.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from .._core.market import Market

Term: TypeAlias = Any
"""An int, a Fraction, or a sympy expression."""

_ONE = Fraction(1)  # so that dividing by an int is exact
DUMMY = "dummy"


class Group(NamedTuple):
    """Identical agents."""

    size: Term
    utilities: dict[str, Term]


def assemble(goods: dict[str, Term], groups: Iterable[tuple[str, Group]]) -> Market:
    agents, rows = zip(*groups, strict=True)
    zero = Fraction(0)
    utilities = [[row.utilities.get(good, zero) for good in goods] for row in rows]
    return Market(utilities, [row.size for row in rows], list(goods.values()), agents, list(goods))


# Section 3.2. The defaults name an edge e = (u, v).


def offset(m: Term, out_degree: Term, in_degree: Term) -> Term:
    """S_v: the outside demand for G_v at which node v is indifferent."""
    return (24 * m**3 + 12 * m) * out_degree + (24 * m**3 + 15 * m) * in_degree - 3 * m


def node_goods(m: Term, out_degree: Term, in_degree: Term, v: str = "v") -> dict[str, Term]:
    return {f"G[{v},1]": m**10 + offset(m, out_degree, in_degree), f"G[{v},2]": 2 * m**10, f"G[{v},3]": 2 * m**10}


def node_agents(m: Term, v: str = "v") -> Group:
    """A_v."""
    first, second = _ONE / (2 * m**2 - 1), _ONE * (m**2 + 1) / (4 * m**2 - 2)
    return Group(5 * m**10, {f"G[{v},1]": first, f"G[{v},2]": second, f"G[{v},3]": _ONE})


def edge_goods(m: Term, e: str = "e") -> dict[str, Term]:
    return {f"G[{e}]": 32 * m**5}


def edge_star(m: Term, e: str = "e") -> Group:
    """A_{e,*}."""
    return Group(64 * m**5, {f"G[{e}]": _ONE})


def edge_1(m: Term, u: str = "u", v: str = "v") -> Group:
    """A_{e,1}."""
    return Group(48 * m**3, {f"G[{u},3]": _ONE, f"G[{v},1]": _ONE / 2})


def edge_2(m: Term, level: Term, e: str = "e", v: str = "v") -> Group:
    """A_{e,2,l}."""
    return Group(6, {f"G[{e}]": _ONE, f"G[{v},1]": _ONE * level / (2 * m**3)})


def edge_3(m: Term, level: Term, e: str = "e", u: str = "u") -> Group:
    """A_{e,3,l}."""
    return Group(8, {f"G[{e}]": _ONE, f"G[{u},1]": _ONE * level / (2 * m**3)})


def edge_4(m: Term, level: Term, e: str = "e", u: str = "u", v: str = "v") -> Group:
    """A_{e,4,l}."""
    second = _ONE / 4 + _ONE / (4 * m**2) + _ONE / m**3
    return Group(18, {f"G[{e}]": _ONE, f"G[{v},1]": _ONE * level / (2 * m**3), f"G[{u},2]": second})


def levels(m: Term) -> dict[int, Term]:
    """The level l of A_{e,k,l} runs from 1 to levels(m)[k]."""
    return {2: m, 3: m, 4: 2 * m}


def threshold_dummies(m: Term, nodes: Term, edges: Term) -> Term:
    return 3 * m * nodes + (32 * m**5 + 23 * m) * edges


# Section 4.1. The defaults name a variable i and a clause j.


def scale(clauses: Term) -> Term:
    """K."""
    return clauses**3


def variable_goods(k: Term, i: str = "i") -> dict[str, Term]:
    return {f"G[{i},1]": k, f"G[{i},2]": 2 * k, f"G[{i},3]": k}


def variable_agents(k: Term, i: str = "i") -> tuple[Group, Group]:
    """A_{i,1} and A_{i,2}."""
    low, high = _ONE / (2 * k**2), _ONE / k**2
    return Group(2 * k, {f"G[{i},1]": low, f"G[{i},2]": high}), Group(2 * k, {f"G[{i},3]": low, f"G[{i},2]": high})


def clause_goods(k: Term, j: str = "j") -> dict[str, Term]:
    return {f"G[{j}]": k}


def clause_star(k: Term, j: str = "j") -> Group:
    """A_{j,*}."""
    return Group(2 * k, {f"G[{j}]": _ONE / k**2})


def clause_agent(literal_goods: Iterable[str], j: str = "j") -> Group:
    """A_j. The good of the literal x_i is G_{i,1}, and that of its negation is G_{i,3}."""
    return Group(1, {f"G[{j}]": _ONE} | dict.fromkeys(literal_goods, Fraction(5, 6)))


def sat_dummies(k: Term, clauses: Term) -> Term:
    return (k + 1) * clauses


class Completeness(NamedTuple):
    """A gadget's part of the equilibrium of Section 4.2: prices, and each group's totals."""

    prices: dict[str, Term]
    totals: tuple[dict[str, Term], ...]


def clause_equilibrium(k: Term, literal_good: str, j: str = "j") -> Completeness:
    """For A_{j,*} and A_j, when the literal's good is free."""
    good, share = f"G[{j}]", _ONE * k / (2 * k + 1)
    star = {good: 2 * k * share, DUMMY: 2 * k * (1 - share)}
    return Completeness({good: 1 / share}, (star, {good: share, literal_good: 1 - share}))


def variable_equilibrium(k: Term, value: bool, clauses: Term, i: str = "i", sold: Term = 0) -> Completeness:
    """For A_{i,1} and A_{i,2}, when the variable has this value and this many clauses are assigned to it.

    `sold` is how much of the false literal's good goes to other agents. In the paper, none does.
    """
    free, middle, dear = (f"G[{i},{index}]" for index in ((1, 2, 3) if value else (3, 2, 1)))
    shared, taken = _ONE * (3 * k + sold) / 4, _ONE * clauses * (k + 1) / (2 * k + 1)
    first = {free: shared, middle: 2 * k - shared}
    second = {free: k - shared - taken, middle: shared, dear: k - sold, DUMMY: taken + sold}
    price = 4 / (5 - _ONE * sold / k) if sold else Fraction(4, 5)
    prices = {free: Fraction(0), middle: 2 * price, dear: price}
    return Completeness(prices, (first, second) if value else (second, first))
