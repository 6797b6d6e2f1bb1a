"""The cases of a gadget, and questions about all of its equilibria."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field

import sympy

from .._core.record import Listing, Record
from .._errors import InputError
from .._formula.tree import Condition, N, Term, Variable, names, substituted
from .._numbers.floats import FloatMode, takes_floats
from .._work.runner import Run
from ._extremes import bound
from ._input import Conditions, Expression, Reader
from ._prove import Proof
from ._question import Question
from ._setting import Unknowns


@dataclass(frozen=True)
class GadgetCase(Record):
    """The equilibria of a gadget in which each group has the same best goods.

    They are the values of `prices` and `allocation` at the points that meet `condition`.

    Attributes:
        supports: Each group's best goods.
        prices: A formula for the price of each of the gadget's own goods.
        allocation: A formula for each group's total of each good.
        condition: A sympy condition on the parameters and the unknowns.
        unknowns: The prices and totals that vary in a family, or are roots of an equation in the condition.
        example: A point of the case, or None if it was not settled whether there is one.

    Example:
        >>> from hzexact.symbolic import gadget
        >>> (case,) = gadget({"A": ("n", {"G1": 1})}, {"G1": 1}, assuming="n > 1")
        >>> case.prices, case.allocation
        ({'G1': n}, {'A': {'G1': 1, 'free': n - 1}})
    """

    supports: Mapping[str, tuple[str, ...]]
    prices: Mapping[str, sympy.Expr]
    allocation: Mapping[str, Mapping[str, sympy.Expr]]
    condition: sympy.Basic
    unknowns: tuple[sympy.Symbol, ...]
    example: Mapping[sympy.Symbol, sympy.Expr] | None
    _system: Condition = field(repr=False, compare=False)  # all that holds in the case, the assumptions included


@dataclass(frozen=True)
class GadgetCases(Listing[GadgetCase]):
    """The result of `gadget`, a sequence of cases. Under `assuming`, each equilibrium is in exactly one of them.

    Attributes:
        assuming: The caller's assumptions, and then those that the data needs.
        prices: The symbol for the price of each of the gadget's own goods.
        allocation: The symbol for each group's total of each good.
        cases: Each a GadgetCase.

    Example:
        >>> from hzexact.symbolic import gadget
        >>> cases = gadget({"A": ("n", {"G1": 1})}, {"G1": 1}, assuming="n > 1")
        >>> len(cases), cases.prices, bool(cases.prove("p_1 = n"))
        (1, {'G1': p_1}, True)
    """

    assuming: tuple[sympy.Basic, ...]
    prices: Mapping[str, sympy.Symbol]
    allocation: Mapping[str, Mapping[str, sympy.Symbol]]
    cases: tuple[GadgetCase, ...]
    _terms: Sequence[Term] = field(repr=False, compare=False)  # the variables of the systems, in order
    _unknowns: Unknowns = field(repr=False, compare=False)
    _symbols: Sequence[sympy.Symbol] = field(repr=False, compare=False)  # the caller's own
    _listed = "cases"

    def _resolved(self, reader: Reader, node: N, own: Set[str] = frozenset()) -> N:
        """v_1 and welfare stand for the values, unless they are among the caller's `own` symbols."""
        unknowns, known = self._unknowns, names(*self._terms)
        meanings: dict[Term, Term] = {
            Variable(name): term for name, term in unknowns.values.items() if name not in known | own
        }
        return substituted(unknowns.resolved(node, reader, known), meanings)

    def _given(self, reader: Reader, conditions: Conditions, where: str) -> list[Condition]:
        """A condition may bring in symbols of its own, with any name but those of prices and totals, and v[group]."""
        given = reader.conditions(conditions, where)
        own = names(*given) - names(*self._terms)
        self._unknowns.note_own(own, where)
        return [self._resolved(reader, condition, own) for condition in given]

    def _question(self, reader: Reader, given: Sequence[Condition]) -> Question:
        return Question(given, reader.declared, [case._system for case in self.cases], self._terms)

    @takes_floats
    def example(
        self, condition: Conditions = (), *, time_limit: float | None = None, floats: FloatMode | None = None
    ) -> dict[sympy.Symbol, sympy.Expr] | None:
        """Find an equilibrium that meets a condition.

        Args:
            condition: On the parameters, prices and totals, in the forms that `hzexact.symbolic.prove` takes.
            time_limit: Seconds after which to raise NotSettled.
            floats: How floats that look rounded are read, as in `hzexact.exact`.

        Returns:
            A value for each parameter, price and total, or None if it is proved that there is no such equilibrium.

        Example:
            >>> from hzexact.symbolic import gadget
            >>> gadget({"A": ("n", {"G1": 1})}, {"G1": 1}, assuming="n > 1").example("p_1 = 3")
            {n: 3, p_1: 3, x_1_1: 1, x_1_2: 2}
        """
        reader = Reader(self._symbols)
        given = self._given(reader, condition, "condition")
        reader.note_lost_assumption()
        return reader.writer().point(Run.of(time_limit).call(self._question(reader, given).example))

    @takes_floats
    def prove(
        self,
        claim: Conditions,
        assuming: Conditions = (),
        *,
        time_limit: float | None = None,
        floats: FloatMode | None = None,
    ) -> Proof:
        """Decide a claim about every equilibrium.

        Args:
            claim: On the parameters, prices, totals, values and welfare, as `hzexact.symbolic.prove` takes it.
            assuming: Further assumptions, which some equilibrium must meet.
            time_limit: Seconds after which to raise NotSettled.
            floats: How floats that look rounded are read, as in `hzexact.exact`.

        Returns:
            A Proof. If the claim is false, its `point` is an equilibrium.

        Example:
            >>> from hzexact.symbolic import gadget
            >>> print(gadget({"A": ("n", {"G1": 1})}, {"G1": 1}, assuming="n > 1").prove("p[G1] > 2", "n > 2"))
            Proved: p_1 > 2
        """
        reader = Reader(self._symbols)
        claims, given = reader.claims(claim), self._given(reader, assuming, "assuming")
        claims = [self._resolved(reader, own, names(*given)) for own in claims]
        if strange := names(*claims) - names(*self._terms, *given):
            prices = ", ".join(map(str, self.prices.values()))
            raise InputError(f"claim: {min(strange)} is not a symbol of the gadget; its prices are {prices}")
        question = self._question(reader, given)
        point = Run.of(time_limit).call(question.counterexample, claims, "no equilibrium meets the assumptions")
        if point is not None:
            reader.note_lost_assumption()
        writer = reader.writer()
        return Proof(writer.stated(claims), self.assuming + writer.stated(given), writer.point(point))

    @takes_floats
    def extremes(
        self,
        formula: Expression,
        assuming: Conditions = (),
        *,
        time_limit: float | None = None,
        floats: FloatMode | None = None,
    ) -> tuple[sympy.Expr, sympy.Expr]:
        """Find the infimum and the supremum of a formula, over all equilibria and all values of the parameters.

        Args:
            formula: In the parameters, prices, totals, values and welfare. It counts where it is defined.
            assuming: Further assumptions, which some equilibrium must meet.
            time_limit: Seconds for each of the two, after which to raise NotSettled.
            floats: How floats that look rounded are read, as in `hzexact.exact`.

        Returns:
            Two exact sympy numbers, or infinities. They need not be attained.

        Example:
            >>> from hzexact.symbolic import gadget
            >>> gadget({"A": ("n", {"G1": 1})}, {"G1": 1}, assuming="n > 1").extremes("p[G1]", "n <= 3")
            (1, 3)
        """
        reader = Reader(self._symbols)
        value = self._resolved(reader, reader.term(formula, "formula"))
        given = [self._resolved(reader, condition) for condition in reader.conditions(assuming, "assuming")]
        if strange := names(value) - names(*self._terms, *given):
            raise InputError(f"formula: {min(strange)} is not a symbol of the gadget")
        question = self._question(reader, given)
        return bound(reader, question, value, False, time_limit), bound(reader, question, value, True, time_limit)
