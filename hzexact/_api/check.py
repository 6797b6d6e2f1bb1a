"""Expectations, checked. One about all equilibria is decided only by a complete search with proved components."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from .._arguments import as_path, as_seconds, check_keys
from .._cases.solution import Component, Solution
from .._checked import Checked, Result
from .._core.market import Allocation, Market, Vector
from .._core.verify import Verdict, verify
from .._errors import InputError, NotSettled
from .._notes import Source, note, reading, within
from .._numbers import Real, show
from .._numbers.floats import FloatMode
from .._numbers.parse import known_values
from .._read.decimals import reading_floats
from .._read.expectations import Box, Claim, Expected, expected
from .._read.files import market_from_json
from .._read.source import read_json
from .._report.core import explain
from .._report.layout import listed, plain
from .claims import prove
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


def _differences(solution: Solution, key: str, wanted: Any) -> Iterator[str]:
    if not solution.complete:
        raise NotSettled(f"the search did not finish: {solution.unsettled}")
    if key.endswith("welfare"):
        return _welfare(solution, wanted, best=key == "best_welfare")
    if not solution.components_proved:
        raise NotSettled("the components are not proved connected")
    return (_all_prices if key == "all_prices" else _components)(solution, wanted)


def _verdict(market: Market, claim: Claim) -> Verdict:
    return verify(market, claim.prices, claim.allocation, eps=claim.eps, relaxed=claim.relaxed, cheapest=claim.cheapest)


def _title(name: str, at: str | None, cheapest: bool, eps: Real | None = None) -> str:
    if at is not None:
        name += f" at {at}"
    if eps:
        name += f" (eps {show(eps)})"
    return f"{name} (cheapest)" if cheapest else name


def _statements(wanted: Expected, file: str, time_limit: float | None) -> Iterator[Result]:
    for k, own in enumerate(wanted.always, 1):
        title = _title(f"always {k}", wanted.at, wanted.cheapest, own.eps)
        with known_values(wanted.values), within(f"{file}: {title}"):
            ruling = prove(
                wanted.market,
                own.claim,
                assuming=own.assuming,
                cheapest=wanted.cheapest,
                eps=own.eps,
                time_limit=time_limit,
            )
        if found := ruling.counterexample:
            where = (
                ""
                if isinstance(wanted.market, Market)
                else f"{wanted.market.parameter} = {plain(ruling.at or Fraction(0))}, "
            )
            yield Result(
                file, title, "failed", (f"{own.claim} fails at {where}{_witness(found.prices, found.allocation)}",)
            )
        elif ruling.holds:
            yield Result(file, title, "passed", ())
        else:
            yield Result(file, title, "not settled", (str(ruling.unsettled),))


def outcomes(wanted: Expected, file: str, time_limit: float | None) -> Iterator[Result]:
    def decided(title: str, differences: list[str]) -> Result:
        return Result(file, title, "failed" if differences else "passed", tuple(differences))

    yield from _statements(wanted, file, time_limit)
    if not isinstance(wanted.market, Market):
        return
    for k, claim in enumerate(wanted.is_equilibrium, 1):
        reasons = [explain(violation, wanted.market) for violation in _verdict(wanted.market, claim).violations]
        yield decided(_title(f"is_equilibrium {k}", wanted.at, claim.cheapest, claim.eps), reasons)
    for k, claim in enumerate(wanted.is_not_equilibrium, 1):
        verdict = _verdict(wanted.market, claim)
        reasons = [f"it is one: {_witness(verdict.prices, verdict.allocation)}"] if verdict else []
        yield decided(_title(f"is_not_equilibrium {k}", wanted.at, claim.cheapest, claim.eps), reasons)
    solution = None
    for key in ("all_prices", "components", "best_welfare", "worst_welfare"):
        if getattr(wanted, key) is None:
            continue
        title = _title(key, wanted.at, wanted.cheapest)
        try:
            if solution is None:
                solution = solve(wanted.market, cheapest=wanted.cheapest, time_limit=time_limit)
            yield decided(title, list(_differences(solution, key, getattr(wanted, key))))
        except NotSettled as reason:
            yield Result(file, title, "not settled", (str(reason),))


def _read(path: Source, required: bool, floats: FloatMode | None) -> list[Expected]:
    with reading(path), reading_floats(floats):
        data = read_json(path)
        keys = data if isinstance(data, dict) else {}
        if isinstance(keys.get("market"), dict) and "expect" in keys["market"]:
            raise InputError('its "expect" stands within "market"; move it out, beside "market"')
        if "expect" not in keys:
            check_keys({key: None for key in keys if key.lower().startswith("expect")}, "a file", [], ["expect"])
            if "utilities" in keys:
                market_from_json(data)  # so that a misspelt "expect" is not passed over
            if required:
                raise InputError('it expects nothing; add a key such as "expect": {"components": 1}')
            if keys.keys() & {"utilities", "market"}:
                note("skipped, as it expects nothing")
            return []
        market, entries = market_from_json(data), keys["expect"]
        if not isinstance(entries, list) or not entries:
            with within("expect"):
                return [expected(market, entries)]
        found = []
        for k, given in enumerate(entries, 1):
            with within(f"expect, entry {k}"):
                found.append(expected(market, given))
        return found


def _json_files(folder: Path) -> list[Path]:
    """Those in and below a folder, but for hidden ones."""
    files = (file for file in folder.rglob("*") if file.suffix.lower() == ".json" and file.is_file())
    return sorted(file for file in files if not any(part.startswith(".") for part in file.relative_to(folder).parts))


def _read_path(path: str, floats: FloatMode | None) -> list[tuple[str, Expected]]:
    if not Path(path).is_dir():
        return [(path, one) for one in _read(path, True, floats)]
    found = [(str(file), one) for file in _json_files(Path(path)) for one in _read(file, False, floats)]
    if not found:
        raise InputError(f'{plain(path)}: no .json file in it has the key "expect"; give another folder')
    return found


def check(*paths: Source, time_limit: float | None = None, floats: FloatMode | None = None) -> Checked:
    """Check what JSON market files expect of their markets, under their key "expect".

    Args:
        paths: Files, or folders that stand for the .json files in and below them. All are read before any is checked.
        time_limit: Seconds for each search. An expectation that needs longer is "not settled".
        floats: How long decimals are read, as in `hzexact.read_market`.

    Returns:
        A Checked, which is truthy if every expectation has passed.

    Example:
        >>> import pathlib, tempfile
        >>> from hzexact.testing import check
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "market.json")
        ...     _ = path.write_text('{"utilities": [[1, 0], [1, 0]], "expect": {"all_prices": [[2, 0]]}}')
        ...     checked = check(folder)
        >>> [outcome.status for outcome in checked.outcomes]
        ['passed']
    """
    seconds = as_seconds(time_limit)
    if not paths:
        raise InputError("give a market file or a folder to check")
    wanted = [found for path in paths for found in _read_path(as_path(path, "paths"), floats)]
    return Checked(tuple(outcome for file, one in wanted for outcome in outcomes(one, file, seconds)))
