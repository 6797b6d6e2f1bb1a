"""Deciding statements about real numbers: a claim holds if its negation has no solution."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import sympy

from .._core.record import Record
from .._errors import InputError
from .._formula.tree import names
from .._numbers.floats import FloatMode, takes_floats
from .._work.runner import Run
from ._input import LOST_ASSUMPTION, Conditions, Reader
from ._question import Question


@dataclass(frozen=True)
class Proof(Record):
    """The result of `prove`. It is truthy when the claims hold wherever the assumptions do.

    Attributes:
        claims: The claims, as sympy conditions.
        assuming: The assumptions, as sympy conditions.
        point: Values of the symbols that meet the assumptions and break a claim. None if the claims hold.

    Example:
        >>> from hzexact.symbolic import prove
        >>> proof = prove("x^2 > 0")
        >>> proof.holds, proof.point
        (False, {x: 0})
    """

    claims: tuple[sympy.Basic, ...]
    assuming: tuple[sympy.Basic, ...]
    point: Mapping[sympy.Symbol, sympy.Expr] | None

    @property
    def holds(self) -> bool:
        """Whether the claims were proved."""
        return self.point is None

    def __bool__(self) -> bool:
        return self.holds


@takes_floats
def prove(
    claim: Conditions, assuming: Conditions = (), *, time_limit: float | None = None, floats: FloatMode | None = None
) -> Proof:
    """Decide whether a claim holds at every real point that meets the assumptions.

    A comparison is false where it divides by zero, or takes a root of a negative number.

    Args:
        claim: Text such as "|x - 1/2| <= 3/m^2", a sympy condition, or a list of these, which must all hold.
        assuming: Conditions in the same forms. A dictionary such as {"m": 8} gives values.
        time_limit: Seconds after which to give up.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        A Proof, which is truthy if the claim holds, and otherwise has a `point` at which it fails.

    Raises:
        InputError: If the assumptions can never hold.
        NotSettled: If the question is too large, or the time is up.

    Example:
        >>> from hzexact.symbolic import prove
        >>> print(prove("sqrt(x*y) <= (x + y)/2", ["x >= 0", "y >= 0"]))
        Proved: sqrt(x*y) <= x/2 + y/2
        >>> print(prove("x/(x - 1) != 1"))
        Refuted at x = 1
    """
    reader = Reader()
    claims, given = reader.claims(claim), reader.conditions(assuming, "assuming")
    point = Run.of(time_limit).call(Question(given, reader.declared).counterexample, claims)
    if point is not None:  # a proof stands, whatever assumption is missing
        if reader.suspects() - names(*given):
            raise InputError(f"assuming: {LOST_ASSUMPTION}")
        reader.note_lost_assumption()
    writer = reader.writer()
    return Proof(writer.stated(claims), writer.stated(given), writer.point(point))


@takes_floats
def example(
    condition: Conditions, *, time_limit: float | None = None, floats: FloatMode | None = None
) -> dict[sympy.Symbol, sympy.Expr] | None:
    """Find a point at which a condition holds.

    Args:
        condition: Text, a sympy condition, or a list of these, which must all hold.
        time_limit: Seconds after which to raise NotSettled.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        An exact value for each symbol, or None if it is proved that there is no such point.

    Example:
        >>> from hzexact.symbolic import example
        >>> example("x^2 = 2 and x > 0")
        {x: sqrt(2)}
        >>> example("x^2 < 0") is None
        True
    """
    reader = Reader()
    given = reader.conditions(condition, "condition")
    reader.note_lost_assumption()
    return reader.writer().point(Run.of(time_limit).call(Question(given, reader.declared).example))
