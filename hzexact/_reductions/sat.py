"""The market of Section 4, and an exact equilibrium for any assignment.

The agent of a true clause takes the free good of a true literal, as in Section 4.2. The agent of a false clause
must buy false literals' goods, which raises their prices from 4/5. She buys the cheapest, so the false clauses
spread over their variables as evenly as they can.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from .._core.equilibrium import Equilibrium, certify
from .._core.market import Market
from .._core.record import Record
from .._errors import InputError, NotSettled
from .._lp import Constraint, solve_lp
from .._numbers import Real, VectorLike, real_roots
from .._numbers.floats import FloatMode, takes_floats
from .._work.runner import Run
from . import gadgets
from .checks import check_size, prices_by_name
from .formula import CNF, as_assignment, as_formula, best_assignment
from .welfare import satisfiable_welfare, welfare_bound

_MAX_ROOTS = 4  # each one doubles the degree of the prices' field
_CHEAP = Fraction(1, 3)  # in Lemma 4.2 a literal's good costs about 0, 2/3 or 4/5


@dataclass(frozen=True)
class Assignment(Record):
    """A truth value for each variable of a formula. It is truthy when every clause is satisfied.

    Attributes:
        formula: The CNF.
        values: For x1, x2, ...: True, False, or None where the prices say nothing.

    Example:
        >>> from hzexact.reductions import CNF, solve_sat
        >>> assignment = solve_sat(CNF([[1, 2], [-1]]), [True, True]).assignment
        >>> assignment.values, assignment.unsatisfied
        ((True, True), (2,))
    """

    formula: CNF
    values: tuple[bool | None, ...]

    @property
    def unsatisfied(self) -> tuple[int, ...]:
        """The clauses, numbered from 1, that have no true literal."""
        clauses = enumerate(self.formula.clauses, 1)
        return tuple(j for j, clause in clauses if not any(self.values[abs(x) - 1] is (x > 0) for x in clause))

    def __bool__(self) -> bool:
        return not self.unsatisfied


@dataclass(frozen=True)
class SatRun(Record):
    """What `solve_sat` returns. It is truthy when the assignment satisfies the formula.

    Attributes:
        equilibrium: A verified exact one, which obeys the cheapest-bundle rule.
        assignment: Decoded from its prices.
        welfare_bound: No equilibrium has more welfare. None if a better assignment may exist.
        satisfiable_welfare: Every satisfiable formula of this size has an equilibrium with this welfare.

    Example:
        >>> from hzexact.reductions import CNF, solve_sat
        >>> run = solve_sat(CNF([[1, 2], [-1]]))
        >>> bool(run), run.welfare == run.satisfiable_welfare
        (True, True)
    """

    equilibrium: Equilibrium
    assignment: Assignment
    welfare_bound: Fraction | None
    satisfiable_welfare: Fraction

    @property
    def welfare(self) -> Real:
        """That of the equilibrium found."""
        return self.equilibrium.welfare

    def __bool__(self) -> bool:
        return bool(self.assignment)


def _admit(formula: CNF) -> int:
    """K, if the construction covers the formula."""
    m, n = len(as_formula(formula).clauses), formula.variables
    if m < 2:
        raise InputError(
            "the formula needs at least 2 clauses, since with 1 the equilibrium of Section 4.2 has a negative "
            "share; repeat a clause"
        )
    for j, clause in enumerate(formula.clauses, 1):
        if not 1 <= len(clause) <= 3:
            mend = "split it with new variables" if clause else "remove it"
            raise InputError(f"clause {j} has {len(clause)} literals, but a clause of 3SAT has 1 to 3; {mend}")
    check_size(2 * n + 2 * m, 3 * n + m + 1, "give a formula with fewer clauses or variables")
    return int(gadgets.scale(m))


def _good(literal: int) -> str:
    return f"G[x{abs(literal)},{1 if literal > 0 else 3}]"


def _goods(formula: CNF, k: int) -> dict[str, int]:
    goods: dict[str, int] = {}
    for i in range(1, formula.variables + 1):
        goods |= gadgets.variable_goods(k, f"x{i}")
    for j in range(1, len(formula.clauses) + 1):
        goods |= gadgets.clause_goods(k, f"c{j}")
    return goods | {gadgets.DUMMY: gadgets.sat_dummies(k, len(formula.clauses))}


def sat_market(formula: CNF) -> Market:
    """The market of Section 4.1.

    Args:
        formula: A CNF of at least two clauses, each of one to three literals.

    Returns:
        A Market whose groups and goods have the paper's names. Variables are x1, ... and clauses c1, ...

    Example:
        >>> from hzexact.reductions import CNF, sat_market
        >>> sat_market(CNF([[1], [-1]])).goods
        ('G[x1,1]', 'G[x1,2]', 'G[x1,3]', 'G[c1]', 'G[c2]', 'dummy')
    """
    k = _admit(formula)
    groups: dict[str, gadgets.Group] = {}
    for i in range(1, formula.variables + 1):
        groups[f"A[x{i},1]"], groups[f"A[x{i},2]"] = gadgets.variable_agents(k, f"x{i}")
    for j, clause in enumerate(formula.clauses, 1):
        groups[f"A[c{j},*]"] = gadgets.clause_star(k, f"c{j}")
        groups[f"A[c{j}]"] = gadgets.clause_agent(map(_good, clause), f"c{j}")
    return gadgets.assemble(_goods(formula, k), groups.items())


@takes_floats
def decode_sat(formula: CNF, prices: VectorLike, *, floats: FloatMode | None = None) -> Assignment:
    """The assignment at given prices. A literal is true if its good costs less than 1/3, and its negation's does not.

    Args:
        formula: A CNF.
        prices: Of `sat_market(formula)`, in order or by label. They are normalized, but not verified.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        An Assignment.

    Example:
        >>> from hzexact.reductions import CNF, decode_sat
        >>> decode_sat(CNF([[1], [1]]), [0, "8/5", "4/5", 2, 2, 0]).values
        (True,)
    """
    price = prices_by_name(_goods(formula, _admit(formula)), prices)

    def value(variable: int) -> bool | None:
        true, false = (price[_good(literal)] < _CHEAP for literal in (variable, -variable))
        return None if true == false else true

    return Assignment(formula, tuple(map(value, range(1, formula.variables + 1))))


def solve_sat(formula: CNF, assignment: VectorLike | None = None, *, time_limit: float | None = None) -> SatRun:
    """A verified exact equilibrium of `sat_market(formula)`, built from an assignment and decoded again.

    Args:
        formula: A CNF.
        assignment: A truth value for each variable (in order, or labelled x1, x2, ...), or a literal for each, as in
            [1, -2, 3]. By default, an exhaustive search finds one that satisfies as many clauses as can be.
        time_limit: Seconds, after which it raises NotSettled.

    Returns:
        A SatRun.

    Example:
        >>> from hzexact.reductions import CNF, solve_sat
        >>> solve_sat(CNF([[1, 2], [-1]])).assignment.values
        (False, True)
    """
    _admit(formula)
    given = None if assignment is None else as_assignment(formula, assignment)
    return Run.of(time_limit).call(_run, formula, given)


def _run(formula: CNF, given: tuple[bool, ...] | None) -> SatRun:
    found = _equilibrium(formula, best_assignment(formula) if given is None else given)
    decoded, m, n = decode_sat(formula, found.prices), len(formula.clauses), formula.variables
    bound = welfare_bound(m, n, m - len(decoded.unsatisfied)) if given is None or decoded else None
    return SatRun(found, decoded, bound, satisfiable_welfare(m, n))


def _equilibrium(formula: CNF, values: tuple[bool, ...]) -> Equilibrium:
    market, k = sat_market(formula), _admit(formula)
    prices: dict[str, Real] = {}
    totals: dict[str, dict[str, Real]] = {}
    served: Counter[int] = Counter()
    sold: dict[int, Real] = defaultdict(Fraction)
    false = {}
    for j, clause in enumerate(formula.clauses, 1):
        true = next((x for x in clause if values[abs(x) - 1] == (x > 0)), None)
        if true is None:
            false[j] = clause
            continue
        served[abs(true)] += 1
        part, rows = gadgets.clause_equilibrium(k, _good(true), f"c{j}")
        totals[f"A[c{j},*]"], totals[f"A[c{j}]"] = rows
        prices |= part
    spread = list(_spread(false))
    roots = len({load for load, _ in spread})
    if roots > _MAX_ROOTS:
        raise NotSettled(
            f"the assignment leaves {len(false)} clauses false, and its equilibrium has {roots} different square "
            f"roots, too many to verify (at most {_MAX_ROOTS}); it needs one that satisfies more clauses"
        )
    for load, weights in spread:
        share = _literal_share(k, load)
        for j, weight in weights.items():
            good, rest = f"G[c{j}]", k - (1 - share)
            prices[good] = 2 * k / rest
            totals[f"A[c{j},*]"] = {good: rest, gadgets.DUMMY: 2 * k - rest}
            totals[f"A[c{j}]"] = {good: 1 - share} | {_good(x): share * w for x, w in weight.items()}
            sold |= {abs(x): share * load for x in weight}
    for i, value in enumerate(values, 1):
        part, rows = gadgets.variable_equilibrium(k, value, served[i], f"x{i}", sold[i])
        totals[f"A[x{i},1]"], totals[f"A[x{i},2]"] = rows
        prices |= part
    zero = Fraction(0)
    allocation = tuple(tuple(totals[agent].get(good, zero) for good in market.goods) for agent in market.agents)
    return certify(market, tuple(prices.get(good, zero) for good in market.goods), allocation, cheapest=True)


def _spread(clauses: dict[int, tuple[int, ...]]) -> Iterator[tuple[Real, dict[int, dict[int, Real]]]]:
    """Split each clause among its literals, so that it uses only the least loaded. Yields one load at a time.

    Make the greatest load least. The literals with a positive multiplier carry just that load, all of it from
    clauses that have no other literal. Set those aside, and repeat.
    """
    while clauses:
        pairs = [(j, x) for j, clause in clauses.items() for x in clause]
        literals = sorted({x for _, x in pairs})
        # The variables are the greatest load, and then each pair's weight.
        rows: list[Constraint] = [([-1, *(int(x == y) for _, y in pairs)], "<=", 0) for x in literals]
        rows += [([0, *(int(j == i) for i, _ in pairs)], "=", 1) for j in clauses]
        best = solve_lp([-1, *[0] * len(pairs)], rows)
        full = {x for x, multiplier in zip(literals, best.multipliers, strict=False) if multiplier}
        load, *weights = best.point
        weight = dict(zip(pairs, weights, strict=True))
        settled = [j for j, clause in clauses.items() if full.issuperset(clause)]
        yield load, {j: {x: weight[j, x] for x in clauses[j]} for j in settled}
        clauses = {j: tuple(x for x in clause if x not in full) for j, clause in clauses.items() if j not in settled}


def _literal_share(k: int, load: Real) -> Real:
    """The y that a false clause's agent takes of literals at p = 4K/(5K - load·y), with 1 - y of G_j.

    Her budget is (1 - y)·p(G_j) + y·p = 1, and that of A_{j,*} is (K - 1 + y)·p(G_j) = 2K.
    """
    a, b = 5 * k * (2 * k + 1), (2 * k + 1) * load + 4 * k
    return real_roots([Fraction(a - 5 * k**2), k * (load + 4 * k) - a - b, b])[0]
