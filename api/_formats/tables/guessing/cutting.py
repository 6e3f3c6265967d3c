"""The tables of a sheet, found by its empty rows and columns and by where the numbers are."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from mincostflow._formats.tables.cells.areas import Area
from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.guessing.sketch import Look, Sketch
from mincostflow._formats.tables.meaning.content import as_label
from mincostflow.core.numbers.integers import Array

_MOST_TABLES, _DEEPEST = 60, 4
"""A sheet that falls into more parts at one cut is one table with gaps."""


class Texts:
    """Where each text stands. A node's label comes twice: with its edges, and with its amount."""

    def __init__(self, sketches: Iterable[Sketch]) -> None:
        self._columns: defaultdict[str, set[tuple[int, int]]] = defaultdict(set)
        for number, sketch in enumerate(sketches):
            for row, column in np.argwhere(sketch.texts).tolist():
                label = as_label(sketch.cell(row, column))
                self._columns[label].add((number, int(sketch.columns[column])))

    def recur(self, labels: Iterable[object]) -> bool:
        """Whether most of the labels stand in more than one column."""
        counts = [len(self._columns.get(as_label(label), ())) for label in labels]
        return 2 * sum(count > 1 for count in counts) > len(counts)


def tables_in(sketch: Sketch, texts: Texts, depth: int = 0) -> list[Sketch]:
    """In reading order. Titles, margins and notes stay with the table that they are next to."""
    for axis in (0, 1) if depth < _DEEPEST else ():
        starts = list(_side_by_side(sketch, texts) if axis else _one_under_another(sketch))
        if 0 < len(starts) < _MOST_TABLES:
            lines, whole = (sketch.rows, sketch.columns)[axis], sketch.bounds[axis]
            spans = itertools.pairwise([whole.start, *lines[starts].tolist(), whole.stop])
            parts = (_across(sketch.bounds, axis, range(*span)) for span in spans)
            return [t for part in parts for t in tables_in(sketch.within(part), texts, depth + 1)]
    return [sketch]


def _across(bounds: Area, axis: int, span: range) -> Area:
    return Area(bounds.rows, span) if axis else Area(span, bounds.columns)


def _one_under_another(sketch: Sketch) -> Iterator[int]:
    """The rows at which another table starts: it has a header of its own, or repeats the labels."""
    numbers, texts, gaps = sketch.numbers, sketch.texts, sketch.gaps[0]
    with_numbers = np.flatnonzero(numbers.any(axis=1)).tolist()
    has_signs = (sketch.looks == Look.SIGN).any(axis=1)
    top = with_numbers[0] if with_numbers else 0
    for above, row in itertools.pairwise(with_numbers):
        after_gap = [at for at in range(above + 1, row + 1) if gaps[at]]
        start, count = (after_gap or [above + 1])[0], int(numbers[row].sum())
        covered = int((texts[start:row] & numbers[row]).sum(axis=1).max(initial=0))
        if after_gap:
            is_new = 2 * covered >= count or _counts_up(sketch, row) or _repeats(sketch, top, row)
            is_new = (
                is_new or _heads(sketch, above, row) or has_signs[row] > has_signs[top:row].any()
            )
        else:
            # Unlabelled numbers over a header are that table's margin.
            is_new = covered == count > 1 and bool(above > top or texts[: top + 1].any())
        is_a_figure = above == top and numbers[top].sum() == texts[top].sum() == 1 < count
        is_apart = after_gap or (top == 0 and count > 2 and texts[row].any())
        if is_new or (
            is_a_figure and is_apart and sketch.texts[top].argmax() < numbers[top].argmax()
        ):
            yield start
            top = row


def _heads(sketch: Sketch, above: int, row: int) -> bool:
    """Whether a row with numbers is a header all the same, as those belong to a table beside it."""
    below = sketch.numbers[row + 1 : row + 2].any(axis=0)
    return bool((sketch.texts[row] & below & ~sketch.texts[above]).sum() > 1)


def _counts_up(sketch: Sketch, row: int) -> bool:
    """Whether a row numbers the columns of a grid that follows it."""
    values = [
        approximately(sketch.cell(row, at)) for at in np.flatnonzero(sketch.numbers[row]).tolist()
    ]
    is_last = row + 2 >= len(sketch.rows)
    return len(values) > 2 and not is_last and values == list(range(1, len(values) + 1))


def _repeats(sketch: Sketch, top: int, row: int) -> bool:
    """Whether a row of several numbers starts the labels of the grid above it all over again."""
    labels = np.flatnonzero(sketch.texts[row])
    if len(labels) != 1 or sketch.numbers[row].sum() < 2:
        return False
    above, again = sketch.codes[top:row, labels[0]], sketch.codes[row : row + 2, labels[0]]
    is_a_key = len(set(above.tolist())) == len(above) and sketch.texts[top:row, labels[0]][1:].all()
    return bool(is_a_key and any(np.array_equal(above[at : at + 2], again) for at in (0, 1)))


def _side_by_side(sketch: Sketch, texts: Texts) -> Iterator[int]:
    """The columns at which another table starts, after an empty one."""
    first = 0
    cuts = [*np.flatnonzero(sketch.gaps[1]).tolist(), len(sketch.columns)]
    for start, stop in itertools.pairwise(cuts if len(cuts) < _MOST_TABLES else ()):
        left = np.flatnonzero(sketch.numbers[:, first:start].any(axis=1))
        if len(left) and _stands_alone(sketch, slice(start, stop), left, texts):
            yield start
            first = start


def _stands_alone(sketch: Sketch, columns: slice, left: Array, texts: Texts) -> bool:
    """Whether some columns have rows or labels of their own, beside the rows on the ``left``."""
    own = np.flatnonzero(sketch.numbers[:, columns].any(axis=1))
    is_headless = left[0] > 0 and not (sketch.looks[left[0] - 1, columns] != Look.EMPTY).any()
    if not len(own):
        return bool(is_headless)
    labels = [
        sketch.cell(row, columns.start) for row in own.tolist() if sketch.texts[row, columns.start]
    ]
    if 2 * len(labels) > len(own):
        is_longer = len(own) > len(left) or own[0] != left[0] or 2 * len(own) < len(left)
        is_a_list = len(set(labels)) == len(labels) or sketch.texts[own[0], columns].sum() > 1
        return bool(is_headless or is_longer or (is_a_list and texts.recur(labels)))
    return bool(own[0] < left[0] and len(own) > 1) or 2 * np.isin(own, left).sum() < len(own) > 1
