"""Expectations, checked. One about all equilibria is decided only by a complete search with proved components."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from .._cases.solution import Component, Solution
from .._checked import Checked, Result
from .._core.market import Allocation, Market, Vector
from .._core.verify import verify
from .._errors import NotSettled
from .._notes import within
from .._numbers import Real, show
from .._numbers.parse import known_values
from .._read.expectations import Box, Claim, Expected, Statement
from .._report.core import explain
from .._report.layout import listed, plain
from .._work.progress import Progress
from .._work.runner import Run, unless_interrupted
from .claims import prove
from .solve import solve
from .verify import verify_within

_OF_ALL_EQUILIBRIA = ("all_prices", "components", "best_welfare", "worst_welfare")


class _Expectation(NamedTuple):
    """`differences` gives none if it is met, and raises NotSettled if that is not known."""

    file: str
    title: str
    differences: Callable[[], Sequence[str]]


def _text(vector: Vector) -> str:
    return "".join(map(plain, listed(vector)))


def _witness(prices: Vector | None, allocation: Allocation | None) -> str:
    return f"prices {_text(prices or ())} with allocation ({', '.join(map(_text, allocation or ()))})"


def _box_text(box: Box) -> str:
    return f"({', '.join(show(low) if low == high else f'[{show(low)}, {show(high)}]' for low, high in box)})"


def _box(solution: Solution, component: Component) -> Box:
    if component.price_dimension == 0:
        return tuple((price, price) for price in component.prices)
    return tuple((found.low, found.high) for found in map(component.price_range, solution.market.goods))


def _all_prices(solution: Solution, wanted: tuple[Box, ...]) -> Iterator[str]:
    missing = Counter(wanted)
    for component in solution.components:
        box = _box(solution, component)
        missing[box] -= 1
        if missing[box] < 0:
            member = _witness(component.prices, component.allocation)
            yield f"found, not expected: {_box_text(box)}; for example {member}"
    for box in missing.elements():
        why = ""
        if all(low == high for low, high in box):
            verdict = verify(solution.market, [low for low, _ in box], cheapest=solution.cheapest)
            why = "; it is an equilibrium, but no further component" if verdict else "; it is not an equilibrium"
        yield f"expected, not found: {_box_text(box)}{why}"


def _components(solution: Solution, wanted: int) -> Iterator[str]:
    if len(solution.components) != wanted:
        yield f"expected {wanted}, found {len(solution.components)}"
        yield from (f"one holds the prices {_text(component.prices)}" for component in solution.components)


def _welfare(solution: Solution, wanted: Real, best: bool) -> Iterator[str]:
    found = solution.welfare_range()
    value, point = (found.high, found.highest) if best else (found.low, found.lowest)
    if value != wanted:
        yield f"expected {plain(wanted)}, found {plain(value)}, a difference of {plain(value - wanted)}"
        yield f"it is attained at {_witness(point.prices, point.allocation)}"


def _ranges_differ(solution: Solution, key: str, wanted: Any) -> list[str]:
    if key == "all_prices":
        return list(_all_prices(solution, wanted))
    return list(_welfare(solution, wanted, best=key == "best_welfare"))


def _solution_differs(solved: Callable[[], Solution], key: str, wanted: Any, time_limit: float | None) -> list[str]:
    solution = solved()
    if not solution.complete:
        raise NotSettled(f"the search did not finish: {solution.unsettled}")
    if not (key.endswith("welfare") or solution.components_proved):
        raise NotSettled("the components are not proved connected")
    if key == "components":
        return list(_components(solution, wanted))
    return Run.of(time_limit).call(_ranges_differ, solution, key, wanted)


def _verdict_differs(market: Market, claim: Claim, should_hold: bool, time_limit: float | None) -> list[str]:
    run = Run.of(time_limit)
    verdict = verify_within(run, market, claim.prices, claim.allocation, claim.eps, claim.relaxed, claim.cheapest)
    if should_hold:
        return [explain(violation, market) for violation in verdict.violations]
    return [f"it is one: {_witness(verdict.prices, verdict.allocation)}"] if verdict else []


def _ruling_differs(wanted: Expected, always: Statement, place: str, time_limit: float | None) -> list[str]:
    market = wanted.market
    with known_values(wanted.values), within(place):
        ruling = prove(
            market,
            always.claim,
            assuming=always.assuming,
            cheapest=wanted.cheapest,
            eps=always.eps,
            time_limit=time_limit,
        )
    if ruling.holds is None:
        raise NotSettled(ruling.unsettled)
    if ruling.holds:
        return []
    found = ruling.counterexample
    assert found is not None
    where = "" if isinstance(market, Market) else f"{market.parameter} = {plain(ruling.at or Fraction(0))}, "
    return [f"{always.claim} fails at {where}{_witness(found.prices, found.allocation)}"]


def _title(name: str, at: str | None, cheapest: bool, eps: Real | None = None) -> str:
    if at is not None:
        name += f" at {at}"
    if eps:
        name += f" (eps {show(eps)})"
    return f"{name} (cheapest)" if cheapest else name


def _expectations(wanted: Expected, file: str, time_limit: float | None) -> Iterator[_Expectation]:
    market = wanted.market
    for k, always in enumerate(wanted.always, 1):
        title = _title(f"always {k}", wanted.at, wanted.cheapest, always.eps)
        yield _Expectation(file, title, partial(_ruling_differs, wanted, always, f"{file}: {title}", time_limit))
    if not isinstance(market, Market):
        return
    for key, should_hold in (("is_equilibrium", True), ("is_not_equilibrium", False)):
        for k, claim in enumerate(getattr(wanted, key), 1):
            title = _title(f"{key} {k}", wanted.at, claim.cheapest, claim.eps)
            yield _Expectation(file, title, partial(_verdict_differs, market, claim, should_hold, time_limit))
    solved = cache(lambda: solve(market, cheapest=wanted.cheapest, time_limit=time_limit))
    for key in _OF_ALL_EQUILIBRIA:
        if (value := getattr(wanted, key)) is not None:
            title = _title(key, wanted.at, wanted.cheapest)
            yield _Expectation(file, title, partial(_solution_differs, solved, key, value, time_limit))


def _results(expectations: Sequence[_Expectation]) -> Iterator[Result | Progress]:
    for done, (file, title, differences) in enumerate(expectations):
        yield Progress(done / len(expectations), f"{plain(file)}: {plain(title)}")
        try:
            found = tuple(differences())
        except NotSettled as reason:
            yield Result(file, title, "not settled", (str(reason),))
        else:
            yield Result(file, title, "failed" if found else "passed", found)


def checked(files: Sequence[tuple[str, Expected]], time_limit: float | None) -> Checked:
    """The time limit is for each step. After Ctrl-C, what was not reached is listed as not settled."""
    expectations = [one for file, wanted in files for one in _expectations(wanted, file, time_limit)]
    run = Run.of(time_limit)
    with run.showing():
        finished, unsettled = run.until(None).collect(_results, expectations)
    left = [Result(file, title, "not settled", (str(unsettled),)) for file, title, _ in expectations[len(finished) :]]
    return unless_interrupted(Checked((*finished, *left)), unsettled)
