"""Lemma 3.10: A_v buys all three goods, so their prices lie on a line; and it spends its budgets on them.

The paper bounds A_v's spending by Corollaries 3.7 and 3.15. Here it is read from the dual, at the least prices.
"""

from typing import NamedTuple

from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import Argument, Fact, Lemma
from proofs import Finding, _node, claim, claim_3_17, lemma_3_3, lemma_3_5, lemma_3_14, main, once, proved, require
from proofs._markets import m
from proofs._node import OUTSIDE, offset
from proofs._section_3 import NODE_GOODS, TINY, about, large, scope, small, spends_it_all
from proofs._steps import equal, follows, in_every_equilibrium, reached, text, within

Q1_ERROR, Q2_ERROR, Q3_ERROR = "80/m^9", "40/m^7", "150/m^7"


@once
def lemma() -> Lemma:
    conclusion = [
        f"0 <= p[G[v,1]] <= 1/m^2 + {Q1_ERROR}",
        f"(1 + p[G[v,1]])/2 - {Q2_ERROR} <= p[G[v,2]] <= (1 + p[G[v,1]])/2 + {Q2_ERROR}",
        f"2 - p[G[v,1]] - {Q3_ERROR} <= p[G[v,3]] <= 2 - p[G[v,1]] + {Q3_ERROR}",
    ]
    proof = about("v", "Lemma 3.10", conclusion)
    return proof.qed(large(proof), *line_and_budget(proof).facts)


class Line(NamedTuple):
    """`facts` bound the prices in terms of slope = 1/α and intercept = μ/α. The others are about those two."""

    facts: list[Fact]
    slope: Fact
    intercept: Fact


def line_and_budget(proof: Argument) -> Line:
    size, tiny = large(proof), small(proof)
    bought = proof.use(claim_3_17.lemma(), proof.hypotheses)
    alpha = lemma_3_14.least_alpha(proof, "A[v]")
    slope = proof.let("slope", "1/alpha[A[v]]", alpha)
    intercept = proof.let("intercept", "mu[A[v]]*slope")
    steep = proof.step("0 < slope <= 20*n", alpha, slope)
    dual = proof.use(lemma_3_3.lemma(), at={"any": "A[v]"})
    facts = [proof.step("slope > 0 and intercept >= 0", steep, dual, intercept)]

    # Equation (4): A_v buys so much of each good that none is more than 20ε-suboptimal.
    for good, utility in _gadgets.node_agents(m).utilities.items():
        gap = f"gap[A[v], {good}]"
        each = proof.use(lemma_3_5.loss(), at={"any": "A[v]", "S": good})
        loss = proof.add_up("A[v]", f"{gap}*x[A[v], {good}] <= 2*eps", each)
        much = proof.step(f"total[A[v], {good}] >= m^10/2", size, bought)
        close = proof.step(f"{gap} <= 20*eps", much, loss)
        close = proof.step(f"0 <= {gap}*slope <= 400*n*eps", steep, close)
        close = proof.step(f"0 <= {gap}*slope <= {TINY}", size, tiny, close)
        on_the_line = f"0 <= p[{good}] - slope*({utility}) + intercept <= {TINY}"
        facts.append(proof.step(on_the_line, alpha, close, intercept, slope, proof.definition("gap", "A[v]", good)))

    # A_v spends its budgets on them, in the amounts of Claim 3.17.
    spent = " + ".join(f"p[{good}]*x[A[v], {good}]" for good in NODE_GOODS)
    budgets = [proof.add_up("A[v]", f"1 - {TINY} <= {spent} <= 1 + {TINY}", spends_it_all(proof, "A[v]", spent, alpha))]
    least = {good: f"p[{good}]*({share} - {claim_3_17.FEW})" for good, share in claim_3_17.SHARES.items()}
    most = {good: f"p[{good}]*{share}" for good, share in claim_3_17.SHARES.items()}
    most["G[v,1]"] += f" + p[G[v,1]]*{claim_3_17.FEW}"
    for good in NODE_GOODS:
        budgets.append(proof.step(f"{least[good]} <= p[{good}]*total[A[v], {good}] <= {most[good]}", bought))
    money = _gadgets.node_agents(m).size
    facts.append(proof.step(f"{' + '.join(least.values())} <= {money}*(1 + {TINY})", *budgets))
    facts.append(proof.step(f"{' + '.join(most.values())} >= {money}*(1 - {TINY})", *budgets))
    return Line(facts, steep, intercept)


@claim("Lemma 3.10", section="3.3")
def check() -> Finding:
    """0 <= q1 <= 1/m² + O(1/m⁶), q2 = (1 + q1)/2 ± O(1/m⁷) and q3 = 2 - q1 ± O(1/m⁷), where q_l = p(G_{v,l})."""
    return proved(f"{scope()}, the three errors are at most {Q1_ERROR}, {Q2_ERROR}, {Q3_ERROR}.", lemma())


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
