"""Any polynomial conditions, made fit for a sweep: linear in the variables that are not swept, and none strict there.

Linear conditions a·y + c > 0 and b·y + d >= 0 can all hold just when a·y + c·w >= 1, b·y + d·w >= 0 and w >= 1 can.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq_mpoly

from .._numbers import Algebraic, Real, to_fmpq
from .._real import Condition, Conditions
from .logic import monomials


def defining(variable: fmpq_mpoly, value: Algebraic) -> Iterator[Condition]:
    """Conditions that only this number meets."""
    low, high = value.interval
    yield sum((variable**k * a for k, a in enumerate(value.polynomial)), variable * 0), "="
    yield variable - to_fmpq(low), ">="
    yield to_fmpq(high) - variable, ">="


def to_sweep(conditions: Sequence[Condition], first: Sequence[int], order: Sequence[int]) -> list[int]:
    """The `first` variables, and then enough others to make the conditions linear. Those late in `order` are spared."""
    products = [factors for poly, _ in conditions for factors, _ in monomials(poly) if len(factors) > 1]
    spared = set[int]()
    for k in reversed(order):
        if k not in first and all(sum(own == k or own in spared for own in factors) <= 1 for factors in products):
            spared.add(k)
    return [*first, *(k for k in order if k not in spared and k not in first)]


class Sweepable:
    """The ring's last variable is w, and must not be used."""

    def __init__(self, conditions: Sequence[Condition], swept: Sequence[int], w: fmpq_mpoly) -> None:
        self.swept = swept
        at_zero: dict[int | str, int] = {k: 0 for k in range(w.context().nvars()) if k not in swept}
        fixed_parts = [poly.subs(at_zero) for poly, _ in conditions]
        pairs = list(zip(conditions, fixed_parts, strict=True))
        is_strict = any(relation == ">" and poly != fixed for (poly, relation), fixed in pairs)
        scaled: list[Condition] = [(w - 1, ">=" if is_strict else "=")]
        for (poly, relation), fixed in pairs:
            if poly == fixed or not is_strict:
                scaled.append((poly, relation))
            elif relation == ">":
                scaled.append((poly + fixed * (w - 1) - 1, ">="))
            else:
                scaled.append((poly + fixed * (w - 1), relation))
        self.conditions = scaled

    def oracle(self) -> Conditions:
        return Conditions(self.conditions, self.swept)

    def solution(self, label: Sequence[Real]) -> list[Real]:
        return [value if k in self.swept else value / label[-1] for k, value in enumerate(label)]
