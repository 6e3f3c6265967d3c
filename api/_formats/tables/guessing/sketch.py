"""What kind of thing is in each cell of a sheet, or of a rectangle in it."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from mincostflow._formats.tables.cells.areas import Area
from mincostflow._formats.tables.cells.codes import Cell
from mincostflow._formats.tables.cells.sheet import Sheet, spelt
from mincostflow._formats.tables.meaning.content import is_forbidden, is_number, is_unit
from mincostflow.core.numbers.integers import Array

_ALL_ROWS, _NEAR_AN_END, _MOST_GAPS = 300, 30, 30
_MOST_CELLS = 2_000_000
_SIGN = re.compile(r"'?(?:[<>]=?|=[<>=]?|[≤≥≦≧⩽⩾]) ?")
_AFTER_THE_DIGITS = re.compile(r"[^\d.,'’ )]\D*\Z")

STOP = "."
"""Some programs print this for a pair that has no route."""


class Look(IntEnum):
    EMPTY = 0
    NUMBER = 1
    TEXT = 2
    MARK = 3
    """Such as a dash or an x, for no route."""
    SIGN = 4
    """Such as <=, between the two sides of a constraint."""


def look_of(cell: Cell) -> Look:
    if not isinstance(cell, str):
        return Look.NUMBER
    if is_number(cell):
        # One stray letter is a slip in a number, and a word makes a label such as "2nd shift".
        rest = _AFTER_THE_DIGITS.search(cell[-40:])
        is_label = rest is not None and len(rest[0]) > 1 and not is_unit(rest[0])
        return Look.TEXT if is_label and "@" not in cell else Look.NUMBER
    if not cell or _SIGN.fullmatch(cell):
        return Look.SIGN if cell else Look.EMPTY
    return Look.MARK if cell == STOP or is_forbidden(cell) else Look.TEXT


@dataclass(frozen=True, eq=False)
class Sketch:
    """The rows and columns that are not empty. Of many rows, only those near an end or a gap."""

    sheet: Sheet
    bounds: Area
    """All that the sketch stands for."""
    rows: Array
    columns: Array
    levels: Array
    """Like ``rows``, as if those that are left out were not there."""
    codes: Array
    looks: Array

    @staticmethod
    def of(sheet: Sheet) -> "Sketch":
        grid = sheet.rows
        gaps = np.diff(grid.numbers, prepend=grid.numbers[0] - 1) - 1
        kept = np.arange(len(grid))
        if len(grid) > _ALL_ROWS:
            breaks = [0, len(grid), *np.flatnonzero(gaps > np.median(gaps))[:_MOST_GAPS]]
            near = np.add.outer(breaks, np.arange(-_NEAR_AN_END, _NEAR_AN_END))
            kept = np.unique(near.clip(0, len(grid) - 1))
        width = int(grid.lengths[kept].max())
        if (room := max(_MOST_CELLS // width // 2, 2)) < len(kept) / 2:
            kept = np.concatenate([kept[:room], kept[-room:]])
        codes = replace(grid.take(kept), numbers=np.arange(len(kept))).window(
            range(len(kept)), range(width)
        )
        used, inverse = np.unique(codes, return_inverse=True)
        looks = np.array([look_of(grid.cells[code]) for code in used.tolist()], np.int8)
        bounds = Area(range(sheet.height), range(int(grid.lengths.max())))
        rows, levels = grid.numbers[kept] - sheet.first_number, np.cumsum(gaps[kept] + 1)
        whole = looks[inverse].reshape(codes.shape)
        return Sketch(sheet, bounds, rows, np.arange(width), levels, codes, whole).within(bounds)

    def within(self, bounds: Area) -> "Sketch":
        inside = [
            np.arange(*np.searchsorted(lines, [span.start, span.stop]))
            for lines, span in zip((self.rows, self.columns), bounds, strict=True)
        ]
        filled = self.looks[np.ix_(*inside)] != Look.EMPTY
        down, across = inside[0][filled.any(axis=1)], inside[1][filled.any(axis=0)]
        cells = np.ix_(down, across)
        own = self.rows[down], self.columns[across], self.levels[down]
        return Sketch(self.sheet, bounds, *own, self.codes[cells], self.looks[cells])

    @cached_property
    def numbers(self) -> Array:
        return np.asarray(self.looks == Look.NUMBER)

    @cached_property
    def texts(self) -> Array:
        return np.asarray(self.looks == Look.TEXT)

    @cached_property
    def gaps(self) -> tuple[Array, Array]:
        """Masks of the rows, and of the columns, that follow more empty ones than is usual."""
        down = np.diff(self.levels)
        usual = int(down.min()) if len(down) > 1 else 1
        return np.append(False, down > usual), np.append(False, np.diff(self.columns) > 1)

    def cell(self, row: int, column: int) -> Cell:
        """By its place in the sketch."""
        return self.sheet.rows.cells[int(self.codes[row, column])]

    def text(self, row: int, column: int) -> str:
        return spelt(self.cell(row, column))
