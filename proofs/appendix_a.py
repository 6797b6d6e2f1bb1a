"""Appendix A: padding turns the tolerance 1/n⁵ into 1/n^c."""

import random
from fractions import Fraction

from hzexact import Market, exact, verify
from hzexact.reductions import copies_for, pad, unpad
from proofs import Finding, claim, main, require

PAIRS = 60


@claim("Appendix A, number of copies", section="A")
def copies() -> Finding:
    """With N = n^(5/c) copies of each agent and good, 1/(nN)^c <= 1/n⁵."""
    require(not isinstance(exact("sqrt(2^5)"), Fraction), "at n = c = 2, N is not a whole number")
    for n in range(2, 12):
        for c in map(Fraction, ("1/3", "1/2", "1", "2", "7/3", "5", "6")):
            count = copies_for(Market([[1]], [n], [n]), c)
            power, target = c.numerator, n ** (5 * c.denominator)
            require((count - 1) ** power < target <= count**power, f"n = {n}, c = {c}: N is the ceiling of n^(5/c)")
            require((n * count) ** power >= target, f"n = {n}, c = {c}: (nN)^c is at least n⁵")
    return Finding(
        "corrected",
        "instances",
        "N need not be a whole number: n = c = 2 gives 4√2. Its ceiling serves, which was checked for n from 2 to 11 "
        "and seven values of c. No theorem is touched.",
    )


def _candidate(size: int, chance: random.Random) -> tuple[list[Fraction], list[list[Fraction]]]:
    """Normalized prices, and an average of three assignments."""
    prices = [Fraction(chance.randrange(13), 4) for _ in range(size)]
    prices[chance.randrange(size)] = Fraction(0)
    orders = [chance.sample(range(size), size) for _ in range(3)]
    return prices, [[Fraction(sum(order[i] == j for order in orders), 3) for j in range(size)] for i in range(size)]


@claim("Appendix A, padding", section="A")
def padding() -> Finding:
    """Least prices and average bundles turn an ε-equilibrium of the padded market into one of the original."""
    chance = random.Random(0)
    for pair in range(PAIRS):
        n, count = chance.randint(2, 3), chance.randint(2, 3)
        market = Market([[Fraction(chance.randrange(5), 4) for _ in range(n)] for _ in range(n)])
        prices, allocation = _candidate(n * count, chance)
        eps = verify(pad(market, count, expand=True), prices, allocation).least_eps
        require(eps is not None, f"pair {pair} is an ε-equilibrium of the padded market for some ε")
        require(unpad(market, count, prices, allocation, eps=eps), f"pair {pair} comes back within the same ε")
    return Finding(
        "holds",
        "instances",
        f"Checked on {PAIRS} seeded pairs, each at its least ε, in which copies differ in price and bundle. The "
        "prices stay normalized, as Definition 2.3 needs. The groups of agents, three times written G_i, are A_i.",
    )


if __name__ == "__main__":
    main()
