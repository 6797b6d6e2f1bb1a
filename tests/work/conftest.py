import sys

import pytest

from hzexact._work import process


@pytest.fixture(params=["fork", "fresh"])
def either_start(request, monkeypatch):
    """Workers are forks, as in a plain script on Linux, or fresh interpreters, as on macOS, Windows and in Jupyter."""
    if request.param == "fork" and sys.platform != "linux":
        pytest.skip("only Linux forks")
    monkeypatch.setattr(process, "can_fork", lambda: request.param == "fork")
    return request.param


@pytest.fixture
def fresh(monkeypatch):
    monkeypatch.setattr(process, "can_fork", lambda: False)
