"""Lemma 3.12: in the sum of the four kinds of agent, all dependence on the prices cancels but for -6m³p_u."""

from collections.abc import Callable
from functools import partial

import hzexact
from hzexact._reductions import constants as _constants
from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import Lemma
from proofs import Finding, claim, lemma_3_18, lemma_3_20, lemma_3_21, lemma_3_23, main, once, proved, require
from proofs._markets import m
from proofs._section_3 import NODE_GOODS, SOURCE_GOODS, about, large, scope
from proofs._steps import interval

SOURCE, TARGET = 24 * m**3 + 12 * m, 24 * m**3 + 15 * m
FROM_U, FROM_V = (" + ".join(f"total[e, {good}]" for good in goods) for goods in (SOURCE_GOODS, NODE_GOODS))
"""x⁺(G_u, A_e) and x⁺(G_v, A_e)."""


def at_the_source() -> str:
    low, high = _constants.source_error(m)
    return f"{low} <= {FROM_U} - ({SOURCE}) <= {high}"


@once
def lemma() -> Lemma:
    low, high = _constants.target_error(m)
    at_the_target = f"{low} <= {FROM_V} - ({TARGET} - 6*m^3*p[G[u,1]]) <= {high}"
    proof = about("e", "Lemma 3.12", [at_the_source(), at_the_target])
    each = proof.use(lemma_3_18.lemma(), proof.hypotheses)
    parts = [proof.add_up("A[e,1]", [lemma_3_18.bounds(good, lemma_3_18.ERROR) for good in lemma_3_18.SHARES], each)]
    parts += [proof.use(script.lemma(), proof.hypotheses) for script in (lemma_3_20, lemma_3_21, lemma_3_23)]
    totals = [proof.definition("total", good) for good in (*SOURCE_GOODS, *NODE_GOODS)]
    return proof.qed(large(proof), *parts, *totals)


@claim("Lemma 3.12", section="3.3")
def check() -> Finding:
    """x⁺(G_u, A_e) = 24m³ + 12m ± O(1) and x⁺(G_v, A_e) = 24m³ + 15m - 6m³p_u ± O(1)."""
    bounds = " and ".join(map(interval, (_constants.source_error(m), _constants.target_error(m))))
    return proved(f"{scope()}, the errors lie in {bounds}.", lemma(), assumes=("u and v are different nodes",))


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
