"""A workbook of Excel 2003 or earlier as sheets of cells.

xlrd reads it, since calamine would not tell errors from empty cells, nor show what is hidden.
"""

import io
from collections import defaultdict
from typing import Any

from mincostflow._files.loading import Source
from mincostflow._formats.tables.cells.areas import Area
from mincostflow._formats.tables.cells.codes import Caveat
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.sources.values import FAILED, cell_of
from mincostflow._formats.tables.sources.workbooks.worksheet import (
    RECALCULATE,
    Worksheet,
    caveats_of,
)
from mincostflow._runtime.extras import need
from mincostflow.core.errors import InputError
from mincostflow.core.model import limits

# A library stores empty text for each formula that it writes.
_EMPTY_RESULT = Caveat(
    "the cell was read as empty, but may hold a formula that was never calculated. "
    f"If it shows a number: {RECALCULATE}",
    empties=True,
)
# These formats show the currency of the reader's country, which xlrd takes to be dollars.
_LOCAL = (5, 6, 7, 8, 42, 44)
_ALL_SHEETS = -1
"""The scope that xlrd gives a name of the whole workbook."""
_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")


def read(source: Source) -> list[Sheet]:
    xlrd = need("xlrd", "Reading an xls workbook")
    try:
        book = xlrd.open_workbook(
            file_contents=source.data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or _ENCRYPTED_XLSX in source.data:
            raise InputError(f"{source.name} has a password. Save it without one.") from None
        raise
    codes = {
        key: form.format_str or "" for key, form in book.format_map.items() if key not in _LOCAL
    }
    struck = {font.font_index for font in book.font_list if font.struck_out}
    styles = {
        index: caveats_of(codes.get(style.format_key, ""), style.font_index in struck)
        for index, style in enumerate(book.xf_list)
    }
    sheets, cells, characters = [], 0, 0
    names: defaultdict[int, dict[str, str]] = defaultdict(dict)
    for name in book.name_obj_list:
        names[name.scope][name.name.lower()] = getattr(name.result, "text", "")
    for index in range(book.nsheets):
        own = book.sheet_by_index(index)
        cells += sum(map(own.row_len, range(own.nrows)))
        limits.require("cells", cells, source.name)
        values = (value for row in range(own.nrows) for value in own.row_values(row))
        characters += sum(len(value) for value in values if isinstance(value, str))
        limits.require("unpacked", characters, source.name)
        worksheet = _worksheet(xlrd, own, styles)
        worksheet.own_names, worksheet.shared_names = names[index], names[_ALL_SHEETS]
        sheets.append(worksheet.sheet(source.name))
        book.unload_sheet(index)
    return sheets


def _worksheet(xlrd: Any, own: Any, styles: dict[int, list[Caveat]]) -> Worksheet:
    sheet = Worksheet(own.name, hidden=bool(own.visibility))
    sheet.hidden_rows = [range(at, at + 1) for at, row in own.rowinfo_map.items() if row.hidden]
    sheet.hidden_columns = [range(at, at + 1) for at, it in own.colinfo_map.items() if it.hidden]
    sheet.merges = [Area(range(*area[:2]), range(*area[2:])) for area in own.merged_cells]
    for row in range(own.nrows):
        cells = zip(own.row_types(row), own.row_values(row), strict=True)
        for column, (kind, value) in enumerate(cells):
            if kind == xlrd.XL_CELL_TEXT and not value:
                sheet.doubt(row, column, _EMPTY_RESULT)
            elif kind == xlrd.XL_CELL_ERROR:
                sheet.put(row, column, FAILED)
            elif kind == xlrd.XL_CELL_BOOLEAN:
                sheet.put(row, column, cell_of(bool(value)))
            elif kind == xlrd.XL_CELL_DATE:
                sheet.put(row, column, cell_of(_moment(xlrd, value, own.book.datemode)))
            elif value != "":
                sheet.put(row, column, cell_of(value))
                style = styles.get(own.cell_xf_index(row, column), ())
                sheet.styled(row, column, style, kind == xlrd.XL_CELL_NUMBER)
    return sheet


def _moment(xlrd: Any, days: float, epoch: int) -> object:
    try:
        moment = xlrd.xldate_as_datetime(days, epoch)
    except (OverflowError, ValueError):
        return days
    return moment.time() if 0 <= days < 1 else moment
