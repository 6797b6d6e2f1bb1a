import json
import signal
import sys
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from hzexact._cli import run

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
signal.signal(signal.SIGINT, signal.default_int_handler)  # a job that a shell runs in the background ignores Ctrl-C


@pytest.fixture(autouse=True)
def same_surroundings(monkeypatch):
    """Output is not wrapped to this terminal, and z3's search does not depend on the tests that ran before."""
    monkeypatch.delenv("COLUMNS", raising=False)
    if "z3" in sys.modules:
        monkeypatch.setattr("z3.z3._main_ctx", None)


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs the command in this process: cli("solve", "disconnected", "--json")."""

    def call(*arguments):
        code = run([str(argument) for argument in arguments])
        return Ran(code, *capsys.readouterr())

    return call


@pytest.fixture
def write(tmp_path):
    """Writes text, bytes or JSON data to a new file and returns its path."""

    def to_file(content, name="input.json"):
        if not isinstance(content, str | bytes):
            content = json.dumps(content)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return to_file
