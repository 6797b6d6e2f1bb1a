"""Claim B.1: a four-agent market has three disconnected equilibria."""

from hzexact import catalog, exact, solve
from proofs import Finding, claim, main, require

PRICES = [("0", "2", "0"), ("0", "8/5", "4/5"), ("4/5", "8/5", "0")]
TOTALS = [("3/4", "5/4", "0"), ("1/4", "3/4", "1")]


@claim("Claim B.1", section="B")
def check() -> Finding:
    """There are three disconnected equilibria, with the prices (0, 2, 0), (0, 8/5, 4/5) and (4/5, 8/5, 0)."""
    # Written out, the two goods of G_2 are free to differ in price.
    for name, columns in ("disconnected", (0, 1, 2)), ("disconnected-4x4", (0, 1, 1, 2)):
        solution = solve(catalog.load(name))
        require(solution.complete and solution.components_proved, "the search is complete")
        require(all(part.price_dimension == 0 for part in solution.components), "each has one price vector")
        stated = sorted(tuple(exact(prices[j]) for j in columns) for prices in PRICES)
        require(sorted(part.prices for part in solution.components) == stated, f"the prices of {name}")
    second = solve(catalog.load("disconnected")).locate(PRICES[1])
    totals = tuple(tuple(map(exact, row)) for row in TOTALS)
    require(second and second.allocation_unique and second.allocation == totals, "the totals at the second")
    return Finding("holds", "proved", "By listing every normalized equilibrium, with and without the groups.")


if __name__ == "__main__":
    main()
