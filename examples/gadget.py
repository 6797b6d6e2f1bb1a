"""A gadget that averages two prices.

n agents value an outside good of price a at 1, another of price b at 3, and the gadget's one good at 2. While
they buy all three, they must be indifferent between them. How many agents does that take?
"""

from sympy import Eq, symbols

from hzexact.symbolic import gadget

n, a, b = symbols("n a b")

cases = gadget(
    agents={"A": (n, {"low": 1, "mean": 2, "high": 3})},
    goods={"mean": 1},
    outside_goods={"low": a, "high": b},
    assuming=["0 <= a <= 1/2", "3/2 <= b <= 3", "n > 1"],
)
print(cases)

averages = Eq(cases.prices["mean"], (a + b) / 2)
for least in 3, 4:
    print(f"\nWith n >= {least}:", cases.prove(averages, assuming=n >= least))
