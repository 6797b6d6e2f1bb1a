"""What the agents of an edge gadget buy in an ε-equilibrium, derived from their utilities.

Each has one good that costs about 2, and mixes it with one cheap good. Which one changes at a single level T,
read from the cases of her demand. Away from T every other good is suboptimal by a margin, so by Lemma 3.5 her
bundle is all but the optimal one; next to T it is all but a mixture of the two.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from sympy import Eq, Rational, S, symbols

from hzexact._reductions.gadgets import Group
from hzexact.symbolic import DemandCase

from ._ledger import require
from ._section_3 import TINY, edge_prices, large, level, m, market_size, n, p_e, p_u, p_v, q2, q3
from ._steps import demand, follows, near, within

PRICES = {"G[e]": p_e, "G[u,1]": p_u, "G[u,2]": q2, "G[u,3]": q3, "G[v,1]": p_v}
MARGIN = 1 / (4 * m**3)
"""A good that she does not mix is suboptimal by this much; one that she mixes beyond T, by this much per level."""
CLOSE = 1 / m**3
"""A level counts as next to T when it is this close."""
STRAY = 7 * TINY
"""How far an agent's share can be from that of the optimal bundle, or of a mixture of the two."""
SLACK = 1 / m**5
"""The same for the total of a whole family of groups."""


class Family(NamedTuple):
    """The groups of levels 1 to `levels`. They buy `below` up to the level `threshold`, and then `above`."""

    size: Any
    levels: Any
    threshold: Any
    below: Mapping[str, Any]
    above: Mapping[str, Any]

    def total(self, good: str, rounding: Any) -> Any:
        """Up to SLACK, for some `rounding` that meets `rounded`."""
        higher = self.levels - self.threshold + rounding
        return self.size * (higher * self.above.get(good, 0) + (self.levels - higher) * self.below.get(good, 0))

    def errs_within(self, good: str, centre: Any, bounds: tuple[Any, Any]) -> None:
        """The total of a good, less `centre`, lies within the bounds."""
        rounding = symbols("rounding")
        claim = within(self.total(good, rounding) - centre, bounds[0] + SLACK, bounds[1] - SLACK)
        follows(claim, [*edge_prices(), rounded(rounding)], f"the error of the total of {good} is within its bounds")


def rounded(rounding: Any) -> Any:
    return within(rounding, -CLOSE, 1 + CLOSE)


def _all_but_optimal() -> None:
    follows(
        2 / n**5 / (MARGIN * CLOSE) + 20 / n**4 <= TINY,
        [large(), market_size()],
        "Lemmas 3.4 and 3.5 leave a tiny error",
    )
    # A cheap good's share, times (P - p)/(P - 1), is its weight in a mixture. The weights add up to
    # (P - cost)/(P - 1), of which `stray` units of suboptimal goods, cheaper than P by `saving`, give their part.
    dear, cost, saving, stray = symbols("P cost saving stray")
    weight = (dear - cost - saving * stray) / (dear - 1)
    known = [large(), within(dear, Rational(5, 3), 3), within(saving, 0, dear), within(stray, 0, TINY)]
    follows(near(weight, 1, STRAY - TINY), [*known, near(cost, 1, TINY)], "the optimal bundles have all the weight")
    # If k is the last level up to T - CLOSE, then level k + 1 may go either way, and only if it is next to T.
    k, threshold, share = symbols("k T share")
    known = [large(), k + CLOSE <= threshold, threshold < k + 1 + CLOSE, within(share, 0, 1)]
    known.append((threshold > k + 1 - CLOSE) | Eq(share, 1))
    follows([rounded(threshold - k - 1 + share), k + 2 >= threshold + CLOSE], known, "the levels above T are counted")


def _cases(utilities: Mapping[str, Any], known: list[Any]) -> list[DemandCase]:
    prices = {good: PRICES[good] for good in utilities} | {"free": S.Zero}
    dear = next((good for good, utility in utilities.items() if utility == 1), "free")
    cheap = [within(price, 0, Rational(2, 3)) for good, price in prices.items() if good != dear]
    follows([within(prices[dear], Rational(5, 3), 3), *cheap], known, "one good is dear, and the others are cheap")
    _all_but_optimal()
    return list(demand(utilities, prices, known))


def single(group: Group) -> Mapping[str, Any]:
    """The one optimal bundle of a group that has no levels."""
    known = edge_prices()
    cases = _cases(group.utilities, known)
    require(len(cases) == 1 and len(cases[0].bundles) == 1, "she has one optimal bundle, of one form")
    bundle = cases[0].bundles[0]
    gaps = [gap >= MARGIN for good, gap in cases[0].suboptimality.items() if bundle[good] == 0]
    follows([*gaps, group.size * STRAY <= SLACK], known, "the other goods are suboptimal")
    return bundle


def family(group: Group, levels: Any) -> Family:
    size, utilities, prices = group.size, group.utilities, edge_prices()
    known = [*prices, within(level, 1, levels)]
    cases = sorted(_cases(utilities, known), key=lambda case: len(case.bundles))
    require([len(case.bundles) for case in cases] == [1, 1, 2], "there are two bundles, and a tie between them")
    tie = cases[2].condition
    require(isinstance(tie, Eq) and tie.lhs == level, "the tie is at one level")
    threshold = tie.rhs
    below, above = sorted(cases[:2], key=lambda case: bool((level > threshold).subs(case.example)))
    for case, other, side in (below, above, -1), (above, below, 1):
        unbought = [good for good, share in case.bundles[0].items() if share == 0]
        distance = {good: side * (level - threshold) if other.bundles[0][good] != 0 else 1 for good in unbought}
        gaps = [case.suboptimality[good] >= MARGIN * distance[good] for good in unbought]
        region = side * (level - threshold) >= 0
        follows(side * (level - threshold) > 0, [*known, case.condition], "each bundle has its side of T")
        follows(gaps, [*known, region], "the other goods are suboptimal")
        require(all(level not in share.free_symbols for share in case.bundles[0].values()), "levels buy alike")
    follows(within(threshold, 0, levels + 1), prices, "T lies among the levels")
    follows(size * levels * STRAY <= SLACK, prices, "the errors add up to little")
    return Family(size, levels, threshold, below.bundles[0], above.bundles[0])
