"""Lemma 3.16: G_e is paid for by A_{e,*} and a few others."""

from sympy import Rational, symbols

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, lemma_3_4, lemma_3_5, lemma_3_14, main, require
from proofs._section_3 import EDGE_PRICE_ERROR, admirers, edge_price, large, m, market_size, n, p_e, scope
from proofs._steps import equal, follows, gadget, in_every_equilibrium, rests_on, text, within


@claim("Lemma 3.16", section="3.4")
def check() -> Finding:
    """p(G_e) = 2 ± O(1/m⁴)."""
    rests_on(lemma_3_4.check, lemma_3_5.check, lemma_3_14.check)
    eps, supply = 1 / n**5, _gadgets.edge_goods(m)["G[e]"]
    # To an agent who does not value it, G_e is α·p(G_e)-suboptimal, so she spends at most 2ε/α <= 40nε on it.
    paid = (_gadgets.edge_star(m).size + admirers("G[e]")) * (1 + eps) + n * 40 * n * eps
    follows(edge_price(), [large(), market_size(), within(p_e, 2 * (1 - 2 * eps), paid / supply)], "the price")
    return Finding("holds", "steps", f"{scope()}, 2(1 - 2ε) <= p(G_e) <= 2 + {text(EDGE_PRICE_ERROR)}.")


@claim("Lemma 3.16, exact price", section="3.4")
def exact_price() -> Finding:
    """Without outside demand, p(G_e) = 2."""
    y = symbols("y")
    known = [m >= 2, within(y, 0, admirers("G[e]"))]
    star, goods = _gadgets.edge_star(m), _gadgets.edge_goods(m)
    cases = gadget({"A": star}, goods, outside_demand={"G[e]": y}, leftovers=True, assuming=known)
    require(len(cases) == 1, "there is one case")
    price = cases.prices["G[e]"]
    in_every_equilibrium(cases, equal(price, 2), equal(y, 0), "the price without outside demand")
    in_every_equilibrium(cases, within(price, 2, 2 + Rational(25, 16) / m**4), price * y <= admirers("G[e]"), "with it")
    return Finding(
        "holds",
        "steps",
        f"If the other agents buy y units, p(G_e) = {text(cases[0].prices['G[e]'])}. Their budgets keep that at most "
        "2 + 25/(16*m^4).",
        ("an exact equilibrium, and m >= 2",),
    )


if __name__ == "__main__":
    main()
