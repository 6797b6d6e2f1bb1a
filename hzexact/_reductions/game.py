"""Threshold games (Definition 2.4).

A node whose in-neighbours sum to s > 1/2 is content at κ exactly when s <= 1/2 + κ or x <= κ, and likewise
below 1/2. So each node has a least κ, and the profile's is the greatest of them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral

from .._arguments import check_keys, is_bool, option
from .._core.labels import labels_of, split_labels
from .._core.record import Record
from .._errors import InputError
from .._numbers import NumberLike, Real, VectorLike, exact, show, vector
from .._numbers.convert import items
from .._numbers.floats import FloatMode, takes_floats
from .._numbers.parse import composed, quoted
from .checks import number

_HALF = Fraction(1, 2)


@dataclass(frozen=True, init=False)
class ThresholdGame(Record):
    """A directed graph. Each node plays 1 if its in-neighbours' strategies sum to less than 1/2, and 0 if to more.

    Args:
        nodes: Names, or whole numbers, which become names.
        edges: Pairs of nodes. (u, v) runs from u to v.

    Example:
        >>> from hzexact.reductions import ThresholdGame
        >>> ThresholdGame([1, 2], [(1, 2)]).edges
        (('1', '2'),)
    """

    nodes: tuple[str, ...]
    edges: tuple[tuple[str, str], ...]

    def __init__(self, nodes: Iterable[str | int], edges: Iterable[Iterable[str | int]]) -> None:
        names = tuple(_name(node, f"nodes, entry {k}") for k, node in enumerate(items(nodes, "nodes"), 1))
        if not names:
            raise InputError('nodes: give at least one, as in ["u", "v"]')
        known = {composed(name): name for name in names} | {name: name for name in names}
        pairs = []
        for k, edge in enumerate(items(edges, "edges"), 1):
            ends = [_name(end, f"edges, entry {k}") for end in items(edge, f"edges, entry {k}")]
            if len(ends) != 2:
                raise InputError(f'edges, entry {k}: an edge is two nodes, written ["from", "to"]')
            ends = [end if end in known else composed(end) for end in ends]
            for end in ends:
                if end not in known:
                    raise InputError(f'edges, entry {k}: {quoted(end)} is not a node; add it to "nodes"')
            pairs.append((known[ends[0]], known[ends[1]]))
        _check_distinct(names, "nodes")
        _check_distinct([f"{u} -> {v}" for u, v in pairs], "edges")
        vars(self).update(nodes=names, edges=tuple(pairs))


def _check_distinct(names: Iterable[str], where: str) -> None:
    for name, times in Counter(names).items():
        if times > 1:
            raise InputError(f"{where}: {quoted(name)} is listed {times} times; list it once")


def _name(node: object, where: str) -> str:
    if isinstance(node, Integral) and not is_bool(node):
        return show(int(node))
    if not isinstance(node, str) or not node.strip():
        raise InputError(f"{where}: a node is a name in quotes or a whole number")
    return str(node)


def as_game(game: object) -> ThresholdGame:
    if not isinstance(game, ThresholdGame):
        raise InputError(f"expected a ThresholdGame, not a {type(game).__name__}; use ThresholdGame(nodes, edges)")
    return game


def as_kappa(kappa: object) -> Fraction:
    result = number(kappa, option("kappa", None))
    if not 0 <= result < 1:
        raise InputError(f"{option('kappa', None)}: it must be at least 0 and below 1, such as 1/4")
    return result


@dataclass(frozen=True)
class Profile(Record):
    """A strategy for each node of a game, judged by Definition 2.4. It is truthy unless a node needs more than `kappa`.

    Attributes:
        strategies: In the order of the `game`'s nodes.
        sums: For each node, the sum of its in-neighbours' strategies.
        needs: For each node, the least κ at which it is content.
        kappa: The κ that was asked for, or None.

    Example:
        >>> from hzexact.reductions import ThresholdGame, check_strategies
        >>> profile = check_strategies(ThresholdGame(["u", "v"], [("u", "v")]), [1, 1], kappa="1/4")
        >>> bool(profile), profile.violations
        (False, ('v',))
    """

    game: ThresholdGame
    strategies: tuple[Real, ...]
    sums: tuple[Real, ...]
    needs: tuple[Real, ...]
    kappa: Fraction | None

    @property
    def least_kappa(self) -> Real:
        """The least κ at which the strategies are an equilibrium."""
        return max(self.needs)

    @property
    def violations(self) -> tuple[str, ...]:
        """The nodes that are not content at `kappa`."""
        needs = zip(self.game.nodes, self.needs, strict=True)
        return tuple(node for node, need in needs if self.kappa is not None and need > self.kappa)

    def __bool__(self) -> bool:
        return not self.violations


def _least_kappa(strategy: Real, incoming: Real) -> Real:
    return min(incoming - _HALF, strategy) if incoming > _HALF else min(_HALF - incoming, 1 - strategy)


@takes_floats
def check_strategies(
    game: ThresholdGame, strategies: VectorLike, kappa: NumberLike | None = None, *, floats: FloatMode | None = None
) -> Profile:
    """The least κ at which strategies are an equilibrium of a threshold game (Definition 2.4).

    Args:
        game: A ThresholdGame.
        strategies: A number from 0 to 1 for each node: in their order, or in a dict or a Series by their names.
        kappa: A κ at which to judge them, at least 0 and below 1.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        A Profile.

    Example:
        >>> from hzexact.reductions import ThresholdGame, check_strategies
        >>> print(check_strategies(ThresholdGame(["u", "v"], [("u", "v")]), {"v": "1/5", "u": 1}).least_kappa)
        1/5
    """
    nodes = as_game(game).nodes
    labels, entries = split_labels(strategies, "strategies")
    if labels is not None and (isinstance(strategies, Mapping) or labels_of(strategies)):
        _check_distinct(labels, "strategies")
        named = dict(zip(labels, entries, strict=True))
        check_keys(named, "a profile of strategies", nodes)
        strategies = [named[node] for node in nodes]
    values = vector(strategies, "strategies", exact)
    if len(values) != len(nodes):
        raise InputError(f"strategies: found {len(values)} entries; give {len(nodes)}, one for each node")
    played = dict(zip(nodes, values, strict=True))
    for node, x in played.items():
        if not 0 <= x <= 1:
            raise InputError(f"strategies: that of {quoted(node)} must lie between 0 and 1")
    sums: dict[str, Real] = dict.fromkeys(nodes, Fraction(0))
    for u, v in game.edges:
        sums[v] += played[u]
    needs = (_least_kappa(played[node], sums[node]) for node in nodes)
    return Profile(game, values, tuple(sums.values()), tuple(needs), None if kappa is None else as_kappa(kappa))
