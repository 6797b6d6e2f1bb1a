"""Built-in markets, most from the literature. Every command takes one of these names in place of a file."""

from ._core.market import Market
from ._errors import InputError
from ._numbers.parse import quoted

__all__ = ["describe", "load", "names"]

_PAPER = "Chen, Chen, Peng and Yannakakis (arXiv:2107.05746)"
_ENTRIES = {
    "disconnected": (
        f"Three disconnected equilibria: Appendix B of {_PAPER}.",
        Market([["1/2", 1, 0], [0, 1, "1/2"]], demands=[2, 2], supplies=[1, 2, 1]),
    ),
    "disconnected-4x4": (
        "The same market, with its groups written out.",
        Market([["1/2", 1, 1, 0], ["1/2", 1, 1, 0], [0, 1, 1, "1/2"], [0, 1, 1, "1/2"]]),
    ),
    "introduction": (
        f"Hylland and Zeckhauser's three agents, from Section 1 of {_PAPER}. It has two equilibria.",
        Market([[100, 10, 0], [100, 10, 0], [100, 80, 0]]),
    ),
    "braverman": (
        "A point and a segment of equilibria: Section 3.2.1 of Braverman (arXiv:2106.07752).",
        Market([[11, 9, 14, 0], [0, 0, 10, 0]], demands=[2, 2]),
    ),
    "indifferent": (
        "One indifferent agent: a curve of equilibria, not all of them Pareto optimal.",
        Market([[1, 1], [1, 0]]),
    ),
    "irrational": (
        "Whole-number utilities, and a single equilibrium, whose prices involve sqrt(17).",
        Market([[2, 4, 0, 8], [2, 3, 0, 8], [2, 0, 5, 0], [0, 4, 5, 0]]),
    ),
    "only-irrational": (
        "Five agents with utilities 0, 1/2 and 1, whose only equilibrium prices involve sqrt(21).",
        Market(
            [
                [0, 0, 0, "1/2", 1],
                [0, "1/2", "1/2", "1/2", 1],
                [0, "1/2", "1/2", 1, "1/2"],
                [0, "1/2", 1, "1/2", "1/2"],
                ["1/2", "1/2", 1, 1, 0],
            ]
        ),
    ),
}


def names() -> tuple[str, ...]:
    """The names of the built-in markets.

    Returns:
        What `load` and `describe` take.

    Example:
        >>> from hzexact import catalog
        >>> "introduction" in catalog.names()
        True
    """
    return tuple(_ENTRIES)


def _entry(name: str) -> tuple[str, Market]:
    if not isinstance(name, str) or name not in _ENTRIES:
        raise InputError(f"the catalog has no market {quoted(str(name))}; it has {', '.join(_ENTRIES)}")
    return _ENTRIES[name]


def load(name: str) -> Market:
    """A built-in market.

    Args:
        name: One of `names()`.

    Returns:
        The Market.

    Example:
        >>> from hzexact import catalog
        >>> print(*catalog.load("introduction").utilities[2])
        100 80 0
    """
    return _entry(name)[1]


def describe(name: str) -> str:
    """What a built-in market shows, and where it comes from.

    Args:
        name: One of `names()`.

    Returns:
        A sentence or two.

    Example:
        >>> from hzexact import catalog
        >>> catalog.describe("indifferent")
        'One indifferent agent: a curve of equilibria, not all of them Pareto optimal.'
    """
    return _entry(name)[0]
