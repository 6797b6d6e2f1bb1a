"""Regimes: the range of the parameter, cut only where an answer changes its form."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy
from flint import fmpq_mpoly

from .._core.conditions import Violation
from .._core.demand import AgentDemand
from .._core.record import Record
from .._errors import InputError, NotSettled
from .._numbers import Algebraic, Real
from .._numbers.germ import RING, Germ
from .._real import Point, sweep
from .branch import Branch
from .interval import Interval
from .market import ParametricMarket

if TYPE_CHECKING:
    from .components import ParametricComponent


@dataclass(frozen=True)
class Regime(Interval):
    """An interval of the parameter, and an answer whose numbers are sympy expressions that hold on all of it.

    `solve` fills in `components`; `demand`, `agents`; and `verify`, `violations`, `prices` and `allocation`.
    """

    components: tuple[ParametricComponent, ...] | None = None
    agents: tuple[AgentDemand, ...] | None = None
    violations: tuple[Violation, ...] | None = None
    prices: tuple[Any, ...] | None = None
    allocation: tuple[tuple[Any, ...], ...] | None = None

    @property
    def holds(self) -> bool:
        return not self.violations


@dataclass(frozen=True)
class Regimes(Record):
    """The answer for a market with a parameter. The `regimes` cover its range, from left to right.

    There are none if `solve` reached its time limit, and then it is not `complete`. As the answer of `verify`, it
    is truthy when the claim holds in every regime.
    """

    market: ParametricMarket
    regimes: tuple[Regime, ...]
    cheapest: bool = False
    eps: Any = None
    relaxed: bool = False

    @property
    def complete(self) -> bool:
        return bool(self.regimes)

    @property
    def holds(self) -> bool:
        return self.complete and all(regime.holds for regime in self.regimes)

    def __bool__(self) -> bool:
        return self.holds

    def __iter__(self) -> Iterator[Regime]:
        return iter(self.regimes)

    def at(self, value: Any) -> Regime:
        """The regime that holds this value of the parameter."""
        if not self.complete:
            raise NotSettled("the time limit was reached before any regime was known")
        for regime in self.regimes:
            if regime.contains(value):
                return regime
        raise InputError(f"that is out of range; choose {self.market._range.text(self.market.parameter)}")


_NUMBERS = (Fraction, Algebraic, Germ, Branch, sympy.Basic)


def mapped(tree: Any, convert: Callable[[Any], Any], leaves: Any = _NUMBERS) -> Any:
    """A copy of nested tuples, dicts and dataclasses, with whatever is of the types `leaves` converted."""
    if isinstance(tree, leaves):
        return convert(tree)
    if is_dataclass(tree) and not isinstance(tree, type):
        return replace(tree, **{f.name: mapped(getattr(tree, f.name), convert, leaves) for f in fields(tree)})
    if isinstance(tree, dict):
        return {key: mapped(item, convert, leaves) for key, item in tree.items()}
    return tuple(mapped(item, convert, leaves) for item in tree) if isinstance(tree, tuple) else tree


class Answer(NamedTuple):
    """Fields of a Regime: as exact `numbers` at a sample, and as `formulas` (Branches) if those hold around it."""

    numbers: dict[str, Any]
    formulas: dict[str, Any] | None


def _fits(formulas: dict[str, Any], sample: Real, numbers: dict[str, Any]) -> bool:
    own = mapped(formulas, lambda branch: branch.at(sample))
    if "components" in own:  # their order may change where their formulas do not
        theirs = numbers["components"]
        return len(own["components"]) == len(theirs) and all(c in own["components"] for c in theirs)
    return bool(own == numbers)


def _same(first: dict[str, Any], second: dict[str, Any]) -> bool:
    return set(first["components"]) == set(second["components"]) if "components" in first else first == second


def cut_range(
    market: ParametricMarket, answer: Callable[[Real], tuple[Answer, Iterable[fmpq_mpoly]]]
) -> tuple[Regime, ...]:
    """`answer` gives the answer at a sample, and polynomials in the parameter short of whose roots it holds."""
    limits = [poly for poly, _ in market._in_range(RING.gen(0))]

    def oracle(point: Point) -> tuple[Answer | None, list[fmpq_mpoly]]:
        if not market._range.contains(sample := point.values[0]):
            return None, limits
        found, polys = answer(sample)
        return found, [*limits, *(RING.from_dict({e[:1]: c for e, c in poly.terms()}) for poly in polys)]

    parts: list[tuple[Interval, Answer]] = []
    for cell in (cell for cell in sweep(1, oracle) if cell.label):
        own = Interval(cell.low and cell.low.value, cell.high and cell.high.value, cell.is_point, cell.is_point)
        new = Answer(cell.label.numbers, None if cell.is_point else cell.label.formulas)
        if parts:
            last, old = parts[-1]
            if new.formulas is None:
                joins = old.formulas is not None and _fits(old.formulas, cell.sample, new.numbers)
            else:
                joins = (
                    _same(old.formulas, new.formulas) if old.formulas else _fits(new.formulas, last.sample, old.numbers)
                )
            if joins:
                own, new = Interval(last.low, own.high, last.low_closed, own.high_closed), old if old.formulas else new
                parts.pop()
        parts.append((own, new))

    def regime(own: Interval, found: Answer) -> Regime:
        def written(value: Any) -> Any:
            return value.expression(market.symbol, own.sample) if found.formulas else sympy.sympify(value, strict=True)

        return Regime(**vars(own), **mapped(found.formulas or found.numbers, written))

    return tuple(regime(*part) for part in parts)
