"""Rectangles of cells, and their names in the A1 notation of spreadsheets."""

import re
from typing import NamedTuple

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
"""Of an Excel sheet."""

_CELL = r"\$?([A-Za-z]{1,6})\$?([0-9]{1,12})"
CLOSED = re.compile(rf"{_CELL}(?::{_CELL})?")


class Area(NamedTuple):
    """Rows and columns count from 0."""

    rows: range
    columns: range

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    def overlaps(self, other: "Area") -> bool:
        return all(
            max(one.start, two.start) < min(one.stop, two.stop)
            for one, two in zip(self, other, strict=True)
        )

    def __str__(self) -> str:
        first = cell_name(self.rows.start, self.columns.start)
        last = cell_name(self.rows.stop - 1, self.columns.stop - 1)
        return first if first == last else f"{first}:{last}"


def single(index: int) -> range:
    """The rows, or the columns, of an area that has just one."""
    return range(index, index + 1)


def area_of(reference: str) -> Area:
    """The cells that ``B2`` or ``$B$2:C9`` names.

    >>> area_of("$B$2:C9").shape, str(area_of("aa10:b2"))
    ((8, 2), 'B2:AA10')
    """
    if not (match := CLOSED.fullmatch(reference)):
        raise ValueError(f"no cell is called {reference}")
    rows = sorted(int(digits) for digits in (match[2], match[4] or match[2]))
    columns = sorted(map(column_number, (match[1], match[3] or match[1])))
    return Area(range(rows[0] - 1, rows[1]), range(columns[0] - 1, columns[1]))


def is_on_a_sheet(reference: str) -> bool:
    """Whether Excel has such cells. If not, a word such as ``Rate2027`` is a defined name."""
    if not CLOSED.fullmatch(reference):
        return False
    rows, columns = area_of(reference)
    return rows.start >= 0 and rows.stop <= LAST_ROW and columns.stop <= LAST_COLUMN


def sheet_and_rest(reference: str) -> tuple[str, str]:
    """The title, which may be empty, and the cells in a reference such as ``'Al''s rates'!B2``."""
    title, _, rest = reference.rpartition("!")
    return title[1:-1].replace("''", "'") if title.startswith("'") else title, rest


def column_number(letters: str) -> int:
    """Column A is 1."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def column_name(column: int) -> str:
    """Column 0 is A."""
    rest, last = divmod(column, 26)
    return (column_name(rest - 1) if rest > 0 else "") + chr(ord("A") + last)


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"
