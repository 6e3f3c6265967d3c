"""The cells of a table, as arrays of codes.

A table repeats its labels and numbers many times. Each distinct cell is held and interpreted once,
and all work that is done for every row is done on integers. An object for each row would send every
pass over a large table through scattered memory.
"""

import itertools
from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from mincostflow._formats.tables.cells.shapes import Shapes, shapes_of
from mincostflow.core.numbers.integers import Array

Value = TypeVar("Value", bound=Hashable)
Other = TypeVar("Other", bound=Hashable)


class Unreadable(NamedTuple):
    """A cell of a workbook that holds neither text nor a number."""

    why: str


class Caveat(NamedTuple):
    """Why some cells may not mean what was read. It is told only if their column is used."""

    why: str
    of_numbers: bool = False
    """It does not concern a column of labels."""
    empties: bool = False
    """It is why the cells are empty."""
    unit: str = ""
    """What the cells' format shows beside the number. It is a doubt only if another disagrees."""


Cell = str | float | Unreadable
_EMPTY = 0
"""The code of an empty cell."""


class Row(NamedTuple):
    number: int
    cells: Sequence[Cell]

    def cell(self, at: int) -> Cell:
        return self.cells[at] if at < len(self.cells) else ""


@dataclass(frozen=True)
class Coded(Generic[Value]):
    """A column: its distinct values by first appearance, and each row's place among them."""

    distinct: list[Value]
    indices: Array

    @staticmethod
    def of(values: Sequence[Other], codes: Array) -> "Coded[Other]":
        """The column that has ``values[code]`` in each row. The values must differ."""
        first = np.full(len(values), len(codes), np.int32)
        np.minimum.at(first, codes, np.arange(len(codes), dtype=np.int32))
        used = codes[np.sort(first[first < len(codes)])]
        index_of = np.zeros(len(values), np.int32)
        index_of[used] = np.arange(len(used))
        return Coded([values[code] for code in used.tolist()], index_of.take(codes))

    @staticmethod
    def joined(columns: "Sequence[Coded[Other]]") -> "Coded[Other]":
        """The columns end to end."""
        if len(columns) == 1:
            return columns[0]
        index_of = dict(zip(columns[0].distinct, itertools.count()))
        parts = [columns[0].indices]
        for column in columns[1:]:
            new = [index_of.setdefault(value, len(index_of)) for value in column.distinct]
            parts.append(np.array(new, np.int32).take(column.indices))
        return Coded(list(index_of), np.concatenate(parts))

    @staticmethod
    def interleaved(columns: "Sequence[Coded[Other]]") -> "Coded[Other]":
        """The cells of some columns of one length, row by row."""
        joined = Coded.joined(columns)
        if len(columns) == 1:
            return joined
        return Coded.of(joined.distinct, joined.indices.reshape(len(columns), -1).T.ravel())

    @cached_property
    def shapes(self) -> Shapes:
        return shapes_of(self.distinct)

    def mapped(self, function: Callable[[Value], Other]) -> "Coded[Other]":
        index_of: dict[Other, int] = {}
        new = [index_of.setdefault(function(value), len(index_of)) for value in self.distinct]
        return Coded(list(index_of), np.array(new, np.int32)[self.indices])

    def rows_with(self, value: Value) -> Array:
        """A mask of the rows."""
        place = self.distinct.index(value) if value in self.distinct else -1
        return np.asarray(self.indices == place)

    def first_row(self, value: Value) -> int:
        return int(np.argmax(self.rows_with(value)))

    def to_list(self) -> list[Value]:
        return [self.distinct[index] for index in self.indices.tolist()]


class _Codes(dict[Any, int]):
    """The code of each cell as it was read. Cells that are equal once cleaned share a code."""

    def __init__(self, clean: Callable[[Any], Cell]) -> None:
        self.clean = clean
        self.of_clean: dict[Cell, int] = {"": _EMPTY}

    def __missing__(self, cell: Any) -> int:
        code = self[cell] = self.of_clean.setdefault(self.clean(cell), len(self.of_clean))
        return code


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. A row is a run of ``codes``, which index ``cells``."""

    cells: list[Cell]
    codes: Array
    numbers: Array
    starts: Array
    lengths: Array
    caveats: Mapping[tuple[int, Caveat], Array] = field(default_factory=dict)
    """The numbers of the rows to which a caveat applies, in a column."""
    _columns: dict[int, Coded[Cell]] = field(default_factory=dict, init=False, repr=False)

    @staticmethod
    def of(
        rows: Iterable[tuple[int, Sequence[Any]]], clean: Callable[[Any], Cell] = lambda cell: cell
    ) -> "Grid":
        """From each row's number and cells."""
        known, codes, numbers, starts = _Codes(clean), array("i"), array("q"), array("q")
        code_of = known.__getitem__
        for number, cells in rows:
            if any(row := [*map(code_of, cells)]):
                numbers.append(number)
                starts.append(len(codes))
                codes.fromlist(row)
        begins = np.asarray(starts)
        lengths = np.diff(begins, append=len(codes))
        return Grid(list(known.of_clean), np.asarray(codes), np.asarray(numbers), begins, lengths)

    @staticmethod
    def of_columns(columns: Sequence[tuple[str, Coded[Cell]]]) -> "Grid":
        """From each column's header, which becomes row 0, and its cells."""
        known, height = (
            _Codes(lambda cell: cell),
            max((len(c.indices) for _, c in columns), default=0),
        )
        codes = np.zeros((height + 1, len(columns)), np.int32)
        for at, (header, column) in enumerate(columns):
            codes[0, at] = known[header]
            codes[1:, at] = np.array([known[cell] for cell in column.distinct])[column.indices]
        numbers = np.flatnonzero(codes.any(axis=1))
        lengths = np.full(len(numbers), len(columns))
        return Grid(list(known.of_clean), codes.ravel(), numbers, numbers * lengths, lengths)

    def merged(self, other: "Grid") -> "Grid":
        """The rows of both, by their numbers."""
        if not other:
            return self
        code_of = dict.fromkeys(other.cells, -1) | {"": _EMPTY}
        code_of |= {cell: code for code, cell in enumerate(self.cells) if code_of.get(cell)}
        new = [cell for cell, code in code_of.items() if code < 0]
        code_of.update(zip(new, itertools.count(len(self.cells))))
        codes = np.array(list(code_of.values()), np.int32)[other.codes]
        places = np.searchsorted(self.numbers, other.numbers)
        return Grid(
            self.cells + new,
            np.concatenate([self.codes, codes]),
            np.insert(self.numbers, places, other.numbers),
            np.insert(self.starts, places, other.starts + len(self.codes)),
            np.insert(self.lengths, places, other.lengths),
        )

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, index: int) -> Row:
        start = self.starts[index]
        codes = self.codes[start : start + self.lengths[index]].tolist()
        return Row(int(self.numbers[index]), [self.cells[code] for code in codes])

    def __iter__(self) -> Iterator[Row]:
        return map(self.__getitem__, range(len(self)))

    def take(self, rows: slice | Array) -> "Grid":
        chosen = self.numbers[rows], self.starts[rows], self.lengths[rows]
        return Grid(self.cells, self.codes, *chosen, self.caveats)

    def column(self, at: int) -> Coded[Cell]:
        if at not in self._columns:
            self._columns[at] = Coded.of(self.cells, self._codes(at))
        return self._columns[at]

    def window(self, numbers: range, columns: range) -> Array:
        """The codes of the rows with these numbers, empty ones included, as a matrix."""
        first, last = np.searchsorted(self.numbers, [numbers.start, numbers.stop])
        starts, lengths = self.starts[first:last, None], self.lengths[first:last, None]
        across = np.arange(columns.start, columns.stop)
        found = self.codes.take(starts + across, mode="clip") * (across < lengths)
        if last - first == len(numbers):
            return np.asarray(found)
        codes = np.zeros((len(numbers), len(columns)), self.codes.dtype)
        codes[self.numbers[first:last] - numbers.start] = found
        return codes

    def between(self, left: int, right: int) -> "Grid":
        """The columns from ``left`` up to ``right``, without the rows that are empty there."""
        lengths = np.clip(self.lengths, left, right) - left
        starts = np.minimum(self.starts + left, len(self.codes))
        filled = np.concatenate([[0], np.cumsum(self.codes != _EMPTY)])
        kept = filled[starts + lengths] > filled[starts]
        return Grid(self.cells, self.codes, self.numbers[kept], starts[kept], lengths[kept])

    def filled(self, at: int) -> Array:
        """A mask of the rows that have something in this column."""
        return np.asarray(self._codes(at) != _EMPTY)

    def _codes(self, at: int) -> Array:
        codes = self.codes[at:].take(self.starts, mode="clip") if at < len(self.codes) else 0
        return np.where(at < self.lengths, codes, _EMPTY)
