"""A step is accepted just when z3 finds no counterexample, whatever is substituted or named on the way."""

import random

import pytest
import z3

from hzexact import InputError
from hzexact.symbolic import Argument

from .oracle import COMPARE, satisfiable

NAMES = ("a", "b", "eps")


def comparison(chance):
    """As text, and for z3. A lone symbol on the left makes an equation that is substituted."""
    names = [chance.choice(NAMES) for _ in range(4)]
    w, x, y, z = map(z3.Real, names)
    left, left_value = chance.choice([("{0}", w), ("{0}*{1}", w * x), ("{0}*({1} - 1)", w * (x - 1))])
    right, right_value = chance.choice([("0", 0), ("{2} + 1", y + 1), ("{2}*{3}", y * z), ("-{2}*{3}", -y * z)])
    relation = chance.choice(["==", "<=", ">=", ">"])
    return f"{left} {relation} {right}".format(*names), COMPARE[relation](left_value, right_value)


@pytest.mark.parametrize("seed", range(2))
def test_steps_agree_with_z3(seed):
    chance, outcomes = random.Random(seed), set()
    for _ in range(30):
        (first, one), (second, two), (claim, three) = (comparison(chance) for _ in range(3))
        proof = Argument("Trial", "true")
        with proof.suppose([first, second]) as case:
            try:
                accepted = bool(proof.step(claim, case))
            except InputError:
                accepted = False
        assert accepted != satisfiable(one, two, z3.Not(three), z3.Real("eps") >= 0), (first, second, claim)
        outcomes.add(accepted)
    assert outcomes == {True, False}
