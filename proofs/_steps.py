"""Short ways to write a step. Each is decided by `hzexact.symbolic.prove`, for all real values of its symbols."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ParamSpec, TypeVar

import sympy

from hzexact import symbolic

from ._ledger import Claim, Refuted, require

P = ParamSpec("P")
T = TypeVar("T")


def _key(value: Any) -> Any:
    if isinstance(value, Mapping):
        return tuple((name, _key(item)) for name, item in value.items())
    if isinstance(value, list | tuple):
        return tuple(map(_key, value))
    return id(value) if isinstance(value, symbolic.GadgetCases) else value


def _remembered(function: Callable[P, T]) -> Callable[P, T]:
    """Scripts repeat the steps of the lemmas that they rest on. A step with the same arguments is decided once."""
    answers: dict[Any, T] = {}
    asked: list[object] = []  # kept alive, since a key may hold an id

    def call(*arguments: P.args, **options: P.kwargs) -> T:
        key = _key((arguments, options))
        if key not in answers:
            asked.append(arguments)
            answers[key] = function(*arguments, **options)
        return answers[key]

    return call


demand, gadget = _remembered(symbolic.demand), _remembered(symbolic.gadget)
_prove, _prove_of = _remembered(symbolic.prove), _remembered(symbolic.GadgetCases.prove)


def follows(claim: Any, assuming: Any, what: str) -> None:
    require(_prove(claim, assuming), what)


def in_every_equilibrium(cases: symbolic.GadgetCases, claim: Any, assuming: Any, what: str) -> None:
    require(_prove_of(cases, claim, assuming), what)


def reached(cases: symbolic.GadgetCases, prices: Sequence[Any]) -> Any:
    """The condition that these are the prices of some case. Only prices may be left unknown in it."""
    values = dict(zip(cases.prices.values(), prices, strict=True))
    require(all(set(case.unknowns) <= set(values) for case in cases), "the prices determine the allocation")
    options = (sympy.And(case.condition, *map(equal, case.prices.values(), values)) for case in cases)
    return sympy.Or(*options).xreplace(values)


def rests_on(*claims: Claim) -> None:
    for claim in claims:
        try:
            claim.check()
        except Refuted as step:
            raise Refuted(f"{claim.name}: {step}") from None


def equal(left: Any, right: Any) -> Any:
    return sympy.Eq(left, right, evaluate=False)


def within(value: Any, low: Any, high: Any) -> Any:
    return sympy.And(sympy.Ge(value, low, evaluate=False), sympy.Le(value, high, evaluate=False), evaluate=False)


def near(value: Any, centre: Any, error: Any) -> Any:
    return within(value, centre - error, centre + error)


def text(formula: Any) -> str:
    return str(formula).replace("**", "^")


def interval(ends: tuple[Any, Any]) -> str:
    return f"[{text(ends[0])}, {text(ends[1])}]"
