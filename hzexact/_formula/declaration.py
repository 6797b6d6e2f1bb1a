"""What a variable is declared to be, besides real."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from flint import fmpz

from .._numbers import Real

Kind: TypeAlias = Literal["real", "rational", "integer", "even", "odd", "prime"]


@dataclass(frozen=True)
class Declaration:
    signs: frozenset[int] = frozenset([-1, 0, 1])
    kind: Kind = "real"

    def gap_around(self, value: Real) -> tuple[int, int] | None:
        """For a kind of whole number that the value is not: two around it, with none of the kind between them."""
        if self.kind in ("real", "rational"):
            return None
        step = 2 if self.kind in ("even", "odd") else 1
        offset = 1 if self.kind == "odd" else 0
        below = offset + step * math.floor((value - offset) / step)
        if below != value:
            return below, below + step
        if self.kind == "prime" and not fmpz(below).is_prime():
            return below - 1, below + 1
        return None
