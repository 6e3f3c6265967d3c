"""Rows and columns of numbers that may be amounts: they run along the labels of some nodes."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mincostflow._formats.tables.blocks.block import Range, Value
from mincostflow._formats.tables.cells.areas import Area, single
from mincostflow._formats.tables.guessing.margins import figures_in
from mincostflow._formats.tables.guessing.sketch import Look, Sketch
from mincostflow._formats.tables.guessing.solver_model import AT_LEAST, AT_MOST, EQUAL, overlap
from mincostflow._formats.tables.meaning.content import as_label
from mincostflow.core.numbers.integers import Array

_MOST_RUNS, _MOST_LINES = 40, 12


@dataclass(frozen=True, eq=False)
class Line:
    nodes: Value
    values: Range
    name: str
    """The text before the numbers."""
    relation: str | None = None
    """By a sign before the line, as that makes it the right side of constraints."""
    is_worked_out: bool = False
    """A sign follows, as it does the left side of constraints."""
    remoteness: int = 0
    """How many reasons there are to think that the numbers belong to something else."""

    @property
    def titles(self) -> list[str]:
        """What stands over and before the line's start, and the title of its sheet."""
        (rows, columns), sheet = self.values.area, self.values.sheet
        near = Area(
            range(max(rows.start - 2, 0), rows.start + 1),
            range(max(columns.start - 1, 0), columns.start + 1),
        )
        return [*(cell for cell in sheet.cells(near)[::-1] if isinstance(cell, str)), sheet.title]

    @cached_property
    def figures(self) -> list[float]:
        return figures_in(self.values)

    @property
    def total(self) -> float:
        return math.fsum(self.figures)


class _View:
    """A sketch in which lines run down. For axis 1 it is transposed."""

    def __init__(self, sketch: Sketch, axis: int) -> None:
        self.sketch, self.axis = sketch, axis
        self.looks: Array = sketch.looks.T if axis else sketch.looks
        self.codes: Array = sketch.codes.T if axis else sketch.codes
        self.along, self.across = (sketch.rows, sketch.columns)[:: -1 if axis else 1]

    def cells(self, run: range, at: int) -> Range:
        span = range(int(self.along[run[0]]), int(self.along[run[-1]]) + 1)
        spans = span, single(int(self.across[at]))
        return Range(self.sketch.sheet, Area(*spans[:: -1 if self.axis else 1]))

    def text(self, index: int, at: int) -> str:
        return self.sketch.text(*(index, at)[:: -1 if self.axis else 1])

    def share(self, run: range, at: int, look: Look) -> float:
        is_inside = 0 <= at < self.looks.shape[1]
        return float(np.mean(self.looks[run.start : run.stop, at] == look)) if is_inside else 0.0

    def runs(self, marked: Array, least: int, spans_gaps: bool) -> Iterator[tuple[range, int]]:
        """The stretches of at ``least`` so many marked cells, each with its line."""
        joins = marked[1:] & marked[:-1] & (spans_gaps | ~self.sketch.gaps[self.axis][1:, None])
        edge = np.zeros((1, marked.shape[1]), bool)
        starts = np.argwhere((marked & ~np.vstack([edge, joins])).T)
        stops = np.argwhere((marked & ~np.vstack([joins, edge])).T)[:, 1] + 1
        for which in np.flatnonzero(stops - starts[:, 1] >= least).tolist():
            yield range(int(starts[which, 1]), int(stops[which])), int(starts[which, 0])

    def line(self, nodes: Value, run: range, at: int, remoteness: int) -> Line:
        name, relation = self._name(run, at), self._relation(run, at - 1)
        is_worked_out = self._relation(run, at + 1) is not None
        return Line(nodes, self.cells(run, at), name, relation, is_worked_out, int(remoteness))

    def _name(self, run: range, at: int) -> str:
        """The nearest text before a run, unless two empty cells come first."""
        looks = self.looks[: run.start, at][::-1]
        named = np.flatnonzero(looks == Look.TEXT)
        is_near = len(named) and (looks[:2] != Look.EMPTY).any()
        return self.text(run.start - 1 - int(named[0]), at) if is_near else ""

    def _relation(self, run: range, at: int) -> str | None:
        """That of the first sign, if most of the cells are signs."""
        if self.share(run, at, Look.SIGN) < 0.5:
            return None
        sign = set(self.text(run[0], at))
        return AT_MOST if sign & set("<≤≦⩽") else AT_LEAST if sign & set(">≥≧⩾") else EQUAL


def along_labels(sketch: Sketch, labels: set[str], taken: Sequence[Range]) -> Iterator[Line]:
    """The lines beside each run of the labels. The cells that are ``taken`` hold something else."""
    used, cells = np.unique(sketch.codes), sketch.sheet.rows.cells
    known = [code for code in used.tolist() if as_label(cells[code]) in labels]
    for view in (_View(sketch, 0), _View(sketch, 1)):
        marked = np.isin(view.codes, known) & ~_cover(view, taken)
        for run, at in itertools.islice(view.runs(marked, min(len(labels), 2), True), _MOST_RUNS):
            codes = view.codes[run.start : run.stop, at].tolist()
            first: dict[int, int] = {}
            repeats = (
                index for index, it in enumerate(codes) if first.setdefault(it, index) < index
            )
            again = next(repeats, len(run))
            for part in filter(None, (run[:again], run[again:])):
                nodes = view.cells(part, at)
                goes_on = Look.NUMBER in view.looks[part.stop : part.stop + 1, at]
                is_numeric = view.share(part, at, Look.NUMBER) == 1
                is_by_chance = is_numeric and (goes_on or nodes.labels != labels)
                yield from () if is_by_chance else _beside(view, nodes, part, at, taken)


def along(sketch: Sketch, nodes: Range, axis: int, taken: Sequence[Range]) -> Iterator[Line]:
    """The lines beside some labels of rows (axis 0) or of columns."""
    view, span = _View(sketch, axis), nodes.area[axis]
    run = range(*np.searchsorted(view.along, [span.start, span.stop]).tolist())
    at = int(np.searchsorted(view.across, nodes.area[1 - axis].start))
    return _beside(view, nodes, run, at, taken)


def _cover(view: _View, ranges: Iterable[Range]) -> Array:
    covered = np.zeros(view.sketch.looks.shape, bool)
    for each in (each for each in ranges if each.sheet is view.sketch.sheet):
        lines = zip((view.sketch.rows, view.sketch.columns), each.area, strict=True)
        covered[tuple(slice(*np.searchsorted(it, [s.start, s.stop])) for it, s in lines)] = True
    return covered.T if view.axis else covered


def _beside(
    view: _View, nodes: Range, run: range, at: int, taken: Sequence[Range]
) -> Iterator[Line]:
    """Those that follow the labels up to the next text, and one that is right in front of them."""
    cells = view.looks[run.start : run.stop]
    numbers, texts = ((cells == look).sum(axis=0) for look in (Look.NUMBER, Look.TEXT))
    is_free: Array = ~np.asarray(_cover(view, taken)[run.start : run.stop].any(axis=0))
    gaps, found, remoteness = view.sketch.gaps[1 - view.axis], 0, 0
    for other in range(at + 1, len(numbers)):
        is_wordy = 2 * texts[other] > len(run)
        if found == _MOST_LINES or (is_wordy and (gaps[other] or (not view.axis and found))):
            break
        remoteness += is_wordy and bool(view.axis)
        if numbers[other] > texts[other] and is_free[other] and Look.SIGN not in cells[:, other]:
            found += 1
            yield view.line(nodes, run, other, remoteness)
    if at and not gaps[at] and numbers[at - 1] == len(run) and is_free[at - 1]:
        is_another_list = at > 1 and not gaps[at - 1] and (numbers + texts)[at - 2] >= len(run)
        if not is_another_list:
            yield view.line(nodes, run, at - 1, 1)


def headless_copies(sketch: Sketch, shape: tuple[int, int]) -> Iterator[Range]:
    """The rectangles of numbers of some shape that have no header. Beside costs, they are plans."""
    height, width = shape
    if min(shape) < 2 or height > len(sketch.rows) or width > len(sketch.columns):
        return
    sums = np.pad(sketch.numbers.cumsum(0).cumsum(1), (1, 0))
    counts = sums[height:, width:] - sums[:-height, width:] - sums[height:, :-width]
    is_full = counts + sums[:-height, :-width] == height * width
    for row, column in np.argwhere(is_full)[:_MOST_RUNS].tolist():
        above = sketch.looks[row - 1, column : column + width] if row else Look.EMPTY
        is_open = sketch.gaps[0][row] or np.mean(above == Look.EMPTY) >= 0.5
        is_first = not column or sketch.gaps[1][column] or not is_full[row, column - 1]
        rows, columns = sketch.rows[row : row + height], sketch.columns[column : column + width]
        area = Area(range(rows[0], rows[-1] + 1), range(columns[0], columns[-1] + 1))
        first = figures_in(Range(sketch.sheet, area._replace(rows=area.rows[:1])))
        if is_open and is_first and area.shape == shape and first != list(range(1, width + 1)):
            yield Range(sketch.sheet, area)


def unlabelled(
    sketch: Sketch, nodes: Value, taken: Sequence[Range], before: int, after: int
) -> Iterator[Line]:
    """The runs of just as many numbers as there are nodes.

    The right sides of constraints may be one run, with so many others ``before`` and ``after``.
    """
    count = max(nodes.shape)

    def own(view: _View, run: range, at: int) -> range:
        is_shared = len(run) == before + count + after and view.share(run, at - 1, Look.SIGN) == 1
        return run[before : before + count] if is_shared else run

    for view in (_View(sketch, 0), _View(sketch, 1)):
        runs = view.runs(np.asarray(view.looks == Look.NUMBER) & ~_cover(view, taken), 1, False)
        parts = ((own(view, run, at), at) for run, at in runs)
        fitting = ((run, at) for run, at in parts if max(view.cells(run, at).shape) == count)
        for run, at in itertools.islice(fitting, _MOST_RUNS):
            if not overlap(view.cells(run, at), nodes):
                yield view.line(nodes, run, at, 2)
