"""City-block distances between the cells of a grid, as a flow between neighbouring cells.

See Ling and Okada, *An Efficient Earth Mover's Distance Algorithm for Robust Histogram Comparison*
(2007). The lines of the grid are the coordinates that occur, so they need not be evenly spaced.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from mincostflow._engine import traversal
from mincostflow._engine.form import Context, Repair, Rounded
from mincostflow._engine.integer_network import IntegerNetwork
from mincostflow._engine.options import Options
from mincostflow._engine.selection import Choice
from mincostflow._forms.points.problem import Optimum, Points
from mincostflow._plugins.registry import NETWORK
from mincostflow.adt import Backend
from mincostflow.adt.meter import Meter, Stopped
from mincostflow.algorithms import Algorithm
from mincostflow.core.model.bipartite import bipartite
from mincostflow.core.model.distances import has_whole_costs, measured_points
from mincostflow.core.model.result import Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.reductions.integral import Scaling, Start

_CELLS_PER_POINT = 4
"""On an emptier grid, pricing the pairs is faster."""


class Grid(NamedTuple):
    lines: list[Array]
    """By axis, the coordinates that occur, rising."""
    cell: Array
    """By point. Cells go row by row."""


def grid_under(points: Points) -> Grid | None:
    """``None`` unless the problem is a flow on a grid that its points mostly fill."""
    distances, sign = points.all_pairs
    if distances.metric != "cityblock" or sign < 0 or not has_whole_costs(distances):
        return None
    coordinates, lines = measured_points(distances), list[Array]()
    if coordinates.dtype == object or points.hub_gives is not None:
        return None
    cell = np.zeros(len(coordinates), np.intp)
    for axis in coordinates.T:
        lines.append(integers.distinct(axis))
        if math.prod(map(len, lines)) > _CELLS_PER_POINT * len(coordinates):
            return None
        cell = cell * len(lines[-1]) + np.searchsorted(lines[-1], axis)
    return Grid(lines, cell)


class OnAGrid(Rounded[Result, Optimum]):
    kind = NETWORK

    def __init__(self, points: Points, grid: Grid) -> None:
        self._points, self._cell = points, grid.cell
        self._held = np.zeros((2, math.prod(map(len, grid.lines))), points.amounts.dtype)
        """By side and cell, the amounts."""
        for held, part in zip(self._held, self._sides(), strict=True):
            np.add.at(held, grid.cell[part], points.amounts[part])
        supply = Column(self._held[0] - self._held[1])
        scaling = Scaling.of(bipartite(range(len(supply)), supply, *_edges(grid.lines)))
        self._network = IntegerNetwork(scaling, Start())
        self.size = self._network.size

    def _sides(self) -> tuple[slice, slice]:
        return slice(0, self._points.height), slice(self._points.height, None)

    def choices(self, context: Context) -> list[Choice]:
        return self._network.choices(context)

    def run(self, algorithm: Algorithm, backend: Backend, meter: Meter, options: Options) -> Result:
        return self._network.run(algorithm, backend, meter, options)

    def repair(self, rough: Result, context: Context) -> Repair[Optimum]:
        """The flow has no cycle, since each edge costs something."""
        if rough.status == Status.STOPPED:
            raise Stopped
        assert rough.flow is not None and rough.potential is not None
        network, meter = self._network.scaling.network, context.clock.meter()
        with meter.in_charge():
            paths = traversal.shipments(context.backend, network, rough.flow.in_units(1), meter)
        if meter.stopped:
            raise Stopped
        stays = np.arange(self._held.shape[1])
        own = stays, stays, self._held.min(axis=0)
        tail, head, amount = (np.append(*parts) for parts in zip(own, paths, strict=True))
        amount, (rows, columns) = amount.astype(self._held.dtype), self._sides()
        tail, head, amount = self._among_points(rows, tail, head, amount)
        head, tail, amount = self._among_points(columns, head, tail, amount)
        potential = rough.potential.take(np.append(self._cell, 0))
        return Repair(Optimum(tail, head, amount, lambda: potential))

    def _among_points(self, side: slice, cells: Array, others: Array, amount: Array) -> Any:
        """Shipments with the points of one side in place of their cells, which may hold several."""
        nodes, order = np.argsort(self._cell[side]) + side.start, np.argsort(cells)
        held, shipped = np.cumsum(self._points.amounts[nodes]), np.cumsum(amount[order])
        marks = integers.distinct(np.concatenate([[0], held, shipped]))
        at_points, at_shipments = (np.searchsorted(ends, marks[1:]) for ends in (held, shipped))
        return nodes[at_points], others[order][at_shipments], np.diff(marks)


def _edges(lines: list[Array]) -> tuple[Array, Array, Column]:
    """Both ways between neighbours, with their lengths."""
    shape = tuple(map(len, lines))
    cells, parts = np.arange(math.prod(shape), dtype=np.int32).reshape(shape), []
    for axis, line in enumerate(lines):
        turned = np.moveaxis(cells, axis, -1)
        near, far = turned[..., :-1], turned[..., 1:]
        length = np.broadcast_to(np.diff(line).astype(np.int64), near.shape).ravel()
        parts += [(near.ravel(), far.ravel(), length), (far.ravel(), near.ravel(), length)]
    tail, head, cost = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(tail, kind="stable")
    return tail[order], head[order], Column(cost[order])
