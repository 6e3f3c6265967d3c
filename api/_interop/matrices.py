"""A matrix of costs as a network from its rows to its columns."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from mincostflow._interop.cells import Cells, cells_of
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import intake
from mincostflow.core.model.dense import bipartite
from mincostflow.core.model.network import Network, network_of
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array

Names = tuple[Sequence[Hashable], Sequence[Hashable]]


def negated(column: Column) -> Column:
    """The least integer of a dtype has no negative in it, so integers widen first."""
    values = 0 - column.values if column.is_binary else integers.times(column.values, -1)
    return Column(values, column.denominator, column.kind, column.epsilon)


class Sides(NamedTuple):
    supply: Column | None
    """Of the rows, and then with a minus sign of the columns. ``None`` is 1 for each."""
    names: Names | None


@dataclass(frozen=True)
class Pairs:
    """The pairs that a matrix allows, and the costs to minimise."""

    shape: tuple[int, int]
    rows: Array
    columns: Array
    cost: Column

    def network(self, sides: Sides) -> Network:
        supply = Column(np.repeat([1, -1], self.shape)) if sides.supply is None else sides.supply
        ends = self.rows, self.columns + np.int32(self.shape[0])
        return network_of(bipartite(_labels(self.shape, sides.names), supply, *ends, self.cost))


def pairs_of(matrix: Any, maximize: bool) -> Pairs:
    """Pairs go row by row, however the matrix keeps them."""
    shape, groups, in_order = cells_of(matrix)
    parts = [_allowed(cells, maximize) for cells in groups]
    rows, columns, cost = parts[0]
    if not in_order:
        rows, columns = (np.concatenate([part[axis] for part in parts]) for axis in (0, 1))
        order = np.lexsort((columns, rows))
        cost = Column.joined(*(part[2] for part in parts)).take(order)
        rows, columns = rows[order], columns[order]
    return Pairs(shape, rows, columns, negated(cost) if maximize else cost)


def _allowed(cells: Cells, maximize: bool) -> tuple[Array, Array, Column]:
    rows, columns, values = cells.without(_absent(cells.values, maximize))
    if values.dtype == bool:
        values = values.astype(np.int8)
    cost = intake.column(values, "cost", lambda edge: f"cost[{rows[edge]}, {columns[edge]}]")
    return rows, columns, cost


def _absent(values: Array, maximize: bool) -> Array:
    """A cost of minus infinity is left to be refused: it would attract, not forbid."""
    if values.dtype.kind == "f":
        return np.asarray(np.isinf(values) if maximize else values == math.inf)
    if values.dtype != object:
        return np.zeros(1, bool)
    return np.array(
        [
            intake.is_unbounded(value) or (maximize and intake.fault(value) == "is infinite")
            for value in values.tolist()
        ],
        bool,
    )


def supplies_of(supply: Any, demand: Any, shape: tuple[int, int], names: Names | None) -> Column:
    """What the rows have, and then with a minus sign what the columns want."""
    rows, columns = names or (None, None)
    have = _amounts_of(supply, "supply", shape[0], "rows", rows)
    return Column.joined(have, negated(_amounts_of(demand, "demand", shape[1], "columns", columns)))


def _amounts_of(values: Any, name: str, count: int, side: str, names: Any) -> Column:
    """A pandas series goes by its labels if they are those of the matrix."""
    index = getattr(values, "index", None)
    if names is not None and hasattr(index, "is_unique") and set(values.index) == set(names):
        values = values.loc[list(names)]
    column = intake.column(values, name, lambda place: f"{name}[{place}]")
    if len(column) != count:
        raise InputError(f"{name} has {len(column)} entries, but cost has {count} {side}")
    if count and column.values[column.values.argmin()] < 0:
        place = int(np.argmax(column.values < 0))
        value = brief(column.to_array()[place])
        raise InputError(f"{name}[{place}] is {value}; give supplies and demands without a sign")
    return column


def names_of(matrix: Any, labels: Any, shape: tuple[int, int]) -> Names | None:
    """The labels given for rows and columns, or else those of a pandas frame."""
    if labels is None:
        axes = getattr(matrix, "axes", ())
        if len(axes) != 2 or not all(axis.is_unique for axis in axes):
            return None
        labels = [axis.tolist() for axis in axes]
    if not isinstance(labels, Sequence) or len(labels) != 2:
        raise InputError(f"labels must be a pair (rows, columns), not {brief(labels)}")
    rows, columns = (Network.from_arrays([], [], labels=side).nodes for side in labels)
    if (len(rows), len(columns)) != shape:
        counts = f"{len(rows)} rows and {len(columns)} columns"
        raise InputError(f"labels names {counts}, but cost has the shape {shape}")
    return rows, columns


def _labels(shape: tuple[int, int], names: Names | None) -> tuple[Hashable, ...]:
    rows, columns = names or map(range, shape)
    if names and set(rows).isdisjoint(columns):
        return (*rows, *columns)
    labels = (*(f"row {row}" for row in rows), *(f"column {column}" for column in columns))
    return labels if len(set(labels)) == len(labels) else _labels(shape, None)
