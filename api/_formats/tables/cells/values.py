"""The cells that one role has, entry by entry, and where each of them stands."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NoReturn, cast

from mincostflow._formats.tables.cells.codes import Cell, Coded, Unreadable
from mincostflow._formats.tables.cells.sheet import restored, spelt
from mincostflow.core.errors import InputError


@dataclass(frozen=True)
class Values:
    cells: Coded[Cell]
    place: Callable[[int], str]
    """The file and the cell of an entry."""
    why_empty: Callable[[int], str | None]
    """A workbook may tell why a cell that looks filled is empty."""
    name: str
    """Of all the cells together."""
    delimiter: str | None
    """``None`` for a worksheet."""

    def place_of(self, cell: Cell) -> str:
        return self.place(self.cells.first_row(cell))

    def fail(self, cell: Cell, message: str) -> NoReturn:
        raise InputError(f"{self.place_of(cell)}: {message}")

    def fail_empty(self, remedy: str) -> NoReturn:
        self.fail("", self.why_empty(self.cells.first_row("")) or f"the cell is empty. {remedy}")

    def readable(self) -> Coded[str | float]:
        for cell in () if self.delimiter else self.cells.distinct:
            if isinstance(cell, Unreadable):
                self.fail(cell, cell.why)
        return cast(Coded[str | float], self.cells)

    def meaning(self, meant: dict[Cell, str]) -> "Values":
        """With what stands in for some cells, such as ``12`` for ``12 km``."""
        if not meant:
            return self
        return replace(self, cells=self.cells.mapped(lambda cell: meant.get(cell, cell)))

    def labels(self) -> Coded[str]:
        cells = self.readable()
        if "" in cells.distinct:
            self.fail_empty("Name a node there, or delete the row or the column.")
        if not self.delimiter:
            return cells.mapped(spelt)
        texts = cast(Coded[str], cells)
        return texts.mapped(restored) if "\0'" in "\0" + "\0".join(texts.distinct) else texts
