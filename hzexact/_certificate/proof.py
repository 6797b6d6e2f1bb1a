"""A proof in the making: facts, the sums that prove them, and the tree of steps. See docs/certificate.md."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, NoReturn

from .polynomials import Poly, primitive, scaled, times, whole

Name = str | int
Relation = Literal["=", ">=", ">"]


class Fact(NamedTuple):
    """The polynomial is the product of the named facts, once the linear equations of the case are used.

    Those equations need no name, since the checker applies them by itself.
    """

    poly: Poly
    relation: Relation = ">="
    names: tuple[Name, ...] = ()

    @property
    def is_strict(self) -> bool:
        return self.relation == ">"

    def times(self, other: Fact) -> Fact:
        """Of two inequalities."""
        relation: Relation = ">" if self.is_strict and other.is_strict else ">="
        return Fact(times(self.poly, other.poly), relation, self.names + other.names)


@dataclass(frozen=True)
class Sum:
    """Facts, each with a weight."""

    terms: list[tuple[Any, Fact]]

    def weights(self) -> list[Any]:
        return [weight for weight, _ in self.terms]

    def written(self, weights: list[int]) -> list[Any]:
        return [[weight, *fact.names] for weight, (_, fact) in zip(weights, self.terms, strict=True) if fact.names]


@dataclass(frozen=True)
class Proof(Sum):
    """A claim, times the strict fact `by` if there is one, is this sum plus a constant that is not negative."""

    by: Fact | None = None

    @property
    def is_strict(self) -> bool:
        return any(fact.is_strict for _, fact in self.terms)

    def scaled(self, factor: Any) -> Proof:
        return Proof([(weight * factor, fact) for weight, fact in self.terms], self.by)


class Closed(Exception):
    """The case holds no equilibrium, and its branch says why."""


@dataclass(eq=False)
class Branch:
    """The steps of one case, of which the last ends it or splits it into the `children`."""

    names_used: int = 0
    steps: list[list[Any]] = field(default_factory=list)
    children: list[Branch] = field(default_factory=list)

    def _new_name(self) -> int:
        self.names_used += 1
        return self.names_used

    def fact(self, form: Poly, proof: Proof, strict: bool = False) -> Fact:
        """A new fact, which is a positive multiple of the form."""
        form, factor = primitive(form)
        name = self._new_name()
        self.steps.append(["fact", name, written_form(form), proof.scaled(factor)])
        return Fact(form, ">" if strict or proof.is_strict else ">=", (name,))

    def zero(self, fact: Fact, proof: Proof) -> None:
        """The proof is of minus the fact."""
        self.steps.append(["zero", fact, proof])

    def close(self, proof: Proof) -> NoReturn:
        self.steps.append(["empty", proof])
        raise Closed

    def split(self, count: int, *step: Any) -> list[Branch]:
        self.steps.append(list(step))
        self.children = [Branch(self.names_used) for _ in range(count)]
        return self.children

    def by_sign(self, form: Poly) -> list[tuple[Branch, Fact]]:
        """The case in which the form is positive, and that in which it is not."""
        form, name = primitive(form)[0], self._new_name()
        above, below = self.split(2, "sign", name, written_form(form))
        return [(above, Fact(form, ">", (name,))), (below, Fact(scaled(form, -1), ">=", (name,)))]

    def written(self, needed: set[Name] | None = None) -> list[Any]:
        """The steps in the file's order, but for facts that nothing uses. It adds to `needed` what they use."""
        needed = set() if needed is None else needed
        later, own = [], []
        for child in self.children:
            used: set[Name] = set()
            later += child.written(used)
            needed |= {name for name in used if isinstance(name, int) and name <= self.names_used}
        for step in reversed(self.steps):
            if step[0] != "fact" or step[1] in needed:
                own.append(_written(step, needed))
        return own[::-1] + later


def written_form(form: Poly) -> dict[str, int]:
    return {monomial[0] if monomial else "1": int(a) for monomial, a in sorted(form.items())}


def _written(part: Any, needed: set[Name]) -> Any:
    if isinstance(part, Fact):
        needed.update(part.names)
        return part.names[0]
    if isinstance(part, Sum):
        needed.update(name for _, fact in part.terms for name in fact.names)
        if not isinstance(part, Proof):
            return part.written(whole(part.weights())[0])
        lead, *weights = whole([1, *part.weights()])[0]
        return [[lead, _written(part.by, needed)] if part.by else [lead], *part.written(weights)]
    return [_written(own, needed) for own in part] if isinstance(part, list) else part
