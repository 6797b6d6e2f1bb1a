"""The extreme rays of a cone, by the double description method: cut the orthant by one facet at a time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from operator import mul
from typing import Any, NamedTuple

from .forms import Form, primitive


class _Ray(NamedTuple):
    direction: Form
    facets: frozenset[int]


def _cut_cone(rays: list[_Ray], normal: Sequence[Any], facet: int) -> list[_Ray]:
    """The extreme rays of the part of a cone on the positive side of a new facet."""
    heights = [(ray, sum(map(mul, normal, ray.direction))) for ray in rays]
    inside, outside = [pair for pair in heights if pair[1] > 0], [pair for pair in heights if pair[1] < 0]
    kept = [ray for ray, _ in inside]
    kept += [_Ray(ray.direction, ray.facets | {facet}) for ray, height in heights if not height]
    for (first, up), (second, down) in product(inside, outside):
        shared = first.facets & second.facets
        if sum(shared <= ray.facets for ray in rays) == 2:  # they are neighbours
            between = primitive([up * b - down * a for a, b in zip(first.direction, second.direction, strict=True)])
            kept.append(_Ray(between, shared | {facet}))
    return kept


def extreme_rays(size: int, normals: Iterable[Sequence[Any]]) -> list[Form]:
    """Of the part of the orthant on the positive side of each normal."""
    rays = [_Ray(tuple(int(j == k) for j in range(size)), frozenset(range(size)) - {k}) for k in range(size)]
    for facet, normal in enumerate(normals, size):
        rays = _cut_cone(rays, normal, facet)
    return [ray.direction for ray in rays]
