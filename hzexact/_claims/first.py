"""One equilibrium from `find`'s method, before a search that may be long. It may refute a claim at once."""

from __future__ import annotations

from math import inf

from .._core.equilibrium import Equilibrium
from .question import Question

_SMALL = 25  # utilities; the search itself then finds an equilibrium as quickly


def first_equilibrium(question: Question) -> Equilibrium | None:
    """It makes one attempt. The bundles are cheapest ones, so it suits either definition."""
    market = question.market
    if len(market.agents) * len(market.goods) <= _SMALL:
        return None
    from .._path.attempts import Attempts  # which loads numpy

    news = Attempts(market, question.eps, patience=inf).attempt(seed=0)
    return next((own for own in news if isinstance(own, Equilibrium) and own.eps <= question.eps), None)
