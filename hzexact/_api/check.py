"""Expectations, checked. One about all equilibria is decided only by a complete search with proved components."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._cases import Component, Solution
from .._checked import Checked, Result
from .._core.market import Allocation, Vector
from .._core.verify import verify
from .._errors import InputError, NotSettled
from .._notes import Source, note, reading, within
from .._numbers import Real, show
from .._read.expectations import Box, Expected, expected
from .._read.files import market_from_json, read_json
from .._report.core import explain
from .._report.layout import listed, plain
from .solve import solve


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
        missing[box := _box(solution, component)] -= 1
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


def _differences(solution: Solution, key: str, wanted: Any) -> Iterator[str]:
    if not solution.complete:
        raise NotSettled(f"the search did not finish: {solution.unsettled}")
    if key.endswith("welfare"):
        return _welfare(solution, wanted, best=key == "best_welfare")
    if not solution.components_proved:
        raise NotSettled("the components are not proved connected")
    return (_all_prices if key == "all_prices" else _components)(solution, wanted)


def outcomes(wanted: Expected, file: str, time_limit: float | None) -> Iterator[Result]:
    setting = "".join([f" at {wanted.at}" * (wanted.at is not None), " (cheapest)" * wanted.cheapest])

    def decided(name: str, differences: list[str]) -> Result:
        return Result(file, name + setting, "failed" if differences else "passed", tuple(differences))

    for k, candidate in enumerate(wanted.is_equilibrium, 1):
        verdict = verify(wanted.market, *candidate, cheapest=wanted.cheapest)
        yield decided(f"is_equilibrium {k}", [explain(violation, wanted.market) for violation in verdict.violations])
    for k, candidate in enumerate(wanted.is_not_equilibrium, 1):
        verdict = verify(wanted.market, *candidate, cheapest=wanted.cheapest)
        found = [f"it is one: {_witness(verdict.prices, verdict.allocation)}"] if verdict else []
        yield decided(f"is_not_equilibrium {k}", found)
    solution = None
    for key in ("all_prices", "components", "best_welfare", "worst_welfare"):
        if (claim := getattr(wanted, key)) is not None:
            try:
                if solution is None:
                    solution = solve(wanted.market, cheapest=wanted.cheapest, time_limit=time_limit)
                yield decided(key, list(_differences(solution, key, claim)))
            except NotSettled as reason:
                yield Result(file, key + setting, "not settled", (str(reason),))


def _read(path: Source, required: bool) -> list[Expected]:
    with reading(path):
        data = read_json(path)
        if not isinstance(data, dict) or "expect" not in data:
            if isinstance(data, dict) and "utilities" in data:
                market_from_json(data)  # so that a misspelt "expect" is not passed over
                note("skipped, as it expects nothing")
            if required:
                raise InputError('it expects nothing; add a key such as "expect": {"components": 1}')
            return []
        market, found = market_from_json(data), []
        several = isinstance(data["expect"], list) and data["expect"]
        for k, given in enumerate(several or [data["expect"]], 1):
            with within(f"expect, entry {k}" if several else "expect"):
                found.append(expected(market, given))
        return found


def check(*paths: Source, time_limit: float | None = None) -> Checked:
    """Check what these market files expect. A folder stands for the .json files in and below it.

    `time_limit` is for each search.
    """
    wanted: list[tuple[str, Expected]] = []
    for path in paths:
        if folder := Path(path).is_dir():
            inside = (file for file in Path(path).rglob("*") if file.suffix.lower() == ".json" and file.is_file())
            files = sorted(f for f in inside if not any(part.startswith(".") for part in f.relative_to(path).parts))
        found = [(str(file), one) for file in (files if folder else [path]) for one in _read(file, not folder)]
        if not found:
            raise InputError(f'{plain(str(path))}: no .json file in it has the key "expect"; give another folder')
        wanted += found
    if not wanted:
        raise InputError("give a market file or a folder to check")
    return Checked(tuple(outcome for file, one in wanted for outcome in outcomes(one, file, time_limit)))
