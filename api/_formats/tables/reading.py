"""A network from a table of edges and the tables of its supplies and demands."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from mincostflow._files.loading import Source
from mincostflow._formats.tables import headers, locating
from mincostflow._formats.tables.cells.codes import Coded
from mincostflow._formats.tables.cells.numbers import Numbers
from mincostflow._formats.tables.cells.sheet import Sheet, likeness, spelt
from mincostflow._formats.tables.headers import Columns, folded
from mincostflow._formats.tables.locating import Table
from mincostflow._formats.tables.sources import sheets_of
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import limits
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.network import Network, network_of
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.spelling import as_text

_TOTALS = ("total", "totals", "sum", "grand total")
_PROSE = re.compile(r"^[*†‡#(]|: |^(?:\S+ ){3}")


class _Labels(NamedTuple):
    """One column of labels."""

    sheet: Sheet
    at: int
    labels: Coded[str]

    @staticmethod
    def of(table: Table, role: str) -> "_Labels":
        return _Labels(table.sheet, table.at[role], table.sheet.labels(table.at[role]))

    def place(self, label: str) -> str:
        return self.sheet.place(self.labels.first_row(label), self.at)


def read(
    source: Source,
    others: Mapping[str, Source],
    columns: Columns | None,
    decimal: str | None,
) -> Network:
    """``others`` has any of the files ``nodes``, ``supply`` and ``demand``."""
    columns = headers.checked(columns)
    sheets = sheets_of(source)
    routes = locating.pick(sheets, "edges", columns, source.name)
    spare = [sheet for sheet in sheets if sheet is not routes]
    sides = [
        (role, locating.pick(sheets_of(other), role, columns, other.name))
        for role, other in others.items()
    ]
    # A file that is given for a role stands in for the workbook's own sheet.
    if "nodes" not in others:
        sides += [side for side in _sides(spare, columns) if side[0] not in others]

    ends_by_side = {"supply": "tail", "demand": "head"}
    keys = {ends_by_side[role]: locating.key_of(sheet) for role, sheet in sides if role != "nodes"}
    edges = locating.edges(routes, columns, keys)
    beside = locating.nodes_beside(edges, columns, {role for role, _ in sides})
    if beside:
        edges = Table(edges.sheet.having(edges.at.values()), edges.at)
    ends = [_Labels.of(edges, role) for role in ("tail", "head")]
    known = set(map(likeness, {*ends[0].labels.distinct, *ends[1].labels.distinct}))
    tables = ([beside] if beside else []) + [_table(*side, columns, known) for side in sides]
    if not others:
        _refuse_unread(spare, sides, tables, known)
    return network_of(_instance(edges, ends, tables, decimal))


def _sides(sheets: list[Sheet], columns: Columns) -> Iterator[tuple[str, Sheet]]:
    """The sheets of a workbook that hold supplies or demands, by their titles or else headers."""
    roles = ("nodes", "supply", "demand")
    titled = {id(sheet): role for role in roles for sheet in locating.titled(sheets, role)}
    complete = "nodes" in titled.values() or {"supply", "demand"} <= set(titled.values())
    for sheet in sheets:
        role = titled.get(id(sheet)) or (
            None if complete else locating.role_by_header(sheet, columns)
        )
        if role in roles:
            yield role, sheet


def _table(role: str, sheet: Sheet, columns: Columns, known: set[str]) -> Table:
    if role == "nodes":
        return locating.nodes(sheet, columns)
    return locating.amounts(sheet, role, columns, known)._replace(one_sided=True)


def _refuse_unread(
    spare: list[Sheet], sides: list[tuple[str, Sheet]], tables: list[Table], known: set[str]
) -> None:
    """While supplies or demands are missing, a sheet that lists nodes may be meant to give them."""
    roles = {role for table in tables for role in table.at}
    if {"supply", "demand"} <= roles or any(not table.one_sided for table in tables):
        return
    for sheet in spare:
        last = [spelt(cell) for cell in sheet.rows[-1].cells if cell != ""]
        if len(last) > 1 and likeness(last[0]) in known and all(sheet is not s for _, s in sides):
            raise InputError(
                f"{sheet.name} lists nodes, and it is not clear what for. Name it "
                '"supply", "demand" or "nodes", or take it out of the workbook.'
            )


def _instance(
    edges: Table, ends: list[_Labels], tables: list[Table], decimal: str | None
) -> Instance:
    sheet, at = edges.sheet, edges.at
    limits.require("edges", len(sheet.rows), sheet.name)
    listed = [_Labels.of(table, "node") for table in tables]
    _refuse_repeats(tables, listed)
    _refuse_two_spellings(ends, listed)
    _refuse_footnotes(tables, ends, listed)
    labels, (tail, head, *owners) = _numbered(ends, listed)
    limits.require("nodes", len(labels), sheet.name)

    numbers = Numbers(sheet, [at[r] for r in ("cost", "capacity", "lower") if r in at], decimal)
    cost, lower = numbers.column(at.get("cost"), required=True), numbers.column(at.get("lower"))
    supply = Column.zeros(len(labels))
    for table, column, owner in zip(tables, listed, owners, strict=True):
        for role, amounts in _amounts(table, column, decimal).items():
            supply = _added(supply, owner, amounts, 1 if role == "supply" else -1)
    bounds = numbers.capacities(at.get("capacity"))
    network = Instance(tuple(labels), supply, tail, head, cost, lower, *bounds)
    for edge in network.crossed_bounds()[:1].tolist():
        sheet.fail(
            edge,
            at["capacity"],
            f"the capacity {as_text(network.capacity[edge])} is below the lower bound "
            f"{as_text(lower[edge])}. For no capacity, leave the cell empty.",
        )
    return network


def _numbered(ends: list[_Labels], listed: list[_Labels]) -> tuple[list[str], list[integers.Array]]:
    """The labels, those of the lists first and then edge by edge, and each column as numbers."""
    code_of: dict[str, int] = {}

    def coded(column: Coded[str]) -> integers.Array:
        codes = [code_of.setdefault(label, len(code_of)) for label in column.distinct]
        return np.array(codes, np.int32)[column.indices]

    lists = [coded(column.labels) for column in listed]
    pairs = np.column_stack([coded(column.labels) for column in ends]).ravel()
    nodes = Coded.of(list(code_of), np.concatenate([*lists, pairs]))
    *owners, pairs = np.split(nodes.indices, np.cumsum([len(rows) for rows in lists], dtype=int))
    return nodes.distinct, [pairs[0::2].copy(), pairs[1::2].copy(), *owners]


def _amounts(table: Table, nodes: _Labels, decimal: str | None) -> dict[str, Column]:
    at: dict[str, int] = {role: table.at[role] for role in ("supply", "demand") if role in table.at}
    numbers = Numbers(table.sheet, at.values(), decimal)
    amounts = {role: numbers.column(at[role], required=table.one_sided) for role in at}
    # A lone demand column is signed, as in networkx. Next to supplies, a minus sign is in doubt.
    if "demand" in at and (table.one_sided or "supply" in at):
        for index in np.flatnonzero(amounts["demand"].values < 0)[:1].tolist():
            why = "a negative demand would be a supply. Write it without the minus sign."
            table.sheet.fail(index, at["demand"], why)
    last = len(table.sheet.rows) - 1
    named_total = last > 0 and folded(nodes.labels.distinct[-1]) in _TOTALS
    if named_total and all(column.total() == 2 * column[last] for column in amounts.values()):
        table.sheet.fail(last, nodes.at, "this is a total, not a node. Delete the row.")
    return amounts


def _added(supply: Column, nodes: integers.Array, amounts: Column, sign: int) -> Column:
    (old, change), unit = aligned(supply, amounts)
    values = integers.holding(old, integers.magnitude(old) + integers.magnitude(change)).copy()
    values[nodes] += sign * change.astype(values.dtype)
    epsilon = max(supply.epsilon, amounts.epsilon)
    return Column(values, unit, max(supply.kind, amounts.kind), epsilon)


def _refuse_repeats(tables: list[Table], listed: list[_Labels]) -> None:
    """A node may have one row of supply and one of demand, and they offset each other."""
    first: dict[tuple[str, str], tuple[Sheet, int]] = {}
    for table, (sheet, at, labels) in zip(tables, listed, strict=True):
        for role in sorted(table.at.keys() - {"node"}):
            for index, label in enumerate(labels.to_list()):
                other, earlier = first.setdefault((role, label), (sheet, index))
                if other is not sheet or earlier != index:
                    where = "" if other is sheet else f" of {other.name}"
                    sheet.fail(
                        index,
                        at,
                        f"{brief(label)} is already in row {other.rows[earlier].number}{where}. "
                        "Give each node one row, with the sum if both amounts count.",
                    )


def _refuse_footnotes(tables: list[Table], ends: list[_Labels], listed: list[_Labels]) -> None:
    """A last row of prose, with no amount and in no edge, would be counted and drawn as a node."""
    for table, (sheet, at, labels) in zip(tables, listed, strict=True):
        for label in labels.distinct[-1:]:
            bare = all(sheet.rows[-1].cell(other) == "" for other in set(table.at.values()) - {at})
            if bare and _PROSE.search(label) and all(label not in e.labels.distinct for e in ends):
                why = "has no amount and is in no edge. Delete a note, or give a node the amount 0."
                sheet.fail(-1, at, f"{brief(label)} {why}")


def _refuse_two_spellings(ends: list[_Labels], listed: list[_Labels]) -> None:
    """Labels that differ only in case or the like are two nodes only if one table lists both."""
    declared = [set(column.labels.distinct) for column in listed]
    in_edges = {*ends[0].labels.distinct, *ends[1].labels.distinct}
    labels = in_edges.union(*declared)
    if len(set(map(likeness, labels))) == len(labels):
        return
    first: dict[str, tuple[str, _Labels]] = {}
    for column in (*listed, *ends):
        for label in column.labels.distinct:
            other, where = first.setdefault(likeness(label), (label, column))
            both = {label, other}
            if other != label and not (both <= in_edges and any(both <= d for d in declared)):
                raise InputError(
                    f"{column.place(label)}: {brief(label)} is spelt {brief(other)} in "
                    f"{where.place(other)}. Spell it one way. If they are two nodes, give both a "
                    "row in the table of nodes, and an edge."
                )
