"""The format hzexact-solution/1, out and in. docs/solutions.md specifies it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from .._cases.curved import PRICES, SHARES
from .._cases.merged import Merged, merge
from .._cases.piece import Piece
from .._cases.region import Region
from .._cases.solution import Component, Range, Solution, _Ranges
from .._core.equilibrium import Equilibrium, certify
from .._core.market import Market, as_market
from .._errors import InputError, InternalError
from .._lp.polytope import Polytope, Relation, primitive
from .._numbers import Algebraic, Real, exact, vector
from .files import Source, market_from_json, read_json, reading
from .json_out import to_json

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


def _relations_in(rows: Any, size: int, unit: Fraction) -> list[Relation]:
    relations = []
    for *coefficients, relation, bound in rows:
        if len(coefficients) != size or relation not in ("=", ">="):
            raise ValueError
        form = (-exact(bound) / unit, *vector(coefficients, "a relation", exact))
        relations.append(Relation(form if isinstance(form[0], Algebraic) else primitive(form), relation == "="))
    return relations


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


def piece_from_json(merged: Merged, data: Any) -> Piece:
    n, m = merged.n, merged.m
    relations = (
        _relations_in(data["price_relations"], m, Fraction(1)),
        _relations_in(data["share_relations"], n * m, merged.unit),
    )
    whole = Region(merged, Polytope(m), Polytope(n * m), frozenset(data["spending"]), tuple(range(n)))
    if (cut := whole.cut(*relations)) is None:
        raise ValueError
    (region,) = cut.simplified()
    samples = tuple(
        (vector(s["prices"], "prices", exact), tuple(exact(x) / merged.unit for row in s["shares"] for x in row))
        for s in data["samples"]
    )
    pinned = any(isinstance(relation.form[0], Algebraic) for side in relations for relation in side)
    piece = Piece(region, samples, data["connected"] is True, relations if pinned else None)
    for prices, shares in samples:
        certify(merged.market, prices, merged.expand(shares), cheapest=merged.cheapest)
    if not samples or not all(map(piece._contains, samples)):
        raise ValueError
    return piece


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


@to_json.register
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


@to_json.register
def _(solution: Solution) -> Any:
    keys = ("complete", "components_proved", "unsettled", "cheapest", "market")
    groups = merge(solution.market, solution.cheapest).members
    data = {key: getattr(solution, key) for key in keys}
    return to_json({"format": FORMAT, **data, "groups": groups, "components": solution.components})


def _component_from_json(merged: Merged, data: Any) -> Component:
    def equilibrium(candidate: Any) -> Equilibrium:
        return certify(merged.market, candidate["prices"], candidate["allocation"], cheapest=merged.cheapest)

    def range_of(ends: Any, attained: Any) -> Range:
        (low, high), (lowest, highest) = map(exact, ends), map(equilibrium, attained)
        return Range(low, high, lowest, highest)

    ranges = None
    if attained := data.get("attained"):
        prices = tuple(map(range_of, data["price_ranges"], attained["prices"]))
        values = tuple(map(range_of, data["value_ranges"], attained["values"]))
        ranges = _Ranges(prices, values, range_of(data["welfare_range"], attained["welfare"]))
    member, pieces = equilibrium(data), tuple(piece_from_json(merged, piece) for piece in data["pieces"])
    if not pieces:
        raise ValueError
    facts = (data[key] for key in ("price_dimension", "allocation_unique", "values_unique", "proved"))
    return Component(member.prices, member.allocation, member.values, *facts, pieces, ranges)  # type: ignore[call-arg]


@contextmanager
def stored(source: Source, form: str) -> Iterator[tuple[Market, Any]]:
    """The market and the data of a file that hzexact wrote. Anything amiss in it is bad input."""
    with reading(source):
        data = read_json(source)
        if isinstance(data, dict) and "regimes" in data:
            raise InputError("an answer with a parameter cannot be read back; solve its market again")
        if not isinstance(data, dict) or data.get("format") != form:
            raise InputError(f'it does not have "format": "{form}"; give a file that hzexact wrote for this purpose')
        try:
            yield as_market(market_from_json(data["market"])), data
        except InputError:
            raise
        except (LookupError, TypeError, ValueError, AttributeError, InternalError):
            raise InputError("it has been damaged or edited; compute it again") from None


def read_solution(source: Source) -> Solution:
    """A solution that was saved as JSON. Its equilibria are verified again; that it is complete is trusted."""
    with stored(source, FORMAT) as (market, data):
        merged = merge(market, data["cheapest"] is True)
        components = tuple(_component_from_json(merged, component) for component in data["components"])
        return Solution(market, merged.cheapest, data["complete"] is True, components, data["unsettled"])
