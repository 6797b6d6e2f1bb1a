"""Market files that state what they expect, found and read."""

from __future__ import annotations

import re
import sys
from contextlib import suppress
from pathlib import Path

from .._arguments import as_path, as_seconds, check_keys
from .._checked import Checked
from .._errors import InputError
from .._files.identity import are_same, stored
from .._notes import Source, note, reading, within
from .._numbers.floats import FloatMode
from .._read.decimals import reading_floats
from .._read.expectations import Expected, expected
from .._read.files import market_from_json
from .._read.source import read_json
from .._report.layout import plain
from .expectations import checked

_REPORT = re.compile(rb'\{\s*"passed": (true|false),\s*"outcomes": ')  # how our own JSON report opens


def _read(path: Source, required: bool, floats: FloatMode | None) -> list[Expected]:
    with reading(path), reading_floats(floats):
        data = read_json(path)
        keys = data if isinstance(data, dict) else {}
        if isinstance(keys.get("market"), dict) and "expect" in keys["market"]:
            raise InputError('its "expect" stands within "market"; move it out, beside "market"')
        if "expect" not in keys:
            check_keys({key: None for key in keys if key.lower().startswith("expect")}, "a file", [], ["expect"])
            if "utilities" in keys:
                market_from_json(data)  # so that a misspelt "expect" is not passed over
            if required:
                raise InputError('it expects nothing; add a key such as "expect": {"components": 1}')
            if keys.keys() & {"utilities", "market"}:
                note("skipped, as it expects nothing")
            return []
        market, entries = market_from_json(data), keys["expect"]
        if not isinstance(entries, list) or not entries:
            with within("expect"):
                return [expected(market, entries)]
        found = []
        for k, given in enumerate(entries, 1):
            with within(f"expect, entry {k}"):
                found.append(expected(market, given))
        return found


def _is_report(file: Path) -> bool:
    with suppress(OSError), file.open("rb") as opened:
        opening = opened.read(100)
        is_to_be_printed = not opening and are_same(stored(opened), stored(sys.stdout))
        return is_to_be_printed or bool(_REPORT.match(opening))
    return False


def _json_files(folder: Path) -> list[Path]:
    """Those in and below a folder, but for hidden ones. An earlier report is no input, so the next may replace it."""
    files = (file for file in folder.rglob("*") if file.suffix.lower() == ".json" and file.is_file())
    shown = (file for file in files if not any(part.startswith(".") for part in file.relative_to(folder).parts))
    return sorted(file for file in shown if not _is_report(file))


def _read_path(path: str, floats: FloatMode | None) -> list[tuple[str, Expected]]:
    if not Path(path).is_dir():
        return [(path, one) for one in _read(path, True, floats)]
    found = [(str(file), one) for file in _json_files(Path(path)) for one in _read(file, False, floats)]
    if not found:
        raise InputError(f'{plain(path)}: no .json file in it has the key "expect"; give another folder')
    return found


def check(*paths: Source, time_limit: float | None = None, floats: FloatMode | None = None) -> Checked:
    """Check what JSON market files expect of their markets, under their key "expect".

    Args:
        paths: Files, or folders that stand for the .json files in and below them. All are read before any is checked.
        time_limit: Seconds for each search, and for each expectation. One that needs longer is "not settled".
        floats: How long decimals are read, as in `hzexact.read_market`.

    Returns:
        A Checked, which is truthy if every expectation has passed.

    Raises:
        KeyboardInterrupt: On Ctrl-C. Its attribute `answer` is the Checked, in which the rest is "not settled".

    Example:
        >>> import pathlib, tempfile
        >>> from hzexact.testing import check
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "market.json")
        ...     _ = path.write_text('{"utilities": [[1, 0], [1, 0]], "expect": {"all_prices": [[2, 0]]}}')
        ...     checked = check(folder)
        >>> [outcome.status for outcome in checked.outcomes]
        ['passed']
    """
    seconds = as_seconds(time_limit)
    if not paths:
        raise InputError("give a market file or a folder to check")
    wanted = [found for path in paths for found in _read_path(as_path(path, "paths"), floats)]
    return checked(wanted, seconds)
