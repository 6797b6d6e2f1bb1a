"""The market M_H of Section 3.2. Node v's strategy is read from the price of G_{v,1}."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from .._arguments import option
from .._core.market import Market
from .._errors import InputError
from .._numbers import NumberLike, VectorLike
from .._numbers.floats import FloatMode, takes_floats
from .._numbers.parse import quoted
from . import constants, gadgets
from .checks import check_size, prices_by_name, whole
from .game import Profile, ThresholdGame, as_game, as_kappa, check_strategies

_MAX_M = 10**9  # only a game without edges gets this far


@takes_floats
def sufficient_m(kappa: NumberLike, *, floats: FloatMode | None = None) -> int:
    """The least m for which the proof of Theorem 3.1 gives a κ-equilibrium of every game.

    It rests on explicit bounds for the O(1) terms of Lemma 3.12, which proofs/ establishes.

    Args:
        kappa: A rational between 0 and 1.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        That m, which is at least 16.

    Example:
        >>> from hzexact.reductions import sufficient_m
        >>> sufficient_m("1/4")
        66
    """
    value, where = as_kappa(kappa), option("kappa", None)
    if value == 0:
        raise InputError(f"{where}: no m is enough for 0; give a positive kappa, such as 1/4")
    if value * _MAX_M < 1:
        raise InputError(f"{where}: it would need an m above {_MAX_M:,}; give a larger kappa")
    return constants.least_m(value)


def edge_name(u: str, v: str) -> str:
    return f"{u}->{v}"


def _degrees(game: ThresholdGame) -> tuple[Counter[str], Counter[str]]:
    """Out, and in."""
    return Counter(u for u, _ in game.edges), Counter(v for _, v in game.edges)


def admit(game: ThresholdGame, m: object) -> int:
    """m as an int, if the construction covers it and the game."""
    as_game(game)
    where = option("m", None)
    size = whole(m, where)
    if size < 2:
        raise InputError(
            f"{where}: it must be at least 2; at m = 1, A[e,4,l] has a utility of 3/2 and G[v,1] may be empty"
        )
    if size > _MAX_M:
        raise InputError(f"{where}: it may be at most {_MAX_M:,}")
    for node in game.nodes:
        if "," in node or "->" in node:
            raise InputError(f'node {quoted(node)}: "," and "->" are kept for the names of groups; rename it')
    for u, v in game.edges:
        if u == v:
            raise InputError(
                f"node {quoted(u)} has a self-loop, and Lemma 3.12 needs the two ends of an edge to differ; "
                "replace the loop by a cycle"
            )
    for way, degrees in zip(("out", "in"), _degrees(game), strict=True):
        for node, degree in degrees.items():
            if degree > constants.MAX_DEGREE:
                raise InputError(
                    f"node {quoted(node)} has {way}-degree {degree}, and the error bounds of Section 3 need at most "
                    f"{constants.MAX_DEGREE}; remove an edge"
                )
    nodes, edges = len(game.nodes), len(game.edges)
    groups = nodes + edges * (2 + sum(gadgets.levels(size).values()))
    check_size(groups, 3 * nodes + edges + 1, "use a smaller m (a larger kappa) or a smaller game")
    return size


def _goods(game: ThresholdGame, m: int) -> dict[str, int]:
    """Each good's supply: three goods for each node, then one for each edge, then the dummy."""
    out, into = _degrees(game)
    goods: dict[str, int] = {}
    for v in game.nodes:
        goods |= gadgets.node_goods(m, out[v], into[v], v)
    for u, v in game.edges:
        goods |= gadgets.edge_goods(m, edge_name(u, v))
    return goods | {gadgets.DUMMY: gadgets.threshold_dummies(m, len(game.nodes), len(game.edges))}


def _groups(game: ThresholdGame, m: int) -> Iterator[tuple[str, gadgets.Group]]:
    for v in game.nodes:
        yield f"A[{v}]", gadgets.node_agents(m, v)
    for u, v in game.edges:
        e = edge_name(u, v)
        yield f"A[{e},*]", gadgets.edge_star(m, e)
        yield f"A[{e},1]", gadgets.edge_1(m, u, v)
        for kind, levels in gadgets.levels(m).items():
            for level in range(1, levels + 1):
                yield f"A[{e},{kind},{level}]", _ladder_group(m, kind, level, u, v)


def _ladder_group(m: int, kind: int, level: int, u: str, v: str) -> gadgets.Group:
    """A_{e,kind,level}."""
    e = edge_name(u, v)
    if kind == 4:
        return gadgets.edge_4(m, level, e, u, v)
    return gadgets.edge_2(m, level, e, v) if kind == 2 else gadgets.edge_3(m, level, e, u)


@takes_floats
def threshold_market(game: ThresholdGame, m: NumberLike, *, floats: FloatMode | None = None) -> Market:
    """The market M_H of Section 3.2.

    Args:
        game: A ThresholdGame without self-loops, whose in- and out-degrees are at most 3.
        m: The construction's parameter, a whole number of at least 2.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        A Market whose groups have the paper's names: A[u->v,4,7] is A_{e,4,7} for the edge e = (u, v).

    Example:
        >>> from hzexact.reductions import ThresholdGame, threshold_market
        >>> market = threshold_market(ThresholdGame(["u", "v"], [("u", "v")]), 2)
        >>> print(len(market.agents), sum(market.demands))
        12 12772
    """
    m = admit(game, m)
    return gadgets.assemble(_goods(game, m), _groups(game, m))


@takes_floats
def decode_threshold(
    game: ThresholdGame,
    m: NumberLike,
    prices: VectorLike,
    kappa: NumberLike | None = None,
    *,
    floats: FloatMode | None = None,
) -> Profile:
    """The strategies x_v = min(1, m²·p(G_{v,1})) at given prices.

    Args:
        game, m: As for `threshold_market`.
        prices: Of that market, in order or by label. They are normalized, but not verified.
        kappa: A κ at which to judge the strategies.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        A Profile.

    Example:
        >>> from hzexact.reductions import ThresholdGame, decode_threshold
        >>> print(*decode_threshold(ThresholdGame(["v"], []), 2, ["1/8", 1, 2, 0]).strategies)
        1/2
    """
    m = admit(game, m)
    price = prices_by_name(_goods(game, m), prices)
    return check_strategies(game, [min(Fraction(1), m**2 * price[f"G[{v},1]"]) for v in game.nodes], kappa)
