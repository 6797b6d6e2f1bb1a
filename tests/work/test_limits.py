"""Whatever can take long stops at its time limit, at Ctrl-C and when its worker dies, and keeps what it had finished.

No test here is timed. Each puts a step that never ends into the work, in a forked worker that inherits it.
"""

import inspect
import json
import os
import pickle
import signal
import sys
import time
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

from benchmarks import markets
from hzexact import (
    InputError,
    Market,
    NotSettled,
    ParametricMarket,
    catalog,
    demand,
    lottery,
    lp,
    prove,
    solve,
    symbolic,
    verify,
)
from hzexact._work import messages, process
from hzexact._work.deadline import TimeUp
from hzexact._work.runner import Run
from hzexact.symbolic import Argument
from hzexact.testing import check

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

TESTS = os.getpid()
RIVALS = {"utilities": [[1, 0], [1, 0]]}
WITH_T = {"utilities": [["t", 1], [1, 0]], "parameter": {"name": "t", "range": "[0, 2]"}}
EVEN = [["1/2", "1/2"], ["1/2", "1/2"]]
FILES = {
    "m.json": RIVALS,
    "t.json": WITH_T,
    "p.json": {"prices": [2, 0]},
    "x.json": {"allocation": EVEN},
    "unfair.json": {"prices": [0, 0], "allocation": [[1, 0], [0, 1]]},
    "g.json": {"nodes": ["u", "v"], "edges": [["u", "v"]]},
    "e.json": RIVALS | {"expect": {"is_equilibrium": {"prices": [2, 0]}}},
    "w.json": RIVALS | {"expect": {"best_welfare": 1}},
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(process, "can_fork", lambda: True)
    for module in "_api.search", "_work.runner":
        monkeypatch.setattr(f"hzexact.{module}.GRACE", 0.05)
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(json.dumps(content))
    Path("f.cnf").write_text("p cnf 3 2\n1 2 3 0\n-1 2 3 0\n")


def hang():
    time.sleep(60)
    pytest.fail("nothing stopped it")


def die():
    assert os.getpid() != TESTS, "it is not in a worker"
    os.kill(os.getpid(), signal.SIGKILL)


def ctrl_c():
    assert os.getpid() != TESTS, "it is not in a worker"
    os.kill(os.getppid(), signal.SIGINT)
    hang()


def out_of_memory():
    raise MemoryError


STOPS = {die: "killed", ctrl_c: "interrupted", out_of_memory: "memory"}
EACH_STOP = pytest.mark.parametrize("stop", STOPS, ids=lambda stop: stop.__name__)


@pytest.fixture
def stuck_at(monkeypatch):
    """Calls of a function meet a stop, once `after` of them have passed."""

    def patch(name, stop=hang, after=0):
        original, calls = resolve_name(name), []

        def stuck(*arguments, **options):
            calls.append(1)
            return original(*arguments, **options) if len(calls) <= after else stop()

        monkeypatch.setattr(name.replace(":", "."), stuck)

    return patch


SLOW_STEPS = {
    "verify m.json p.json": "hzexact._core.completion:allocation_for",
    "verify m.json x.json": "hzexact._core.completion:prices_for",
    "verify m.json --prices 2.0,0 --rounded": "hzexact._core.completion:allocation_for",
    "verify t.json p.json": "hzexact._core.completion:allocation_for",
    "demand m.json --prices 2,0": "hzexact._core.demand:optima",
    "demand t.json --prices 2,0": "hzexact._core.demand:optima",
    "check e.json": "hzexact._core.completion:allocation_for",
    "check w.json": "hzexact._cases.solution:_Extremes._range",
    "lottery m.json x.json": "hzexact._transport:Transport.balance",
    "plot m.json p.json -o x.svg": "hzexact._core.completion:allocation_for",
    "solve m.json": "hzexact._cases.tree:Node.branch",
    "solve m.json --ranges": "hzexact._cases.solution:_Extremes._range",
    "solve m.json --unnormalized": "hzexact._cases.family:rescaled",
    "solve m.json --certificate c.json": "hzexact._certificate.prove:prove",
    "solve t.json": "hzexact._parametric.solve:leaves",
    "prove m.json p_1=2": "hzexact._claims.exact:search",
    "prove t.json p_1=2": "hzexact._claims.parametric:leaves",
    "extremes m.json p_1": "hzexact._claims.exact:search",
    "find m.json": "hzexact._api.find:certified",
    "audit m.json": "hzexact.audit:audit",
    "reduce sat f.cnf --solve": "hzexact._reductions.sat:best_assignment",
    "reduce threshold g.json --m 2 --solve": "hzexact._reductions.threshold_run:solve_model",
}


@pytest.mark.parametrize("command", SLOW_STEPS)
def test_a_commands_limit_holds(cli, stuck_at, command):
    stuck_at(SLOW_STEPS[command])
    ran = cli(*command.split(), "--time-limit", 0.15)
    assert ran.code == 3 and "time limit" in ran.out + ran.err


@pytest.mark.parametrize("command", SLOW_STEPS)
def test_a_commands_worker_dies(cli, stuck_at, command):
    stuck_at(SLOW_STEPS[command], die)
    ran = cli(*command.split(), "--time-limit", 600)
    assert ran.code == 3 and "killed" in ran.out + ran.err


@pytest.mark.parametrize("command", [own for own in SLOW_STEPS if own.split()[0] in ("verify", "demand", "lottery")])
def test_a_limit_that_is_not_reached_changes_nothing(cli, command):
    assert cli(*command.split(), "--json", "--time-limit", 600) == cli(*command.split(), "--json")


@EACH_STOP
def test_finished_regimes_are_kept(cli, stuck_at, stop):
    """A1 likes G2 better while t < 1, so the first regime ends there."""
    stuck_at("hzexact._parametric.regimes:Joiner.last", stop, after=1)
    ran = cli("solve", "t.json", "--json", "--time-limit", 600)
    assert ran.code == 3 and STOPS[stop] in ran.json["unsettled"] and not ran.json["complete"]
    assert [(own["low"], own["high"]) for own in ran.json["regimes"]] == [("0", "1")]


@EACH_STOP
@pytest.mark.parametrize(("allocation", "code", "holds"), [([[0, 1], [1, 0]], 3, None), ([[1, 0], [0, 1]], 1, False)])
def test_a_verdict_on_part_of_a_range_is_no_proof(cli, write, stuck_at, stop, allocation, code, holds):
    """At no cost each must have a favourite, which for t < 1 is the first allocation."""
    stuck_at("hzexact._parametric.regimes:Joiner.last", stop, after=1)
    arguments = "verify", "t.json", write({"prices": [0, 0], "allocation": allocation}), "--time-limit", 600
    ran, text = cli(*arguments, "--json"), cli(*arguments).out
    assert (ran.code, ran.json["holds"], len(ran.json["regimes"])) == (code, holds, 1)
    assert "INCOMPLETE" in text and ("Refuted" in text) == (code == 1) and "Holds throughout" not in text
    with pytest.raises((NotSettled, KeyboardInterrupt)) as caught:
        verify(ParametricMarket(WITH_T["utilities"], parameter="t", range="[0, 2]"), [0, 0], allocation, time_limit=600)
    answer = pickle.loads(pickle.dumps(caught.value)).answer
    assert len(answer.regimes) == 1 and answer.holds is holds and not answer


def test_ctrl_c_in_a_check_keeps_what_was_checked_and_lists_the_rest(cli, write, stuck_at):
    def interrupt():
        raise KeyboardInterrupt

    expect = {"is_equilibrium": [{"prices": [2, 0]}, {"prices": [2, 0]}], "components": 1}
    paths = write(RIVALS | {"expect": expect}), "w.json"
    stuck_at("hzexact._core.completion:allocation_for", interrupt, after=1)
    ran = cli("check", *paths, "--json")
    assert ran.code == 3 and [own["status"] for own in ran.json["outcomes"]] == ["passed"] + ["not settled"] * 3
    with pytest.raises(KeyboardInterrupt) as caught:
        check(*paths)
    assert len(caught.value.answer.outcomes) == 4 and not caught.value.answer


def test_a_check_goes_on_after_an_expectation_that_is_not_settled(cli, write, stuck_at):
    stuck_at("hzexact._core.completion:allocation_for", die)
    wrong = write(RIVALS | {"expect": {"is_equilibrium": FILES["unfair.json"]}})
    ran = cli("check", "e.json", wrong, "--json", "--time-limit", 600)
    assert ran.code == 1 and [own["status"] for own in ran.json["outcomes"]] == ["not settled", "failed"]


@EACH_STOP
def test_a_verdict_is_kept_if_fairness_is_not_decided(cli, stuck_at, stop):
    """A2 has what both like less. At eps = 1 that is excused."""
    stuck_at("hzexact._core.verify:improvement", stop)
    for options, code in [([], 1), (["--eps", 1], 0), (["--eps", 1, "--fairness"], 3)]:
        ran = cli("verify", "m.json", "unfair.json", "--json", "--time-limit", 600, *options)
        assert (ran.code, ran.json["envy_free"], ran.json["pareto_optimal"]) == (code, False, None)


@pytest.mark.parametrize("stop", [die, ctrl_c])
def test_the_limit_covers_the_printing(cli, monkeypatch, stop):
    def rendered(output, solution):
        return stop() if solution.complete else solution.to_json()

    monkeypatch.setattr("hzexact._cli.output.Output.rendered", rendered)
    monkeypatch.setattr("hzexact._cli.solve.FEW_PIECES", 1)
    ran = cli("solve", "indifferent", "--time-limit", 600, "--json")
    assert ran.code == 3 and ran.json["complete"] is False and "printed" in ran.err
    assert [piece["family"] for own in ran.json["components"] for piece in own["pieces"]] == [None]


@EACH_STOP
def test_a_list_stays_whole_if_its_unnormalized_prices_are_not_reached(cli, stuck_at, stop):
    stuck_at("hzexact._cases.family:rescaled", stop)
    ran = cli("solve", "disconnected", "--unnormalized", "--json", "--time-limit", 600)
    assert (ran.code, ran.json["complete"], len(ran.json["components"])) == (3, True, 3)
    assert "unnormalized" in ran.json["unsettled"] and STOPS[stop] in ran.err


@EACH_STOP
def test_a_solution_is_kept_if_it_cannot_be_drawn(cli, stuck_at, stop):
    stuck_at("hzexact._cases.solution:_Extremes._range", stop)
    ran = cli("plot", "indifferent", "-o", "x.svg", "--time-limit", 600)
    assert ran.code == 3 and "nothing was drawn" in ran.err and "The list is complete" in ran.out


@EACH_STOP
def test_a_stopped_census_says_how_far_it_got(cli, monkeypatch, stop):
    def at_the_third(blank, *rest):
        return stop() if blank.index == 2 else filled_in(blank, *rest)

    module = import_module("hzexact._api.census")
    filled_in = module.filled_in
    monkeypatch.setattr(module, "filled_in", at_the_third)
    ran = cli("census", "2x2", "--values", "0,1", "--time-limit", 600)
    assert ran.code == 3 and "incomplete. So far: 2 markets" in ran.err and len(ran.out.splitlines()) == 2


def functions():
    market = Market(**RIVALS)
    solution = solve(catalog.load("indifferent"))
    (component,) = solution.components
    table = symbolic.GadgetTable({"A": ("2*k", {"G": 1})}, {"G": "k"}, assuming="k >= 1")
    return {
        "hzexact._core.completion:allocation_for": [
            lambda **limit: verify(market, [2, 0], **limit),
            lambda **limit: solution.locate([2, 0], **limit),
            lambda **limit: component.contains([2, 0], **limit),
        ],
        "hzexact._core.demand:optima": [lambda **limit: demand(market, [2, 0], **limit)],
        "hzexact._transport:Transport.balance": [lambda **limit: lottery(market, EVEN, **limit)],
        "hzexact._lp.program:certifies": [
            lambda **limit: lp.maximize([1], [([1], "<=", 1)], **limit),
            lambda **limit: lp.minimize([1], **limit),
        ],
        "hzexact._cases.facts:highest": [
            solution.welfare_range,
            lambda **limit: solution.price_range(0, **limit),
            lambda **limit: component.value_range(0, **limit),
        ],
        "hzexact._cases.family:rescaled": [component.unnormalized],
        "hzexact.symbolic._expand:coefficients": [lambda **limit: symbolic.expand("1/(m + 1)", "m", 3, **limit)],
        "hzexact.symbolic._construction:counterexample": [
            lambda **limit: symbolic.Construction({"g": table}, **limit).at({"k": 2})
        ],
    }


def test_a_functions_limit_holds(stuck_at):
    calls = functions()
    for call in (call for own in calls.values() for call in own):
        assert call(time_limit=600) == call()
    for step, own in calls.items():
        stuck_at(step)
        for call in own:
            with pytest.raises(NotSettled, match="time limit"):
                call(time_limit=0.02)


def test_bad_input_is_refused_however_short_the_time():
    with pytest.raises(InputError, match="prices"):
        verify(Market(**RIVALS), [2, 0, 0], time_limit=1e-9)


def test_an_arguments_steps_have_a_limit_and_it_goes_on_after_one(stuck_at, monkeypatch):
    proof = Argument("The sum of the prices", "prices <= 2*n", "eps <= 1", time_limit=600)
    by = proof.hypotheses, proof.definition("budget", "any")
    spent = proof.add_up("any", "cost[any] <= 2", *by)
    stuck_at("hzexact.symbolic._argument:counterexample")
    for step in [
        lambda **limit: proof.step("prices <= 3*n", spent, **limit),
        lambda **limit: proof.let("twice", "2*n", **limit),
        lambda **limit: proof.add_up("any", "cost[any] <= 3", *by, **limit),
        lambda **limit: proof.qed(spent, **limit),
    ]:
        with pytest.raises(NotSettled, match="time limit"):
            step(time_limit=0.02)
    monkeypatch.undo()
    monkeypatch.setattr(process, "can_fork", lambda: True)
    assert proof.qed(spent).name == "The sum of the prices"
    with pytest.raises(NotSettled, match="time limit"):
        Argument("Too short", "n >= 0", time_limit=1e-9)


def test_each_step_of_an_argument_takes_a_limit():
    steps = [own for _, own in inspect.getmembers(Argument, inspect.isfunction) if not own.__name__.startswith("_")]
    deciding = [inspect.signature(own).parameters for own in steps if "by" in inspect.signature(own).parameters]
    assert len(deciding) >= 6 and all("time_limit" in parameters for parameters in deciding)


def test_a_stop_without_words_is_still_a_stop():
    def gives_up():
        yield "part"
        raise NotSettled

    finished, unsettled = Run().collect(gives_up)
    assert finished == ["part"] and unsettled


def test_a_task_that_never_pauses_is_stopped_too():
    def endless():
        while True:
            yield "more"

    assert Run.of(0.1).latest(endless, start="more") == ("more", str(TimeUp()))


def test_sending_a_large_market_counts_against_the_limit(monkeypatch):
    looks = iter([False] * 20 + [True])
    monkeypatch.setattr(messages, "has_passed", lambda deadline: next(looks))
    with pytest.raises(TimeUp):
        messages.packed(markets.no_ties(8, 0), deadline=0)


@pytest.mark.parametrize("market", [RIVALS, {"utilities": WITH_T["utilities"], "parameter": "t", "range": "[0, 2]"}])
def test_multiplying_out_a_claim_counts_against_the_limit(market, stuck_at, monkeypatch):
    """It has 4,096 cases, and none is begun."""
    claim = " + ".join(f"|p_1 - {k}|" for k in range(12)) + " > 0"
    stuck_at("hzexact._claims.translate:_times", lambda: pytest.fail("it went on"))
    kind = ParametricMarket if "parameter" in market else Market
    monkeypatch.setattr("hzexact._work.runner.GRACE", 0)
    assert prove(kind(**market), claim, time_limit=1e-9).unsettled == str(TimeUp())


def test_a_rounded_candidate_stays_refuted_if_its_least_eps_is_not_reached(cli, stuck_at, monkeypatch):
    """Two agents have two dollars, so no good costs 9."""
    monkeypatch.setattr("hzexact._api.rounded._SMALL", 0)
    stuck_at("hzexact._core.completion:allocation_for", die)
    ran = cli("verify", "m.json", "--prices", "9.0,0.0", "--rounded", "--time-limit", 600)
    assert ran.code == 1 and "Least eps (Definition 2.3): not decided" in ran.out
