"""Seeded tables in every format: clean ones, and ones with the columns that forms, registrars and data frames add."""

import csv
import io
import json
from typing import NamedTuple

import openpyxl
import pandas

from hzexact import Market

AGENTS = ["Ann", "Bob", "Cy", "Bo Li", "Zoë", "Di", "Eve", "Flo"]
GOODS = ["Attic", "Big Loft", "Den", "Room 101", "Idaho", "Time Series", "Number Theory", "Madrid", "Café", "Ice Age",
         "Date Night", "Dress Code", "Phone", "Key West", "Totality", "Field Notes", "New Year"]  # fmt: skip


def _some(*cells):
    return lambda rng, i: rng.choice(cells)


# Headings, and the cell of row i.
EXTRAS = [
    (["Student ID", "student_id", "StudentNumber", "ID", "Matrikelnummer", "Roll No.", "UID", "Respondent ID"],
     lambda rng, i: str(20000 + 100 * i + rng.randrange(100))),
    (["NetID", "Response ID", "Username"], lambda rng, i: f"s{i}x{rng.randrange(1000)}"),
    (["Unnamed: 0", "index", "level_0"], lambda rng, i: str(i)),
    (["#", "Id", "row_nr"], lambda rng, i: str(i + 1)),
    (["Timestamp", "Start time", "Horodateur"], lambda rng, i: f"3/{i + 1}/2026 {rng.randrange(24)}:15:07"),
    (["Submitted at", "Recorded Date"], lambda rng, i: f"2026/03/0{i + 1} 9:15:07 AM GMT+1"),
    (["Date of birth", "Date", "Enrolled"], lambda rng, i: f"200{i}-0{rng.randint(1, 9)}-2{i}"),
    (["Email", "E-mail address", "Correo"], lambda rng, i: f"s{i}@example.org"),
    (["Address", "Home address"], lambda rng, i: f"{rng.randint(1, 99)} High St, Flat {i}"),
    (["Phone number", "Mobile", "Tel."], _some("5555550100", "555-555-0101", "+1 555 555 0102", "(555) 555-0103")),
    (["IP Address"], lambda rng, i: f"192.0.2.{rng.randrange(256)}"),
    (["Notes", "Any comments?", "Remarks", "Anything else?"], _some("", "", "n/a", "late, sorry", "2 nights only")),
    (["Major", "College", "Gender"], _some("Arts", "Law", "Other")),
]  # fmt: skip
DOUBTFUL = [
    (["Year", "Age", "Credits", "Total"], lambda rng, i: str(rng.randint(1, 25))),
    (["GPA"], _some("3.5", "2.9", "4")),
    (["Kennung", "Acct"], lambda rng, i: str(7_310_001 + 1000 * i + 10 * rng.randrange(100))),
]


def _delimited(separator):
    def written(rows):
        csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
        return text.getvalue()

    return written


def _padded(start, gap, end, rule, joint):
    def written(rows):
        widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
        lines = [start + gap.join(map(str.ljust, row, widths)) + end for row in rows]
        lines.insert(1, joint.join(rule * width for width in widths))
        return "\n".join(lines)

    return written


def _latex(rows):
    lines = [" & ".join(row).replace("#", r"\#").replace("_", r"\_") + r" \\" for row in rows]
    return "\n".join([rf"\begin{{tabular}}{{{'l' * len(rows[0])}}}", *lines, r"\end{tabular}"])


def _printed(rows):
    return pandas.DataFrame(rows[1:], columns=rows[0]).to_string()


def _records(rows):
    return json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]])


def _workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([int(cell) if cell.isdecimal() else cell for cell in row])
    book.save(data := io.BytesIO())
    return data.getvalue()


FORMATS = {
    "CSV": _delimited(","),
    "TSV": _delimited("\t"),
    "semicolons": _delimited(";"),
    "Markdown": _padded("| ", " | ", " |", "-", "|"),
    "LaTeX": _latex,
    "drawn": _padded("│ ", " │ ", " │", "─", "─┼─"),
    "aligned": _padded("", "  ", "", "-", "  "),
    "records": _records,
    "pandas": _printed,
    "Excel": _workbook,
}
_WEIGHTS = [6, 4, 4, 4, 4, 4, 4, 4, 1, 1]  # the last two are slow to write


class Export(NamedTuple):
    rows: list
    form: str
    market: Market
    added: list

    @property
    def content(self):
        return FORMATS[self.form](self.rows)


def clean(rng, scales=("small", "small", "hundreds", "fractions", "consecutive", "large")):
    n, scale = rng.randint(2, 6), rng.choice(scales)
    utility = {
        "small": lambda i, j: rng.randint(0, 10),
        "hundreds": lambda i, j: rng.randint(0, 100),
        "fractions": lambda i, j: rng.choice(["1/2", "0.25", "-1", "2/3", "0", "1"]),
        "consecutive": lambda i, j: i + j + 1,
        "large": lambda i, j: rng.randint(10_000, 99_999),
    }[scale]
    agents, goods = rng.sample(AGENTS, n), rng.sample(GOODS, n)
    utilities = [[str(utility(i, j)) for j in range(n)] for i in range(n)]
    rows = [[rng.choice(["Name", "Student", "Full name"]), *goods]]
    rows += [[agent, *row] for agent, row in zip(agents, utilities, strict=True)]
    (form,) = rng.choices(list(FORMATS), _WEIGHTS)
    return Export(rows, form, Market(utilities, agents=agents, goods=goods), [])


def with_extras(rng):
    """One table in twenty has a column of numbers that could be utilities."""
    export = clean(rng)
    kinds = rng.sample(EXTRAS, rng.randint(1, 4))
    if rng.random() < 1 / 20:
        kinds.append(rng.choice(DOUBTFUL))
    for headings, cell in kinds:
        export.added.append(rng.choice(headings))
        place = rng.randint(0, len(export.rows[0]))
        export.rows[0].insert(place, export.added[-1])
        for i, row in enumerate(export.rows[1:]):
            row.insert(place, cell(rng, i))
    return export
