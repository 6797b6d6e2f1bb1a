"""The line that shows a long run to be alive."""

import io
import json
import sys
import threading

import pytest

from hzexact import Market, symbolic, verify
from hzexact._work import process, progress
from hzexact._work.progress import Progress
from hzexact._work.runner import Run
from tests.processes import wait_for
from tests.work.test_limits import FILES, SLOW_STEPS


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    for name, seconds in {"_DELAY": 0, "_ADVICE_AFTER": 0, "_REDRAW": 0.001}.items():
        monkeypatch.setattr(progress, name, seconds)


def on_a_terminal(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    return terminal


def until_shown(terminal, words):
    """A step that has nothing to tell, and is ended with Ctrl-C once the words are on the terminal."""

    def step(*_, **__):
        wait_for(lambda: words in terminal.getvalue())
        raise KeyboardInterrupt

    return step


@pytest.mark.parametrize("command", SLOW_STEPS)
def test_a_command_shows_that_it_works_and_names_its_limit(cli, write, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("hzexact._api.search._Walk.member_from_find", lambda _: None)
    for name, content in (FILES | {"f.cnf": "p cnf 3 2\n1 2 3 0\n-1 2 3 0\n"}).items():
        write(content, name)
    terminal = on_a_terminal(monkeypatch)
    monkeypatch.setattr(SLOW_STEPS[command].replace(":", "."), until_shown(terminal, "--time-limit sets a limit"))
    assert cli(*command.split()).code == 3


def test_a_formula_shows_it_unasked(monkeypatch):
    terminal = on_a_terminal(monkeypatch)
    step = until_shown(terminal, ", time_limit sets a limit")
    monkeypatch.setattr("hzexact.symbolic._question.Question.supremum", step)
    with pytest.raises(KeyboardInterrupt):
        symbolic.infimum("x^2")
    assert terminal.getvalue().endswith(" \r")  # it is wiped


def test_a_worker_s_news_is_shown_and_it_is_still_a_fork(monkeypatch):
    threads, terminal = [], on_a_terminal(monkeypatch)
    monkeypatch.setattr(
        process, "can_fork", lambda: threads.append(threading.active_count()) or sys.platform == "linux"
    )
    before = threading.active_count()

    def task():
        yield Progress(0.25, "a remark")
        yield "result"

    with (run := Run.of(600)).showing():
        run._carry_out(task, (), lambda _: wait_for(lambda: "25.0% done" in terminal.getvalue()))
    assert "a remark" in terminal.getvalue() and "sets a limit" not in terminal.getvalue()
    assert threads == [before] == [threading.active_count()]


def test_nothing_is_shown_in_a_pipe_or_if_it_is_switched_off(cli, monkeypatch):
    monkeypatch.setattr(progress._Line, "start", lambda _: pytest.fail("a line was begun"))
    assert json.loads(cli("solve", "disconnected", "--json").out)["complete"]
    on_a_terminal(monkeypatch)
    assert verify(Market([[1, 0], [1, 0]]), [2, 0], progress=False)


def test_steps_that_are_shorter_than_the_time_between_drawings(monkeypatch):
    monkeypatch.setattr(progress, "_DELAY", 0.1)
    monkeypatch.setattr(progress, "_REDRAW", 0.1)
    terminal = on_a_terminal(monkeypatch)

    def is_shown():
        with progress.resting(wipe=False):  # as for each worker that starts
            return "working 00:" in terminal.getvalue()

    with Run().showing():
        wait_for(is_shown)
