"""One run of the ledger, for all the tests."""

from functools import cache

from proofs import claims


@cache
def rows():
    return {claim.name: claim.run() for claim in claims()}
