"""Exact numbers. A rational is always a Fraction and an irrational always an Algebraic."""

from .algebraic import Algebraic, Real, to_fmpq, to_fraction
from .convert import MatrixLike, NumberLike, VectorLike, exact, matrix, rational, vector
from .parse import parse
from .roots import between, real_roots
from .show import decimal, number_to_json, show

__all__ = [
    "Algebraic",
    "MatrixLike",
    "NumberLike",
    "Real",
    "VectorLike",
    "between",
    "decimal",
    "exact",
    "matrix",
    "number_to_json",
    "parse",
    "rational",
    "real_roots",
    "show",
    "to_fmpq",
    "to_fraction",
    "vector",
]
