"""A block, and the ranges and constants that its roles have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mincostflow._formats.tables.account import TableReading
from mincostflow._formats.tables.cells.areas import Area, cell_name
from mincostflow._formats.tables.cells.codes import Cell
from mincostflow._formats.tables.cells.sheet import Sheet, spelt
from mincostflow._formats.tables.headers import COORDINATES, EDGE_ROLES, NODE_ROLES, TERM_ROLES
from mincostflow._formats.tables.meaning.content import as_label, is_number
from mincostflow.core.errors import brief
from mincostflow.core.numbers.integers import Array

LANE = "lane"
"""The role of cells that hold both ends of an edge, as in ``Ulm -> Graz``."""

OF_EDGES = (*EDGE_ROLES, "two_way", LANE)
OF_NODES = (*NODE_ROLES, *TERM_ROLES, *COORDINATES)


@dataclass(frozen=True)
class Range:
    sheet: Sheet
    area: Area

    @property
    def shape(self) -> tuple[int, int]:
        return self.area.shape

    def coded(self) -> tuple[Sequence[Cell], Array]:
        """Some distinct cells, of which the first is empty, and a matrix of indices into them."""
        return self.sheet.rows.cells, self.sheet.codes(self.area)

    def cells(self) -> list[Cell]:
        return self.sheet.cells(self.area)

    @cached_property
    def labels(self) -> set[str]:
        """Each ``as_label``."""
        cells, codes = self.coded()
        return {as_label(cells[code]) for code in np.unique(codes).tolist()} - {""}

    def caption(self) -> str:
        """The text over a column of cells, or before a row of them."""
        (height, width), top, left = self.shape, self.area.rows.start, self.area.columns.start
        cell = self.sheet.cell(top - 1, left) if width == 1 else self.sheet.cell(top, left - 1)
        return "" if min(height, width) > 1 or is_number(cell) else spelt(cell)


@dataclass(frozen=True)
class Constant:
    """Text in the place of cells. Its numbers have a decimal point."""

    rows: tuple[tuple[str, ...], ...]
    is_numbering: bool = False
    """It numbers the rows or the columns of a grid, which goes without saying."""

    @staticmethod
    def of(text: str) -> "Constant":
        return Constant(((text,),))

    @staticmethod
    def numbering(count: int, axis: int) -> "Constant":
        numbers = tuple(map(str, range(1, count + 1)))
        return Constant((numbers,) if axis else tuple(zip(numbers)), True)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0]) if self.rows else 1

    def coded(self) -> tuple[Sequence[Cell], Array]:
        index_of = {"": 0}
        codes = [index_of.setdefault(text, len(index_of)) for row in self.rows for text in row]
        return list(index_of), np.array(codes, np.int32).reshape(self.shape)

    @property
    def labels(self) -> set[str]:
        return {as_label(text) for row in self.rows for text in row} - {""}

    def caption(self) -> str:
        return ""


Value = Range | Constant


@dataclass(frozen=True)
class Guess:
    """What is known of a block that was proposed and not given. It bears only on messages."""

    captions: Mapping[str, str] = field(default_factory=dict)
    """The header of some roles."""
    titles: Mapping[int, str] = field(default_factory=dict)
    """The header of some columns of the sheet."""
    unused: Sequence[int] = ()
    """Other columns of a list, by which its rows may differ."""
    needs_amounts: bool = False
    """An empty or negative amount is more likely a slip than meant."""


@dataclass(frozen=True)
class Block:
    """Edges if it has their ends, and else nodes. Its entries go row by row."""

    roles: Mapping[str, Value]
    none: str | None = None
    """The mark for no route in the place of a cost or a label, and for no bound or amount."""
    guess: Guess | None = None

    def but(self, **roles: Value | None) -> "Block":
        """With some roles set, or taken out by ``None``."""
        every = {**self.roles, **roles}
        return replace(self, roles={role: it for role, it in every.items() if it is not None})

    @property
    def has_edges(self) -> bool:
        return "node" not in self.roles and not self.roles.keys().isdisjoint(OF_EDGES)

    @property
    def is_grid(self) -> bool:
        """Whether one tail meets many heads, or the reverse, so that not each pair has an edge."""
        ends = [self.roles[end].shape for end in ("tail", "head") if end in self.roles]
        return len(ends) == 2 and (ends[0] != ends[1] or min(ends[0]) > 1)

    @property
    def ranges(self) -> list[Range]:
        return [value for value in self.roles.values() if isinstance(value, Range)]

    @property
    def name(self) -> str:
        return next((each.sheet.name for each in self.ranges), "the ranges")

    def caption(self, role: str) -> str:
        if self.guess and role in self.guess.captions:
            return self.guess.captions[role]
        return self.roles[role].caption() if role in self.roles else ""

    def reading(self) -> TableReading:
        sides = [side for side in NODE_ROLES[1:] if side in self.roles]
        kind = sides[0] if len(sides) == 1 else "nodes"
        if self.has_edges:
            kind = (
                "grid" if self.is_grid or any(min(it.shape) > 1 for it in self.ranges) else "edges"
            )
        ranges = {role: it for role, it in self.roles.items() if isinstance(it, Range)}
        names = {role: self.caption(role) or str(it.area) for role, it in ranges.items()}
        return TableReading(kind, self.name, names, ())

    def place(self, sheet: Sheet, row: int, column: int) -> str:
        """A cell as the user knows it: by its header, or by its address if ranges were given."""
        if self.guess is None:
            return f"{sheet.name}, cell {cell_name(row, column)}"
        title = self.guess.titles.get(column)
        named = f'"{brief(title)[1:-1]}"' if title else column + 1
        return f"{sheet.name}, row {row + sheet.first_number}, column {named}"
