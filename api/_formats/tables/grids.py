"""Costs in a grid: the textbook tableau with amounts in its margins, or an assignment without."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mincostflow._formats.tables.account import Account, TableReading
from mincostflow._formats.tables.cells.codes import Cell, Coded, Grid, Row
from mincostflow._formats.tables.cells.sheet import Sheet, spelt
from mincostflow._formats.tables.headers import EDGE_ROLES, NODE_ROLES, Columns
from mincostflow._formats.tables.locating import PROSE, Labels, Table, filled, top
from mincostflow._formats.tables.meaning.casting import claims_of
from mincostflow._formats.tables.meaning.content import as_label, is_no_limit, is_nothing, is_number
from mincostflow._formats.tables.meaning.phrases import UNKNOWN, phrase
from mincostflow._formats.tables.meaning.rules import Rank
from mincostflow._formats.tables.parsed import Parsed, caveats, parse
from mincostflow._wording import counted
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.terms import Given
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array

SUFFIXES = (" (row)", " (column)")
"""They tell apart a row and a column of one name."""

_SAMPLE = 200
_MARKS = frozenset(["x", "×", "✗", "m"])
_PRICE = {"supply": "surplus_cost", "demand": "shortage_cost"}


@dataclass(frozen=True)
class _Unfolded(Sheet):
    """Has a row for each cell of a grid, with the name of that cell's column."""

    named_by: int = 0

    def place(self, index: int, at: int) -> str:
        row = self.rows[index]
        return (
            f'{self.name}, row {row.number}, column "{brief(spelt(row.cell(self.named_by)))[1:-1]}"'
        )


class Layout(NamedTuple):
    body: Sheet
    """The rows under the header, without the last if that is a margin."""
    label: int
    columns: list[int]
    right: int | None
    bottom: Row | None
    rows_give: bool
    doubts: list[str]


def _is_forbidden(cell: Cell) -> bool:
    return isinstance(cell, str) and (
        cell.lower() in _MARKS or is_nothing(cell) or is_no_limit(cell)
    )


def _side(name: Cell) -> str | None:
    """What a margin of this name holds. ``""`` leaves that to its place."""
    senses = phrase(spelt(name)).senses
    if UNKNOWN in senses or is_number(name):
        return None
    if senses & {"demand", "supply", "available", "capacity"}:
        return "demand" if "demand" in senses else "supply"
    return "" if not name or (senses and senses <= {"total", "amount"}) else None


def find(sheet: Sheet, chosen: Columns, known: Labels | None) -> Layout | None:
    """A grid has labels down its first column, and numbers under a header that names no roles.

    If there are tables of nodes, it also has margins, or its header has ``known`` labels.
    """
    rows = top(sheet)
    widest = max(len(filled(row)) for row in rows)
    index = next(
        at for at, row in enumerate(rows) if len(filled(row)) >= max(widest - 2, min(widest, 2))
    )
    body, sample = sheet.below(index), rows[index + 1 :]
    if not sample or any(chosen.get(end) for end in ("tail", "head")):
        return None
    label, header, doubts = filled(sample[0])[0], body.header, []
    while (
        len(body.rows) > 1
        and len(filled(last := body.rows[-1])) == 1
        and PROSE.search(note := spelt(last.cell(label)))
    ):
        body = replace(body, rows=body.rows.take(slice(-1)))
        doubts.append(f"{sheet.name}, row {last.number}: {brief(note)} is left out.")
    columns = [at for at in range(label + 1, len(header)) if header[at]]
    if not columns or is_number(header[label]):
        return None
    right, bottom = columns[-1], body.rows[-1]
    if _side(header[right]) is None and all(is_number(row.cell(right + 1)) for row in sample[:2]):
        right += 1
    across, down = _side("".join(header[right : right + 1])), _side(bottom.cell(label))
    columns = [at for at in columns if at != right or across is None]
    if down is not None:
        body = replace(body, rows=body.rows.take(slice(-1)))
    has_margins = across is not None or down is not None
    if not (body.rows and _holds_costs(body, label, columns, has_margins)):
        return None
    if known and not has_margins and known().isdisjoint(as_label(header[at]) for at in columns):
        return None
    rows_give = across != "demand" and (across == "supply" or down != "supply")
    return Layout(
        body,
        label,
        columns,
        None if across is None else right,
        None if down is None else bottom,
        rows_give,
        doubts,
    )


def _names_roles(corner: str, names: list[str]) -> bool:
    """One place may be called A or Max. Most of them are not."""
    every = [corner, *names[:_SAMPLE]]
    claims = claims_of(every, EDGE_ROLES, {}) | claims_of(every, NODE_ROLES[1:], {})
    if all(max(claims[end].values(), default=0) >= Rank.WORDS for end in ("tail", "head")):
        return True
    named = {at for each in claims.values() for at in each if each[at] >= Rank.FAIR} - {0}
    named -= {
        at for at in named if "short from" not in phrase(corner).senses and len(every[at]) < 3
    }
    return (
        2 * len({at for at in named if UNKNOWN not in phrase(every[at]).senses}) >= len(every) - 1
    )


def _holds_costs(body: Sheet, label: int, columns: list[int], has_margins: bool) -> bool:
    rows, header = top(body), body.header
    names = [header[at] for at in columns]
    if _names_roles(header[label], names):
        return False
    cells = [[row.cell(at) for row in rows] for at in columns[:_SAMPLE]]
    said = [[cell for cell in column if not _is_forbidden(cell)] for column in cells]
    if (
        len(columns) < 2 - has_margins
        or not any(said)
        or any(2 * sum(map(is_number, each)) < len(each) for each in said)
    ):
        return False
    if has_margins or not header[label] or any(map(is_number, names)):
        return True
    # Edges between numbered nodes, under headers that are not understood, have this look too.
    labels = [as_label(row.cell(label)) for row in rows]
    linked = all(map(is_number, labels)) and 2 * len(
        set(labels).intersection(map(as_label, said[0]))
    ) >= len(set(said[0]))
    return len(set(labels)) == len(labels) and not linked


class Tableau:
    """A grid as the tables that it stands for."""

    def __init__(self, layout: Layout, decimal: str | None, is_alone: bool) -> None:
        """Unless it ``is_alone`` or has margins, other tables tell which labels are one node."""
        self.layout, self.decimal, body = layout, decimal, layout.body
        self.roles = ("supply", "demand")[:: 1 if layout.rows_give else -1]
        body.require_shape(max(layout.right or 0, len(body.header) - 1) + 1)
        self._refuse_strays()
        rows, names = (
            body.labels([layout.label]).to_list(),
            [body.header[at] for at in layout.columns],
        )
        for name, count in Counter(names).most_common(1):
            if count > 1:
                raise InputError(
                    f"{body.name}: the grid has two columns {brief(name)}. Rename one."
                )
        self.has_margins = layout.right is not None or layout.bottom is not None
        shared = set(rows) & set(names) if is_alone or self.has_margins else set()
        self.labels = [
            _coded([label + suffix * (label in shared) for label in side])
            for side, suffix in zip((rows, names), SUFFIXES, strict=True)
        ]
        cells = body.rows.across(layout.columns)
        allowed = np.flatnonzero(~np.array(list(map(_is_forbidden, cells.distinct)))[cells.indices])
        self.ends = np.divmod(allowed, len(names))
        columns = [
            Coded.of(each.distinct, each.indices[at])
            for each, at in zip(self.labels, self.ends, strict=True)
        ]
        sheet = self._unfolded(
            [*columns, Coded.of(cells.distinct, cells.indices[allowed])],
            body.rows.numbers[self.ends[0]],
            1,
        )
        at = {"tail": int(not layout.rows_give), "head": int(layout.rows_give), "cost": 2}
        told = [
            *layout.doubts,
            *caveats(body, layout.columns),
            *caveats(body, [layout.label], of_labels=True),
        ]
        self.edges = parse(Table("edges", sheet, at, doubts=told), decimal)

    def _refuse_strays(self) -> None:
        """Numbers under no name would be lost."""
        body, label, columns, right, *_ = self.layout
        for at in sorted(set(range(label + 1, len(body.header))) - {*columns, right}):
            for index in np.flatnonzero(body.rows.filled(at))[:1].tolist():
                body.fail(index, at, "this column of the grid has no name. Give it one.")

    def _unfolded(
        self, columns: list[Coded[Cell]], numbers: Array, named_by: int, header: str = ""
    ) -> Sheet:
        body = self.layout.body
        grid = Grid.of_columns([("-", column) for column in columns]).take(slice(1, None))
        names = [""] * (len(columns) - 1) + [header]
        return _Unfolded(
            body.name,
            replace(grid, numbers=numbers),
            body.delimiter,
            body.title,
            header=names,
            named_by=named_by,
        )

    def _amounts(self, which: int, cells: list[Cell], name: str) -> Parsed:
        """The amounts of the rows (0) or of the columns (1)."""
        body, bottom, role = self.layout.body, self.layout.bottom, self.roles[which]
        numbers = (
            np.full(len(cells), (bottom or body.rows[0]).number) if which else body.rows.numbers
        )
        columns = [self.labels[which], _coded([name or role] * len(cells)), _coded(cells)]
        sheet = self._unfolded(columns, numbers, 1 - which, name)
        return parse(Table(role, sheet, {"node": 0, role: 2}), self.decimal)

    def amounts(self, has_others: bool, account: Account) -> list[Parsed]:
        """The margins. Without them and without ``has_others``, each row and column counts 1."""
        body, label, columns, right, bottom, *_ = self.layout
        stated: dict[int, tuple[list[Cell], str]] = {}
        if right is not None:
            stated[0] = body.rows.column(right).to_list(), "".join(body.header[right : right + 1])
            account.doubts += caveats(body, [right])
        if bottom is not None:
            stated[1] = [bottom.cell(at) for at in columns], spelt(bottom.cell(label))
        sides = {which: self._amounts(which, *margin) for which, margin in stated.items()}
        for which in [
            which
            for which in sides
            if not _side(stated[which][1]) and self._sums_costs(which, sides[which])
        ]:
            account.doubts.append(
                f"{body.name}: {brief(stated[which][1])} adds up the costs, and is left out."
            )
            del sides[which]
        names = {self.roles[which]: stated[which][1] for which in sides}
        lacking = [] if has_others else [which for which in (0, 1) if which not in sides]
        counts = [len(each.indices) for each in self.labels]
        sides |= {which: self._amounts(which, ["1"] * counts[which], "") for which in lacking}
        size = f"{counted(counts[0], 'row')} and {counted(counts[1], 'column')}"
        if len(lacking) == 2:
            account.notes.append(f"a grid of {size} without amounts is an assignment.")
            larger = int(counts[1] > counts[0])
            free = Given(
                Column.zeros(counts[larger]), np.full(counts[larger], counts[0] != counts[1])
            )
            sides[larger].terms[_PRICE[self.roles[larger]]] = free
        elif lacking:
            line = ("row", "column")[lacking[0]]
            account.doubts.append(
                f"{body.name} gives no {self.roles[lacking[0]]}, so each {line} counts 1."
            )
        corner = {"rows": body.header[label] or f"column {label + 1}"}
        account.tables.append(TableReading("grid", body.name, corner | names, ()))
        for each in (self.edges, *sides.values()):
            each.is_told = True
        return [sides[which] for which in sorted(sides)]

    def _sums_costs(self, which: int, side: Parsed) -> bool:
        """A pivot table has such margins."""
        cost, amounts = self.edges.numbers["cost"], side.numbers[self.roles[which]]
        return all(
            cost.take(self.ends[which] == line).total() == amounts[line]
            for line in range(len(amounts))
        )


def _coded(cells: list[Cell] | list[str]) -> Coded[Cell]:
    index_of: dict[Cell, int] = {}
    indices = [index_of.setdefault(cell, len(index_of)) for cell in cells]
    return Coded(list(index_of), np.array(indices, np.int32))
