"""The results of checking expectations."""

from dataclasses import dataclass
from typing import Literal

from ._core.record import Record


@dataclass(frozen=True)
class Result(Record):
    """One expectation, and the exact differences that refute it or the reason why it is not settled.

    Args:
        file: Where it is stated.
        expectation: Its key, with the definition and the parameter's value if it has its own.
        status: "passed", "failed" or "not settled".
        details: The differences, or the reason, a line each.

    Example:
        >>> from hzexact.testing import Result
        >>> Result("market.json", "components", "failed", ("expected 1, found 2",)).status
        'failed'
    """

    file: str
    expectation: str
    status: Literal["passed", "failed", "not settled"]
    details: tuple[str, ...]


@dataclass(frozen=True)
class Checked(Record):
    """The answer of `check`. It is truthy when every expectation has passed.

    Args:
        outcomes: A Result for each expectation.

    Example:
        >>> from hzexact.testing import Checked, Result
        >>> bool(Checked((Result("market.json", "components", "not settled", ()),)))
        False
    """

    outcomes: tuple[Result, ...]

    def __bool__(self) -> bool:
        return all(outcome.status == "passed" for outcome in self.outcomes)
