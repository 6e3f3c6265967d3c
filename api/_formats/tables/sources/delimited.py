"""CSV and TSV text as a sheet of cells."""

import csv
import itertools
import re
from collections.abc import Iterator

from mincostflow._files.loading import Source
from mincostflow._formats.tables import headers
from mincostflow._formats.tables.cells.codes import Grid
from mincostflow._formats.tables.cells.sheet import Sheet, trimmed
from mincostflow.core.errors import InputError, LimitError
from mincostflow.core.model import limits

# Of two that fit equally well the earlier wins, since a comma may also be a decimal mark.
_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'(?i)"?sep=([\t;,|])"?[\t;,| ]*(?=[\r\n])')
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]++")
_SAMPLE_CHARACTERS = 1 << 16
_SAMPLE_ROWS = 60


def read(source: Source) -> list[Sheet]:
    line_ends = max(map(source.data.count, b"\r\n"))
    separators = max(map(source.data.count, _DELIMITERS.encode()))
    limits.require("cells", line_ends + separators, source.name)
    text = source.text().replace("\r\r\n", "\n")
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _fit(text[:_SAMPLE_CHARACTERS], each))
    try:
        rows = Grid.of(_rows(text, delimiter, source.name), trimmed)
    except LimitError:
        raise
    except InputError:
        # The csv module allows no spaces around quotes, unless it also forgives unclosed ones.
        gap, end = " " if delimiter == "\t" else " \t\xa0", re.escape(delimiter)
        text = re.sub(rf'"[{gap}]++(?=[{end}\r\n]|\Z)', '"', text)
        rows = Grid.of(_rows(text, delimiter, source.name), trimmed)
    shorter = len(rows) > 1 and len(rows[-1].cells) < len(rows[-2].cells)
    abrupt = shorter and not text.endswith(("\n", "\r"))
    return [Sheet(source.name, rows, delimiter, ends_abruptly=abrupt)]


def _fit(sample: str, delimiter: str) -> tuple[int, int, int]:
    """How many usual headers a delimiter brings out, and how many of the later rows it splits."""
    lines = itertools.islice(filter(str.strip, sample.splitlines()), _SAMPLE_ROWS)
    rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]
    usual = [len({headers.role_of(cell) for cell in row} - {None}) for row in rows]
    most = max(usual, default=0)
    split = [len(list(filter(trimmed, row))) > 1 for row in rows]
    return most if most > 1 else 0, sum(split[len(rows) // 2 :]), any(split)


def _rows(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(_lines(text, name), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            yield number, cells
    except csv.Error as error:
        raise InputError(
            f"{name}, row {number + 1}: a double quote is out of place or never closed, or a cell "
            f"is too long ({error}). Inside quotes, write a quote twice."
        ) from None


def _lines(text: str, name: str) -> Iterator[str]:
    most = limits.limit("line")
    for number, match in enumerate(_LINE.finditer(text), 1):
        line = match[0]
        if len(line) > most:
            limits.require("line", len(line.rstrip("\r\n")), f"{name}, line {number}")
        yield line
