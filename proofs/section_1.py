"""The remarks of the introduction."""

from fractions import Fraction

from hzexact import Market, catalog, verify
from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, main, require
from proofs._markets import edge_agents, m


@claim("Section 1, three agents", section="1")
def three_agents() -> Finding:
    """Equal shares give the values (36⅔, 36⅔, 60), and another allocation gives (50, 50, 80)."""
    market = catalog.load("introduction")
    better = [["1/2", 0, "1/2"], ["1/2", 0, "1/2"], [0, 1, 0]]
    require(market.values([["1/3"] * 3] * 3) == tuple(map(Fraction, ("110/3", "110/3", "60"))), "equal shares")
    require(market.values(better) == tuple(map(Fraction, (50, 50, 80))), "the other allocation")
    require(verify(market, [2, 1, 0], better), "it is an equilibrium")
    return Finding("holds", "proved", "The second allocation is an equilibrium, at the prices (2, 1, 0).")


@claim("Section 1, four utilities", section="1")
def four_utilities() -> Finding:
    """Every agent of the construction has at most four different utilities."""
    groups = [_gadgets.node_agents(m), *edge_agents().values()]
    require(max(len({0, *utilities.values()}) for _, utilities, *_ in groups) == 4, "four values, counting 0")
    return Finding("holds", "proved", "That counts 0. The groups A_v and A_{e,4,l} have four.")


@claim("Section 1, Pareto optimality", section="1")
def pareto() -> Finding:
    """All HZ equilibria are Pareto optimal."""
    market, halves = Market([[1, 1], [1, 0]]), [["1/2", "1/2"]] * 2
    verdict = verify(market, [2, 0], halves)
    require(verdict and verdict.pareto_optimal is False, "an equilibrium of Definition 2.1 is dominated")
    require(not verify(market, [2, 0], halves, cheapest=True), "the cheapest-bundle rule excludes it")
    return Finding(
        "corrected",
        "instances",
        "This needs the cheapest-bundle rule, which Definition 2.1 leaves out, as its footnote says. With utilities "
        "(1, 1) and (1, 0), prices (2, 0) and all shares 1/2 meet the definition, and are dominated.",
    )


if __name__ == "__main__":
    main()
