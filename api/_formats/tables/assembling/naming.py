"""Which labels name nodes, and which name the same one."""

import itertools
import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.assembling.part import Part, place_of
from mincostflow._formats.tables.cells.codes import Coded
from mincostflow._formats.tables.cells.sheet import likeness, spaced
from mincostflow._formats.tables.checks import spellings
from mincostflow._formats.tables.headers import folded
from mincostflow._formats.tables.meaning.content import PROSE
from mincostflow._formats.tables.meaning.inference import beyond_flows
from mincostflow._formats.tables.meaning.phrases import phrase
from mincostflow.core.errors import InputError, brief
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array

_TOLD = 5
_LOOKED_AT = 200


class Numbering(NamedTuple):
    """The labels, those of the lists first and then edge by edge, and each column as numbers."""

    labels: tuple[Any, ...]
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
    edges: Sequence[Part], nodes: Sequence[Part], account: Account
) -> tuple[list[Part], Numbering]:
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


def keep(
    edges: Sequence[Part], nodes: Sequence[Part], account: Account
) -> tuple[list[Part], Numbering]:
    """Like ``settle``, for labels that are objects. None is renamed, and no node is left out."""
    found = _numbered(edges, nodes)
    _refuse_repeats(nodes, found)
    labels, is_listed = found.labels, found.among(*found.owners)
    is_lonely = is_listed & ~found.among(found.tail, found.head)
    lonely = {folded(labels[node]): labels[node] for node in np.flatnonzero(is_lonely).tolist()}
    for label in itertools.compress(labels, ~is_listed) if lonely else ():
        if folded(label) in lonely:
            raise InputError(
                f"nodes has {brief(lonely[folded(label)])}, and edges has {brief(label)}. "
                "Give a node one spelling and one type in both."
            )
    if any(isinstance(label, str) for label in labels):
        pairs = [(one, two) for one, two in _twins_of_objects(labels) if not is_listed[two]]
        account.doubts += (
            f"edges: {brief(labels[two])} is read as another node than {brief(labels[one])}. Give "
            "a node one spelling and one type, or list both in nodes."
            for one, two in pairs[:_TOLD]
        )
    return list(nodes), found


def _twins_of_objects(labels: Sequence[Any]) -> list[tuple[int, int]]:
    node_of: dict[str, int] = {}
    pairs = []
    for node, label in enumerate(labels):
        first = node_of.setdefault(label if isinstance(label, str) else brief(label, 200), node)
        pairs += [(first, node)] if first != node else []
    return pairs + [(node_of[one], node_of[two]) for one, two in spellings.twins(list(node_of))]


def _numbered(edges: Sequence[Part], nodes: Sequence[Part]) -> Numbering:
    every = Coded.joined([table.labels for table in (*nodes, *edges)])
    lengths = [table.count for table in nodes]
    *owners, ends = np.split(every.indices, np.cumsum(lengths, dtype=int))
    return Numbering(tuple(every.distinct), ends[0::2].copy(), ends[1::2].copy(), owners)


def _one_spelling(
    edges: Sequence[Part], nodes: Sequence[Part], found: Numbering, account: Account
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


def _without_totals(table: Part, linked: Array, account: Account) -> Part:
    """A total says so, is in no edge, and is the sum of the rows above it or of all rows."""
    labels, named = table.labels, np.zeros(table.count, bool)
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
                f"{table.whole_row(row)}: {label} is a total, not a node, and is left out."
            )
    return table if keep.all() else table.take(np.flatnonzero(keep))


def _is_sum(total: object, column: Column) -> bool:
    parts = (column, column.take(column.values > 0), column.take(column.values < 0))
    return any(part.total() == total for part in parts)


def _refuse_repeats(nodes: Sequence[Part], found: Numbering) -> None:
    for part, own in zip(nodes, found.owners, strict=True):
        if part.numbers and found.among(own).sum() < part.count:
            first: dict[int, int] = {}
            entry = next(
                at for at, node in enumerate(own.tolist()) if first.setdefault(node, at) != at
            )
            raise InputError(
                f"{part.place('node', entry)}: {brief(found.labels[own[entry]])} is already in "
                f"{part.row(first[own[entry]])}. Give each node one row, with the sum if both "
                f"amounts count.{beyond_flows(header for header, _ in part.unused)}"
            )


def _refuse_footnote(part: Part) -> None:
    """A last row of prose, with no amount and in no edge, would be counted and drawn as a node."""
    label = part.labels.distinct[-1]
    if part.lacks_last_amount and PROSE.search(label):
        why = "has no amount and is in no edge. Delete a note, or give a node the amount 0."
        raise InputError(f"{part.place('node', part.count - 1)}: {brief(label)} {why}")
