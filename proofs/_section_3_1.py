"""The setting of Section 3.1: one agent in an ε-equilibrium, with an optimal dual solution (α, μ).

Her bundle is split in two. `share` of it has the mean utility u1 and the mean price p1, and the rest has u2 and
p2. What holds for each good holds for these means, so the steps cover any number of goods.
"""

from sympy import Rational, symbols

from ._steps import within

n, eps, delta, alpha, mu, share, u1, p1, u2, p2 = symbols("n eps delta alpha mu share u1 p1 u2 p2")

COST = share * p1 + (1 - share) * p2
VALUE = share * u1 + (1 - share) * u2
BUNDLE = [
    eps > 0,
    alpha >= 0,
    within(share, 0, 1),
    p1 >= 0,
    p2 >= 0,
    alpha * p1 + mu >= u1,
    alpha * p2 + mu >= u2,
    1 + eps >= COST,
    alpha + mu - eps <= VALUE,
]
UNSATIATED = alpha + mu <= Rational(9, 10)
