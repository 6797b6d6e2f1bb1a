"""Appendix A for every market: least prices keep each optimal value, and mean bundles keep each bound."""

from sympy import symbols

from proofs import Finding, claim, main
from proofs._steps import follows, within

c, log_n, log_copies, alpha, mu, utility, least, price = symbols("c log_n log_N alpha mu utility least price")
weight, cost, cost_2, value, value_2, best, eps = symbols("weight cost cost_2 value value_2 best eps")


@claim("Appendix A, every market", section="A")
def check() -> Finding:
    """A 1/(nN)^c-equilibrium of the padded market gives a 1/n⁵-equilibrium of the original."""
    follows(c * (log_n + log_copies) >= 5 * log_n, [c > 0, log_n >= 0, log_copies >= 5 * log_n / c], "the tolerance")
    cheapest_copy = [alpha >= 0, alpha * least + mu >= utility, price >= least]
    follows(alpha * price + mu >= utility, cheapest_copy, "the two markets have the same dual LP")
    follows(weight * least <= weight * price, [weight >= 0, price >= least], "no bundle costs more at least prices")
    # The mean of two bundles, and so of any number of them.
    known = [within(weight, 0, 1), cost <= 1 + eps, cost_2 <= 1 + eps, value >= best - eps, value_2 >= best - eps]
    mean = [weight * cost + (1 - weight) * cost_2 <= 1 + eps, weight * value + (1 - weight) * value_2 >= best - eps]
    follows(mean, known, "the mean bundle is within budget and nearly optimal")
    return Finding("holds", "steps", "For every market, every c > 0 and every whole N >= n^(5/c).")


if __name__ == "__main__":
    main()
