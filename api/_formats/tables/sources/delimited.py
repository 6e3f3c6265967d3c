"""CSV, TSV or aligned text as a sheet of cells."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from mincostflow._files.loading import Source
from mincostflow._formats.tables import headers
from mincostflow._formats.tables.cells.codes import Grid
from mincostflow._formats.tables.cells.sheet import Sheet, trimmed
from mincostflow._formats.tables.sources import aligned, columnar
from mincostflow.core.errors import InputError, LimitError
from mincostflow.core.model import limits

# Of two that fit equally well the earlier wins, since a comma may also be a decimal mark.
_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'(?i)"?sep=([\t;,|])"?[\t;,| ]*(?=[\r\n])')
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]++")
_NUMBER_AFTER_A_BLANK = re.compile(r"[^\s,;|] +[-+$]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?\Z")
_WITH_A_COMMA = re.compile(r"(?<= )[-+]?[0-9]+,[0-9]+(?= |\Z)")
_SAMPLE_CHARACTERS = 1 << 16
_SAMPLE_ROWS = 60
COLUMNAR_FROM = 1_000_000
"""Fewer characters are split sooner than pyarrow is imported."""


def read(source: Source) -> list[Sheet]:
    require_few_cells(source, _DELIMITERS)
    text = source.text()
    text = text.replace("\r\r\n", "\n") if "\r" in text else text
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _fit(text[:_SAMPLE_CHARACTERS], each))
        if _is_aligned(text[:_SAMPLE_CHARACTERS], delimiter):
            require_few_cells(source, " ")
            rows = Grid.of(aligned.rows(lines_of(text, source.name)), trimmed)
            return [Sheet(source.name, rows, " ")]
    try:
        rows = _grid(text, delimiter, source.name)
    except LimitError:
        raise
    except InputError:
        # The csv module allows no spaces around quotes, unless it also forgives unclosed ones.
        gap, end = " " if delimiter == "\t" else " \t\xa0", re.escape(delimiter)
        text = re.sub(rf'"[{gap}]++(?=[{end}\r\n]|\Z)', '"', text)
        rows = _grid(text, delimiter, source.name)
    shorter = len(rows) > 1 and len(rows[-1].cells) < len(rows[-2].cells)
    abrupt = shorter and not text.endswith(("\n", "\r"))
    return [Sheet(source.name, rows, delimiter, ends_abruptly=abrupt)]


def require_few_cells(source: Source, separators: str) -> None:
    """Refuse text whose line ends and separators come to more than the limit on cells."""
    if len(data := source.data) > limits.limit("cells"):
        limits.require("cells", _most(data, "\r\n") + _most(data, separators), source.name)


def _is_aligned(sample: str, delimiter: str) -> bool:
    """Whether most lines end in a number after a blank, and the delimiter does not explain that."""
    lines = list(itertools.islice(filter(str.strip, sample.splitlines()), _SAMPLE_ROWS))
    spaced = sum(bool(_NUMBER_AFTER_A_BLANK.search(line.rstrip()[-80:])) for line in lines)
    if delimiter == ",":
        lines = [_WITH_A_COMMA.sub("", it) if it.count(" ") > 1 else it for it in lines]
    is_split = spaced <= 2 * sum(delimiter in line for line in lines)
    return not (is_split or _fit(sample, delimiter)[0])


def _most(data: bytes, characters: str) -> int:
    """How often the most frequent of the characters comes."""
    every = np.frombuffer(data, np.uint8)
    present = (byte for byte in characters.encode() if byte in data)
    return max((int(np.count_nonzero(every == byte)) for byte in present), default=0)


def _grid(text: str, delimiter: str, name: str) -> Grid:
    if len(text) >= COLUMNAR_FROM:
        start = len(text) // 2
        widths = Counter(map(len, _sample(text[start : start + _SAMPLE_CHARACTERS], delimiter)))
        for width, _ in widths.most_common(1):
            if (rows := columnar.grid(text, delimiter, width)) is not None:
                return rows
    return Grid.of(_rows(text, delimiter, name), trimmed)


def _sample(text: str, delimiter: str) -> list[list[str]]:
    lines = itertools.islice(filter(str.strip, text.splitlines()), _SAMPLE_ROWS)
    return [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]


def _fit(sample: str, delimiter: str) -> tuple[int, int, int]:
    """How many usual headers a delimiter brings out, and how many of the later rows it splits."""
    rows = _sample(sample, delimiter)
    usual = [len({headers.role_of(cell) for cell in row} - {None}) for row in rows]
    most = max(usual, default=0)
    split = [len(list(filter(trimmed, row))) > 1 for row in rows]
    return most if most > 1 else 0, sum(split[len(rows) // 2 :]), any(split)


def _rows(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        lines_of(text, name), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            yield number, cells
    except csv.Error as error:
        raise InputError(
            f"{name}, row {number + 1}: a double quote is out of place or never closed, or a cell "
            f"is too long ({error}). Inside quotes, write a quote twice."
        ) from None


def lines_of(text: str, name: str) -> Iterator[str]:
    """Each line with its end, within the limit on their length."""
    most = limits.limit("line")
    for number, match in enumerate(_LINE.finditer(text), 1):
        line = match[0]
        if len(line) > most:
            limits.require("line", len(line.rstrip("\r\n")), f"{name}, line {number}")
        yield line
