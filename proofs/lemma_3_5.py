"""Lemma 3.5: suboptimal goods cost value. S is any set of goods, each at least gap[any, S]-suboptimal."""

from hzexact.symbolic import Argument, Lemma
from proofs import Finding, claim, lemma_3_3, main, once, proved


@once
def loss() -> Lemma:
    proof = Argument("Lemma 3.5 (the loss)", conclusion="gap[any, S]*x[any, S] <= 2*eps")
    summed = proof.step(
        "worth[any] + gap[any, S]*x[any, S] <= alpha[any]*cost[any] + mu[any]",
        proof.definition("shortfall", "any", "S"),
    )
    left = proof.step(
        "worth[any] >= alpha[any] + mu[any] - eps",
        proof.definition("optimality", "any"),
        proof.definition("duality", "any"),
    )
    right = proof.step("alpha[any]*cost[any] <= alpha[any]*(1 + eps)", proof.definition("budget", "any"))
    return proof.qed(summed, left, right, proof.step("alpha[any]*eps <= eps", proof.use(lemma_3_3.lemma())))


@once
def lemma() -> Lemma:
    proof = Argument(
        "Lemma 3.5",
        hypotheses=["delta > 0", "gap[any, S] >= delta"],
        conclusion="x[any, S] <= 2*eps/delta",
    )
    return proof.qed(proof.hypotheses, proof.use(loss()))


@claim("Lemma 3.5", section="3.1")
def check() -> Finding:
    """Her bundle holds at most 2ε/δ of δ-suboptimal goods."""
    return proved("For every market, every ε and every δ > 0.", lemma(), loss())


if __name__ == "__main__":
    main()
