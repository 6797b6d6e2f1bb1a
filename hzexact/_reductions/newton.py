"""Newton's method on the equations of `_model`, in high-precision floating point.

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
from .staircase import Point, follow

_ATTEMPTS, _ROUNDS = 5000, 15


class _Linear(NamedTuple):
    """The heights, and the dear prices that balance the budgets, as affine functions of the counts."""

    heights: arb_mat
    slopes: arb_mat
    prices: arb_mat
    drifts: arb_mat

    def at(self, counts: list[arb]) -> tuple[list[arb], list[arb]]:
        column = _column(counts)
        heights, prices = self.heights + self.slopes * column, self.prices + self.drifts * column
        return heights.mid().entries(), prices.mid().entries()


def solve_model(model: Model, near: list[float], tolerance: arb) -> tuple[list[arb], list[arb]]:
    """Counts and dear prices that solve the model."""
    steps, chance = model.steps, random.Random(0)
    linear = _linearize(model, [arb(length) / 2 for length in steps], [arb(2)] * len(model.anchors))
    for attempt in range(_ATTEMPTS):
        nodes = _at(near) if near and not attempt else _smooth_game(model, linear, chance, 2 ** (attempt % 5))
        point = nodes and _with_ladders(model, linear, nodes)
        before: list[arb] = []
        for _ in range(_ROUNDS):
            point = point and follow(point, linear.at(point.counts())[0], linear.slopes, steps, 10 * len(steps))
            if point is None:
                break
            counts = point.counts()
            dear = linear.at(counts)[1]
            if before and all(abs(new - old) < tolerance for new, old in zip(counts + dear, before, strict=True)):
                return counts, dear
            before, linear = counts + dear, _linearize(model, counts, dear)
    raise NotSettled(f"no equilibrium of M_H was found from {_ATTEMPTS} starts, though one exists; try another m")


def _at(strategies: list[float]) -> Point:
    """A node that plays 0 or 1 is put well inside its tread, so that it stays there if it can."""
    pieces = [(x > 0) + (x == 1) for x in strategies]
    return Point(pieces, [arb(2 * x if x == 1 else x) for x in strategies])


def _smooth_game(model: Model, linear: _Linear, chance: random.Random, shake: int) -> Point | None:
    """The nodes' part of a solution when each ladder's count is its height less 1/2, and the nodes' are shaken."""
    n, size = len(model.nodes), len(model.steps)
    lift = [[arb(int(k == v)) if k < n else linear.slopes[k, v] for v in range(n)] for k in range(size)]
    slopes = arb_mat((linear.slopes * arb_mat(lift)).mid().tolist()[:n])
    ramps = [arb(0)] * n + [height - 0.5 for height in linear.heights.entries()[n:]]
    heights = [height + chance.uniform(-shake, shake) for height in linear.at(ramps)[0][:n]]
    far = Point([0] * n, [arb(-1000 * size * max(model.steps) * chance.uniform(1, 2)) for _ in range(n)])
    return follow(far, heights, slopes, [1] * n, 10 * size)


def _with_ladders(model: Model, linear: _Linear, nodes: Point) -> Point:
    """Each ladder on the tread for its height, which hardly depends on the ladders' own counts."""
    n = len(model.nodes)
    heights = linear.at(nodes.counts() + [arb(levels) / 2 for levels in model.steps[n:]])[0][n:]
    treads = [2 * min(max(int(float(at)), 0), levels) for at, levels in zip(heights, model.steps[n:], strict=True)]
    return Point(nodes.pieces + treads, nodes.positions + heights)


def _linearize(model: Model, counts: list[arb], dear: list[arb]) -> _Linear:
    h = arb(2) ** (-ctx.prec // 2)
    here = model.equations(counts, dear)

    def derivatives(nearby: list[tuple[list[arb], list[arb]]]) -> list[arb_mat]:
        parts = (arb_mat([values[part] for values in nearby]) - arb_mat([here[part]] * len(nearby)) for part in (0, 1))
        return [(part.mid() / h).transpose() for part in parts]

    def nudged(values: list[arb]) -> Iterator[list[arb]]:
        return ([*values[:k], value + h, *values[k + 1 :]] for k, value in enumerate(values))

    height_by_count, budget_by_count = derivatives([model.equations(near, dear) for near in nudged(counts)])
    height_by_price, budget_by_price = derivatives([model.equations(counts, near) for near in nudged(dear)])
    shift = -budget_by_price.solve(_column(here[1]), algorithm="approx")
    drifts = -budget_by_price.solve(budget_by_count, algorithm="approx")
    slopes = (height_by_count + height_by_price * drifts).mid()
    heights = _column(here[0]) + height_by_price * shift - slopes * _column(counts)
    return _Linear(heights.mid(), slopes, (_column(dear) + shift - drifts * _column(counts)).mid(), drifts)


def _column(values: list[arb]) -> arb_mat:
    return arb_mat(len(values), 1, values)
