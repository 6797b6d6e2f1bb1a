"""The setting of Sections 3.3 to 3.5: an ε-equilibrium of M_H, with ε at most 1/n⁵. p[G] is G's least price."""

from __future__ import annotations

from typing import Any

from hzexact._reductions import constants as _constants
from hzexact.symbolic import Argument, Fact

from ._markets import edge_agents, threshold

NODE_GOODS = ("G[v,1]", "G[v,2]", "G[v,3]")
SOURCE_GOODS = ("G[u,1]", "G[u,2]", "G[u,3]")
"""The same goods, as an edge (u, v) calls those of u."""

TINY = "(1/m^11)"
"""A bound on every error that shrinks with n."""


def about(gadget: str | None, name: str, conclusion: Any, least_m: int = _constants.LEAST_M) -> Argument:
    """An argument about each node "v", about each edge "e", or about the whole market."""
    return Argument(name, conclusion, [f"m >= {least_m}", "eps <= 1/n^5"], market=threshold(), gadget=gadget)


def large(proof: Argument) -> Fact:
    return proof.step(f"m >= {_constants.LEAST_M}", proof.hypotheses)


def small(proof: Argument) -> Fact:
    """There is a node, so n is large and ε is small."""
    size = proof.step("n >= m^10", proof.definition("size"))
    scaled = proof.step("1/n^4 <= 1/m^24", size)
    return proof.step("n*eps <= 1/m^24 and eps <= 1/m^24", scaled, proof.hypotheses)


def spends_it_all(proof: Argument, agents: str, spent: str, alpha: Fact) -> Fact:
    """Even at the least price of each group, her bundle costs about 1. `alpha` is Lemma 3.4's bound."""
    mu = proof.step(f"mu[{agents}]*x[{agents}, rest] >= 0", proof.definition("free", agents))
    left = proof.step(f"alpha[{agents}]*(1 - ({spent})) <= eps", mu, proof.definition("shortfall", agents))
    enough = proof.step(f"1 - ({spent}) <= 20*n*eps", alpha, left)
    budget = proof.definition("budget", agents)
    return proof.step(f"1 - {TINY} <= {spent} <= 1 + {TINY}", large(proof), small(proof), enough, budget)


def scope(least_m: int = _constants.LEAST_M) -> str:
    return f"For all m >= {least_m} and all games with degrees at most {_constants.MAX_DEGREE} and no self-loop"


def admirers(good: str) -> Any:
    """How many agents of one edge gadget value a good."""
    count = 0
    for size, utilities, *levels in edge_agents().values():
        if good in utilities:
            count += size * (levels[0] if levels else 1)
    return count
