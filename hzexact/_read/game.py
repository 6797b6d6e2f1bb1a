"""Threshold games in JSON files."""

from .._arguments import check_keys
from .._notes import Source, reading
from .._reductions.game import ThresholdGame
from .files import read_json


def read_game(source: Source) -> ThresholdGame:
    """The game in a JSON file, or on standard input ("-")."""
    with reading(source):
        data = read_json(source)
        check_keys(data, "a game", ["nodes", "edges"])
        return ThresholdGame(**data)
