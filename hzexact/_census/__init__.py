"""Running through all small markets."""

from .run import CensusEntry, census

__all__ = ["CensusEntry", "census"]
