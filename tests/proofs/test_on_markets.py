"""The bounds that the scripts prove step by step, measured in verified equilibria of whole markets."""

from fractions import Fraction

import pytest

from hzexact import exact
from hzexact._reductions import constants as _constants
from hzexact.reductions import ThresholdGame, solve_threshold
from proofs import _section_3 as section
from proofs import lemma_3_12

M = _constants.LEAST_M


@pytest.mark.parametrize("edges", ["ab bc ca", "ab ac ad ba ca da"])
def test_prices_and_totals_are_within_the_proved_bounds(edges):
    game = ThresholdGame(sorted(set(edges) - {" "}), [tuple(edge) for edge in edges.split()])
    found = solve_threshold(game, M).equilibrium
    market = found.market
    price = dict(zip(market.goods, found.prices, strict=True))

    def valued(node, edge):
        """x⁺(G_node, A_edge)."""
        return sum(
            amount
            for agent, utilities, row in zip(market.agents, market.utilities, found.allocation, strict=True)
            for good, utility, amount in zip(market.goods, utilities, row, strict=True)
            if agent.startswith(f"A[{edge},") and good.startswith(f"G[{node},") and utility
        )

    for u, v in game.edges:
        symbols = section.p_u, section.p_v, section.q2, section.q3, section.p_e
        goods = f"G[{u},1]", f"G[{v},1]", f"G[{u},2]", f"G[{u},3]", f"G[{u}->{v}]"
        point = {section.m: M} | {symbol: price[good] for symbol, good in zip(symbols, goods, strict=True)}
        assert all(bound.subs(point) for bound in section.edge_prices())
        sides = (u, lemma_3_12.SOURCE, _constants.source_error), (v, lemma_3_12.TARGET, _constants.target_error)
        for node, centre, bounds in sides:
            low, high = bounds(Fraction(M))
            assert low <= valued(node, f"{u}->{v}") - exact(centre.subs(point)) <= high
