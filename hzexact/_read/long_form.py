"""Tables with a row for each pair of an agent and a good, turned into a row for each agent."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from .._core.headings import topic
from .._errors import InputError
from .._limits import allow_entries
from .._notes import note
from .._numbers.parse import quoted
from .cells import Row, all_text, counts, is_number, is_stamp, is_text, looks_numeric
from .choice import chosen_columns
from .grid import DEMAND, PRICE, SUPPLY, Table
from .keys import keyword
from .roles import Column, Role, Roles, columns_of

_AGENT = re.compile(
    r"(full ?)?(agent|student|person|player|buyer|voter|group|user|name|row|i)s?([ _]?(id|name))?", re.I
)
_GOOD = re.compile(r"(good|item|object|room|course|project|variable|col|column|j)s?([ _]?(id|name))?", re.I)
_VALUE = re.compile(r"utility|utilities|value|valuation|score|rating|share|amount|allocation|[uvx](_?ij)?", re.I)
_BESIDE_NAMES = ("id", "numbering", "contact")
_LOWER_IS_BETTER = re.compile(r"rank|choice|order|position|priority|cost|distance|time", re.I)


class _Roles(NamedTuple):
    """Which column holds what, and the row at which the pairs start."""

    agent: int
    good: int
    value: int
    start: int
    unread: tuple[str, ...] = ()  # the headings of the other columns


def _pass_over(headings: tuple[str, ...]) -> None:
    for heading in headings:
        if DEMAND.fullmatch(heading) or SUPPLY.fullmatch(heading):
            options = f"{keyword('demands')} and {keyword('supplies')}"
            raise InputError(f"delete the column {quoted(heading)}; a long table takes its sizes from {options}")
        if PRICE.fullmatch(heading) or re.search("(?i)price|cost", heading):
            raise InputError(f"delete the column {quoted(heading)}; a long table has no place for prices")
    if headings:
        note(f"these columns were not read: {', '.join(map(quoted, headings[:40]))}")


def _telling(table: Table, given: Any) -> list[Column]:
    """The columns that may give the pairs: not an index, times or remarks, nor IDs beside names."""
    columns = columns_of(table, has_header=all_text(table.top))
    if given is not None and all_text(table.top):
        chosen = chosen_columns(columns, given)
        if len(chosen) != 1:
            return chosen if len(chosen) == 3 else []
        named = (c for c in columns if not c.has_numbers or _AGENT.fullmatch(c.name) or _GOOD.fullmatch(c.name))
        columns = sorted({*chosen, *named}, key=lambda column: column.place)
    if len(columns) == 3:
        return columns
    if not table.top[0] and counts(columns[0].cells):  # pandas' index
        del columns[0]
    evidence = Roles(columns, all_text(table.top))
    roles = {column: evidence.of(column) for column in columns}
    columns = [column for column in columns if roles[column] is not Role.EXTRA or _VALUE.fullmatch(column.name)]
    spare = [column for column in columns if column.topic in _BESIDE_NAMES and roles[column] in (Role.ID, Role.TEXT)]
    if sum(roles[column] is Role.TEXT and column not in spare for column in columns) >= 2:
        return [column for column in columns if column not in spare]
    return columns


def _roles(table: Table, given: Any) -> _Roles | None:
    if len(table.top) < 3 or len(table.rows) < 2:
        return None
    has_two_names = sum(not is_number(cell) for cell in table.rows[-1].cells) > 1
    if not (has_two_names or any(map(_VALUE.fullmatch, table.top))):
        return None
    telling = _telling(table, given)
    roles = _roles_among(table, [column.place for column in telling])
    if roles is None:
        return None
    others = [column for column in telling if column.place not in roles[:3]]
    if len({*table.column(roles.agent)}) == len(table.rows):  # a row for each agent, as in a wide table
        has_goods = any(column.has_numbers and not column.topic for column in others)
        is_unannounced = len(table.top) > 3 and not _VALUE.fullmatch(table.top[roles.value])
        if has_goods or is_unannounced or (roles.start and topic(table.top[roles.good]) not in (None, "id")):
            return None
    unread = (heading for j, heading in enumerate(table.top) if heading and j not in roles[:3])
    return roles._replace(unread=tuple(unread))


def _roles_among(table: Table, columns: list[int]) -> _Roles | None:
    agents, goods, values = ([j for j in columns if word.fullmatch(table.top[j])] for word in (_AGENT, _GOOD, _VALUE))
    if len(agents) == len(goods) == len(values) == 1:
        has_repeats = len({*table.column(agents[0])}) < len(table.rows)
        if not has_repeats and not all_text(table.column(goods[0])):  # its goods are called item and score, say
            return None
        return _Roles(agents[0], goods[0], values[0], start=1)
    if len(columns) != 3:
        return None
    names = [j for j in columns if all(is_text(cell) or is_stamp(cell) for cell in table.column(j)[1:])]
    if len(names) != 2 or all(len({*table.column(j)}) == len(table.rows) for j in names):
        return None
    if names[0] in goods or names[1] in agents:
        names.reverse()
    (value,) = {*columns} - {*names}
    return _Roles(names[0], names[1], value, start=1 if all_text(table.top) else 0)


def _fits_wide(table: Table, roles: _Roles, is_sized: bool) -> bool:
    """Whether the three headings could be goods: numbers stand under them, and the table is square or has sizes."""
    if not roles.start or not all(looks_numeric(cell) for j in roles[:3] for cell in table.column(j)[1:]):
        return False
    has_sizes = any(map(DEMAND.fullmatch, table.top)) or any(map(SUPPLY.fullmatch, table.column(0)))
    has_names = 0 not in roles[:3] and (not table.top[0] or all_text(table.column(0)[1:]))
    return is_sized or has_sizes or len(table.rows) - 1 == len(table.top) - has_names


def widened(
    table: Table, omitted: str | None, mend: str = "", is_sized: bool = False, columns: Any = None
) -> Table | None:
    """None unless the table is in long form. A pair that it leaves out gets `omitted`; `mend` says how to set that.

    `is_sized` says that the caller sets or balances the demands and supplies. `columns` is that option.
    """
    roles = _roles(table, columns)
    if roles is None:
        return None
    try:
        return _by_agent(table, roles, omitted, mend)
    except InputError as error:
        if not _fits_wide(table, roles, is_sized):
            raise
        note(f"its headings were read as goods, since it is no table in long form ({error})")
        return None


def _by_agent(table: Table, roles: _Roles, omitted: str | None, mend: str) -> Table:
    values: dict[tuple[str, str], str] = {}
    first_rows: dict[str, int] = {}
    for row in table.rows[roles.start :]:
        agent, good, value = (row.cells[j] for j in roles[:3])
        if (agent, good) in values:
            raise InputError(f"{table.unit} {row.number}: {quoted(agent)} and {quoted(good)} come twice; keep one")
        if not (agent and good and value) or is_text(value):
            raise InputError(f"{table.unit} {row.number}: give an agent, a good and a number")
        values[agent, good] = value
        first_rows.setdefault(agent, row.number)
    goods = list(dict.fromkeys(good for _, good in values))
    allow_entries(len(first_rows), len(goods))
    missing = next(((a, g) for a in first_rows for g in goods if (a, g) not in values), None)
    if missing and omitted is None:
        raise InputError(f"no {table.unit} gives {quoted(missing[0])} and {quoted(missing[1])}; add it, or {mend}")
    _pass_over(roles.unread)
    agent, good, value = (quoted(table.top[j]) if roles.start else str(table.columns[j]) for j in roles[:3])
    left_out = f"; a pair that is left out has {omitted}" if missing else ""
    note(f"the columns {agent}, {good} and {value} were read as an agent, a good and their entry{left_out}")
    if roles.start and _LOWER_IS_BETTER.search(table.top[roles.value]):
        note(f"a higher {value} was read as better; if it is worse, negate the numbers")
    rows = [Row(k, [a, *(values.get((a, g), omitted or "") for g in goods)]) for a, k in first_rows.items()]
    columns = [table.columns[roles.agent], *[table.columns[roles.value]] * len(goods)]
    return Table([Row(table.rows[0].number, ["", *goods]), *rows], columns, f"the agent of {table.unit}", table.aside)
