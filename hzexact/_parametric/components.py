"""The components at one value of the parameter, with formulas that hold around it.

A component's member lies on its lowest curve, over which a linear program gives the shares as quotients of
polynomials in the parameter and the prices.
"""

from __future__ import annotations

from flint import fmpq_mpoly

from .._core.equilibrium import certify
from .._errors import InternalError
from .._numbers import Real
from .._numbers.germ import RING, Germ
from .._real import Conditions
from .._real.sweep import Path
from .blocks import Block, Blocks
from .curve import Quantity, along, point_on
from .interval import Interval, is_point, roots_of
from .model import Model
from .regimes import Answer, mapped
from .region import Region
from .results import ParametricComponent, ParametricPiece


def _prices(path: Path) -> tuple[Quantity, ...]:
    assert path[0].low is not None
    ring = path[0].low.factor.poly.context()
    return tuple(Quantity(price, ring.constant(1), path) for price in ring.gens()[1:])


def _bundles(block: Block, sample: Real, walls: list[fmpq_mpoly]) -> list[list[Quantity]]:
    """For each type, one agent's shares at the lowest prices. They stay feasible short of what is added to `walls`."""
    region, path = block.region, block.paths[0]
    oracle = region.oracle()  # a new one, so that its vertex depends on the sample alone
    _, reasons = oracle(point_on(path, sample))
    walls += along(path, sample, reasons)
    numerators, below = oracle.system.formulas()

    def total(share: fmpq_mpoly) -> Quantity:
        parts = zip(oracle.row(share), [below, *numerators], strict=True)
        return Quantity(sum((a * b for a, b in parts), below * 0), below, path)

    each = [Germ(RING.constant(1), demand) for demand in region.stretch.model.demands]
    return [[total(share).times(part) for share in row] for row, part in zip(region.shares, each, strict=True)]


def _piece(block: Block) -> ParametricPiece:
    model, leaf = block.region.stretch.model, block.region.leaf
    market = model.market
    types = {agent: model.type_of[row] for row, agent in enumerate(market.agents)}
    return ParametricPiece(
        free=market.goods[leaf.free],
        bundles=tuple(tuple(market.goods[j] for j in leaf.bundles[i]) for i in types.values()),
        spending=tuple(agent for agent, i in types.items() if leaf.spending[i]),
        dimension=block.dimension,
        first=_prices(block.paths[0]),
        last=_prices(block.paths[-1]),
    )


def _component(model: Model, blocks: Blocks, own: list[Block], sample: Real) -> ParametricComponent:
    """With Quantities for its numbers."""
    market, bundles = model.market, _bundles(own[0], sample, blocks.walls)
    allocation, values = [], []
    for row, (utilities, demand) in enumerate(zip(market.utilities, market.demands, strict=True)):
        bundle = bundles[model.type_of[row]]
        allocation.append(tuple(share.times(demand) for share in bundle))
        first, *rest = (share.times(utility) for share, utility in zip(bundle, utilities, strict=True))
        values.append(sum(rest, first))
    return ParametricComponent(
        prices=_prices(own[0].paths[0]),
        allocation=tuple(allocation),
        values=tuple(values),
        price_dimension=max(block.dimension for block in own),
        proved=all(block.connected for block in own),
        pieces=tuple(map(_piece, blocks.maximal(own))),
        allocation_unique=blocks.allocation_unique(own),
    )


def components_at(model: Model, oracles: dict[Region, Conditions], gap: Interval) -> tuple[Answer, list[Real]]:
    """The answer at the gap's sample, from the regions that are not empty there, and the cuts up to which it holds."""
    if not oracles:
        raise InternalError("a regime has no equilibrium, which contradicts Theorem 2.2")
    sample = gap.sample
    blocks = Blocks(oracles, sample, 1 + model.m)
    found = {"components": tuple(_component(model, blocks, own, sample) for own in blocks.components())}
    numbers = mapped(found, lambda quantity: quantity.at(sample), Quantity)
    market = model.market.image(lambda entry: entry.at(sample))
    for component in numbers["components"]:
        certify(market, component.prices, component.allocation, cheapest=model.cheapest)
    if is_point(gap) or sample in roots_of(blocks.walls):
        return Answer(numbers, None), [sample]
    formulas = mapped(found, lambda quantity: quantity.formula(sample, blocks.walls), Quantity)
    return Answer(numbers, formulas), roots_of(blocks.walls)
