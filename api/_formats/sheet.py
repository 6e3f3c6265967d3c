"""The cells of a CSV file or a worksheet, and the labels and numbers that they spell."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, NoReturn

import numpy as np

from mincostflow._formats import numerals
from mincostflow._formats.headers import folded, normalised
from mincostflow.core.column import Column, Kind
from mincostflow.core.errors import InputError, brief
from mincostflow.core.integers import Array

_BLANKS = "".join(filter(str.isspace, map(chr, range(0x3001)))) + "\u200b\u2060\ufeff"
_INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u200e\u200f\u2060\ufeff"))
_FORMULA = re.compile(r"'*[=+\-@\t\r](?![0-9]+\Z)")
_EPSILON = float(np.finfo(np.float64).eps)


class Unreadable(NamedTuple):
    """A cell of a workbook that holds neither text nor a number."""

    why: str


Cell = str | float | Unreadable


def trimmed(text: str) -> str:
    """Without blanks at its ends, and with an accented letter spelt one way, as it is shown."""
    return text.strip() if text.isascii() else normalised("NFC", text.strip(_BLANKS))


def likeness(label: str) -> str:
    """What two labels share if they are probably one node spelt two ways."""
    return folded(label.translate(_INVISIBLE)).rstrip(".,;:") or label


def defused(label: str) -> str:
    """The label for a CSV file, behind an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{label}" if _FORMULA.match(label) else label


def spelt(cell: Cell) -> str:
    """A cell as a spreadsheet shows it, so 7.0 is ``7``."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return cell if isinstance(cell, str) else ""


class Row(NamedTuple):
    number: int
    cells: Sequence[Cell]

    def cell(self, at: int) -> Cell:
        return self.cells[at] if at < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """Rows that are not empty, with their text trimmed."""

    name: str
    rows: list[Row]
    delimiter: str | None = None
    """``None`` for a worksheet."""
    title: str = ""
    ends_abruptly: bool = False
    """The last row has no line end, and fewer cells than the one before."""
    header: list[str] = field(default_factory=list)

    def below(self, index: int) -> "Sheet":
        """The table that has this row as its header."""
        header = list(map(spelt, self.rows[index].cells))
        return replace(self, header=header, rows=self.rows[index + 1 :])

    def having(self, positions: Iterable[int]) -> "Sheet":
        """The rows that have something in one of these columns."""
        filled = np.zeros(len(self.rows), bool)
        for at in positions:
            filled |= np.array([cell != "" for cell in self._column(at)], bool)
        return replace(self, rows=list(itertools.compress(self.rows, filled)))

    def _column(self, at: int) -> list[Cell]:
        return [cells[at] if at < len(cells) else "" for _, cells in self.rows]

    def place(self, index: int, at: int) -> str:
        named = at < len(self.header) and self.header[at]
        column = f'"{brief(self.header[at])[1:-1]}"' if named else at + 1
        return f"{self.name}, row {self.rows[index].number}, column {column}"

    def fail(self, index: int, at: int, message: str) -> NoReturn:
        raise InputError(f"{self.place(index, at)}: {message}")

    def require_shape(self, width: int) -> None:
        """A cell beyond the header means that a separator has shifted the others."""
        if self.delimiter is None:
            return
        for index, row in enumerate(self.rows):
            if len(row.cells) > width and any(row.cells[width:]):
                self.fail(
                    index,
                    width,
                    f"the row has more than the table's {width} cells. Put a label or number "
                    f"that contains {self.delimiter!r} in double quotes.",
                )
        if self.ends_abruptly and self.rows and len(self.rows[-1].cells) < width:
            why = "the file ends in the middle of this row. If it is not truncated, end the line."
            self.fail(-1, len(self.rows[-1].cells), why)

    def cells(self, at: int) -> list[str | float]:
        cells = self._column(at)
        for index, cell in enumerate(cells if self.delimiter is None else ()):
            if isinstance(cell, Unreadable):
                self.fail(index, at, cell.why)
        return cells  # type: ignore[return-value]

    def labels(self, at: int) -> list[str]:
        cells = self.cells(at)
        if "" in cells:
            why = "the cell is empty. Name a node there, or delete the row."
            self.fail(cells.index(""), at, why)
        label_of = {cell: self._label(spelt(cell)) for cell in set(cells)}
        return [label_of[cell] for cell in cells]

    def _label(self, text: str) -> str:
        return text[1:] if self.delimiter and text[0] == "'" and _FORMULA.match(text) else text


class Numbers:
    """Reads some columns of a table, which share one decimal mark."""

    def __init__(self, sheet: Sheet, positions: Iterable[int], decimal: str | None) -> None:
        self._sheet = sheet
        self._cells = {at: sheet.cells(at) for at in positions}
        shown = decimal or self._evident_mark()
        # Where the separator speaks for the other mark, one stray number settles nothing.
        disputed = not decimal and (shown, sheet.delimiter) in ((".", ";"), (",", ","))
        self._mark = None if disputed else shown
        self._points_are_standard = sheet.delimiter == "," and not disputed

    def _evident_mark(self) -> str | None:
        """The mark that numbers such as ``2,5`` show. ``None`` leaves ``1,250`` in doubt."""
        proofs: dict[str, tuple[int, int]] = {}
        for at, cells in self._cells.items():
            for cell in dict.fromkeys(cells):
                if isinstance(cell, str) and ("," in cell or ("." in cell and "." not in proofs)):
                    marks = [mark for mark in ".," if numerals.respelt(cell, mark)]
                    if len(marks) == 1 and marks[0] not in proofs:
                        proofs[marks[0]] = cells.index(cell), at
        if len(proofs) == 2:
            (index, at), (other, other_at) = proofs[","], proofs["."]
            self._sheet.fail(
                index,
                at,
                f"{brief(self._cells[at][index])} takes a decimal comma, but "
                f"{brief(self._cells[other_at][other])} in row {self._sheet.rows[other].number} "
                "takes a decimal point. Write all numbers one way.",
            )
        return next(iter(proofs), None)

    def _value(self, cell: str | float) -> numerals.Numeral:
        if isinstance(cell, float):
            return numerals.plain(spelt(cell))
        if cell.isascii() and cell.isdigit():
            return numerals.plain(cell)
        if self._mark:
            return numerals.typed(cell, self._mark)
        point, comma = (numerals.respelt(cell, mark) for mark in ".,")
        standard = self._points_are_standard and "," not in cell
        if point and comma and point != comma and not standard:
            raise InputError(
                f'{brief(cell)} could be {point} or {comma}. Use --decimal "." for the first, or '
                '--decimal "," for the second.'
            )
        return numerals.typed(cell, "," if comma and not point else ".")

    def column(self, at: int | None, *, required: bool = False) -> Column:
        """An empty cell is 0, unless a number is required."""
        if at is None:
            return Column.zeros(len(self._sheet.rows))
        return self._column(at, self._cells[at], required)

    def capacities(self, at: int | None) -> tuple[Column, Array]:
        """The capacities, and which edges have one."""
        if at is None:
            return self.column(None), np.zeros(len(self._sheet.rows), bool)
        words = {cell for cell in set(self._cells[at]) if str(cell).lower() in numerals.UNBOUNDED}
        cells = ["" if cell in words else cell for cell in self._cells[at]]
        return self._column(at, cells, False), np.array([cell != "" for cell in cells], bool)

    def _column(self, at: int, cells: list[str | float], required: bool) -> Column:
        index_of = {cell: index for index, cell in enumerate(dict.fromkeys(cells))}
        values: list[numerals.Numeral] = []
        for cell in index_of:
            try:
                if cell == "" and required:
                    raise InputError("the cell is empty. Write a number, if only 0.")
                values.append(self._value(cell) if cell != "" else 0)
            except InputError as error:
                raise numerals.placed(error, self._sheet.place(cells.index(cell), at)) from None
        column = numerals.column_of(values, self._sheet.name)
        if column.kind == Kind.FLOAT and any(isinstance(cell, float) for cell in index_of):
            column = replace(column, epsilon=_EPSILON)
        return column.take(np.array([index_of[cell] for cell in cells], np.intp))
