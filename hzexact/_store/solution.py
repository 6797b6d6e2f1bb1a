"""Reading hzexact-solution/1 back. docs/solutions.md specifies it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from .._cases.merged import Merged, merge
from .._cases.piece import Piece
from .._cases.region import Region
from .._cases.solution import Component, Range, Solution, _Ranges
from .._core.equilibrium import Equilibrium, certify
from .._core.market import Market, as_market
from .._errors import InputError, InternalError
from .._lp.polytope import Polytope, Relation, primitive
from .._notes import Source, reading
from .._numbers import Algebraic, exact, vector
from .._read.files import market_from_json
from .._read.source import read_json
from .._report.solution_json import FORMAT


def _relations_in(rows: Any, size: int, unit: Fraction) -> list[Relation]:
    relations = []
    for *coefficients, relation, bound in rows:
        if len(coefficients) != size or relation not in ("=", ">="):
            raise ValueError
        form = (-exact(bound) / unit, *vector(coefficients, "a relation", exact))
        relations.append(Relation(form if isinstance(form[0], Algebraic) else primitive(form), relation == "="))
    return relations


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
