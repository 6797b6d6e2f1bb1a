"""The results of checking expectations."""

from dataclasses import dataclass
from typing import Literal

from ._core.record import Record


@dataclass(frozen=True)
class Result:
    """One expectation, and the exact differences that refute it or the reason why it is not settled."""

    file: str
    expectation: str
    status: Literal["passed", "failed", "not settled"]
    details: tuple[str, ...]


@dataclass(frozen=True)
class Checked(Record):
    """The answer of `check`. It is truthy when every expectation has passed."""

    outcomes: tuple[Result, ...]

    def __bool__(self) -> bool:
        return all(outcome.status == "passed" for outcome in self.outcomes)
