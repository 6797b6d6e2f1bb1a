"""No agent of A_{i,1}, A_{i,2} or A_{j,*} can afford a unit of her favourite, so none pays for a worthless good.

The proof of Lemma 4.2 takes this for granted when it speaks of "zero-price zero-utility goods".
"""

from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import Argument, Fact, Lemma
from proofs import Finding, claim, corollary_3_7, main, once, proved
from proofs._markets import m
from proofs._section_4 import about

PAIR = ("A[i,1]", "A[i,2]")


def _pays_nothing(proof: Argument, agents: str, alpha: Fact) -> Fact:
    unspent = proof.use(corollary_3_7.unspent(), at={"any": agents})
    budget = proof.step(f"cost[{agents}] <= 1", proof.hypotheses, proof.definition("budget", agents))
    return proof.step(f"cost[{agents}, worthless] <= 0", proof.hypotheses, alpha, unspent, budget)


def _received(proof: Argument, agents: str, group: _gadgets.Group) -> Fact:
    """The group's bundles are worth its optimal values."""
    worth = " + ".join(f"({utility})*x[{agents}, {good}]" for good, utility in group.utilities.items())
    return proof.add_up(agents, f"{worth} >= value[{agents}]", proof.hypotheses, proof.definition("optimality", agents))


@once
def clause() -> Lemma:
    proof = about("j", "Section 4.2, no waste (a clause)", ["p[G[j]] >= 2", "cost[A[j,0], worthless] <= 0"])
    group = _gadgets.clause_star(_gadgets.scale(m))
    half = f"alpha[A[j,0]] + mu[A[j,0]] <= ({group.utilities['G[j]']})/2"
    received, clearing = _received(proof, "A[j,0]", group), proof.definition("clearing", "G[j]")
    value = proof.step(half, received, clearing, proof.definition("duality", "A[j,0]"))
    dual = proof.definition("gap", "A[j,0]", "G[j]"), proof.definition("free", "A[j,0]")
    alpha = proof.step("alpha[A[j,0]] > 0 and p[G[j]] >= 2", value, *dual)
    return proof.qed(alpha, _pays_nothing(proof, "A[j,0]", alpha))


@once
def variable() -> Lemma:
    conclusion = ["p[G[i,2]] > 1", *(f"alpha[{agents}] > 0 and cost[{agents}, worthless] <= 0" for agents in PAIR)]
    proof = about("i", "Section 4.2, no waste (a variable)", conclusion)
    k = _gadgets.scale(m)
    groups = dict(zip(PAIR, _gadgets.variable_agents(k), strict=True))
    affordable = {}
    for agents, group in groups.items():
        dual = proof.definition("gap", agents, "G[i,2]"), proof.definition("duality", agents)
        affordable[agents] = proof.step(f"p[G[i,2]] <= 1 implies value[{agents}] >= {group.utilities['G[i,2]']}", *dual)
    received = [_received(proof, agents, group) for agents, group in groups.items()]
    clearing = [proof.definition("clearing", good) for good in _gadgets.variable_goods(k)]
    dear = proof.step("p[G[i,2]] > 1", *affordable.values(), *received, *clearing)  # or it would be oversold

    found = [dear]
    for agents, group in groups.items():
        share, best = f"x[{agents}, G[i,2]]", group.utilities["G[i,2]"]
        with proof.suppose(f"alpha[{agents}] = 0") as case:
            dual = proof.definition("gap", agents, "G[i,2]"), proof.definition("duality", agents)
            value = proof.step(f"value[{agents}] >= {best}", case, *dual)
            optimal = proof.definition("optimality", agents), proof.definition("bundle", agents)
            only = proof.step(f"{share} = 1", proof.hypotheses, value, *optimal)
            cheap = proof.step("p[G[i,2]] <= 1", proof.hypotheses, only, proof.definition("budget", agents))
        alpha = proof.step(f"alpha[{agents}] > 0", dear, cheap)
        found += [alpha, _pays_nothing(proof, agents, alpha)]
    return proof.qed(*found)


@once
def lemma() -> Lemma:
    proof = about(None, "Section 4.2, no waste", "waste <= 0")
    each = proof.every("cost[member, worthless] <= 0", variable(), clause(), proof.hypotheses)
    return proof.qed(proof.add_up("member", "cost[member, worthless] <= 0", each))


@claim("Section 4.2, no waste", section="4.2")
def check() -> Finding:
    """p(G_{i,2}) > 1, and the worthless goods that A_{i,1}, A_{i,2} and A_{j,*} buy have price 0."""
    return proved("For all m >= 2, in every exact equilibrium.", lemma(), variable(), clause())


if __name__ == "__main__":
    main()
