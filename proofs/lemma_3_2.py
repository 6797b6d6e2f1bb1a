"""Lemma 3.2: all goods are sold, so their prices add up to what the agents spend."""

from hzexact.symbolic import Argument, Lemma
from proofs import Finding, claim, main, once, proved


@once
def lemma() -> Lemma:
    proof = Argument("Lemma 3.2", hypotheses="eps <= 1", conclusion="prices <= 2*n")
    spent = proof.add_up("any", "cost[any] <= 1 + eps", proof.definition("budget", "any"))
    return proof.qed(proof.hypotheses, spent)


@claim("Lemma 3.2", section="3.1")
def check() -> Finding:
    """The prices add up to at most 2n."""
    return proved("For every market and every ε <= 1.", lemma())


if __name__ == "__main__":
    main()
