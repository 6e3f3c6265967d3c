"""A look through a workbook's XML before calamine reads its values.

Calamine sizes its memory by what the file claims, and aborts the process if that fails. It also
reports a failed formula as an empty cell, which would be an unbounded capacity.
"""

import re
import zipfile
from typing import NoReturn
from xml.parsers import expat

from mincostflow._files.loading import measure
from mincostflow._formats.tables.cells.codes import Unreadable
from mincostflow.core.errors import brief
from mincostflow.core.model import limits

FAILED = Unreadable("the cell shows an error, such as #N/A. Correct its formula.")
_UNCALCULATED = Unreadable(
    "the formula has no stored result. Open the workbook in a spreadsheet program and save it."
)
_REFERENCE = re.compile(r"([A-Za-z]{1,6})([0-9]{1,12})")


class _Listener:
    """Hears the elements of one part of the archive."""

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        pass

    def closing(self, tag: str, text: str) -> None:
        pass

    def hear(self, archive: zipfile.ZipFile, part: str, name: str) -> None:
        tags: list[str] = []
        texts: list[str] = []
        most = limits.limit("nesting")

        def enter(tag: str, attributes: dict[str, str]) -> None:
            tags.append(tag.rpartition(":")[2])
            if len(tags) > most:
                limits.require("nesting", len(tags), name)
            texts.clear()
            self.opening(tags[-1], attributes)

        def leave(_: str) -> None:
            self.closing(tags.pop(), "".join(texts))
            texts.clear()

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = enter, leave
        parser.CharacterDataHandler = texts.append
        parser.StartDoctypeDeclHandler = _refuse_doctype
        with archive.open(part) as stream:
            while chunk := stream.read(1 << 20):
                parser.Parse(chunk)
        parser.Parse(b"", True)


def _refuse_doctype(*_: object) -> NoReturn:
    raise ValueError("its XML defines a document type")


class _Elements(_Listener):
    """The attributes of each element with a certain tag."""

    def __init__(self, tag: str) -> None:
        self.tag = tag
        self.found: list[dict[str, str]] = []

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == self.tag:
            self.found.append(attributes)


class _SharedStrings(_Listener):
    def __init__(self) -> None:
        self.claimed = 0
        self.lengths: list[int] = []

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "sst":
            self.claimed = max(self.claimed, int(attributes.get("uniqueCount") or 0))
        elif tag == "si":
            self.lengths.append(0)

    def closing(self, tag: str, text: str) -> None:
        if tag == "t" and self.lengths:
            self.lengths[-1] += len(text)


class Survey(_Listener):
    """The extent of a worksheet, and its cells that only seem to be empty."""

    def __init__(self, string_lengths: list[int]) -> None:
        self.rows = self.columns = 0
        self.characters = 0
        """Of shared strings, counted again for each cell that uses one."""
        self.unreadable: dict[tuple[int, int], Unreadable] = {}
        self._string_lengths = string_lengths
        self._row = self._column = 0
        self._type = ""

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "c":
            self._column, self._type = self._column + 1, attributes.get("t", "n")
            if "r" in attributes:
                self._row, self._column = _position(attributes["r"])
            if self._type == "e":
                self._mark(FAILED)
        elif tag == "f" and self._type != "str":
            self._mark(_UNCALCULATED)
        elif tag in ("v", "is"):
            self._extend()

    def closing(self, tag: str, text: str) -> None:
        if tag == "v" and self._type == "s":
            self.characters += self._string_lengths[abs(int(text or 0))]

    def _mark(self, fault: Unreadable) -> None:
        self.unreadable.setdefault((self._row, self._column), fault)
        self._extend()

    def _extend(self) -> None:
        if self._row < 1 or self._column < 1:
            raise ValueError("a cell is outside its sheet")
        self.rows, self.columns = max(self.rows, self._row), max(self.columns, self._column)


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError(f"no cell is called {reference}")
    column = 0
    for letter in match[1].upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]), column


def survey_all(archive: zipfile.ZipFile, name: str) -> dict[str, Survey]:
    """A survey for each worksheet, by its title. A workbook beyond the limits is refused."""
    size = _unpacked_size(archive, name)
    strings = _SharedStrings()
    for part in archive.namelist():
        if part.lower().endswith("sharedstrings.xml"):
            strings.hear(archive, part, name)
    limits.require("cells", strings.claimed, name)
    surveys, cells = {}, 0
    for title, part in _worksheets(archive, name).items():
        survey = surveys[title] = Survey(strings.lengths)
        survey.hear(archive, part, name)
        cells, size = cells + survey.rows * survey.columns, size + survey.characters
        limits.require("cells", cells, f"{name}, sheet {brief(title)}")
        limits.require("unpacked", size, name)
    return surveys


def _unpacked_size(archive: zipfile.ZipFile, name: str) -> int:
    members = archive.infolist()
    limits.require("unpacked", sum(member.file_size for member in members), name)
    if len({member.filename.lower() for member in members}) < len(members):
        raise ValueError("two of its parts have one name")
    size = 0
    for member in members:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed in an unusual way")
        # zipfile stops at the stated size and calamine does not, so look one byte further.
        expected, member.file_size = size + member.file_size, member.file_size + 1
        with archive.open(member) as stream:
            size = measure(stream, name, size)
        if size != expected:
            raise ValueError(f"{member.filename} is not of the size that it states")
    return size


def _worksheets(archive: zipfile.ZipFile, name: str) -> dict[str, str]:
    """The part of the archive that holds each worksheet. A chart's sheet has no cells."""
    links, sheets = _Elements("Relationship"), _Elements("sheet")
    links.hear(archive, "xl/_rels/workbook.xml.rels", name)
    sheets.hear(archive, "xl/workbook.xml", name)
    link_by_id, parts = {link["Id"]: link for link in links.found}, {}
    for sheet in sheets.found:
        (link,) = (link_by_id[value] for key, value in sheet.items() if key.endswith(":id"))
        if link["Type"].endswith("/worksheet"):
            parts[sheet["name"]] = "xl/" + link["Target"].lstrip("/").removeprefix("xl/")
    titles = {sheet["name"] for sheet in sheets.found}
    if len(titles) < len(sheets.found) or len(set(parts.values())) < len(parts):
        raise ValueError("it lists a sheet twice")
    return parts
