import contextlib
import random
from fractions import Fraction as F
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hzexact import InputError, NotSettled, exact, verify
from hzexact._read.dimacs import _parse
from hzexact._reductions.formula import best_assignment
from hzexact.reductions import CNF, decode_sat, read_cnf, sat_market, solve_sat

FORMULAS = Path(__file__).parents[2] / "examples" / "formulas"
TWO = CNF([[1, 2, 3], [-1, -2, -3]])


def random_formula(seed, most):
    chance = random.Random(seed)
    literals = [sign * i for i in range(1, chance.randint(1, 5) + 1) for sign in (1, -1)]
    return CNF([chance.choices(literals, k=chance.randint(1, 3)) for _ in range(chance.randint(2, most))])


def satisfied(formula, values):
    return sum(any(values[abs(x) - 1] == (x > 0) for x in clause) for clause in formula.clauses)


def test_the_market_is_that_of_section_4_1():
    market = sat_market(CNF([[1], [-1]]))
    assert market.goods == ("G[x1,1]", "G[x1,2]", "G[x1,3]", "G[c1]", "G[c2]", "dummy")
    assert (market.supplies, market.demands) == ((8, 16, 8, 8, 8, 18), (16, 16, 16, 1, 16, 1))
    assert market.utilities == (
        (F(1, 128), F(1, 64), 0, 0, 0, 0),
        (0, F(1, 64), F(1, 128), 0, 0, 0),
        (0, 0, 0, F(1, 64), 0, 0),
        (F(5, 6), 0, 0, 1, 0, 0),
        (0, 0, 0, 0, F(1, 64), 0),
        (0, 0, F(5, 6), 0, 1, 0),
    )


@given(st.integers(0, 10**6))
def test_the_search_finds_a_best_assignment(seed):
    formula = random_formula(seed, 30)
    best = max(satisfied(formula, values) for values in product((True, False), repeat=formula.variables))
    assert satisfied(formula, best_assignment(formula)) == best


@pytest.mark.parametrize("seed", range(25))
def test_any_assignment_has_an_equilibrium_that_decodes_to_it(seed):
    formula = random_formula(seed, 7)
    values = tuple(random.Random(seed).choices((True, False), k=formula.variables))
    run, m, n = solve_sat(formula, values), len(formula.clauses), formula.variables
    assert verify(sat_market(formula), run.equilibrium.prices, run.equilibrium.allocation, cheapest=True)
    assert run.assignment.values == values
    k = m**3
    complete = m * F(11 * k + 5, 12 * k + 6) + F(23 * n, 8 * k) + F(2 * m, 2 * k + 1)
    assert run.satisfiable_welfare == complete
    assert bool(run) == (satisfied(formula, values) == m) == (run.welfare == complete)
    assert (run.welfare_bound is not None) == bool(run)
    assert run.welfare <= solve_sat(formula).welfare_bound


def test_the_gap(cli):
    high, low = (cli("reduce", "sat", FORMULAS / f"{a}satisfiable.cnf", "--solve", "--json") for a in ("", "un"))
    assert (high.code, low.code) == (0, 1)
    assert high.json["assignment"] == {"x1": True, "x2": True, "x3": True}
    assert F(low.json["welfare_bound"]) == 7 * F(11, 12) + F(7, 8) + F(3 * 3 + 8, 512)
    assert exact(low.json["welfare"]) < F(low.json["welfare_bound"]) < F(high.json["welfare"])


def test_a_bad_assignment_says_nothing_about_the_formula(cli):
    ran = cli("reduce", "sat", FORMULAS / "two-clauses.cnf", "--assignment", "1,1,1")
    assert ran.code == 1
    assert "but not c2" in ran.out
    assert "unsatisfiable" not in ran.out
    assert "every exact equilibrium" not in ran.out


def test_the_output_feeds_the_other_commands(cli, write):
    source = FORMULAS / "two-clauses.cnf"
    market = write(cli("reduce", "sat", source, "--json").out, "market.json")
    result = write(cli("reduce", "sat", source, "--assignment", "3 -2 1", "--json").out)
    assert cli("verify", market, result, "--cheapest").code == 0
    decoded = cli("reduce", "sat", source, "--decode", result, "--json")
    assert decoded.json["assignment"] == {"x1": True, "x2": False, "x3": True}


def test_decoding_leaves_case_13_and_vacant_gadgets_undecided():
    assert decode_sat(TWO, ["2/3", "4/3", "2/3", 0, 2, 0, "4/5", "8/5", 0, 2, 2, 0]).values == (None, None, False)
    assert decode_sat(TWO, ["2/3", "4/3", "2/3", 0, 2, 0, "4/5", "8/5", 0, 2, 2, 0]).unsatisfied == (1,)


def test_too_many_square_roots_are_not_settled():
    with pytest.raises(NotSettled, match="5 different square roots"):
        solve_sat(CNF([[i] for i in range(1, 6) for _ in range(i)]), [False] * 5)


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 3 2\n1 2 3 0\n-1 -2 -3 0\n",
        "c note\r\n\r\np  cnf 3\t2 \r\n 1 2\r\nc inside\r\n3 0 -1 -2 -3 0",
        "p cnf 3 2\n1 2 3 1 0\n-1 -2 -3 0\n%\n0\n",
        "p cnf 3 2\n+1 2 3 0\n-1 -2 -3\n",
    ],
)
def test_dimacs(write, text):
    assert read_cnf(write(text)) == TWO


@pytest.mark.parametrize(
    ("text", "options", "complaint"),
    [
        ("", [], "no line"),
        ("1 2 0\n", [], "line 1: expected"),
        ("p cnf 2 3\n1 0\n2 0\n", [], "promises 3 clauses, but there are 2"),
        ("p cnf 2 2\n1 0\n3 0\n", [], "line 3"),
        ("p cnf 2 2\n1 0\n1.5 0\n", [], "line 3"),
        ("p cnf 2 1\n1 2 0\n", [], "at least 2 clauses"),
        ("p cnf 4 2\n1 0\n1 2 3 4 0\n", [], "clause 2 has 4 literals"),
        ("p cnf 4 2\n1 0\n0\n", [], "clause 2 has 0 literals"),
        ("p cnf 999999999 2\n1 0\n2 0\n", [], "variables"),
        ("p cnf 9999 2\n1 0\n2 0\n", [], "fewer clauses or variables"),
        ("p cnf 2 2\n1 0\n2 0\n", ["--assignment", "1,-1"], "each of the 2 variables once"),
        ("p cnf 2 2\n1 0\n2 0\n", ["--assignment", "1"], "each of the 2 variables once"),
    ],
)
def test_refusals(cli, write, text, options, complaint):
    ran = cli("reduce", "sat", write(text), *options)
    assert (ran.code, ran.out) == (2, "")
    assert complaint in ran.err


def test_damaged_text_is_read_or_refused():
    chance, words, read = random.Random(0), ["0", "-0", "-3", "4", "\n", "c", "%", "p", "²", "٣", "1_0", "9" * 5000], 0
    for _ in range(1000):
        parts = ["p", "cnf", "3", "2", "\n", "1", "2", "3", "0", "\n", "-1", "-2", "0"]
        parts[chance.randrange(13)] = chance.choice(words)
        with contextlib.suppress(InputError):
            formula = _parse(" ".join(parts))
            assert all(0 < abs(x) <= formula.variables for clause in formula.clauses for x in clause)
            read += 1
    assert 0 < read < 500
