"""Rows of the ledger. A script states what it needs with `require`, and returns a Finding only if all of it held."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType
from typing import Literal, TypeVar

from hzexact import InputError, NotSettled
from hzexact.symbolic import Lemma

T = TypeVar("T")
_FORGETTERS: list[Callable[[], None]] = []


def once(build: Callable[[], T]) -> Callable[[], T]:
    """For a lemma, a construction or a row, which many rows draw on."""
    remembered = cache(build)
    _FORGETTERS.append(remembered.cache_clear)
    return remembered


def forget() -> None:
    """After a change to what the lemmas are built from."""
    for clear in _FORGETTERS:
        clear()


@dataclass(frozen=True)
class Finding:
    """What a script found. docs/proofs.md says what each verdict and each strength means."""

    verdict: Literal["holds", "corrected", "false", "unchecked"]
    strength: Literal["proved", "steps", "instances", "cited"]
    detail: str
    assumes: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()
    lemmas: tuple[Lemma, ...] = ()


def proved(detail: str, *lemmas: Lemma, assumes: tuple[str, ...] = ()) -> Finding:
    """A row whose conclusion is that of these lemmas. A lemma is named after its row, as in "Lemma 3.13 (G_e)"."""
    rows = {lemma.name.partition(" (")[0] for lemma in lemmas}
    used = dict.fromkeys(name.partition(" (")[0] for lemma in lemmas for name in lemma.uses)
    return Finding("holds", "proved", detail, assumes, tuple(name for name in used if name not in rows), lemmas)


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
    uses: tuple[str, ...]
    lemmas: tuple[Lemma, ...]

    def to_json(self) -> dict[str, object]:
        entry = {key: value for key, value in vars(self).items() if key not in ("uses", "lemmas")}
        if self.strength != "proved":
            return entry
        if self.lemmas:
            hypotheses = [*dict.fromkeys(text for own in self.lemmas for text in (*own.assuming, *own.hypotheses))]
            conclusion = [*dict.fromkeys(text for own in self.lemmas for text in own.conclusion)]
        else:  # one question, decided outright
            hypotheses, conclusion = [*self.assumes], [self.statement if self.verdict == "holds" else self.detail]
        return entry | {"hypotheses": hypotheses, "conclusion": conclusion, "uses": self.uses}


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
            found.lemmas,
        )


def claim(name: str, section: str) -> Callable[[Callable[[], Finding]], Claim]:
    """Makes a function a row of the ledger. Its docstring is the paper's statement."""

    def register(check: Callable[[], Finding]) -> Claim:
        script = re.split(r"[/\\]", check.__code__.co_filename)[-1].removesuffix(".py")
        return Claim(name, section, " ".join((check.__doc__ or "").split()), script, once(check))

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
