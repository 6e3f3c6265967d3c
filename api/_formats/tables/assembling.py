"""One network from the parsed tables of its edges and nodes."""

import bisect
import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mincostflow._formats.tables import modelling, naming, sides
from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.checks import bands, shape, units
from mincostflow._formats.tables.parsed import Parsed, place_of
from mincostflow.core.errors import InputError
from mincostflow.core.model import limits
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.terms import Given, Terms
from mincostflow.core.model.tiers import Tiers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.spelling import as_text


class _EdgeRows:
    """The row of each edge, in tables that follow one another."""

    def __init__(self, tables: Sequence[Parsed]) -> None:
        self.tables = tables
        self.starts = [0, *itertools.accumulate(len(each.bounded) for each in tables)]

    def find(self, edge: int) -> tuple[Parsed, int]:
        which = bisect.bisect_right(self.starts, edge) - 1
        return self.tables[which], int(edge - self.starts[which])

    def place(self, edge: int) -> str:
        parsed, index = self.find(edge)
        return f"{parsed.table.sheet.name}, row {parsed.table.sheet.rows[index].number}"

    def are_same(self, edge: int, other: int, counts: Callable[[object], bool] = bool) -> bool:
        """Rows that differ in an unused column whose header ``counts`` are meant to be two."""
        (first, one), (second, two) = self.find(edge), self.find(other)
        rows, header = first.table.sheet.rows, first.table.sheet.header
        unused = (at for at in first.table.unused if counts(header[at]))
        return first is second and all(rows[one].cell(at) == rows[two].cell(at) for at in unused)


def assemble(edges: Sequence[Parsed], nodes: Sequence[Parsed], account: Account) -> Instance:
    rows, name = _EdgeRows(edges), edges[0].table.sheet.name
    limits.require("edges", rows.starts[-1], name)
    for parsed in (*edges, *nodes):
        account.tables += [] if parsed.is_told else [parsed.reading()]
        account.doubts += parsed.doubts
    account.doubts += units.disagreements(m for each in (*nodes, *edges) for m in each.measured)
    nodes, (labels, tail, head, owners) = naming.settle(edges, nodes, account)
    numbers = (Column.joined(*(e.column(r) for e in edges)) for r in ("cost", "lower", "capacity"))
    bounded = np.concatenate([each.bounded for each in edges])
    cost, lower, capacity = numbers
    network = Instance(
        labels, Column.zeros(len(labels)), tail, head, cost, lower, capacity, bounded
    )
    _refuse_crossed_bounds(network, rows)

    amounts = [
        sides.Amounts(
            role,
            own,
            column,
            table.sheet.name,
            table.header("node"),
            len(table.at) < 3,
            bool(each.terms),
        )
        for each, own in zip(nodes, owners, strict=True)
        for table in [each.table]
        for role, column in each.numbers.items()
    ]
    ends = edges[0].table.header("tail"), edges[0].table.header("head")
    network, taker = sides.supplied(network, amounts, ends, account)
    limits.require("nodes", network.nodes, name)
    stated = [
        modelling.Stated(
            role,
            given,
            taker[own] if [*each.numbers] == ["demand"] else own,
            *_column_of(each, role),
        )
        for each, own in zip(nodes, owners, strict=True)
        for role, given in each.terms.items()
    ]
    for each, own in zip(nodes, owners, strict=True):
        if modelling.may_limit_hubs(each.table.header, each.table.guessed, each.terms):
            offered = Given(each.numbers["supply"], each.numbers["supply"].values > 0)
            column = modelling.Stated("supply", offered, own, *_column_of(each, "supply"))
            network = modelling.with_hubs(network, column, stated, account)
    network = _with_terms(network, stated, rows, account)

    def place(node: int) -> str:
        return place_of(str(network.labels[node]), (*nodes, *edges)) or name

    has_row = np.arange(network.nodes) >= len(labels)
    for own in owners:
        has_row[own] = True
    account.doubts += shape.loose_ends(network, has_row, place)
    account.doubts += shape.parallel_edges(network, rows.place, rows.are_same)
    account.doubts += modelling.listed_both_ways(network, rows.place)
    account.notes += shape.closed_edges(network)
    account.notes += modelling.zeros(network, {role for each in nodes for role in each.table.terms})
    return bands.settled(network, rows.place, rows.are_same, True, account)


def _column_of(parsed: Parsed, role: str) -> tuple[str, Callable[[int], str]]:
    """The header of a term, and the place of each row. One that is implied has neither."""
    table = parsed.table
    header = table.header(role) if role in table.positions else role
    return header, lambda row: table.sheet.place(row, table.positions.get(role, 0))


def _with_terms(
    network: Instance, stated: list[modelling.Stated], rows: _EdgeRows, account: Account
) -> Instance:
    two_way = np.zeros(network.edges, bool)
    tiers: dict[int, Tiers] = {}
    for start, each in zip(rows.starts, rows.tables, strict=False):
        tiers |= {start + row: own for row, own in each.tiers.items()}
        if each.two_way is not None:
            two_way[start : start + len(each.two_way)] = each.two_way
    terms = Terms(modelling.of_nodes(stated, network, account), two_way, tiers).pruned()
    network = replace(network, terms=terms)
    for role, at, fault in network.faults() if terms else ():
        place = rows.place(at) if role == "lower" else modelling.place_of(role, at, stated)
        raise InputError(f"{place}: {fault}.")
    return network


def _refuse_crossed_bounds(network: Instance, rows: _EdgeRows) -> None:
    for edge in network.crossed_bounds()[:1].tolist():
        parsed, index = rows.find(edge)
        parsed.table.sheet.fail(
            index,
            parsed.table.at["capacity"],
            f"the capacity {as_text(network.capacity[edge])} is below the lower bound "
            f"{as_text(network.lower[edge])}. For no capacity, leave the cell empty.",
        )
