"""Where a table has its labels: a column of them for its rows, and a row for its columns."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mincostflow._formats.tables.blocks.block import Range
from mincostflow._formats.tables.cells.areas import Area, single
from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.guessing.cutting import Texts
from mincostflow._formats.tables.guessing.sketch import Look, Sketch
from mincostflow._formats.tables.meaning.content import is_nothing, is_unit
from mincostflow._formats.tables.meaning.phrases import UNKNOWN, phrase
from mincostflow.core.numbers.integers import Array


class Stripe(NamedTuple):
    """A row or a column of a table, other than the one with the labels."""

    at: int
    """In the sheet."""
    label: str
    name: str
    """The label, or else a word that stands further out."""
    look: Look
    """Of most of its cells."""
    follows_gap: bool
    is_in_front: bool
    """It comes before the labels."""
    numbers: int
    """How many it has."""


@dataclass(frozen=True, eq=False)
class Outline:
    """Axis 0 is that of the rows. ``header`` and ``label`` are places in the sketch."""

    sketch: Sketch
    header: int | None
    label: int | None

    @cached_property
    def stripes(self) -> tuple[list[Stripe], list[Stripe]]:
        return self._stripes(0), self._stripes(1)

    def _stripes(self, axis: int) -> list[Stripe]:
        sketch = self.sketch
        own, other = (self.header, self.label)[:: -1 if axis else 1]
        looks = sketch.looks.T if axis else sketch.looks
        body = looks[:, 0 if other is None else other + 1 :]
        counts = np.stack([(body == look).sum(axis=1) for look in Look], axis=1)
        counts[:, Look.EMPTY] = 0
        # Marks stand for numbers, and a slip must not make text of a row.
        has_numbers = counts[:, Look.NUMBER] + counts[:, Look.MARK] >= counts[:, Look.TEXT]
        is_numeric = has_numbers & (counts[:, Look.NUMBER] > counts[:, Look.SIGN])
        kinds = np.where(is_numeric, Look.NUMBER, counts.argmax(axis=1))
        stripes = []
        for index, at in enumerate((sketch.rows, sketch.columns)[axis].tolist()):
            if index != own:
                outer = range(-1 if other is None else other, -1, -1)[:3]
                texts = [sketch.text(*(index, each)[:: -1 if axis else 1]) for each in outer]
                words = (
                    text
                    for text, at in zip(texts, outer, strict=True)
                    if looks[index, at] == Look.TEXT
                )
                label = "".join(texts[:1])
                stripes.append(
                    Stripe(
                        at,
                        label,
                        label or next(words, ""),
                        Look(kinds[index]),
                        bool(sketch.gaps[axis][index]),
                        own is not None and index < own,
                        int(counts[index, Look.NUMBER]),
                    )
                )
        return stripes

    def line(self, axis: int, span: range, at: int | None = None) -> Range:
        """Some rows (axis 0) of one column, or the reverse. By default it is that of the labels."""
        if at is None:
            index = self.header if axis else self.label
            assert index is not None
            at = int((self.sketch.rows if axis else self.sketch.columns)[index])
        return Range(self.sketch.sheet, Area(single(at), span) if axis else Area(span, single(at)))

    def has_labels(self, axis: int) -> bool:
        return (self.header if axis else self.label) is not None

    @property
    def corner(self) -> str:
        if self.header is None or self.label is None:
            return ""
        return self.sketch.text(self.header, self.label)

    @cached_property
    def headings(self) -> list[str]:
        """The text over the header, the nearest first."""
        top = self.header if self.header is not None else int(self.sketch.numbers.any(1).argmax())
        places = np.argwhere(self.sketch.texts[max(top - 3, 0) : top]) + np.array(
            [max(top - 3, 0), 0]
        )
        return list(dict.fromkeys(self.sketch.text(*place) for place in places[::-1][:20].tolist()))

    @cached_property
    def has_signs(self) -> bool:
        return any(stripe.look == Look.SIGN for side in self.stripes for stripe in side)


def outline_of(sketch: Sketch, texts: Texts) -> Outline:
    rows = np.flatnonzero((sketch.numbers | (sketch.looks == Look.MARK)).any(axis=1))
    rows = rows[rows >= np.argmax(sketch.numbers.any(axis=1))] if sketch.numbers.any() else rows[:0]
    if not len(rows):
        return Outline(sketch, None, None)
    label = _text_labels(sketch, rows, texts)
    if label is not None:
        return Outline(sketch, _header(sketch, rows, label, texts), label)
    # Numbers can be labels too, but only under a header.
    is_filled = 2 * (sketch.looks[rows] != Look.EMPTY).sum(axis=0) >= len(rows)
    is_filled &= sketch.numbers[rows].any(axis=0)
    label = int(is_filled.argmax())
    header = _header(sketch, rows, label, texts)
    return Outline(sketch, header, None if header is None else label)


def _text_labels(sketch: Sketch, rows: Array, texts: Texts) -> int | None:
    """The column of text that is followed by the most numbers."""
    looks = sketch.looks[rows]
    words, numbers = ((looks == look).sum(axis=0) for look in (Look.TEXT, Look.NUMBER))
    marks = (looks == Look.MARK).sum(axis=0)
    is_text = (words > 0) & (2 * (words + marks) >= len(rows)) & (words + marks >= numbers)
    # A caption that is merged over the rows stands in each of them.
    texts_in = (sketch.codes[rows, at][looks[:, at] == Look.TEXT] for at in np.flatnonzero(is_text))
    is_a_caption = [len(it) > 1 == len(set(it[: max(len(it) - 1, 3)].tolist())) for it in texts_in]
    columns = np.flatnonzero(is_text)[~np.array(is_a_caption, bool)].tolist()
    before = np.append(0, np.cumsum(numbers))
    runs = np.diff(before[[*columns, len(numbers)]])
    if not columns or runs.max() < max(before[columns[0]], 1):
        return None
    label = columns[int(runs.argmax())]

    def recurs(column: int) -> bool:
        cells = [sketch.cell(row, column) for row in rows.tolist()]
        return len(set(cells)) == len(cells) and texts.recur(cells)

    # Of a code and a name, it is the one that other tables have too.
    return int(label) - (label - 1 in columns and recurs(label - 1) and not recurs(label))


def _header(sketch: Sketch, rows: Array, label: int, texts: Texts) -> int | None:
    """The row that names most columns. It may be of numbers, if those look like labels."""
    labelled = rows[sketch.looks[rows, label] != Look.EMPTY]
    first = int(labelled[0] if len(labelled) else rows[0])
    after = slice(label + 1, None)

    def names(row: int) -> set[str]:
        is_named = np.isin(sketch.looks[row, after], (Look.TEXT, Look.MARK))
        own = {sketch.text(row, label + 1 + at) for at in np.flatnonzero(is_named).tolist()}
        return {name for name in own if not is_nothing(name)}

    above = {row: own for row in range(max(first - 6, 0), first) if (own := names(row))}
    for row in [row for row in above if row - 1 in above and all(map(is_unit, above[row]))]:
        del above[row]
    best = max(above, key=lambda row: (len(above[row]), row), default=None)
    count = int(sketch.numbers[first, after].sum())
    named = 0 if best is None else len(above[best])
    bare = [row for row in rows.tolist() if row < first and (best is None or row > best)]
    row = bare[-1] if bare else first
    lacks_names = 2 * named <= count or named < count - 1
    fills_more = sketch.numbers[row, after].sum() + len(names(row)) > max(named, 1)
    return (
        row
        if lacks_names and fills_more and _is_numbered_header(sketch, row, label, texts)
        else best
    )


def _is_numbered_header(sketch: Sketch, row: int, label: int, texts: Texts) -> bool:
    """Whether a row with numbers names the columns, and is no row of data."""
    looks, corner = sketch.looks[row, label + 1 :], sketch.text(row, label)
    if row + 1 == len(sketch.rows) or sketch.numbers[row, label] or Look.SIGN in looks:
        return False
    columns = np.flatnonzero(looks == Look.NUMBER) + label + 1
    values = [approximately(sketch.cell(row, at)) or 0.0 for at in columns.tolist()]
    if not corner or Look.TEXT in looks or all(b == a + 1 for a, b in itertools.pairwise(values)):
        return True

    def form(text: str) -> tuple[bool, bool]:
        return any(map(str.isdigit, text)), len(text) > 2

    # A corner is unlike the labels under it, as "Plant" is over "1" or over "P1".
    below = {form(sketch.text(each, label)) for each in range(row + 1, len(sketch.rows))[:3]}
    is_unlike = form(corner) not in below or is_a_corner(corner)
    return (
        is_unlike
        and (is_a_corner(corner) or not texts.recur([corner]))
        and len(set(values)) == len(values)
    )


def is_a_corner(text: str) -> bool:
    """Whether a text says what the rows or the cells of a grid are, and is no label."""
    senses = phrase(text).senses
    is_understood = senses and UNKNOWN not in senses and not any(map(str.isdigit, text))
    return "/" in text or "\\" in text or bool(is_understood and len(text) > 2)
