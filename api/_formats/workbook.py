"""An xlsx workbook as sheets of cells.

The values come from calamine. It sizes its memory by what the file claims, and reports a failed
formula as an empty cell, which would be an unbounded capacity. So the XML is surveyed first.
"""

import io
import math
import posixpath
import re
import zipfile
from collections.abc import Callable
from typing import Any, NoReturn
from xml.parsers import expat

from mincostflow._extras import need
from mincostflow._formats.sheet import Cell, Row, Sheet, Unreadable, trimmed
from mincostflow._formats.source import Source, measure
from mincostflow.core import limits
from mincostflow.core.errors import FlowError, InputError, brief

_REFERENCE = re.compile(r"([A-Za-z]{1,6})([0-9]{1,12})")
_FAILED = Unreadable("the cell shows an error, such as #N/A. Correct its formula.")
_UNCALCULATED = Unreadable(
    "the formula has no stored result. Open the workbook in a spreadsheet program and save it."
)

Opening = Callable[[str, dict[str, str]], None]


def read(source: Source) -> list[Sheet]:
    calamine = need("python_calamine", "Reading an xlsx workbook")
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            surveys = _survey(archive, source.name)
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


class _Survey:
    """The extent of a worksheet, and its cells that only seem to be empty."""

    def __init__(self) -> None:
        self.rows = self.columns = 0
        self.unreadable: dict[tuple[int, int], Unreadable] = {}
        self._row = self._column = 0
        self._is_text = False

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._cell(attributes)
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag in ("f", "v", "is"):
            self.rows, self.columns = max(self.rows, self._row), max(self.columns, self._column)
            if tag == "f" and not self._is_text:
                self.unreadable.setdefault((self._row, self._column), _UNCALCULATED)

    def _cell(self, attributes: dict[str, str]) -> None:
        self._column += 1
        if "r" in attributes:
            self._row, self._column = _position(attributes["r"])
        self._is_text = attributes.get("t") == "str"
        if attributes.get("t") in ("e", "inlineStr", "s"):
            self.rows, self.columns = max(self.rows, self._row), max(self.columns, self._column)
        if attributes.get("t") == "e":
            self.unreadable[self._row, self._column] = _FAILED


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError(f"no cell is called {reference}")
    column = 0
    for letter in match[1].upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]), column


def _survey(archive: zipfile.ZipFile, name: str) -> dict[str, _Survey]:
    """A survey for each worksheet, by its title."""
    members = archive.infolist()
    limits.require("unpacked", sum(member.file_size for member in members), name)
    size = 0
    for member in members:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed in an unusual way")
        # zipfile stops at the stated size, and calamine does not.
        stated, member.file_size = member.file_size, member.file_size + 1
        with archive.open(member) as stream:
            size, before = measure(stream, name, size), size
        if size - before != stated:
            raise ValueError(f"{member.filename} has not the size that it states")
    if len({member.filename.lower() for member in members}) < len(members):
        raise ValueError("two of its parts have one name")

    for member in members:
        if member.filename.lower().endswith("sharedstrings.xml"):
            for table in _elements(archive, member.filename, "sst", name):
                limits.require("cells", int(table.get("uniqueCount") or 0), name)
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship", name)
    parts = {link["Id"]: link["Target"] for link in links if link["Type"].endswith("/worksheet")}
    surveys, cells = {}, 0
    for sheet in _elements(archive, "xl/workbook.xml", "sheet", name):
        part = parts.pop(next(v for key, v in sheet.items() if key.endswith(":id")), None)
        if sheet["name"] in surveys:
            raise ValueError("two of its sheets have one name")
        if part is not None:
            survey = surveys[sheet["name"]] = _Survey()
            path = part if part.startswith("xl/") else posixpath.join("/xl", part)
            _parse(archive, posixpath.normpath(path).lstrip("/"), survey.opening, name)
            cells += survey.rows * survey.columns
            limits.require("cells", cells, f"{name}, sheet {brief(sheet['name'])}")
    return surveys


def _elements(archive: zipfile.ZipFile, part: str, wanted: str, name: str) -> list[dict[str, str]]:
    found = []

    def opening(tag: str, attributes: dict[str, str]) -> None:
        if tag == wanted:
            found.append(attributes)

    _parse(archive, part, opening, name)
    return found


def _parse(archive: zipfile.ZipFile, part: str, opening: Opening, name: str) -> None:
    depth, most = 0, limits.limit("nesting")

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > most:
            limits.require("nesting", depth, name)
        opening(tag.rpartition(":")[2], attributes)

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.StartDoctypeDeclHandler = _refuse_doctype
    with archive.open(part) as stream:
        while chunk := stream.read(1 << 20):
            parser.Parse(chunk)
    parser.Parse(b"", True)


def _refuse_doctype(*_: object) -> NoReturn:
    raise ValueError("its XML defines a document type")


def _sheet(worksheet: Any, title: str, survey: _Survey, name: str) -> Sheet:
    grid = worksheet.to_python(skip_empty_area=False)
    rows = {
        number: list(map(_cell, values))
        for number, values in enumerate(grid, 1)
        if values.count("") < len(values)
    }
    for (number, column), fault in survey.unreadable.items():
        cells = rows.setdefault(number, [])
        cells += [""] * (column - len(cells))
        if fault is _FAILED or cells[column - 1] == "":
            cells[column - 1] = fault
    kept = [Row(n, cells) for n, cells in sorted(rows.items()) if cells.count("") < len(cells)]
    return Sheet(f"{name}, sheet {brief(title)}", kept, title=title)


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return trimmed(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else _FAILED
    return Unreadable(
        f"the cell holds the date or time {value}. Format it as text or a number, and type it anew."
    )
