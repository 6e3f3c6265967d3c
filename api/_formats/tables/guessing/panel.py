"""One table of a sheet, as rows of cells."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NoReturn

import numpy as np

from mincostflow._formats.tables.blocks.block import Range
from mincostflow._formats.tables.cells.areas import Area, single
from mincostflow._formats.tables.cells.codes import Grid
from mincostflow._formats.tables.cells.sheet import Sheet, spelt
from mincostflow._formats.tables.guessing.cutting import Texts, tables_in
from mincostflow._formats.tables.guessing.outline import Outline, outline_of
from mincostflow._formats.tables.guessing.sketch import Look, Sketch
from mincostflow.core.errors import InputError, brief


@dataclass(frozen=True, eq=False)
class Panel:
    """Positions in its rows count from the sheet's column ``left``."""

    outline: Outline
    rows: Grid
    left: int
    title: str
    """That of its sheet if it is the main table there, and else the text over it."""
    is_alone: bool
    """Its sheet has no other table."""
    header: list[str] = field(default_factory=list)

    @property
    def sheet(self) -> Sheet:
        return self.outline.sketch.sheet

    @property
    def name(self) -> str:
        return self.sheet.name

    @property
    def description(self) -> str:
        """The name, with the table's cells if its sheet has others."""
        rows, columns = self.outline.sketch.rows, self.outline.sketch.columns
        area = Area(range(rows[0], rows[-1] + 1), range(columns[0], columns[-1] + 1))
        return self.name if self.is_alone else f"{self.name}, table {area}"

    def covers(self, cells: Range) -> bool:
        """Whether some of the cells lie within the table's part of its sheet."""
        return cells.sheet is self.sheet and cells.area.overlaps(self.outline.sketch.bounds)

    def below(self, index: int) -> "Panel":
        """The table that has this row as its header."""
        header = list(map(spelt, self.rows[index].cells))
        return replace(self, header=header, rows=self.rows.take(slice(index + 1, None)))

    def between(self, left: int, right: int) -> "Panel":
        """The columns between two positions."""
        rows, header = self.rows.between(left, right), self.header[left:right]
        return replace(self, rows=rows, left=self.left + left, header=header, is_alone=False)

    def having(self, positions: Iterable[int]) -> "Panel":
        """The rows that have something in one of these columns."""
        filled = np.zeros(len(self.rows), bool)
        for at in positions:
            filled |= self.rows.filled(at)
        return replace(self, rows=self.rows.take(filled))

    def column(self, at: int) -> Range:
        """From the first row to the last. Without rows, it is empty and under the sheet's end."""
        numbers, sheet = self.rows.numbers - self.sheet.first_number, self.sheet
        rows = (int(numbers[0]), int(numbers[-1]) + 1) if len(numbers) else (sheet.height,) * 2
        return Range(sheet, Area(range(*rows), single(self.left + at)))

    def place(self, index: int, at: int) -> str:
        named = at < len(self.header) and self.header[at]
        column = f'"{brief(self.header[at])[1:-1]}"' if named else self.left + at + 1
        return f"{self.name}, row {self.rows[index].number}, column {column}"

    def fail(self, index: int, at: int, message: str) -> NoReturn:
        raise InputError(f"{self.place(index, at)}: {message}")

    def require_shape(self, width: int) -> None:
        """A cell beyond the header means that a separator has shifted the others."""
        if (delimiter := self.sheet.delimiter) is None:
            return
        for index in np.flatnonzero(self.rows.lengths > width).tolist():
            if any(self.rows[index].cells[width:]):
                self.fail(
                    index,
                    width,
                    f"the row has more than the table's {width} cells. Put a label or number "
                    f"that contains {delimiter!r} in double quotes.",
                )
        is_at_the_end = self.rows and self.rows[-1].number == self.sheet.rows[-1].number
        if self.sheet.ends_abruptly and is_at_the_end and len(self.rows[-1].cells) < width:
            why = "the file ends in the middle of this row. If it is not truncated, end the line."
            self.fail(-1, len(self.rows[-1].cells), why)


def panels_of(sketch: Sketch, texts: Texts) -> list[Panel]:
    """The tables of a sheet. Beside others, what has no number or a single one is a note."""
    sheet, parts = sketch.sheet, tables_in(sketch, texts)
    parts = [part for part in parts if part.numbers.any() or part.texts.sum() > len(part.rows) > 2]
    parts = [part for part in parts if len(part.rows) > 1 or part.numbers.sum() > 1] or parts
    if not any(part.numbers.any() for part in parts):
        parts = [sketch]
    main, panels = max(parts, key=lambda part: int(part.numbers.sum())), []
    for part in parts:
        (rows, columns), grid, outline = part.bounds, sheet.rows, outline_of(part, texts)
        stop = rows.stop if len(parts) == 1 else _end_of_numbers(part)
        first, last = np.searchsorted(grid.numbers - sheet.first_number, [rows.start, stop])
        grid = grid if last - first == len(grid) else grid.take(slice(first, last))
        if columns != sketch.bounds.columns:
            grid = grid.between(columns.start, columns.stop)
        heading = "".join(outline.headings[:1])
        title = sheet.title if len(parts) == 1 or (part is main and not heading) else heading
        panels.append(Panel(outline, grid, columns.start, title, len(parts) == 1))
    return panels


def _end_of_numbers(part: Sketch) -> int:
    """Beside other tables, one ends at a gap that only notes or single figures follow."""
    gaps = np.flatnonzero(part.gaps[0])
    for count, row in enumerate(gaps[gaps > np.argmax(part.numbers.any(axis=1))].tolist()):
        rest, filled = part.numbers[row:], (part.looks != Look.EMPTY).sum(axis=1)
        are_figures = len(rest) < 4 and rest.sum(axis=1).max() < 2
        if not rest.any() or (are_figures and not count and filled[row] < filled[row - 1]):
            return int(part.rows[row])
    return part.bounds.rows.stop
