"""Lets `pytest proofs` and `pytest proofs/lemma_3_10.py` run the scripts, with one test for each claim."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path

import pytest

from ._ledger import Claim, claims_of


class Script(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        for claim in claims_of(import_module(f"proofs.{self.path.stem}")):
            yield pytest.Function.from_parent(self, name=claim.name, callobj=partial(_passes, claim))


def _passes(claim: Claim) -> None:
    row = claim.run()
    assert not row.failed, row.detail


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> Script | None:
    is_script = file_path.suffix == ".py" and not file_path.name.startswith(("_", "conftest"))
    return Script.from_parent(parent, path=file_path) if is_script else None
