"""Lemma 3.12: in the sum of the four kinds of agent, all dependence on the prices cancels but for -6m³p_u."""

from collections.abc import Callable
from functools import partial

from sympy import symbols

import hzexact
from hzexact._reductions import constants as _constants
from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, lemma_3_18, lemma_3_20, lemma_3_21, lemma_3_23, main, require
from proofs._section_3 import edge_groups, large, m, p_u, scope
from proofs._steps import follows, interval, near, rests_on, within

SOURCE = 24 * m**3 + 12 * m
TARGET = 24 * m**3 + 15 * m - 6 * m**3 * p_u


@claim("Lemma 3.12", section="3.3")
def check() -> Finding:
    """x⁺(G_u, A_e) = 24m³ + 12m ± O(1) and x⁺(G_v, A_e) = 24m³ + 15m - 6m³p_u ± O(1)."""
    rests_on(lemma_3_18.check, lemma_3_20.check, lemma_3_21.check, lemma_3_23.check)
    liked = [sorted(group.utilities.keys() - {"G[e]"}) for _, group in edge_groups()]
    require(liked == [["G[u,3]", "G[v,1]"], ["G[v,1]"], ["G[u,1]"], ["G[u,2]", "G[v,1]"]], "the lemmas cover x⁺")
    first, second, third = symbols("e1:4")
    bounds = _constants.source_error(m), _constants.target_error(m)
    sides = ("G[u,3]", lemma_3_21, "G[u,2]", SOURCE), ("G[v,1]", lemma_3_20, "G[v,1]", TARGET)
    for (good, stepped, compared, centre), (low, high) in zip(sides, bounds, strict=True):
        total = _gadgets.edge_1(m).size * (lemma_3_18.SHARES[good] + first)
        total += stepped.TOTAL + second + lemma_3_23.TOTALS[compared] + third
        errors = near(first, 0, lemma_3_18.ERROR), within(second, *stepped.ERROR)
        known = [large(), *errors, within(third, *lemma_3_23.ERRORS[compared])]
        follows(within(total - centre, low, high), known, "the sum, at any prices")
    return Finding(
        "holds",
        "steps",
        f"{scope()}, the errors lie in {' and '.join(map(interval, bounds))}.",
        ("u and v are different nodes",),
    )


@claim("Lemma 3.12, self-loops", section="3.3")
def self_loops() -> Finding:
    """The lemma is stated for every edge, and Definition 2.4 allows an edge (v, v)."""
    size, goods = 8, ["G[u,1]", "G[u,2]", "G[u,3]", "G[e]", "free"]
    stepped: dict[int, Callable[[int, int], _gadgets.Group]]
    stepped = {2: partial(_gadgets.edge_2, v="u"), 3: _gadgets.edge_3, 4: partial(_gadgets.edge_4, v="u")}
    groups = [_gadgets.edge_1(size, v="u")]
    groups += [stepped[k](size, step + 1) for k, levels in _gadgets.levels(size).items() for step in range(levels)]
    total = 0
    for group in groups:
        row = [group.utilities.get(good, 0) for good in goods]
        (her,) = hzexact.demand(hzexact.Market([row], [len(row)]), [0, "1/2", 2, 2, 0])
        total += group.size * min(sum(bundle[j] for j in range(3) if row[j]) for bundle in her.bundles)
    claimed = SOURCE.subs(m, size)
    require(total > 2 * int(claimed), "the node is served as the source and as the target")
    return Finding(
        "corrected",
        "instances",
        f"It needs u ≠ v. On a self-loop, x⁺(G_u, A_e) is the sum of the two amounts: at m = {size} and p_u = 0 it is "
        f"{total} against {claimed}. Theorem 3.1 uses only that sum.",
    )


if __name__ == "__main__":
    main()
