"""A candidate as tables: a `price` row, a row for each agent, or both. The market tells what has no name."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from .._core.formulas import map_entries, respelled, same_letter
from .._core.market import Market
from .._errors import InputError
from .._notes import within
from .._numbers import exact
from .._numbers.parse import composed
from .cells import as_name, counts, is_date, is_text, spelling_of
from .columns import candidate_columns
from .constructors import NOT_EVALUATED
from .grid import PRICE, Block, Grid, Table, filled_rows, trimmed
from .json_in import unique_keys
from .layout import is_header
from .literal import parse_literal
from .long_form import widened
from .printed import market_place

if TYPE_CHECKING:
    from .._parametric import ParametricMarket

_STATED_PRICES = re.compile(r"(?i)(?<!\S)(?:prices? *+[=:]?|p\^?\(?\*?\)? *+=) *+(?=[(\[])")
_LIKE_A_HALF = re.compile(r"\d\)*+[,;& \t]++[-(.]*+\d|\b[xX](?:[_^]\S{1,12}?|\*)? *+= *+[^\s(\[]")
_OPERATOR = re.compile(r" *+(?:[*/·×]|[-+] *+[\d(])(?!\*|\s*+$)")
_OWN_SENTENCE = re.compile(r"(?m)^(?:(?:Holds|Refuted):|(?:Component|Piece)( \d+)?:|Market \(utilities\))")
_ONE_MEMBER = "its prices are a family's, or are cut short; paste one member, with its row called price"


def _as_in_market(names: Sequence[str], own: Sequence[str]) -> list[str]:
    """A table's names, in the market's letter case where only one of its names fits."""
    spellings = defaultdict(list)
    for name in own:
        spellings[name.casefold()].append(name)
    fitting = ((name, spellings[name.casefold()]) for name in map(as_name, names))
    return [fits[0] if len(fits) == 1 else name for name, fits in fitting]


def _by_name(names: Sequence[str], entries: list[Any], own: Sequence[str]) -> Any:
    """Names that are absent, or that only count, leave the entries in their order."""
    if not any(names) or (counts(names) and set(names) != set(own)):
        return entries
    return unique_keys(list(zip(_as_in_market(names, own), entries, strict=True)))


class _CandidateTable:
    def __init__(self, table: Table, mark: str, market: Market | ParametricMarket | None, parameter: str | None):
        self.market, self.parameter = market, parameter
        self.agents = [composed(agent) for agent in market.agents] if market else []
        self.goods = [composed(good) for good in market.goods] if market else []
        self.table = table
        corner, *top = table.top
        self.has_header = not corner or any(map(self.is_name, top or [corner]))
        self.first_row = int(self.has_header)
        self.has_names = not corner or any(map(self.is_name, table.column(0)[self.first_row :]))
        if self.has_header and counts(table.column(0)[1:]) and len(top) == len(self.goods):
            self.has_names = True
        self.first_column = int(self.has_names)
        cells = {cell for row in table.rows[self.first_row :] for cell in row.cells[self.first_column :]}
        self.spelling = spelling_of(cells, mark)

    def is_formula(self, cell: str) -> bool:
        words = re.findall(r"\\?[^\W\d]\w*", cell)
        return bool(self.parameter) and any(same_letter(word, str(self.parameter)) for word in words)

    def is_name(self, cell: str) -> bool:
        if as_name(cell) in self.agents or as_name(cell) in self.goods:
            return is_text(cell) or is_date(cell)
        return is_text(cell) and not self.is_formula(cell)

    def entry(self, i: int, j: int) -> str:
        cell = self.table.rows[i].cells[j]
        with within(self.table.place(i, j)):
            if self.is_formula(cell):
                return cell
            text = self.spelling.plain(cell)
            exact(text)
            return text

    def row(self, i: int, columns: list[int]) -> Any:
        names = [self.table.top[j] for j in columns] if self.has_header else []
        return _by_name(names, [self.entry(i, j) for j in columns], self.goods)

    def halves(self) -> dict[str, Any]:
        table = self.table
        down, across = list(range(self.first_row, len(table.rows))), list(range(self.first_column, len(table.top)))
        if not down or not across:
            raise InputError("the table has names but no numbers; give a price row, a row for each agent, or both")
        names = {i: table.rows[i].cells[0] if self.has_names else "" for i in down}
        if len(across) == 1 and self.is_price_column(list(names.values())):
            return {"prices": _by_name(list(names.values()), [self.entry(i, across[0]) for i in down], self.goods)}
        has_values = self.has_header and table.top[-1] == "value" and len(across) != len(self.goods)
        value_column = across.pop() if has_values else None
        price_rows = self.price_rows(names)
        down = [i for i in down if i not in price_rows]
        halves = {"prices": self.row(price_rows[0], across)} if price_rows else {}
        if down:
            halves["allocation"] = _by_name([names[i] for i in down], [self.row(i, across) for i in down], self.agents)
        if down and value_column is not None:
            values = [table.rows[i].cells[value_column] for i in down]
            halves["values"] = _by_name([names[i] for i in down], values, self.agents)
        return halves

    def price_rows(self, names: dict[int, str]) -> list[int]:
        """The one row of prices, or none. An agent may be called P, or even price."""
        rows = list(names)
        if not self.has_names:
            if len(rows) == len(self.agents) + 1 and self.agents:
                raise InputError("it has one row more than there are agents; start the row of prices with price")
            return rows if len(rows) == 1 else []
        found = [i for i in rows if PRICE.fullmatch(names[i])]
        not_agents = [i for i in found if names[i] not in self.agents]
        if len(not_agents) > 1:
            raise InputError("it has several rows of prices; keep one")
        return not_agents or ([] if len(rows) == len(self.agents) else found[:1])

    def is_price_column(self, names: list[str]) -> bool:
        if self.has_header:
            return bool(PRICE.fullmatch(self.table.top[-1])) and self.table.top[-1] not in self.goods
        return len(self.goods) > 1 and len(names) > 1


def _table(grid: Grid, market: Market | ParametricMarket | None, parameter: str | None) -> Table:
    """A table with formulas, or with the goods as its headings, is never in long form, though it may look like one."""
    table = trimmed(grid)
    agents, goods = (market.agents, market.goods) if market else ((), ())
    has_goods = {*map(composed, goods)} <= {*map(as_name, table.top)} and bool(goods)
    wide = None if parameter or (has_goods and len(goods) > 2) else widened(table, "0")
    if wide:
        return wide
    has_header = has_goods or (not parameter and is_header(table.top))
    is_headed = has_header and len(table.rows) > 1 and len(table.top) > 1 and any(map(is_text, table.top))
    return candidate_columns(table, agents, goods) if is_headed else table


def _has_price_row(grid: Grid) -> bool:
    return any(row.cells[0] == "price" for row in filled_rows(grid)[1:2])


def _own_tables(blocks: list[Block]) -> list[Grid]:
    """The candidates among hzexact's own tables. The others are the market, ranges, pieces or a better allocation."""
    place = market_place(blocks)
    grids = [block for k, block in enumerate(blocks) if isinstance(block, Grid) and k != place]
    priced = {str([row.cells for row in filled_rows(grid)]): grid for grid in grids if _has_price_row(grid)}
    if len(priced) > 1:
        raise InputError(f"it has {len(priced)} candidates; keep only the one that you mean")
    return list(priced.values()) or grids[:1]


def _stated_prices(text: str) -> tuple[list[Any], str]:
    """Each "prices (2, 0, 1)" or "p = (2, 0, 1)" beside the tables, but for those of a family; and the other text."""
    stated, lines = [], text.split("\n")
    for k, line in enumerate(lines):
        found = _STATED_PRICES.search(line)
        if not found or line.startswith("Piece") or ") for " in line:
            continue
        rest = line[found.end() :]
        depths = accumulate((c in "([") - (c in ")]") for c in rest)
        length = next((read for read, depth in enumerate(depths, 1) if not depth), 0)
        if not length:  # the line was wrapped, and a table has the prices too
            continue
        with within("prices"):
            if _OPERATOR.match(rest, length):
                raise InputError(f"a computation follows them; {NOT_EVALUATED}")
            stated.append(parse_literal(rest[:length]))
        lines[k] = line[: found.start()] + rest[length:]
    return stated, "\n".join(lines)


def _comparable(prices: Any, parameter: str | None) -> Any:
    """Each price as a number, or if it is a formula, as its text."""

    def entry(price: Any) -> Any:
        text = respelled(str(price), parameter)
        with suppress(InputError):
            return exact(text)
        return text.replace(" ", "")

    return map_entries(entry, list(prices.values()) if isinstance(prices, dict) else prices)


def halves_in(blocks: list[Block], market: Market | ParametricMarket | None, parameter: str | None) -> dict[str, Any]:
    """The keys "prices", "allocation" and "values", as far as the tables and the text around them give them."""
    text = "\n".join(block for block in blocks if isinstance(block, str))
    is_own = bool(_OWN_SENTENCE.search(text))
    grids = _own_tables(blocks) if is_own else [block for block in blocks if isinstance(block, Grid)]
    if is_own and re.search(r"(?m)^Piece|\) for ", text) and not any(map(_has_price_row, grids)):
        raise InputError(_ONE_MEMBER)
    halves: dict[str, Any] = {}
    for grid in grids:
        table = _table(grid, market, parameter)
        text += "\n" + table.aside
        for half, value in _CandidateTable(table, grid.mark, market, parameter).halves().items():
            if half in halves:
                raise InputError(f"it gives the {half} twice; keep only one candidate")
            halves[half] = value
    stated, text = _stated_prices(text)
    for prices in stated:
        if _comparable(halves.setdefault("prices", prices), parameter) != _comparable(prices, parameter):
            raise InputError("the prices in its text and those in its table differ; keep only the ones that you mean")
    if "prices" not in halves and _STATED_PRICES.search(text):
        raise InputError(_ONE_MEMBER)
    if ("prices" in halves) != ("allocation" in halves) and not is_own and _LIKE_A_HALF.search(text):
        raise InputError(
            "numbers stand beside its table or prices; put all in a table, with prices in a row called price, "
            "or cut them"
        )
    return halves
