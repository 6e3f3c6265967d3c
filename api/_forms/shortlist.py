"""A dense assignment that is far from square, as a sparse one on the best few cells of each row.

Each row also gets a column of its own, at a cost that none of its other cells is below. That
relaxes the problem, so an optimum that uses no such column is an optimum of the whole matrix.
"""

from typing import Any

import numpy as np

from mincostflow._engine.form import Context, Declined, ExactSolver
from mincostflow._forms.balanced_entries import BalancedEntries, Entries
from mincostflow._forms.balanced_matrix import Cells
from mincostflow.core.numbers.integers import Array

_GROUPS, _BEST = 128, 8
"""A row's columns are dealt into so many groups. Its list ends at the best cell of about the
eighth best group, which is quicker to find than its eighth best cell."""

_MOST_PER_ROW = 64
"""Ties can make the lists longer, and the dense search ends at once on those."""

_LEAST_CELLS, _LEAST_RATIO = 2**18, 3
"""On fewer cells the list saves nothing, and nearer a square it is often too short."""


class _Shortlist(BalancedEntries):
    def rounded(self, context: Context) -> Any:
        if context.options.algorithm is not None:
            raise Declined("the algorithm is to run on the matrix")
        return super().rounded(context)


def is_far_from_square(height: int, width: int) -> bool:
    few, many = sorted((height, width))
    return few * many >= _LEAST_CELLS and many >= max(_LEAST_RATIO * few, 4 * _GROUPS)


def by_shortlist(cost: Array, solve: ExactSolver) -> Cells | None:
    """The optimum of a wide matrix in any memory order. ``None`` if the list does not settle it."""
    (height, width), rounds = cost.shape, cost.shape[1] // _GROUPS
    least = cost[:, : rounds * _GROUPS].reshape(height, rounds, _GROUPS).min(axis=1)
    bound, rows = np.partition(least, _BEST, axis=1)[:, _BEST], np.arange(height)
    if not np.isfinite(bound).all():
        return None
    # A NaN is kept too, and the sparse form then declines.
    is_dear = cost > bound[:, None]
    if is_dear.size - np.count_nonzero(is_dear) > _MOST_PER_ROW * height:
        return None
    order: Any = "C" if is_dear.flags.c_contiguous else "F"
    cells = np.flatnonzero(np.logical_not(is_dear, out=is_dear).ravel(order))
    row, column = np.unravel_index(cells, cost.shape, order)
    values, row = np.append(cost[row, column], bound), np.append(row, rows)
    by_row = np.argsort(row, kind="stable")
    first = np.searchsorted(row[by_row], np.arange(height + 1)).astype(np.int32)
    columns = np.append(column, width + rows)[by_row].astype(np.int32)
    entries = Entries(first, columns, values[by_row])
    try:
        chosen, prices = solve(_Shortlist(entries, width + height))
    except Declined:
        return None
    if (matched := columns[chosen]).max() >= width:
        return None
    return Cells(rows * width + matched, None, lambda: prices().values[: height + width])
