"""Claim 3.17: either A_v buys little else, or G_v is too dear for those who do not value it."""

from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import Argument, Fact, Lemma
from proofs import Finding, claim, lemma_3_3, lemma_3_5, lemma_3_14, main, once, proved
from proofs._markets import edge_agents, m, threshold
from proofs._section_3 import NODE_GOODS, SOURCE_GOODS, about, admirers, large, scope, small

FEW = "145*m^3"
SHARES = {"G[v,1]": "m^10", "G[v,2]": "2*m^10", "G[v,3]": "2*m^10"}
AT_THE_ENDS = {"out": SOURCE_GOODS, "in": NODE_GOODS}


def _at_most_one_each(goods: tuple[str, ...]) -> list[str]:
    return [f"total[e, {good}] <= {admirers(good)}" for good in goods]


@once
def outsiders() -> Lemma:
    """Part 2 of Fact 3.9, as a bound on what the agents of one edge gadget buy."""
    goods = AT_THE_ENDS["out"] + AT_THE_ENDS["in"]
    proof = Argument("Claim 3.17 (an edge)", _at_most_one_each(goods), market=threshold(), gadget="e")
    bounds = [proof.definition("total", good) for good in goods]
    for agents, (_, utilities, *_) in edge_agents().items():
        for good in goods:
            if good in utilities:
                bounds.append(proof.add_up(agents, f"x[{agents}, {good}] <= 1", proof.definition("bundle", agents)))
    return proof.qed(*bounds)


@once
def lemma() -> Lemma:
    goal = [f"{share} - {FEW} <= total[A[v], {good}] <= {share} + {FEW}" for good, share in SHARES.items()]
    goal += [f"total[A[v], {good}] <= {SHARES[good]}" for good in NODE_GOODS[1:]]
    proof = about("v", "Claim 3.17", goal)
    size, tiny = large(proof), small(proof)
    clearing = [proof.definition("clearing", good) for good in NODE_GOODS]
    half = _gadgets.node_agents(m).utilities["G[v,1]"] / 2

    # The goods outside G_v are μ-suboptimal.
    with proof.suppose(f"mu[A[v]] >= {half}") as case:
        gap = proof.definition("gap", "A[v]", "rest")
        outside = proof.use(lemma_3_5.lemma(), case, gap, at={"any": "A[v]", "S": "rest", "delta": half})
        inside = " + ".join(f"x[A[v], {good}]" for good in NODE_GOODS)
        most = proof.add_up("A[v]", f"{inside} >= 1 - 1/m^11", size, tiny, outside, proof.definition("bundle", "A[v]"))
        first = proof.step(goal, size, most, *clearing)

    with proof.suppose(f"mu[A[v]] < {half}") as case:
        strays = [_not_given_away(proof, good, case, half) for good in NODE_GOODS]
        wanted = [proof.add_up(end, _at_most_one_each(goods), outsiders()) for end, goods in AT_THE_ENDS.items()]
        nobody = proof.step([f"total[others, {good}] = 0" for good in NODE_GOODS], proof.definition("others"))
        second = proof.step(goal, size, nobody, *strays, *wanted, *clearing)
    return proof.qed(first, second)


def _not_given_away(proof: Argument, good: str, case: Fact, half: object) -> Fact:
    """As α <= 1, the good has a price, and agents who do not value it buy at most one unit."""
    alpha = proof.use(lemma_3_3.lemma(), at={"any": "A[v]"})
    scaled = proof.step(f"alpha[A[v]]*p[{good}] <= p[{good}]", alpha)
    price = proof.step(f"p[{good}] >= {half}", case, scaled, proof.definition("gap", "A[v]", good))
    waste = proof.step("waste <= 1/m^20", lemma_3_14.little_waste(proof))
    paid = proof.step(f"p[{good}]*total[strangers, {good}] <= 1/m^20", waste, proof.definition("strangers"))
    return proof.step(f"total[strangers, {good}] <= 1", price, paid)


@claim("Claim 3.17", section="3.4")
def check() -> Finding:
    """A_v gets at least m¹⁰ - O(m³) of G_{v,1}, and 2m¹⁰ - O(m³) of each of G_{v,2} and G_{v,3}."""
    return proved(f"{scope()}, each amount is within {FEW} of that.", lemma(), outsiders())


if __name__ == "__main__":
    main()
