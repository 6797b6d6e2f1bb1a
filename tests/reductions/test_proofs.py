"""The scripts about the constructions can fail: change what one rests on, and it does."""

from fractions import Fraction

import pytest

from hzexact._reductions import gadgets as _gadgets
from hzexact._reductions import padding as _padding
from hzexact._reductions import sat as _sat
from proofs import appendix_a, fact_3_9, section_3_2_counts, section_3_small_m, section_4_gap
from proofs._ledger import forget


@pytest.fixture(autouse=True)
def nothing_remembered():
    """A row is checked once, so its result must not cross a change."""
    forget()
    yield
    forget()


def resized(group):
    return group._replace(size=group.size + 1)


def tripled(group):
    return group._replace(utilities={good: u if u == 1 else 3 * u for good, u in group.utilities.items()})


@pytest.mark.parametrize(
    ("claim", "module", "name", "change"),
    [
        (section_3_2_counts.check, _gadgets, "edge_3", resized),
        (section_3_2_counts.check, _gadgets, "offset", lambda size: size + 1),
        (section_3_2_counts.check, _gadgets, "threshold_dummies", lambda size: size + 1),
        (fact_3_9.check, _gadgets, "edge_1", resized),
        (fact_3_9.check, _gadgets, "edge_4", tripled),
        (section_4_gap.check, _sat, "welfare_bound", lambda bound: bound + Fraction(1, 24)),
        (section_4_gap.check, _sat, "welfare_bound", lambda bound: bound - Fraction(1, 24)),
        (section_4_gap.enumerated, _sat, "welfare_bound", lambda bound: bound - Fraction(1, 12)),
        (appendix_a.copies, appendix_a, "copies_for", lambda count: count - 1),
    ],
)
def test_a_change_is_noticed(monkeypatch, claim, module, name, change):
    original = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: change(original(*arguments)))
    assert claim.run().failed


def test_the_dearest_copy_is_the_wrong_price(monkeypatch):
    monkeypatch.setattr(_padding, "min", max, raising=False)
    assert appendix_a.padding.run().failed


def test_the_wrong_decoding_ends(monkeypatch):
    monkeypatch.setattr(section_3_small_m, "WRONG", range(40, 41))
    assert section_3_small_m.check.run().failed
