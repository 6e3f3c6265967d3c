"""Splitting DIMACS text into lines, words and numbers with numpy, a block of lines at a time."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mincostflow._formats.numerals import parsing
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import limits
from mincostflow.core.numbers.column import Column, Kind
from mincostflow.core.numbers.integers import Array

BLOCK = 1 << 19
"""Bytes at a time. The arrays of one block stay in the processor's cache."""

_WORD_DIGITS = 18
_SHORTER_THAN_FLOATS = 15
_POWERS = 10 ** np.arange(_WORD_DIGITS + 1)
_LINE_END = re.compile(rb"\r{0,2}\n|\r")
_COMMENT = np.zeros(256, bool)
_COMMENT[list(b"cC#%")] = True
_LOWER_CASE = np.frombuffer(bytes(range(256)).lower(), np.uint8)


class Dialect(NamedTuple):
    """How the numbers of one file are to be read."""

    name: str
    decimal: str | None = None
    allowance: int = 1

    def place(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def number(self, word: str) -> parsing.Numeral:
        if "/" in word:
            raise InputError(f"{brief(word)} is not a decimal number.")
        if self.decimal:
            return parsing.typed(word, self.decimal, self.allowance)
        if "," in word and (parsing.respelt(word, ",") or parsing.respelt(word, ".")):
            raise InputError(
                f"{brief(word)} has a comma. Say which mark starts the decimals, "
                'with --decimal "," or --decimal ".".'
            )
        return parsing.plain(word.replace("−", "-"), self.allowance)


def blocks(data: bytes, dialect: Dialect) -> Iterator["Block"]:
    start, line = 0, 1
    while start < len(data):
        # With no line end in reach, the block ends in a line that it will refuse as too long.
        reach = start + BLOCK + limits.limit("line") + len("\r\r\n") + 1
        found = _LINE_END.search(data, start + BLOCK, min(reach, len(data)))
        end = found.end() if found else reach
        block = Block(data[start:end], line, dialect)
        yield block
        start, line = end, block.next_line


class Block:
    """Whole lines. A *row* is an index into those of them that are neither blank nor comments."""

    def __init__(self, text: bytes, first_line: int, dialect: Dialect) -> None:
        self.dialect = dialect
        self._text = _tidy(text)
        self._bytes = np.frombuffer(self._text, np.uint8)
        breaks = np.flatnonzero(self._bytes == ord("\n"))
        lengths = np.diff(breaks) - 1
        longest = int(lengths.argmax())
        limits.require("line", int(lengths[longest]), dialect.place(first_line + longest))
        self.next_line = first_line + len(lengths)

        solid = self._bytes > ord(" ")
        borders = np.flatnonzero(solid[1:] != solid[:-1]) + 1
        self._starts, self._ends = borders[0::2], borders[1::2]
        words_before = np.searchsorted(np.ascontiguousarray(self._starts), breaks)
        counts = np.diff(words_before)
        kept = np.flatnonzero(counts)
        kept = kept[~_COMMENT[self._bytes[self._starts[words_before[kept]]]]]
        self._first, self._counts = words_before[kept], counts[kept]
        self.lines: Array = kept + first_line
        at = self._starts[self._first]
        self._letters = np.where(solid[at + 1], 0, _LOWER_CASE[self._bytes[at]])

    def rows(self, letter: str) -> Array:
        return np.flatnonzero(self._letters == ord(letter))

    def place(self, row: int) -> str:
        return self.dialect.place(self.lines[row])

    def words(self, row: int) -> list[str]:
        first = self._first[row]
        return self._spelt(np.arange(first, first + self._counts[row]))

    def field(self, rows: Array, index: int) -> list[str]:
        return self._spelt(self._first[rows] + index)

    def _spelt(self, words: Array) -> list[str]:
        spans = zip(self._starts[words].tolist(), self._ends[words].tolist(), strict=True)
        return [self._text[start:end].decode(errors="replace") for start, end in spans]

    def require_letters(self, letters: str, what: str) -> None:
        for row in np.flatnonzero(~np.isin(self._letters, list(letters.encode())))[:1]:
            raise InputError(
                f"{self.place(row)}: {brief(' '.join(self.words(row)))} is no line of a DIMACS "
                f"{what}. Each starts with one of c, {', '.join(letters)} and a space."
            )

    def require_form(self, rows: Array, form: str) -> None:
        """Each row must have as many words as ``form``, and after them at most a comment."""
        width = len(form.split())
        odd = rows[self._counts[rows] != width]
        after = np.minimum(self._first[odd] + width, len(self._starts) - 1)
        commented = (self._counts[odd] > width) & _COMMENT[self._bytes[self._starts[after]]]
        for row in odd[~commented][:1]:
            found = brief(" ".join(self.words(row)))
            why = "too few fields" if self._counts[row] < width else "too many fields"
            raise InputError(f"{self.place(row)}: {found} has {why}. Expected '{form}'.")

    def numbers(self, rows: Array, index: int, infinity: int | None = None) -> Column:
        """One field of some rows. If ``infinity`` is given, it stands in for the word ``inf``."""
        words = self._first[rows] + index
        column = _short_numbers(self._bytes, self._starts[words], self._ends[words])
        if column is not None and (self.dialect.decimal != "," or column.kind == Kind.INTEGER):
            return column
        values: list[parsing.Numeral] = []
        try:
            for word in self._spelt(words):
                if infinity is not None and word.lower() in parsing.UNBOUNDED:
                    values.append(infinity)
                else:
                    values.append(self.dialect.number(word))
        except InputError as error:
            raise parsing.placed(error, self.place(rows[len(values)])) from None
        return parsing.column_of(values, self.dialect.name, self.dialect.allowance)

    def nodes(self, rows: Array, index: int, count: int) -> Array:
        """A field of node numbers from 1 to ``count``, as numbers from 0."""
        column = self.numbers(rows, index)
        values, unit = column.values, column.denominator
        if unit != 1:
            values = np.where(values.astype(object) % unit == 0, values.astype(object) // unit, 0)
        for row in rows[(values < 1) | (values > count)][:1]:
            raise InputError(
                f"{self.place(row)}: there is no node {brief(self.words(row)[index])}. "
                f"The nodes are numbered from 1 to {count}."
            )
        return values.astype(np.int32) - 1


def _tidy(text: bytes) -> bytes:
    """The text with plain spaces, and one line feed before and after every line."""
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not text.isascii():
        for space in ("\xa0".encode(), "\ufeff".encode(), b"\xa0"):
            text = text.replace(space, b" " * len(space))
    return b"".join((b"\n", text, b"" if text.endswith(b"\n") else b"\n"))


def _short_numbers(text: Array, starts: Array, ends: Array) -> Column | None:
    """Words such as ``-12`` and ``3.25``, or ``None`` unless all are such and fit machine words."""
    if not len(starts):
        return Column.zeros(0)
    first = text[starts]
    negative = first == ord("-")
    lengths = ends - starts - (negative | (first == ord("+")))
    width = int(lengths.max())
    if width > _WORD_DIGITS or lengths.min() == 0:
        return None
    lengths = lengths.astype(np.uint8)
    values: Array = np.zeros(len(starts), np.int32 if width <= 9 else np.int64)
    point = np.zeros(len(starts), np.uint8)
    for from_end in range(width, 0, -1):
        characters = text.take(ends - from_end, mode="clip")
        digits = (characters - np.uint8(ord("0"))) * (lengths >= from_end)
        if digits.max() <= 9:
            values *= 10
            values += digits
            continue
        other = digits > 9
        if (other & ((characters != ord(".")) | (point > 0) | (lengths == 1))).any():
            return None
        point[other] = from_end
        values = np.where(other, values, values * 10 + digits)
    values = values.astype(np.int64, copy=False)
    np.negative(values, out=values, where=negative)
    if not point.any():
        return Column(values)
    decimals = np.maximum(point, 1) - 1
    most = int(decimals.max())
    # Those with the digits of a float are left to the parser that knows them for one.
    if int((lengths - point).max()) + most > _WORD_DIGITS or width > _SHORTER_THAN_FLOATS:
        return None
    return Column(values * _POWERS[most - decimals], 10**most, Kind.FLOAT)
