"""Writing the certificate of a solution. It is audited first, so a file that is written has passed the checker."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace

from .._arguments import as_path, option
from .._cases.solution import Solution
from .._errors import InputError, InternalError, NotSettled
from .._notes import visible
from .._store.files import write_text
from .._work.worker import limit_for, stream


def certificate_path(given: object, checkpoint: str | None) -> str:
    """A path that plainly cannot be written should fail before the search, not after it."""
    path = as_path(given, "certificate")
    if os.path.isdir(path) or not os.path.isdir(os.path.dirname(os.path.realpath(path))):
        raise InputError(f"{visible(path)}: it is a folder, or its folder does not exist; choose another path")
    if checkpoint is not None and os.path.realpath(checkpoint) == os.path.realpath(path):
        raise InputError(f"{option('certificate', None)} and {option('checkpoint', None)} must name different files")
    return path


def audited_certificate(solution: Solution) -> tuple[str, bool]:
    """The text of a complete solution's certificate, and whether it proves everything."""
    from .._certificate.prove import prove  # a plain `solve` starts sooner without these three
    from .._store.certificate import certificate_text
    from ..audit import FAILS, NO_CERTIFICATE, PROVED, audit

    text = certificate_text(solution, *prove(solution))
    code, words = audit(text)
    if code == NO_CERTIFICATE:
        raise NotSettled(f"it would pass a limit of the checker ({words.partition(': ')[2].rstrip('.')})")
    if code == FAILS:
        raise InternalError(f"the solution failed its audit. {words}")
    return text, code == PROVED


def _in_a_worker(solution: Solution) -> Iterator[tuple[str, bool]]:
    yield audited_certificate(solution)


def with_certificate(solution: Solution, path: str, deadline: float | None) -> Solution:
    """Write it. If it is not written, or does not prove everything, the solution's `unsettled` says so."""
    if not solution.complete:
        return unwritten(solution)
    try:
        ((text, is_whole),) = stream(_in_a_worker, (solution,), limit_for(deadline))
    except NotSettled as error:
        return unwritten(solution, str(error))
    write_text(path, text)
    if not is_whole:
        return _noted(solution, "some regions of the certificate rest on the engine; `hzexact audit` lists them")
    return solution


def unwritten(solution: Solution, why: str = "") -> Solution:
    return _noted(solution, f"no certificate was written: {why}" if why else "no certificate was written")


def _noted(solution: Solution, shortfall: str) -> Solution:
    return replace(solution, unsettled=f"{solution.unsettled}; {shortfall}" if solution.unsettled else shortfall)
