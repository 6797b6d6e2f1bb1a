"""Regimes: neighbouring intervals are joined unless the answer changes its form between them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import sympy

from .._numbers import Algebraic, Real
from .._numbers.germ import Germ
from .._numbers.to_sympy import sympy_number
from .branch import Branch
from .interval import Interval, is_point
from .results import Regime

Fields = dict[str, Any]
"""Those of a Regime, by name, with numbers of some kind in the place of its sympy expressions."""

_NUMBERS = (Fraction, Algebraic, Germ, Branch, sympy.Basic)


def mapped(tree: Any, convert: Callable[[Any], Any], leaves: type | tuple[type, ...] = _NUMBERS) -> Any:
    """A copy of nested tuples, dicts and dataclasses, with whatever is of the types `leaves` converted."""
    if isinstance(tree, leaves):
        return convert(tree)
    if is_dataclass(tree) and not isinstance(tree, type):
        return replace(tree, **{f.name: mapped(getattr(tree, f.name), convert, leaves) for f in fields(tree)})
    if isinstance(tree, dict):
        return {key: mapped(item, convert, leaves) for key, item in tree.items()}
    return tuple(mapped(item, convert, leaves) for item in tree) if isinstance(tree, tuple) else tree


class Answer(NamedTuple):
    """As exact `numbers` at a sample, and as `formulas` (Branches) if those hold around it."""

    numbers: Fields
    formulas: Fields | None


def _same(first: Fields, second: Fields) -> bool:
    if "components" not in first:
        return first == second
    # Their order may change where their formulas do not.
    ours, theirs = first["components"], second["components"]
    return len(ours) == len(theirs) and all(component in ours for component in theirs)


def _fits(formulas: Fields, sample: Real, numbers: Fields) -> bool:
    return _same(mapped(formulas, lambda branch: branch.at(sample)), numbers)


class Joiner:
    """Takes intervals with their answers, from left to right, and gives each regime once its end is known."""

    def __init__(self, symbol: sympy.Symbol) -> None:
        self._symbol = symbol
        self._growing: tuple[Interval, Answer] | None = None

    def add(self, interval: Interval, answer: Answer) -> Iterator[Regime]:
        if is_point(interval):
            answer = Answer(answer.numbers, None)
        if self._growing:
            last, old = self._growing
            if old.formulas and answer.formulas:
                joins = _same(old.formulas, answer.formulas)
            elif old.formulas:
                joins = _fits(old.formulas, interval.sample, answer.numbers)
            else:
                joins = answer.formulas is not None and _fits(answer.formulas, last.sample, old.numbers)
            if joins:
                interval = replace(last, high=interval.high, high_closed=interval.high_closed)
                answer = old if old.formulas else answer
            else:
                yield self.last()
        self._growing = interval, answer

    def last(self) -> Regime:
        """The regime that is still growing. It is whole once the range has been covered."""
        assert self._growing is not None
        interval, answer = self._growing
        if answer.formulas is None:
            return Regime(**vars(interval), **mapped(answer.numbers, sympy_number))
        written = mapped(answer.formulas, lambda branch: branch.expression(self._symbol, interval.sample))
        return Regime(**vars(interval), **written)
