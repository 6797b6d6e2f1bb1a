"""Check a certificate (hzexact-certificate/1) of all the equilibria of a Hylland-Zeckhauser market: audit.py FILE

This file needs only Python's standard library, and it only adds, multiplies and compares exact numbers.
Exit codes: 0 all is proved; 1 the proof fails; 2 it is no certificate; 3 it holds but for the regions listed.

Group i has d_i agents with utilities u_ij, and good j has s_j units. Prices p, of which the least is 0, and totals
x ≥ 0 are an EQUILIBRIUM if x gives each group d_i units and uses up each good, and each x_i/d_i is a best one of the
unit bundles that cost at most 1. Under the CHEAPEST rule it must also be a cheapest of those. The proof follows any
equilibrium down a tree of cases, gathering facts. Each branch ends in a contradiction, or in a listed component.
"""

import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import reduce
from itertools import combinations, product, zip_longest
from math import gcd, lcm, prod
from typing import Any, NamedTuple

FORMAT = "hzexact-certificate/1"
PROVED, FAILS, NO_CERTIFICATE, RESTS_ON_ENGINE = 0, 1, 2, 3
MOST_BYTES, MOST_NESTING, MOST_KINDS, MOST_DEGREE = 2**27, 10, 100, 200
MOST_CASES, MOST_FACTS, MOST_TERMS, MOST_BITS = 2000, 4 * 10**6, 10**6, 2**24  # past these, it raises MemoryError
Poly = dict[tuple[str, ...], Any]  # each monomial, as a sorted tuple of variables, with its coefficient, never 0
Box = list[list[Fraction]]  # a low and a high end for each coordinate
ONE: Poly = {(): 1}


# 1. READING. Nothing in the file is believed.
class Fails(Exception):
    """Something that the certificate asserts is not established."""


def need(condition: object, complaint: str, error: type[Exception] = Fails) -> None:
    if not condition:
        raise error(complaint)


def listed(data: Any, length: int | None = None) -> list[Any]:
    need(type(data) is list and length in (None, len(data)), "a list is missing, or has the wrong length")
    return list(data)


def fields(data: Any, keys: str, optional: str = "") -> dict[str, Any]:
    fits = type(data) is dict and set(keys.split()) <= set(data) <= set(f"{keys} {optional}".split())
    need(fits, f"an object was expected with the keys {keys}, and none unknown")
    return dict(data)


def entry(options: Sequence[Any], number: Any) -> Any:
    need(type(number) is int and 1 <= number <= len(options), f"a number from 1 to {len(options)} was expected")
    return options[number - 1]


def rational(data: Any) -> Fraction:
    is_text = type(data) is str and re.fullmatch("-?[0-9]{1,4000}(/[1-9][0-9]{0,3999})?", data)
    need(type(data) is int or is_text, 'a whole number or a fraction such as "2/3" was expected, of up to 4000 digits')
    return Fraction(data)


def rationals(data: Any, length: int | None = None) -> list[Fraction]:
    return [rational(number) for number in listed(data, length)]


def coefficients(data: Any, most: int, ends: list[Fraction]) -> list[Fraction]:
    poly = rationals(data)
    bits = max((a.numerator * a.denominator).bit_length() for a in poly + ends)
    need(len(poly) <= most and len(poly) ** 2 * bits <= MOST_BITS, "a polynomial is too long", MemoryError)
    return poly


# 2. ARITHMETIC, of polynomials and of algebraic numbers.
def combine(terms: Iterable[tuple[Any, Poly]]) -> Poly:
    total: Poly = {}
    for weight, poly in terms:
        for monomial, coefficient in poly.items():
            total[monomial] = total.get(monomial, 0) + weight * coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def times(f: Poly, g: Poly = ONE) -> Poly:
    need(len(f) * len(g) <= MOST_TERMS, "a product has too many terms", MemoryError)
    return combine((a, {tuple(sorted(left + right)): b for right, b in g.items()}) for left, a in f.items())


def minus(f: Poly, g: Poly) -> Poly:
    return combine([(1, f), (-1, g)])


def value(poly: Poly, point: dict[str, Any]) -> Any:
    for name in (name for monomial in poly for name in monomial):
        need(name in point, f"{name} is left in a polynomial that should not depend on it")
    return sum(a * prod(point[name] for name in monomial) for monomial, a in poly.items())


def at(poly: Sequence[Fraction], point: Any) -> Any:
    return reduce(lambda total, a: total * point + a, reversed(poly), 0)  # Horner's rule; the constant is listed first


class InTheta:
    """g(θ), where θ is a root of `modulus` in the `interval`. Taking multiples of the modulus off g changes nothing."""

    def __init__(self, modulus: list[Fraction], interval: list[Fraction], g: Iterable[Fraction]) -> None:
        self.modulus, self.interval, self.g = modulus, interval, list(g)
        while len(self.g) >= len(modulus):
            factor = self.g.pop() / modulus[-1]
            for back in range(1, len(modulus)):
                self.g[-back] -= factor * modulus[-1 - back]

    def __add__(self, other: Any) -> "InTheta":
        pairs = zip_longest(self.g, other.g if isinstance(other, InTheta) else [other], fillvalue=Fraction(0))
        return InTheta(self.modulus, self.interval, (a + b for a, b in pairs))

    def __mul__(self, other: Any) -> "InTheta":
        theirs = other.g if isinstance(other, InTheta) else [other]
        total = [Fraction(0)] * (len(self.g) + len(theirs))
        for (k, a), (h, b) in product(enumerate(self.g), enumerate(theirs)):
            total[k + h] += a * b
        return InTheta(self.modulus, self.interval, total)

    __radd__, __rmul__ = __add__, __mul__


def compare(a: Any, b: Any) -> int:
    """The sign of a - b. By the mean value theorem, g(θ) is within (high - low)·max|g'| of g(low)."""
    gap = a + -1 * b
    if isinstance(gap, InTheta):
        (low, high), g = gap.interval, gap.g
        gap, steepest = at(g, low), at([k * abs(g[k]) for k in range(1, len(g))], max(-low, high))
        need(not any(g) or abs(gap) > (high - low) * steepest, "an interval is too wide to tell a sign")
    return int(gap > 0) - int(gap < 0)


def within(box: Box, point: Iterable[Any]) -> bool:
    return all(compare(low, a) <= 0 <= compare(high, a) for (low, high), a in zip(box, point, strict=True))


def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(a * b for a, b in zip(left, right, strict=True))


def coprime(numbers: Sequence[Any]) -> tuple[int, ...]:
    scale = lcm(*(a.denominator for a in numbers))
    shared = gcd(*(int(a * scale) for a in numbers)) or 1
    return tuple(int(a * scale) // shared for a in numbers)


# 3. THE MARKET, and the test of one equilibrium.
class Market:
    """The groups as given; and the TYPES, of which the proof speaks. Names count from 1, and code from 0.
    A regret r_ij is how much less good j is liked than a favourite, in coprime whole numbers. Groups with the same
    regrets and rule have the same convex set of best bundles, so they form one type, whose pooled bundle is best too.
    Its size d_i, its shares x_ij and the supplies s_j are counted in one `unit`."""

    def __init__(self, data: Any, cheapest: Any) -> None:
        data = fields(data, "utilities", "demands supplies agents goods unsold")
        rows, unsold = listed(data["utilities"]), data.get("unsold", False)
        self.m = m = len(listed(entry(rows, 1)))
        need(0 < m <= MOST_KINDS, f"it must have from 1 to {MOST_KINDS} goods")
        self.utilities = [rationals(row, m) for row in rows]
        self.demands = rationals(data.get("demands", [1] * len(rows)), len(rows))
        self.supplies = rationals(data.get("supplies", [1] * m), m)
        self.agents = listed(data.get("agents", [f"A{i + 1}" for i in range(len(rows))]), len(rows))
        self.goods = listed(data.get("goods", [f"G{j + 1}" for j in range(m)]), m)
        for names in (self.agents, self.goods):  # padding could make a name look like a line of the report
            are_short = all(type(name) is str and 0 < len(name) <= 60 and "  " not in name for name in names)
            need(are_short and len(set(names)) == len(names), "names must be short, distinct and unpadded texts")
        need(type(cheapest) is bool and type(unsold) is bool, '"cheapest" and "unsold" must be true or false')
        need(min(self.demands + self.supplies) > 0, "every demand and supply must be positive")
        need(sum(self.demands) == sum(self.supplies), "total demand and total supply must be equal")
        self.cheapest = [cheapest] * (len(rows) - 1) + [cheapest or unsold]  # the holder of unsold goods is last
        types: dict[tuple[tuple[int, ...], bool], list[int]] = {}
        for group, row in enumerate(self.utilities):
            types.setdefault((coprime([max(row) - u for u in row]), self.cheapest[group]), []).append(group)
        self.n, self.groups, self.r = len(types), list(types.values()), [regrets for regrets, _ in types]
        need(self.n <= MOST_KINDS, f"it has more than {MOST_KINDS} types of agent")
        sizes = coprime([sum(self.demands[g] for g in own) for own in self.groups] + self.supplies)
        self.d, self.s, self.unit = sizes[: self.n], sizes[self.n :], self.supplies[0] / sizes[self.n]
        self.may_overpay = [regrets.count(0) > 1 and not rule for regrets, rule in types]
        self.p: list[Poly] = [{(f"p{j + 1}",): 1} for j in range(m)]
        self.x: list[list[Poly]] = [[{(f"x{i + 1}_{j + 1}",): 1} for j in range(m)] for i in range(self.n)]

    def equilibrium(self, data: dict[str, Any], read: Callable[[Any], Any]) -> list[list[Any]]:
        """The prices, then the rows. Her affordable bundles are mixes of single goods, and of pairs that cost 1."""
        rows = [data["prices"], *listed(data["allocation"], len(self.agents))]
        prices, *allocation = ([read(number) for number in listed(row, self.m)] for row in rows)
        need(min(compare(p, 0) for p in prices) == 0, "the least price is not 0")
        for j, supply in enumerate(self.supplies):
            need(compare(sum(row[j] for row in allocation), supply) == 0, f"good {j + 1} does not clear")
        cheap = [j for j, p in enumerate(prices) if compare(p, 1) <= 0]
        for group, (row, u, size) in enumerate(zip(allocation, self.utilities, self.demands, strict=True)):
            who, worth, cost = f"group {group + 1}", dot(u, row) * (1 / size), dot(prices, row) * (1 / size)
            need(all(compare(x, 0) >= 0 for x in row) and compare(sum(row), size) == 0, f"{who} has no unit bundles")
            need(compare(cost, 1) <= 0, f"{who} is over its budget")
            need(all(compare(worth, u[j]) >= 0 for j in cheap), f"{who} can afford a better good")
            for j, k in product(cheap, [k for k in range(self.m) if compare(u[k], worth) > 0]):
                parts = prices[k] + -1, -1 * prices[j] + 1  # of j and of k, in a mix that costs 1
                need(compare(worth * sum(parts), dot(parts, (u[j], u[k]))) >= 0, f"{who} can afford a better mix")
            if self.cheapest[group]:  # if she can afford no favourite, all her best bundles cost 1
                need(all(compare(cost, prices[j]) <= 0 for j in cheap if u[j] == max(u)), f"{who} overpays")
        return [prices, *allocation]

    def pooled(self, point: list[list[Any]], i: int) -> list[Any]:
        return [sum(point[1 + group][j] for group in self.groups[i]) * (1 / self.unit) for j in range(self.m)]

    def slack(self, i: int, j: int) -> Poly:
        return combine([(1, self.p[j]), (-1, {(): 1, (f"c{i + 1}",): 1}), (self.r[i][j], {(f"l{i + 1}",): 1})])


# 4. THE COMPONENTS.
SHAPES = {
    "point": "It has just these prices and totals:",
    "prices": "It is convex, and all its equilibria have the prices of this one:",
    "connected": "It is connected, and holds this equilibrium:",
    "not-shown-connected": "It is not proved to be connected. It holds this equilibrium:",
}


class Component:
    """The equilibria whose prices lie in its closed boxes. Its `path` lists some that are connected to its member."""

    def __init__(self, market: Market, data: Any) -> None:
        self.data = data = fields(data, "prices allocation shape boxes", "field path")
        self.market, self.shape = market, data["shape"]
        need(self.shape in list(SHAPES), f"its shape must be one of {', '.join(SHAPES)}")
        self.member = self.irrational(data["field"]) if "field" in data else market.equilibrium(data, rational)
        self.boxes = [[rationals(ends, 2) for ends in listed(box, market.m)] for box in listed(data["boxes"])]
        need(any(within(box, self.member[0]) for box in self.boxes), "its member lies in none of its boxes")
        self.path = [] if "field" in data else [self.member]
        # Two sets are convex: the equilibria with given prices, and those with a given allocation and free good. For
        # a bundle is chosen just if it costs at most 1, each better one more, and (if cheapest) none as good less.
        for stop in listed(data.get("path", [])):
            new = market.equilibrium(fields(stop, "from prices allocation"), rational)
            old = entry(self.path, stop["from"])
            same_free_good = (0, 0) in zip(old[0], new[0], strict=True)
            need(old[0] == new[0] or (old[1:] == new[1:] and same_free_good), "its path has a gap")
            self.path.append(new)
        need(self.shape != "point" or all(map(self.is_rigid, market.groups)), "like agents can trade within it")

    def irrational(self, field: Any) -> list[list[Any]]:
        """The member again, in a root θ of a polynomial that changes sign. Each entry must be as it was stated."""
        field = fields(field, "poly interval prices allocation")
        low, high = span = rationals(field["interval"], 2)
        modulus = coefficients(field["poly"], MOST_DEGREE, span)
        need(len(modulus) > 1 and modulus[-1], "θ needs a polynomial of positive degree")
        need(low < high and at(modulus, low) * at(modulus, high) < 0, "the polynomial of θ does not change sign")
        member = self.market.equilibrium(field, lambda g: InTheta(modulus, span, coefficients(g, len(modulus), span)))
        rows = [self.data["prices"], *listed(self.data["allocation"], len(member) - 1)]
        for row, numbers in zip(rows, member, strict=True):
            for stated, number in zip(listed(row, len(numbers)), numbers, strict=True):
                if type(stated) is not dict:
                    need(compare(number, rational(stated)) == 0, "its field has another member")
                    continue
                ends = rationals(fields(stated, "poly interval")["interval"], 2)
                poly = coefficients(stated["poly"], len(modulus), ends)
                need(compare(at(poly, number), 0) == 0 and within([ends], [number]), "its field has another member")
                derivative = [k * poly[k] for k in range(1, len(poly))]  # its sign is taken all over the interval
                need(compare(InTheta(modulus, ends, derivative), 0) != 0, "a stated polynomial is constant")
        return member

    def is_rigid(self, groups: list[int]) -> bool:
        """A type's total fixes its groups' rows if it is one good; or two of unequal price, with all money spent."""
        prices, *rows = self.member
        bought = [p for j, p in enumerate(prices) if any(compare(rows[g][j], 0) for g in groups)]
        spent = all(compare(dot(prices, rows[g]), self.market.demands[g]) == 0 for g in groups)
        return len(groups) == 1 or len(bought) == 1 or (len(bought) == 2 and spent and compare(*bought) != 0)


# 5. WHAT EVERY EQUILIBRIUM SATISFIES. A type is SATIATED if she can afford a favourite, and SPENDING if not.
# Lemma. She has numbers l > 0 and c with d·max(c, 0) = l·(r·x), and c > 0 just if she is spending. Each slack
# p_j - 1 + l·r_j - c is at least 0, and is 0 if she buys good j; unless she is satiated and `may_overpay`.
# Proof. If she is spending, her budget binds, with a positive multiplier 1/l. The conditions on the slacks are dual
# feasibility and complementary slackness, and their sum over her bundle gives c. If she is satiated, she buys only
# favourites. Let c + 1 be the least price of one, and take l so large that the other goods' slacks are ≥ 0. ∎
class Fact(NamedTuple):
    poly: Poly
    relation: str  # to 0: "=", ">=" or ">"


class Case:
    """What is known of an equilibrium, with its l and c, at one place in the tree.
    The lemma's facts are named by text, and those of the file by numbers. Each linear equation is `solved` for its last
    variable in alphabetical order. If they conflict, the case is `absurd`: it is empty, so any claim is true in it."""

    def __init__(self, market: Market) -> None:
        self.market, self.absurd = market, False
        self.facts: dict[str | int, Fact] = {}
        self.solved: dict[str, Poly] = {}
        self.spending: dict[int, bool] = {}
        self.home: Component | None = None  # once the prices are known to lie in one of its boxes
        p, x, d = market.p, market.x, market.d
        for j in range(market.m):
            self.facts[f"price {j + 1}"] = Fact(p[j], ">=")
            self.equate(minus(combine((1, row[j]) for row in x), {(): market.s[j]}))
        for i in range(market.n):
            self.equate(minus(combine((1, share) for share in x[i]), {(): d[i]}))
            self.facts |= {f"share {i + 1} {j + 1}": Fact(share, ">=") for j, share in enumerate(x[i])}
            cost = combine((1, times(price, share)) for price, share in zip(p, x[i], strict=True))
            self.facts[f"budget {i + 1}"] = Fact(minus({(): d[i]}, cost), ">=")
            regrets = [combine(zip(market.r[i], row, strict=True)) for row in x]  # hers, for each type's goods
            for k, regret in enumerate(regrets):  # she can afford what any other holds, so she likes it no better
                self.facts[f"envy {i + 1} {k + 1}"] = Fact(combine([(d[i], regret), (-d[k], regrets[i])]), ">=")
            rate = self.facts[f"rate {i + 1}"] = Fact({(f"l{i + 1}",): 1}, ">")
            self.facts[f"level {i + 1}"] = Fact(minus(times(rate.poly, regrets[i]), {(f"c{i + 1}",): d[i]}), ">=")
            if not market.may_overpay[i]:
                self.add_slacks(i)

    def add_slacks(self, i: int) -> None:
        for j, share in enumerate(self.market.x[i]):
            self.facts[f"slack {i + 1} {j + 1}"] = Fact(self.market.slack(i, j), ">=")
            self.facts[f"idle {i + 1} {j + 1}"] = Fact(times(self.market.slack(i, j), share), "=")

    def branch(self) -> "Case":
        case = copy(self)
        case.facts, case.solved, case.spending = self.facts.copy(), self.solved.copy(), self.spending.copy()
        return case

    def reduced(self, poly: Poly) -> Poly:
        """A polynomial with the same value in this case, in which no variable is solved for."""
        terms, size = [], 0
        for monomial, coefficient in poly.items():
            factors = [self.solved.get(name, {(name,): 1}) for name in monomial] or [ONE]
            size += prod(map(len, factors))
            need(size <= MOST_TERMS, "a polynomial has too many terms", MemoryError)
            terms.append((coefficient, factors[0] if len(factors) == 1 else times(*factors)))
        return combine(terms)

    def equate(self, form: Poly) -> None:
        form = self.reduced(form)
        last = max(form, default=())
        if not last:
            self.absurd = self.absurd or bool(form)
            return
        unit = combine([(form[last] if abs(form[last]) == 1 else Fraction(1) / form[last], form)])
        self.solved[last[0]] = {last: 1}
        for name, old in self.solved.items():
            if last in old:
                self.solved[name] = combine([(1, old), (-old[last], unit)])

    def fact(self, name: Any) -> Fact:
        need(type(name) in (str, int) and name in self.facts, "it names a fact that is not known here")
        return self.facts[name]

    def total(self, terms: Any) -> Fact:
        """Each term is a weight, times one fact or two. It is 0 if one is an equation, and else not negative."""
        parts, relation = [], ">="
        for term in listed(terms):
            need(len(listed(term)) in (2, 3) and type(term[0]) is int, "a term is a whole weight, and one fact or two")
            polys, relations = zip(*map(self.fact, term[1:]), strict=True)
            need(term[0] > 0 or "=" in relations, "the weight of an inequality must be positive")
            need(sum(max(map(len, poly), default=0) for poly in polys) <= 2, "a term has a degree above 2")
            parts.append((term[0], times(*polys) if len(polys) == 2 else polys[0]))
            relation = ">" if set(relations) == {">"} else relation
        return Fact(combine(parts), relation)

    def show(self, form: Poly, proof: Any) -> Fact:
        """A linear form is ≥ 0 if a positive multiple of it is a sum of terms, plus a constant ≥ 0. Likewise > 0."""
        lead = listed(entry(listed(proof), 1))
        need(lead and type(lead[0]) is int and lead[0] > 0, "a proof must start with a positive whole multiplier")
        multiplier, terms = self.total([lead]) if lead[1:] else Fact({(): lead[0]}, ">"), self.total(proof[1:])
        need(multiplier.relation == ">" and len(lead) <= 2, "the multiplier of a proof must be one positive fact")
        rest = self.reduced(minus(times(multiplier.poly, form), terms.poly))
        constant = rest.pop((), 0)
        need(self.absurd or (not rest and constant >= 0), "the terms do not add up to what is claimed")
        return Fact(form, ">" if self.absurd or constant > 0 else terms.relation)

    def show_within(self, box: Box, forms: list[Poly], proofs: Any) -> None:
        for form, (low, high), pair in zip(forms, box, listed(proofs, len(forms)), strict=True):
            self.show(minus(form, {(): low}), listed(pair, 2)[0])
            self.show(minus({(): high}, form), pair[1])


def linear(data: Any) -> Poly:
    need(type(data) is dict and all(type(a) is int for a in data.values()), "a form must have whole coefficients")
    need(all(re.fullmatch("1|[clpx][0-9_]{1,7}", name) for name in data), "a form has an unknown variable")
    return {() if name == "1" else (name,): a for name, a in data.items() if a}


def slopes(poly: Poly, name: str, box: dict[str, list[Fraction]]) -> tuple[Any, Any]:
    """The least and the greatest derivative, over a box, of a polynomial of degree 2."""
    low = high = poly.get((name,), 0)
    for other, ends in box.items():
        rate = poly.get(tuple(sorted((name, other))), 0) * (2 if other == name else 1)
        low, high = low + min(rate * end for end in ends), high + max(rate * end for end in ends)
    return low, high


# 6. THE RULES. Each takes a case, and returns cases that hold all its equilibria that are not yet accounted for.
ARITY = dict(fact=3, zero=2, sign=2, kind=1, free=0, empty=1, inside=3, hub=4, alone=4, engine=0)  # noqa: C408


class Rules(NamedTuple):
    market: Market
    components: list[Component]

    def fact(self, case: Case, name: Any, form: Any, proof: Any) -> list[Case]:
        need(type(name) is int, "a new fact must be named by a whole number")
        case.facts[name] = case.show(linear(form), proof)
        return [case]

    def zero(self, case: Case, name: Any, proof: Any) -> list[Case]:
        """If f ≥ 0 and -f ≥ 0, then f = 0."""
        form = case.fact(name).poly
        need(all(len(monomial) <= 1 for monomial in form), "only a linear fact can be made an equation")
        case.show(minus({}, form), proof)
        case.equate(form)
        return [case]

    def sign(self, case: Case, name: Any, form: Any) -> list[Case]:
        """Either f > 0, or -f ≥ 0."""
        need(type(name) is int, "a new fact must be named by a whole number")
        f, above, below = linear(form), case.branch(), case.branch()
        above.facts[name], below.facts[name] = Fact(f, ">"), Fact(minus({}, f), ">=")
        return [above, below]

    def kind(self, case: Case, number: Any) -> list[Case]:
        """A type is either spending or satiated, and the lemma says what follows."""
        i, c = entry(range(self.market.n), number), f"c{number}"
        spending, satiated = case.branch(), case.branch()
        spending.spending[i], satiated.spending[i] = True, False
        spending.facts[f"kind {number}"] = Fact({(c,): 1}, ">")
        satiated.facts[f"kind {number}"] = Fact({(c,): -1}, ">=")
        spending.facts |= {name: Fact(case.facts[name].poly, "=") for name in (f"budget {number}", f"level {number}")}
        spending.add_slacks(i)
        for regret, share in zip(self.market.r[i], self.market.x[i], strict=True):
            if regret:
                satiated.equate(share)
        return [spending, satiated]

    def free(self, case: Case) -> list[Case]:
        """Some good is the first whose price is 0."""
        cases = [case.branch() for _ in range(self.market.m)]
        for j, own in enumerate(cases):
            own.equate(self.market.p[j])
            own.facts |= {f"price {k + 1}": Fact(self.market.p[k], ">") for k in range(j)}
        return cases

    def empty(self, case: Case, proof: Any) -> list[Case]:
        """No equilibrium has 0 > 0."""
        need(case.show({}, proof).relation == ">", "the terms give no contradiction")
        return []

    def inside(self, case: Case, owner: Any, box: Any, bounds: Any) -> list[Case]:
        """The prices lie in a box of a component. Of one that is not shown connected, no more is asked."""
        case.home = component = entry(self.components, owner)
        case.show_within(entry(component.boxes, box), self.market.p, bounds)
        return [] if component.shape == "not-shown-connected" else [case]

    def hub(self, case: Case, owner: Any, number: Any, good: Any, budgets: Any) -> list[Case]:
        """The shares y of a stop suit all these prices, with the same free good. So change x to y, and then move p.
        If she is spending, slacks ≥ 0 give l·(r·z) ≥ c for each affordable z, with equality at y; so y is best.
        If she is satiated, y holds favourites, and slacks of 0 make them the cheapest."""
        market, component = self.market, entry(self.components, owner)
        need(component.shape == "connected" and case.home is component, "it is not inside a connected component")
        stop, free = entry(component.path, number), entry(range(market.m), good)
        need(stop[0][free] == 0 and not case.reduced(market.p[free]), "that good is not free in both")
        for i, proof in enumerate(listed(budgets, market.n)):
            need(i in case.spending, f"the kind of type {i + 1} is not decided")
            shares = market.pooled(stop, i)
            saving = minus({(): market.d[i]}, combine(zip(shares, market.p, strict=True)))
            case.show(saving, proof)
            bought = [j for j, share in enumerate(shares) if share]
            suits = not case.reduced(saving) if case.spending[i] else not any(market.r[i][j] for j in bought)
            if case.spending[i] or not market.may_overpay[i]:
                suits = suits and not any(case.reduced(market.slack(i, j)) for j in bought)
            need(suits, f"the stop's bundle is not shown to be best for type {i + 1}")
        return []

    def alone(self, case: Case, owner: Any, gauges: Any, bounds: Any, walls: Any) -> list[Case]:
        """Some forms a_k equal a*, their values at the member, and they fix what the component's shape needs.
        For each k and direction, a wall h(a) is ≥ 0 here and ≤ 0 at a*; and all over a box it falls in that direction
        faster than its other slopes together. Take the k and direction in which a is farthest from a*. Unless a = a*,
        the mean value theorem gives h(a) < h(a*) ≤ 0."""
        market, component = self.market, entry(self.components, owner)
        prices = {f"p{j + 1}": price for j, price in enumerate(component.member[0])}
        rows = [market.pooled(component.member, i) for i in range(market.n)]
        shares = {f"x{i + 1}_{j + 1}": x for i, row in enumerate(rows) for j, x in enumerate(row)}
        fixed = {"point": prices | shares, "prices": prices}.get(component.shape, shares)
        if fixed is shares:  # with the member's shares and a free good in common, a straight line leads to it
            free = [name for name, price in prices.items() if compare(price, 0) == 0 and not case.reduced({(name,): 1})]
            need(case.home is component and free, "it is not inside the component, or has no free good in common")
        forms = {f"a{k + 1}": linear(listed(gauge, 3)[0]) for k, gauge in enumerate(listed(gauges))}
        box = {name: rationals(gauge[1:]) for name, gauge in zip(forms, gauges, strict=True)}
        centre = {name: value(form, prices | shares) for name, form in forms.items()}
        case.show_within(list(box.values()), list(forms.values()), bounds)
        need(within(list(box.values()), centre.values()), "the member is outside the box")
        for name, form in forms.items():  # "a" sorts first, so whatever the forms fix is now solved in terms of them
            case.equate(minus({(name,): 1}, form))
        for name, number in fixed.items():
            need(compare(value(case.reduced({(name,): 1}), centre), number) == 0, f"{name} is not the member's")
        for (name, direction), terms in zip(product(forms, (-1, 1)), listed(walls, 2 * len(forms)), strict=True):
            wall = case.reduced(case.total(terms).poly)
            need(compare(value(wall, centre), 0) <= 0, "a wall is positive at the member")
            fall = min(-direction * slope for slope in slopes(wall, name, box))
            others = sum(max(map(abs, slopes(wall, other, box))) for other in forms if other != name)
            need(fall > others, "a wall is not steep enough")
        return []

    def engine(self, case: Case) -> list[Case]:
        """No proof: the case is set aside, and reported."""
        return []


# 7. THE WHOLE.
def parse(content: str | bytes) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        need(len(dict(pairs)) == len(pairs), "a key is repeated")
        return dict(pairs)

    need(len(content) <= MOST_BYTES, f"it is larger than {MOST_BYTES >> 20} MB")
    try:
        data = json.loads(content, parse_int=lambda digits: int(rational(digits)), object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise Fails(f"it is cut off, nested too deeply, or not JSON ({error})") from None
    level = [data]
    for _ in range(MOST_NESTING):
        level = [a for own in level if type(own) in (list, dict) for a in (own.values() if type(own) is dict else own)]
    need(not level, "it is nested too deeply")
    need(type(data) is dict and data.get("format") == FORMAT, f'its "format" is not "{FORMAT}"')
    return fields(data, "format market cheapest components merged proof")


def spelled(numbers: list[Any]) -> str:
    root = "(a root in [{interval[0]}, {interval[1]}] of the polynomial with coefficients {poly}, constant first)"
    return ", ".join(root.format(**a).replace("'", "") if type(a) is dict else str(a) for a in numbers)


def report(market: Market, sets: list[Component], unproved: list[int]) -> str:
    goods = ", ".join(f"{supply} of {name!a}" for name, supply in zip(market.goods, market.supplies, strict=True))
    lines = [f"The market has the goods {goods}; and the agents"]
    for name, size, row, rule in zip(market.agents, market.demands, market.utilities, market.cheapest, strict=True):
        choice = "a cheapest" if rule else "any"
        lines.append(f"  {size} of {name!a}, with utilities {spelled(row)}, taking {choice} best bundle")
    if unproved:
        lines.append(f"NOT ALL IS PROVED. The regions of these steps rest on the engine: {spelled(unproved)}.")
    lead = "The members below are equilibria. If those regions change nothing, then" if unproved else "Proved:"
    bound = "at least" if any(own.shape == "not-shown-connected" for own in sets) else "exactly"
    lines.append(f"{lead} the number of components of the equilibria whose least price is 0 is {bound} {len(sets)}.")
    lines.append("Each such equilibrium lies in one of the following sets, and no two of them touch.")
    lines.append("Only each group's totals are told apart, and all units of a good have one price.")
    for number, component in enumerate(sets, 1):
        lines += [f"{number}. {SHAPES[component.shape]}", f"  prices {spelled(component.data['prices'])}"]
        rows = zip(market.agents, component.data["allocation"], strict=True)
        lines += [f"  {name!a} gets in all {spelled(row)}" for name, row in rows]
    return "\n".join(lines)


def audit(content: str | bytes) -> tuple[int, str]:
    """Given what a file holds: the exit code, and in words what is proved or where the proof fails."""
    code, where = NO_CERTIFICATE, "This is not a certificate"
    try:
        need(isinstance(content, str | bytes), "give the text or the bytes that the file holds")
        data = parse(content)
        market = Market(data["market"], data["cheapest"])
        stated, steps, components = listed(data["components"]), listed(data["proof"]), []
        for number, own in enumerate(stated, 1):
            code, where = FAILS, f"The proof fails at component {number}"
            components.append(Component(market, own))
        for (number, first), (other, second) in combinations(enumerate(components, 1), 2):
            where = f"The proof fails at components {number} and {other}"
            for one, two in product(first.boxes, second.boxes):  # disjoint closed boxes keep the components apart
                need(any(a[1] < b[0] or b[1] < a[0] for a, b in zip(one, two, strict=True)), "their boxes touch")
        code, where, rules, cases = FAILS, "The proof fails at its start", Rules(market, components), [Case(market)]
        merged = [list(map(list, market.r)), list(market.d), list(market.s), market.may_overpay]
        is_same = data["merged"] == merged and json.dumps(data["merged"]) == json.dumps(merged)  # 1 is not 1.0 or true
        need(is_same, "it is of another market, or of the other definition")
        for number, step in enumerate(steps, 1):
            where = f"The proof fails at step {number}"
            need(cases and listed(step) and step[0] in list(ARITY), "it names no rule, or no case is left for it")
            where += f" ({step[0]})"
            cases += reversed(getattr(rules, step[0])(cases.pop(), *listed(step[1:], ARITY[step[0]])))
            facts = len(cases) * len(cases[-1].facts) if cases else 0
            need(len(cases) <= MOST_CASES and facts <= MOST_FACTS, "too many cases are open at once", MemoryError)
        where = f"The proof fails after its last step, number {len(steps)}"
        need(not cases, "a case is left open")
        unproved = [number for number, step in enumerate(steps, 1) if step[0] == "engine"]
        return RESTS_ON_ENGINE if unproved else PROVED, report(market, components, unproved)
    except Fails as failure:
        return code, f"{where}: {failure}."
    except MemoryError as error:
        return NO_CERTIFICATE, f"This is too large to check: {str(error) or 'the memory ran out'}."


def audit_file(path: str) -> tuple[int, str]:
    try:
        with open(path, "rb") as file:
            return audit(file.read(MOST_BYTES + 1))
    except (OSError, MemoryError) as error:
        return NO_CERTIFICATE, f"There is no certificate to check: {error}."


def main(arguments: Sequence[str]) -> int:
    usage = NO_CERTIFICATE, "There is no certificate to check: give one file, as in: python audit.py FILE."
    code, text = audit_file(arguments[0]) if len(arguments) == 1 else usage
    stream = sys.stderr if code in (FAILS, NO_CERTIFICATE) else sys.stdout
    try:
        print(text, file=stream, flush=True)
    except OSError:  # a closed pipe says nothing about the proof; left open, it would change the exit code
        with suppress(OSError):
            stream.close()
    return code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
