"""Which labels name nodes, and which name the same one."""

import itertools
import operator
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.cells.codes import Coded
from mincostflow._formats.tables.cells.sheet import Sheet, likeness, spaced
from mincostflow._formats.tables.checks import spellings
from mincostflow._formats.tables.locating import PROSE
from mincostflow._formats.tables.meaning.phrases import phrase
from mincostflow._formats.tables.parsed import Parsed, place_of
from mincostflow.core.errors import InputError, brief
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array

_TOLD = 5
_LOOKED_AT = 200


class Numbering(NamedTuple):
    """The labels, those of the lists first and then edge by edge, and each column as numbers."""

    labels: tuple[str, ...]
    tail: Array
    head: Array
    owners: list[Array]
    """For each table of nodes, the node of each row."""

    def among(self, *columns: Array) -> Array:
        marked = np.zeros(len(self.labels), bool)
        for column in columns:
            marked[column] = True
        return marked


def settle(
    edges: Sequence[Parsed], nodes: Sequence[Parsed], account: Account
) -> tuple[list[Parsed], Numbering]:
    """Give each node one spelling and a number. The nodes come back without rows of totals."""
    found = _numbered(edges, nodes)
    if names := _one_spelling(edges, nodes, found, account):
        for table in (*edges, *nodes):
            table.rename(names)
        found = _numbered(edges, nodes)
    linked = found.among(found.tail, found.head) if nodes else np.zeros(0, bool)
    kept = [
        _without_totals(table, linked[own], account)
        for table, own in zip(nodes, found.owners, strict=True)
    ]
    if any(map(operator.is_not, kept, nodes)):
        found = _numbered(edges, kept)
        linked = found.among(found.tail, found.head)
    _refuse_repeats(kept, found)
    for table, own in zip(kept, found.owners, strict=True):
        if not linked[own[-1:]].all():
            _refuse_footnote(table)
    return kept, found


def _numbered(edges: Sequence[Parsed], nodes: Sequence[Parsed]) -> Numbering:
    every = Coded.joined([table.labels for table in (*nodes, *edges)])
    lengths = [len(table.bounded) for table in nodes]
    *owners, ends = np.split(every.indices, np.cumsum(lengths, dtype=int))
    return Numbering(tuple(every.distinct), ends[0::2].copy(), ends[1::2].copy(), owners)


def _one_spelling(
    edges: Sequence[Parsed], nodes: Sequence[Parsed], found: Numbering, account: Account
) -> dict[str, str]:
    """The new name of each label that is another's in a different spelling."""
    if not (twins := list(spellings.twins(found.labels))):
        return {}
    tails, heads, *lists = (
        set(itertools.compress(found.labels, found.among(column)))
        for column in (found.tail, found.head, *found.owners)
    )

    def where(label: str) -> str | None:
        return place_of(label, (*nodes, *edges))

    def is_listed(label: str) -> bool:
        return any(label in each for each in lists)

    def is_loose(label: str) -> bool:
        ends = (label in tails) + (label in heads)
        return ends == 0 if is_listed(label) else ends < 2

    names: dict[str, str] = {}
    doubts: list[tuple[str, str, str]] = []
    for first, label in twins:
        in_one_list = any(first in each and label in each for each in lists)
        if spaced(first) == spaced(label) and not in_one_list:
            names[label] = names.setdefault(first, spaced(first))
        elif likeness(first) == likeness(label):
            if not in_one_list or is_loose(first) or is_loose(label):
                raise InputError(
                    f"{where(label)}: {brief(label)} is spelt {brief(first)} in {where(first)}. "
                    "Spell it one way. If they are two nodes, give both a row in the table of "
                    "nodes, and an edge."
                )
        elif is_listed(first) and is_listed(label):
            continue
        elif lists and (is_loose(first) or is_loose(label)):
            names[label] = first
            doubts.append((label, "is read as", first))
        else:
            doubts.append((label, "is read as another node than", first))
    for label, verb, first in doubts[:_TOLD]:
        account.doubts.append(
            f"{where(label)}: {brief(label)} {verb} {brief(first)} in {where(first)}. Spell it one "
            "way. If they are two nodes, give both a row in the table of nodes."
        )
    if len(doubts) > _TOLD:
        account.doubts[-1] += f" The like goes for {len(doubts) - _TOLD:,} more."
    return {label: names.get(name, name) for label, name in names.items()}


def _without_totals(table: Parsed, linked: Array, account: Account) -> Parsed:
    """A total says so, is in no edge, and is the sum of the rows above it or of all rows."""
    sheet, labels = table.table.sheet, table.labels
    named = np.zeros(len(sheet.rows), bool)
    for row in np.flatnonzero(~linked)[-_LOOKED_AT:].tolist():
        named[row] = "total" in phrase(labels.distinct[labels.indices[row]]).senses
    keep, start = np.ones(len(named), bool), 0
    for row in np.flatnonzero(named).tolist():
        groups = np.arange(start, row), np.flatnonzero(~named)
        start = row + 1
        amounts = [column for column in table.numbers.values() if column[row]]
        amounts = amounts or list(table.numbers.values())
        if all(any(_is_sum(c[row], c.take(g)) for g in groups) for c in amounts):
            keep[row] = False
            label = brief(labels.distinct[labels.indices[row]])
            account.doubts.append(
                f"{sheet.name}, row {sheet.rows[row].number}: {label} is a total, not a node, and "
                "is left out."
            )
    return table if keep.all() else table.take(keep)


def _is_sum(total: object, column: Column) -> bool:
    parts = (column, column.take(column.values > 0), column.take(column.values < 0))
    return any(part.total() == total for part in parts)


def _refuse_repeats(nodes: Sequence[Parsed], found: Numbering) -> None:
    """A node may have one row of supply and one of demand."""
    for role in ("demand", "supply"):
        own = [pair for pair in zip(nodes, found.owners, strict=True) if role in pair[0].numbers]
        if found.among(*(rows for _, rows in own)).sum() == sum(len(rows) for _, rows in own):
            continue
        first: dict[str, tuple[Sheet, int]] = {}
        for table, _ in own:
            sheet = table.table.sheet
            for index, label in enumerate(table.labels.to_list()):
                other, earlier = first.setdefault(label, (sheet, index))
                if other is not sheet or earlier != index:
                    where = "" if other is sheet else f" of {other.name}"
                    sheet.fail(
                        index,
                        table.table.at["node"],
                        f"{brief(label)} is already in row {other.rows[earlier].number}{where}. "
                        "Give each node one row, with the sum if both amounts count.",
                    )


def _refuse_footnote(table: Parsed) -> None:
    """A last row of prose, with no amount and in no edge, would be counted and drawn as a node."""
    sheet, at, label = table.table.sheet, table.table.at, table.labels.distinct[-1]
    if all(sheet.rows[-1].cell(at[role]) == "" for role in table.numbers) and PROSE.search(label):
        why = "has no amount and is in no edge. Delete a note, or give a node the amount 0."
        sheet.fail(-1, at["node"], f"{brief(label)} {why}")
