"""The format hzexact-solution/1. docs/solutions.md specifies it."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from .._cases.curved import PRICES, SHARES
from .._cases.merged import Merged, merge
from .._cases.piece import Piece
from .._cases.solution import Component, Range, Solution
from .._lp.polytope import Relation
from .._numbers import Real
from .dispatch import json_of, to_json

if TYPE_CHECKING:
    from .._cases.family import Family

FORMAT = "hzexact-solution/1"
_MOST_DIMENSIONS = 4  # of a polytope of allocations whose vertices are listed


def _rows(merged: Merged, shares: Sequence[Real]) -> list[list[Real]]:
    return [[x * merged.unit for x in shares[i * merged.m : (i + 1) * merged.m]] for i in range(merged.n)]


def _relations_out(relations: Sequence[Relation], unit: Fraction) -> list[Any]:
    return [
        [*(a * Fraction(1) for a in form[1:]), "=" if equal else ">=", -form[0] * unit] for form, equal in relations
    ]


def piece_to_json(piece: Piece) -> dict[str, Any]:
    """What is needed to read the piece back."""
    merged, relations = piece._region.merged, piece._relations
    data: dict[str, Any] = to_json(
        {
            "connected": piece._connected,
            "price_relations": _relations_out(relations[PRICES], Fraction(1)),
            "share_relations": _relations_out(relations[SHARES], merged.unit),
            "spending": sorted(piece._region.spending),
            "samples": [{"prices": p, "shares": _rows(merged, x)} for p, x in piece._samples],
        }
    )
    return data


def family_to_json(family: Family) -> dict[str, Any]:
    from .formulas import condition_texts, formula

    return {
        "parameters": [str(symbol) for symbol in family.parameters],
        "prices": [formula(price) for price in family.prices],
        "shares": [[formula(share) for share in row] for row in family.allocation],
        "conditions": condition_texts(family.conditions),
    }


def _described(piece: Piece) -> dict[str, Any]:
    region = piece._region
    listable = not region.curved and region.shares.dimension <= _MOST_DIMENSIONS
    return {
        "family": None if piece._is_point else family_to_json(piece.family),
        "price_vertices": piece.vertices,
        "share_vertices": [_rows(region.merged, x) for x in region.shares.vertices] if listable else None,
        **piece_to_json(piece),
    }


def _attained(own: Range) -> list[Any]:
    return [{"prices": end.prices, "allocation": end.allocation} for end in (own.lowest, own.highest)]


@json_of.register
def _(component: Component) -> Any:
    keys = ("prices", "allocation", "values", "price_dimension", "allocation_unique", "values_unique", "proved")
    data = {key: getattr(component, key) for key in keys}
    if ranges := component._ranges:
        data["price_ranges"] = [list(own) for own in ranges.prices]
        data["value_ranges"] = [list(own) for own in ranges.values]
        data["welfare_range"] = list(ranges.welfare)
        data["attained"] = {
            "prices": list(map(_attained, ranges.prices)),
            "values": list(map(_attained, ranges.values)),
            "welfare": _attained(ranges.welfare),
        }
    return to_json(data | {"pieces": list(map(_described, component.pieces))})


@json_of.register
def _(solution: Solution) -> Any:
    keys = ("complete", "components_proved", "unsettled", "cheapest", "market")
    groups = merge(solution.market, solution.cheapest).members
    data = {key: getattr(solution, key) for key in keys}
    return to_json({"format": FORMAT, **data, "groups": groups, "components": solution.components})
