"""The reductions of Chen, Chen, Peng and Yannakakis (arXiv:2107.05746): built, solved and decoded."""

from ._read.dimacs import read_cnf
from ._read.game import read_game
from ._reductions.formula import CNF
from ._reductions.game import Profile, ThresholdGame, check_strategies
from ._reductions.padding import copies_for, pad, unpad
from ._reductions.sat import Assignment, SatRun, decode_sat, sat_market, solve_sat
from ._reductions.threshold import decode_threshold, sufficient_m, threshold_market
from ._reductions.threshold_run import ThresholdRun, solve_threshold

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
