"""The cells of a CSV file or a worksheet, and the labels that they spell."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mincostflow._formats.tables.cells.areas import Area, single
from mincostflow._formats.tables.cells.codes import Cell, Grid
from mincostflow._formats.tables.headers import folded, normalised
from mincostflow.core.numbers.integers import Array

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


def restored(text: str) -> str:
    return text[1:] if text[0] == "'" and _FORMULA.match(text) else text


def spelt(cell: Cell) -> str:
    """A cell as a spreadsheet shows it, so 7.0 is ``7``."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return cell if isinstance(cell, str) else ""


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows that are not empty, with their text trimmed."""

    name: str
    """The file, with the title if it has any."""
    rows: Grid
    delimiter: str | None = None
    """``None`` for a worksheet."""
    title: str = ""
    ends_abruptly: bool = False
    """The last row has no line end, and fewer cells than the one before."""
    hidden: bool = False
    doubts: tuple[str, ...] = ()
    """Sentences from the source, which are warnings if this sheet is used."""
    first_number: int = 1
    """The number that messages give the row of cell A1."""
    file: str = ""
    position: int | None = None
    """Among the sheets of its file, counting from 1, if that has several."""
    names: Sequence[Mapping[str, str]] = ()
    """What the defined names of the sheet, and then of its workbook, refer to. In lower case."""
    formulas: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """By row and column. They are kept only in a workbook with a saved Solver model."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """The header for some roles, in a format that fixes what its columns mean."""
    terminals: tuple[str, str] | None = None
    """The source and the sink, in a format that names them."""

    def defined(self, name: str) -> str | None:
        """What a defined name refers to."""
        return next((each[name.lower()] for each in self.names if name.lower() in each), None)

    @property
    def height(self) -> int:
        return int(self.rows.numbers[-1]) + 1 - self.first_number

    def codes(self, area: Area) -> Array:
        """The cells of an area, as a matrix of indices into ``rows.cells``."""
        numbers = range(area.rows.start + self.first_number, area.rows.stop + self.first_number)
        return self.rows.window(numbers, area.columns)

    def cell(self, row: int, column: int) -> Cell:
        is_inside = min(row, column) >= 0
        return self.cells(Area(single(row), single(column)))[0] if is_inside else ""

    def cells(self, area: Area) -> list[Cell]:
        """Row by row."""
        return [self.rows.cells[code] for code in self.codes(area).ravel().tolist()]
