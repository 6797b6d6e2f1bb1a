"""Rows of the ledger. A script states what it needs with `require`, and returns a Finding only if all of it held."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import asdict, dataclass
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType
from typing import Literal

from hzexact import InputError, NotSettled


@dataclass(frozen=True)
class Finding:
    """What a script found. docs/proofs.md says what each verdict and each strength means."""

    verdict: Literal["holds", "corrected", "false", "unchecked"]
    strength: Literal["proved", "steps", "instances", "cited"]
    detail: str
    assumes: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()


class Refuted(Exception):
    """A step of a script does not hold."""


def require(fact: object, what: str) -> None:
    """A step: `fact` must be truthy. A falsy result that carries a witness is quoted in the failure."""
    if not fact:
        raise Refuted(what if isinstance(fact, bool) or fact is None else f"{what}: {fact}")


@dataclass(frozen=True)
class Row:
    """`failed` means that the script did not get through its own steps, unlike a slip that it set out to show."""

    claim: str
    verdict: str
    strength: str
    section: str
    statement: str
    detail: str
    assumes: tuple[str, ...]
    script: str
    failed: bool
    uses: tuple[str, ...] = ()

    def to_json(self) -> dict[str, object]:
        entry = asdict(self)
        del entry["uses"]
        if self.strength == "proved":
            entry |= {"hypotheses": self.assumes, "conclusion": (self.statement,), "uses": self.uses}
        return entry


@dataclass(frozen=True)
class Claim:
    name: str
    section: str
    statement: str
    script: str
    check: Callable[[], Finding]

    def run(self) -> Row:
        try:
            found, failed = self.check(), False
        except (Refuted, InputError) as step:  # such as assumptions that contradict each other
            found, failed = Finding("false", "instances", f"This step failed: {step}"), True
        except NotSettled as limit:
            found, failed = Finding("unchecked", "instances", f"A step was not settled: {limit}"), True
        return Row(
            self.name,
            found.verdict,
            found.strength,
            self.section,
            self.statement,
            found.detail,
            found.assumes,
            self.script,
            failed,
            found.uses,
        )


def claim(name: str, section: str) -> Callable[[Callable[[], Finding]], Claim]:
    """Makes a function a row of the ledger. Its docstring is the paper's statement."""

    def register(check: Callable[[], Finding]) -> Claim:
        script = re.split(r"[/\\]", check.__code__.co_filename)[-1].removesuffix(".py")
        return Claim(name, section, " ".join((check.__doc__ or "").split()), script, check)

    return register


def claims_of(module: ModuleType) -> list[Claim]:
    own = [c for c in vars(module).values() if isinstance(c, Claim)]
    return [c for c in own if c.check.__module__ == module.__name__]


def claims() -> list[Claim]:
    """Every claim, by section; within one, the numbered statements in order and then the remarks."""
    import proofs

    names = [m.name for m in iter_modules(proofs.__path__) if not m.name.startswith("_") and m.name != "conftest"]
    found = [c for name in names for c in claims_of(import_module(f"proofs.{name}"))]

    def place(c: Claim) -> tuple[str, float]:
        numbered = re.match(r"(?!Section|Appendix)\w+ \w\.(\d+)", c.name)
        return c.section, int(numbered[1]) if numbered else math.inf

    return sorted(found, key=place)
