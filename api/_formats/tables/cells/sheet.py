"""The cells of a CSV file or a worksheet, and the labels that they spell."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NoReturn, cast

import numpy as np

from mincostflow._formats.tables.cells.codes import Cell, Coded, Grid, Unreadable, Value
from mincostflow._formats.tables.headers import folded, normalised
from mincostflow.core.errors import InputError, brief

_NO_WIDTH = "\u200b\u2060\ufeff"
_BLANKS = "".join(filter(str.isspace, map(chr, range(0x3001)))) + _NO_WIDTH
_INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u200e\u200f\u2060\ufeff"))
_FORMULA = re.compile(r"'*[=+\-@\t\r](?![0-9]+\Z)")


def trimmed(text: str) -> str:
    """Without blanks at its ends, and with an accented letter spelt one way, as it is shown."""
    return text.strip() if text.isascii() else normalised("NFC", text.strip(_BLANKS))


def all_trimmed(texts: list[str]) -> bool:
    """A quick sign that ``trimmed`` would change none of them."""
    joined = "\0".join(texts)
    composed = joined.isascii() or (
        not any(blank in joined for blank in _NO_WIDTH) and unicodedata.is_normalized("NFC", joined)
    )
    return composed and list(map(str.strip, texts)) == texts


def spaced(label: str) -> str:
    """With one plain space for each gap, and without what cannot be seen."""
    return " ".join(label.translate(_INVISIBLE).split()) or label


def likeness(label: str) -> str:
    """What two labels share if they are probably one node spelt two ways."""
    return folded(label.translate(_INVISIBLE)).rstrip(".,;:") or label


def defused(label: str) -> str:
    """The label for a CSV file, behind an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{label}" if _FORMULA.match(label) else label


def _restored(text: str) -> str:
    return text[1:] if text[0] == "'" and _FORMULA.match(text) else text


def spelt(cell: Cell) -> str:
    """A cell as a spreadsheet shows it, so 7.0 is ``7``."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return cell if isinstance(cell, str) else ""


@dataclass(frozen=True)
class Sheet:
    """Rows that are not empty, with their text trimmed."""

    name: str
    rows: Grid
    delimiter: str | None = None
    """``None`` for a worksheet."""
    title: str = ""
    ends_abruptly: bool = False
    """The last row has no line end, and fewer cells than the one before."""
    header: list[str] = field(default_factory=list)
    hidden: bool = False
    doubts: tuple[str, ...] = ()
    """Sentences from the source, which are warnings if this sheet is used."""
    meant: Mapping[int, Mapping[str, str]] = field(default_factory=dict)
    """For some columns, what stands in for a cell, such as ``12`` for ``12 km``."""

    def below(self, index: int) -> "Sheet":
        """The table that has this row as its header."""
        header = list(map(spelt, self.rows[index].cells))
        return replace(self, header=header, rows=self.rows.take(slice(index + 1, None)))

    def having(self, positions: Iterable[int]) -> "Sheet":
        """The rows that have something in one of these columns."""
        filled = np.zeros(len(self.rows), bool)
        for at in positions:
            filled |= self.rows.filled(at)
        return replace(self, rows=self.rows.take(filled))

    def place(self, index: int, at: int) -> str:
        named = at < len(self.header) and self.header[at]
        column = f'"{brief(self.header[at])[1:-1]}"' if named else at + 1
        return f"{self.name}, row {self.rows[index].number}, column {column}"

    def fail(self, index: int, at: int, message: str) -> NoReturn:
        raise InputError(f"{self.place(index, at)}: {message}")

    def fail_empty(self, index: int, at: int, remedy: str) -> NoReturn:
        """The workbook may tell why a cell that looks filled is empty."""
        causes = (c.why for c, rows in self.rows.caveats_in(at) if c.empties and index in rows)
        self.fail(index, at, next(causes, f"the cell is empty. {remedy}"))

    def require_shape(self, width: int) -> None:
        """A cell beyond the header means that a separator has shifted the others."""
        if self.delimiter is None:
            return
        for index in np.flatnonzero(self.rows.lengths > width).tolist():
            if any(self.rows[index].cells[width:]):
                self.fail(
                    index,
                    width,
                    f"the row has more than the table's {width} cells. Put a label or number "
                    f"that contains {self.delimiter!r} in double quotes.",
                )
        if self.ends_abruptly and self.rows and len(self.rows[-1].cells) < width:
            why = "the file ends in the middle of this row. If it is not truncated, end the line."
            self.fail(-1, len(self.rows[-1].cells), why)

    def cells(self, at: int) -> Coded[str | float]:
        cells = self._readable(self.rows.column(at), [at])
        if meant := self.meant.get(at):
            cells = cells.mapped(lambda cell: meant.get(cell, cell) if type(cell) is str else cell)
        return cells

    def labels(self, positions: Sequence[int]) -> Coded[str]:
        """The labels in some columns, row by row."""
        cells = self._readable(self.rows.across(positions), positions)
        if "" in cells.distinct:
            remedy = "Name a node there, or delete the row."
            self.fail_empty(*first_cell(cells, "", positions), remedy)
        if not self.delimiter:
            return cells.mapped(spelt)
        texts = cast(Coded[str], cells)
        return texts.mapped(_restored) if "\0'" in "\0" + "\0".join(texts.distinct) else texts

    def _readable(self, cells: Coded[Cell], positions: Sequence[int]) -> Coded[str | float]:
        for cell in () if self.delimiter else cells.distinct:
            if isinstance(cell, Unreadable):
                self.fail(*first_cell(cells, cell, positions), cell.why)
        return cast(Coded[str | float], cells)


def first_cell(cells: Coded[Value], value: Value, positions: Sequence[int]) -> tuple[int, int]:
    """The row and column in which a value first stands, among cells that go row by row."""
    index, which = divmod(cells.first_row(value), len(positions))
    return index, positions[which]
