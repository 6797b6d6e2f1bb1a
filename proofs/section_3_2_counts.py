"""The counts of Section 3.2, summed from the gadgets' own sizes."""

from sympy import expand, summation, symbols

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, main, require


@claim("Section 3.2, counts", section="3.2")
def check() -> Finding:
    """M_H has 5m¹⁰|V| + (64m⁵ + 48m³ + 50m)|E| agents, and as many goods with 3m|V| + (32m⁵ + 23m)|E| dummies."""
    m, level, nodes, edges, out, into = symbols("m l V E d_out d_in", positive=True, integer=True)
    sizes = {2: _gadgets.edge_2(m, level).size, 3: _gadgets.edge_3(m, level).size, 4: _gadgets.edge_4(m, level).size}
    ladders = {k: summation(sizes[k], (level, 1, top)) for k, top in _gadgets.levels(m).items()}
    per_edge = _gadgets.edge_star(m).size + _gadgets.edge_1(m).size + sum(ladders.values())
    agents = nodes * _gadgets.node_agents(m).size + edges * per_edge
    require(expand(agents - 5 * m**10 * nodes - (64 * m**5 + 48 * m**3 + 50 * m) * edges) == 0, "the count of agents")

    # A node's goods are affine in its degrees, and the degrees of either kind add up to |E|.
    per_node = expand(sum(_gadgets.node_goods(m, out, into).values()))
    require(per_node.as_poly(out, into).total_degree() == 1, "a node's goods are affine in its degrees")
    goods = nodes * per_node.subs({out: edges / nodes, into: edges / nodes})
    goods += edges * sum(_gadgets.edge_goods(m).values())
    stated = (5 * m**10 - 3 * m) * nodes + (32 * m**5 + 48 * m**3 + 27 * m) * edges
    require(expand(goods - stated) == 0, "the count of goods")
    require(expand(goods + _gadgets.threshold_dummies(m, nodes, edges) - agents) == 0, "the dummies fill the gap")

    as_printed = ladders[2] + ladders[3] + summation(sizes[4], (level, 1, m))
    require(expand(as_printed - 50 * m) != 0, "m groups A_{e,4,l} do not give the stated count")
    return Finding(
        "corrected",
        "steps",
        f"The counts hold for every m and every graph. Step 2 says m groups A_{{e,4,l}} where there are 2m: with m "
        f"groups, the 50m would be {as_printed / m}m. In Step 1, S_u and the degrees of u should be those of v.",
    )


if __name__ == "__main__":
    main()
