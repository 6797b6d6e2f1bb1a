"""Conditions without negation: signs of polynomials and Pareto optimality, joined by "and" and "or"."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, product

from flint import fmpq, fmpq_mpoly

Range = tuple[fmpq, fmpq]


@dataclass(frozen=True, eq=False)
class Atom:
    """poly = 0, poly >= 0 or poly > 0."""

    poly: fmpq_mpoly
    relation: str

    def on(self, low: fmpq | int, high: fmpq | int) -> Formula:
        """What is left of it, if the polynomial's values lie between these."""
        if self.relation == ">":
            always, never = low > 0, high <= 0
        elif self.relation == ">=":
            always, never = low >= 0, high < 0
        else:
            always, never = low == 0 == high, low > 0 or high < 0
        if never:
            return FALSE
        return TRUE if always else self


@dataclass(frozen=True)
class Pareto:
    optimal: bool


@dataclass(frozen=True)
class Every:
    parts: tuple[Formula, ...]


@dataclass(frozen=True)
class Either:
    parts: tuple[Formula, ...]


Formula = Atom | Pareto | Every | Either
TRUE, FALSE = Every(()), Either(())


def atom(poly: fmpq_mpoly, relation: str) -> Formula:
    if not poly.is_constant():
        return Atom(poly / max(map(abs, poly.coeffs())), relation)
    value = poly.leading_coefficient()
    return Atom(poly, relation).on(value, value)


def _joined(kind: type[Every | Either], decisive: Formula, parts: Iterable[Formula]) -> Formula:
    kept: list[Formula] = []
    for part in parts:
        if part == decisive:
            return decisive
        kept += part.parts if isinstance(part, kind) else [part]
    return kept[0] if len(kept) == 1 else kind(tuple(kept))


def every(parts: Iterable[Formula]) -> Formula:
    return _joined(Every, FALSE, parts)


def either(parts: Iterable[Formula]) -> Formula:
    return _joined(Either, TRUE, parts)


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, Every) else (formula,)


def required(formula: Formula) -> list[Atom]:
    """The atoms that stand under no "or"."""
    return [part for part in conjuncts(formula) if isinstance(part, Atom)]


def choices(formula: Formula) -> list[Either]:
    return [part for part in conjuncts(formula) if isinstance(part, Either)]


def split(formula: Formula, choice: Either) -> list[Formula]:
    """The formula with each option in the place of one of its choices."""
    rest = [part for part in conjuncts(formula) if part is not choice]
    return [every([option, *rest]) for option in choice.parts]


def literals(formula: Formula) -> Iterator[Atom | Pareto]:
    if isinstance(formula, Atom | Pareto):
        yield formula
    else:
        yield from chain.from_iterable(map(literals, formula.parts))


def asks_pareto(formula: Formula) -> bool:
    return any(isinstance(literal, Pareto) for literal in literals(formula))


def rewritten(
    formula: Formula,
    atoms: Callable[[Atom], Formula] = lambda own: own,
    pareto: Callable[[Pareto], Formula] = lambda own: own,
) -> Formula:
    if isinstance(formula, Atom):
        return atoms(formula)
    if isinstance(formula, Pareto):
        return pareto(formula)
    join = every if isinstance(formula, Every) else either
    return join(rewritten(part, atoms, pareto) for part in formula.parts)


def decided(formula: Formula, span_of: Callable[[fmpq_mpoly], Range]) -> Formula:
    """Without the atoms that a range of their values settles."""
    return rewritten(formula, lambda own: own.on(*span_of(own.poly)))


def conjunctions(formula: Formula) -> Iterator[list[Atom]]:
    """Its disjunctive form. It must not speak of Pareto optimality."""
    assert not isinstance(formula, Pareto)
    if isinstance(formula, Atom):
        yield [formula]
    elif isinstance(formula, Either):
        yield from chain.from_iterable(map(conjunctions, formula.parts))
    else:
        for picked in product(*map(conjunctions, formula.parts)):
            yield list(chain.from_iterable(picked))


def monomials(poly: fmpq_mpoly) -> Iterator[tuple[list[int], fmpq]]:
    """Each term's variables, with a square's twice, and its coefficient."""
    for exponents, coefficient in poly.terms():
        yield [k for k, power in enumerate(exponents) if power for _ in range(power)], coefficient


def variables(poly: fmpq_mpoly) -> list[int]:
    return [k for k, degree in enumerate(poly.degrees()) if degree > 0]


def multiplied(polys: Iterable[fmpq_mpoly]) -> list[int]:
    """The variables that stand in a product."""
    return sorted({k for poly in polys for factors, _ in monomials(poly) if len(factors) > 1 for k in factors})


def span(poly: fmpq_mpoly, ranges: Callable[[int], Range]) -> Range:
    """A range that holds all its values, by interval arithmetic."""
    total_low = total_high = fmpq(0)
    for factors, coefficient in monomials(poly):
        low = high = coefficient
        for k in factors:
            ends = [a * b for a in (low, high) for b in ranges(k)]
            low, high = min(ends), max(ends)
        total_low, total_high = total_low + low, total_high + high
    return total_low, total_high


def composed(poly: fmpq_mpoly, images: Mapping[int, fmpq_mpoly], below: fmpq_mpoly) -> fmpq_mpoly:
    """With images[k]/below for variable k, and times the power of `below` that clears it."""
    total, degree = below * 0, poly.total_degree()
    for factors, coefficient in monomials(poly):
        term = below ** (degree - len(factors)) * coefficient
        for k in factors:
            term *= images[k]
        total += term
    return total
