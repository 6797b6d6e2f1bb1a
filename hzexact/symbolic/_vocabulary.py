"""Reading what an argument says, in the symbols of a Definition, and writing the sum of such a term."""

from __future__ import annotations

from .._errors import InputError
from .._formula import tree
from .._formula.show import show
from .._formula.tokens import canonical
from .._formula.tree import Condition, Node, Product, Term, Variable
from .._numbers.floats import without_floats_option
from ._construction import MARKET_SYMBOLS, read_conditions, read_term
from ._definition import Definition, Range
from ._entail import conjuncts, counterexample, defined, monomials


def indexed(*nodes: Node) -> set[str]:
    """The symbols that belong to an agent, a good or a copy. All others have one value in the whole market."""
    return {name for name in tree.names(*nodes) if not name.isidentifier()}


def free(about: Definition, *nodes: Node) -> set[str]:
    """The symbols to which neither the definition nor the construction gives a meaning."""
    return tree.names(*nodes) - indexed(*nodes) - MARKET_SYMBOLS - about.parameters


def summed(term: Term, over: Range, link: tuple[str, Definition] | None = None) -> Term:
    """The sum of a term over a range, by linearity. Over the copies at a link, any summand has a symbol."""
    parts: list[Term] = []
    for factors in monomials(term, over.varying):
        fixed = [factor for factor in factors if over.varying.isdisjoint(tree.names(factor))]
        varying = [factor for factor in factors if factor not in fixed]
        summand = varying[0] if len(varying) == 1 else Product(tuple(varying))
        if not varying:
            total = over.size
        elif summand in over.sums:
            total = over.sums[summand]
        elif link and _is_of_the_copy(summand, link[1]):
            _require_a_value(summand, link[1])
            total = Variable(canonical(f"sum[{link[0]}, {show(summand)}]"))
        else:
            raise InputError(f"{show(summand)} varies, and its sum has no symbol; bound it before you add up")
        parts.append(Product((*fixed, total)))
    return tree.Sum(tuple(parts))


def _is_of_the_copy(term: Term, about: Definition) -> bool:
    """Whether each copy gives it one value. It depends neither on a choice of agent nor on a free symbol."""
    of_agents = {name for agents in about.ranges.values() for name in agents.varying}
    return not free(about, term) and indexed(term) <= about.quantities.keys() - of_agents


def _require_a_value(summand: Term, about: Definition) -> None:
    """The symbol of a sum is a real number in every step, so no copy may leave its summand undefined."""
    assumed, nonnegative = tuple(conjuncts(*about.assumptions)), about.nonnegative & tree.names(summand)
    if counterexample(defined(summand), assumed, nonnegative, about.parameters) is not None:
        raise InputError(f"{show(summand)} may be undefined, so it has no sum; give it a value everywhere by piecewise")


def _resolved(about: Definition, node: tree.N) -> tree.N:
    sums: dict[Term, Term] = {}
    for name in sorted(indexed(node) - about.quantities.keys()):
        link, _, summand = name.removeprefix("sum[").removesuffix("]").partition(", ")
        if not (name.startswith("sum[") and link in about.links):
            raise InputError(f"there is no quantity {name} here; check its spelling, and which gadget this is about")
        there, copies = about.attached(link)
        sums[Variable(name)] = summed(term_in(there, summand, name), copies, (link, there))
    return tree.substituted(node, sums) if sums else node


@without_floats_option()
def term_in(about: Definition, given: object, where: str) -> Term:
    return _resolved(about, read_term(given, where))


@without_floats_option()
def conditions_in(about: Definition, given: object, where: str) -> tuple[Condition, ...]:
    return tuple(_resolved(about, condition) for condition in read_conditions(given, where))
