"""The format hzexact-census/1: a JSON line for each market, in order. A line counts once it is whole."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

from .._census.entry import CensusEntry
from .._errors import InputError
from .._files.writing import keep_elsewhere
from .._notes import visible
from .._report.dispatch import to_json

FORMAT = "hzexact-census/1"
_OPENING = f'{{"format": "{FORMAT}"'.encode()  # of every line


def line(entry: CensusEntry) -> str:
    data = {"format": FORMAT, **to_json(entry)}
    data["market"] = {key: data["market"][key] for key in ("utilities", "supplies")}
    return json.dumps(data)


def _recorded(text: bytes, blank: CensusEntry | None) -> CensusEntry | None:
    """The entry in a line, if it is about this blank's question."""
    if blank is None:
        return None
    try:
        data = json.loads(text)
        found = {key: data[key] for key in ("settled", "components", "components_proved", "rational", "match")}
        entry = replace(blank, dimensions=tuple(data["dimensions"]), degrees=tuple(data["degrees"]), **found)
        return entry if json.loads(line(entry)) == data and (entry.settled or entry == blank) else None
    except (ValueError, LookupError, TypeError, RecursionError):
        return None


def _is_cut_short(text: bytes) -> bool:
    """As by a kill. A whole line that only lacks its newline may be another census's, and must not be dropped."""
    if text.endswith(b"\n") or not _OPENING.startswith(text[: len(_OPENING)]):
        return False
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return True
    return False


class Log:
    """A census file, opened to go on with."""

    def __init__(self, path: str, file: BinaryIO) -> None:
        self._path, self._file = path, file

    def replay(self, blanks: Iterator[CensusEntry], with_predicate: bool) -> Iterator[CensusEntry]:
        """The entries that it holds, each checked against the next market of the census."""
        if not self._file.readable():  # a pipe or a device
            return
        self._file.seek(0)
        for number, text in enumerate(self._file, 1):
            if _is_cut_short(text):
                self._file.truncate(self._file.tell() - len(text))
                return
            entry = _recorded(text, next(blanks, None))
            if entry is None or (entry.settled and with_predicate != (entry.match is not None)):
                raise InputError(
                    f"{visible(self._path)}: line {number} is not of this census; "
                    "give the same options, or another file name"
                )
            if not text.endswith(b"\n"):
                self._file.write(b"\n")
            yield entry

    def add(self, entry: CensusEntry) -> None:
        data = f"{line(entry)}\n".encode()
        try:
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            raise InputError(
                f"{keep_elsewhere(self._path, error, data)}. That is the line of market {entry.index}; the earlier "
                "ones are in the file, and the census goes on from them once there is room"
            ) from None
