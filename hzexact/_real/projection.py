"""Irreducible polynomials and their projections, each computed once."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache

from flint import fmpq_mpoly, fmpq_mpoly_ctx


def coefficients(poly: fmpq_mpoly, variable: int) -> list[fmpq_mpoly]:
    """Lowest power first. The zero polynomial has none."""
    found, generator = [], poly.context().gen(variable)
    while poly:
        poly, coefficient = divmod(poly, generator)
        found.append(coefficient)
    return found


class Factor:
    """An irreducible polynomial, seen as a polynomial in the last variable that it holds (its `level`)."""

    def __init__(self, poly: fmpq_mpoly) -> None:
        self.poly = poly
        self.level, self.degree = max((k, int(d)) for k, d in enumerate(poly.degrees()) if d > 0)
        self._text = str(poly)  # flint's polynomials have no hash
        self.key = (self.degree, int(poly.total_degree()), len(poly), self._text)  # the simplest sort first

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Factor) and self.key == other.key and self.poly.context() is other.poly.context()

    def __hash__(self) -> int:
        return hash(self._text)

    @cached_property
    def coefficients(self) -> list[fmpq_mpoly]:
        return coefficients(self.poly, self.level)

    @cached_property
    def coefficient_factors(self) -> list[frozenset[Factor]]:
        return [factors([coefficient]) for coefficient in self.coefficients]

    @cached_property
    def discriminant(self) -> frozenset[Factor]:
        return factors([self.poly.discriminant(self.level)] if self.degree > 1 else [])

    @cached_property
    def derivatives(self) -> frozenset[Factor]:
        return factors(self.poly.derivative(k) for k in range(self.level + 1))


_MOST_KEPT = 50_000  # of factorizations, and of resultants: it bounds the memory of a long run
_known: dict[tuple[fmpq_mpoly_ctx, str], frozenset[Factor]] = {}


def _factors(poly: fmpq_mpoly) -> frozenset[Factor]:
    key = poly.context(), str(poly)
    found = _known.get(key)
    if found is None:
        parts = [part for part, _ in poly.factor()[1]]
        # Through the cache again, so that equal factors share what they have computed.
        found = frozenset([Factor(poly)]) if parts == [poly] else factors(parts)
        if len(_known) > _MOST_KEPT:
            _known.clear()
        _known[key] = found
    return found


def factors(polys: Iterable[fmpq_mpoly]) -> frozenset[Factor]:
    """Their distinct irreducible factors, without constants."""
    return frozenset().union(*[_factors(poly) for poly in polys if not poly.is_constant()])


@lru_cache(maxsize=_MOST_KEPT)
def _resultant(first: Factor, second: Factor) -> frozenset[Factor]:
    return factors([first.poly.resultant(second.poly, first.level)])


def resultant(first: Factor, second: Factor) -> frozenset[Factor]:
    """The factors of the resultant of two factors of one level. On the first level it is a constant."""
    if first.level == 0 or first == second:
        return frozenset()
    return _resultant(first, second) if first.key < second.key else _resultant(second, first)
