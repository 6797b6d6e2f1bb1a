"""An allocation as a lottery over whole assignments (Birkhoff and von Neumann).

The matrices with the allocation's sums, and with each entry between its floor and its ceiling, form a polytope
whose vertices are whole. Giving one vertex as much probability as it can take moves what is left onto a smaller
face. So there is at most one more outcome than there are fractional entries, however large the groups.
"""

from __future__ import annotations

import hashlib
import math
from bisect import bisect_right
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, compress, count, groupby
from numbers import Integral

from ._core.market import Allocation, Market
from ._core.record import Detail, Listing, in_market
from ._errors import InputError, InternalError
from ._numbers import Real, show
from ._transport import Transport


@dataclass(frozen=True)
class Outcome(Detail):
    """One whole assignment of a Lottery.

    Attributes:
        probability: Its exact probability.
        assignment: `assignment[i][j]` agents of group i each get one unit of good j.

    Example:
        >>> from hzexact import Market, lottery
        >>> lottery(Market([[1, 0], [1, 0]]), [["2/3", "1/3"], ["1/3", "2/3"]])[0]
        Outcome(probability=Fraction(2, 3), assignment=((1, 0), (0, 1)))
    """

    probability: Real
    assignment: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Lottery(Listing[Outcome]):
    """The answer of `lottery`: a sequence of different Outcomes, likeliest first.

    Attributes:
        market, allocation: What was asked about. The outcomes' mean is that allocation.
        outcomes: The same sequence, as a tuple. Their probabilities sum to 1.

    Example:
        >>> from hzexact import Market, lottery
        >>> result = lottery(Market([[1, 0], [1, 0]]), [["2/3", "1/3"], ["1/3", "2/3"]])
        >>> len(result), result.draw(seed=7) in result
        (2, True)
    """

    market: Market
    allocation: Allocation
    outcomes: tuple[Outcome, ...]
    _listed = "outcomes"

    def __post_init__(self) -> None:
        super().__post_init__()
        in_market(self.market, self.outcomes)

    def draw(self, seed: int | str) -> Outcome:
        """One outcome, with exactly its probability.

        The bytes of SHAKE-256 of the seed's text are the base-256 digits of a number in [0, 1). The outcomes
        share that interval in order, and digits are read until they tell in whose part the number lies.

        Args:
            seed: A whole number or some text. The seeds 7 and "7" are the same.

        Returns:
            An Outcome, which is the same for the same seed.

        Example:
            >>> from hzexact import Market, lottery
            >>> lottery(Market([[1, 0], [0, 1]]), [[1, 0], [0, 1]]).draw(7).assignment
            ((1, 0), (0, 1))
        """
        if isinstance(seed, bool) or not isinstance(seed, Integral | str):
            raise InputError("seed: give a whole number or some text")
        text = seed if isinstance(seed, str) else show(int(seed))
        digits = hashlib.shake_256(text.encode(errors="surrogatepass"))
        ends = list(accumulate(outcome.probability for outcome in self))
        for length in count(1):
            low = Fraction(int.from_bytes(digits.digest(length)), 256**length)
            k = bisect_right(ends, low)
            if low + Fraction(1, 256**length) <= ends[k]:
                break
        return self[k]


def _check(outcomes: list[Outcome], totals: Allocation) -> None:
    """The probabilities are positive and sum to 1, and the mean is the allocation."""
    reached: list[Real] = [Fraction(0), *accumulate(outcome.probability for outcome in outcomes)]
    if reached[-1] != 1 or any(outcome.probability <= 0 for outcome in outcomes):
        raise InternalError("a lottery's probabilities are no distribution")
    for i, wanted in enumerate(totals):
        mean: list[Real] = [Fraction(0)] * len(wanted)
        start = 0
        for row, run in groupby(outcome.assignment[i] for outcome in outcomes):  # a row seldom changes
            end = start + len(list(run))
            for j in compress(count(), row):
                mean[j] += row[j] * (reached[end] - reached[start])
            start = end
        if tuple(mean) != wanted:
            raise InternalError("a lottery's mean is not its allocation")


def decompose(market: Market, totals: Allocation) -> Lottery:
    """The sizes must be whole, and the allocation must clear the market."""
    floors = [[math.floor(x) for x in row] for row in totals]
    flow = Transport([int(size) for size in market.demands], [int(size) for size in market.supplies])
    owed: dict[tuple[int, int], Real] = {}  # the probability with which an entry has yet to be rounded up
    for i, row in enumerate(totals):
        for j, x in enumerate(row):
            if x != floors[i][j]:
                owed[i, j] = x - floors[i][j]
            if x:
                flow.set(i, j, floors[i][j], up=int((i, j) in owed))

    outcomes: list[Outcome] = []
    left: Real = Fraction(1)
    rows = [tuple(row) for row in floors]
    while left:
        if not flow.balance():
            raise InternalError("an allocation that clears has no whole assignment")
        for i, entries in enumerate(flow.entries):
            if any(rows[i][j] != amount for j, amount in entries.items()):  # unchanged rows are shared
                rows[i] = tuple(entries.get(j, 0) for j in range(len(market.goods)))
        up = {(i, j) for i, j in owed if rows[i][j] > floors[i][j]}
        most_owed = max((x for entry, x in owed.items() if entry not in up), default=Fraction(0))
        probability = min([left - most_owed, *(owed[entry] for entry in up)])
        outcomes.append(Outcome(probability, tuple(rows)))
        left -= probability
        for entry in up:
            owed[entry] -= probability
        settled = [entry for entry, x in owed.items() if x in (0, left)]  # rounded down, or up, from now on
        for i, j in settled:
            stays_up = owed.pop((i, j)) != 0
            flow.set(i, j, floors[i][j] + int(stays_up))
    _check(outcomes, totals)
    return Lottery(market, totals, tuple(sorted(outcomes, key=lambda outcome: outcome.probability, reverse=True)))
