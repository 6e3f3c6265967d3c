"""A matrix that lacks labels, as programs write it, with its amounts in any of the usual places."""

import itertools
import math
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
    rows += [it for it in others if it.shape[0] > 2 and it.shape[1] == 1]
    sizes = [it for piece in others[:2] if _size(piece) <= 2 for it in figures_in(piece)][:2]
    layouts = [
        _rated(costs, amounts, sizes, rows)
        for costs, own in _cuts(whole)
        for amounts in [None, *_pairs(costs, own, rows[:_MOST_VECTORS] * seeks_amounts)]
        if (amounts and seeks_amounts) or (costs == whole and not amounts)
    ]
    return max(layouts, key=lambda layout: layout.merit)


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
    """What is left without up to two outer rows and one outer column, and those lines."""
    rows, columns = whole.area
    across = (columns, columns[:-1], columns[1:])
    for down, kept in itertools.product((rows, rows[1:], rows[:-1], rows[2:], rows[:-2]), across):
        if min(len(down), len(kept)) > 1:
            own = [Area(down, single(at)) for at in (columns[0], columns[-1]) if at not in kept]
            outer = sorted({*rows[:2], *rows[-2:]})
            own += [Area(single(at), kept) for at in outer if at not in down]
            if len(own) <= 2:
                yield Range(whole.sheet, Area(down, kept)), [Range(whole.sheet, it) for it in own]


def _pairs(costs: Range, own: list[Range], others: list[Range]) -> Iterator[tuple[Range, Range]]:
    """Supplies and demands of the right lengths, among which are all lines that were cut off."""
    lines = sorted([*own, *others], key=lambda it: (it.area.rows.start, it.area.columns.start))
    for supply, demand in itertools.permutations(lines, 2):
        is_turned = demand in own and demand.shape[0] > 1
        fits = (_size(supply), _size(demand)) == costs.shape and not is_turned
        if fits and all(line in (supply, demand) for line in own):
            yield supply, demand


def _rated(
    costs: Range, amounts: tuple[Range, Range] | None, sizes: list[float], others: list[Range]
) -> Layout:
    is_announced = bool(sizes) and sorted(costs.shape) == sorted((sizes * 2)[:2])
    if amounts is None:
        is_square = costs.shape[0] == costs.shape[1]
        is_all = all(_size(it) <= 2 for it in others) and (is_announced or not others)
        is_likely = is_all and is_square and (is_announced or costs.shape[1] > 3)
        return Layout(costs, None, 3 * is_announced + is_square + is_all, is_likely)
    supply, demand = amounts
    names = [side_of(_caption(line)) for line in amounts]
    named = sum(
        (name == side) - (name == SIDES[side == "supply"])
        for name, side in zip(names, SIDES, strict=True)
    )
    is_balanced = math.isclose(total_of(supply), total_of(demand))
    apart = sum(line in others for line in amounts)
    corner = costs.sheet.cell(demand.area.rows.start, supply.area.columns.start)
    is_a_tableau = (
        supply.shape[1] == 1 and not apart and approximately(corner) in (0, total_of(supply))
    )
    left = sum(_size(it) > 2 and it not in amounts for it in others)
    merit = (
        4 * is_balanced + 3 * is_announced + 2 * named + 1.25 * apart + 2.5 * is_a_tableau - left
    )
    is_likely = not left and (
        named == 2 or (is_balanced and bool(apart or is_announced or is_a_tableau))
    )
    return Layout(costs, amounts, merit, is_likely)


def _caption(line: Range) -> str:
    """The text before a line, or over its start."""
    row, column = line.area.rows.start, line.area.columns.start
    cells = (line.sheet.cell(*at) for at in ((row, column - 1), (row - 1, column), (row - 1, 0)))
    return line.caption() or next((str(it) for it in cells if look_of(it) == Look.TEXT), "")
