"""Lemma 3.18: an agent of A_{e,1} mixes G_{u,3} with G_{v,1}. The route is that of _edge.py."""

from sympy import Rational, symbols

from hzexact.symbolic import Lemma
from proofs import Finding, _edge, claim, main, once, proved
from proofs._section_3 import TINY, about, scope
from proofs._steps import equal, follows, within

SHARES = {"G[u,3]": "1/2 + (p[G[u,1]] - p[G[v,1]])/4", "G[v,1]": "1/2 + (p[G[v,1]] - p[G[u,1]])/4"}
ERROR = "1/(7*m^4)"


def bounds(good: str, error: str) -> str:
    return f"{SHARES[good]} - {error} <= x[A[e,1], {good}] <= {SHARES[good]} + {error}"


@once
def lemma() -> Lemma:
    proof = about("e", "Lemma 3.18", [bounds(good, ERROR) for good in SHARES])
    agent = _edge.Agent(proof, "A[e,1]", dear="G[u,3]")
    strays = {good: agent.next_to_none(good, bound) for good, bound in agent.keeps_to("G[v,1]", {}).items()}
    all_of_it = agent.weights(["G[v,1]"], strays)

    share, optimal = agent.x("G[v,1]"), agent.share("G[v,1]")
    weight = proof.let("w", f"{share}/{optimal}", *agent.in_range("G[u,3]", "G[v,1]"))
    about_1 = proof.step(f"1 - {_edge.STRAY} <= w <= 1 + {_edge.STRAY}", agent.large, all_of_it, weight)
    product = proof.step(f"{share} = w*{optimal}", weight)
    cheap = proof.step(bounds("G[v,1]", f"({ERROR} - {TINY})"), *agent.prices, about_1, product)
    return proof.qed(agent.large, cheap, *strays.values(), proof.definition("bundle", "A[e,1]"))


@claim("Lemma 3.18", section="3.5")
def check() -> Finding:
    """Each agent of A_{e,1} gets 1/2 + (p_u - p_v)/4 of G_{u,3} and 1/2 + (p_v - p_u)/4 of G_{v,1}, ± O(1/m⁴)."""
    return proved(f"{scope()}, the error is at most {ERROR}.", lemma())


@claim("Lemma 3.18, proof", section="3.5")
def proof() -> Finding:
    """Her budget is p(G_{u,3})·x_u + p(G_{u,1})·x_v = 1."""
    x_v, p_u, p_v = symbols("x_v p_u p_v")
    known = [within(p_u, 0, Rational(1, 2)), within(p_v, 0, Rational(1, 2))]
    for price, share in (p_u, Rational(1, 2)), (p_v, (1 - p_u) / (2 - p_u - p_v)):
        follows(equal(x_v, share), [*known, equal((2 - p_u) * (1 - x_v) + price * x_v, 1)], "the budget's solution")
    return Finding(
        "corrected",
        "steps",
        "The second price is p(G_{v,1}), which gives the paper's next line. As printed, x_v would always be 1/2.",
    )


if __name__ == "__main__":
    main()
