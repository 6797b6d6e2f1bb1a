"""Lemma 3.14: each agent of A_e has a favourite that is dear, and values nothing else above 1/2.

Section 3.1 then applies to every agent, so the whole market wastes next to nothing on goods that its buyers do not
value. The later lemmas use that in place of the paper's sums over such buyers.
"""

from hzexact.symbolic import Argument, Fact, Lemma
from proofs import Finding, claim, corollary_3_7, lemma_3_4, lemma_3_13, main, once, proved
from proofs._markets import edge_agents
from proofs._section_3 import about, scope, small
from proofs.lemma_3_13 import LEAST_M

DEAR = {"A[e,1]": "G[u,3]", "A[e,2]": "G[e]", "A[e,3]": "G[e]", "A[e,4]": "G[e]"}


def _unsatiated(agent: str) -> str:
    return f"top[{agent}] = 1 and value[{agent}] <= 9/10"


@once
def node() -> Lemma:
    proof = about("v", "Lemma 3.14 (a node)", _unsatiated("A[v]"), LEAST_M)
    top = proof.step("top[A[v]] = 1", proof.definition("utilities", "A[v]"))
    return proof.qed(top, proof.use(lemma_3_13.node_value(), proof.hypotheses))


@once
def edge() -> Lemma:
    proof = about("e", "Lemma 3.14 (an edge)", [_unsatiated(agents) for agents in edge_agents()], LEAST_M)
    given, tiny = proof.hypotheses, proof.step("eps <= 1/100", small(proof))
    star = proof.use(lemma_3_13.edge(), given)
    dear = {
        "G[e]": proof.step("p[G[e]] >= 5/3", star, tiny),
        "G[u,3]": proof.use(lemma_3_13.node(), given, at={"v": "u"}),
    }
    found = [proof.step(_unsatiated("A[e,0]"), proof.definition("utilities", "A[e,0]"), star, tiny)]
    for agents, good in DEAR.items():
        _, _, *levels = edge_agents()[agents]
        level = [proof.definition("level", agents)] if levels else []
        share, optimality = f"x[{agents}, {good}]", proof.definition("optimality", agents)
        paid = proof.step(f"p[{good}]*{share} <= 1 + eps", proof.definition("budget", agents))
        little = proof.step(f"{share} <= 2/3", dear[good], tiny, paid)
        worth = proof.step(
            f"worth[{agents}] <= (1 + {share})/2", *level, proof.definition("bundle", agents), optimality
        )
        nearly = proof.step(f"worth[{agents}] >= value[{agents}] - eps", optimality)
        found.append(proof.step(f"value[{agents}] <= 9/10", little, worth, nearly, tiny))
        found.append(proof.step(f"top[{agents}] = 1", *level, proof.definition("utilities", agents)))
    return proof.qed(*found)


@once
def lemma() -> Lemma:
    proof = about(None, "Lemma 3.14", _unsatiated("member"), LEAST_M)
    return proof.qed(proof.every(_unsatiated("member"), node(), edge(), proof.hypotheses))


def _applies(proof: Argument, agent: str) -> Fact:
    """The hypotheses of Lemma 3.4 and Corollary 3.7."""
    unsatiated = proof.use(lemma(), proof.hypotheses, at={"member": agent})
    return proof.step(f"eps <= 1 and {_unsatiated(agent)}", proof.step("eps <= 1", proof.hypotheses), unsatiated)


def least_alpha(proof: Argument, agent: str) -> Fact:
    """Lemma 3.4, for an agent of M_H."""
    both = proof.use(lemma_3_4.lemma(), _applies(proof, agent), at={"any": agent})
    return proof.step(f"alpha[{agent}] >= 1/(20*n)", both)


@once
def waste() -> Lemma:
    proof = about(None, "Lemma 3.14 (the waste)", "waste <= 21/n^3", LEAST_M)
    spent = proof.use(corollary_3_7.lemma(), _applies(proof, "member"), at={"any": "member"})
    each = proof.step("cost[member, worthless] <= (20*n + 1)*eps", spent, proof.definition("budget", "member"))
    return proof.qed(proof.add_up("member", "cost[member, worthless] <= 21/n^4", proof.hypotheses, each))


def little_waste(proof: Argument) -> Fact:
    """In an argument about a node or an edge."""
    size = proof.step("n >= m^10", proof.definition("size"))
    return proof.step("waste <= 1/n^2 <= 1/m^20", size, proof.use(waste(), proof.hypotheses))


@claim("Lemma 3.14", section="3.4")
def check() -> Finding:
    """Every agent's optimal value is at most 0.9."""
    detail = f"{scope(LEAST_M)}. So all agents together spend at most 21/n^3 on goods that they do not value."
    return proved(detail, lemma(), node(), edge(), waste())


if __name__ == "__main__":
    main()
