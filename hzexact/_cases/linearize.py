"""Budgets that turn out to be linear, once both polytopes of a region are known, are folded into them.

A budget goes if it is a product f(prices)·g(shares), or if the shares drop out of a sum of budgets. A region with
none left is a product of polytopes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations
from operator import mul
from typing import NamedTuple

from .._lp.forms import Form, Relation, negated, primitive
from .._numbers import Real
from .region import Cut, Region

Matrix = list[list[Real | int]]


class _Step(NamedTuple):
    """The budgets of the types `gone` hold exactly where one of the `cuts` does."""

    gone: list[int]
    cuts: list[Cut]


class _Saving(NamedTuple):
    """A weighted sum of types' savings, as a bilinear form whose rows are the `price_forms`."""

    weights: dict[int, int]
    price_forms: list[Form]
    matrix: Matrix

    @staticmethod
    def of(region: Region, weights: dict[int, int]) -> _Saving:
        forms = _weighted(weights, region.price_forms)
        return _Saving(weights, forms, region.on_price_frame(forms))


def _weighted(weights: dict[int, int], forms_of: Callable[[int], list[Form]]) -> list[Form]:
    if list(weights.values()) == [1]:
        return forms_of(*weights)
    by_place = zip(*map(forms_of, weights), strict=True)
    return [tuple(sum(map(mul, weights.values(), terms)) for terms in zip(*forms, strict=True)) for forms in by_place]


def _factored(region: Region, saving: _Saving) -> list[Cut] | None:
    """If her saving is f(prices)·g(shares): the ways, each linear, in which her budget can hold."""
    matrix = saving.matrix
    entry = next(((r, c) for r, row in enumerate(matrix) for c, a in enumerate(row) if a), None)
    if entry is None:
        return [Cut()]
    r, c = entry
    pivot = matrix[r][c]
    if any(a * pivot != row[c] * b for row in matrix for a, b in zip(row, matrix[r], strict=True)):
        return None  # its rank is above 1
    f, g = saving.price_forms[r], _weighted(saving.weights, region.share_forms)[c]
    spent = region.spending.issuperset(saving.weights)
    if pivot < 0:
        g = negated(g)
    f_signs = region.prices.signs(f)
    if f_signs in ((1, 1), (-1, -1)):
        return [Cut(shares=[Relation(g if f_signs[0] > 0 else negated(g), spent)])]
    g_signs = region.shares.signs(g)
    if g_signs in ((1, 1), (-1, -1)):
        return [Cut(prices=[Relation(f if g_signs[0] > 0 else negated(f), spent)])]
    if spent:
        return [Cut(prices=[Relation(f, True)]), Cut(shares=[Relation(g, True)])]
    if min(*f_signs, *g_signs) >= 0 or max(*f_signs, *g_signs) <= 0:
        return [Cut()]
    return [Cut([Relation(f)], [Relation(g)]), Cut([Relation(negated(f))], [Relation(negated(g))])]


def _sums(region: Region, savings: dict[int, _Saving]) -> _Step | None:
    """Combinations of budgets that the shares drop out of, by Gaussian elimination with the spent budgets first.

    A combination replaces its last budget if the others are all spent. Otherwise it is only a consequence.
    """
    savers = [i for i in savings if i not in region.spending]
    basis: list[tuple[int, list[Real | int]]] = []
    gone, relations = [], []
    for i in (*(i for i in savings if i in region.spending), *savers):
        varying = [a for row in savings[i].matrix[1:] for a in row]
        vector = [*varying, *savings[i].price_forms[0], *(int(saver == i) for saver in savers)]
        for lead, other in basis:
            if vector[lead]:
                scale, factor = abs(other[lead]), vector[lead] if other[lead] > 0 else -vector[lead]
                vector = list(primitive([scale * a - factor * b for a, b in zip(vector, other, strict=True)]))
        end_of_form = len(vector) - len(savers)
        relation = Relation(tuple(vector[len(varying) : end_of_form]), i in region.spending)
        weights = [weight for weight in vector[end_of_form:] if weight]
        if any(vector[: len(varying)]):
            basis.append((next(k for k, a in enumerate(vector) if a), vector))
        elif any(weight < 0 for weight in weights):
            continue
        elif len(weights) <= 1:
            gone.append(i)
            relations.append(relation)
        elif not region.prices.satisfies(relation):
            relations.append(relation)
    return _Step(gone, [Cut(prices=relations)]) if relations else None


def _next_step(region: Region) -> _Step | None:
    """One that does not split the region, if there is one."""
    savings = {i: _Saving.of(region, {i: 1}) for i in region.curved}
    ways = {i: cuts for i, saving in savings.items() if (cuts := _factored(region, saving))}
    only_way = {i: cuts[0] for i, cuts in ways.items() if len(cuts) == 1}
    if only_way:
        return _Step(list(only_way), [Cut.all_of(list(only_way.values()))])
    return _sums(region, savings) or next((_Step([i], cuts) for i, cuts in ways.items()), None)


def simplified(region: Region | None, *, split: bool = True) -> Iterator[Region]:
    """Regions with the same union, in which no budget that is left is linear. Without `split`, at most one."""
    if region is None:
        return
    step = _next_step(region)
    if step is None or (len(step.cuts) > 1 and not split):
        yield region
        return
    rest = replace(region, curved=tuple(i for i in region.curved if i not in step.gone))
    for cut in step.cuts:
        yield from simplified(rest.cut(*cut), split=split)


def with_shared_budgets(region: Region) -> Region | None:
    """The same set. Where the difference of two spent budgets is linear, it replaces the later one."""
    demands = region.merged.demands
    for i, k in combinations([own for own in region.curved if own in region.spending], 2):
        cuts = _factored(region, _Saving.of(region, {i: demands[k], k: -demands[i]}))
        if cuts is not None and len(cuts) == 1:
            smaller = replace(region, curved=tuple(own for own in region.curved if own != k)).cut(*cuts[0])
            return None if smaller is None else with_shared_budgets(smaller)
    return region
