"""Lemma 3.13: a group cannot get more value than all the goods it likes would give, so its favourite is dear."""

from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import Argument, Fact, Lemma
from proofs import Finding, claim, lemma_3_8, main, once, proved
from proofs._markets import m
from proofs._section_3 import about, scope, small

LEAST_M = 3


def _favourite_is_dear(proof: Argument, agents: str, group: _gadgets.Group, good: str, most: str) -> list[Fact]:
    """Their optimal value is at most `most`, and at least what Lemma 3.8 gives for that good."""
    worth = " + ".join(f"({utility})*x[{agents}, {own}]" for own, utility in group.utilities.items())
    received = proof.add_up(agents, f"{worth} >= value[{agents}] - eps", proof.definition("optimality", agents))
    supplies = [proof.definition("clearing", own) for own in group.utilities]
    tiny = proof.step("eps <= 1/m^24", small(proof))
    value = proof.step(
        f"value[{agents}] <= {most}", proof.step(f"m >= {LEAST_M}", proof.hypotheses), tiny, received, *supplies
    )

    top = proof.step(f"top[{agents}] = 1", proof.definition("utilities", agents))
    cheapest = proof.step(f"p[{agents}, favourite] <= p[{good}]", top, proof.definition("favourite", agents, good))
    least = proof.use(lemma_3_8.lemma(), top, at={"any": agents})
    return [value, proof.step(f"value[{agents}] >= 1/max(1, p[{good}])", least, cheapest), tiny]


@once
def edge() -> Lemma:
    proof = about("e", "Lemma 3.13 (G_e)", ["value[A[e,0]] <= 1/2 + eps", "p[G[e]] >= 2*(1 - 2*eps)"], LEAST_M)
    return proof.qed(*_favourite_is_dear(proof, "A[e,0]", _gadgets.edge_star(m), "G[e]", "1/2 + eps"))


@once
def node_value() -> Lemma:
    proof = about("v", "Lemma 3.13 (A_v)", ["value[A[v]] <= 3/5", "p[G[v,3]] >= 5/3"], LEAST_M)
    return proof.qed(*_favourite_is_dear(proof, "A[v]", _gadgets.node_agents(m), "G[v,3]", "3/5"))


@once
def node() -> Lemma:
    proof = about("v", "Lemma 3.13 (G_v)", "p[G[v,3]] >= 5/3", LEAST_M)
    return proof.qed(proof.use(node_value(), proof.hypotheses))


@claim("Lemma 3.13", section="3.4")
def check() -> Finding:
    """p(G_e) >= 2(1 - 2ε) and, when m is large enough, p(G_{v,3}) >= 5/3."""
    return proved(f"{scope(LEAST_M)}.", edge(), node_value(), node())


if __name__ == "__main__":
    main()
