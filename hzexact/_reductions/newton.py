"""Newton's method on the equations of `model`, in high-precision floating point.

Each round makes the equations linear but keeps the staircases whole, and follows the last point to a solution.
The first point solves the game that is left when every ladder is smoothed into a ramp. A ladder is within half a
step of its ramp, so the path from there is short. If it is a loop, the ramps are shaken and the search starts
again. The result is only a candidate.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from .._errors import NotSettled
from .model import Model
from .staircase import Foothold, follow

_ATTEMPTS = 5000  # each start is cheap, and on a long odd cycle most of them fail
_ROUNDS = 15  # each about doubles the correct digits, so a start that needs more is not converging
_SHAKES = (1, 2, 4, 8, 16)  # how far the ramps are moved, in steps; the attempts take these in turn
_CORNERS = 10  # for each staircase, after which a path is taken to be lost
_FAR = 1000  # times all the steps there are: a height so low that no count can bring it back


class _Linear(NamedTuple):
    """The heights, and the dear prices that balance the budgets, as affine functions of the counts."""

    heights: arb_mat
    slopes: arb_mat
    prices: arb_mat
    drifts: arb_mat

    def heights_at(self, counts: list[arb]) -> list[arb]:
        return (self.heights + self.slopes * _column(counts)).mid().entries()

    def prices_at(self, counts: list[arb]) -> list[arb]:
        return (self.prices + self.drifts * _column(counts)).mid().entries()


def solve_model(model: Model, near: list[float], tolerance: arb) -> tuple[list[arb], list[arb]]:
    """Counts and dear prices that solve the model."""
    steps, chance = model.steps, random.Random(0)
    linear = _linearize(model, [arb(length) / 2 for length in steps], [arb(2)] * len(model.anchors))
    for attempt in range(_ATTEMPTS):
        shake = _SHAKES[attempt % len(_SHAKES)]
        nodes = _at(near) if near and attempt == 0 else _smooth_game(model, linear, chance, shake)
        if nodes is None:
            continue
        point = _with_ladders(model, linear, nodes)
        before: list[arb] = []
        for _ in range(_ROUNDS):
            reached = follow(point, linear.heights_at(point.counts()), linear.slopes, steps, _CORNERS * len(steps))
            if reached is None:
                break
            point, counts = reached, reached.counts()
            dear = linear.prices_at(counts)
            if before and all(abs(new - old) < tolerance for new, old in zip(counts + dear, before, strict=True)):
                return counts, dear
            before, linear = counts + dear, _linearize(model, counts, dear)
    raise NotSettled(f"no equilibrium of M_H was found from {_ATTEMPTS} starts, though one exists; try another m")


def _at(strategies: list[float]) -> Foothold:
    """A node that plays 0 or 1 is put well inside its tread, so that it stays there if it can."""
    treads, riser = {0.0: 0, 1.0: 2}, 1
    pieces = [treads.get(x, riser) for x in strategies]
    return Foothold(pieces, [arb(2 * x if x == 1 else x) for x in strategies])


def _smooth_game(model: Model, linear: _Linear, chance: random.Random, shake: int) -> Foothold | None:
    """The nodes' part of a solution when each ladder's count is its height less 1/2, and the nodes' are shaken."""
    n, size = len(model.nodes), len(model.steps)
    # How each count moves with the nodes' counts: a node's is itself, and a ladder's follows its height.
    lift = [[arb(int(k == v)) for v in range(n)] for k in range(n)]
    lift += [row[:n] for row in linear.slopes.tolist()[n:]]
    slopes = arb_mat((linear.slopes * arb_mat(lift)).mid().tolist()[:n])
    ramps = [arb(0)] * n + [height - 0.5 for height in linear.heights.entries()[n:]]
    heights = [height + chance.uniform(-shake, shake) for height in linear.heights_at(ramps)[:n]]
    far = Foothold([0] * n, [arb(-_FAR * size * max(model.steps) * chance.uniform(1, 2)) for _ in range(n)])
    return follow(far, heights, slopes, [1] * n, _CORNERS * size)


def _with_ladders(model: Model, linear: _Linear, nodes: Foothold) -> Foothold:
    """Each ladder on the tread for its height, which hardly depends on the ladders' own counts."""
    n = len(model.nodes)
    halfway = [arb(levels) / 2 for levels in model.steps[n:]]
    heights = linear.heights_at(nodes.counts() + halfway)[n:]
    treads = [2 * min(max(int(float(at)), 0), levels) for at, levels in zip(heights, model.steps[n:], strict=True)]
    return Foothold(nodes.pieces + treads, nodes.positions + heights)


def _linearize(model: Model, counts: list[arb], dear: list[arb]) -> _Linear:
    h = arb(2) ** (-ctx.prec // 2)
    heights_here, budgets_here = model.equations(counts, dear)

    def derivative(nearby: tuple[list[arb], ...], here: list[arb]) -> arb_mat:
        change = arb_mat(list(nearby)) - arb_mat([here] * len(nearby))
        return (change.mid() / h).transpose()

    def derivatives(nearby: list[tuple[list[arb], list[arb]]]) -> tuple[arb_mat, arb_mat]:
        heights, budgets = zip(*nearby, strict=True)
        return derivative(heights, heights_here), derivative(budgets, budgets_here)

    def nudged(values: list[arb]) -> Iterator[list[arb]]:
        return ([*values[:k], value + h, *values[k + 1 :]] for k, value in enumerate(values))

    height_by_count, budget_by_count = derivatives([model.equations(near, dear) for near in nudged(counts)])
    height_by_price, budget_by_price = derivatives([model.equations(counts, near) for near in nudged(dear)])
    shift = -budget_by_price.solve(_column(budgets_here), algorithm="approx")
    drifts = -budget_by_price.solve(budget_by_count, algorithm="approx")
    slopes = (height_by_count + height_by_price * drifts).mid()
    heights = _column(heights_here) + height_by_price * shift - slopes * _column(counts)
    return _Linear(heights.mid(), slopes, (_column(dear) + shift - drifts * _column(counts)).mid(), drifts)


def _column(values: list[arb]) -> arb_mat:
    return arb_mat(len(values), 1, values)
