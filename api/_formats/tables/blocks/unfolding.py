"""A block broadcast into a list of entries, without those that stand for nothing."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from mincostflow._formats.tables.blocks.block import LANE, Block, Constant, Range
from mincostflow._formats.tables.cells.codes import Caveat, Cell, Coded
from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.cells.sheet import spelt
from mincostflow._formats.tables.cells.values import Values
from mincostflow._formats.tables.headers import LABEL_ROLES
from mincostflow._formats.tables.meaning.content import is_forbidden, is_no_limit
from mincostflow._presenting.wording import counted
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import limits
from mincostflow.core.numbers.integers import Array


def shape_of(block: Block) -> tuple[int, int]:
    """What the roles broadcast to. A row and a column of one length go together for nodes."""
    shapes = {role: value.shape for role, value in block.roles.items()}
    sizes = {max(shape) for shape in shapes.values()} - {1}
    if not block.has_edges and all(1 in shape for shape in shapes.values()) and len(sizes) == 1:
        return max(shapes.values(), key=max)
    try:
        height, width = np.broadcast_shapes(*shapes.values())
    except ValueError:
        pass
    else:
        is_whole = block.has_edges or (height, width) == shapes["node"]
        if is_whole or shapes["node"] == (1, 1) or not height * width:
            limits.require("cells", height * width, block.name)
            return height, width
    each = (
        f"{role}{f' {it.area}' if isinstance(it, Range) else ''} is {it.shape[0]} × {it.shape[1]}"
        for role, it in block.roles.items()
    )
    raise InputError(
        f"{block.name}: the ranges of a block do not fit together, as {', '.join(each)}. Each must "
        "have as many rows as the others or just one, and likewise for columns."
    )


class Unfolded:
    """The entries of a block, row by row."""

    def __init__(self, block: Block) -> None:
        self.block, self.shape = block, shape_of(block)
        self._cells: dict[str, Sequence[Cell]] = {}
        self._codes: dict[str, Array] = {}
        for role, value in block.roles.items():
            self._cells[role], codes = value.coded()
            is_turned = codes.shape[::-1] == self.shape != codes.shape and not block.has_edges
            self._codes[role] = codes.T if is_turned else codes
        is_absent = self._is_blank() | self._has_no_route()
        self._kept = np.flatnonzero(~is_absent) if is_absent.any() else None
        self.count = is_absent.size if self._kept is None else len(self._kept)

    def _is_blank(self) -> Array:
        """The rows and the columns of the block in which all that varies is empty."""
        is_blank = np.zeros(self.shape, bool)
        ranges = [
            self._codes[r] for r, value in self.block.roles.items() if isinstance(value, Range)
        ]
        for axis in (0, 1):
            along = [codes for codes in ranges if codes.shape[axis] == self.shape[axis]]
            if along and self.shape[axis] > 1:
                is_blank |= ~np.any([each.any(1 - axis, keepdims=True) for each in along], axis=0)
        return is_blank

    def _has_no_route(self) -> Array:
        """In a grid, a pair has no edge if its cost, or failing that its capacity, is not given."""
        block, is_absent = self.block, np.zeros(self.shape, bool)
        measure = "cost" if "cost" in block.roles or not block.is_grid else "capacity"
        for role in (*LABEL_ROLES, LANE, *[measure] * block.has_edges):
            if isinstance(value := block.roles.get(role), Range):
                is_by_pair = value.shape == self.shape and (block.is_grid or min(self.shape) > 1)
                if is_by_pair and role == measure:
                    is_absent |= self._where(role, partial(_forbids, role))
                elif is_by_pair and (min(self.shape) > 1 or measure not in block.roles):
                    is_absent |= self._codes[role] == 0
                if block.none is not None:
                    is_absent |= self._where(role, self._is_none)
        return is_absent

    def _where(self, role: str, test: Callable[[Cell], bool]) -> Array:
        cells, codes = self._cells[role], self._codes[role]
        passes = np.zeros(len(cells), bool)
        passes[codes] = True
        used = np.flatnonzero(passes)
        passes[used] = [test(cells[code]) for code in used.tolist()]
        return np.asarray(passes[codes])

    def _is_none(self, cell: Cell) -> bool:
        mark = self.block.none or ""
        is_same = spelt(cell).casefold() == mark.casefold()
        return is_same or approximately(cell) == approximately(mark) is not None

    def values(self, role: str) -> Values:
        """The mark for none is an empty cell in them."""
        value, codes = self.block.roles[role], self._codes[role]
        if self.block.none is not None and isinstance(value, Range):
            codes = codes * ~self._where(role, self._is_none)
        flat = np.broadcast_to(codes, self.shape).ravel()
        cells = Coded.of(self._cells[role], flat if self._kept is None else flat[self._kept])
        if isinstance(value, Constant):
            name = f"{self.block.name}, the constant for the {role}"
            return Values(cells, lambda _: name, lambda _: None, name, ",")
        caption = self.block.caption(role)
        name = f"column {brief(caption, 40)}" if caption else f"cells {value.area}"
        return Values(
            cells,
            partial(self.place, role),
            partial(self._why_empty, role),
            f"{value.sheet.name}, {name}",
            value.sheet.delimiter,
        )

    def _cell(self, role: str, entry: int) -> tuple[Range, int, int]:
        """A constant stands where the last range does."""
        value = self.block.roles.get(role)
        value = value if isinstance(value, Range) else self.block.ranges[-1]
        flat = int(entry if self._kept is None else self._kept[entry])
        (height, width), (rows, columns) = value.shape, value.area
        is_turned = (width, height) == self.shape != (height, width) and not self.block.has_edges
        row, column = divmod(flat, self.shape[1])[:: -1 if is_turned else 1]
        return value, rows.start + row * (height > 1), columns.start + column * (width > 1)

    def place(self, role: str, entry: int) -> str:
        if not self.block.ranges:
            return self.block.name
        value, row, column = self._cell(role, entry)
        return self.block.place(value.sheet, row, column)

    def row(self, entry: int) -> str:
        """An entry within its sheet: by its row in a list, and else by a cell."""
        if self.shape[1] > 1 or not self.block.ranges:
            return self.place("", entry).removeprefix(f"{self.block.name}, ")
        value, row, _ = self._cell("", entry)
        return f"row {row + value.sheet.first_number}"

    def unused(self) -> list[tuple[str, Callable[[int], object]]]:
        """The header of each other column of a list, and what gives its cell in an entry's row."""

        def cell(column: int, entry: int) -> Cell:
            value, row, _ = self._cell("", entry)
            return value.sheet.cell(row, column)

        guess = self.block.guess
        return [(guess.titles[at], partial(cell, at)) for at in guess.unused] if guess else []

    def _why_empty(self, role: str, entry: int) -> str | None:
        value, row, column = self._cell(role, entry)
        for (at, caveat), numbers in value.sheet.rows.caveats.items():
            if caveat.empties and at == column and row + value.sheet.first_number in numbers:
                return caveat.why
        return None

    def caveats(self, role: str) -> Iterator[tuple[Caveat, str, str]]:
        """What a workbook says against a role's cells; the first such cell; and how many more."""
        if not isinstance(value := self.block.roles[role], Range):
            return
        sheet, (rows, columns) = value.sheet, value.area
        for (column, caveat), numbers in sheet.rows.caveats.items():
            if column in columns:
                own = np.intersect1d(numbers, sheet.rows.numbers) - sheet.first_number
                if len(own := own[(own >= rows.start) & (own < rows.stop)]):
                    more = f" (and {counted(len(own) - 1, 'more row')})" if len(own) > 1 else ""
                    yield caveat, self.block.place(sheet, int(own[0]), column), more


def _forbids(role: str, cell: Cell) -> bool:
    """An infinite cost forbids a pair, but an infinite capacity does not."""
    is_word = isinstance(cell, str) and not cell[-1:].isdigit()
    return is_word and is_forbidden(cell) and (role == "cost" or not is_no_limit(cell))
