"""Certificates that between them use every rule."""

import json
from functools import cache

from hzexact import Market, catalog, solve
from hzexact._certificate.prove import prove
from hzexact._store.certificate import certificate_text
from hzexact.audit import audit

MARKETS = {
    "points": (catalog.load("disconnected"), False),
    "irrational": (Market([[2, 4, 0, 8], [2, 3, 0, 8], [2, 0, 5, 0], [0, 4, 5, 0]]), False),
    "segment and point": (Market([[11, 9, 14, 0], [0, 0, 10, 0]], [2, 2]), False),
    "cheapest": (Market([[1, 1], [1, 0]]), True),
    "hubs": (Market([[4, 0, 4], [5, 4, 1]], [2, 4], [2, 2, 2]), True),
    "overpaying": (Market([[1, 1], [1, 0]]), False),
    "prices": (catalog.load("disconnected-4x4"), False),
}


def text_of(solution):
    return certificate_text(solution, *prove(solution))


@cache
def _text(name):
    market, cheapest = MARKETS[name]
    return text_of(solve(market, cheapest=cheapest))


def sample(name):
    """A copy that the caller may spoil."""
    return json.loads(_text(name))


def check(data):
    return audit(json.dumps(data))


def steps_of(data, rule):
    return [step for step in data["proof"] if step[0] == rule]
