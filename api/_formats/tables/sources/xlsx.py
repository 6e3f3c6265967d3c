"""An xlsx workbook as sheets of cells."""

import io
import math
import zipfile
from typing import Any

from mincostflow._extras import need
from mincostflow._files.loading import Source
from mincostflow._formats.tables.cells.codes import Cell, Grid, Unreadable
from mincostflow._formats.tables.cells.sheet import Sheet, trimmed
from mincostflow._formats.tables.sources.xlsx_screening import FAILED, Survey, survey_all
from mincostflow.core.errors import FlowError, InputError, brief


def read(source: Source) -> list[Sheet]:
    calamine = need("python_calamine", "Reading an xlsx workbook")
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            surveys = survey_all(archive, source.name)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        return [
            _sheet(book.get_sheet_by_name(title), title, survey, source.name)
            for title, survey in surveys.items()
        ]
    except (FlowError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    # Zip, XML and Rust code each fail in their own ways, and a Rust panic is no Exception.
    except BaseException as error:
        raise InputError(
            f"{source.name} is damaged, or is not an xlsx workbook ({brief(str(error), 90)}). "
            "Save it again as .xlsx."
        ) from None


def _sheet(worksheet: Any, title: str, survey: Survey, name: str) -> Sheet:
    grid = worksheet.to_python(skip_empty_area=False)
    rows = {
        number: list(map(_cell, values))
        for number, values in enumerate(grid, 1)
        if values.count("") < len(values)
    }
    for (number, column), fault in survey.unreadable.items():
        cells = rows.setdefault(number, [])
        cells += [""] * (column - len(cells))
        if fault is FAILED or cells[column - 1] == "":
            cells[column - 1] = fault
    return Sheet(f"{name}, sheet {brief(title)}", Grid.of(sorted(rows.items())), title=title)


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return trimmed(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else FAILED
    return Unreadable(
        f"the cell holds the date or time {value}. Format it as text or a number, and type it anew."
    )
