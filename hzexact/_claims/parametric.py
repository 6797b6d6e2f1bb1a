"""For which values of a parameter does some equilibrium meet a condition?

Each leaf's region, with the condition added, is swept with the parameter as its first axis.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, partial, reduce
from operator import add
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .._core.equilibrium import Equilibrium, certify
from .._errors import InternalError
from .._formula import tree
from .._lp.program import Constraint, LPResult, certifies, solve_lp
from .._numbers import Real
from .._numbers.germ import Germ, Probe, value_at
from .._parametric.interval import Interval, cover, roots_of
from .._parametric.market import ParametricMarket, functions
from .._parametric.model import Model, Stretch, stretches
from .._parametric.region import Buyer, Region
from .._parametric.tree import Leaf, leaves
from .._real import Condition, Point, fibre
from .._work.progress import Progress
from .logic import Atom, Formula, composed, conjunctions, variables
from .pareto import Trades, if_optimal, without_pareto
from .quantities import Evaluation, Quantities
from .system import Sweepable, defining, to_sweep
from .translate import Translator


class Finding(NamedTuple):
    """On an interval: how many of the conditions come before the first that some equilibrium meets; and
    such an equilibrium `at` one value of the parameter."""

    interval: Interval
    unmet: int
    at: Real
    witness: Equilibrium | None


class _Leaf:
    """A leaf's region. Its ring also has the irrational constants, and w."""

    def __init__(self, stretch: Stretch, leaf: Leaf, quantities: Quantities) -> None:
        model = self.model = stretch.model
        self.quantities = quantities
        self.sample = stretch.interval.sample
        groups = [[row] for row in sorted(quantities.told_apart)]
        groups += filter(None, ([row for row in rows if row not in quantities.told_apart] for rows in model.members))
        sizes = [reduce(add, (model.row_demands[row] for row in rows)) for rows in groups]
        region = Region(
            stretch, leaf, [Buyer(model.type_of[rows[0]], d) for rows, d in zip(groups, sizes, strict=True)]
        )
        self.size = region.cycle_variables.stop
        self.ring = fmpq_mpoly_ctx.get(("v", self.size + len(quantities.constants) + 1))
        self.conditions: list[Condition] = [(self._lifted(poly), relation) for poly, relation in region.conditions]
        self.constants = dict(zip(quantities.constants, self.ring.gens()[self.size :], strict=False))
        self.conditions += [
            own for k, value in quantities.constants.items() for own in defining(self.constants[k], value)
        ]
        self.bundles = {
            row: (shares, d) for rows, shares, d in zip(groups, region.shares, sizes, strict=True) for row in rows
        }
        self.support = frozenset(row * model.m + j for row, i in model.type_of.items() for j in leaf.bundles[i])

    def _lifted(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        return poly.compose(*self.ring.gens()[: poly.context().nvars()], ctx=self.ring)

    @cached_property
    def _quotients(self) -> dict[int, list[tuple[Germ, fmpq_mpoly]]]:
        """Each quantity, as a sum of functions of the parameter times polynomials."""
        market, quantities, one, gens = self.model.market, self.quantities, Germ.of(1), self.ring.gens()
        found = {j: [(one, gens[1 + j])] for j in range(quantities.m)}
        found |= {k: [(one, own)] for k, own in {quantities.parameter: gens[0], **self.constants}.items()}
        found[quantities.welfare] = []
        for row, (shares, size) in self.bundles.items():
            each = one / Germ(size, size**0)
            values = [(u * each, self._lifted(share)) for u, share in zip(market.utilities[row], shares, strict=True)]
            found[quantities.value(row)] = values
            found[quantities.welfare] += [(market.demands[row] * weight, share) for weight, share in values]
            for j, share in enumerate(shares):
                found[quantities.total(row, j)] = [(market.demands[row] * each, self._lifted(share))]
        return found

    def _condition(self, own: Atom) -> Condition:
        """No divisor has a root in the range, so their common multiple keeps its sign."""
        sums = {k: self._quotients[k] for k in variables(own.poly)}
        divisors = [weight.denominator for terms in sums.values() for weight, _ in terms]
        below = reduce(lambda a, b: a * b / a.gcd(b), divisors)
        if value_at(below, self.sample) < 0:
            below = -below
        images = {
            k: reduce(add, (self._lifted(own.numerator * below / own.denominator) * poly for own, poly in terms))
            for k, terms in sums.items()
        }
        return composed(own.poly, images, self._lifted(below)), own.relation

    def solution_at(self, atoms: Sequence[Atom], sample: Real) -> tuple[list[Real] | None, list[Real]]:
        """A point of the region that meets the atoms, or None; and the values up to which that stays so."""
        conditions = [*self.conditions, *map(self._condition, atoms)]
        first = [0, *range(self.size, self.size + len(self.constants)), *range(1, 1 + self.model.m)]
        problem = Sweepable(conditions, to_sweep(conditions, first, range(self.size)), self.ring.gens()[-1])
        oracle = problem.oracle()
        cells, walls = fibre(len(problem.swept), oracle, (sample,), whole=0, screen=oracle.screen)
        label = next((cell.label for cell in cells if cell.label), None)
        return problem.solution(label) if label else None, roots_of(walls)

    def evaluation(self, solution: Sequence[Real]) -> Evaluation:
        quantities, point, t = self.quantities, Point(solution, len(solution)), solution[0]
        totals = [
            [self._quotients[quantities.total(i, j)][0] for j in range(quantities.m)] for i in range(quantities.n)
        ]
        allocation = tuple(tuple(weight.at(t) * point(share) for weight, share in row) for row in totals)
        market = self.model.market.image(lambda function: function.at(t))
        return Evaluation(quantities, market, tuple(solution[1 : 1 + quantities.m]), allocation, t)


def _first_met(
    live: Sequence[tuple[_Leaf, list[Interval]]], formulas: Sequence[Formula], gap: Interval
) -> tuple[tuple[int, Real, Equilibrium | None], list[Real]]:
    sample = gap.sample
    cuts = [end for _, parts in live for own in parts for end in (own.low, own.high) if end is not None]
    here = [leaf for leaf, parts in live if any(own.contains(sample) for own in parts)]
    if not here:
        raise InternalError("the search found no equilibrium, which contradicts Theorem 2.2")
    probe = Probe(sample)  # it notes up to where Pareto optimality means the same
    trades = Trades(here[0].model.market.image(lambda entry: Germ.of(entry, probe)), partial(_solved, probe))
    for unmet, formula in enumerate(formulas):
        more_cuts: list[Real] = []
        for leaf in here:
            for atoms in conjunctions(without_pareto(formula, leaf.quantities, trades, leaf.support)):
                solution, walls = leaf.solution_at(atoms, sample)
                more_cuts += walls
                if solution is None:
                    continue
                at = leaf.evaluation(solution)
                if not at.satisfies(formula):
                    raise InternalError("a computed equilibrium does not meet the condition")
                witness = certify(at.market, at.prices, at.allocation, cheapest=leaf.model.cheapest)
                return (unmet, sample, witness), [*(cuts if unmet else ()), *walls, *roots_of(probe.tested)]
        cuts += more_cuts
    return (len(formulas), sample, None), [*cuts, *roots_of(probe.tested)]


def _solved(probe: Probe, objective: Sequence[int], rows: Sequence[Constraint], free: Collection[int]) -> LPResult:
    """The answer holds for as long as its certificate does, so the probe need not keep the signs of the pivots."""
    known = len(probe.tested)
    result = solve_lp(objective, rows, free)
    del probe.tested[known:]
    certifies(result, objective, rows, free)  # it does; this notes the signs that show it
    return result


def _where_it_lives(leaf: _Leaf, stretch: Stretch) -> list[Interval]:
    parts = cover(stretch.interval, lambda gap: leaf.solution_at([], gap.sample))
    return [interval for interval, solution in parts if solution is not None]


def translated(
    market: ParametricMarket, conditions: Sequence[tree.Condition], deadline: float | None = None
) -> tuple[Quantities, list[Formula]]:
    quantities = Quantities(len(market.agents), len(market.goods), conditions, market.parameter)
    return quantities, list(map(Translator(quantities, deadline).formula, conditions))


def findings(
    market: ParametricMarket, conditions: Sequence[tree.Condition], cheapest: bool
) -> Iterator[Finding | Progress]:
    """From left to right; and between them, the share of the work that is done."""
    quantities, formulas = translated(market, conditions)
    parts = stretches(Model(functions(market), cheapest))
    for done, stretch in enumerate(parts):
        found, live = leaves(stretch), []
        for k, leaf in enumerate(found):
            yield Progress((done + k / (len(found) + 1)) / len(parts))
            own = _Leaf(stretch, leaf, quantities)
            live.append((own, _where_it_lives(own, stretch)))
        is_optimal = all(map(stretch.takes_cheapest, range(len(stretch.ranks))))
        asked = list(map(if_optimal, formulas)) if is_optimal else formulas
        for interval, answer in cover(stretch.interval, partial(_first_met, live, asked)):
            yield Finding(interval, *answer)
