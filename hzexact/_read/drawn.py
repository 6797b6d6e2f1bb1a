"""Tables that are laid out for the eye: drawn with lines, aligned by spaces, or typed as "Ann: 5, 2, 0"."""

from __future__ import annotations

import re
from itertools import zip_longest

from .._core.formulas import letters
from .._core.headings import topic
from .._errors import InputError
from .._limits import allow_cells, allow_rows
from .._notes import note
from .._numbers.parse import quoted
from .cells import Row, is_date, is_number, is_stamp, is_text, looks_numeric
from .header import is_row_of_types

_UPRIGHT = re.compile("[│┃║┆┇┊┋╎╏]")
_RULE = re.compile(r"(?=.*[─━═╌┄╷╵])[─-╿ ]++")
_UNDERLINE = re.compile(r"^(?=[-= ]*?(?:---|===))[-= ]++$", re.MULTILINE)
_MOST = 2000  # lines of a table that is printed for the eye, and characters of one
_LABEL = re.compile(
    r""" [ ]*+(?:[-*•][ ]++|\d++[.)][ ]++)?                                  # an item of a list
    (?P<label>(?:[^\W\d]++,[ ](?=[^\W\d]++:))?[^\n,;|":=\t→]{1,200}?)      # Ann, or Li, Ann
    [ ]*+(?P<mark>:|=>?|->|→|[;|\t])\s*+(?P<rest>\S.*)""",
    re.VERBOSE,
)
_BRACKETED = re.compile(r"[\[({]([^\[\](){}]*[,; ][^\[\](){}]*)[\])}],?")
_UNMARKED = re.compile(r" *+([^\W\d][^\n,\"]{0,200}?) [-+]?[\d./]++, ")


def _joined(rows: list[Row]) -> Row:
    """Lines that a narrow window made of one row."""
    cells = zip_longest(*(row.cells for row in rows), fillvalue="")
    return Row(rows[0].number, [" ".join(parts).strip() for parts in cells])


def drawn_rows(text: str) -> tuple[list[Row], str] | None:
    """The rows of a table that has a line between any two columns, and the text around it."""
    if text.isascii() or not _UPRIGHT.search(text):
        return None
    allow_rows(text.count("\n") // 2)
    allow_cells(_UPRIGHT.subn("", text)[1])
    if text.count("┌") + text.count("┏") + text.count("╭") + text.count("╒") + text.count("╔") > 1:
        raise InputError("it has several tables; keep only the one that you mean")
    parts: list[list[Row]] = [[]]  # between the rules
    around = {}
    for k, line in enumerate(map(str.strip, text.split("\n")), 1):
        if _RULE.fullmatch(line):
            parts.append([])
        elif _UPRIGHT.search(line):
            cells = _UPRIGHT.split(line)
            is_framed = not cells[0] and not cells[-1]
            cells = [cell.strip() for cell in (cells[1:-1] if is_framed else cells)]
            if {*cells} != {"---"} and any(cells):
                parts[-1].append(Row(k, cells))
        elif line:
            around[k] = line
    head, *body = [part for part in parts if part] or [[]]
    if not head or any("  " in cell for cell in head[0].cells):
        return None
    if body and not any(is_number(cell) for row in head[1:] for cell in row.cells):
        head = [_joined(head[:1] + [row for row in head[1:] if not is_row_of_types(row.cells)])]
    rows = head + [row for part in body for row in part]
    if any(rows[0].number < k < rows[-1].number for k in around):
        raise InputError("it has several tables, or text within its table; keep only the table that you mean")
    if around:
        note(f"the text around the table, as in line {min(around)}, was skipped")
    return rows, "\n".join(around.values())


def without_lines(text: str) -> str:
    """Spaces in place of a frame and of whatever else was drawn, so that the columns stay aligned."""
    if re.match(r"\s*+\+-++\+\n\| [^|\n]*\S  ++[^|\s][^|\n]*+\|\n", text):
        return re.sub(r"(?m)^\+[-=]++\+$|^\||\|$", "", text)
    if text.isascii():
        return text
    return _UPRIGHT.sub(" ", "\n".join("" if _RULE.fullmatch(line) else line for line in text.split("\n")))


def _spans(lines: list[str], rules: list[str]) -> list[tuple[int, int]]:
    """Where the columns start and end. One space parts two columns only if each has a heading and cells."""
    marks = "".join(" " if {*signs} == {" "} else "x" for signs in zip_longest(*lines, *rules, fillvalue=" "))

    def is_column(start: int, end: int) -> bool:
        cells = [line[start:end].strip(" :") for line in lines]
        is_index = not marks[:start].strip() and all(map(str.isdigit, cells[1:]))
        is_left_blank = lines[0].startswith(" ") and topic(cells[0]) == "remark"
        return is_index or is_left_blank or (bool(cells[0] or topic(cells[1])) and any(cells[1:]))

    spans: list[tuple[int, int]] = []
    for cluster in re.finditer("x++(?: x++)*+", marks):
        start = cluster.start()
        for word in re.compile("x++").finditer(marks, *cluster.span()):
            if is_column(start, word.end()):
                spans.append((start, word.end()))
                start = word.end() + 1
        if start < cluster.end():  # what is left over belongs to the column before it
            spans.append((spans.pop()[0] if start > cluster.start() else start, cluster.end()))
    return spans


def _is_one_cell(cell: str) -> bool:
    words = cell.split()
    return len(words) < 2 or is_stamp(cell) or ("  " not in cell and not all(map(looks_numeric, words)))


def aligned_rows(text: str) -> list[Row] | None:
    """The rows of a table whose columns stand under their headings, as those of a printed data frame do."""
    text = re.sub(r"(?m)^( *+)\.\.(?=  +[^\W\d])", r"\1  ", text)  # an empty corner in reStructuredText
    rules = [rule for rule in _UNDERLINE.findall(text) if " " in rule.strip()]
    lines = dict(enumerate(_UNDERLINE.sub("", text).split("\n"), 1))
    lines = {k: line for k, line in lines.items() if line.strip() and not is_row_of_types(line.split())}
    start = next((k for k, line in lines.items() if "  " in line.strip() or re.match(r"  +\S+ .*\S$", line)), 0)
    titles = [Row(k, [lines.pop(k)]) for k in list(lines) if k < start]
    if not start or any(re.search(r"\d", title.cells[0]) for title in titles) or len(titles) > 1 or '"' in text:
        return None
    if not 1 < len(lines) <= _MOST or max(map(len, [*lines.values(), *rules])) > _MOST or len(rules) > _MOST:
        return None
    spans = _spans(list(lines.values()), rules)
    rows = [Row(k, [line[start:end].strip() for start, end in spans]) for k, line in lines.items()]
    headings = [above or below for above, below in zip(rows[0].cells, rows[1].cells, strict=True)]
    is_headed = len(spans) > 1 and all(is_text(cell) or is_date(cell) for cell in headings[1:])
    is_filled = all(any(cells) or topic(top) for top, *cells in zip(*(row.cells for row in rows), strict=True))
    is_split = all(_is_one_cell(cell) for row in rows for cell in row.cells)
    return titles + rows if is_headed and is_filled and is_split else None


def _starts_entries(found: re.Match[str]) -> bool:
    label, mark, rest = found.groups()
    if mark in ";|\t":  # usually the separator itself, perhaps before 0,5
        return mark not in rest and (", " in rest or rest.count(",") > 1) and not re.search("[a-z]{2}", rest)
    if re.search(r"\b\d\d?:\d\d\b", found[0][max(found.start("mark") - 3, 0) : found.end("mark") + 3]):  # 9:30
        return False
    first = re.split(r"[,;\s]", rest.lstrip("[({ "), maxsplit=1)[0]
    return (is_text(label) or label.isdigit()) and (looks_numeric(first) or bool(letters(first)))


def _refuse_unmarked(lines: list[str]) -> None:
    """In "Ann 5, 2, 0" the 5 may be a utility. In "Agent 1, 2, 0" and "Agent 2, 3, 0" it is not."""
    found = [_UNMARKED.match(line) for line in lines[-2:]]
    if len(found) == 2 and found[0] and found[1] and found[0][1] != found[1][1]:
        raise InputError(
            f"{quoted(found[1][0].strip(', '))} may be a name, or a name and a number; put a colon after each name"
        )


def split_off_labels(text: str) -> tuple[dict[int, str], str]:
    """If the lines start with a name and a sign that is not their separator: those names by line, and the rest."""
    lines = {k: line for k, line in enumerate(text.split("\n"), 1) if line.strip()}
    written = list(lines.values())
    corner = written[0].partition(",")[0] if written else ""
    if not written or (topic(corner) in ("name", "who") and written[0].count(",") == written[-1].count(",") > 0):
        return {}, text
    labelled = {k: found for k, line in lines.items() if (found := _LABEL.fullmatch(line))}
    with_entries = [found for found in labelled.values() if _starts_entries(found)]
    is_series = len(with_entries) > 1 and len({found["label"] for found in with_entries}) == 1  # Team: 1, Team: 2
    with_digits = [k for k, line in lines.items() if re.search(r"\d", line)]
    are_most = 2 * len(with_entries) >= len(with_digits) > 0 and with_digits[-1] in labelled
    if is_series or not are_most:
        _refuse_unmarked(written)
        return {}, text
    labelled = {k: found for k, found in labelled.items() if found["mark"] == with_entries[0]["mark"]}
    rests = text.split("\n")
    for k, found in labelled.items():
        bracketed = _BRACKETED.fullmatch(found["rest"].rstrip())
        rests[k - 1] = bracketed[1] if bracketed else found["rest"]
    return {k: found["label"] for k, found in labelled.items()}, "\n".join(rests)
