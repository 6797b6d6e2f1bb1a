"""The format hzexact-census/1: a JSON line for each market, in order. A line counts once its newline is written."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from .._census.entry import CensusEntry
from .._errors import InputError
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


class Log:
    """A census file, opened to go on with."""

    def __init__(self, path: str) -> None:
        self._path = path
        try:
            self._file = open(path, "a+b")  # noqa: SIM115
        except OSError as error:
            raise InputError(
                f"{visible(path)}: it cannot be written ({error.strerror}); give another file name"
            ) from None

    def __enter__(self) -> Log:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):  # `add` has reported it
            self._file.close()

    def replay(self, blanks: Iterator[CensusEntry], with_predicate: bool) -> Iterator[CensusEntry]:
        """The entries that it holds, each checked against the next market of the census."""
        self._file.seek(0)
        for number, text in enumerate(self._file, 1):
            if not text.endswith(b"\n") and _OPENING.startswith(text[: len(_OPENING)]):
                self._file.truncate(self._file.tell() - len(text))  # cut short by a kill
                return
            entry = _recorded(text, next(blanks, None))
            if entry is None or (entry.settled and with_predicate != (entry.match is not None)):
                raise InputError(
                    f"{visible(self._path)}: line {number} is not of this census; "
                    "give the same options, or another file name"
                )
            yield entry

    def add(self, entry: CensusEntry) -> None:
        try:
            self._file.write(f"{line(entry)}\n".encode())
            self._file.flush()
        except OSError as error:
            raise InputError(
                f"{visible(self._path)}: it cannot be written ({error.strerror}); make room and run again"
            ) from None
