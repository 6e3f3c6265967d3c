"""The arguments of ``transport`` and ``assignment``, checked: costs, amounts, labels and limits."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from mincostflow._forms.plan import Names
from mincostflow._forms.rows_and_columns import Pairs, allowed_pairs
from mincostflow._interop.cells import cells_of
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import intake
from mincostflow.core.model.distances import Distances, grid_of
from mincostflow.core.model.network import Network
from mincostflow.core.numbers.column import Column, Kind

_FLOAT64 = np.dtype(np.float64)


def pairs_of(matrix: Any, maximize: bool, name: str = "cost") -> tuple[tuple[int, int], Pairs]:
    """The shape, and the allowed pairs row by row, however the matrix keeps them."""
    shape, groups, in_order = cells_of(matrix, name)
    parts = [allowed_pairs(*cells, maximize, name) for cells in groups]
    if in_order:
        return shape, parts[0]
    rows = np.concatenate([part.rows for part in parts])
    columns = np.concatenate([part.columns for part in parts])
    order = np.lexsort((columns, rows))
    cost = Column.joined(*(part.cost for part in parts))
    return shape, Pairs(rows[order], columns[order], cost.take(order))


def flattened(amounts: Any, distances: Distances) -> Any:
    """Amounts in the shape of an image go row by row."""
    grid = grid_of(distances)
    if grid is None or len(grid) == 1 or np.ndim(amounts) < 2:
        return amounts
    if np.shape(amounts) != grid:
        raise InputError(f"the amounts have the shape {np.shape(amounts)}, but the grid {grid}")
    return np.ravel(amounts if hasattr(amounts, "__array__") else np.array(amounts, object))


def limit_of(value: Any, maximize: bool) -> Column | None:
    """A ``cost_limit`` in the sign of the costs to minimise. Infinity is none."""
    value = intake.scalar(value)
    if value is None or (isinstance(value, float) and value == (-1) ** maximize * math.inf):
        return None
    if reason := intake.fault(value):
        raise InputError(f"cost_limit {reason}")
    is_float = isinstance(value, float | np.floating)
    limit = Column.of_floats(np.array([value])) if is_float else intake.column_of_checked([value])
    return limit.negated() if maximize else limit


def supplies_of(supply: Any, demand: Any, shape: tuple[int, int], names: Names | None) -> Column:
    """What the rows have, and then with a minus sign what the columns want."""
    are_floats = (
        type(supply) is type(demand) is np.ndarray and supply.dtype is demand.dtype is _FLOAT64
    )
    if are_floats and (supply.shape, demand.shape) == (shape[:1], shape[1:]) and 0 not in shape:
        both = np.concatenate((supply, demand))
        # Both searches find a NaN, if there is one.
        if both.item(both.argmin()) >= 0 and both.item(both.argmax()) < math.inf:
            np.subtract(0.0, demand, out=both[shape[0] :])
            return Column.of_floats(both)
    have = None if supply is None else amounts_of(supply, "supply", shape, 0, names)
    need = None if demand is None else amounts_of(demand, "demand", shape, 1, names)
    have = _equal_shares(need, shape[0]) if have is None else have
    need = _equal_shares(have, shape[1]) if need is None else need
    return Column.joined(have, need.negated())


def _equal_shares(other: Column | None, count: int) -> Column:
    """Of the other side's total, or of 1. They are exact, and shown as floats unless whole."""
    total, kind = (1, Kind.FLOAT) if other is None else (other.total(), other.kind)
    share = Fraction(total, count or 1)
    kind = Kind.FLOAT if kind == Kind.INTEGER and share.denominator > 1 else kind
    return Column.of_exact([share], kind).take(np.zeros(count, int))


def is_single(values: Any) -> bool:
    """Whether this is one value for all, and no array or sequence of them."""
    return not isinstance(intake.scalar(values), Iterable) and not getattr(values, "shape", ())


def amounts_of(
    values: Any, name: str, shape: tuple[int, int], axis: int, names: Names | None
) -> Column:
    """For each row (axis 0) or column (1). A series goes by its labels if the matrix has them."""
    count, side, index = shape[axis], ("rows", "columns")[axis], getattr(values, "index", None)
    if names is not None and hasattr(index, "is_unique") and set(values.index) == set(names[axis]):
        values = values.loc[list(names[axis])]
    if not hasattr(values, "__array__") or getattr(values, "ndim", None) == 0:
        values = [intake.scalar(values)] * count if is_single(values) else values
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
