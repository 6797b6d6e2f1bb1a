"""For your own tests: assertions whose failures show the witness, and a Hypothesis strategy for markets.

An assertion that cannot be decided raises NotSettled, so it neither passes nor fails as a false claim does.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._api.check import check, outcomes
from ._api.dispatch import has_parameter
from ._api.verify import verify
from ._checked import Checked, Result
from ._core.market import Market, as_market
from ._errors import InputError, NotSettled
from ._read.expectations import expected

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = [
    "Checked",
    "Result",
    "assert_equilibrium",
    "assert_not_equilibrium",
    "assert_solution",
    "check",
    "markets",
]


def assert_equilibrium(market: Market, prices: Any = None, allocation: Any = None, **options: Any) -> None:
    """Fail, with every violated condition, unless this is an equilibrium. The options are those of `verify`."""
    __tracebackhide__ = True
    if not (verdict := verify(market, prices, allocation, **options)):
        raise AssertionError(str(verdict))


def assert_not_equilibrium(market: Market, prices: Any = None, allocation: Any = None, **options: Any) -> None:
    """Fail, with the whole equilibrium, if this is one. The options are those of `verify`."""
    __tracebackhide__ = True
    if verdict := verify(market, prices, allocation, **options):
        raise AssertionError(str(verdict))


def assert_solution(market: Market, *, time_limit: float | None = None, **expect: Any) -> None:
    """Fail, with the exact differences, unless the market's equilibria are as expected.

    The keywords are the keys of "expect" in a market file: `all_prices`, `components`, `best_welfare`,
    `worst_welfare`, `is_equilibrium`, `is_not_equilibrium`, `cheapest` and `at`.
    """
    __tracebackhide__ = True
    wanted = expected(market if has_parameter(market) else as_market(market), expect)
    checked = Checked(tuple(outcomes(wanted, "expectations", time_limit)))
    if any(outcome.status == "failed" for outcome in checked.outcomes):
        raise AssertionError(str(checked))
    if not checked:
        raise NotSettled(str(checked))


def markets(
    max_agents: int = 3, max_goods: int = 3, *, utilities: SearchStrategy[Any] | None = None, groups: bool = True
) -> SearchStrategy[Market]:
    """A Hypothesis strategy for markets. It needs the extra `hzexact[testing]`.

    `utilities` draws one utility; the default, 0 to 4, makes ties common. Sizes are small whole numbers; without
    `groups` they are all 1, and the market is square.
    """
    try:
        from hypothesis import strategies as st
    except ImportError:
        raise InputError('this needs Hypothesis; run pip install ".[testing]" in a clone of hzexact') from None

    if min(max_agents, max_goods) < 1:
        raise InputError("a market needs at least one agent and one good")
    utility = st.integers(0, 4) if utilities is None else utilities

    @st.composite
    def market(draw: st.DrawFn) -> Market:
        n = draw(st.integers(1, max_agents if groups else min(max_agents, max_goods)))
        m = draw(st.integers(1, max_goods)) if groups else n
        rows = [[draw(utility) for _ in range(m)] for _ in range(n)]
        demands, supplies = ([draw(st.integers(1, 3 if groups else 1)) for _ in range(k)] for k in (n, m))
        short = min(demands, supplies, key=sum)
        short[-1] += abs(sum(demands) - sum(supplies))
        return Market(rows, demands, supplies)

    return market()
