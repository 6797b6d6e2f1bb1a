"""Corollary 3.6: S is the set of δ-suboptimal goods, and J is the rest."""

from hzexact.symbolic import Argument, Lemma
from proofs import Finding, claim, lemma_3_2, lemma_3_4, lemma_3_5, main, once, proved


@once
def lemma() -> Lemma:
    proof = Argument(
        "Corollary 3.6",
        hypotheses=[*lemma_3_4.UNSATIATED, "delta > 0", "gap[any, S] >= delta"],
        conclusion=[
            "1 - 2*eps/delta <= 1 - x[any, S] <= 1",
            "1 - 20*n*eps - 4*n*eps/delta <= cost[any] - cost[any, S] <= 1 + eps",
        ],
    )
    given = proof.hypotheses
    amount = proof.use(lemma_3_5.lemma(), given)
    part, prices = proof.definition("part", "any", "S"), proof.use(lemma_3_2.lemma(), given)
    paid = proof.step("cost[any, S] <= 2*n*x[any, S]", part, prices)
    paid = proof.step("cost[any, S] <= 4*n*eps/delta", amount, paid)
    spent = proof.step("cost[any] >= 1 - 20*n*eps", proof.use(lemma_3_4.lemma(), given))
    return proof.qed(amount, paid, spent, proof.definition("budget", "any"))


@claim("Corollary 3.6", section="3.1")
def check() -> Finding:
    """At a value of at most 0.9, the other goods total at least 1 - 2ε/δ and cost from 1 - 20nε - 4nε/δ to 1 + ε."""
    return proved("For every ε <= 1 and δ > 0, and every agent whose greatest utility is 1.", lemma())


if __name__ == "__main__":
    main()
