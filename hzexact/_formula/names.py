"""The names of an equilibrium's prices, totals and values, which claims and gadgets share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from .tokens import canonical


def _occurring(names: Sequence[str], text: str | None) -> list[tuple[int, str]]:
    """With their numbers."""
    return [(k, name) for k, name in enumerate(names, 1) if text is None or canonical(f"p[{name}]")[2:-1] in text]


def spellings(agents: Sequence[str], goods: Sequence[str], within: str | None = None) -> dict[str, str]:
    """For each of p[good], x[agent, good] and v[agent], the same by number: p_j, x_i_j or v_i, counted from 1.

    Commas in names can give two things one spelling, which then stands for neither. Given a text, it takes only the
    agents and goods that occur `within` it, since a large market has millions of spellings.
    """
    columns = _occurring(goods, within)
    named = [(f"p[{good}]", f"p_{j}") for j, good in columns]
    for i, agent in _occurring(agents, within):
        named.append((f"v[{agent}]", f"v_{i}"))
        named += [(f"x[{agent}, {good}]", f"x_{i}_{j}") for j, good in columns]
    uses = Counter(canonical(name) for name, _ in named)
    return {canonical(name): number for name, number in named if uses[canonical(name)] == 1}
