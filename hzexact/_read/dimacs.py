"""Formulas in DIMACS files."""

import re
from typing import NamedTuple

from .._errors import InputError
from .._notes import Source, note, reading, within
from .._numbers.parse import quoted
from .._reductions.formula import CNF, MAX_ITEMS
from .source import read_text

_LITERAL = re.compile(r"[-+]?[0-9]{1,9}")


def read_cnf(source: Source) -> CNF:
    """The formula in a DIMACS file.

    Args:
        source: A path, or "-" for standard input.

    Returns:
        The formula, as a CNF.

    Example:
        >>> import pathlib, tempfile
        >>> from hzexact.reductions import read_cnf
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "formula.cnf")
        ...     _ = path.write_text("p cnf 3 1\\n1 -2 3 0")
        ...     read_cnf(path).clauses
        ((1, -2, 3),)
    """
    with reading(source):
        return _parse(read_text(source))


class _Header(NamedTuple):
    variables: int
    clauses: int


def _header(line: str) -> _Header:
    found = re.fullmatch(r"p\s+cnf\s+([0-9]+)\s+([0-9]+)", line, re.IGNORECASE)
    if not found:
        raise InputError('expected "p cnf VARIABLES CLAUSES"; start a comment with "c"')
    if any(float(count) > MAX_ITEMS for count in found.groups()):
        raise InputError(f"a formula may have at most {MAX_ITEMS:,} variables and as many clauses; give a smaller one")
    return _Header(int(float(found[1])), int(float(found[2])))


def _parse(text: str) -> CNF:
    header: _Header | None = None
    clauses: list[list[int]] = [[]]
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line[0] in "cC":
            continue
        if line == "%":  # SATLIB's files end "%", "0"
            break
        if header is None:
            with within(f"line {number}"):
                header = _header(line)
            continue
        for word in (match[0] for match in re.finditer(r"\S+", line)):
            if not _LITERAL.fullmatch(word) or abs(int(word)) > header.variables:
                raise InputError(
                    f"line {number}: {quoted(word)} is not a literal; write whole numbers from "
                    f"-{header.variables} to {header.variables}, and 0 after each clause"
                )
            if int(word):
                clauses[-1].append(int(word))
            else:
                clauses.append([])
            if max(len(clauses), len(clauses[-1])) > MAX_ITEMS:
                raise InputError(f"line {number}: over {MAX_ITEMS:,} clauses or literals; give a smaller formula")
    if header is None:
        raise InputError('it has no line "p cnf VARIABLES CLAUSES"; give a formula in DIMACS form')
    if clauses[-1]:
        note("the last clause does not end with 0; check that the file is whole")
    else:
        clauses.pop()
    if len(clauses) != header.clauses:
        raise InputError(
            f'the "p cnf" line promises {header.clauses} clauses, but there are {len(clauses)}; '
            "mend that line, or end each clause with 0"
        )
    return CNF(clauses, header.variables)
