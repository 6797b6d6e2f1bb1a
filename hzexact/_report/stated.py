"""Claims and formulas that a person wrote. Text shows her own words, and LaTeX what they were read as."""

from __future__ import annotations

from .._formula import tree
from .._formula.show import show
from .layout import Formula

_LETTERS: dict[tree.Term, tree.Term] = {tree.Variable("eps"): tree.Variable("ε")}


def stated(node: tree.Node, text: str | None = None) -> Formula:
    """Without a text, it is shown in hzexact's words."""
    cell = Formula(show(node) if text is None else " ".join(text.split()))
    cell.respelled = show(tree.substituted(node, _LETTERS))
    return cell
