"""A list with a role for some of its columns, and how one of edges gets them by its headers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincostflow._formats.tables.account import TableReading
from mincostflow._formats.tables.blocks.block import Block, Guess
from mincostflow._formats.tables.cells.sheet import spelt
from mincostflow._formats.tables.guessing.heading import TOP, filled, header_of, inferred, width_of
from mincostflow._formats.tables.guessing.panel import Panel
from mincostflow._formats.tables.headers import EDGE_ROLES, NODE_ROLES, TERM_ROLES, Columns, Unclear
from mincostflow._formats.tables.meaning import roles, terms
from mincostflow._formats.tables.meaning.content import (
    PROSE,
    Known,
    as_label,
    is_negative,
    is_number,
)
from mincostflow._formats.tables.meaning.inference import RoleInference
from mincostflow._formats.tables.meaning.phrases import phrase
from mincostflow._formats.tables.meaning.rules import Rank
from mincostflow.core.errors import InputError, brief

_NONE = "-1"


class Table(NamedTuple):
    """The rows under a header, and the position of each role's column."""

    kind: str
    """``edges``, ``nodes``, or ``supply`` or ``demand`` for a table of those alone."""
    panel: Panel
    at: Mapping[str, int]
    unused: Sequence[int] = ()
    doubts: Sequence[str] = ()
    none: str | None = None

    def header(self, role: str) -> str:
        return "".join(self.panel.header[self.at[role] : self.at[role] + 1])

    def block(self) -> Block:
        panel, captions = self.panel, {role: self.header(role) for role in self.at}
        titles = dict(enumerate(panel.header, panel.left))
        unused = [panel.left + at for at in self.unused]
        guess = Guess(captions, titles, unused, needs_amounts=self.kind in NODE_ROLES[1:])
        return Block({role: panel.column(at) for role, at in self.at.items()}, self.none, guess)

    def reading(self) -> TableReading:
        """A node's capacity that stands in for its supply is told as that."""
        is_a_supply = self.kind != "edges" and "supply" not in self.at
        columns = {
            "supply" if role == "capacity" and is_a_supply else role: self.header(role)
            or f"column {self.panel.left + at + 1}"
            for role, at in self.at.items()
        }
        unused = tuple(self.panel.header[at] for at in self.unused)
        return TableReading(self.kind, self.panel.name, columns, unused)


class Beside(NamedTuple):
    """The other columns of a list of edges, which seem to be about nodes."""

    inference: RoleInference
    panel: Panel


def edges(
    panel: Panel, columns: Columns, known: Callable[[], Known], links: Mapping[str, Iterable[str]]
) -> tuple[Table, Beside | None]:
    """The edges, and the columns beside them if those seem to be a table of nodes."""
    index = header_of(panel, ("tail", "head"), EDGE_ROLES, columns)
    inference, table = inferred(panel, index, EDGE_ROLES, columns)
    try:
        roles.of_edges(inference, known, links)
    except InputError:
        _require_header(inference, ())
        raise
    _require_header(inference, (inference.at["tail"], inference.at["head"]))
    table.require_shape(width_of(table))
    free = set(inference.unused())
    rest = ["" if at not in free else name for at, name in enumerate(table.header)]
    beside = RoleInference(rest, inference.content, NODE_ROLES, columns, panel.name, lenient=True)
    theirs = _node_columns(beside, inference.at)
    roles.doubt_edges(inference, theirs)
    _heed_headless(table, inference)
    own = _without_footer(table.having(inference.at.values()) if theirs else table, inference)
    unused = [at for at in inference.unused() if at not in theirs]
    if not theirs and len(with_edges := own.having(inference.at.values()).rows) < len(own.rows):
        row = np.setdiff1d(own.rows.numbers, with_edges.numbers)[0]
        inference.doubts.append(f"{own.name}, row {row} has no edge, and is left out.")
    at, none = inference.at | inference.terms, _mark_for_none(inference)
    found = Table("edges", own, at, unused, inference.doubts, none)
    return found, Beside(beside, table) if theirs else None


def _mark_for_none(inference: RoleInference) -> str | None:
    """Programs write -1 for no bound. But in a file that we wrote, a bound is what it says."""
    numeric = [role for role in EDGE_ROLES[2:] if role in inference.at and "lower" in inference.at]
    cells = {
        role: filter(is_negative, inference.content.distinct(inference.at[role]))
        for role in numeric
    }
    negative = {role: {str(cell).removesuffix(".0") for cell in own} for role, own in cells.items()}
    if negative.get("lower") != {_NONE}:
        return None
    name = inference.name(inference.at["lower"])
    is_ours = inference.names[:2] == ["from", "to"] and name == "'lower'"
    if is_ours or negative.get("cost") or not negative.get("capacity", set()) <= {_NONE}:
        why = "lets flow run backwards. For no bound, leave the cell empty."
        inference.doubt(f"{_NONE} under {name} {why}")
        return None
    inference.doubt(
        f"{_NONE} under {name} is read as no bound. For flow that may run backwards, give the "
        f"ranges without none={_NONE}."
    )
    return _NONE


def _node_columns(beside: RoleInference, of_edges: Mapping[str, int]) -> list[int]:
    """Amounts with usual headers belong to nodes, and so do others next to a column of nodes."""
    content, claims = beside.content, beside.claims
    nodes = [at for at in claims["node"] if "node" in phrase(beside.names[at]).senses]
    amounts = [at for side in NODE_ROLES[1:] for at, r in claims[side].items() if r >= Rank.USUAL]
    if amounts and not nodes:
        ends = content.labels(of_edges["tail"]) | content.labels(of_edges["head"])
        after = (at for at in claims["node"] if max(of_edges.values()) < at < min(amounts))
        nodes = [at for at in after if content.share_in(at, ends) >= 0.5][:1]
    nodes = [at for at, rank in beside.claims["node"].items() if rank == Rank.CHOSEN] or nodes
    beside.claims["node"] = {at: beside.claims["node"][at] for at in nodes}
    least = Rank.WORDS if nodes else Rank.USUAL
    sides = [at for side in NODE_ROLES[1:] for at, r in beside.claims[side].items() if r >= least]
    if nodes and sides:
        terms.reserve(beside, TERM_ROLES)
    return sides and [*nodes, *sides, *beside.terms.values()]


def _require_header(inference: RoleInference, ends: Sequence[int]) -> None:
    """A row of data must not be lost as the header."""
    strong = {
        at for claims in inference.claims.values() for at in claims if claims[at] >= Rank.FAIR
    }
    if len(strong.intersection(ends) if ends else strong) >= 2:
        return
    named = any(
        as_label(inference.names[a]) in inference.content.labels(b) for a in ends for b in ends
    )
    if named or any(map(is_number, inference.names)):
        raise Unclear(
            f"{inference.place}: this seems to be an edge, not a header. Put a row such as "
            "'from, to, cost' above it, or name the columns with --columns tail=HEADER."
        ) from None


def _heed_headless(table: Panel, inference: RoleInference) -> None:
    """Cells under no header may be the costs, or what the column before them lacks."""
    has_costs = "cost" in inference.at or "cost" in inference.columns
    for at in range(min(int(table.rows.lengths.max(initial=0)), 1000)):
        if "".join(table.header[at : at + 1]) or (
            has_costs and at - 1 not in inference.at.values()
        ):
            continue
        for index in np.flatnonzero(table.rows.filled(at))[:1].tolist():
            if not has_costs:
                table.fail(index, at, "this column has no header. Give it one.")
            if inference.content.has_numbers(at) or inference.content.qualifies_rows(at):
                why = "this column has no header, and is not used. Give it one, or delete it."
                inference.doubts.append(f"{table.place(index, at)}: {why}")


def _without_footer(table: Panel, inference: RoleInference) -> Panel:
    """Last rows that lack an end, and start with "Total" or with prose, are no edges."""
    end = len(table.rows)
    while end > max(1, len(table.rows) - TOP):
        row = table.rows[end - 1]
        first = spelt(row.cells[filled(row)[0]])
        is_edge = all(row.cell(inference.at[role]) != "" for role in ("tail", "head"))
        is_note = PROSE.search(first) and len(filled(row)) == 1
        if is_edge or not (is_note or "total" in phrase(first).senses):
            break
        end -= 1
        inference.doubts.append(f"{table.name}, row {row.number}: {brief(first)} is left out.")
    return replace(table, rows=table.rows.take(slice(end)))
