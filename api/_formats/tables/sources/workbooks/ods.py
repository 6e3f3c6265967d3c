"""An OpenDocument spreadsheet as sheets of cells.

As with xlsx, calamine reads the values, after a survey of the XML for all that it does not tell.
"""

import io
import itertools
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from mincostflow._files.loading import Source
from mincostflow._formats.tables.cells.areas import Area
from mincostflow._formats.tables.cells.codes import Caveat, Cell
from mincostflow._formats.tables.cells.numbers import PERCENTAGE
from mincostflow._formats.tables.cells.sheet import Sheet, trimmed
from mincostflow._formats.tables.sources.values import FAILED
from mincostflow._formats.tables.sources.workbooks.archive import Listener, unpacked_size
from mincostflow._formats.tables.sources.workbooks.stored_values import stored_values
from mincostflow._formats.tables.sources.workbooks.worksheet import UNCALCULATED, Worksheet, showing
from mincostflow._runtime.extras import need
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import limits

_CELLS = ("table-cell", "covered-table-cell")
_VALUES = {f"office:{kind}value" for kind in ("", "date-", "time-", "boolean-", "string-")}


class _Table(NamedTuple):
    sheet: Worksheet
    corrections: list[tuple[Area, Cell]]
    """Cells that calamine reads otherwise than a spreadsheet program shows them."""
    formats: list[tuple[Area, Caveat]]


def read(source: Source) -> list[Sheet]:
    calamine = need("python_calamine", "Reading an ods workbook")
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        survey = _Survey(source.name, unpacked_size(archive, source.name))
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError(f"{source.name} has a password. Save it without one.")
        survey.hear(archive, "content.xml", source.name)
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    visible = calamine.SheetVisibleEnum.Visible
    hidden = {each.name for each in book.sheets_metadata if each.visible != visible}
    for title, (sheet, corrections, formats) in survey.tables.items():
        sheet.hidden = title in hidden
        sheet.fill(stored_values(book, title))
        for area, cell in corrections:
            for row, column in _cells(area):
                sheet.put(row, column, cell)
        for area, caveat in formats:
            for row, column in _cells(area):
                sheet.doubt(row, column, caveat)
    return [table.sheet.sheet(source.name) for table in survey.tables.values()]


def _cells(area: Area) -> Iterator[tuple[int, int]]:
    return itertools.product(area.rows, area.columns)


class _Survey(Listener):
    """One element stands for any number of equal rows, cells or spaces, and each of them counts."""

    def __init__(self, name: str, size: int) -> None:
        super().__init__()
        self.tables: dict[str, _Table] = {}
        self._name, self._size = name, size
        self._names: dict[str, str] = {}
        self._most = {limit: limits.limit(limit) for limit in ("cells", "unpacked")}
        self._table = _Table(Worksheet(""), [], [])
        self._cells_before = self._height = self._width = 0
        self._rows = self._columns = self._declared = range(0)
        self._attributes: dict[str, str] = {}
        self._shown: list[str] = []
        self._spaces = 0

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "s":
            self._spaces += _count(attributes, "text:c")
            self.texts.append(" ")
        elif tag == "p":
            self.texts.clear()
        elif tag == "table" and self.path[-1] == "spreadsheet":
            self._begin(attributes.get("table:name", ""))
        elif tag == "named-range":
            names = self._table.sheet.own_names if self._in_a_sheet() else self._names
            address = attributes.get("table:cell-range-address", "")
            names[attributes.get("table:name", "").lower()] = _as_in_excel(address)
        elif not self._in_a_sheet():
            return
        elif tag in _CELLS:
            self._columns = _next(self._columns, attributes, "table:number-columns-repeated")
            self._attributes, self._shown, self._spaces = attributes, [], 0
        elif tag == "table-row":
            self._rows = _next(self._rows, attributes, "table:number-rows-repeated")
            self._columns = range(0)
            if attributes.get("table:visibility", "visible") != "visible":
                self._table.sheet.hidden_rows.append(self._rows)
        elif tag == "table-column":
            self._declared = _next(self._declared, attributes, "table:number-columns-repeated")
            if attributes.get("table:visibility", "visible") != "visible":
                self._table.sheet.hidden_columns.append(self._declared)

    def closing(self, tag: str) -> None:
        if tag == "p" and self.path[-1] in _CELLS:
            self._shown.append("".join(self.texts))
        elif tag in _CELLS and self._in_a_sheet():
            self._cell(self._attributes, "\n".join(self._shown))

    def _in_a_sheet(self) -> bool:
        """Drawings and links to other files have tables too."""
        return self.path.count("table") == 1 and self.path[3:5] == ["spreadsheet", "table"]

    def _begin(self, title: str) -> None:
        if title in self.tables:
            raise ValueError("it lists a sheet twice")
        self._table = self.tables[title] = _Table(
            Worksheet(title, shared_names=self._names), [], []
        )
        self._cells_before += self._height * self._width
        self._height = self._width = 0
        self._rows = self._declared = range(0)

    def _cell(self, attributes: dict[str, str], shown: str) -> None:
        kind, is_formula = attributes.get("office:value-type"), "table:formula" in attributes
        has_value = kind == "string" or not _VALUES.isdisjoint(attributes)
        if not (has_value or is_formula or shown):
            return
        area = Area(self._rows, self._columns)
        self._measure(area, len(shown) + len(attributes.get("office:string-value", "")))
        # LibreOffice stores an error as empty text, and Excel stores it as the number 0.
        is_error = attributes.get("calcext:value-type") == "error"
        if is_error or (is_formula and shown.startswith("#") and kind != "string"):
            self._table.corrections.append((area, FAILED))
        elif not has_value:
            # LibreOffice writes a result that is empty text as an empty paragraph.
            self._table.corrections.append((area, trimmed(shown) if self._shown else UNCALCULATED))
        elif kind == "percentage":
            self._table.formats.append((area, PERCENTAGE))
        elif kind == "currency":
            self._table.formats.append((area, showing(attributes.get("office:currency", ""))))
        down, across = (
            _count(attributes, f"table:number-{way}-spanned") for way in ("rows", "columns")
        )
        if down * across > 1:
            top, left = area.rows.start, area.columns.start
            self._table.sheet.merges.append(
                Area(range(top, top + down), range(left, left + across))
            )

    def _measure(self, area: Area, characters: int) -> None:
        self._height, self._width = area.rows.stop, max(self._width, area.columns.stop)
        if self._cells_before + self._height * self._width > self._most["cells"]:
            raise limits.exceeded("cells", f"{self._name}, sheet {brief(self._table.sheet.title)}")
        self._size += (characters + self._spaces) * len(area.rows) * len(area.columns)
        if self._size > self._most["unpacked"]:
            raise limits.exceeded("unpacked", self._name)


def _as_in_excel(address: str) -> str:
    """``Plan!$A$1:$B$2`` for ``$Plan.$A$1:.$B$2``."""
    first, colon, last = address.rpartition(":") if ":" in address[-300:] else (address, "", "")
    title, _, cell = first.rpartition(".")
    return f"{title.lstrip('$')}!{cell}{colon}{last.rpartition('.')[2]}"


def _count(attributes: dict[str, str], key: str) -> int:
    count = int(attributes.get(key, 1))
    if count < 0:
        raise ValueError(f"{key} is negative")
    return count


def _next(last: range, attributes: dict[str, str], key: str) -> range:
    return range(last.stop, last.stop + _count(attributes, key))
