"""Threshold games (Definition 2.4).

A node whose in-neighbours sum to s > 1/2 is content at κ exactly when s <= 1/2 + κ or x <= κ, and likewise
below 1/2. So each node has a least κ, and the profile's is the greatest of them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .._arguments import check_keys
from .._core.record import Record
from .._errors import InputError
from .._numbers import Real, exact, show, vector
from .._numbers.parse import quoted
from .checks import listed, number

_HALF = Fraction(1, 2)


@dataclass(frozen=True, init=False)
class ThresholdGame(Record):
    """A directed graph. Each node plays 1 if its in-neighbours' strategies sum to less than 1/2, and 0 if to more.

    Nodes are names or whole numbers, and an edge (u, v) runs from u to v.
    """

    nodes: tuple[str, ...]
    edges: tuple[tuple[str, str], ...]

    def __init__(self, nodes: Iterable[str | int], edges: Iterable[Iterable[str | int]]) -> None:
        names = tuple(_name(node, f"nodes, entry {k}") for k, node in enumerate(listed(nodes, "nodes"), 1))
        if not names:
            raise InputError('nodes: give at least one, as in ["u", "v"]')
        known, pairs = set(names), []
        for k, edge in enumerate(listed(edges, "edges"), 1):
            ends = [_name(end, f"edges, entry {k}") for end in listed(edge, f"edges, entry {k}")]
            if len(ends) != 2:
                raise InputError(f'edges, entry {k}: an edge is two nodes, written ["from", "to"]')
            for end in ends:
                if end not in known:
                    raise InputError(f'edges, entry {k}: {quoted(end)} is not a node; add it to "nodes"')
            pairs.append((ends[0], ends[1]))
        for where, items in ("nodes", names), ("edges", [f"{u} -> {v}" for u, v in pairs]):
            for item, times in Counter(items).items():
                if times > 1:
                    raise InputError(f"{where}: {quoted(item)} is listed {times} times; list it once")
        vars(self).update(nodes=names, edges=tuple(pairs))


def _name(node: Any, where: str) -> str:
    if isinstance(node, int) and not isinstance(node, bool):
        return show(node)
    if not isinstance(node, str) or not node.strip():
        raise InputError(f"{where}: a node is a name in quotes or a whole number")
    return node


def as_game(game: Any) -> ThresholdGame:
    if not isinstance(game, ThresholdGame):
        raise InputError(f"expected a ThresholdGame, not a {type(game).__name__}; use ThresholdGame(nodes, edges)")
    return game


def as_kappa(kappa: Any) -> Fraction:
    if not 0 <= (result := number(kappa, "kappa")) < 1:
        raise InputError("kappa: it must be at least 0 and below 1, such as 1/4")
    return result


@dataclass(frozen=True)
class Profile(Record):
    """A strategy for each node of a game, in the game's order, judged by Definition 2.4.

    `sums` are those of each node's in-neighbours, and `needs` the least κ at which each node is content. A
    profile is truthy unless a `kappa` was asked for and some node needs more.
    """

    game: ThresholdGame
    strategies: tuple[Real, ...]
    sums: tuple[Real, ...]
    needs: tuple[Real, ...]
    kappa: Fraction | None

    @property
    def least_kappa(self) -> Real:
        return max(self.needs)

    @property
    def violations(self) -> tuple[str, ...]:
        """The nodes that are not content at `kappa`."""
        needs = zip(self.game.nodes, self.needs, strict=True)
        return tuple(node for node, need in needs if self.kappa is not None and need > self.kappa)

    def __bool__(self) -> bool:
        return not self.violations


def check_strategies(game: ThresholdGame, strategies: Any, kappa: Any = None) -> Profile:
    """The least κ at which the strategies are an equilibrium, and whether that is within `kappa`.

    `strategies` is a list in the order of the nodes, or a mapping from their names.
    """
    nodes = as_game(game).nodes
    if isinstance(strategies, Mapping):
        named = {_name(node, "strategies"): strategy for node, strategy in strategies.items()}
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
    needs = (min(s - _HALF, played[v]) if s > _HALF else min(_HALF - s, 1 - played[v]) for v, s in sums.items())
    return Profile(game, values, tuple(sums.values()), tuple(needs), None if kappa is None else as_kappa(kappa))
