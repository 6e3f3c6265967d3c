"""Lookups that store nothing. With them, a matrix is a graph whose edges are its cells."""

from typing import NamedTuple


class Constant(NamedTuple):
    value: int

    def __getitem__(self, key: int) -> int:  # type: ignore[override]
        return self.value


class RowOf(NamedTuple):
    """The row of each cell, where cells are numbered row by row."""

    width: int

    def __getitem__(self, cell: int) -> int:  # type: ignore[override]
        return cell // self.width


class ColumnOf(NamedTuple):
    """The column of each cell, counted from ``first``."""

    width: int
    first: int

    def __getitem__(self, cell: int) -> int:  # type: ignore[override]
        return self.first + cell % self.width
