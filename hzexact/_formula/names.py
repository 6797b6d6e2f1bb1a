"""The names of an equilibrium's prices, totals and values, which claims and gadgets share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from .tokens import canonical


def spellings(agents: Sequence[str], goods: Sequence[str]) -> dict[str, str]:
    """For each of p[good], x[agent, good] and v[agent], the same by number: p_j, x_i_j or v_i, counted from 1.

    Commas in names can give two things one spelling, which then stands for neither.
    """
    named = [(f"p[{good}]", f"p_{j}") for j, good in enumerate(goods, 1)]
    for i, agent in enumerate(agents, 1):
        named.append((f"v[{agent}]", f"v_{i}"))
        named += [(f"x[{agent}, {good}]", f"x_{i}_{j}") for j, good in enumerate(goods, 1)]
    uses = Counter(canonical(name) for name, _ in named)
    return {canonical(name): number for name, number in named if uses[canonical(name)] == 1}
