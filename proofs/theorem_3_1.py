"""Theorem 3.1: the decoding gives a κ-equilibrium, for the m that `hzexact reduce threshold --kappa` chooses."""

from fractions import Fraction

from hzexact._reductions import constants as _constants
from hzexact.reductions import sufficient_m
from hzexact.symbolic import Argument, Lemma, prove
from proofs import Finding, claim, lemma_3_10, lemma_3_11, lemma_3_12, main, once, proved, require
from proofs._markets import m, threshold
from proofs._section_3 import about, large
from proofs._steps import text

X_U, X_V = "min(1, m^2*p[G[u,1]])", "min(1, m^2*p[G[v,1]])"
SIGNAL = f"sum[in, {X_U}]"
"""The sum of the strategies x_u over the edges (u, v) into v."""


def enough() -> list[str]:
    """What m must reach."""
    return [f"m >= {_constants.LEAST_M}", f"6*m*kappa >= {_constants.margins(m)[0]}"]


def _at_the_target() -> list[str]:
    """Lemma 3.12 with x_u for m²p_u, which by Lemma 3.10 is hardly more."""
    low, high = _constants.target_error(m)
    excess = f"{lemma_3_12.FROM_V} - ({lemma_3_12.TARGET} - 6*m*{X_U})"
    return [f"{low} - 6*m^3*({lemma_3_10.Q1_ERROR}) <= {excess} <= {high}", f"{X_U} <= 1"]


@once
def edge() -> Lemma:
    proof = about("e", "Theorem 3.1 (an edge)", [lemma_3_12.at_the_source(), *_at_the_target()])
    price = proof.use(lemma_3_10.lemma(), proof.hypotheses, at={"v": "u"})
    return proof.qed(large(proof), price, proof.use(lemma_3_12.lemma(), proof.hypotheses))


@once
def lemma() -> Lemma:
    high, low = f"{SIGNAL} > 1/2 + kappa", f"{SIGNAL} < 1/2 - kappa"
    proof = Argument(
        "Theorem 3.1",
        hypotheses=[*enough(), "eps <= 1/n^5"],
        conclusion=[f"{high} implies {X_V} <= kappa", f"{low} implies {X_V} >= 1 - kappa"],
        market=threshold(),
        gadget="v",
    )
    given = proof.hypotheses
    size = proof.step(enough(), given)
    bought = [
        proof.add_up("out", lemma_3_12.at_the_source(), edge(), given),
        proof.add_up("in", _at_the_target(), edge(), given),
    ]
    prices = proof.use(lemma_3_11.lemma(), given)

    with proof.suppose(high) as case:
        surplus = proof.step(lemma_3_11.surplus(), size, case, *bought, proof.definition("degree", "in"))
        cheap = proof.step("p[G[v,1]] <= 1/n^2", surplus, prices)
        cheap = proof.step("p[G[v,1]] <= 1/m^20", proof.definition("size"), cheap)
        first = proof.step(f"{X_V} <= kappa", size, cheap)
    with proof.suppose(low) as case:
        shortage = proof.step(lemma_3_11.shortage(), size, case, *bought)
        dear = proof.step(f"p[G[v,1]] >= 1/m^2 - {lemma_3_11.ERROR}", shortage, prices)
        second = proof.step(f"{X_V} >= 1 - kappa", size, dear)
    return proof.qed(first, second)


@claim("Theorem 3.1", section="3")
def check() -> Finding:
    """Finding a 1/n⁵-equilibrium is PPAD-hard: x_v = min(1, m²q1) is a κ-equilibrium of H when m = ⌈C/κ⌉."""
    table = {value: sufficient_m(value) for value in map(Fraction, ("1/2", "1/3", "1/4", "1/6", "1/10", "1/100"))}
    for value, size in table.items():
        meets = [bool(prove(enough(), {"m": tried, "kappa": value})) for tried in (size - 1, size)]
        require(meets == [False, True], f"m = {size} is the least that these bounds allow for κ = {value}")
    return proved(
        f"It is enough that m >= {_constants.LEAST_M} and 6mκ >= {text(_constants.margins(m)[0])}: "
        + ", ".join(f"m = {size} for κ = {value}" for value, size in table.items())
        + ". The chain proves that the decoding is right. Hardness then rests on what is assumed.",
        lemma(),
        edge(),
        assumes=("Theorem 2.5, for games without self-loops", "for a fixed m, M_H is built in polynomial time"),
    )


if __name__ == "__main__":
    main()
