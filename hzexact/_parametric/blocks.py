"""The equilibria at one value of the parameter, as blocks of cells, and how those hang together.

Each region is decomposed over the sample, and so is the overlap of two. The projection of a decomposition is a list
of polynomials in the parameter, short of whose roots no cell appears, vanishes or meets another. Every fact here is
read off the shape of such a decomposition, so it holds up to the nearest of those roots.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations, groupby

from flint import fmpq_mpoly

from .._numbers import Real
from .._partition import Partition
from .._real import Cell, Conditions, Point, both, connected_groups, fibre, leaves
from .._real.connect import holds
from .._real.projection import Factor
from .._real.sweep import Path
from .curve import Quantity, along, point_on, samples
from .region import Region


@dataclass(frozen=True, eq=False)
class Block:
    """Cells of one region that touch none of its other cells, in dictionary order."""

    region: Region
    paths: list[Path]
    connected: bool

    @cached_property
    def dimension(self) -> int:
        return max(map(_dimension, self.paths))


def _dimension(path: Path) -> int:
    return sum(not cell.is_point for cell in path)


def _apart(cells: Sequence[Cell], base: Sequence[Real]) -> Iterator[tuple[list[Path], bool]]:
    """The true cells in groups that a gap keeps apart, each with whether it is proved connected."""
    for true, group in groupby(cells, lambda cell: bool(cell.label)):
        run = list(group)
        if true and len(run) == 1 and run[0].children:
            for paths, connected in _apart(run[0].children, [*base, run[0].sample]):
                yield [(run[0], *path) for path in paths], connected
        elif true:
            yield list(leaves(run)), len(connected_groups(run, base, follow=False)) == 1


class Blocks:
    """Whatever it has said holds short of the roots of `walls`."""

    def __init__(self, oracles: dict[Region, Conditions], sample: Real, size: int) -> None:
        self._oracles, self._sample, self._base, self._size = oracles, sample, (sample,), size
        self.walls: list[fmpq_mpoly] = []
        self._of: dict[Region, list[Block]] = {}
        for region, oracle in oracles.items():
            cells, walls = fibre(size, oracle, self._base, screen=oracle.screen)
            self._of[region] = [Block(region, *part) for part in _apart(cells, self._base)]
            self.walls += walls

    def _holding(self, region: Region, prices: Sequence[Real]) -> Block:
        """The block of a region in which these prices, which are the region's, lie."""
        *others, last = self._of[region]
        return next((b for b in others if any(holds(path, self._base, prices) for path in b.paths)), last)

    def components(self) -> list[list[Block]]:
        """Blocks that share prices are joined, since the allocations at those prices form a convex set."""
        partition = Partition(block for blocks in self._of.values() for block in blocks)
        seen = {region: {samples(path) for b in blocks for path in b.paths} for region, blocks in self._of.items()}

        def joined(first: Region, second: Region) -> bool:
            return all(partition.linked(a, b) for a in self._of[first] for b in self._of[second])

        apart = {}
        # Regions that are known to meet come first: once they are joined, most pairs need no sweep.
        for first, second in sorted(
            combinations(self._of, 2), key=lambda pair: seen[pair[0]].isdisjoint(seen[pair[1]])
        ):
            if joined(first, second):
                continue
            one_is_enough = len(self._of[first]) == len(self._of[second]) == 1
            cells, walls = self._overlap(self._oracles[first], self._oracles[second], 0 if one_is_enough else None)
            shared = [samples(path) for path in leaves(cells)]
            for prices in shared:
                partition.link(self._holding(first, prices), self._holding(second, prices))
            if shared:
                self.walls += walls
            else:
                apart[first, second] = walls
        for pair, walls in apart.items():
            if not joined(*pair):
                self.walls += walls
        groups = [sorted(group, key=_lowest_first) for group in partition.groups()]
        return sorted(groups, key=lambda group: _lowest_first(group[0]))

    def _overlap(self, first: Conditions, second: Conditions, whole: int | None) -> tuple[list[Cell], list[fmpq_mpoly]]:
        def screen(point: Point, passed: int) -> fmpq_mpoly | None:
            reason = first.screen(point, passed)
            return second.screen(point, passed) if reason is None else reason

        return fibre(self._size, both(first, second), self._base, whole, screen)

    def maximal(self, component: list[Block]) -> list[Block]:
        """The blocks that are more than a point, without those whose prices another one has too."""
        kept: list[Block] = []
        for block in sorted(component, key=lambda block: -block.dimension):
            if block.dimension and not any(self._covers(other, block) for other in kept):
                kept = [other for other in kept if other.dimension > block.dimension or not self._covers(block, other)]
                kept.append(block)
        return kept

    def _covers(self, large: Block, small: Block) -> bool:
        """True only if all of the small one's prices are the large one's."""
        own, inside = self._oracles[small.region], self._oracles[large.region]

        def outside(point: Point) -> tuple[bool, list[fmpq_mpoly]]:
            label, reasons = inside(point)
            return not label, reasons

        if len(self._of[large.region]) > 1:
            return False
        widest = max(small.paths, key=_dimension)  # its sample mostly shows at once that the answer is no
        if not inside(point_on(widest, self._sample))[0]:
            return False
        cells, walls = fibre(self._size, both(own, outside), self._base, whole=0, screen=own.screen)
        if any(cell.label for cell in cells):
            return False
        self.walls += walls
        return True

    def allocation_unique(self, component: list[Block]) -> bool | None:
        """A connected set has one allocation just if it has finitely many."""
        answers, steady = [], list[fmpq_mpoly]()
        for block in sorted(component, key=lambda block: block.dimension):
            varies, walls = self._allocation_varies(block)
            if varies:
                self.walls += walls
                return False
            answers.append(varies)
            steady += walls
        self.walls += steady
        return None if None in answers or not all(block.connected for block in component) else True

    def _allocation_varies(self, block: Block) -> tuple[bool | None, list[fmpq_mpoly]]:
        """True if the block has two allocations, False if it has finitely many, None if neither is known; and walls."""
        split, lowest = block.region.split(), block.paths[0]
        if not split.cycle_variables:
            return False, []
        oracle, start = split.oracle(), point_on(lowest, self._sample)
        _, reasons = oracle(start)
        can_move, more = oracle.system.can_move(start)
        walls = along(lowest, self._sample, reasons + more)
        if can_move or not block.dimension:
            return can_move, walls
        numerators, below = oracle.system.formulas()
        equations = [Quantity(above, below, lowest).equations() for above in numerators]
        if not all(equations):
            return None, walls
        whole = 0 if len(self._of[block.region]) == 1 else None
        cells, more = fibre(self._size, partial(_strays, oracle, equations), self._base, whole, oracle.screen)
        return any(self._holding(block.region, samples(path)) is block for path in leaves(cells)), walls + more


def _strays(oracle: Conditions, equations: list[list[Factor]], point: Point) -> tuple[bool, list[fmpq_mpoly]]:
    """An oracle: whether these prices have several allocations, or a share meets none of its equations."""
    solution, reasons = oracle(point)
    if solution is None:
        return False, reasons
    can_move, more = oracle.system.can_move(point)
    reasons += more
    if can_move:
        return True, reasons
    numerators, below = oracle.system.formulas()
    for above, options in zip(numerators, equations, strict=True):
        errors = [_cleared_value(option, above, below) for option in options]
        met = [error for error in errors if not point.sign(error)]
        if not met:
            return True, reasons + errors
        reasons.append(met[0])
    return False, reasons


def _cleared_value(equation: Factor, above: fmpq_mpoly, below: fmpq_mpoly) -> fmpq_mpoly:
    """The equation at y = above/below, times a power of `below`."""
    coefficients = (c.project_to_context(above.context()) for c in equation.coefficients)
    return sum((c * above**k * below ** (equation.degree - k) for k, c in enumerate(coefficients)), above * 0)


def _lowest_first(block: Block) -> tuple[object, ...]:
    """Ties go to the larger support, whatever the order in which the leaves were found."""
    leaf = block.region.leaf
    return samples(block.paths[0]), -sum(map(len, leaf.bundles)), leaf
