"""Lemma 3.4: an agent who cannot have her favourite good spends nearly all her money."""

from hzexact.symbolic import Argument, Lemma
from proofs import Finding, claim, lemma_3_2, main, once, proved

UNSATIATED = ["eps <= 1", "top[any] = 1", "value[any] <= 9/10"]


@once
def lemma() -> Lemma:
    proof = Argument(
        "Lemma 3.4",
        hypotheses=UNSATIATED,
        conclusion=["alpha[any] >= 1/(20*n)", "cost[any] >= 1 - 20*n*eps"],
    )
    given, duality = proof.hypotheses, proof.definition("duality", "any")
    prices, favourite = proof.use(lemma_3_2.lemma(), given), proof.definition("favourite", "any")
    dual = proof.step("1 <= 2*n*alpha[any] + mu[any]", given, prices, favourite)
    alpha = proof.step("alpha[any] >= 1/(20*n)", dual, duality, given)

    summed = proof.step("worth[any] <= alpha[any]*cost[any] + mu[any]", proof.definition("shortfall", "any", "S"))
    left = proof.step("alpha[any]*(1 - cost[any]) <= eps", summed, proof.definition("optimality", "any"), duality)
    return proof.qed(alpha, left)


@claim("Lemma 3.4", section="3.1")
def check() -> Finding:
    """If her optimal value is at most 0.9, then α >= 1/(20n), and she spends at least 1 - 20nε."""
    return proved("For every ε <= 1, which Lemma 3.2 needs, and every agent whose greatest utility is 1.", lemma())


if __name__ == "__main__":
    main()
