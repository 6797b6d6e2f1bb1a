"""An argument holds facts about an ε-equilibrium. Its methods are the only ways in, and the only ways to a Lemma.

Each fact is true whenever the hypotheses are: in every market of the construction, for every copy of the gadget,
every choice of the agents and of the set S, and all values of the free symbols. docs/prove-a-lemma.md proves that
each rule keeps this so.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from weakref import WeakSet

from .._arguments import as_seconds
from .._errors import InputError, NotSettled
from .._formula import tree
from .._formula.show import show
from .._formula.tree import And, Comparison, Condition, Product, Sum, Term, Variable
from .._work.runner import Run
from ._construction import Construction, read_conditions, spelled
from ._definition import ANY, MEMBER, SET, Definition, Quantity, Range
from ._entail import at_least_0, conjuncts, counterexample, defined
from ._input import Conditions, Expression
from ._lemma import Fact, Lemma
from ._question import Question, vacuous
from ._vocabulary import conditions_in, free, indexed, summed, term_in

_EVERY_MARKET = Construction({})
_PROVED: WeakSet[Lemma] = WeakSet()


def _require(about: Definition, claims: Sequence[Condition], given: Sequence[Condition]) -> None:
    """Each claim follows from what is given, the construction's assumptions and the signs of the quantities."""
    for claim in conjuncts(*claims):
        names = tree.names(claim, *given)
        assumed = [own for own in conjuncts(*about.assumptions) if tree.names(own) & (names | about.parameters)]
        try:
            point = counterexample(claim, (*assumed, *given), about.nonnegative & names, about.parameters)
        except NotSettled as limit:
            raise NotSettled(f"{show(claim)}: {limit}; cite fewer facts, or take smaller steps") from None
        if point is not None:
            values = ", ".join(f"{symbol.name} = {show(value)}" for symbol, value in point.items())
            raise InputError(
                f"{show(claim)} does not follow from the facts cited, which allow {values or 'it to fail'}"
            )


def _renaming(about: Definition, names: Mapping[str, str]) -> dict[Term, Term]:
    """Each quantity's symbol, with other agents and goods between its brackets."""
    return {
        Variable(name): Variable(Quantity(kind, tuple(names.get(own, own) for own in of)).name)
        for name, (kind, of) in about.quantities.items()
    }


def _increase(running: Term, level: Variable, start: Term, end: Term) -> Term:
    before, after = (tree.substituted(running, {level: value}) for value in (start, end))
    return Sum((after, Product((tree.MINUS_ONE, before))))


def _comparisons(claims: Sequence[Condition]) -> list[Comparison]:
    parts = conjuncts(*claims)
    found = [part for part in parts if isinstance(part, Comparison) and part.relation in ("<=", "=", ">=")]
    if len(found) < len(parts):
        raise InputError("claim: only comparisons by <=, = or >= can be added up")
    return found


class Argument:
    """A proof in the making, about every ε-equilibrium with normalized prices of a family of markets.

    Each method that takes `by` decides its claim from the facts cited there. It raises InputError if the claim does
    not follow from them, and NotSettled if that is too large a question or its `time_limit` is reached. The argument
    can then go on with other steps.

    Args:
        name: Of the lemma, such as "Lemma 3.2".
        conclusion: What `qed` must reach. A symbol that has no meaning of its own stands for any real number.
        hypotheses: What may be assumed. The attribute `hypotheses` is the Fact that says so.
        market: A Construction. By default, every market with utilities from 0 to 1.
        gadget: The name of one of its gadgets, if the argument is about each copy of that.
        time_limit: Seconds for each step that sets no limit of its own, and for the check of the hypotheses.

    Example:
        >>> from hzexact.symbolic import Argument
        >>> proof = Argument("The sum of the prices", "prices <= 2*n", "eps <= 1")
        >>> spent = proof.add_up("any", "cost[any] <= 2", proof.hypotheses, proof.definition("budget", "any"))
        >>> proof.qed(spent).uses
        ('definition', 'sum over agents')
    """

    def __init__(
        self,
        name: str,
        conclusion: Conditions,
        hypotheses: Conditions = (),
        *,
        market: Construction | None = None,
        gadget: str | None = None,
        time_limit: float | None = None,
    ) -> None:
        if not isinstance(name, str):
            raise InputError('name: give text, such as "Lemma 1"')
        if not isinstance(market, Construction | None):
            raise InputError("market: give a Construction")
        market = market or _EVERY_MARKET
        if gadget not in (None, *market._gadgets):
            raise InputError(f"gadget: the market has no gadget {gadget!r}")
        self._name, self._about = name, Definition(market, gadget)
        self._time_limit = as_seconds(time_limit)
        self._conclusion = self._claims(conclusion, "conclusion")
        self._hypotheses = conditions_in(self._about, hypotheses, "hypotheses")
        signs = at_least_0(self._about.nonnegative & tree.names(*self._hypotheses))
        if self._run(None).call(Question([*self._about.assumptions, *self._hypotheses, *signs], {}).example) is None:
            raise vacuous("the hypotheses contradict each other, the construction or the sign of a quantity")
        self._chain: list[Fact] = []
        self._case: tuple[Condition, ...] = ()
        self._uses: dict[str, None] = {}
        self._named: dict[str, set[str]] = {}  # by `let`, with the symbols on which each depends
        self.hypotheses = self._hold(self._hypotheses, "hypotheses")

    def definition(self, what: str, *of: str) -> Fact:
        """What the definition says, as in definition("budget", "A") or definition("clearing", "G")."""
        key = (what, *map(spelled, of))
        if not isinstance(what, str) or key not in self._about.facts:
            known = [", ".join(own[1:]) or "nothing" for own in self._about.facts if own[0] == what]
            kinds = ", ".join(dict.fromkeys(own[0] for own in self._about.facts))
            raise InputError(f"{what!r} can be asked of: {'; '.join(known)}" if known else f"what: give one of {kinds}")
        self._uses["definition"] = None
        return self._hold(read_conditions(self._about.facts[key], what), f"definition: {what}", always=True)

    def step(self, claim: Conditions, *by: Fact, time_limit: float | None = None) -> Fact:
        """The claim, which must follow from the facts `by`."""
        claims = self._claims(claim)
        self._run(time_limit).call(_require, self._about, claims, self._cited(by))
        return self._hold(claims, "step", by)

    def let(self, name: str, formula: Expression, *by: Fact, time_limit: float | None = None) -> Fact:
        """The fact name = formula, for a new symbol. The facts `by` must show that the formula is defined."""
        symbol, value = term_in(self._about, name, "name"), term_in(self._about, formula, "formula")
        said = tree.names(value, *self._conclusion, *(fact._condition for fact in self._chain))
        if not isinstance(symbol, Variable) or not free(self._about, symbol) - said:
            raise InputError(f"name: {name!r} is not a new symbol; choose another")
        self._run(time_limit).call(_require, self._about, [defined(value)], self._cited(by))
        self._named[symbol.name] = self._behind(value)
        return self._hold([Comparison(symbol, "=", value)], "let", by)

    @contextmanager
    def suppose(self, case: Conditions) -> Iterator[Fact]:
        """A `with` block in which the case is a fact. Outside it, each of its facts says "the case implies ..."."""
        outer, claims = self._case, self._claims(case, "case")
        self._case = (*outer, And(claims))
        try:
            yield self._hold(claims, "suppose")
        finally:
            self._case = outer

    def use(
        self, lemma: Lemma, *by: Fact, at: Mapping[str, Expression] | None = None, time_limit: float | None = None
    ) -> Fact:
        """A lemma's conclusion, once its hypotheses follow from the facts `by`.

        `at` says which agent stands for "any" or "member", which goods for "S", which end for the lemma's gadget, and
        which formula for a free symbol, as in {"any": "A", "S": "G", "delta": "1/m"} or {"v": "u"}.
        """
        if not isinstance(at, Mapping | None):
            raise InputError('at: give a dictionary, such as {"any": "A"}')
        about, choices = self._proved(lemma)._about, dict(at or {})
        renaming = _renaming(about, self._stand_ins(about, choices))
        statement = (*lemma._hypotheses, *lemma._conclusion)
        for name in sorted(indexed(*statement)):
            renamed = renaming.get(Variable(name))
            is_here = show(renamed) in self._about.quantities if renamed else about.name == self._about.name
            if not is_here:
                raise InputError(f"{lemma.name} speaks of {name}, which has no counterpart here")
        for name in choices.keys() - free(about, *statement):
            raise InputError(f"at: {name!r} is not a free symbol of {lemma.name}")
        values: dict[Term, Term] = {Variable(name): term_in(self._about, own, "at") for name, own in choices.items()}
        needed = [tree.substituted(own, renaming | values) for own in lemma._hypotheses]
        self._run(time_limit).call(_require, self._about, [*map(defined, values.values()), *needed], self._cited(by))
        self._uses[lemma.name] = None
        return self._hold([tree.substituted(own, renaming | values) for own in lemma._conclusion], lemma.name, by)

    def add_up(
        self,
        over: str,
        claim: Conditions,
        *by: Fact | Lemma,
        running: Expression | None = None,
        time_limit: float | None = None,
    ) -> Fact:
        """The sum of a claim that holds for each agent of a group, for "any" or "member", or for each copy at an end.

        For an end, the claim is in the symbols of the attached gadget. It must follow from lemmas about that, whose
        hypotheses follow from the facts in `by`. For a group with levels, `running` is a formula F in its level l:
        F(l) - F(l - 1) is added to each right side, and so size·(F(levels) - F(0)) to that of the sum.
        """
        over, run = spelled(over), self._run(time_limit)
        group = self._about.gadget.groups.get(over)
        if running is not None and not (group and group.levels):
            raise InputError(f"running: {over} has no levels; leave it out")
        if over in self._about.links:
            return self._add_up_copies(over, claim, by, run)
        if over not in self._about.ranges:
            raise InputError(f"over: give one of {', '.join([*self._about.ranges, *self._about.links])}")
        count, varying, sums = self._about.ranges[over]
        varying |= {name for name, behind in self._named.items() if behind & varying}
        if special := varying & tree.names(*self._hypotheses, *self._case):
            raise InputError(
                f"a hypothesis or case speaks of {min(special)}, so the facts need not hold for each agent"
            )
        claims = _comparisons(self._claims(claim))
        agents = Range(count, varying, sums)
        totals = [Comparison(summed(own.left, agents), own.relation, summed(own.right, agents)) for own in claims]
        if running is not None and group and group.levels:
            partial, level = term_in(self._about, running, "running"), Variable(f"level[{over}]")
            if special := varying & tree.names(partial) - {level.name}:
                raise InputError(f"running: it may vary with the level only, but holds {min(special)}")
            each = _increase(partial, level, Sum((level, tree.MINUS_ONE)), level)
            whole = Product((group.size, _increase(partial, level, tree.NOUGHT, group.levels)))
            claims = [Comparison(own.left, own.relation, Sum((own.right, each))) for own in claims]
            totals = [Comparison(own.left, own.relation, Sum((own.right, whole))) for own in totals]
        run.call(_require, self._about, claims, self._cited(by))
        rule = "sum over agents" if running is None else "sum over levels"
        self._uses[rule] = None
        return self._hold(totals, rule, [self._hold(claims, "step", by)])

    def _add_up_copies(self, link: str, claim: Conditions, by: Sequence[Fact | Lemma], run: Run) -> Fact:
        there, copies = self._about.attached(link)
        claims = _comparisons(conditions_in(there, claim, "claim"))
        known, facts = self._of_each_copy(by, run)
        run.call(_require, there, claims, known.get(there.name, []))
        sides = [[summed(side, copies, (link, there)) for side in (own.left, own.right)] for own in claims]
        run.call(_require, self._about, [defined(Sum(tuple(pair))) for pair in sides], facts)  # there may be no copy
        totals = [Comparison(left, own.relation, right) for own, (left, right) in zip(claims, sides, strict=True)]
        self._uses["sum over copies"] = None
        return self._hold(totals, "sum over copies", by)

    def every(self, claim: Conditions, *by: Fact | Lemma, time_limit: float | None = None) -> Fact:
        """A claim about "member", since the lemmas in `by` give it for each group of each gadget.

        The facts in `by` must prove the lemmas' hypotheses.
        """
        whole, run = Definition(self._about.market, None), self._run(time_limit)
        claims = conditions_in(whole, claim, "claim")
        if not whole.gadgets:
            raise InputError("every: the argument has no market with gadgets, and so no member")
        known, _ = self._of_each_copy(by, run)
        for name, gadget in whole.gadgets.items():
            there = Definition(whole.market, name)
            for group in gadget.groups:
                renaming = _renaming(whole, {MEMBER: group})
                run.call(_require, there, [tree.substituted(own, renaming) for own in claims], known.get(name, []))
        self._uses["every member"] = None
        return self._hold(claims, "every member", by)

    def qed(self, *by: Fact, time_limit: float | None = None) -> Lemma:
        """The lemma, once the conclusion follows from the facts `by`."""
        if self._case:
            raise InputError("qed: a case is still open; end its `with` block first")
        self._run(time_limit).call(_require, self._about, self._conclusion, self._cited(by))
        self._hold(self._conclusion, "qed", by)
        lemma = Lemma(
            self._name, tuple(self._uses), tuple(self._chain), self._hypotheses, self._conclusion, self._about
        )
        _PROVED.add(lemma)
        return lemma

    def _run(self, time_limit: float | None) -> Run:
        return Run.of(self._time_limit if time_limit is None else time_limit)

    def _claims(self, given: object, where: str = "claim") -> tuple[Condition, ...]:
        claims = conditions_in(self._about, given, where)
        if not claims:
            raise InputError(f"{where}: the list is empty; give at least one condition")
        return claims

    def _behind(self, term: Term) -> set[str]:
        names = tree.names(term)
        return names.union(*(self._named.get(name, ()) for name in names))

    def _hold(
        self, claims: Sequence[Condition], reason: str, by: Sequence[Fact | Lemma] = (), always: bool = False
    ) -> Fact:
        condition, case = claims[0] if len(claims) == 1 else And(tuple(claims)), () if always else self._case
        held = [fact for fact in self._chain if (fact._condition, fact._case) == (condition, case)]
        if held and reason not in ("suppose", "qed"):  # a referee need not read it twice
            return held[0]
        sources = ", ".join(own.name if isinstance(own, Lemma) else str(own.number) for own in by)
        self._chain.append(Fact(len(self._chain) + 1, f"{reason}, by {sources}" if by else reason, condition, case))
        return self._chain[-1]

    def _cited(self, facts: Sequence[object]) -> list[Condition]:
        """What the facts say, as seen from the case that is now open."""
        conditions = []
        for fact in facts:
            if not (isinstance(fact, Fact) and fact in self._chain):
                raise InputError(f"by: {fact!r} is not a fact that this argument holds; cite what its methods return")
            closed = tuple(case for case in fact._case if case not in self._case)
            conditions.append(tree.Implies(And(closed), fact._condition) if closed else fact._condition)
        return conditions

    def _proved(self, lemma: object) -> Lemma:
        if not (isinstance(lemma, Lemma) and lemma in _PROVED):
            raise InputError(f"{lemma!r} is not a lemma; give what `qed` returned")
        if lemma._about.market not in (self._about.market, _EVERY_MARKET):
            raise InputError(f"{lemma.name} is about another construction")
        return lemma

    def _stand_ins(self, about: Definition, choices: dict[str, Expression]) -> dict[str, str]:
        """Takes the agents, the set and the end out of the choices, and gives the new name of each agent and good."""
        here = self._about
        names: dict[str, str] = {}
        if about.name not in (None, here.name):
            alias = choices.pop(str(about.name), None)
            ends = [end for end in here.gadget.ends.values() if (end.gadget, end.alias) == (about.name, alias)]
            if not ends:
                raise InputError(f"at: the lemma is about the gadget {about.name}; say at which end of this one it is")
            names |= ends[0].goods
        agent = spelled(choices.get(ANY, ANY))
        allowed = {ANY: here.sets.keys(), MEMBER: here.sets.keys() - {ANY}, SET: here.sets.get(agent, ())}
        for role in allowed.keys() & choices.keys():
            names[role] = spelled(choices.pop(role))
            if names[role] not in allowed[role]:
                raise InputError(f"at: {names[role]} cannot stand for {role}")
        return names

    def _of_each_copy(
        self, by: Sequence[Fact | Lemma], run: Run
    ) -> tuple[dict[str | None, list[Condition]], list[Condition]]:
        """The conclusions of the lemmas, by gadget, once the facts prove their hypotheses. And what the facts say."""
        facts = self._cited([own for own in by if not isinstance(own, Lemma)])
        known: dict[str | None, list[Condition]] = {}
        for lemma in (self._proved(own) for own in by if isinstance(own, Lemma)):
            if special := indexed(*lemma._hypotheses):
                raise InputError(f"{lemma.name} assumes something of {min(special)}, so it need not hold for each copy")
            run.call(_require, self._about, lemma._hypotheses, facts)
            known.setdefault(lemma._about.name, []).extend(lemma._conclusion)
            self._uses[lemma.name] = None
        return known, facts
