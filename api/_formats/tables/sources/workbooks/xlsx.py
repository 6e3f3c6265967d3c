"""An xlsx workbook as sheets of cells."""

import io
import math
import zipfile

from mincostflow._files.loading import Source
from mincostflow._formats.tables.cells.codes import Caveat, Cell
from mincostflow._formats.tables.cells.sheet import Sheet
from mincostflow._formats.tables.sources.values import FAILED
from mincostflow._formats.tables.sources.workbooks.formulas import Calculator, Place
from mincostflow._formats.tables.sources.workbooks.stored_values import stored_values
from mincostflow._formats.tables.sources.workbooks.worksheet import RECALCULATE, UNCALCULATED
from mincostflow._formats.tables.sources.workbooks.xlsx_survey import Survey, survey_all
from mincostflow._runtime.extras import need

_UNCHECKED = Caveat(
    "the formula was not calculated when the workbook was saved, so the value that is stored "
    f"for it, and was read, may be wrong. {RECALCULATE}"
)
_OUTDATED = Caveat(
    f"the formula's stored result is out of date, so it was calculated anew. {RECALCULATE}"
)
_SPILLED = f"a formula that fills several cells was not calculated before saving. {RECALCULATE}"


def read(source: Source) -> list[Sheet]:
    calamine = need("python_calamine", "Reading an xlsx workbook")
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        surveys = survey_all(archive, source.name)
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    for survey in surveys:
        sheet = survey.sheet
        sheet.fill(stored_values(book, sheet.title))
        for row, column in survey.failed:
            sheet.put(row, column, FAILED)
    _calculate({survey.sheet.title.lower(): survey for survey in surveys})
    return [survey.sheet.sheet(source.name) for survey in surveys]


def _calculate(surveys: dict[str, Survey]) -> None:
    """Give each formula without a trusted result the one that a spreadsheet would show."""

    def typed(place: Place) -> Cell:
        survey = surveys[place[0]]
        cell = survey.sheet.get(*place[1:])
        if survey.spills and cell in ("", 0):
            raise LookupError
        return cell

    formulas = {
        (title, *position): formula
        for title, survey in surveys.items()
        for position, formula in survey.formulas.items()
    }

    def defined(title: str, name: str) -> str | None:
        sheet = surveys[title].sheet
        return sheet.own_names.get(name.lower()) or sheet.shared_names.get(name.lower())

    calculator = Calculator(formulas, typed, defined)
    for title, row, column in formulas:
        sheet = surveys[title].sheet
        stored, result = sheet.get(row, column), calculator.result((title, row, column))
        if result is None and stored == "":
            sheet.put(row, column, UNCALCULATED)
        elif result is None or (isinstance(stored, str) and stored and isinstance(result, float)):
            # A date is text here, and so cannot be compared with the number behind it.
            sheet.doubt(row, column, _UNCHECKED)
        elif not _agree(stored, result):
            sheet.put(row, column, result)
            if stored not in ("", 0):
                sheet.doubt(row, column, _OUTDATED)
    for survey in surveys.values():
        if survey.spills:
            survey.sheet.doubts.append(_SPILLED)


def _agree(stored: Cell, result: Cell) -> bool:
    if isinstance(stored, float) and isinstance(result, float):
        return math.isclose(stored, result, rel_tol=1e-14)
    return stored == result
