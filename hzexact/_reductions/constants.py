"""The constants behind the O(1) terms of Lemma 3.12, and the m that a given κ needs.

For an edge (u, v), E_u and E_v are the errors of x⁺(G_u, A_e) and x⁺(G_v, A_e). The bounds are proved in
proofs/, which reads them from here. They hold in every 1/n⁵-equilibrium of M_H, whatever its prices.
"""

from __future__ import annotations

from fractions import Fraction

from .gadgets import Term

MAX_DEGREE = 3
LEAST_M = 16
"""The bounds are for all m >= LEAST_M."""

ASSUMES = "normalized prices and a tolerance of at most 1/n^5"

_ONE = Fraction(1)


def source_error(m: Term) -> tuple[Term, Term]:
    """Bounds on E_u."""
    return 20 - 13 * _ONE / m, 36 + 20 * _ONE / m


def target_error(m: Term) -> tuple[Term, Term]:
    """Bounds on E_v."""
    return -24 - 14 * _ONE / m, -12 + 13 * _ONE / m


def margins(m: Term) -> tuple[Term, Term]:
    """What 6mκ must reach in the two cases of the proof of Theorem 3.1, at the worst degrees.

    E_u is positive and E_v negative. So case 1 is worst with three edges out and one in, and case 2 with none
    out and three in. The 1 is that of Lemma 3.11.
    """
    return 1 + MAX_DEGREE * source_error(m)[1] + target_error(m)[1], 1 - MAX_DEGREE * target_error(m)[0]


def least_m(kappa: Fraction) -> int:
    """The least m >= LEAST_M at which 6mκ reaches both margins, which fall as m grows."""
    low, high = LEAST_M, max(LEAST_M, int(max(margins(LEAST_M)) / (6 * kappa)) + 1)
    while low < high:
        middle = (low + high) // 2
        if 6 * middle * kappa >= max(margins(middle)):
            high = middle
        else:
            low = middle + 1
    return low
