"""Text whose columns are set apart by blanks, as rows of cells."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from mincostflow._formats.tables.meaning.content import is_number

_WORD = re.compile(r'"[^"]*"(?!\S)|\S+')
_WIDE_GAP = re.compile(r"  +")
_COMMENT = ("#", "%", "//")
_MOST_LINES, _WIDEST = 5000, 2000
"""A table beyond either size was written by a program, which leaves no cell blank."""


def rows(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells. What follows an empty line or a caption is laid out anew."""
    paragraph: list[str] = []
    number = 0
    for number, line in enumerate(lines, 1):
        line = line.rstrip().expandtabs()
        if line and not (line.lstrip().startswith(_COMMENT) or line.endswith(":")):
            paragraph.append(line)
            continue
        yield from enumerate(_split(paragraph), number - len(paragraph))
        yield number, [line]
        paragraph = []
    yield from enumerate(_split(paragraph), number + 1 - len(paragraph))


def _split(lines: list[str]) -> list[list[str]]:
    """By position if the lines keep to columns, which allows blank cells; else word by word."""
    if len(lines) <= _MOST_LINES and max(map(len, lines), default=0) <= _WIDEST:
        # A title may run across the columns.
        for titles in range(min(len(lines) - 1, 3)):
            if (table := _by_position(lines[titles:])) is not None:
                return [[line] for line in lines[:titles]] + table
            if not _is_a_title(lines[titles], lines[-1]):
                break
    by_gaps = [_WIDE_GAP.split(line.strip()) for line in lines]
    if all(_is_one_thing(cell) for row in by_gaps for cell in row) and all(r[1:] for r in by_gaps):
        return _by_words(by_gaps, lines)
    return _by_words([[word.strip('"') for word in _WORD.findall(line)] for line in lines], lines)


def _is_one_thing(cell: str) -> bool:
    """A number, or a label of any words with at most one number after them."""
    words = cell.split(" ", 8)
    return not any(map(is_number, words[:-1])) and len(words) < 4 and '"' not in cell


def _is_a_title(line: str, last: str) -> bool:
    words = line.split()
    is_prose = "  " not in line.strip() and not all(map(is_number, words))
    return (is_prose and abs(len(words) - len(last.split())) > 1) or len(words) == 1


def _by_position(lines: Sequence[str]) -> list[list[str]] | None:
    """The cells between the gutters, which are blank in all lines, if each holds one thing."""
    is_inked = np.zeros(max(map(len, lines)) + 2, bool)
    for line in lines:
        for word in _WORD.finditer(line):
            is_inked[word.start() + 1 : word.end() + 1] = True
    spans = np.flatnonzero(np.diff(is_inked)).reshape(-1, 2).tolist()
    has_wide_gutters = any("  " in line.strip() for line in lines)
    while has_wide_gutters and len(spans) > 2 and _are_one_label(lines, spans[0], spans[1]):
        spans[:2] = [[spans[0][0], spans[1][1]]]
    table = [[line[start:stop].strip().strip('"') for start, stop in spans] for line in lines]
    for line, row in zip(lines, table, strict=True):
        for at, cell in enumerate(row):
            words = cell.split()
            is_several = len(words) > 1 and (is_number(words[0]) or (at and row is not table[0]))
            if "  " in cell or (is_several and is_number(words[-1]) and f'"{cell}"' not in line):
                return None
    is_headed = len(list(filter(None, table[0]))) >= max(len(spans) - 2, 2)
    is_each_used = all(map(any, zip(*table[1:], strict=True))) or has_wide_gutters
    return table if is_headed and is_each_used else None


def _are_one_label(lines: Sequence[str], left: list[int], right: list[int]) -> bool:
    """Labels such as "Plant 1" and "Plant 2" have a gutter of their own, and no second header."""
    pairs = [(line[slice(*left)], line[slice(*right)]) for line in lines]
    has_header = bool(pairs[0][1].strip()) and not any(map(is_number, lines[0].split()[-1:]))
    touch = all(not two.strip() or (one[-1:].strip() and two[0].strip()) for one, two in pairs)
    is_text = not any(is_number(one.strip()) for one, _ in pairs)
    return right[0] - left[1] == 1 and touch and is_text and not has_header


def _by_words(table: list[list[str]], lines: Sequence[str]) -> list[list[str]]:
    """Where most rows start with a label, a row that lacks only that starts with an empty cell."""
    counts = Counter(len(row) for row in table if is_number(row[-1]))
    width = counts.most_common(1)[0][0] if counts else 0
    has_labels = (
        2 * sum(len(row) == width and not is_number(row[0]) for row in table) > counts[width]
    )
    for line, row in zip(lines, table, strict=True):
        numbers = sum(map(is_number, row))
        is_header = row is table[0] and not numbers and len(row) == width - 1 > 1
        is_margin = has_labels and numbers == len(row) and len(row) in (width - 1, width - 2)
        if (is_header and (has_labels or line[0].isspace())) or is_margin:
            row.insert(0, "")
    return table
