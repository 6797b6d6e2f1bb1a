"""The format hzexact-solution/1. docs/solutions.md specifies it."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .._cases.merged import Merged, merge
from .._cases.part import Part
from .._cases.piece import Piece, listed_vertices, part_of
from .._cases.region import PRICE_LETTERS, SHARE_LETTERS, Region, parameter_names
from .._cases.solution import Component, Range, Solution, is_worded, outline
from .._cases.sweeps import System
from .._lp.forms import Relation
from .._numbers import Real, to_fmpq
from .dispatch import json_of, to_json

if TYPE_CHECKING:
    from .._cases.family import Family

FORMAT = "hzexact-solution/1"
_ONE = Fraction(1)  # an int would be written as a count
_MOST_DIMENSIONS = 4  # of a polytope of allocations whose vertices are listed


def _rows(merged: Merged, shares: Sequence[Real]) -> list[list[Real]]:
    return [[share * merged.unit for share in merged.bundle(i, shares)] for i in range(merged.n)]


def _relations_out(relations: Sequence[Relation], unit: Fraction) -> list[list[Real | str]]:
    return [
        [*(a * _ONE if a else "0" for a in form[1:]), "=" if equal else ">=", -form[0] * unit]
        for form, equal in relations
    ]


def part_to_json(part: Part) -> dict[str, Any]:
    """What is needed to read it back."""
    merged = part.region.merged
    data = {
        "connected": part.connected,
        "price_relations": _relations_out(part.relations.prices, Fraction(1)),
        "share_relations": _relations_out(part.relations.shares, merged.unit),
        "spending": sorted(part.region.spending),
        "samples": [{"prices": prices, "shares": _rows(merged, shares)} for prices, shares in part.samples],
    }
    return dict(to_json(data))


def family_to_json(family: Family) -> dict[str, Any]:
    from .formulas import condition_texts, formula  # which loads sympy

    return {
        "parameters": [str(symbol) for symbol in family.parameters],
        "prices": [formula(price) for price in family.prices],
        "shares": [[formula(share) for share in row] for row in family.allocation],
        "conditions": condition_texts(family.conditions),
    }


def _raw_family(region: Region) -> dict[str, Any]:
    """The same keys, with no budget solved and no condition left out. It is many times quicker."""
    merged, system = region.merged, System.of(region)
    names = parameter_names(PRICE_LETTERS, region.prices.dimension)
    names += parameter_names(SHARE_LETTERS, region.shares.dimension)
    ring = fmpq_mpoly_ctx.get(names)

    def text(poly: fmpq_mpoly) -> str:
        return str(ring.from_dict(poly.to_dict()))

    totals = [text(share * to_fmpq(merged.unit)) for share in system.shares]
    return {
        "parameters": names,
        "prices": list(map(text, system.prices)),
        "shares": [merged.bundle(i, totals) for i in range(merged.n)],
        "conditions": [f"{text(poly)} {relation} 0" for poly, relation in system.conditions],
    }


def _described(piece: Piece, worded: bool) -> dict[str, Any]:
    part = part_of(piece)
    region, family = part.region, None
    worded = worded or part.pinned is not None
    if not part.is_point:
        family = family_to_json(piece.family) if worded else _raw_family(region)
    listable = not region.curved and region.shares.dimension <= _MOST_DIMENSIONS
    data = {
        "family": family,
        "price_vertices": listed_vertices(piece) if worded or not region.curved else None,
        "share_vertices": [_rows(region.merged, shares) for shares in region.shares.vertices] if listable else None,
    }
    return dict(to_json(data)) | part_to_json(part)


@json_of.register
def _(piece: Piece) -> Any:
    return {"dimension": piece.dimension} | _described(piece, worded=True)


def _attained(own: Range) -> list[Any]:
    return [{"prices": end.prices, "allocation": end.allocation} for end in (own.lowest, own.highest)]


@json_of.register
def _(component: Component) -> Any:
    keys = ("prices", "allocation", "values", "price_dimension", "allocation_unique", "values_unique", "proved")
    data = {key: getattr(component, key) for key in keys}
    if ranges := outline(component).ranges:
        data["price_ranges"] = [list(own) for own in ranges.prices]
        data["value_ranges"] = [list(own) for own in ranges.values]
        data["welfare_range"] = list(ranges.welfare)
        data["attained"] = {
            "prices": list(map(_attained, ranges.prices)),
            "values": list(map(_attained, ranges.values)),
            "welfare": _attained(ranges.welfare),
        }
    return to_json(data) | {"pieces": [_described(piece, is_worded(component)) for piece in component.pieces]}


@json_of.register
def _(solution: Solution) -> Any:
    keys = ("complete", "components_proved", "unsettled", "cheapest", "market")
    groups = merge(solution.market, solution.cheapest).members
    data = {key: getattr(solution, key) for key in keys}
    return to_json({"format": FORMAT, **data, "groups": groups, "components": solution.components})
