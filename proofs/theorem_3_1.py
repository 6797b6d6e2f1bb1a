"""Theorem 3.1: the decoding gives a κ-equilibrium, for the m that `hzexact reduce threshold --kappa` chooses."""

from fractions import Fraction

from sympy import Rational, symbols

from hzexact._reductions import constants as _constants
from hzexact._reductions import gadgets as _gadgets
from hzexact.reductions import sufficient_m
from proofs import Finding, claim, lemma_3_11, lemma_3_12, main, require
from proofs._section_3 import Q1_ERROR, degrees, in_degree, large, m, market_size, n, out_degree, p_u
from proofs._steps import follows, rests_on, text, within

kappa, mean, out_error, in_error = symbols("kappa mean out_error in_error")


@claim("Theorem 3.1", section="3")
def check() -> Finding:
    """Finding a 1/n⁵-equilibrium is PPAD-hard: x_v = min(1, m²q1) is a κ-equilibrium of H when m = ⌈C/κ⌉."""
    rests_on(lemma_3_11.check, lemma_3_12.check)
    margins = _constants.margins(m)
    known = [large(), *(6 * m * kappa >= margin for margin in margins)]

    # `mean` is the mean of m²p_u over the edges into v, and the two errors are means too.
    errors = within(out_error, *_constants.source_error(m)), within(in_error, *_constants.target_error(m))
    bought = out_degree * (lemma_3_12.SOURCE + out_error)
    bought += in_degree * (lemma_3_12.TARGET.subs(p_u, mean / m**2) + in_error)
    excess = bought - _gadgets.offset(m, out_degree, in_degree)
    node = [*known, *degrees(), *errors]
    # A sum of strategies above 1/2 needs an edge into v, and x_u <= m²p_u. Below 1/2, each x_u is m²p_u.
    follows(excess <= -1, [*node, in_degree >= 1, in_degree * mean > Rational(1, 2) + kappa], "case 1: a surplus")
    follows(excess >= 1, [*node, in_degree * mean < Rational(1, 2) - kappa], "case 2: a shortage")
    follows([m**2 / n**2 <= kappa, m**2 * Q1_ERROR <= kappa], [*known, market_size()], "Lemma 3.11 gives x_v")

    table = {value: sufficient_m(value) for value in map(Fraction, ("1/2", "1/3", "1/4", "1/6", "1/10", "1/100"))}
    for value, size in table.items():
        meets = [all(step.subs({m: tried, kappa: value}) for step in known) for tried in (size - 1, size)]
        require(meets == [False, True], f"m = {size} is the least that these bounds allow for κ = {value}")
    return Finding(
        "holds",
        "steps",
        f"It is enough that m >= {_constants.LEAST_M} and 6mκ >= {text(margins[0])}: "
        + ", ".join(f"m = {size} for κ = {value}" for value, size in table.items())
        + ".",
        ("Theorem 2.5, for games without self-loops",),
    )


if __name__ == "__main__":
    main()
