"""Fact 3.9: the greatest utility is 1, and few outsiders like a gadget's goods."""

from typing import Any

from sympy import expand, symbols, sympify

from hzexact._reductions import constants as _constants
from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, main, require

from ._steps import follows, text, within


@claim("Fact 3.9", section="3.2")
def check() -> Finding:
    """Each agent's greatest utility is 1. At most 288m³ + 258m outsiders like G_v, and 50m like G_e."""
    m, level = symbols("m l")
    top = _gadgets.levels(m)
    of_edge = [  # each kind of group in A_e, and how many groups of it there are
        (_gadgets.edge_1(m), 1),
        (_gadgets.edge_2(m, level), top[2]),
        (_gadgets.edge_3(m, level), top[3]),
        (_gadgets.edge_4(m, level), top[4]),
    ]
    for group, count in [(_gadgets.node_agents(m), 1), (_gadgets.edge_star(m), 1), *of_edge]:
        require(1 in group.utilities.values(), "each group has a utility of 1")
        in_range = [bound for u in map(sympify, group.utilities.values()) for bound in (u > 0, u <= 1)]
        follows(in_range, [m >= 2, within(level, 1, count)], "each listed utility is positive and at most 1")
    at_one = max(_gadgets.edge_4(1, 1).utilities.values())
    require(at_one > 1, "part 1 fails at m = 1")

    def admirers(goods: dict[str, Any]) -> Any:
        return sum(count * group.size for group, count in of_edge if goods.keys() & group.utilities.keys())

    out, into = (expand(admirers(_gadgets.node_goods(m, 0, 0, end))) for end in "uv")
    require(expand(_constants.MAX_DEGREE * (out + into)) == 288 * m**3 + 258 * m, "part 2")
    require(expand(admirers(_gadgets.edge_goods(m))) == 50 * m, "part 3")
    return Finding(
        "holds",
        "steps",
        f"Part 2 is tight: each edge out of v brings {text(out)} such agents, and each edge in {text(into)}. "
        f"At m = 1, A_{{e,4,l}} has the utility {at_one}.",
        assumes=("m >= 2",),
    )


if __name__ == "__main__":
    main()
