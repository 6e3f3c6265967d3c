"""A large CSV text split by pyarrow, which gives the cells that the csv module would give.

Where the two could differ, or the text has a fault, this declines. So all messages come from one
reader.
"""

import csv
from typing import Any

import numpy as np

from mincostflow._formats.tables.cells.codes import Cell, Coded, Grid
from mincostflow._formats.tables.cells.sheet import all_trimmed, trimmed
from mincostflow.core.model import limits
from mincostflow.core.numbers.integers import Array

_QUOTE = ord('"')
_MOST_ODD_ROWS = 100_000


def grid(text: str, delimiter: str, width: int) -> Grid | None:
    """``width`` is that of most rows. Others, such as titles and totals, are split one by one."""
    try:
        import pyarrow as arrow
        import pyarrow.csv
    except ImportError:
        return None
    odd: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        odd[row.number] = row.text
        return "skip" if len(odd) <= _MOST_ODD_ROWS else "error"

    names = list(map(str, range(width)))
    try:
        data = text.encode()
        if text.startswith("\ufeff") or not _has_plain_quotes(data, delimiter):
            return None
        # Arrow's thread that reads ahead must hold no Python object while Python exits.
        buffer = arrow.allocate_buffer(len(data))
        memoryview(buffer).cast("B")[:] = data
        table = pyarrow.csv.read_csv(
            arrow.BufferReader(buffer),
            pyarrow.csv.ReadOptions(use_threads=False, column_names=names),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(
                check_utf8=False, column_types=dict.fromkeys(names, arrow.string())
            ),
        )
        others = list(csv.reader(odd.values(), delimiter=delimiter, skipinitialspace=True))
    except (UnicodeError, csv.Error, arrow.ArrowException):
        return None
    if not table.num_rows:
        return None
    chunks = [chunk for column in table.columns for chunk in column.chunks]
    encoded = arrow.chunked_array(chunks).dictionary_encode().chunks
    distinct = encoded[-1].dictionary
    # In quotes, each character may be doubled.
    longest = int(np.diff(_integers(distinct, len(distinct) + 1)).max())
    line = max([width * (2 * longest + 3), *map(len, odd.values())])
    if longest >= csv.field_size_limit() or line >= limits.limit("line"):
        return None
    # Where two of its blocks meet, Arrow drops the second half of a line end in quotes.
    if b"\r" in distinct.buffers()[2].to_pybytes() or "\r" in "".join(odd.values()):
        return None
    columns = np.concatenate([_integers(chunk.indices, len(chunk)) for chunk in encoded])
    cells = _cleaned(distinct.to_pylist(), columns)
    return _joined(cells, width, list(odd), others)


def _has_plain_quotes(data: bytes, delimiter: str) -> bool:
    """Whether each pair of quotes holds a whole cell, or lies next to another pair."""
    if _QUOTE not in data:
        return True
    padded = np.frombuffer(b"".join([b"\n", data, b"\n"]), np.uint8)
    quotes = np.flatnonzero(padded == _QUOTE)
    allowed = np.isin(np.arange(256), list(f'"\r\n{delimiter}'.encode()))
    before, after = padded[quotes[0::2] - 1], padded[quotes[1::2] + 1]
    return len(before) == len(after) and bool(allowed[before].all() and allowed[after].all())


def _integers(array: Any, count: int) -> Array:
    """An array's indices or offsets. Arrow's own way to numpy imports pandas."""
    return np.frombuffer(array.buffers()[1], np.int32, count, 4 * array.offset)


def _cleaned(raw: list[str], indices: Array) -> Coded[str]:
    cells = Coded(raw, indices)
    return cells if all_trimmed(raw) else cells.mapped(trimmed)


def _joined(columns: Coded[str], width: int, odd: list[int], others: list[list[str]]) -> Grid:
    """The rows of the usual width, given column by column, among those with ``odd`` numbers."""
    cells: list[Cell] = ["", *columns.distinct]
    code_of = np.arange(1, len(cells), dtype=np.int32)
    if "" in columns.distinct:
        code_of[columns.distinct.index("")] = 0
    codes = code_of.take(columns.indices).reshape(width, -1)
    is_usual = np.ones(1 + codes.shape[1] + len(odd), bool)
    is_usual[[0, *odd]] = False
    rows = np.flatnonzero(codes.any(axis=0))
    numbers, lengths = np.flatnonzero(is_usual)[rows], np.full(len(rows), width)
    usual = Grid(cells, codes.T.ravel(), numbers, rows * width, lengths)
    return usual.merged(Grid.of(zip(odd, others, strict=True), trimmed))
