"""The checker can fail: on seeded changes, on forgeries aimed at each rule, and on files that are no certificates."""

import ast
import json
import random
import shutil
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest

from hzexact import Market, exact, solve
from hzexact import audit as checker
from hzexact.audit import audit

from .samples import MARKETS, check, sample, steps_of

STORED = Path(__file__).parents[1] / "data/formats/certificate-1.json"
SPLITS = ("sign", "kind", "free")
each_sample = pytest.mark.parametrize("name", MARKETS)


def refused(data, complaint=""):
    code, words = check(data)
    return code == 1 and complaint in words


def test_it_uses_only_exact_arithmetic_from_the_standard_library():
    source = Path(checker.__file__).read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    imported = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    imported |= {"." * node.level + (node.module or "") for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Constant) and isinstance(node.value, float) for node in nodes)
    assert not any(isinstance(node, ast.Assert) for node in nodes)  # python -O would skip it


def test_a_copy_alone_checks_a_stored_certificate(tmp_path):
    shutil.copy(checker.__file__, tmp_path)
    command = [sys.executable, "-I", "-S", "audit.py", STORED]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0 and "is exactly 1." in ran.stdout and "with utilities 2, 4, 0, 8" in ran.stdout


def is_true(data):
    """Whether what a certificate claims agrees with the solver."""
    solution = solve(Market(**data["market"]), cheapest=data["cheapest"])
    found = [solution.locate(own["prices"], own["allocation"]) for own in data["components"]]
    pairs = list(zip(data["components"], found, strict=True))
    return (
        all(found)
        and len(set(map(id, found))) == len(found)
        and (len(found) == len(solution.components) or any(own["shape"] == "not-shown-connected" for own, _ in pairs))
        and all(true.price_dimension == 0 for own, true in pairs if own["shape"] in ("point", "prices"))
        and all(true.allocation_unique for own, true in pairs if own["shape"] == "point")
    )


@each_sample
def test_another_market_or_definition_is_refused_unless_the_proof_stays_true(name):
    rng, refusals = random.Random(name), 0
    for change in range(8):
        data = sample(name)
        market = data["market"]
        if change == 0:
            data["cheapest"] = not data["cheapest"]
        elif change == 1:
            market["demands"][0] = str(Fraction(market["demands"][0]) + 1)
            market["supplies"][-1] = str(Fraction(market["supplies"][-1]) + 1)
        else:
            row = rng.choice(market["utilities"])
            j = rng.randrange(len(row))
            row[j] = str(Fraction(row[j]) + rng.choice([-1, 1]) * Fraction(1, rng.choice([1, 3, 10**9])))
        own = checker.Market(market, data["cheapest"])  # a forger would restate the types too
        data["merged"] = [own.r, own.d, own.s, own.may_overpay]
        code, _ = check(data)
        refusals += code == 1
        assert code == 1 or is_true(data)
    assert refusals >= 4


def test_the_definition_matters_where_an_agent_may_overpay():
    assert refused(sample("overpaying") | {"cheapest": True}, "the other definition")
    assert refused(sample("cheapest") | {"cheapest": False, "merged": sample("overpaying")["merged"]}, "at step")


@each_sample
def test_a_changed_member_or_a_dropped_or_doubled_component_is_refused(name):
    for k in range(len(sample(name)["components"])):
        moved, dropped, doubled = sample(name), sample(name), sample(name)
        moved["components"][k]["allocation"][0][0] = "1/7"
        del dropped["components"][k]
        doubled["components"].append(doubled["components"][k])
        assert refused(moved, f"component {k + 1}") and refused(dropped) and refused(doubled, "boxes touch")


@each_sample
def test_a_multiplier_that_is_changed_fails_at_its_step_unless_the_claim_still_follows(name):
    rng, codes = random.Random(name), []
    for _ in range(8):
        data = sample(name)
        sums = [(k, step) for k, step in enumerate(data["proof"], 1) if step[0] in ("fact", "empty") and step[-1][1:]]
        number, step = rng.choice(sums)
        rng.choice(step[-1][1:])[0] += rng.choice([-1, 1])
        code, words = check(data)
        assert code == 0 or f"fails at step {number} ({step[0]})" in words
        codes.append(code)
    assert codes.count(1) >= 4  # the others change a term that is constant in its case, or a contradiction's only one


def subtree_end(data, start):
    open_cases, sizes = 1, {"sign": 2, "kind": 2, "free": len(data["market"]["supplies"]), "fact": 1, "zero": 1}
    for place in range(start, len(data["proof"])):
        rule, *arguments = data["proof"][place]
        goes_on = rule == "inside" and data["components"][arguments[0] - 1]["shape"] != "not-shown-connected"
        open_cases += sizes.get(rule, goes_on) - 1
        if not open_cases:
            return place + 1


@each_sample
def test_a_dropped_subtree_or_a_changed_branch_is_refused(name):
    rng = random.Random(name)
    splits = [k for k, step in enumerate(sample(name)["proof"]) if step[0] in SPLITS]
    for place in rng.sample(splits, min(4, len(splits))):
        dropped, unsplit, excused = sample(name), sample(name), sample(name)
        end = subtree_end(dropped, place + 1)
        del dropped["proof"][place + 1 : end]
        del unsplit["proof"][place]
        excused["proof"][place + 1 : end] = [["engine"]]
        assert refused(dropped) and refused(unsplit)
        code, words = check(excused)
        assert code == 3 and f"rest on the engine: {place + 2}.\n" in words and "Proved" not in words
    for k in range(len(steps_of(sample(name), "sign"))):
        flipped = sample(name)
        step = steps_of(flipped, "sign")[k]
        step[2] = {variable: -a for variable, a in step[2].items()}
        assert refused(flipped)


@pytest.mark.parametrize(
    ("name", "shape"),
    [("prices", "point"), ("cheapest", "prices"), ("cheapest", "point"), ("overpaying", "connected")],
)
def test_a_shape_cannot_be_overstated(name, shape):
    data = sample(name)
    for component in data["components"]:
        component["shape"] = shape
    assert refused(data)


def test_like_agents_who_can_trade_are_no_point():
    """Any matching is an equilibrium here, though the pooled totals are always (1, 1)."""
    member = {"prices": [0, 0], "allocation": [[1, 0], [0, 1]], "shape": "point", "boxes": [[[0, 0], [0, 0]]]}
    data = sample("cheapest") | {"market": {"utilities": [[1, 1], [2, 2]]}, "components": [member]}
    assert refused(data, "like agents can trade")


@pytest.mark.parametrize(
    ("prices", "allocation", "complaint"),
    [
        (["1/2", "1/4"], [[0, 1], [1, 0]], "least price"),
        ([0, -1], [[0, 1], [1, 0]], "least price"),
        ([0, 0], [[1, 0], [1, 0]], "does not clear"),
        ([0, 0], [[-1, 2], [2, -1]], "unit bundles"),
        ([2, 0], [[0, 1], [1, 0]], "budget"),
        (["3/2", 0], [["1/2", "1/2"], ["1/2", "1/2"]], "overpays"),
        ([0, 1], [[0, 1], [1, 0]], "overpays"),
    ],
)
def test_each_condition_of_the_definition_is_checked(prices, allocation, complaint):
    data = sample("cheapest")
    data["components"][0] |= {"prices": prices, "allocation": allocation}
    assert refused(data, complaint)


def test_a_better_good_or_mix_is_seen():
    data = sample("overpaying")
    data["components"][0] |= {"prices": [1, 0], "allocation": [[1, 0], [0, 1]]}
    assert refused(data, "group 2 can afford a better good")
    data["components"][0] |= {"prices": ["3/2", 0], "allocation": [["1/2", "1/2"], ["1/2", "1/2"]]}
    assert refused(data, "group 2 can afford a better mix")


CLAIM_ALL = ["empty", [[1]]]
FORGERIES = {
    "a bare claim": ([CLAIM_ALL], "no contradiction"),
    "a negative weight": ([["fact", 1, {"l1": -1}, [[1], [-1, "rate 1"]]]], "must be positive"),
    "a zero weight on a strict fact": ([["empty", [[1], [0, "rate 1"]]]], "must be positive"),
    "a zero multiplier": ([["fact", 1, {"1": -1}, [[0]]]], "positive whole multiplier"),
    "a multiplier that may be 0": (
        [["fact", 1, {"p2": 1}, [[1, "price 1"], [1, "price 1", "price 2"]]]],
        "one positive",
    ),
    "a negative constant": ([["fact", 1, {"p1": 1, "1": -1}, [[1], [1, "price 1"]]]], "do not add up"),
    "true as a weight": ([["fact", 1, {"p1": 1}, [[1], [True, "price 1"]]]], "whole weight"),
    "a float as a coefficient": ([["fact", 1, {"p1": 1.0}, [[1], [1, "price 1"]]]], "whole coefficients"),
    "a fact in place of a budget": ([["fact", "budget 1", {"1": 1}, [[1]]], ["kind", 1]], "whole number"),
    "a slack of one who may overpay": ([["empty", [[1], [1, "slack 1 1"]]]], "not known here"),
    "a fact of the other branch": ([["kind", 1], ["engine"], ["empty", [[1], [1, "slack 1 1"]]]], "not known here"),
    "a budget as an equation": ([["kind", 1], ["engine"], ["empty", [[1], [-1, "budget 1"]]]], "must be positive"),
    "an unproved equation": ([["zero", "price 1", [[1]]]], "do not add up"),
    "a quadratic equation": ([["zero", "budget 1", [[1]]]], "only a linear fact"),
    "a high degree": ([["empty", [[1], [1, "budget 1", "price 1"]]]], "degree above 2"),
    "a gauge's name": ([["sign", 1, {"a1": 1}]], "unknown variable"),
    "type 0": ([["kind", 0]], "from 1 to 2"),
    "type -1": ([["kind", -1]], "from 1 to 2"),
    "no rule": ([["__init__", 1, 2]], "names no rule"),
    "a step too many": ([["engine"], ["engine"]], "no case is left"),
    "no steps": ([], "left open"),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_forged_steps(forgery):
    steps, complaint = FORGERIES[forgery]
    assert refused(sample("overpaying") | {"proof": steps}, complaint)


def test_a_hub_must_suit_its_case_and_lie_inside():
    data = sample("hubs")
    hubs = steps_of(data, "hub")
    hubs[-1][3] = hubs[-1][3] % len(data["market"]["supplies"]) + 1
    assert refused(data, "not free in both")
    data = sample("hubs")
    for step in steps_of(data, "hub"):
        step[2] = 1
    assert refused(data, "(hub)")
    for name in "hubs", "cheapest":
        data = sample(name)
        data["proof"] = [step for step in data["proof"] if step[0] != "inside"]
        assert refused(data, "not inside")


def test_a_hub_must_be_best_for_each_type():
    all_free = []
    for j in 1, 2:
        all_free += [["sign", j, {f"p{j}": 1}], ["engine"], ["zero", f"price {j}", [[1], [1, j]]]]
    member = {"prices": [0, 0], "allocation": [[0, 1], [1, 0]], "shape": "connected", "boxes": [[[0, 0], [0, 0]]]}
    data = sample("cheapest") | {"components": [member]}
    plain = [[1]]
    ending = [["inside", 1, 1, [[plain, plain]] * 2], ["hub", 1, 1, 1, [plain] * 2]]
    for kinds, complaint in [
        ([], "kind of type 1 is not decided"),
        ([["kind", 1]], "best for type 1"),  # she would have money left
        ([["kind", 1], ["engine"]], "best for type 1"),  # her slack is not known to be 0
    ]:
        assert refused(data | {"proof": all_free + kinds + ending}, complaint)


def test_a_path_must_have_no_gap():
    data = sample("overpaying")
    far = {"from": 1, "prices": [2, 0], "allocation": [["1/2", "1/2"], ["1/2", "1/2"]]}
    data["components"][0] |= {"prices": [0, 0], "allocation": [[0, 1], [1, 0]], "path": [far]}
    assert refused(data, "gap")


def test_a_box_must_hold_its_cases():
    data = sample("cheapest")
    data["components"][0]["boxes"] = [[[price, price] for price in data["components"][0]["prices"]]]
    assert refused(data, "(inside)")


def alone_step(data):
    return next(step for step in steps_of(data, "alone") if step[2])


def test_a_point_is_alone_only_within_steep_walls():
    wide, swapped, bare = (sample("irrational") for _ in range(3))
    for gauge in alone_step(wide)[2]:
        gauge[1:] = [-1000, 1000]
    alone_step(swapped)[4].reverse()
    alone_step(bare)[4][0] = []
    assert all(refused(data, "not steep enough") for data in (wide, swapped, bare))
    assert refused(sample("irrational") | {"proof": [["alone", 1, [], [], []]]}, "p1 is left")
    lifted = sample("irrational")
    alone_step(lifted)[4][0].append([1, "price 3"])
    assert refused(lifted, "positive at the member")


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"interval": [1000, 1001]}, "does not change sign"),
        ({"poly": [0, 0, 0]}, "positive degree"),
        ({"poly": [1]}, "positive degree"),
    ],
)
def test_theta_must_be_a_root(change, complaint):
    data = sample("irrational")
    data["components"][0]["field"] |= change
    assert refused(data, complaint)


def test_the_sign_of_a_polynomial_in_theta_is_right_or_is_not_given():
    """θ is -2, as a root of x³ + 8, so that the truth is plain."""
    rng, given = random.Random(0), 0
    for _ in range(600):
        g = [Fraction(rng.randint(-9, 9)) for _ in range(3)]
        interval = [-2 - Fraction(rng.randint(1, 9), 4), -2 + Fraction(rng.randint(1, 9), 4) ** 3 / 8]
        truth = g[0] - 2 * g[1] + 4 * g[2]
        with suppress(checker.Fails):
            assert checker.compare(checker.InTheta([8, 0, 0, 1], interval, g), 0) == (truth > 0) - (truth < 0)
            given += 1
    assert given > 50


def test_an_irrational_member_is_not_its_conjugate_and_a_reducible_polynomial_proves_nothing_false():
    data = sample("irrational")
    stated = data["components"][0]["prices"][1]
    assert exact(stated) == exact("(23 - sqrt(17))/32")
    stated["interval"] = ["4/5", "9/10"]  # around (23 + sqrt(17))/32
    assert refused(data, "another member")
    data = sample("irrational")
    data["components"][0]["field"]["poly"].insert(0, 0)
    assert refused(data)


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda text: text[: len(text) // 2], "cut off"),
        (lambda text: b"\xff\xfe\x00", "not JSON"),
        (lambda text: "[" * 100_000, "nested too deeply"),
        (lambda text: text.replace('"proof": [', '"proof": [' + "[" * 50 + "]" * 50 + ","), "nested too deeply"),
        (lambda text: text.replace('"proof": [', '"proof": [' + '["sign",1,{}],' * 2001), "too many cases"),
        (lambda text: text.replace('"A2"', '"A1"'), "distinct"),
        (lambda text: text.replace('"A2"', "[1.5]"), "texts"),
        (lambda text: text.replace('"A2"', '"A   Proved:"'), "unpadded"),
        (lambda text: text.replace("A2", "A" * 61), "short"),
        (lambda text: text.replace('"proof": [', '"proof": [' + "9" * 10**5 + ","), "4000 digits"),
        (lambda text: text.replace('"proof": [', '"cheapest": true, "proof": ['), "repeated"),
        (lambda text: text.replace('"cheapest": true', '"cheapest": 1'), "true or false"),
        (lambda text: text.replace('"demands"', '"demand"'), "none unknown"),
        (lambda text: text.replace('"utilities": [["1"', '"utilities": [["1e999999999"'), "fraction"),
        (lambda text: text.replace('"utilities": [["1"', '"utilities": [[NaN'), "fraction"),
        (lambda text: text.replace('"demands": ["1"', '"demands": ["2"'), "must be equal"),
        (lambda text: text.replace('"demands": ["1", "1"', '"demands": ["3", "-1"'), "positive"),
        (lambda text: text.replace("certificate/1", "certificate/2"), "format"),
    ],
)
def test_what_is_no_certificate(spoil, complaint):
    code, words = audit(spoil(json.dumps(sample("cheapest"))))
    assert code == 2 and complaint in words and "\n" not in words


def test_a_file_that_is_too_large_or_missing(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(checker, "MOST_BYTES", 100)
    assert "larger than" in cli("audit", STORED).err
    assert [cli("audit", path).code for path in (STORED, tmp_path, tmp_path / "none")] == [2, 2, 2]


def places(data):
    for key in range(len(data)) if isinstance(data, list) else data if isinstance(data, dict) else ():
        yield data, key
        yield from places(data[key])


@pytest.mark.parametrize("name", ["cheapest", "irrational"])
def test_junk_in_any_place_gets_a_verdict_and_no_traceback(name):
    rng, codes = random.Random(name), set()
    for _ in range(100 if name == "cheapest" else 12):
        data = sample(name)
        holder, key = rng.choice(list(places(data if name == "cheapest" else [data["components"], alone_step(data)])))
        holder[key] = rng.choice([None, True, -1, 0, 0.5, "", "x", [], [[]], {}, {"1": {}}, [0, 0], 10**30])
        codes.add(check(data)[0])
    assert 1 in codes and codes <= {0, 1, 2}


def test_a_stated_root_must_be_the_only_one_in_its_interval():
    data = sample("irrational")
    data["components"][0]["prices"][1]["interval"] = [0, 1]  # both of (23 ± sqrt(17))/32
    assert refused(data, "too wide")


def test_merged_is_compared_as_text():
    data = sample("cheapest")
    data["merged"][1][0] = 1.0
    assert refused(data, "another market")


@pytest.mark.parametrize("limit", ["MOST_TERMS", "MOST_FACTS", "MOST_BITS", "MOST_DEGREE"])
def test_work_is_bounded(monkeypatch, limit):
    data = sample("irrational")
    monkeypatch.setattr(checker, limit, 2)
    code, words = check(data)
    assert code == 2 and "too large to check" in words


def test_an_entry_is_no_longer_than_the_polynomial_of_theta():
    data = sample("irrational")
    data["components"][0]["field"]["prices"][0] = [0] * 4
    assert check(data) == (2, "This is too large to check: a polynomial is too long.")
