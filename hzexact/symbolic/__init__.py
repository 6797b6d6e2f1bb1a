"""Formulas instead of numbers: demand, gadgets, expansions, bounds, and lemmas about equilibria."""

from ._argument import Argument
from ._construction import Construction, GadgetTable
from ._demand import DemandCase, DemandCases, demand
from ._expand import Expansion, expand
from ._extremes import infimum, supremum
from ._gadget import gadget
from ._gadget_cases import GadgetCase, GadgetCases
from ._lemma import Fact, Lemma
from ._prove import Proof, example, prove

__all__ = [
    "Argument",
    "Construction",
    "DemandCase",
    "DemandCases",
    "Expansion",
    "Fact",
    "GadgetCase",
    "GadgetCases",
    "GadgetTable",
    "Lemma",
    "Proof",
    "demand",
    "example",
    "expand",
    "gadget",
    "infimum",
    "prove",
    "supremum",
]
