"""The setting of Section 4.2: an exact, normalized equilibrium of the market of a formula with m clauses."""

from __future__ import annotations

from typing import Any

from hzexact.symbolic import Argument

from ._markets import sat


def about(gadget: str | None, name: str, conclusion: Any, *hypotheses: str) -> Argument:
    """An argument about each variable "i", about each clause "j", or about the whole market."""
    return Argument(name, conclusion, ["eps <= 0", *hypotheses], market=sat(), gadget=gadget)
