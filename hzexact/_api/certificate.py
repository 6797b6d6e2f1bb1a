"""Writing the certificate of a solution. It is audited first, so a file that is written has passed the checker."""

from __future__ import annotations

from collections.abc import Iterator

from .._cases.solution import Solution, falling_short
from .._errors import InternalError, NotSettled
from .._files.writing import Unwritten, encoded, write_result
from .._work.progress import Progress
from .._work.runner import Finished, Run

_NONE = "no certificate was written"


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


def _proving(solution: Solution) -> Iterator[tuple[str, bool] | Progress]:
    yield Progress(None, "writing the certificate")
    yield audited_certificate(solution)


def with_certificate(solution: Solution, path: str, run: Run) -> Finished[Solution]:
    """Write it. If it is not written, or does not prove everything, the solution's `unsettled` says so."""
    proofs, unsettled = run.collect(_proving, solution)
    if not proofs:
        return Finished(falling_short(solution, f"{_NONE}: {unsettled}"), unsettled)
    ((text, is_whole),) = proofs
    if not is_whole:
        solution = falling_short(
            solution, "some regions of the certificate rest on the engine; `hzexact audit` lists them"
        )
    try:
        write_result(path, encoded(text))
    except Unwritten as failure:
        solution = falling_short(solution, f"the certificate {failure}")
    return Finished(solution, None)


def without_certificate(solution: Solution) -> Solution:
    return falling_short(solution, _NONE)
