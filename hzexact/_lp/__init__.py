"""Exact linear programming: a tableau that can be changed and solved again, and certified programs on top."""

from .program import Constraint, LPResult, dot, solve_lp
from .tableau import Tableau, integers, tableau_for

__all__ = ["Constraint", "LPResult", "Tableau", "dot", "integers", "solve_lp", "tableau_for"]
