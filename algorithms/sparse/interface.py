"""What an algorithm on a sparse matrix is given, and what it gives back."""

from typing import NamedTuple

from mincostflow.adt import INDEX, NONE, Backend, Observer, TotalMap
from mincostflow.adt.keys import Lookup
from mincostflow.adt.workspace import MapFactory


class Pattern(NamedTuple):
    """Which cells a matrix stores. Those *entries* are numbered row by row."""

    height: int
    width: int
    first: Lookup
    """By row, its first entry. One more key holds the number of entries."""
    column: Lookup
    """By entry."""


class SparseMatrix(NamedTuple):
    """Each row gets a column of its own, or else stays unmatched at the cost ``limit``."""

    pattern: Pattern
    cost: Lookup
    """By entry."""
    limit: int


class Matching(NamedTuple):
    """An optimum, with the prices that prove it."""

    chosen: TotalMap
    """By row, its entry or ``NONE``."""
    owner: TotalMap
    """By column, its row or ``NONE``."""
    price: TotalMap
    """By column. At most 0, and 0 if it is free. A row's choice has the least cost less price."""


class SparseRun(NamedTuple):
    """One call of an algorithm on a sparse matrix. It gives a ``Matching``."""

    matrix: SparseMatrix
    backend: Backend
    observer: Observer


def new_matching(maps: MapFactory, pattern: Pattern) -> Matching:
    return Matching(
        maps.total_map(pattern.height, NONE, INDEX),
        maps.total_map(pattern.width, NONE, INDEX),
        maps.total_map(pattern.width, 0, None),
    )


def has_repeats(pattern: Pattern, last_row: TotalMap) -> bool:
    """Whether some cell has two entries. ``last_row`` has ``NONE`` for each column."""
    found = False
    for row in range(pattern.height):
        for entry in range(pattern.first[row], pattern.first[row + 1]):
            found |= last_row[pattern.column[entry]] == row
            last_row = last_row.set(pattern.column[entry], row)
    return found
