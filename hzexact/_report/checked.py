"""What is said about checked expectations."""

from collections import Counter
from typing import Any

from .._checked import Checked, Result
from .dispatch import json_of, report_of, to_json
from .layout import Report


def _summary(outcomes: tuple[Result, ...]) -> str:
    return ", ".join(f"{count} {status}" for status, count in sorted(Counter(o.status for o in outcomes).items()))


def _add_result(out: Report, outcome: Result) -> None:
    out.line(f"{outcome.expectation}: {outcome.status}", indent=1)
    for detail in outcome.details:
        out.line(detail, indent=2)


@report_of.register
def _(outcome: Result) -> Report:
    out = Report()
    out.line(f"{outcome.file}:")
    _add_result(out, outcome)
    return out


@report_of.register
def _(checked: Checked) -> Report:
    out, by_file = Report(), dict[str, list[Result]]()
    for outcome in checked.outcomes:
        by_file.setdefault(outcome.file, []).append(outcome)
    for file, found in by_file.items():
        out.line(f"{file}: {_summary(tuple(found))}")
        for outcome in found:
            if outcome.status != "passed":
                _add_result(out, outcome)
    if len(by_file) > 1:
        out.line(f"In all: {_summary(checked.outcomes)}")
    return out


@json_of.register
def _(checked: Checked) -> Any:
    return {"passed": bool(checked), "outcomes": to_json(checked.outcomes)}
