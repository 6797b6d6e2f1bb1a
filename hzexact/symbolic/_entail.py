"""Does a claim follow from some conditions? This is `prove`, with two shortcuts that can only prove what is true.

An equation that gives a symbol's value is substituted. And the claim is first tried with a new symbol for each
product of symbols: what holds for all values of that symbol holds for the product's.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from functools import lru_cache
from itertools import chain, product

from .._formula import tree
from .._formula.tree import Comparison, Condition, Product, Sum, Term, Variable
from ._decide import possible
from ._question import Question
from ._scope import Scope, Values

_REMEMBERED = 4096  # steps; the paper's ledger has about a quarter as many


def conjuncts(*conditions: Condition) -> list[Condition]:
    found = []
    for condition in conditions:
        found += conjuncts(*condition.parts) if isinstance(condition, tree.And) else [condition]
    return found


def monomials(term: Term, symbols: Set[str]) -> list[tuple[Term, ...]]:
    """Products that add up to the term. Only the sums and products that hold one of the symbols are multiplied out."""
    if not isinstance(term, Sum | Product) or symbols.isdisjoint(tree.names(term)):
        return [(term,)]
    parts = [monomials(part, symbols) for part in term.parts]
    if isinstance(term, Sum):
        return list(chain(*parts))
    return [tuple(chain(*factors)) for factors in product(*parts)]


def defined(term: Term) -> Condition:
    """A comparison is false where a side is undefined."""
    return Comparison(term, "=", term)


def at_least_0(names: Iterable[str]) -> list[Condition]:
    return [Comparison(Variable(name), ">=", tree.NOUGHT) for name in sorted(names)]


def _solved(conditions: list[Condition]) -> list[Condition]:
    for place in range(len(conditions)):
        match conditions[place]:
            case Comparison(Variable(name) as symbol, "=", value) if name not in tree.names(value):
                conditions = [
                    tree.substituted(own, {symbol: value}) if name in tree.names(own) else own for own in conditions
                ]
    return conditions


class _Products:
    """Gives each product of the symbols a name, which no symbol can have."""

    def __init__(self, symbols: Set[str]) -> None:
        self.symbols = symbols
        self.factors: dict[str, list[str]] = {}

    def _monomial(self, factors: tuple[Term, ...]) -> Term:
        own = [factor for factor in factors if isinstance(factor, Variable) and factor.name in self.symbols]
        if len(own) < 2:
            return Product(factors)
        names = sorted(factor.name for factor in own)
        name = "*".join(names)
        self.factors[name] = names
        return Product((*(factor for factor in factors if factor not in own), Variable(name)))

    def _term(self, term: Term) -> Term:
        return Sum(tuple(map(self._monomial, monomials(term, self.symbols))))

    def named(self, condition: Condition) -> Condition:
        match condition:
            case Comparison(left, relation, right):
                return Comparison(self._term(left), relation, self._term(right))
            case tree.And(parts) | tree.Or(parts):
                return type(condition)(tuple(map(self.named, parts)))
            case tree.Not() | tree.Implies():
                return type(condition)(*map(self.named, vars(condition).values()))
        return condition


def _is_refuted_linearly(conditions: Sequence[Condition], nonnegative: Set[str], parameters: Set[str]) -> bool:
    """Whether they cannot hold even if each product is a new symbol. Not tried where a power would stay."""
    symbols = tree.names(*conditions) - parameters
    if any(isinstance(node, tree.Power) and tree.names(node) & symbols for node in tree.nodes(*conditions)):
        return False
    products = _Products(symbols)
    linear = [products.named(condition) for condition in conditions]
    if not products.factors:
        return False
    linear += at_least_0(name for name, factors in products.factors.items() if set(factors) <= nonnegative)
    scope = Scope(linear, {})
    return not possible([*map(scope.formula, linear), *scope.background()], scope.size)


@lru_cache(maxsize=_REMEMBERED)
def counterexample(
    claim: Condition, given: tuple[Condition, ...], nonnegative: frozenset[str], parameters: frozenset[str]
) -> Values | None:
    """None if the claim follows. The `parameters` stay out of the products that are named."""
    if claim in conjuncts(*given):
        return None
    conditions = _solved([*conjuncts(*given), tree.Not(claim), *at_least_0(nonnegative)])
    if _is_refuted_linearly(conditions, nonnegative, parameters):
        return None
    return Question(conditions, {}).example()
