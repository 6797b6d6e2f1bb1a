"""Corollary 3.7: she spends next to nothing on worthless goods.

The paper swaps them for a favourite good. This takes the dual argument of Lemma 3.4 instead, which needs no 1/n².
"""

from fractions import Fraction

from hzexact.symbolic import Argument, Lemma
from proofs import Finding, claim, lemma_3_3, lemma_3_4, main, once, proved, require
from proofs._steps import follows


@once
def unspent() -> Lemma:
    proof = Argument(
        "Corollary 3.7 (money not spent on J)",
        conclusion="alpha[any]*(1 - cost[any] + cost[any, worthless]) <= eps",
    )
    mu = proof.step("mu[any]*x[any, worthless] >= 0", proof.use(lemma_3_3.lemma()))
    summed = proof.step(
        "worth[any] <= alpha[any]*(cost[any] - cost[any, worthless]) + mu[any]",
        proof.definition("shortfall", "any", "worthless"),
        proof.definition("worthless", "any"),
        mu,
    )
    return proof.qed(summed, proof.definition("optimality", "any"), proof.definition("duality", "any"))


@once
def lemma() -> Lemma:
    proof = Argument(
        "Corollary 3.7",
        hypotheses=lemma_3_4.UNSATIATED,
        conclusion="1 - 20*n*eps <= cost[any] - cost[any, worthless] <= 1 + eps",
    )
    alpha = proof.step("alpha[any] >= 1/(20*n)", proof.use(lemma_3_4.lemma(), proof.hypotheses))
    return proof.qed(alpha, proof.use(unspent()), proof.definition("budget", "any"))


@claim("Corollary 3.7", section="3.1")
def check() -> Finding:
    """At a value of at most 0.9, she spends from 1 - 20nε - 1/n² to 1 + ε on goods of positive utility."""
    detail = "For every ε <= 1 and every agent whose greatest utility is 1, even without the term 1/n²."
    return proved(detail, lemma(), unspent())


@claim("Corollary 3.7, proof", section="3.1")
def proof() -> Finding:
    """Replacing 1/(2n³) of worthless goods by a good of utility 1 leaves a bundle that costs less than 1."""
    size, worthless, favourite = 4, 1, 2
    swapped = Fraction(1, 2 * size**3)
    cost = (1 - swapped) * worthless + swapped * favourite
    require(cost > 1, "the new bundle is over budget")
    mended = "1 - 20*n*eps - 1/n^2 + p/(2*n^3) < 1"
    follows(mended, "n >= 1 and eps > 0 and p <= 2*n", "with her other worthless goods free, it is within budget")
    return Finding(
        "corrected",
        "instances",
        f"With n = {size}, one unit of a worthless good of price {worthless}, and a favourite of price {favourite}, it "
        f"costs {cost}. It is enough to move her other worthless goods to a free good too. The corollary holds.",
    )


if __name__ == "__main__":
    main()
