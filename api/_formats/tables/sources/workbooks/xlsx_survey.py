"""A look through an xlsx workbook's XML before calamine reads its values.

Calamine sizes its memory by what the file claims, and aborts the process if that fails. It reports
a failed formula as an empty cell, which would be an unbounded capacity. And it tells nothing of
hidden rows, formats and formulas.
"""

import re
import zipfile
from collections import defaultdict

from mincostflow._formats.tables.cells.areas import area_of, column_number
from mincostflow._formats.tables.cells.codes import Caveat
from mincostflow._formats.tables.sources.workbooks.archive import Elements, Listener, unpacked_size
from mincostflow._formats.tables.sources.workbooks.worksheet import Worksheet, caveats_of
from mincostflow.core.errors import brief
from mincostflow.core.model import limits

_REFERENCE = re.compile(r"([A-Za-z]{1,6})([0-9]{1,12})")
_TRUE, _FALSE = ("1", "true"), ("0", "false")
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_BOOK = "xl/workbook.xml"
_LINK = "Relationships/Relationship"


class _SharedStrings(Listener):
    def __init__(self) -> None:
        super().__init__()
        self.claimed = 0
        self.lengths: list[int] = []

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "sst":
            self.claimed = max(self.claimed, int(attributes.get("uniqueCount") or 0))
        elif tag == "si":
            self.lengths.append(0)

    def closing(self, tag: str) -> None:
        if self.lengths:
            self.lengths[-1] += sum(map(len, self.texts))
        self.texts.clear()


class _Styles(Elements):
    def __init__(self) -> None:
        super().__init__("numFmts/numFmt", "fonts/font", "cellXfs/xf")
        self._struck: set[str] = set()

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        super().opening(tag, attributes)
        if tag == "strike" and "fonts" in self.path and attributes.get("val") not in _FALSE:
            self._struck.add(str(len(self.at["fonts/font"]) - 1))

    def caveats(self) -> dict[str, list[Caveat]]:
        """For each style that a cell can name."""
        own = self.at["numFmts/numFmt"]
        codes = _BUILT_IN_FORMATS | {it.get("numFmtId"): it.get("formatCode", "") for it in own}
        return {
            str(at): caveats_of(codes.get(it.get("numFmtId"), ""), it.get("fontId") in self._struck)
            for at, it in enumerate(self.at["cellXfs/xf"])
        }


class _Book(Elements):
    def __init__(self) -> None:
        super().__init__("sheets/sheet", "workbook/calcPr", "definedNames/definedName")
        self.names: defaultdict[str | None, dict[str, str]] = defaultdict(dict)
        """By the position of their sheet, or by ``None`` for those of the whole workbook."""

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        super().opening(tag, attributes)
        self.texts.clear()

    def closing(self, tag: str) -> None:
        if (self.path[-1], tag) == ("definedNames", "definedName"):
            name = self.at["definedNames/definedName"][-1]
            self.names[name.get("localSheetId")][name.get("name", "").lower()] = "".join(self.texts)


class Survey(Listener):
    """The extent of a worksheet, and all about it but its values."""

    def __init__(
        self,
        sheet: Worksheet,
        string_lengths: list[int],
        styles: dict[str, list[Caveat]],
        stale: bool,
    ) -> None:
        super().__init__()
        self.sheet = sheet
        self.rows = self.columns = 0
        self.characters = 0
        """Of shared strings, counted again for each cell that uses one."""
        self.failed: list[tuple[int, int]] = []
        self.formulas: dict[tuple[int, int], str] = {}
        """Those with no stored result, or all if the workbook says that its results are stale."""
        self.spills = False
        """One of those formulas fills other cells too, which pass for typed numbers."""
        self._string_lengths, self._styles = string_lengths, styles
        self._stale = stale
        self._keeps_formulas = "solver_opt" in sheet.own_names or "solver_opt" in sheet.shared_names
        self._in_cells = False
        self._row = self._column = 0
        self._type = self._style = ""
        self._formula: str | None = None
        self._is_array = self._has_result = False

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        self.texts.clear()
        # Sparklines, data bars, drop-downs and controls have an ``f`` or a ``row`` of their own.
        if not self._in_cells:
            self._around_cells(tag, attributes)
        elif tag == "c":
            self._column += 1
            self._type, self._style = attributes.get("t", "n"), attributes.get("s", "0")
            self._formula, self._has_result = None, self._type == "e"
            if "r" in attributes:
                self._row, self._column = _position(attributes["r"])
            if self._type == "e":
                self.failed.append(self._extend())
        elif tag in ("v", "is"):
            self._extend()
        elif tag == "f":
            self._is_array = attributes.get("t") != "shared" and ":" in attributes.get("ref", "")
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
                self.sheet.hidden_rows.append(range(self._row - 1, self._row))

    def _around_cells(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "sheetData":
            self._in_cells = True
        elif tag == "mergeCell" and "ref" in attributes:
            self.sheet.merges.append(area_of(attributes["ref"]))
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            first, last = (int(attributes.get(end, 0)) for end in ("min", "max"))
            self.sheet.hidden_columns.append(range(first - 1, last))

    def closing(self, tag: str) -> None:
        if not self._in_cells:
            return
        if tag == "v":
            self._has_result |= bool(self.texts) or self._type == "str"
            if self._type == "s" and self.texts:
                self.characters += self._string_lengths[abs(int("".join(self.texts)))]
        elif tag == "c":
            if self._formula is not None and (self._stale or not self._has_result):
                self.formulas[self._extend()] = "" if self._is_array else self._formula
                self.spills |= self._is_array
            filled = self._has_result or self._formula is not None or self._type == "inlineStr"
            if filled and (caveats := self._styles.get(self._style)):
                self.sheet.styled(*self._extend(), caveats, self._type == "n")
        elif tag == "f":
            self._formula = "".join(self.texts)
            if self._keeps_formulas:
                self.sheet.formulas[self._row - 1, self._column - 1] = self._formula
        elif tag == "sheetData" and "sheetData" not in self.path and "c" not in self.path:
            self._in_cells = False

    def _extend(self) -> tuple[int, int]:
        if self._row < 1 or self._column < 1:
            raise ValueError("a cell is outside its sheet")
        self.rows, self.columns = max(self.rows, self._row), max(self.columns, self._column)
        return self._row - 1, self._column - 1


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError(f"no cell is called {reference}")
    return int(match[2]), column_number(match[1])


def survey_all(archive: zipfile.ZipFile, name: str) -> list[Survey]:
    """A survey for each worksheet. A workbook beyond the limits is refused."""
    size = unpacked_size(archive, name)
    strings, styles = _SharedStrings(), _Styles()
    package, book = Elements(_LINK), _Book()
    for part in archive.namelist():
        if part.lower().endswith("sharedstrings.xml"):
            strings.hear(archive, part, name)
        elif listener := {"xl/styles.xml": styles, "_rels/.rels": package}.get(part.lower()):
            listener.hear(archive, part, name)
    limits.require("cells", strings.claimed, name)
    _require_one_workbook(archive, package)
    book.hear(archive, _BOOK, name)
    caveats, stale = styles.caveats(), any(map(_is_stale, book.at["workbook/calcPr"]))
    surveys, cells = [], 0
    for part, sheet in _worksheets(archive, book, name).items():
        survey = Survey(sheet, strings.lengths, caveats, stale)
        survey.hear(archive, part, name)
        cells, size = cells + survey.rows * survey.columns, size + survey.characters
        limits.require("cells", cells, f"{name}, sheet {brief(sheet.title)}")
        limits.require("unpacked", size, name)
        surveys.append(survey)
    return surveys


def _require_one_workbook(archive: zipfile.ZipFile, package: Elements) -> None:
    """Calamine tries each format in turn, and must not find a workbook that was not surveyed."""
    links = (link for link in package.at[_LINK] if link.get("Type", "").endswith("officeDocument"))
    books = {link["Target"].lstrip("./") for link in links}
    others = ("workbook.bin", "content.xml")
    if books - {_BOOK} or any(part.lower().endswith(others) for part in archive.namelist()):
        raise ValueError("it holds another kind of document")


def _is_stale(calculation: dict[str, str]) -> bool:
    """Whether the workbook says that it was saved without being calculated."""
    by_hand = calculation.get("calcMode") == "manual" and calculation.get("calcOnSave") in _FALSE
    unfinished = calculation.get("calcCompleted") in _FALSE
    return by_hand or unfinished or calculation.get("fullCalcOnLoad") in _TRUE


def _worksheets(archive: zipfile.ZipFile, book: _Book, name: str) -> dict[str, Worksheet]:
    """Each worksheet, by the part of the archive that holds it. A chart's sheet has no cells."""
    links, sheets = Elements(_LINK), book.at["sheets/sheet"]
    links.hear(archive, "xl/_rels/workbook.xml.rels", name)
    link_by_id, found = {link["Id"]: link for link in links.at[_LINK]}, []
    for position, sheet in enumerate(sheets):
        # A module of macros is listed as a sheet with an empty link.
        for key in (value for key, value in sheet.items() if key.endswith(":id") and value):
            if link_by_id[key]["Type"].endswith("/worksheet"):
                part = "xl/" + link_by_id[key]["Target"].lstrip("/").removeprefix("xl/")
                hidden = sheet.get("state", "visible") != "visible"
                own = Worksheet(sheet["name"], hidden)
                own.own_names, own.shared_names = book.names[str(position)], book.names[None]
                found.append((part, own))
    if len({sheet["name"] for sheet in sheets}) < len(sheets) or len(dict(found)) < len(found):
        raise ValueError("it lists a sheet twice")
    return dict(found)
