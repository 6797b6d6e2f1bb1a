"""Claims near their boundary, decided by `prove` and by z3; and a question's time beside that of the whole list.

python -m benchmarks.claims exact 500
python -m benchmarks.claims approximate 200
python -m benchmarks.claims four-by-four 40      # at ε = 1/50, as is many-types
python -m benchmarks.claims sat 3                # in so many orders of its rows and columns

`extremes` only places each claim. Whether the answer is right is for z3 to say, from the definition alone.
"""

from __future__ import annotations

import argparse
import operator
import random
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from math import floor
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import z3

from hzexact import Market, extremes, prove
from hzexact.reductions import read_cnf, sat_market

from . import peer
from .markets import grouped, with_ties
from .release import run, shuffled

EPS, MARGIN = Fraction(1, 50), Fraction(1, 20)
_BATCH = 20  # claims between two lines of figures
_CAP = 1000  # seconds for a command
_GRID = 1000  # an exact claim's bound is the extreme itself, or within two steps of this grid
_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Formula(NamedTuple):
    text: str
    for_peer: Any


class Claim(NamedTuple):
    """`failure` is for z3: the assumption holds, and the claim does not."""

    market: Market
    text: str
    assuming: str | None
    cheapest: bool
    eps: Fraction | None
    failure: Any


def quantities(market: Market) -> list[list[Formula]]:
    """The prices, the totals, the values and the welfare."""
    p, x = peer.unknowns(market)
    worths = [
        z3.Sum([peer.number(u) * y for u, y in zip(*own, strict=True)]) for own in zip(market.utilities, x, strict=True)
    ]
    values = [Formula(f"v_{i + 1}", worth / peer.number(market.demands[i])) for i, worth in enumerate(worths)]
    totals = [Formula(str(y), y) for row in x for y in row]
    return [[Formula(str(price), price) for price in p], totals, values, [Formula("welfare", z3.Sum(worths))]]


def _formula(market: Market, rng: random.Random) -> Formula:
    a, b = (rng.choice(kind) for kind in rng.choices(quantities(market), [4, 3, 2, 1], k=2))
    larger = z3.If(a.for_peer >= b.for_peer, a.for_peer, b.for_peer)
    forms = [
        a,
        Formula(f"{a.text} - 2*{b.text}", a.for_peer - 2 * b.for_peer),
        Formula(f"{a.text}*{b.text}", a.for_peer * b.for_peer),
        Formula(f"max({a.text}, {b.text})", larger),
    ]
    return rng.choices(forms, [3, 3, 2, 1])[0]


def _comparison(formula: Formula, relation: str, bound: Fraction) -> Formula:
    return Formula(f"{formula.text} {relation} {bound}", _RELATIONS[relation](formula.for_peer, peer.number(bound)))


def exact_claim(seed: int) -> Claim:
    """Those of even seeds are meant to be true. A third have an assumption, and a third an "or"."""
    rng, market = random.Random(f"exact claim {seed}"), with_ties(10_000 + seed // 2)
    cheapest, formula, side = rng.random() < 0.3, _formula(market, rng), rng.choice([1, -1])
    shape, condition = rng.choice(["plain", "assuming", "or"]), Formula("true", z3.BoolVal(True))
    if shape != "plain":
        other = _formula(market, rng)
        found = extremes(market, other.text, cheapest=cheapest)
        middle = Fraction(floor((float(found.low) + float(found.high)) * 4), 8) - Fraction(1, 16)  # type: ignore[arg-type]
        condition = _comparison(other, rng.choice([">=", ">"]), middle)
    found = extremes(market, formula.text, assuming=condition.text, cheapest=cheapest)
    end, is_true = found.high if side > 0 else found.low, seed % 2 == 0
    assert end is not None
    relation, bound = "<=", Fraction(floor(float(end) * side * _GRID + 0.5) + (1 if is_true else -1), _GRID) * side
    if isinstance(end, Fraction) and (found.highest if side > 0 else found.lowest) and rng.random() < 0.5:
        relation, bound = "<=" if is_true else "<", end
    claim = _comparison(formula, relation if side > 0 else relation.replace("<", ">"), bound)
    text = f"{claim.text} or not {condition.text}" if shape == "or" else claim.text
    failure = z3.And(peer.definition(market, cheapest), condition.for_peer, z3.Not(claim.for_peer))
    return Claim(market, text, condition.text if shape == "assuming" else None, cheapest, None, failure)


def approximate_definition(market: Market, eps: Fraction) -> Any:
    """Definition 2.3. By duality, the best value at these prices is the least α + μ with α·p_j + μ >= u_j."""
    assert not market.unsold  # whose last row would need the cheapest rule
    p, x = peer.unknowns(market)
    facts = [y >= 0 for row in (p, *x) for y in row] + [z3.Or([price == 0 for price in p])]
    facts += [z3.Sum([row[j] for row in x]) == peer.number(s) for j, s in enumerate(market.supplies)]
    for i, (u, size, row) in enumerate(zip(market.utilities, market.demands, x, strict=True)):
        alpha, mu = z3.Reals(f"alpha_{i} mu_{i}")
        worth = z3.Sum([peer.number(a / size) * y for a, y in zip(u, row, strict=True)])
        facts += [z3.Sum(row) == peer.number(size), alpha >= 0, alpha + mu <= worth + peer.number(eps)]
        facts += [alpha * price + mu >= peer.number(a) for price, a in zip(p, u, strict=True)]
        facts.append(z3.Sum([price * y for price, y in zip(p, row, strict=True)]) <= peer.number(size * (1 + eps)))
    return z3.And(facts)


def approximate_claim(seed: int, types: Sequence[int] = (2, 3, 3), goods: Sequence[int] = (2, 3, 3)) -> Claim:
    """With utilities in [0, 1]. By the margin, those of even seeds hold, and the others fail."""
    rng = random.Random(f"approximate claim {seed}")
    whole = grouped(rng.choice(types), 10_000 + seed, rng.choice(goods), values=5)
    sizes = (
        (None, None)
        if len(whole.agents) == len(whole.goods) and rng.random() < 0.5
        else (whole.demands, whole.supplies)
    )
    market = Market([[u / 4 for u in row] for row in whole.utilities], *sizes)
    formula, side = _formula(market, rng), rng.choice([1, -1])
    found = extremes(market, formula.text, eps=EPS, within=MARGIN / 2)
    low, high = (found.lowest_value, found.highest_value) if seed % 2 else (found.low, found.high)
    end = high if side > 0 else low
    assert isinstance(end, Fraction)
    claim = _comparison(formula, "<=" if side > 0 else ">=", end + side * (-MARGIN if seed % 2 else MARGIN))
    failure = z3.And(approximate_definition(market, EPS), z3.Not(claim.for_peer))
    return Claim(market, claim.text, None, False, EPS, failure)


def by_hzexact(claim: Claim) -> bool | None:
    return prove(claim.market, claim.text, assuming=claim.assuming, cheapest=claim.cheapest, eps=claim.eps).holds


def by_peer(claim: Claim, seconds: float) -> bool | None:
    solver = z3.SimpleSolver()
    solver.set(timeout=int(seconds * 1000))
    solver.add(claim.failure)
    return {"unsat": True, "sat": False}.get(str(solver.check()))


def timed(decide: Callable[[], bool | None]) -> tuple[bool | None, float]:
    start = time.process_time()
    return decide(), time.process_time() - start


def compare(make: Callable[[int], Claim], seeds: range, seconds: float) -> None:
    """Where z3 does not decide, its time is the limit."""
    counts, times, peers_times = Counter[str](), [], []
    for seed in seeds:
        claim = make(seed)
        ours, own_time = timed(partial(by_hzexact, claim))
        theirs, peers_time = timed(partial(by_peer, claim, seconds))
        times.append(own_time)
        peers_times.append(peers_time)
        counts[{True: "proved", False: "refuted", None: "not settled"}[ours]] += 1
        counts["z3 undecided" if theirs is None else "z3 agrees" if theirs == ours else "z3 DISAGREES"] += 1
        if ours != (seed % 2 == 0) or theirs not in (ours, None):
            print(f"seed {seed}: {claim.text}: hzexact {ours}, z3 {theirs}", flush=True)
        if len(times) % _BATCH == 0 or seed == seeds[-1]:
            tally = ", ".join(f"{count} {what}" for what, count in sorted(counts.items()))
            longest = f"{max(times):.2f} s (seed {seeds[times.index(max(times))]})"
            ratios = (
                f"{median(peers_times) / median(times):.1f} at the median, {sum(peers_times) / sum(times):.1f} in all"
            )
            print(f"{len(times)} claims: {tally}; prove: median {median(times):.3f} s, longest {longest}", end="")
            print(f"; z3's time over that: {ratios}", flush=True)


def time_sat(seeds: range) -> None:
    """Whole commands. The order of seed 0 is that of `reduce`."""
    market = sat_market(read_cnf(Path(__file__).parents[1] / "examples/formulas/two-clauses.cnf"))
    command = [sys.executable, "-m", "hzexact"]
    for seed in seeds:
        own = shuffled(market, seed) if seed else market
        ends, whole = run(command, own, _CAP, ("extremes", "market.json", "welfare")), run(command, own, _CAP)
        assert whole.components
        found = ", ".join(line.strip() for line in ends.text.splitlines() if line.startswith(("  low:", "  high:")))
        print(f"{found} in {ends.seconds:.1f} s; {whole.components} components in {whole.seconds:.1f} s", end="")
        print(f"; ratio {whole.seconds / ends.seconds:.1f}", flush=True)


SAMPLES: dict[str, Callable[[int], Claim]] = {
    "exact": exact_claim,
    "approximate": approximate_claim,
    "four-by-four": partial(approximate_claim, types=[4], goods=[4]),
    "many-types": partial(approximate_claim, types=[12, 20, 40], goods=[3, 4]),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sample", choices=[*SAMPLES, "sat"])
    parser.add_argument("count", type=int, nargs="?", default=20)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--seconds", type=float, default=1.0, help="for z3, on each claim")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.count)
    if options.sample == "sat":
        time_sat(seeds)
    else:
        compare(SAMPLES[options.sample], seeds, options.seconds)


if __name__ == "__main__":
    main()
