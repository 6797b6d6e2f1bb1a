"""Remark B.2: the equilibrium prices of the market of Appendix B, without normalization."""

from sympy import And, Or, Rational, symbols

from hzexact import catalog, verify
from hzexact.symbolic import GadgetCases
from proofs import Finding, claim, main, require
from proofs._steps import equal, follows, gadget, in_every_equilibrium, reached

p, q = symbols("p q")
REGIONS = [
    ((p, 2 - p, p), And(p >= 0, p < 1)),
    ((1 - q, 1 + 3 * q, 1 - 5 * q), And(q > 0, q <= Rational(1, 5))),
    ((1 - 5 * q, 1 + 3 * q, 1 - q), And(q > 0, q <= Rational(1, 5))),
]


def equilibria() -> GadgetCases:
    market = catalog.load("disconnected")
    agents = dict(zip(market.agents, zip(market.demands, market.utilities, strict=True), strict=True))
    return gadget(agents, market.supplies, outside_goods={})


@claim("Remark B.2", section="B")
def check() -> Finding:
    """All prices are (p, 2 - p, p) with p >= 0, and (1 - q, 1 + 3q, 1 - 5q) and its mirror with 0 < q <= 1/5."""
    cases = equilibria()
    prices = list(cases.prices.values())
    at = {p: prices[0], q: (prices[1] - 1) / 3}
    regions = (And(allowed, *map(equal, prices, form)).xreplace(at) for form, allowed in REGIONS)
    in_every_equilibrium(cases, Or(*regions), [], "every equilibrium is in one of the three regions")
    for form, allowed in REGIONS:
        follows(reached(cases, form), allowed, "every point of a region is an equilibrium")
    amounts = [amount for case in cases for row in case.allocation.values() for amount in row.values()]
    require(len(cases) == 3 and all(amount.is_number for amount in amounts), "each region has one allocation")
    require(not verify(catalog.load("disconnected"), [1, 1, 1]), "p = 1 is no equilibrium")
    return Finding(
        "corrected",
        "proved",
        "The first range is 0 <= p < 1. At (1, 1, 1), every agent can afford G_2, which is then oversold. The other "
        "two regions are right, there is no fourth, and each has one allocation of group totals. All three have "
        "(1, 1, 1) in their closure.",
        ("the two goods of G_2 have one price",),
    )


if __name__ == "__main__":
    main()
