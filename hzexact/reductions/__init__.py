"""The reductions of Chen, Chen, Peng and Yannakakis (arXiv:2107.05746): built, solved and decoded."""

from . import _reports as _reports  # registers how the results print
from ._formula import CNF, read_cnf
from ._game import Profile, ThresholdGame, check_strategies, read_game
from ._padding import copies_for, pad, unpad
from ._sat import Assignment, SatRun, decode_sat, sat_market, solve_sat
from ._search import ThresholdRun, solve_threshold
from ._threshold import decode_threshold, sufficient_m, threshold_market

__all__ = [
    "CNF",
    "Assignment",
    "Profile",
    "SatRun",
    "ThresholdGame",
    "ThresholdRun",
    "check_strategies",
    "copies_for",
    "decode_sat",
    "decode_threshold",
    "pad",
    "read_cnf",
    "read_game",
    "sat_market",
    "solve_sat",
    "solve_threshold",
    "sufficient_m",
    "threshold_market",
    "unpad",
]
