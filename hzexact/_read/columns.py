"""What each column of a table is: the agents' names, a good's utilities, the demands, or none of these.

Every format of table comes through here. Whatever is left out is named, and what may be either is refused.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from .._arguments import in_own_terms
from .._errors import InputError
from .._notes import note
from .._numbers.parse import composed, quoted
from .cells import Row, as_name
from .choice import chosen_columns
from .grid import PRICE, Table
from .keys import Options, keyword
from .layout import CORNER, LABELS, Layout, sizes_line
from .roles import Column, Role, Roles, columns_of, is_margin

_LISTED = 40  # columns that one note names
_TYPED = 5  # columns that a message lists, for the user to type
_CANDIDATES_OWN = re.compile(rf"G\d+|value|(?i:{PRICE.pattern})")


def _names(roles: dict[Column, Role]) -> list[Column]:
    """The column that names the agents best; or two, with first and last names; or none."""
    texts = [column for column, role in roles.items() if role is Role.TEXT]
    ids = [column for column, role in roles.items() if role is Role.ID]
    by_topic = {column.topic: column for column in reversed(texts)}
    if "name" in by_topic and "first_name" not in by_topic:
        return [by_topic["name"]]
    parts = [by_topic[part] for part in ("first_name", "last_name") if part in by_topic]
    if len(parts) == 1 and "name" in by_topic:
        parts.append(by_topic["name"])
    if parts or "who" in by_topic:
        return parts or [by_topic["who"]]
    unknown = [column for column in texts if column.topic in (None, "index")]
    at_edge = [column for column in texts + ids if column.place in (0, len(roles) - 1)]
    distinct = [column for column in unknown + ids + texts if column.is_distinct]
    return (distinct or [column for column in at_edge if column.place == 0 or not column.topic])[:1]


class Columns(NamedTuple):
    """The `table` has any names first, then the utilities, and any demands last."""

    table: Table
    has_names: bool
    has_demands: bool = False
    doubts: tuple[str, ...] = ()


def _name(row: Row, names: list[Column]) -> str:
    """A row of supplies may have its label in the first column, though the names stand elsewhere."""
    name = " ".join(row.cells[column.place] for column in names).strip()
    return row.cells[0] if not name and is_margin(row.cells[0]) else name


def _arranged(table: Table, has_header: bool, names: list[Column], others: list[Column]) -> Table:
    kept = names[:1] + others
    places = [column.place for column in kept]
    rows = table.rows
    if places != list(range(len(table.top))):
        rows = [Row(row.number, [row.cells[j] for j in places]) for row in rows]
        if names:
            for row, whole in zip(rows, table.rows, strict=True):
                row.cells[0] = _name(whole, names)
    if has_header:
        are_short = len({column.name for column in others}) == len(others)
        rows = [Row(rows[0].number, [column.name if are_short else column.heading for column in kept]), *rows[1:]]
    return replace(table, rows=rows, columns=[column.number for column in kept])


def _listed(columns: Sequence[Column]) -> str:
    the = "the " if columns[0].name else ""
    more = f" and {len(columns) - _LISTED} more" if len(columns) > _LISTED else ""
    return f"{the}column{'s' * (len(columns) > 1)} {', '.join(map(str, columns[:_LISTED]))}{more}"


def _left_out(columns: Sequence[Column]) -> str:
    return f"{_listed(columns)} {'were' if len(columns) > 1 else 'was'} left out"


def _how_to_choose(goods: list[Column]) -> str:
    """The option, with these columns if they can be typed as they are."""
    names = [column.name if re.fullmatch(r"[\w .-]{1,20}", column.name) else str(column.number) for column in goods]
    are_adjacent = len(goods) > _TYPED and goods[-1].place - goods[0].place == len(goods) - 1
    listed = f"{names[0]}..{names[-1]}" if are_adjacent else ",".join(names)
    if not listed or len(listed) > 20 * _TYPED:
        listed = "A,B,C"
    return in_own_terms(f'columns="{listed}"', f'--columns "{listed}"')


def _roles(evidence: Roles, layout: Layout) -> dict[Column, Role]:
    columns, first = evidence.columns, evidence.columns[0]
    is_bare = not (layout.names_goods or layout.names_agents) and all(column.has_numbers for column in columns)
    if is_bare or len(columns) == 1 or layout == LABELS["none"]:
        roles = dict.fromkeys(columns, Role.UTILITIES)
    else:
        roles = {column: evidence.of(column) for column in columns}
    is_stated = layout.names_agents or any(map(is_margin, first.margin))
    is_corner = layout.names_goods and len(columns) > 1 and CORNER.fullmatch(first.name)
    are_names_later = evidence.divide and roles[first] in (Role.EXTRA, Role.EITHER)
    if (is_stated or is_corner) and not are_names_later and roles[first] is not Role.TEXT:
        roles[first] = Role.ID
    return roles


def _as_chosen(roles: dict[Column, Role], chosen: list[Column]) -> tuple[list[Column], list[Column]]:
    """The names and the goods. The names and the demands may be among the chosen, but need not be."""
    names = _names(roles)
    if len(chosen) > 1 and chosen[0].topic and chosen[0] not in names and roles[chosen[0]] in (Role.TEXT, Role.ID):
        names = chosen[:1]
    elif any(column in chosen[1:] and column.has_numbers for column in names):
        names = []
    return names, [column for column in chosen if column not in names and roles[column] is not Role.DEMANDS]


def _as_found(roles: dict[Column, Role], evidence: Roles, layout: Layout) -> tuple[list[Column], list[Column]]:
    """The names and the goods. Text that may be meant as utilities counts as a good, whose cells are then refused."""
    first, last = evidence.columns[0], evidence.columns[-1]
    are_names_last = evidence.has_header and last.is_distinct and len(last.cells) + len(last.margin) > 1
    is_first = layout.names_agents and not evidence.divide and roles[first] is Role.ID
    names = [first] if is_first else _names(roles)
    goods = []
    for column, role in roles.items():
        is_surely_names = column in names and (column is first or (column is last and are_names_last))
        is_mistyped = role is Role.TEXT and not is_surely_names and evidence.may_be_mistyped(column)
        if is_mistyped or role in (Role.UTILITIES, Role.ODD_UTILITIES):
            goods.append(column)
    sizes_line([column.name for column in roles if column not in names and any(column.cells)], "column")
    if either := [column for column, role in roles.items() if role is Role.EITHER]:
        raise InputError(
            f"{_listed(either)} may or may not hold utilities; list the columns that do, as in {_how_to_choose(goods)}"
        )
    return [column for column in names if column not in goods], goods


def market_columns(table: Table, layout: Layout, options: Options) -> Columns:
    if layout.names_goods and len(table.rows) == 1:
        return Columns(table, has_names=False)
    columns = columns_of(table, layout.names_goods)
    evidence = Roles(columns, layout.names_goods, options.balance, are_names_first=bool(layout.names_agents))
    roles = _roles(evidence, layout)
    if options.columns is None:
        names, goods = _as_found(roles, evidence, layout)
    else:
        names, goods = _as_chosen(roles, chosen_columns(columns, options.columns))
    if layout.names_agents is False:
        names = []
    demands = [column for column in columns if roles[column] is Role.DEMANDS]
    sizes_line([column.name for column in demands], "column")
    _note_names(names, goods)
    kept = {*names, *goods, *demands}
    out = [column for column in columns if column not in kept]
    doubts = [_left_out(out)] if out else []
    if options.columns is None:
        odd = [column for column in goods if roles[column] is Role.ODD_UTILITIES]
        doubts += [f"utilities were read from {_listed(odd)} too"] if odd else []
        doubts = [f"{doubt}; {keyword('columns')} chooses the columns" for doubt in doubts]
    arranged = _arranged(table, layout.names_goods, names, goods + demands)
    return Columns(arranged, bool(names), bool(demands), tuple(doubts))


def stated_columns(table: Table) -> Columns:
    """Of a table that is known to have a header, names, and no column but those of goods and of demands."""
    names, *others = columns_of(table, has_header=True)
    demands = sizes_line([column.name for column in others], "column")
    if demands is not None:
        others.append(others.pop(demands))
    return Columns(_arranged(table, True, [names], others), True, demands is not None)


def _note_names(names: list[Column], goods: list[Column]) -> None:
    """Say where the names come from, unless they stand where a plain table has them."""
    if names and (names[0].place or len(names) > 1 or (names[0].has_numbers and not CORNER.fullmatch(names[0].name))):
        note(f"the names of the agents were read from {_listed(names)}")
    question = next((column.question for column in goods if column.question), None)
    if question:
        note(f"the goods are what {quoted(question)} asks about; a higher number was read as better")


def _speaks_of(column: Column, names: set[str]) -> bool:
    """An index does not, though agents be called 1, 2 and 3."""
    return not column.has_numbers and not names.isdisjoint(column.cells)


def candidate_columns(table: Table, agents: Collection[str], goods: Collection[str]) -> Table:
    """A candidate's table that has a header, with its names first and without what a form or a data frame adds.

    Whatever could be a part of the candidate stays. Beside prices alone, names or IDs could say who gets each good.
    """
    columns = columns_of(table, has_header=True)
    evidence = Roles(columns, has_header=True)
    known_goods = {composed(good) for good in goods}
    known = known_goods | {composed(agent) for agent in agents}
    roles = {column: evidence.of(column) for column in columns}
    for column in columns:
        is_own = as_name(column.name) in known_goods or _CANDIDATES_OWN.fullmatch(column.name)
        if is_own and (column.place or column.has_numbers):
            roles[column] = Role.UTILITIES
    labels = [column for column in columns if roles[column] in (Role.TEXT, Role.ID)]
    naming = [column for column in labels if not known.isdisjoint(column.cells)]
    names = sorted(naming, key=lambda column: column.has_numbers)[:1] or _names(roles)
    if not names and not table.top[0]:
        return table
    extras = [column for column in columns if roles[column] is Role.EXTRA and not _speaks_of(column, known)]
    has_allocation = len(columns[0].cells) > 1 and not any(map(PRICE.fullmatch, table.top))
    if has_allocation:
        extras += [column for column in labels if column not in names and not _speaks_of(column, known_goods)]
    if extras:
        note(_left_out(sorted(extras, key=lambda column: column.place)))
    gone = {*names, *extras}
    return _arranged(table, True, names, [column for column in columns if column not in gone])
