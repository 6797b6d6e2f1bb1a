"""Formulas instead of numbers: demand, gadgets, expansions and bounds. Results are sympy expressions."""

from ._demand import DemandCase, DemandCases, demand
from ._expand import Expansion, expand
from ._gadget import gadget
from ._gadget_cases import GadgetCase, GadgetCases
from ._prove import Proof, example, prove, supremum

__all__ = [
    "DemandCase",
    "DemandCases",
    "Expansion",
    "GadgetCase",
    "GadgetCases",
    "Proof",
    "demand",
    "example",
    "expand",
    "gadget",
    "prove",
    "supremum",
]
