"""A matrix that lacks labels, as programs write it, with its amounts in any of the usual places."""

import itertools
import math
import operator
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mincostflow._formats.tables.blocks.block import Block, Constant, Range, Value
from mincostflow._formats.tables.cells.areas import Area, single
from mincostflow._formats.tables.cells.numbers import approximately
from mincostflow._formats.tables.guessing.margins import SIDES, figures_in, side_of, total_of
from mincostflow._formats.tables.guessing.sketch import Look, Sketch, look_of
from mincostflow._formats.tables.guessing.solver_model import Model

_MOST_VECTORS = 8


class Layout(NamedTuple):
    costs: Range
    amounts: tuple[Range, Range] | None
    merit: float
    is_likely: bool

    @property
    def is_plausible(self) -> bool:
        return self.is_likely or self.merit > 2.4

    def blocks(self) -> list[Block]:
        tail, head = (_labels(self.costs, axis) for axis in (0, 1))
        blocks = [Block({"tail": tail, "head": head, "cost": self.costs})]
        lines = zip(SIDES, (tail, head), self.amounts or (), strict=False)
        return blocks + [Block({"node": end, side: line}) for side, end, line in lines]


def _labels(costs: Range, axis: int) -> Value:
    """The text before the rows or over the columns, or else their numbers."""
    before = costs.area[1 - axis].start - 1
    spans = costs.area[axis], single(before)
    line = Range(costs.sheet, Area(*spans[:: -1 if axis else 1]))
    is_text = before >= 0 and all(look_of(cell) == Look.TEXT for cell in line.cells())
    is_distinct = is_text and len(line.labels) == len(spans[0])
    return line if is_distinct else Constant.numbering(len(spans[0]), axis)


def layout_of(sketch: Sketch, models: Sequence[Model], seeks_amounts: bool) -> Layout | None:
    """The best of all ways to cut the largest rectangle of numbers into costs and amounts."""
    known = [cost for model in models for cost, _ in model.costs() if min(cost.shape) > 1]
    if known:
        return Layout(known[0], None, 0, True) if known[0].sheet is sketch.sheet else None
    pieces = list(_rectangles(sketch))
    whole = max((it for it in pieces if min(it.shape) > 1), key=_size, default=None)
    if whole is None:
        return None
    others = [it for it in pieces if it is not whole]
    rows = [_row(it, at) for it in others if it.shape[0] <= 2 for at in it.area.rows]
    rows += [it for it in others if it.shape[0] > 1 == it.shape[1]]
    sizes = [it for piece in others[:2] if _size(piece) <= 2 for it in figures_in(piece)][:2]
    layouts = [
        _rated(costs, amounts, sizes, rows)
        for costs, own in _cuts(whole)
        for amounts in [None, *_pairs(costs, own, rows[:_MOST_VECTORS] * seeks_amounts)]
        if (amounts and seeks_amounts) or (costs == whole and not amounts)
    ]
    best = max(layouts, key=lambda layout: layout.merit)
    # With labels on both sides, it is a table that was found to be no grid.
    is_labelled = all(isinstance(_labels(whole, axis), Range) for axis in (0, 1))
    return best._replace(is_likely=best.is_likely and not is_labelled)


def _size(cells: Range) -> int:
    return math.prod(cells.shape)


def _row(cells: Range, at: int) -> Range:
    return Range(cells.sheet, cells.area._replace(rows=single(at)))


def _rectangles(sketch: Sketch) -> Iterator[Range]:
    """The first run of numbers in each row. Rows that have theirs in the same columns are one."""
    is_numeric = sketch.numbers | (sketch.looks == Look.MARK)

    def key(row: int) -> tuple[int, range | None]:
        columns = sketch.columns[is_numeric[row]]
        length = int(np.argmax(np.diff(columns, append=-1) != 1)) + 1 if len(columns) else 0
        span = range(int(columns[0]), int(columns[0]) + length) if length else None
        return int(sketch.gaps[0][: row + 1].sum()), span

    for (_, columns), group in itertools.groupby(range(len(sketch.rows)), key):
        rows = sketch.rows[list(group)]
        if columns:
            yield Range(sketch.sheet, Area(range(int(rows[0]), int(rows[-1]) + 1), columns))


def _cuts(whole: Range) -> Iterator[tuple[Range, list[Range]]]:
    """What is left without up to two outer rows or columns, and those lines."""
    rows, columns = whole.area
    spans = ((it, it[:-1], it[1:], it[2:], it[:-2]) for it in whole.area)
    for down, across in itertools.product(*spans):
        own = [Area(down, single(at)) for at in _outer(columns) if at not in across]
        own += [Area(single(at), across) for at in _outer(rows) if at not in down]
        if min(len(down), len(across)) > 1 and len(own) <= 2:
            yield Range(whole.sheet, Area(down, across)), [Range(whole.sheet, it) for it in own]


def _outer(span: range) -> list[int]:
    return sorted({*span[:2], *span[-2:]})


def _pairs(costs: Range, own: list[Range], others: list[Range]) -> Iterator[tuple[Range, Range]]:
    """Supplies and demands of the right lengths, among which are all lines that were cut off."""
    lines = sorted([*own, *others], key=lambda it: (it.area.rows.start, it.area.columns.start))
    for supply, demand in itertools.permutations(lines, 2):
        is_turned = demand in own and demand.shape[0] > 1 and _side(demand) != "demand"
        fits = (_size(supply), _size(demand)) == costs.shape and not is_turned
        if fits and all(line in (supply, demand) for line in own):
            yield supply, demand


def _rated(
    costs: Range, amounts: tuple[Range, Range] | None, sizes: list[float], others: list[Range]
) -> Layout:
    """``sizes`` may announce the shape of the costs, and ``others`` are lines apart from them."""
    is_announced = bool(sizes) and sorted(costs.shape) == sorted((sizes * 2)[:2])
    if amounts is None:
        is_square = costs.shape[0] == costs.shape[1]
        is_all = all(_size(it) <= 2 for it in others) and (is_announced or not others)
        is_likely = is_all and is_square and (is_announced or costs.shape[1] > 3)
        return Layout(costs, None, 3 * is_announced + is_square + is_all, is_likely)
    names, totals = list(map(_side, amounts)), list(map(total_of, amounts))
    named = sum(map(operator.eq, names, SIDES)) - sum(map(operator.eq, names, SIDES[::-1]))
    apart = sum(line in others for line in amounts)
    left = sum(_size(it) > 2 and it not in amounts for it in others)
    # A line that announces the shape holds no amounts.
    is_announced = is_announced and all(figures_in(it) != sizes for it in amounts)
    # Where the two margins of a tableau meet, there is 0 or a total.
    are_margins = not apart and amounts[0].shape[1] == amounts[1].shape[0] == 1
    corner = approximately(costs.sheet.cell(amounts[1].area.rows[0], amounts[0].area.columns[0]))
    fit = 0 if not are_margins else 1 if corner in (0, *totals) else -1
    is_balanced = math.isclose(*totals)
    merit = 4 * is_balanced + 3 * is_announced + 2 * named + 1.25 * apart + 2.5 * fit - left
    is_confirmed = is_balanced and bool(apart or is_announced or fit > 0)
    return Layout(costs, amounts, merit, not left and (named == 2 or is_confirmed))


def _side(line: Range) -> str | None:
    """The amounts that the text before a line, or over its start, speaks of."""
    row, column = line.area.rows.start, line.area.columns.start
    places = (row, column - 1), (row - 1, column), (row - 1, 0)
    cells = [
        line.caption(),
        *(line.sheet.cell(*at) for at in places if line.shape[0] == 1 or at[1] == 0),
    ]
    sides = (side_of(cell) for cell in cells if isinstance(cell, str))
    return next((side for side in sides if side in SIDES), None)
