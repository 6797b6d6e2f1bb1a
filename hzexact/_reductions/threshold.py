"""The market M_H of Section 3.2. Node v's strategy is read from the price of G_{v,1}."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from .._core.market import Market
from .._errors import InputError
from .._numbers.parse import quoted
from . import constants as _constants
from . import gadgets as _gadgets
from .checks import check_size, prices_by_name, whole
from .game import Profile, ThresholdGame, as_game, as_kappa, check_strategies

_MAX_M = 10**9  # only a game without edges gets this far


def sufficient_m(kappa: Any) -> int:
    """The least m for which the proof of Theorem 3.1 gives a κ-equilibrium of every game.

    It rests on explicit bounds for the O(1) terms of Lemma 3.12, which proofs/ establishes.
    """
    if not (value := as_kappa(kappa)):
        raise InputError("kappa: no m is enough for 0; give a positive kappa, such as 1/4")
    if value * _MAX_M < 1:
        raise InputError(f"kappa: it would need an m above {_MAX_M:,}; give a larger kappa")
    return _constants.least_m(value)


def edge_name(u: str, v: str) -> str:
    return f"{u}->{v}"


def admit(game: ThresholdGame, m: Any) -> int:
    """m as an int, if the construction covers it and the game."""
    as_game(game)
    if (size := whole(m, "m")) < 2:
        raise InputError("m: it must be at least 2; at m = 1, A[e,4,l] has a utility of 3/2 and G[v,1] may be empty")
    if size > _MAX_M:
        raise InputError(f"m: it may be at most {_MAX_M:,}")
    for node in game.nodes:
        if "," in node or "->" in node:
            raise InputError(f'node {quoted(node)}: "," and "->" are kept for the names of groups; rename it')
    for u, v in game.edges:
        if u == v:
            raise InputError(
                f"node {quoted(u)} has a self-loop, and Lemma 3.12 needs the two ends of an edge to differ; "
                "replace the loop by a cycle"
            )
    for end, way in enumerate(("out", "in")):
        for node, degree in Counter(edge[end] for edge in game.edges).items():
            if degree > _constants.MAX_DEGREE:
                raise InputError(
                    f"node {quoted(node)} has {way}-degree {degree}, and the error bounds of Section 3 need at most "
                    f"{_constants.MAX_DEGREE}; remove an edge"
                )
    nodes, edges = len(game.nodes), len(game.edges)
    groups = nodes + edges * (2 + sum(_gadgets.levels(size).values()))
    check_size(groups, 3 * nodes + edges + 1, "use a smaller m (a larger kappa) or a smaller game")
    return size


def _goods(game: ThresholdGame, m: int) -> dict[str, int]:
    """Each good's supply: three goods for each node, then one for each edge, then the dummy."""
    out, into = (Counter(edge[end] for edge in game.edges) for end in (0, 1))
    goods: dict[str, int] = {}
    for v in game.nodes:
        goods |= _gadgets.node_goods(m, out[v], into[v], v)
    for u, v in game.edges:
        goods |= _gadgets.edge_goods(m, edge_name(u, v))
    return goods | {_gadgets.DUMMY: _gadgets.threshold_dummies(m, len(game.nodes), len(game.edges))}


def _groups(game: ThresholdGame, m: int) -> Iterator[tuple[str, _gadgets.Group]]:
    for v in game.nodes:
        yield f"A[{v}]", _gadgets.node_agents(m, v)
    for u, v in game.edges:
        e = edge_name(u, v)
        yield f"A[{e},*]", _gadgets.edge_star(m, e)
        yield f"A[{e},1]", _gadgets.edge_1(m, u, v)
        for kind, levels in _gadgets.levels(m).items():
            for level in range(1, levels + 1):
                yield f"A[{e},{kind},{level}]", _ladder_group(m, kind, level, u, v)


def _ladder_group(m: int, kind: int, level: int, u: str, v: str) -> _gadgets.Group:
    """A_{e,kind,level}."""
    e = edge_name(u, v)
    if kind == 4:
        return _gadgets.edge_4(m, level, e, u, v)
    return _gadgets.edge_2(m, level, e, v) if kind == 2 else _gadgets.edge_3(m, level, e, u)


def threshold_market(game: ThresholdGame, m: Any) -> Market:
    """M_H, in groups that have the paper's names: A[u->v,4,7] is A_{e,4,7} for the edge e = (u, v)."""
    m = admit(game, m)
    return _gadgets.assemble(_goods(game, m), _groups(game, m))


def decode_threshold(game: ThresholdGame, m: Any, prices: Any, kappa: Any = None) -> Profile:
    """The strategies x_v = min(1, m²·p(G_{v,1})) at these prices of M_H, which are normalized but not verified."""
    m = admit(game, m)
    price = prices_by_name(_goods(game, m), prices)
    return check_strategies(game, [min(Fraction(1), m**2 * price[f"G[{v},1]"]) for v in game.nodes], kappa)
