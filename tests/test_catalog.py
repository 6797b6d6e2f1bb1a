"""The built-in markets. `check` holds each one's list of equilibria, in tests/api."""

from hzexact import catalog, exact, verify


def test_the_prices_of_only_irrational_follow_from_clearing():
    """Let G5 cost p, G2 cost q, and G3 and G4 cost 2q. A1 mixes G5 with the free G1, and A2 mixes it with G2.

    G5 clears if 1/p + (1 - q)/(p - q) = 1. The market's five dollars are all spent, so 5q + p = 5.
    Together these say 5p² - 11p + 5 = 0.
    """
    p = exact("root(5*x^2 - 11*x + 5, 2)")
    q = 1 - p / 5
    assert 1 / p + (1 - q) / (p - q) == 1 and p == exact("(11 + sqrt(21))/10")
    assert verify(catalog.load("only-irrational"), [0, q, 2 * q, 2 * q, p])
