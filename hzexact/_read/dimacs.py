"""Formulas in DIMACS files."""

import re

from .._errors import InputError
from .._notes import Source, note, reading
from .._numbers.parse import quoted
from .._reductions.formula import CNF, MAX_ITEMS
from .files import read_text

_LITERAL = re.compile(r"[-+]?[0-9]{1,9}")


def read_cnf(source: Source) -> CNF:
    """The formula in a DIMACS file, or on standard input ("-")."""
    with reading(source):
        return _parse(read_text(source))


def _parse(text: str) -> CNF:
    header: tuple[int, int] | None = None
    clauses: list[list[int]] = [[]]
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line[0] in "cC":
            continue
        if line == "%":  # SATLIB's files end "%", "0"
            break
        if header is None:
            if not (found := re.fullmatch(r"p\s+cnf\s+([0-9]{1,9})\s+([0-9]{1,9})", line, re.IGNORECASE)):
                raise InputError(f'line {number}: expected "p cnf VARIABLES CLAUSES"; start a comment with "c"')
            header = int(found[1]), int(found[2])
            continue
        for match in re.finditer(r"\S+", line):
            if not _LITERAL.fullmatch(word := match[0]) or abs(int(word)) > header[0]:
                raise InputError(
                    f"line {number}: {quoted(word)} is not a literal; write whole numbers from -{header[0]} to "
                    f"{header[0]}, and 0 after each clause"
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
    if len(clauses) != header[1]:
        raise InputError(
            f'the "p cnf" line promises {header[1]} clauses, but there are {len(clauses)}; '
            "mend that line, or end each clause with 0"
        )
    return CNF(clauses, header[0])
