"""The limits on pairs, the least loads and the amount of a ``transport``, checked."""

from typing import Any

import numpy as np

from mincostflow._forms.bounded_pairs import Bounds
from mincostflow._forms.plan import Sides
from mincostflow._forms.rows_and_columns import Pairs
from mincostflow._interop.cells import is_sparse
from mincostflow._interop.matrices import amounts_of, is_single, pairs_of
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import intake
from mincostflow.core.model.terms import Given
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.spelling import as_text


def bounds_of(
    sides: Sides,
    pairs: Pairs,
    capacity: Any = None,
    min_supply: Any = None,
    min_demand: Any = None,
    amount: Any = None,
) -> Bounds:
    """The bounds that these arguments put on a problem with these allowed pairs."""
    if sides.limit is not None:
        raise InputError("a cost_limit decides how many pairs are matched, so give no amount")
    total = None if amount is None else _number(amount, "amount")
    if total is not None and sides.supply is None and total[0].denominator != 1:
        raise InputError(f"amount counts the pairs to match, and so cannot be {brief(amount)}")
    least = _least(min_supply, sides, 0), _least(min_demand, sides, 1)
    return Bounds(_capacities(capacity, sides, pairs), least, total)


def _number(value: Any, name: str) -> Column:
    column = intake.column([intake.scalar(value)], name, lambda _: name)
    if column[0] < 0:
        raise InputError(f"{name} is negative: {brief(value)}")
    return column


def _least(values: Any, sides: Sides, axis: int) -> Column | None:
    """The least loads of the rows (0) or of the columns (1)."""
    if values is None:
        return None
    side, height = ("supply", "demand")[axis], sides.shape[0]
    least = amounts_of(values, f"min_{side}", sides.shape, axis, sides.names)
    signed = sides.supplies()
    most = signed.take(slice(height, None)).negated() if axis else signed.take(slice(height))
    (low, high), _ = aligned(least, most)
    for at in np.flatnonzero(low > high)[:1].tolist():
        raise InputError(
            f"min_{side}[{at}] is {as_text(least[at])}, above the {side} of {as_text(most[at])}"
        )
    return least


def _capacities(capacity: Any, sides: Sides, pairs: Pairs) -> Given | None:
    """A pair that a dense matrix gives no number has no limit. In a sparse one, that is 0."""
    count, (height, width) = len(pairs.rows), sides.shape
    if is_single(capacity):
        if intake.is_unbounded(capacity):
            return None
        return Given(_number(capacity, "capacity").take(np.zeros(count, int)), np.ones(count, bool))
    shape, (rows, columns, limits) = pairs_of(_in_order(capacity, sides), False, "capacity")
    if shape != sides.shape:
        raise InputError(f"capacity has the shape {shape}, but cost has the shape {sides.shape}")
    for at in np.flatnonzero(limits.values < 0)[:1].tolist():
        raise InputError(f"capacity[{rows[at]}, {columns[at]}] is negative: {as_text(limits[at])}")
    given = np.append(rows.astype(np.int64) * width + columns, height * width)
    wanted = pairs.rows.astype(np.int64) * width + pairs.columns
    places = np.searchsorted(given, wanted)
    is_given = given[places] == wanted
    column = limits.padded(len(given)).take(np.where(is_given, places, len(limits)))
    return Given(column, is_given | is_sparse(capacity))


def _in_order(matrix: Any, sides: Sides) -> Any:
    """A pandas frame goes by its labels if they are those of the costs."""
    axes = getattr(matrix, "axes", ())
    if sides.names is None or len(axes) != 2 or not all(axis.is_unique for axis in axes):
        return matrix
    if any(set(axis) != set(names) for axis, names in zip(axes, sides.names, strict=True)):
        return matrix
    return matrix.loc[list(sides.names[0]), list(sides.names[1])]
