"""Input that carries names: mappings, and pandas' Series and DataFrames. Labels are matched, never passed over.

These functions only put entries in order; they do not read them as numbers. What has no labels comes back as it is.
Agents also answer to A1, A2, ... and goods to G1, G2, ..., by position, unless another has that very name.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, Literal, NamedTuple, TypeAlias

from .._arguments import described, is_bool, suggestion
from .._errors import InputError
from .._notes import note, visible
from .._numbers import Real
from .._numbers.convert import is_frame, items
from .._numbers.parse import composed, quoted
from .headings import are_outlying_codes, are_whole_and_distinct, topic, usual_size
from .record import Numbers

Kind: TypeAlias = Literal["agent", "good", "variable"]
Names: TypeAlias = tuple[str, ...]

# Headings of lines that may hold sizes. It is not compiled here, so that the verifier starts sooner.
LIKE_SIZES = (
    r"(?i)n|(.*[\W_])?(budget|quota|weight|mass|income|money|endowment|stock|unit|slot|place|spot|bed|amount|limit|cap"
    r"|qty|max|available|availability|inventory|multiplicity|frequency|freq|population|member|number|num|size|count"
    r"|demand|supply|supplies|capacity|copies|quantity|seat|total|sum|price|cost)s?([\W_].*)?"
)
_SAMPLE = 20  # rows that show what a column holds


def default_names(kind: Kind, count: int) -> Names:
    return tuple(f"{kind[0].upper()}{k}" for k in range(1, count + 1))


def _places(names: Sequence[str], kind: Kind) -> dict[str, int]:
    by_position = {name: k for k, name in enumerate(default_names(kind, len(names)))}
    return by_position | {composed(name): k for k, name in enumerate(names)} | {name: k for k, name in enumerate(names)}


def _place(label: str, places: dict[str, int]) -> int | None:
    return places.get(label, places.get(composed(label)))


def same_names(labels: Iterable[object], names: Iterable[str]) -> bool:
    """In whatever order, and however their accents are spelled."""
    return {composed(str(label)) for label in labels} == {composed(name) for name in names}


def position(key: object, names: Sequence[str], kind: Kind) -> int:
    """The place of one agent or good, given by its name or by an index from 0."""
    place = _place(key, _places(names, kind)) if isinstance(key, str) else None
    if place is not None:
        return place
    if isinstance(key, Integral) and not is_bool(key) and 0 <= int(key) < len(names):
        return int(key)
    raise InputError(f"there is no {kind} {described(key)}; give its name, or an index from 0 to {len(names) - 1}")


def _axis_labels(axis: Any) -> Names | None:
    is_default = type(axis).__name__ == "RangeIndex" and (axis.start, axis.step) == (0, 1)
    return None if is_default else tuple(map(str, axis))


def _only_counts(labels: Names, start: int = 0) -> bool:
    return labels == tuple(str(start + k) for k in range(len(labels)))


def _is_numbering(labels: Names, names: Sequence[str]) -> bool:
    """Whether they are 0, 1, 2, ... or 1, 2, 3, ..., in order, and the names are something else."""
    if _only_counts(labels):
        return set(labels) != set(names)
    return _only_counts(labels, start=1) and set(labels).isdisjoint(names)


class _Labelled(tuple[Real, ...]):
    """A result that is a plain tuple to its user, but remembers the labels of what it was made from."""

    labels: Names

    def _repr_latex_(self) -> str | None:
        return Numbers(self)._repr_latex_()


def with_labels(numbers: tuple[Real, ...], labels: Names | None) -> tuple[Real, ...]:
    if labels is None:
        return numbers
    result = _Labelled(numbers)
    result.labels = labels
    return result


def split_labels(values: Any, where: str) -> tuple[Names | None, Any]:
    """A vector's labels, if it has any, and its entries."""
    if isinstance(values, list | tuple):
        return getattr(values, "labels", None), values
    if isinstance(values, Mapping):
        return tuple(map(str, values)), list(values.values())
    if is_frame(values) and 1 in values.shape:
        values = values.iloc[:, 0] if values.shape[1] == 1 else values.iloc[0]
    if hasattr(values, "iloc") and not is_frame(values):
        return _axis_labels(values.index), items(values, where)
    return None, values


def labels_of(values: Any) -> Names | None:
    """A vector's labels, if they say more than 0, 1, 2, ..."""
    labels, _ = split_labels(values, "")
    return None if labels is None or _only_counts(labels) else labels


def _matched(labels: Names | None, entries: Any, names: Sequence[str], kind: Kind, where: str) -> Any:
    if labels is None or labels == names or _is_numbering(labels, names):
        return entries
    places = _places(names, kind)
    source: dict[int, int] = {}  # for each place, which entry goes there
    for k, label in enumerate(labels):
        place = _place(label, places)
        if place is None:
            mend = visible(suggestion(label, names, "take the labels off, or use"))
            raise InputError(f"{where}: there is no {kind} {quoted(label)}; {mend}")
        if place in source:
            raise InputError(f"{where}: the {kind} {quoted(names[place])} is given twice; keep one")
        source[place] = k
    for place, name in enumerate(names):
        if place not in source:
            raise InputError(f"{where}: the {kind} {quoted(name)} is missing; give every {kind}, zeros too")
    return [entries[source[place]] for place in range(len(names))]


def in_order(values: Any, names: Sequence[str], kind: Kind, where: str) -> Any:
    """A vector's entries, in the order of `names`."""
    return _matched(*split_labels(values, where), names, kind, where)


def _split_table(table: Any, where: str) -> tuple[Names | None, list[tuple[Names | None, Any]]]:
    """The rows' labels, and each row's own labels and entries."""
    if is_frame(table):
        columns = _axis_labels(table.columns)
        return _axis_labels(table.index), [(columns, row) for row in items(table, where)]
    labels, rows = split_labels(table, where)
    return labels, [split_labels(row, where) for row in items(rows, where)]


def table_in_order(table: Any, agents: Sequence[str], goods: Sequence[str], where: str) -> list[Any]:
    """A table's rows in the order of `agents`, each with its entries in the order of `goods`."""
    labels, rows = _split_table(table, where)
    return _rows_in_order(_matched(labels, rows, agents, "agent", where), goods, where)


def _rows_in_order(rows: list[tuple[Names | None, Any]], goods: Sequence[str], where: str) -> list[Any]:
    return [_matched(labels, row, goods, "good", f"{where}, row {i}") for i, (labels, row) in enumerate(rows, 1)]


class MarketArguments(NamedTuple):
    utilities: Any
    demands: Any
    supplies: Any
    agents: Any
    goods: Any


def by_position(utilities: Any, demands: Any, supplies: Any, agents: Any, goods: Any) -> MarketArguments:
    """A market's arguments without labels: those have become the names, and all entries are in their order."""
    row_labels, rows = _split_table(utilities, "utilities")
    column_labels = next((labels for labels, _ in rows if labels is not None), None)
    table = _rows_in_order(rows, column_labels or (), "utilities")
    if goods is None and column_labels and is_frame(utilities):
        _refuse_other_columns(column_labels, table)
    agents, demands = _named_side(agents, row_labels, demands, "agent", "demands")
    goods, supplies = _named_side(goods, column_labels, supplies, "good", "supplies")
    return MarketArguments(table, demands, supplies, agents, goods)


def _refuse_other_columns(labels: Names, rows: list[Any]) -> None:
    """A DataFrame often has names or IDs beside its goods. One called Class or Level may be a good, and gets a note."""
    entries = ([str(entry).removesuffix(".0") for entry in column] for column in zip(*rows[:_SAMPLE], strict=True))
    columns = list(zip(labels, entries, strict=False))
    usual = usual_size(cells for label, cells in columns if not topic(label))
    for label, cells in columns:
        is_numbering = topic(label) in ("id", "index") and are_whole_and_distinct(cells)
        is_text = topic(label) is not None and not any(re.fullmatch(r"[-+]?[\d./]+", cell) for cell in cells)
        if is_numbering or is_text or are_outlying_codes(cells, usual):
            raise InputError(
                f"utilities: the column {quoted(label)} may hold no utilities; drop it, or make it the index if it "
                "names the agents, or give goods=frame.columns if it is a good"
            )


def note_odd_label(labels: Sequence[str], kind: Kind) -> None:
    """Say so if a table's label is like that of sizes or of IDs. Several like sizes are a series of names."""
    odd = [label for label in labels if len(label) > 1 and re.fullmatch(LIKE_SIZES, label)]
    if kind == "good":
        odd = [label for label in labels if topic(label) not in (None, "name", "who")][:1] or odd
    if len(odd) == 1 < len(labels):
        line, sizes = ("column", "demands") if kind == "good" else ("row", "supplies")
        note(f"the {line} {quoted(odd[0])} was read as utilities; if it gives {sizes} or names, take it out of them")


def _named_side(given: Any, labels: Names | None, sizes: Any, kind: Kind, where: str) -> tuple[Any, Any]:
    """The names and the sizes of one side. Names come from `given`, or else the table's labels, or else the sizes'."""
    if labels is not None and _only_counts(labels):
        labels = None
    if given is None:
        note_odd_label(labels or (), kind)
    size_labels = labels_of(sizes)
    if given is not None:
        given = items(given, f"{kind}s")
        _check_renaming(given, labels or (), kind)
        names = tuple(map(str, given))
        sizes_use_old_names = labels is not None and same_names(size_labels or (), labels)
        return given, in_order(sizes, labels if labels and sizes_use_old_names else names, kind, where)
    if labels is None and size_labels is not None:
        defaults = default_names(kind, len(size_labels))
        labels = defaults if set(size_labels) & set(defaults) else size_labels
    if labels is None:
        return None, split_labels(sizes, where)[1]
    sizes = in_order(sizes, labels, kind, where)
    if len(set(labels)) < len(labels) or not all(label.strip() for label in labels):
        note(f"some labels of the {kind}s are repeated or blank, so the {kind}s are numbered instead")
        return None, sizes
    return labels, sizes


def _check_renaming(given: list[Any], labels: Names, kind: Kind) -> None:
    """New names may replace a table's labels, but none may move to another row or column."""
    known = set(map(composed, labels))
    for name, label in zip(map(str, given), labels, strict=False):
        if composed(name) != composed(label) and composed(name) in known:
            raise InputError(
                f"{kind}s: {quoted(name)} would name the {kind} that utilities labels {quoted(label)}; "
                f"leave {kind}s out, or put the table in that order"
            )
