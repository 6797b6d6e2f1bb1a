"""Which price's range is to blame for a box's bound? It only guides the halving, so it is all in floats."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from .program import Estimate
from .relaxation import Relaxation

_IDLE = 0.01  # what a failure counts for if its rows do not bind, as a part of the greatest multiplier

Bundle = dict[int, float]


def _worth(bundle: Bundle, rates: Sequence[float]) -> float:
    return sum(rates[j] * part for j, part in bundle.items())


def _best_bundle(utilities: Sequence[float], prices: Sequence[float]) -> Bundle:
    cheap = [j for j, price in enumerate(prices) if price <= 1]
    dear = [k for k, price in enumerate(prices) if price > 1]
    bundles = [{j: 1.0} for j in cheap]
    for j, k in product(cheap, dear):
        part = (1 - prices[j]) / (prices[k] - prices[j])
        bundles.append({j: 1 - part, k: part})
    return max(bundles, key=lambda bundle: _worth(bundle, utilities))


def blame_of(relaxation: Relaxation, estimate: Estimate) -> list[float]:
    """Each type's failure to meet the definition at the estimate's point, times the multipliers of her rows."""
    model, point, multipliers = relaxation.model, estimate.point, estimate.multipliers
    eps, prices = float(model.eps), point[: model.m]
    widths = [float(high - low) for low, high in relaxation.box[: model.m]]
    for_value = [sum(multipliers[rows]) for rows in relaxation.value_rows]
    for_budget = [sum(multipliers[rows]) for rows in relaxation.budget_rows]
    idle = _IDLE * max(*for_value, *for_budget, 0) or 1
    blame = [0.0] * model.m
    for i, row in enumerate(model.utilities):
        utilities = list(map(float, row))
        held = {j: point[model.quantities.total(i, j)] for j in range(model.m)}
        if _worth(held, prices) > min([1.0, *(prices[j] for j in model.cheapest_of[i])]) + eps:
            for j, payment in enumerate(relaxation.paid[i]):
                unpaid = prices[j] * held[j] - payment.roughly_at(point)
                blame[j] += (idle + for_budget[i]) * max(unpaid, 0)
        best = _best_bundle(utilities, prices)
        missed = max(_worth(best, utilities) - eps - _worth(held, utilities), 0)
        doubt = _worth(best, widths) or 1
        for j, part in best.items():
            blame[j] += (idle + for_value[i]) * missed * part * widths[j] / doubt
    return blame
