"""The components of a market with a parameter at one sample, as formulas that hold around it.

Each case is decomposed over the sample, and so is the overlap of each two. Their projections are polynomials in
the parameter, short of whose roots no cell appears, vanishes or meets another. A member is followed as a
curve: the lowest cell of a compact set is a root on every axis.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise
from typing import Any

from flint import fmpq_mpoly

from .._core.equilibrium import certify
from .._errors import NotSettled
from .._numbers import Real
from .._numbers.germ import value_at
from .._real import Cell, Conditions, Point, both, connected_groups, fibre, leaves
from .._real.connect import holds
from .._real.projection import Factor, factors, resultant
from .._real.sweep import Path
from .branch import Branch
from .cases import Case, Model, cases
from .regimes import Answer, mapped


@dataclass(frozen=True)
class ParametricPiece:
    """A connected set of prices, from `first` to `last` in dictionary order, at which `free` costs 0 and the market
    clears with each agent buying from her entry of `bundles`, and those in `spending` spending all."""

    free: str
    bundles: tuple[tuple[str, ...], ...]
    spending: tuple[str, ...]
    dimension: int
    first: tuple[Any, ...]
    last: tuple[Any, ...]


@dataclass(frozen=True)
class ParametricComponent:
    """A component throughout a regime, with one member as formulas. A family of prices has `pieces` too."""

    prices: tuple[Any, ...]
    allocation: tuple[tuple[Any, ...], ...]
    values: tuple[Any, ...]
    price_dimension: int
    proved: bool
    pieces: tuple[ParametricPiece, ...]


@dataclass(frozen=True)
class _Block:
    """Cells of one case that touch none of its other cells."""

    case: Case
    free: int
    conditions: Conditions
    paths: list[Path]
    connected: bool

    @property
    def dimension(self) -> int:
        return max(sum(not cell.is_point for cell in path) for path in self.paths)


@dataclass(frozen=True)
class _Quantity:
    """above/below, in the parameter and the prices, along a curve."""

    above: fmpq_mpoly
    below: fmpq_mpoly
    path: Path


def _apart(cells: Sequence[Cell], base: Sequence[Real]) -> Iterator[tuple[list[Path], bool]]:
    for true, group in groupby(cells, lambda cell: bool(cell.label)):
        run = list(group)
        if true and len(run) == 1 and run[0].children:
            for paths, connected in _apart(run[0].children, [*base, run[0].sample]):
                yield [(run[0], *path) for path in paths], connected
        elif true:
            yield list(leaves(run)), len(connected_groups(run, base, follow=False)) == 1


def _prices(path: Path) -> list[Real]:
    return [cell.sample for cell in path]


class Solver:
    def __init__(self, model: Model) -> None:
        self.model, self.cases = model, list(cases(model))

    def answer(self, sample: Real) -> tuple[Answer, list[fmpq_mpoly]]:
        model, polys, blocks = self.model, [], []
        for case, free, conditions, cells in self.cases:
            changes = (pair for pair in pairwise(cells) if bool(pair[0].label) != bool(pair[1].label))
            polys += [left.high.factor.poly for left, _ in changes if left.high]
            if any(cell.label and holds((cell,), (), (sample,)) for cell in cells):
                over, needed = fibre(model.m + 1, conditions, (sample,))
                blocks += [_Block(case, free, conditions, *part) for part in _apart(over, [sample])]
                polys += needed
        groups = self._joined(blocks, sample, polys)
        tree = {"components": tuple(self._component(group, sample, polys) for group in groups)}

        def number(quantity: _Quantity) -> Real:
            point = Point([sample, *_prices(quantity.path)], quantity.above.context().nvars())
            return point(quantity.above) / point(quantity.below)

        numbers = mapped(tree, number, _Quantity)
        for component in numbers["components"]:
            market = model.market._over(lambda entry: entry.at(sample))
            certify(market, component.prices, component.allocation, cheapest=model.cheapest)
        special = any(not value_at(factor.poly, sample) for factor in factors(polys))
        formulas = None if special else mapped(tree, lambda q: _branch(q, sample, number(q), polys), _Quantity)
        return Answer(numbers, formulas), polys

    def _joined(self, blocks: list[_Block], sample: Real, polys: list[fmpq_mpoly]) -> list[list[_Block]]:
        label = list(range(len(blocks)))
        for first, second in combinations(dict.fromkeys(block.conditions for block in blocks), 2):
            own = [k for k, block in enumerate(blocks) if block.conditions in (first, second)]
            if len({label[k] for k in own}) == 1:
                continue
            shared, needed = fibre(self.model.m + 1, both(first, second), (sample,))
            polys += needed
            for prices in map(_prices, leaves(shared)):
                met = {label[k] for k in own if any(holds(path, [sample], prices) for path in blocks[k].paths)}
                label = [min(met) if old in met else old for old in label]
        groups = [[block for block, own in zip(blocks, label, strict=True) if own == key] for key in set(label)]
        for group in groups:
            group.sort(key=lambda block: _prices(block.paths[0]))
        return sorted(groups, key=lambda group: _prices(group[0].paths[0]))

    def _component(self, blocks: list[_Block], sample: Real, polys: list[fmpq_mpoly]) -> ParametricComponent:
        model, market, lowest = self.model, self.model.market, blocks[0]
        conditions = lowest.case.equilibria(lowest.free)  # afresh, so that its vertex depends on the sample alone
        path, ring = lowest.paths[0], conditions.ring
        polys += _followed(conditions, path, sample)
        solution, below = conditions.system.formulas()

        def prices(own: Path) -> tuple[_Quantity, ...]:
            return tuple(_Quantity(p, ring.constant(1), own) for p in ring.gens()[1:])

        def plain(poly: fmpq_mpoly) -> fmpq_mpoly:
            return ring.from_dict({(e[0], *[0] * model.m): c for e, c in poly.terms()})

        allocation, values = {}, {}
        for i, rows in enumerate(model.members):
            shares, each = solution[i * model.m :][: model.m], below * plain(model.demands[i])
            for row in rows:
                size = market._demands[row]
                allocation[row] = tuple(
                    _Quantity(x * plain(size.numerator), each * plain(size.denominator), path) for x in shares
                )
                above, under = ring.constant(0), ring.constant(1)
                for u, x in zip(market._utilities[row], shares, strict=True):
                    above, under = (
                        above * plain(u.denominator) + x * plain(u.numerator) * under,
                        under * plain(u.denominator),
                    )
                values[row] = _Quantity(above, under * each, path)
        pieces = []
        for block in _maximal(blocks, sample, polys):
            kinds = {row: i for i, rows in enumerate(model.members) for row in rows}
            bundles = tuple(
                tuple(good for j, good in enumerate(market.goods) if block.case.may_buy(kinds[row], j))
                for row in sorted(kinds)
            )
            ends = prices(block.paths[0]), prices(block.paths[-1])
            spending = tuple(agent for row, agent in enumerate(market.agents) if block.case.spending[kinds[row]])
            pieces.append(ParametricPiece(market.goods[block.free], bundles, spending, block.dimension, *ends))
        return ParametricComponent(
            prices(path),
            tuple(allocation[row] for row in sorted(allocation)),
            tuple(values[row] for row in sorted(values)),
            max(block.dimension for block in blocks),
            all(block.connected for block in blocks),
            tuple(pieces),
        )


def _maximal(blocks: list[_Block], sample: Real, polys: list[fmpq_mpoly]) -> list[_Block]:
    """The blocks that are more than a point, without those whose prices another one has too."""

    def covers(large: _Block, small: _Block) -> bool:
        def outside(point: Point) -> tuple[bool, list[fmpq_mpoly]]:
            label, reasons = large.conditions(point)
            return not label, reasons

        if large.conditions is small.conditions or sum(b.conditions is large.conditions for b in blocks) > 1:
            return False
        rest, needed = fibre(len(small.paths[0]) + 1, both(small.conditions, outside), (sample,))
        polys.extend(needed if (covered := not any(cell.label for cell in rest)) else ())
        return covered

    kept: list[_Block] = []
    for block in sorted(blocks, key=lambda block: -block.dimension):
        if block.dimension and not any(covers(other, block) for other in kept):
            kept = [other for other in kept if other.dimension > block.dimension or not covers(block, other)] + [block]
    return kept


def _shadow(poly: fmpq_mpoly, path: Path) -> fmpq_mpoly:
    """What is left of a polynomial once the prices are eliminated along the curve. It vanishes where that does."""
    for k, cell in reversed(list(enumerate(path, 1))):
        if cell.low and poly.degrees()[k] > 0:
            equation = cell.low.factor.poly.project_to_context(poly.context())
            poly = poly.resultant(equation, k)
    return poly


def _followed(conditions: Conditions, path: Path, sample: Real) -> Iterator[fmpq_mpoly]:
    """Polynomials in the parameter, short of whose roots the allocation found at the sample stays feasible."""
    values = [sample, *_prices(path)]
    reasons = conditions(Point(values, len(values)))[1]

    def on_curve(point: Point) -> tuple[bool, list[fmpq_mpoly]]:
        walls = [cell.low.factor.poly for cell in path if cell.low]
        for wall in walls:
            if point.sign(wall):
                return False, [wall]
        return True, [*walls, *reasons]

    yield from fibre(len(values), on_curve, (sample,))[1]


def _branch(quantity: _Quantity, sample: Real, value: Real, polys: list[fmpq_mpoly]) -> Branch | None:
    """Its formula. That holds short of the roots of what is added to `polys`."""
    ring = quantity.above.context().append_gens("y")
    shared = quantity.above.gcd(quantity.below)
    above, below = ((part / shared).project_to_context(ring) for part in (quantity.above, quantity.below))
    if not (shadow := _shadow(below * ring.gens()[-1] - above, quantity.path)):
        raise NotSettled("an equilibrium has no formula that hzexact can find; fix the parameter with --at")
    options: list[Factor] = sorted((f for f in factors([shadow]) if f.level), key=lambda f: f.key)
    for factor in options:
        if branch := Branch.through(factor.coefficients, sample, value):
            crossings = (resultant(factor, other) for other in options)
            polys += [factor.coefficients[-1], *(f.poly for own in (factor.discriminant, *crossings) for f in own)]
            return branch
    polys += [factor.coefficients[-1] for factor in options]  # one of these vanishes here, so it is a point
    return None
