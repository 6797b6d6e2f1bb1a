"""Lemma 3.13: a group cannot get more value than all the goods it likes would give, so its favourite is dear."""

from typing import Any

from sympy import Max, Rational, symbols

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, fact_3_9, lemma_3_8, main, require
from proofs._section_3 import degrees, in_degree, m, out_degree
from proofs._steps import follows, rests_on, within

eps, price = symbols("eps price")


def most(group: _gadgets.Group, goods: dict[str, Any]) -> Any:
    return sum(utility * goods[good] for good, utility in group.utilities.items()) / group.size


@claim("Lemma 3.13", section="3.4")
def check() -> Finding:
    """p(G_e) >= 2(1 - 2ε) and, when m is large enough, p(G_{v,3}) >= 5/3."""
    rests_on(fact_3_9.check, lemma_3_8.check)
    known = [m >= 3, *degrees(), within(eps, 0, 1 / _gadgets.node_agents(m).size ** 5)]
    edge = most(_gadgets.edge_star(m), _gadgets.edge_goods(m))
    node = most(_gadgets.node_agents(m), _gadgets.node_goods(m, out_degree, in_degree))
    follows([edge <= Rational(1, 2), node + eps <= Rational(3, 5)], known, "the optimal values of A_{e,*} and A_v")
    value = 1 / Max(1, price)
    follows(price >= 2 * (1 - 2 * eps), [price >= 0, eps >= 0, value <= Rational(1, 2) + eps], "the price of G_e")
    follows(price >= Rational(5, 3), value <= Rational(3, 5), "the price of G_{v,3}")
    at_two = node.subs({m: 2, out_degree: 3, in_degree: 3})
    require(at_two > Rational(3, 5), "the argument needs m >= 3")
    return Finding("holds", "steps", f"For all m >= 3. At m = 2, the bound on A_v's value can be {at_two} > 3/5.")


if __name__ == "__main__":
    main()
