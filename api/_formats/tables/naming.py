"""Which labels name nodes, and which name the same one."""

from collections.abc import Sequence

import numpy as np

from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.cells.sheet import Sheet, likeness, spaced
from mincostflow._formats.tables.checks import spellings
from mincostflow._formats.tables.locating import PROSE
from mincostflow._formats.tables.meaning.phrases import phrase
from mincostflow._formats.tables.parsed import Parsed
from mincostflow.core.errors import InputError, brief
from mincostflow.core.numbers.column import Column

_ENDS = ("tail", "head")
_TOLD = 5
_LOOKED_AT = 200


def settle(edges: Sequence[Parsed], nodes: Sequence[Parsed], account: Account) -> list[Parsed]:
    """Give each node one spelling in all tables, and return the nodes without rows of totals."""
    tails, heads = ({x for e in edges for x in e.labels[end].labels.distinct} for end in _ENDS)
    if names := _one_spelling(edges, nodes, tails, heads, account):
        for table in (*edges, *nodes):
            table.rename(names)
    linked = {names.get(label, label) for label in tails | heads} if names else tails | heads
    nodes = [_without_totals(table, linked, account) for table in nodes]
    _refuse_repeats(nodes)
    for table in nodes:
        _refuse_footnote(table, linked)
    return nodes


def _one_spelling(
    edges: Sequence[Parsed],
    nodes: Sequence[Parsed],
    tails: set[str],
    heads: set[str],
    account: Account,
) -> dict[str, str]:
    """The new name of each label that is another's in a different spelling."""
    columns = [column for table in (*nodes, *edges) for column in table.labels.values()]
    lists = [set(table.labels["node"].labels.distinct) for table in nodes]

    def where(label: str) -> str:
        return next(c.place(label) for c in columns if label in c.labels.distinct)

    def is_listed(label: str) -> bool:
        return any(label in each for each in lists)

    def is_loose(label: str) -> bool:
        ends = (label in tails) + (label in heads)
        return ends == 0 if is_listed(label) else ends < 2

    names: dict[str, str] = {}
    doubts: list[tuple[str, str, str]] = []
    labels = dict.fromkeys(label for column in columns for label in column.labels.distinct)
    for first, label in spellings.twins(labels):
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


def _without_totals(table: Parsed, linked: set[str], account: Account) -> Parsed:
    """A total says so, is in no edge, and is the sum of the rows above it or of all rows."""
    sheet, _, labels = table.labels["node"]
    unlinked = [label for label in labels.distinct if label not in linked][-_LOOKED_AT:]
    named = np.zeros(len(sheet.rows), bool)
    for label in unlinked:
        if "total" in phrase(label).senses:
            named |= labels.rows_with(label)
    keep, start = np.ones(len(named), bool), 0
    for row in np.flatnonzero(named)[-_LOOKED_AT:].tolist():
        groups = np.arange(start, row), np.flatnonzero(~named)
        start = row + 1
        amounts = [column for column in table.numbers.values() if column[row]]
        if amounts and all(any(_is_sum(c[row], c.take(g)) for g in groups) for c in amounts):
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


def _refuse_repeats(nodes: Sequence[Parsed]) -> None:
    """A node may have one row of supply and one of demand."""
    first: dict[tuple[str, str], tuple[Sheet, int]] = {}
    for table in nodes:
        sheet, at, labels = table.labels["node"]
        for role in sorted(table.numbers):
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


def _refuse_footnote(table: Parsed, linked: set[str]) -> None:
    """A last row of prose, with no amount and in no edge, would be counted and drawn as a node."""
    column = table.labels["node"]
    for label in column.labels.distinct[-1:]:
        bare = all(column.sheet.rows[-1].cell(table.table.at[role]) == "" for role in table.numbers)
        if bare and PROSE.search(label) and label not in linked:
            why = "has no amount and is in no edge. Delete a note, or give a node the amount 0."
            column.sheet.fail(-1, column.at, f"{brief(label)} {why}")
