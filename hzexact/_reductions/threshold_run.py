"""The reduction of Section 3, run. The search's result is rounded, and stands only if the verifier accepts it."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from .._core.equilibrium import Equilibrium, certify
from .._core.record import Record
from .._errors import InputError
from .._numbers import NumberLike, VectorLike, to_fmpq
from .._numbers.floats import FloatMode, takes_floats
from .._numbers.precision import precision
from .._work.runner import Run
from .game import Profile, ThresholdGame, as_kappa, check_strategies
from .model import Model
from .newton import solve_model
from .threshold import admit, decode_threshold, sufficient_m, threshold_market


@dataclass(frozen=True)
class ThresholdRun(Record):
    """What `solve_threshold` returns. It is truthy when its `profile` is.

    Attributes:
        m: The construction's parameter.
        equilibrium: Of M_H, verified at ε = 1/n⁵.
        profile: The strategies decoded from its prices.

    Example:
        >>> from hzexact.reductions import ThresholdGame, solve_threshold
        >>> run = solve_threshold(ThresholdGame(["u", "v"], [("u", "v")]), 2)
        >>> run.equilibrium.eps * sum(run.equilibrium.market.demands) ** 5 == 1
        True
    """

    m: int
    equilibrium: Equilibrium
    profile: Profile

    def __bool__(self) -> bool:
        return bool(self.profile)


@takes_floats
def solve_threshold(
    game: ThresholdGame,
    m: NumberLike | None = None,
    *,
    kappa: NumberLike | None = None,
    near: VectorLike | None = None,
    time_limit: float | None = None,
    floats: FloatMode | None = None,
) -> ThresholdRun:
    """Build M_H, find one equilibrium at ε = 1/n⁵, and decode it.

    Args:
        game, m: As for `threshold_market`. Without m, it is `sufficient_m(kappa)`.
        kappa: A κ at which to judge the strategies.
        near: Strategies at which the search starts. M_H may have many equilibria, and it may end elsewhere.
        time_limit: Seconds, after which it raises NotSettled. So it does if all its starts fail.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        A ThresholdRun.

    Example:
        >>> from hzexact.reductions import ThresholdGame, solve_threshold
        >>> run = solve_threshold(ThresholdGame(["u", "v"], [("u", "v")]), kappa="1/4")
        >>> run.m, bool(run)
        (66, True)
    """
    kappa = None if kappa is None else as_kappa(kappa)
    if m is None:
        if kappa is None:
            raise InputError("give m, or a kappa from which to choose it")
        m = sufficient_m(kappa)
    m = admit(game, m)
    start = () if near is None else check_strategies(game, near).strategies
    found = Run.of(time_limit).call(_equilibrium, game, m, [float(x) for x in start])
    return ThresholdRun(m, found, decode_threshold(game, m, found.prices, kappa))


def _equilibrium(game: ThresholdGame, m: int, near: list[float]) -> Equilibrium:
    market = threshold_market(game, m)
    n = int(sum(market.demands))
    grid = 10 ** (len(str(n**5)) + 2)  # a hundred times finer than ε
    # Beyond the grid: one agent in n moves a price, and the linear systems lose about as many digits again.
    with precision((grid * n**2).bit_length() + 64):
        model = Model(game, m, market, lambda value: arb(to_fmpq(value)))
        counts, dear = solve_model(model, near, arb(1) / (grid * n))
        rounded = [_round(count, grid) for count in counts]
        prices = tuple(_round(price, grid) for price in model.prices(counts, dear))
    allocation = Model(game, m, market, Fraction).allocation(rounded, prices, grid)
    return certify(market, prices, allocation, cheapest=False, eps=Fraction(1, n**5))


def _round(value: arb, grid: int) -> Fraction:
    mantissa, exponent = value.mid().man_exp()
    return Fraction(round(int(mantissa) * grid * Fraction(2) ** int(exponent)), grid)
