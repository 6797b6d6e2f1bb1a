"""Every script of the ledger gets through its own steps."""

import pytest

from proofs import claims


@pytest.mark.parametrize("claim", claims(), ids=lambda claim: claim.name)
def test_claim(claim):
    row = claim.run()
    assert not row.failed, row.detail
    assert row.statement and row.detail
