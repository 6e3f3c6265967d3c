"""How a list of nodes gets the roles of its columns, with or without a header."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from mincostflow._formats.tables import headers
from mincostflow._formats.tables.cells.codes import Row
from mincostflow._formats.tables.cells.sheet import spelt
from mincostflow._formats.tables.guessing.heading import (
    TOP,
    filled,
    header_of,
    header_row,
    inferred,
    is_a_header,
    top,
    width_of,
)
from mincostflow._formats.tables.guessing.lists import Beside, Table
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.headers import NODE_ROLES, Columns
from mincostflow._formats.tables.meaning import roles, terms
from mincostflow._formats.tables.meaning.content import Known, as_label, is_negative, is_number
from mincostflow._formats.tables.meaning.inference import RoleInference, claims_of
from mincostflow._formats.tables.meaning.phrases import phrase
from mincostflow._formats.tables.meaning.rules import Rank
from mincostflow.core.errors import InputError, brief

Labels = Callable[[], set[str]]
"""Gives the labels in the edges, each ``as_label``."""


def stray_amounts(beside: RoleInference, elsewhere: set[str]) -> dict[str, int]:
    """The columns of amounts in a list of edges that has no column of nodes for them.

    They are passed over only if they are also given ``elsewhere``.
    """
    if beside.claims["node"] or "nodes" in elsewhere:
        return {}
    return {side: at for side, at in _usual_amounts(beside).items() if side not in elsewhere}


def _usual_amounts(beside: RoleInference) -> dict[str, int]:
    claims = {side: beside.claims[side] for side in NODE_ROLES[1:]}
    return {
        side: min(own) for side, own in claims.items() if max(own.values(), default=0) >= Rank.USUAL
    }


def nodes_beside(found: Beside, labels: Labels, has_others: bool) -> list[Table]:
    """The nodes that share a header with the edges."""
    beside, edges = found
    if not beside.claims["node"] or (has_others and not _usual_amounts(beside)):
        return []
    roles.of_nodes(beside, set)
    table = Table("nodes", edges, beside.at | beside.terms, (), beside.doubts)
    return _apart(table, beside, labels)


def nodes(panel: Panel, columns: Columns, labels: Labels, is_supplied: bool = False) -> list[Table]:
    """If the network ``is_supplied`` by other tables, this one may have only terms."""
    index = header_of(panel, NODE_ROLES, NODE_ROLES, columns)
    inference, table = inferred(panel, index, NODE_ROLES, columns, is_supplied)
    return _apart(_of_nodes("nodes", inference, table, labels, is_supplied), inference, labels)


def _apart(table: Table, inference: RoleInference, labels: Labels) -> list[Table]:
    """Two lists side by side show by a second column of other nodes, between the amounts."""
    content, first = inference.content, table.at["node"]
    amounts = [at for role, at in table.at.items() if role in (*NODE_ROLES[1:], "capacity")]
    seconds = [
        at
        for at in inference.unused()
        if amounts
        and min(amounts) < max(at, first) < max(amounts)
        and min(at, first) < min(amounts)
        if content.share_in(at, labels()) >= 0.5 and content.labels(at) != content.labels(first)
        if not content.has_numbers(at)
        or len(content.labels(at)) == table.panel.rows.filled(at).sum()
    ]
    if not seconds:
        return [table._replace(panel=table.panel.having(table.at.values()))]
    left, right = sorted([first, seconds[0]])
    halves = []
    for node in (left, right):
        at = {role: at for role, at in table.at.items() if (at > right) == (node == right)}
        at = {"node": node} | {role: each for role, each in at.items() if role != "node"}
        unused = [it for it in table.unused if it != seconds[0] and (it > right) == (node == right)]
        halves.append(table._replace(panel=table.panel.having(at.values()), at=at, unused=unused))
    return halves


def _of_nodes(
    kind: str, inference: RoleInference, table: Panel, labels: Labels, is_supplied: bool = False
) -> Table:
    roles.of_nodes(inference, labels, is_supplied)
    terms.of_nodes(inference, kind)
    has_numbers = len(inference.at) > 1 or (is_supplied and inference.terms)
    for role in ("node", "supply" if kind == "nodes" else kind):
        if role not in inference.at and (role == "node" or not has_numbers):
            raise headers.unnamed(inference.place, role, inference.names)
    at = roles.settled_for_nodes(inference)
    table.require_shape(width_of(table))
    return Table(kind, table, at, inference.unused(), inference.doubts)


def amounts(panel: Panel, side: str, columns: Columns, labels: Labels) -> Table:
    """A supply or demand table. With only a label and an amount, it needs no header."""
    index = header_row(panel, ("node", side), columns)
    index = _wide_header(panel) if index is None else index
    if index is not None:
        return _of_nodes(side, *inferred(panel, index, ("node", side), columns), labels)
    last = filled(panel.rows[-1])
    label = min(filled(row)[0] for row in panel.rows.take(slice(-2, None)))
    amount = max(label + 1, last[1] if len(last) > 1 else 0)
    first, second = panel.rows[-1].cell(label), panel.rows[-1].cell(amount)
    if is_number(first) and not is_number(second) and as_label(second) in labels():
        label, amount = amount, label
    width, start = max(label, amount) + 1, _first_amount(panel, label, amount, labels())
    start_of_header = start - 1 - (start > 1 and panel.rows[start - 1].cell(label) == "")
    if start > 0 and panel.rows[start_of_header].cell(amount) != "":
        inference, table = inferred(panel, start_of_header, ("node", side), columns, lenient=True)
        table = replace(table, rows=panel.rows.take(slice(start, None)))
        if width_of(table) > width:
            return _of_nodes(side, inference, table, labels)
    else:
        table = replace(panel, rows=panel.rows.take(slice(start, None)))
    for index in np.flatnonzero(table.rows.lengths > width).tolist():
        if (position := filled(table.rows[index])[-1]) >= width:
            why = "expected only a label and an amount. Remove this cell, or put quotes around a "
            table.fail(index, position, why + "number that has a separator in it.")
    table.require_shape(width)
    found = Table(side, table, {"node": label, side: amount})
    senses = phrase(found.header(side)).senses
    if side not in senses and senses & {"supply", "demand", "cost"}:
        name = brief(found.header(side))
        doubt = f"{panel.name}: {name} is read as the {side}. Is it the right file?"
        return found._replace(doubts=[doubt])
    return found


def _wide_header(panel: Panel) -> int | None:
    """The row of three or more words that stands above the first row with a number."""
    rows = top(panel)
    for index, row in enumerate(rows[:-1]):
        below = rows[index + 1]
        is_text = len(filled(row)) > 2 and not any(map(is_number, row.cells))
        if is_text and len(filled(below)) > 2 and any(map(is_number, below.cells)):
            return index
    return None


def _first_amount(panel: Panel, label: int, amount: int, known: set[str]) -> int:
    """The first row of data in a table that may have a title, any header, or neither."""
    header_seen = False
    for index, row in enumerate(top(panel)):
        name, value = spelt(row.cell(label)), spelt(row.cell(amount))
        numeric = is_number(value)
        names_column = not (header_seen or numeric) and bool(value) and is_a_header(value)
        if (as_label(name) in known and not names_column) or (numeric and header_seen):
            return index
        if is_number(name) and value and not numeric and as_label(value) in known:
            panel.fail(index, label, "the label must come before the amount. Swap the columns.")
        if numeric and not _is_followed_by_header(top(panel)[index + 1 :], amount):
            panel.fail(
                index,
                label,
                f"{brief(name)} is in no edge, so this row may be a header or an amount. "
                "Put a header such as 'node, amount' in the first row.",
            )
        header_seen |= bool(value) and not numeric
    if len(panel.rows) > TOP or not header_seen:
        raise InputError(f"{panel.name}: found no row with a node's label and then an amount.")
    return len(panel.rows)


def _is_followed_by_header(rows: list[Row], amount: int) -> bool:
    values = [spelt(row.cell(amount)) for row in rows if row.cell(amount) != ""]
    return bool(values) and not is_number(values[0])


def key_of(panel: Panel) -> list[str]:
    """What may be the header of the labels in a supply or demand table."""
    rows = (row for row in top(panel) if len(filled(row)) > 1)
    texts = ([spelt(row.cells[at]) for at in filled(row)] for row in rows)
    return [cells[0] for cells in texts if not any(map(is_number, cells[1:]))]


def known_in(sides: Iterable[tuple[str, Panel]], columns: Columns) -> Known:
    """A first look at the tables of nodes, before it is clear where their labels are."""
    known = Known(set(), set(), set())
    for kind, panel in sides:
        last = panel.rows[-1]
        found = {kind: [at for at in filled(last) if is_number(last.cells[at])][-1:]}
        if kind == "nodes":
            names = list(
                map(spelt, panel.rows[header_of(panel, NODE_ROLES, NODE_ROLES, columns)].cells)
            )
            claims = claims_of(names, NODE_ROLES, columns)
            named = {side: list(claims[side])[:1] for side in NODE_ROLES[1:] if claims[side]}
            found = named or {"supply": found[kind]}
        numbers = [at for positions in found.values() for at in positions]
        for side, at in [(role, at) for role in found for at in found[role]]:
            signs = panel.rows.column(at).mapped(_sign)
            gives = 1 if side == "supply" else -1
            for sign, own in ((gives, known.givers), (-gives, known.takers), (0, set())):
                rows = panel.rows.take(signs.rows_with(sign))
                for other in set(filled(last)[:12]).difference(numbers):
                    own.update(map(as_label, rows.column(other).distinct))
                known.labels.update(own)
    known.labels.discard("")
    return known


def _sign(cell: object) -> int | None:
    if not is_number(cell):
        return 0 if cell == "" else None
    return -1 if is_negative(cell) else int(bool(re.search("[1-9]", str(cell))))
