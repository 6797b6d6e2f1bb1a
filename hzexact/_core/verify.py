"""The verifier: is this an equilibrium? The conditions themselves are in `conditions`."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from .._errors import InputError
from .._lp import dot
from .._notes import within
from .._numbers import MatrixLike, Real, VectorLike, exact
from .conditions import Defect, Violation, agent_defects, clearing_defects, price_defects
from .demand import least_cost
from .fairness import Envy, envy, improvement
from .market import Allocation, Market, Vector, as_halves
from .record import Record, finished, in_market

_ENVY_GROUPS = 200  # envy takes time with the square of their number
_PARETO_ENTRIES = 400  # above this, the exact LP for Pareto optimality takes far longer than the verdict


@dataclass(frozen=True)
class Verdict(Record):
    """The answer of `verify`. It is truthy when the claim holds.

    Attributes:
        holds: Whether the claim holds.
        violations: Every condition that fails, each a Violation.
        prices, allocation: What was given or found. None for a half that was neither.
        found: "prices" or "allocation" if that half was found; "equilibrium" if both were found to round to what was
            given; and otherwise None.
        least_eps: The least ε at which the two meet Definition 2.3, with `relaxed` and `cheapest` if those were
            asked for; for prices alone, with the best allocation. None if there is no such ε.
        market, eps, relaxed, cheapest: What was asked.
        envy_free, envy, pareto_optimal, improvement: Decided when they are first asked for.

    Example:
        >>> from hzexact import Market, verify
        >>> verdict = verify(Market([[1, 0], [1, 0]]), [3, 0], [["1/2", "1/2"], ["1/2", "1/2"]])
        >>> print(verdict.holds, verdict.least_eps, verdict.envy_free)
        False 1/2 True
    """

    market: Market
    prices: Vector | None
    allocation: Allocation | None
    violations: tuple[Violation, ...]
    least_eps: Real | None
    eps: Real | None
    relaxed: bool
    cheapest: bool
    found: Literal["prices", "allocation", "equilibrium"] | None

    def __post_init__(self) -> None:
        super().__post_init__()
        in_market(self.market, self.violations)

    @property
    def holds(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.holds

    @cached_property
    def _clears(self) -> bool:
        return self.allocation is not None and not list(clearing_defects(self.market, self.allocation, relaxed=False))

    @cached_property
    def _maybe_unfair(self) -> Allocation | None:
        """The allocation, if it clears the market and no theorem says that it is fair.

        An exact equilibrium in cheapest bundles is envy-free and Pareto optimal (Hylland and Zeckhauser).
        """
        if self.allocation is None or not self._clears:
            return None
        is_exact = self.least_eps == 0 or (self.holds and self.eps is None)
        if self.prices is None or not is_exact:
            return self.allocation
        groups = zip(self.market.utilities, self.market.demands, self.allocation, strict=True)
        all_cheapest = all(dot(self.prices, row) == size * least_cost(u, self.prices) for u, size, row in groups)
        return None if all_cheapest else self.allocation

    @cached_property
    def envy(self) -> tuple[Envy, ...]:
        """Who envies whom, and by how much."""
        return () if self._maybe_unfair is None else tuple(envy(self.market, self._maybe_unfair))

    @cached_property
    def improvement(self) -> Allocation | None:
        """An allocation that is worse for nobody and better for somebody, if there is one."""
        return None if self._maybe_unfair is None else finished(improvement(self.market, self._maybe_unfair))

    @property
    def envy_free(self) -> bool | None:
        """None if there is no allocation that clears the market exactly."""
        return not self.envy if self._clears else None

    @property
    def pareto_optimal(self) -> bool | None:
        """None if there is no allocation that clears the market exactly."""
        return self.improvement is None if self._clears else None


def fairness_takes_work(verdict: Verdict) -> bool:
    return verdict._maybe_unfair is not None


def without_more_work(verdict: Verdict) -> Verdict:
    """For when time is up: a copy whose report shows the fairness that is known, and decides no more."""
    stopped = copy(verdict)
    vars(stopped)["_is_stopped"] = True
    return stopped


def is_stopped(verdict: Verdict) -> bool:
    return "_is_stopped" in vars(verdict)


def envy_is_at_hand(verdict: Verdict) -> bool:
    """Whether it is known already, or so quick to decide that a report may ask."""
    is_small = len(verdict.market.agents) <= _ENVY_GROUPS and not is_stopped(verdict)
    return is_small or "envy" in vars(verdict) or verdict._maybe_unfair is None


def pareto_is_at_hand(verdict: Verdict) -> bool:
    """Likewise."""
    is_small = len(verdict.market.agents) * len(verdict.market.goods) <= _PARETO_ENTRIES and envy_is_at_hand(verdict)
    return (is_small and not is_stopped(verdict)) or "improvement" in vars(verdict) or verdict._maybe_unfair is None


def as_eps(eps: object) -> Real:
    with within("eps"):
        result = exact(eps)
        if result < 0:
            raise InputError("it must not be negative")
    return result


def _least_eps(defects: list[Defect]) -> Real | None:
    least: Real = Fraction(0)
    for defect in defects:
        if defect.excused_at is None:
            return None
        least = max(least, defect.excused_at)
    return least


def verify(
    market: Market,
    prices: VectorLike | None = None,
    allocation: MatrixLike | None = None,
    *,
    eps: object = None,
    relaxed: bool = False,
    cheapest: bool = False,
) -> Verdict:
    """The verdict on a candidate, of which one half may be None. `hzexact.verify` describes the options.

    A half that an LP finds is checked like one that was given.
    """
    p, x = as_halves(market, prices, allocation)
    given_eps = None if eps is None else as_eps(eps)
    allowed = Fraction(0) if given_eps is None else given_eps
    found: Literal["prices", "allocation"] | None = None

    defects: list[Defect] = []
    if p is not None:
        defects += price_defects(market, p)
    if x is not None:
        defects += clearing_defects(market, x, relaxed)
    if p is not None and x is None:
        from .completion import allocation_for  # a whole candidate needs no LP, and starts sooner without

        outcome, least = allocation_for(market, p, allowed, relaxed, cheapest)
        if isinstance(outcome, Violation):
            defects.append(Defect(outcome, least))
        else:
            x, found = outcome, "allocation"
            defects += clearing_defects(market, x, relaxed)
    elif p is None and x is not None and not any(defect.stands_at(allowed) for defect in defects):
        from .completion import prices_for

        support = prices_for(market, x, allowed, cheapest)
        if isinstance(support, list):
            defects += [Defect(proof) for proof in support]
        else:
            p, found = support, "prices"
            defects += price_defects(market, p)
    if p is not None and x is not None:
        defects += agent_defects(market, p, x, cheapest)

    violations = [defect.violation for defect in defects if defect.stands_at(allowed)]
    if given_eps is None:  # Definition 2.1 takes any prices
        violations = [violation for violation in violations if violation.condition != "not normalized"]
    least_eps = None if p is None else _least_eps(defects)
    return Verdict(market, p, x, tuple(violations), least_eps, given_eps, relaxed, cheapest, found)
