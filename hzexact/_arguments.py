"""Checks on what a caller gives."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

from ._errors import InputError
from ._numbers.parse import quoted


def check_keys(data: Any, what: str, required: Sequence[str], optional: Sequence[str] = ()) -> None:
    if not isinstance(data, dict):
        raise InputError(f'{what} is written {{"{required[0]}": ...}}')
    known = [*required, *optional]
    for key in data:
        if key not in known:
            close = get_close_matches(key[:100].lower(), known, n=1)
            mend = f'did you mean "{close[0]}"?' if close else f"{what} may have {', '.join(known)}"
            raise InputError(f"unknown key {quoted(key)}; {mend}")
    for key in required:
        if key not in data:
            raise InputError(f'{what} needs the key "{key}"; add it')
