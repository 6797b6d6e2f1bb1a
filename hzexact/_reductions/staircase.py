"""Lemke's method for staircases, in high-precision floating point. It only suggests: the verifier decides.

A staircase of L steps relates a height t to a count N: the number of the levels 1, ..., L that lie below t,
where a level equal to t counts for any part of 1. Here several heights are an affine function of all the counts.
Any point on the staircases solves this once some d is added to the heights. With λ·d added, the solutions form
paths that are straight between corners, and the one through that point is followed from λ = 1 in search of λ = 0.
The counts are bounded, so a path from far out on the outer treads gets there. One from elsewhere may be a loop.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, arb_mat


class Foothold(NamedTuple):
    """A point on each staircase. Piece 2c is the tread with count c, and piece 2c + 1 the riser from c to c + 1.

    The position is whichever of height and count varies on the piece. It lies between c and c + 1, except that
    the first and last treads have no outer end.
    """

    pieces: list[int]
    positions: list[arb]

    def counts(self) -> list[arb]:
        return [at if piece % 2 else arb(piece // 2) for piece, at in zip(*self, strict=True)]

    def heights(self) -> list[arb]:
        return [arb(piece // 2 + 1) if piece % 2 else at for piece, at in zip(*self, strict=True)]


def follow(
    start: Foothold, heights: Sequence[arb], slopes: arb_mat, steps: Sequence[int], limit: int
) -> Foothold | None:
    """A point whose heights are heights + slopes·(its counts - those of `start`).

    The answer is None if the path from `start` is a loop, leads away for ever, or has over `limit` corners.
    """
    size = len(steps)  # λ is coordinate number `size`, and d the last column
    d = [(have - want).mid() for have, want in zip(start.heights(), heights, strict=True)]
    rows = [[*row, last] for row, last in zip(slopes.tolist(), d, strict=True)]
    matrix = arb_mat(rows)
    pieces, positions = list(start.pieces), [*start.positions, arb(1)]
    driver, way = size, -1
    for _ in range(limit):
        risers = [k for k in range(size) if pieces[k] % 2]
        try:
            moves = _moves(rows, risers, driver, way)
        except ZeroDivisionError:
            return None
        column = arb_mat(size + 1, 1)
        for k, move in moves.items():
            column[k, 0] = move
        speeds = [*(matrix * column).mid().entries(), arb(0)]
        for k, move in moves.items():
            speeds[k] = move

        # Go on until a coordinate reaches the end of its piece, or λ reaches 0.
        time = -positions[size] / speeds[size] if speeds[size] < 0 else arb.pos_inf()
        driver = size
        for k, (piece, speed) in enumerate(zip(pieces, speeds, strict=False)):
            if speed > 0 and piece < 2 * steps[k]:
                reach = (piece // 2 + 1 - positions[k]) / speed
            elif speed < 0 and piece > 0:
                reach = (piece // 2 - positions[k]) / speed
            else:
                continue
            if reach < time:
                time, driver = reach, k
        positions = [(at + time * speed).mid() for at, speed in zip(positions, speeds, strict=True)]
        if not time.is_finite():
            return None
        if driver == size:
            return Foothold(pieces, positions[:size])
        way = 1 if speeds[driver] > 0 else -1
        pieces[driver] += way
        start_of_piece = pieces[driver] // 2
        positions[driver] = arb(start_of_piece if way > 0 else start_of_piece + 1)
        if pieces == start.pieces:
            return None
    return None


def _moves(rows: list[list[arb]], risers: list[int], driver: int, way: int) -> dict[int, arb]:
    """The speeds of λ and of the counts on risers that keep those risers' heights, as the driver moves at `way`."""
    moving = [*risers, len(rows)]
    if driver in moving:
        moving.remove(driver)
        moves, fixed, wanted = {driver: arb(way)}, risers, [-way * rows[k][driver] for k in risers]
    else:
        moves, fixed, wanted = {}, [*risers, driver], [*[arb(0)] * len(risers), arb(way)]
    if moving:
        system = arb_mat([[rows[k][j] for j in moving] for k in fixed])
        speeds = system.solve(arb_mat(len(fixed), 1, wanted), algorithm="approx")
        moves.update(zip(moving, speeds.entries(), strict=True))
    return moves
