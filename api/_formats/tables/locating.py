"""Finding the tables: which sheet is which, where each header is, and which columns matter."""

import re
from collections.abc import Container
from dataclasses import replace
from typing import NamedTuple

from mincostflow._formats.tables import headers
from mincostflow._formats.tables.cells.codes import Row
from mincostflow._formats.tables.cells.sheet import Sheet, likeness, spelt
from mincostflow._formats.tables.headers import EDGE_ROLES, NODE_ROLES, Columns, folded
from mincostflow.core.errors import InputError, brief

_TOP = 50
"""A header is among this many rows, not counting empty ones."""

_TITLES = {
    "edges": ("edges", "routes", "arcs", "links", "lanes"),
    "nodes": ("nodes",),
    "supply": ("supply", "supplies"),
    "demand": ("demand", "demands"),
}
_NUMERIC = re.compile(r"[-+−($€£¥₹ ]*[.,]?[0-9]")


class Table(NamedTuple):
    """The rows under a header, and the position of each role's column."""

    sheet: Sheet
    at: dict[str, int]
    one_sided: bool = False
    """It is a table of supplies alone or of demands alone, not of nodes."""


def titled(sheets: list[Sheet], role: str) -> list[Sheet]:
    return [sheet for sheet in sheets if folded(sheet.title) in _TITLES[role]]


def pick(sheets: list[Sheet], role: str, columns: Columns, name: str) -> Sheet:
    """The sheet of a file that holds the edges, nodes, supplies or demands."""
    if not sheets:
        raise InputError(f"{name} is empty.")
    found = sheets if len(sheets) == 1 else titled(sheets, role)
    found = found or [sheet for sheet in sheets if role_by_header(sheet, columns) == role]
    if not found and role == "edges":
        found = [sheet for sheet in sheets if len(_filled(sheet.rows[-1])) > 2]
    if len(found) != 1:
        titles = headers.listed(sheet.title for sheet in found or sheets)
        raise InputError(f'{name}: which of {titles} has the {role}? Name that sheet "{role}".')
    return found[0]


def role_by_header(sheet: Sheet, columns: Columns) -> str | None:
    if _header_row(sheet, ("tail", "head"), columns) is not None:
        return "edges"
    for row in _top(sheet):
        if len(_filled(row)) < 2:
            continue
        found = headers.candidates(list(map(spelt, row.cells)), NODE_ROLES, columns)
        sides = [side for side in ("supply", "demand") if found[side]]
        if sides and (found["node"] or len(_filled(row)) == 2):
            return "nodes" if found["node"] else sides[0]
    return None


def key_of(sheet: Sheet) -> list[str]:
    """What may be the header of the labels in a supply or demand table."""
    rows = (row for row in _top(sheet) if len(_filled(row)) == 2)
    pairs = ([spelt(row.cells[at]) for at in _filled(row)] for row in rows)
    return [label for label, amount in pairs if not _NUMERIC.match(amount)]


def edges(sheet: Sheet, columns: Columns, keys: dict[str, list[str]]) -> Table:
    """``keys`` has headers by which other tables may refer to the tail and the head."""
    index = _header_row(sheet, ("tail", "head"), columns)
    if index is None:
        index = _likeliest_header(sheet, EDGE_ROLES, columns)
        header = list(map(spelt, sheet.rows[index].cells))
        found = headers.candidates(header, keys, columns)
        names = set(map(folded, header))
        linked = {r: key for r in keys for key in keys[r] if not found[r] and folded(key) in names}
        if len(set(map(folded, linked.values()))) == len(linked):
            columns = linked | dict(columns)
    table = sheet.below(index)
    beside = headers.candidates(table.header, NODE_ROLES, columns)
    others = {at for claims in beside.values() for at in claims}
    claimed = headers.candidates(table.header, EDGE_ROLES, columns).values()
    others = others.difference(*claimed)
    own = ["" if at in others else name for at, name in enumerate(table.header)]
    place = f"{sheet.name}, row {sheet.rows[index].number}"
    at = headers.recognise(own, EDGE_ROLES, columns, required=("tail", "head"), place=place)
    if len(set(at.values())) < len(at):
        raise InputError(f"{place}: one column is named for two roles. Correct --columns.")
    table.require_shape(_width(table))
    _require_cost(table, at, columns)
    return Table(table, at)


def _require_cost(table: Sheet, at: dict[str, int], columns: Columns) -> None:
    """Numbers under no header may be the costs, so a table without costs must not have any."""
    if "cost" not in at and "cost" not in columns:
        for index, row in enumerate(table.rows):
            for position in _filled(row):
                if position >= len(table.header) or not table.header[position]:
                    table.fail(index, position, "this column has no header. Give it one.")


def nodes_beside(edges: Table, columns: Columns, elsewhere: set[str]) -> Table | None:
    """The node table that shares a header row with the edges, if there is one.

    Amounts without a column of nodes are passed over only if they are also given ``elsewhere``.
    """
    sheet = edges.sheet
    header = ["" if at in edges.at.values() else name for at, name in enumerate(sheet.header)]
    found = headers.candidates(header, NODE_ROLES, columns)
    sides = [side for side in ("supply", "demand") if found[side]]
    if not sides:
        return None
    if not found["node"] or ("node" not in columns and "node" not in map(folded, header)):
        if "nodes" in elsewhere or elsewhere.issuperset(sides):
            return None
        stray = next(header[found[side][0]] for side in sides if side not in elsewhere)
        raise InputError(
            f"{sheet.name}: the column {brief(stray)} needs a column 'node' that says "
            "whose amounts these are. Add one, or give the amounts with --nodes, --supply or "
            "--demand."
        )
    at = headers.recognise(header, NODE_ROLES, columns, place=sheet.name)
    return Table(sheet.having(at.values()), at)


def nodes(sheet: Sheet, columns: Columns) -> Table:
    index = _header_row(sheet, NODE_ROLES, columns)
    index = _likeliest_header(sheet, NODE_ROLES, columns) if index is None else index
    table, place = sheet.below(index), f"{sheet.name}, row {sheet.rows[index].number}"
    found = headers.candidates(table.header, NODE_ROLES, columns)
    unclaimed = set(_filled(sheet.rows[index])).difference(*found.values())
    if not found["node"] and len(unclaimed) == 1:
        columns = {"node": table.header[unclaimed.pop()]} | dict(columns)
    required = ("node",) if found["demand"] else ("node", "supply")
    at = headers.recognise(table.header, NODE_ROLES, columns, required=required, place=place)
    table.require_shape(_width(table))
    return Table(table, at)


def amounts(sheet: Sheet, side: str, columns: Columns, known: Container[str]) -> Table:
    """A supply or demand table. ``known`` has the likeness of each label in the edges."""
    index = _header_row(sheet, ("node", side), columns)
    if index is not None:
        table = sheet.below(index)
        at = headers.recognise(table.header, ("node", side), columns, place=sheet.name)
        table.require_shape(_width(table))
        return Table(table, at)
    last = _filled(sheet.rows[-1])
    label = min(_filled(row)[0] for row in sheet.rows.take(slice(-2, None)))
    amount = max(label + 1, last[1] if len(last) > 1 else 0)
    start = _first_amount(sheet, label, amount, known)
    has_header = start > 0 and sheet.rows[start - 1].cell(amount) != ""
    rest = sheet.rows.take(slice(start, None))
    table = sheet.below(start - 1) if has_header else replace(sheet, rows=rest)
    if _width(table) > amount + 1:
        return _wide_amounts(table, side, columns, label)
    for index, row in enumerate(table.rows):
        if _filled(row)[-1] > amount:
            why = "expected only a label and an amount. Remove this cell, or put quotes around a "
            table.fail(index, _filled(row)[-1], why + "number that has a separator in it.")
    table.require_shape(amount + 1)
    return Table(table, {"node": label, side: amount})


def _wide_amounts(table: Sheet, side: str, columns: Columns, label: int) -> Table:
    at = headers.recognise(table.header, [side], columns, required=[side], place=table.name)
    at = {"node": label} | at | headers.recognise(table.header, ["node"], columns, place=table.name)
    table.require_shape(_width(table))
    return Table(table, at)


def _first_amount(sheet: Sheet, label: int, amount: int, known: Container[str]) -> int:
    """The first row of data in a table that may have a title, any header, or neither."""
    header_seen = False
    for index, row in enumerate(_top(sheet)):
        name, value = spelt(row.cell(label)), spelt(row.cell(amount))
        numeric = bool(_NUMERIC.match(value))
        names_column = not (header_seen or numeric) and bool(value) and headers.role_of(value)
        if (likeness(name) in known and not names_column) or (numeric and header_seen):
            return index
        if _NUMERIC.match(name) and value and not numeric and likeness(value) in known:
            sheet.fail(index, label, "the label must come before the amount. Swap the columns.")
        if numeric and not _is_followed_by_header(_top(sheet)[index + 1 :], amount):
            sheet.fail(
                index,
                label,
                f"{brief(name)} is in no edge, so this row may be a header or an amount. "
                "Put a header such as 'node, amount' in the first row.",
            )
        header_seen |= bool(value) and not numeric
    if len(sheet.rows) > _TOP or not header_seen:
        raise InputError(f"{sheet.name}: found no row with a node's label and then an amount.")
    return len(sheet.rows)


def _is_followed_by_header(rows: list[Row], amount: int) -> bool:
    values = [spelt(row.cell(amount)) for row in rows if row.cell(amount) != ""]
    return bool(values) and not _NUMERIC.match(values[0])


def _header_row(sheet: Sheet, roles: tuple[str, ...], columns: Columns) -> int | None:
    """The first row that names two or more of the roles."""
    for index, row in enumerate(_top(sheet)):
        if _roles_named(row, roles, columns) >= 2:
            return index
    return None


def _likeliest_header(sheet: Sheet, roles: tuple[str, ...], columns: Columns) -> int:
    def merit(index: int) -> tuple[bool, int, int]:
        row = sheet.rows[index]
        return len(_filled(row)) > 1, _roles_named(row, roles, columns), len(_filled(row))

    return max(range(min(len(sheet.rows), _TOP)), key=merit)


def _roles_named(row: Row, roles: tuple[str, ...], columns: Columns) -> int:
    return sum(map(bool, headers.candidates(list(map(spelt, row.cells)), roles, columns).values()))


def _top(sheet: Sheet) -> list[Row]:
    return list(sheet.rows.take(slice(_TOP)))


def _filled(row: Row) -> list[int]:
    return [at for at, cell in enumerate(row.cells) if cell != ""]


def _width(table: Sheet) -> int:
    return max((at + 1 for at, name in enumerate(table.header) if name), default=0)
