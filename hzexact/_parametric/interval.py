"""Intervals of a parameter."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._numbers import Real, between, exact, show


@dataclass(frozen=True)
class Interval:
    """None is no bound. It is a single point if `low` equals `high`."""

    low: Real | None
    high: Real | None
    low_closed: bool
    high_closed: bool

    def contains(self, value: Any) -> bool:
        number = exact(value)
        above = self.low is None or number > self.low or (self.low_closed and number == self.low)
        return above and (self.high is None or number < self.high or (self.high_closed and number == self.high))

    @property
    def sample(self) -> Real:
        return self.low if self.low is not None and self.low == self.high else between(self.low, self.high)

    def text(self, name: str) -> str:
        if self.low is None:
            return name if self.high is None else f"{name} <{'=' * self.high_closed} {show(self.high)}"
        if self.high is None:
            return f"{name} >{'=' * self.low_closed} {show(self.low)}"
        if self.low == self.high:
            return f"{name} = {show(self.low)}"
        return f"{show(self.low)} <{'=' * self.low_closed} {name} <{'=' * self.high_closed} {show(self.high)}"
