"""Threshold games in JSON files."""

from .._arguments import check_keys
from .._notes import Source, reading
from .._reductions.game import ThresholdGame
from .source import read_json


def read_game(source: Source) -> ThresholdGame:
    """The threshold game in a JSON file with the keys "nodes" and "edges".

    Args:
        source: A path, or "-" for standard input.

    Returns:
        The game, as a ThresholdGame.

    Example:
        >>> import pathlib, tempfile
        >>> from hzexact.reductions import read_game
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "game.json")
        ...     _ = path.write_text('{"nodes": ["u", "v"], "edges": [["u", "v"]]}')
        ...     read_game(path).nodes
        ('u', 'v')
    """
    with reading(source):
        data = read_json(source)
        check_keys(data, "a game", ["nodes", "edges"])
        return ThresholdGame(**data)
