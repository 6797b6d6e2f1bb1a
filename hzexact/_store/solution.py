"""Reading hzexact-solution/1 back. docs/solutions.md specifies it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from .._cases.linearize import simplified
from .._cases.merged import Merged, merge
from .._cases.part import Part
from .._cases.piece import Piece
from .._cases.region import Cut, Region, State
from .._cases.solution import Component, Range, Ranges, Solution, certified, prepare
from .._core.equilibrium import Equilibrium, certify
from .._core.market import Market, as_market
from .._errors import InputError, InternalError
from .._lp.forms import Relation, primitive
from .._lp.polytope import Polytope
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


def _state_in(merged: Merged, data: Any) -> State:
    shares = tuple(exact(total) / merged.unit for row in data["shares"] for total in row)
    state = State(vector(data["prices"], "prices", exact), shares)
    certified(merged, state)
    return state


def part_from_json(merged: Merged, data: Any) -> Part:
    n, m = merged.n, merged.m
    relations = Cut(
        _relations_in(data["price_relations"], m, Fraction(1)),
        _relations_in(data["share_relations"], n * m, merged.unit),
    )
    whole = Region(merged, Polytope(m), Polytope(n * m), frozenset(data["spending"]), tuple(range(n)))
    (region,) = simplified(whole.cut(*relations), split=False)
    samples = tuple(_state_in(merged, sample) for sample in data["samples"])
    is_pinned = any(isinstance(relation.form[0], Algebraic) for side in relations for relation in side)
    part = Part(region, samples, data["connected"] is True, relations if is_pinned else None)
    if not samples or not all(map(part.contains, samples)):
        raise ValueError
    return part


def _component_from_json(merged: Merged, data: Any, is_fragment: bool) -> Component:
    def equilibrium(candidate: Any) -> Equilibrium:
        return certify(merged.market, candidate["prices"], candidate["allocation"], cheapest=merged.cheapest)

    def range_of(ends: Any, attained: Any) -> Range:
        (low, high), (lowest, highest) = map(exact, ends), map(equilibrium, attained)
        return Range(low, high, lowest, highest)

    ranges = None
    if attained := data.get("attained"):
        prices = tuple(map(range_of, data["price_ranges"], attained["prices"]))
        values = tuple(map(range_of, data["value_ranges"], attained["values"]))
        ranges = Ranges(prices, values, range_of(data["welfare_range"], attained["welfare"]))
    member, pieces = equilibrium(data), tuple(Piece(part_from_json(merged, piece)) for piece in data["pieces"])
    if not pieces:
        raise ValueError
    facts = {key: data[key] for key in ("price_dimension", "allocation_unique", "values_unique", "proved")}
    return Component(
        member.prices,
        member.allocation,
        member.values,
        **facts,
        pieces=pieces,
        _ranges=ranges,
        _is_fragment=is_fragment,
    )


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
    """A solution that was saved as JSON. Its equilibria are verified again; that it is complete is trusted.

    Args:
        source: The path of a file from `solve --json` or `Solution.to_json()`, or "-" for standard input.

    Returns:
        The Solution, equal to the one that was saved.

    Example:
        >>> import pathlib, tempfile
        >>> from hzexact import catalog, read_solution, solve
        >>> solution = solve(catalog.load("disconnected"))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "solution.json")
        ...     _ = path.write_text(solution.to_json())
        ...     read_solution(path) == solution
        True
    """
    with stored(source, FORMAT) as (market, data):
        merged, complete = merge(market, data["cheapest"] is True), data["complete"] is True
        components = tuple(_component_from_json(merged, own, not complete) for own in data["components"])
        unsettled = data["unsettled"]
    for component in components:
        prepare(component, every_piece=False)
    return Solution(market, merged.cheapest, complete, components, unsettled)
