"""Lemma 3.10: A_v buys all three goods, so their prices lie on a line; and it spends its budgets on them."""

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, _node, claim, claim_3_17, corollary_3_7, main, require
from proofs._node import OUTSIDE, offset, q1
from proofs._section_3 import Q1_ERROR, Q2_ERROR, Q3_ERROR, first_price, m, other_prices, scope
from proofs._steps import equal, follows, in_every_equilibrium, reached, rests_on, text, within


@claim("Lemma 3.10", section="3.3")
def check() -> Finding:
    """0 <= q1 <= 1/m² + O(1/m⁶), q2 = (1 + q1)/2 ± O(1/m⁷) and q3 = 2 - q1 ± O(1/m⁷), where q_l = p(G_{v,l})."""
    rests_on(claim_3_17.check, corollary_3_7.check)
    follows([first_price(q1), *other_prices(q1)], _node.approximate(), "the prices")
    errors = ", ".join(map(text, (Q1_ERROR, Q2_ERROR, Q3_ERROR)))
    return Finding("holds", "steps", f"{scope()}, the three errors are at most {errors}.")


@claim("Lemma 3.10, exact prices", section="3.3")
def exact_prices() -> Finding:
    """If outsiders buy just the S_v extra goods of G_{v,1}: q2 = (1 + q1)/2, q3 = 2 - q1 and 0 <= q1 <= 1/m²."""
    cases = _node.exact()
    (q1, q2, q3), (z1, z2, z3) = cases.prices.values(), OUTSIDE
    balanced = [equal(z1, offset), equal(z2, 0), equal(z3, 0)]
    segment, line = within(q1, 0, 1 / m**2), [q1, (1 + q1) / 2, 2 - q1]
    in_every_equilibrium(cases, [segment, *map(equal, (q1, q2, q3), line)], balanced, "the prices lie on the segment")
    follows(reached(cases, line), [*cases.assuming, *balanced, segment], "each point of it is an equilibrium")

    size = _gadgets.node_agents(m).size
    for case in cases:
        q1, q2, q3 = case.prices.values()
        corrections = [
            equal(4 * q2, 3 * q1 + q3),
            equal(q1 + q3, 2 + 2 * (q1 * (z1 - offset) + q2 * z2 + q3 * z3) / size),
        ]
        follows(corrections, [*cases.assuming, case.condition], "the corrections")
    require(cases.example([cases.prices["G[v,1]"] > 1 / m**2]), "q1 can exceed 1/m²")
    return Finding(
        "holds",
        "steps",
        "Every point of that segment occurs. When outsiders buy z_l of G_{v,l}, q2 = (3*q1 + q3)/4 exactly, and "
        f"q1 + q3 = 2 + 2*(q1*(z1 - S_v) + q2*z2 + q3*z3)/({text(size)}). So q1 can exceed 1/m².",
        (f"an exact equilibrium, {scope().lower()}",),
    )


if __name__ == "__main__":
    main()
