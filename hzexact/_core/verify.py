"""The verifier: is this an equilibrium? The conditions themselves are in `conditions`."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from .._errors import InputError
from .._lp import dot
from .._numbers import Real, exact
from .completion import allocation_for, prices_for
from .conditions import Violation, agent_defects, clearing_defects, price_defects
from .demand import least_cost
from .fairness import Envy, envy, improvement
from .market import Allocation, Market, Vector, as_allocation, as_prices
from .record import Record


@dataclass(frozen=True)
class Verdict(Record):
    """The answer of `verify`. It is truthy when the claim holds, and lists every violation when it does not.

    `found` names the one of `prices` and `allocation` that was not given. `least_eps` is the least ε at which
    they meet Definition 2.3 (for prices alone: with the best allocation), or None if there is none.
    """

    market: Market
    prices: Vector | None
    allocation: Allocation | None
    violations: tuple[Violation, ...]
    least_eps: Real | None
    eps: Real | None
    relaxed: bool
    cheapest: bool
    found: Literal["prices", "allocation"] | None

    @property
    def holds(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.holds

    @cached_property
    def _cleared(self) -> Allocation | None:
        if self.allocation is None or any(clearing_defects(self.market, self.allocation, relaxed=False)):
            return None
        return self.allocation

    @cached_property
    def _fair_by_theorem(self) -> bool:
        """An exact equilibrium in cheapest bundles is envy-free and Pareto optimal (Hylland and Zeckhauser)."""
        market, prices, allocation = self.market, self.prices, self._cleared
        if prices is None or allocation is None or not (self.least_eps == 0 or (self and self.eps is None)):
            return False
        groups = zip(market.utilities, market.demands, allocation, strict=True)
        return all(dot(prices, row) == size * least_cost(u, prices) for u, size, row in groups)

    @cached_property
    def envy(self) -> tuple[Envy, ...]:
        """Who envies whom, and by how much."""
        return () if self._cleared is None or self._fair_by_theorem else envy(self.market, self._cleared)

    @cached_property
    def improvement(self) -> Allocation | None:
        """An allocation that is worse for nobody and better for somebody, if there is one."""
        return None if self._cleared is None or self._fair_by_theorem else improvement(self.market, self._cleared)

    @property
    def envy_free(self) -> bool | None:
        """None if there is no allocation that clears the market exactly."""
        return None if self._cleared is None else not self.envy

    @property
    def pareto_optimal(self) -> bool | None:
        """None if there is no allocation that clears the market exactly."""
        return None if self._cleared is None else self.improvement is None


def as_eps(eps: Any) -> Real:
    try:
        result = exact(eps)
    except InputError as error:
        raise InputError(f"eps: {error}") from None
    if result < 0:
        raise InputError("eps: it must not be negative")
    return result


def verify(
    market: Market,
    prices: Any = None,
    allocation: Any = None,
    *,
    eps: Any = None,
    relaxed: bool = False,
    cheapest: bool = False,
) -> Verdict:
    """The verdict on a candidate, of which one half may be None. `hzexact.verify` describes the options."""
    p = None if prices is None else as_prices(market, prices)
    x = None if allocation is None else as_allocation(market, allocation)
    given_eps = None if eps is None else as_eps(eps)
    allowed = given_eps or Fraction(0)

    defects = [] if p is None else list(price_defects(market, p))
    if x is not None:
        defects += clearing_defects(market, x, relaxed)
    if x is None and p is not None:
        found, least = allocation_for(market, p, allowed, relaxed, cheapest)
        if isinstance(found, Violation):
            defects.append((found, least))
        else:
            x = found
            defects += clearing_defects(market, x, relaxed)
    elif p is None and x is not None and all(need is not None and need <= allowed for _, need in defects):
        support = prices_for(market, x, allowed, cheapest)
        if isinstance(support, list):
            defects += [(proof, None) for proof in support]
        else:
            p = support
            defects += price_defects(market, p)
    if p is not None and x is not None:
        defects += agent_defects(market, p, x, cheapest)

    needs = [need for _, need in defects if need is not None]
    least_eps = max(needs, default=Fraction(0)) if len(needs) == len(defects) and p is not None else None
    violations = tuple(
        violation
        for violation, need in defects
        if (need is None or need > allowed) and not (eps is None and violation.condition == "not normalized")
    )
    half: Any = (
        None if p is None or x is None else "prices" if prices is None else "allocation" if allocation is None else None
    )
    return Verdict(market, p, x, violations, least_eps, given_eps, relaxed, cheapest, half)
