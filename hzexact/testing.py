"""For your own tests: assertions whose failures show the witness, and a Hypothesis strategy for markets.

An assertion that cannot be decided raises NotSettled, so it neither passes nor fails as a false claim does.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._api.check import check
from ._api.claims import prove
from ._api.dispatch import has_parameter
from ._api.expectations import checked
from ._api.verify import verify
from ._arguments import as_flag, as_seconds, as_whole
from ._checked import Checked, Result
from ._core.market import Market, as_market
from ._errors import InputError, NotSettled
from ._numbers import MatrixLike, VectorLike
from ._numbers.floats import FloatMode, takes_floats
from ._read.expectations import expected

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

    from ._parametric import ParametricMarket

__all__ = [
    "Checked",
    "Result",
    "assert_always",
    "assert_equilibrium",
    "assert_not_equilibrium",
    "assert_solution",
    "check",
    "markets",
]


def assert_equilibrium(
    market: Market | ParametricMarket,
    prices: VectorLike | None = None,
    allocation: MatrixLike | None = None,
    **options: Any,
) -> None:
    """Fail, with every violated condition, unless this is an equilibrium: with a parameter, for all of its values.

    Args:
        market, prices, allocation: As for `hzexact.verify`.
        options: Its keywords, such as `eps`, `relaxed` and `cheapest`.

    Returns:
        None, or it raises an AssertionError.

    Example:
        >>> from hzexact import Market
        >>> from hzexact.testing import assert_equilibrium
        >>> assert_equilibrium(Market([[1, 0], [1, 0]]), prices=[2, 0])
    """
    __tracebackhide__ = True
    verdict = verify(market, prices, allocation, **options)
    if not verdict:
        raise AssertionError(str(verdict))


def assert_not_equilibrium(
    market: Market | ParametricMarket,
    prices: VectorLike | None = None,
    allocation: MatrixLike | None = None,
    **options: Any,
) -> None:
    """Fail, with the whole equilibrium, if this is one. With a parameter, one value that refutes it is enough to pass.

    Args:
        market, prices, allocation: As for `hzexact.verify`.
        options: Its keywords, such as `eps`, `relaxed` and `cheapest`.

    Returns:
        None, or it raises an AssertionError.

    Example:
        >>> from hzexact import Market
        >>> from hzexact.testing import assert_not_equilibrium
        >>> assert_not_equilibrium(Market([[1, 0], [1, 0]]), prices=[1, 0])
    """
    __tracebackhide__ = True
    verdict = verify(market, prices, allocation, **options)
    if verdict:
        raise AssertionError(str(verdict))


def assert_always(market: Market | ParametricMarket, claim: str, **options: Any) -> None:
    """Fail, with a counterexample, unless the claim holds in every equilibrium: with a parameter, for all its values.

    Args:
        market, claim: As for `hzexact.prove`.
        options: Its keywords, such as `assuming`, `eps` and `time_limit`.

    Returns:
        None, or it raises an AssertionError; or NotSettled, if the claim is not decided.

    Example:
        >>> from hzexact import Market
        >>> from hzexact.testing import assert_always
        >>> assert_always(Market([[1, 0], [1, 0]]), "p_1 > p_2 and pareto_optimal")
    """
    __tracebackhide__ = True
    ruling = prove(market, claim, **options)
    if not ruling:
        raise AssertionError(str(ruling))


@takes_floats
def assert_solution(
    market: Market | ParametricMarket,
    *,
    time_limit: float | None = None,
    floats: FloatMode | None = None,
    **expect: object,
) -> None:
    """Fail, with the exact differences, unless the market's equilibria are as expected.

    Args:
        market: A Market; or a ParametricMarket, with `at`.
        time_limit: Seconds for the search.
        expect: The keys of "expect" in a market file: `all_prices`, `components`, `best_welfare`, `worst_welfare`,
            `is_equilibrium`, `is_not_equilibrium`, `always`, `cheapest` and `at`.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        None, or it raises an AssertionError; or NotSettled, if nothing has failed but something is not decided.

    Example:
        >>> from hzexact import Market
        >>> from hzexact.testing import assert_solution
        >>> assert_solution(Market([[1, 0], [1, 0]]), all_prices=[[2, 0]], best_welfare=1)
    """
    __tracebackhide__ = True
    wanted = expected(market if has_parameter(market) else as_market(market), expect)
    found = checked([("expectations", wanted)], as_seconds(time_limit))
    if any(outcome.status == "failed" for outcome in found.outcomes):
        raise AssertionError(str(found))
    if not found:
        raise NotSettled(str(found))


@takes_floats
def markets(
    max_agents: int = 3,
    max_goods: int = 3,
    *,
    utilities: SearchStrategy[Any] | None = None,
    groups: bool = True,
    floats: FloatMode | None = None,
) -> SearchStrategy[Market]:
    """A Hypothesis strategy for markets. It needs the extra `hzexact[testing]`.

    Args:
        max_agents: The most rows.
        max_goods: The most columns.
        utilities: A strategy for one utility. The default, 0 to 4, makes ties common.
        groups: Sizes are small whole numbers. Without it they are all 1, and the market is square.
        floats: How floats that `utilities` draws are read, as in `hzexact.exact`.

    Returns:
        A strategy, for `hypothesis.given`.

    Example:
        >>> from hypothesis import find, settings
        >>> from hzexact.testing import markets
        >>> find(markets(), lambda market: len(market.goods) == 2, settings=settings(database=None)).goods
        ('G1', 'G2')
    """
    try:
        from hypothesis import strategies as st
    except ImportError:
        raise InputError('this needs Hypothesis; run pip install ".[testing]" in a clone of hzexact') from None

    max_agents, max_goods = as_whole(max_agents, "max_agents", 1), as_whole(max_goods, "max_goods", 1)
    groups = as_flag(groups, "groups")
    if utilities is not None and not isinstance(utilities, st.SearchStrategy):
        raise InputError("utilities: give a Hypothesis strategy, such as sampled_from([0, 1])")
    utility = st.integers(0, 4) if utilities is None else utilities

    @st.composite
    def market(draw: st.DrawFn) -> Market:
        n = draw(st.integers(1, max_agents if groups else min(max_agents, max_goods)))
        m = draw(st.integers(1, max_goods)) if groups else n
        rows = [[draw(utility) for _ in range(m)] for _ in range(n)]
        demands, supplies = ([draw(st.integers(1, 3 if groups else 1)) for _ in range(k)] for k in (n, m))
        short = min(demands, supplies, key=sum)
        short[-1] += abs(sum(demands) - sum(supplies))
        return Market(rows, demands, supplies, floats=floats)

    return market()
