"""Points on a line, which need only be sorted. Rounded squares can leave short stretches in doubt.

In exact arithmetic, two pairs that cross cost more than the same points uncrossed, by twice the
product of the distances between their rows and between their columns. Where that exceeds all
rounding, no optimum has such a crossing, and so every optimum is the sorted one there.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mincostflow._engine import selection
from mincostflow._engine.containers import array_of, lent
from mincostflow._engine.form import Balanced, Context, Repair, Rounded
from mincostflow._engine.options import Options
from mincostflow._engine.selection import Choice
from mincostflow._engine.steps import listener_for
from mincostflow._forms.points.in_boxes import InBoxes
from mincostflow._forms.points.problem import Optimum, Points
from mincostflow._plugins.registry import LINE
from mincostflow.adt import Backend
from mincostflow.adt.meter import Meter
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.north_west_corner import LineRun, Walk
from mincostflow.core.model.distances import Distances, has_whole_costs
from mincostflow.core.model.instance import AllPairs
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.problem import Size

_OF_THE_COST, _OF_THE_SPAN, _UNDERFLOW = 2.0**-49, 2.0**-44, 2.0**-1000
"""A square is off by at most 2⁻⁵¹ of itself. The four of a crossing then err by less than the gain
if both gaps exceed that share of the other side's span, and their product that of the cost."""


def is_on_a_line(distances: Distances) -> bool:
    """Whether sorting finds an optimum, but for some short stretches."""
    is_convex = distances.x.shape[1] == 1 and distances.metric != "cosine"
    return is_convex and all(distances.shape) and not has_ties_on_a_line(distances)


def has_ties_on_a_line(distances: Distances) -> bool:
    """Without squares most plans tie, and only the rounding of floats tells them apart."""
    is_linear = distances.x.shape[1] == 1 and distances.metric not in ("sqeuclidean", "cosine")
    return is_linear and not has_whole_costs(distances)


class OnALine(Rounded[Walk, Optimum]):
    """The totals must be equal."""

    kind = LINE

    def __init__(self, points: Points) -> None:
        (distances, sign), self._points = points.all_pairs, points
        self._rows = np.argsort(distances.x[:, 0])
        self._columns = np.argsort(distances.y[:, 0])[::sign]
        self.size = Size(len(points.amounts), 0, 2, points.total + 2)

    def choices(self, context: Context) -> list[Choice]:
        return [selection.most_frugal(LINE, "on a line, the sorted plan is the best")]

    def run(
        self, algorithm: Algorithm, backend: Backend, meter: Meter, options: Options
    ) -> Walk | None:
        height, width = len(self._rows), len(self._columns)
        amounts = self._points.amounts[np.append(self._rows, height + self._columns)]
        given = lent(backend, amounts, algorithm.limits(self.size)[1])
        if options.observer is not None:
            meter.listeners = [listener_for(options.observer, meter)]
        solve: Callable[[Any], Any] = algorithm.solve
        walk: Walk = solve(LineRun(height, width, given, self.size, backend, meter))
        return None if meter.stopped else walk

    def repair(self, rough: Walk, context: Context) -> Repair[Optimum]:
        points, row = self._points, array_of(rough.row)
        column, distances = np.arange(len(row)) - row, points.all_pairs.distances
        tail, head = self._rows[row], self._columns[column] + points.height
        amount = array_of(rough.amount).astype(points.amounts.dtype, copy=False)
        optimum = Optimum(tail, head, amount, partial(_potentials, points, tail, head))
        if has_whole_costs(distances):
            return Repair(optimum)
        x, y = distances.x[self._rows, 0], distances.y[self._columns, 0]
        steps = np.flatnonzero(_rows_in_doubt(x, y, row)[row] & (amount != 0))
        return _Stretches(points, optimum, steps) if len(steps) else Repair(optimum)


def _rows_in_doubt(x: Array, y: Array, row: Array) -> Array:
    """A mask of the sorted rows. Equal points count as one, since they can swap at no cost."""
    across, along = np.diff(x), np.abs(np.diff(y))
    if not along.any():
        return np.zeros(len(x), bool)
    # The column in which the walk goes down from each row, and its gap to the nearest other place.
    column = np.flatnonzero(row[1:] != row[:-1]) - np.arange(len(across))
    gaps = np.concatenate([[np.inf], along[along > 0], [np.inf]])
    gap = np.minimum(gaps[1:], gaps[:-1])[np.append(0, np.cumsum(along > 0))[column]]
    offset = x[:-1] - y[column]
    is_safe = across * gap > _OF_THE_COST * offset * offset + _UNDERFLOW
    is_safe &= (across > _OF_THE_SPAN * abs(y[-1] - y[0])) & (gap > _OF_THE_SPAN * (x[-1] - x[0]))
    is_open = np.concatenate([[False], ~is_safe[across > 0], [False]])
    return np.asarray((is_open[1:] | is_open[:-1])[np.append(0, np.cumsum(across > 0))])


def _potentials(points: Points, tail: Array, head: Array) -> Column:
    """Those that make each cell of the walk tight. The hub's is 0."""
    distances, sign = points.all_pairs
    cost = distances.between(tail, head - points.height)
    is_exact = has_whole_costs(distances)
    if is_exact:
        cost = cost.astype(np.int64) if cost.dtype.kind == "f" else cost
        cost = integers.holding(cost, 2 * len(cost) * integers.magnitude(cost))
    prices = np.zeros(len(points.amounts) + 1, cost.dtype)
    with np.errstate(over="ignore", invalid="ignore"):
        prices[tail[1:]] = np.cumsum(np.where(tail[1:] != tail[:-1], -sign * np.diff(cost), 0))
        prices[head] = prices[tail] + sign * cost
    return Column(prices) if is_exact else Column.of_floats(np.nan_to_num(prices))


class _Stretches(Repair[Optimum], Balanced[Optimum]):
    """Solves the steps in doubt again, among all pairs of their rows and columns."""

    def __init__(self, points: Points, rough: Optimum, steps: Array) -> None:
        super().__init__(rough)
        (distances, sign), ends = points.all_pairs, np.append(rough.tail[steps], rough.head[steps])
        self._nodes, places = np.unique(ends, return_inverse=True)
        amounts = np.zeros(len(self._nodes), rough.amount.dtype)
        np.add.at(amounts, places, np.tile(rough.amount[steps], 2))
        rows, heads = np.split(self._nodes, [np.searchsorted(self._nodes, points.height)])
        part = Distances(distances.x[rows], distances.y[heads - points.height], distances.metric)
        self._part = Points(AllPairs(part, sign), amounts, points.total, None)
        self._steps, self._is_proved = steps, False

    def restricted(self) -> Balanced[Any] | None:
        return None if self._is_proved else self

    def rounded(self, context: Context) -> InBoxes:
        return InBoxes(self._part)

    def take(self, optimum: Optimum) -> None:
        used, rough = np.flatnonzero(optimum.amount), self.answer
        new = self._nodes[optimum.tail[used]], self._nodes[optimum.head[used]], optimum.amount[used]
        parts = zip(rough[:3], new, strict=True)
        tail, head, amount = (np.append(np.delete(old, self._steps), own) for old, own in parts)
        self.answer, self._is_proved = Optimum(tail, head, amount, rough.potential), True
