"""What a matrix of costs holds, whether it is an array, lists, a frame or sparse."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mincostflow._forms.balanced_entries import Entries
from mincostflow._forms.rows_and_columns import summed
from mincostflow.adt import INDEX
from mincostflow.core.errors import InputError, warn
from mincostflow.core.model import foreign, limits
from mincostflow.core.numbers.integers import Array

_RAGGED = "must be a matrix with rows of equal length"

_PLAIN: dict[str, Any] = {"d": np.float64, "f": np.float32} | {
    code: np.int64 for code in "?" + np.typecodes["AllInteger"] if np.can_cast(code, np.int64)
}


class Cells(NamedTuple):
    """Values of one dtype, each with its place."""

    rows: Array
    columns: Array
    values: Array

    def without(self, dropped: Array) -> "Cells":
        return Cells(*(part[~dropped] for part in self)) if dropped.any() else self


class Content(NamedTuple):
    shape: tuple[int, int]
    groups: list[Cells]
    """One for each dtype, as a common one would round some values and widen others."""
    in_order: bool
    """Whether there is one group, which goes row by row."""


def is_sparse(matrix: Any) -> bool:
    return hasattr(type(matrix), "tocoo")


def plain_matrix(matrix: Any, negate: bool) -> Array | None:
    """A copy as one array, if all values are of one machine type and none can be missing."""
    if type(matrix) is not np.ndarray:
        if not _is_uniform(matrix):
            return None
        matrix = foreign.array(matrix, "cost")
    dtype = _PLAIN.get(matrix.dtype.char)
    if dtype is None or matrix.ndim != 2 or not matrix.size:
        return None
    limits.require_size(sum(matrix.shape), matrix.size, "cost")
    return _copied(matrix, dtype, negate)


def plain_entries(matrix: Any) -> Entries | None:
    """A copy of a sparse matrix of machine numbers, if it is well formed."""
    if getattr(matrix, "format", None) not in ("csr", "csc", "coo") or not is_sparse(matrix):
        return None
    dtype = _PLAIN.get(matrix.data.dtype.char)
    if dtype is None:
        return None
    height, width = _checked(matrix.shape, len(matrix.data), "cost")
    if matrix.format == "csr":
        first, columns, values = matrix.indptr, matrix.indices, matrix.data
    else:
        rows, columns, values = _stored(matrix)
        first = np.searchsorted(rows, np.arange(height + 1))
    # Compiled code checks no index.
    ends = (len(first), first.item(0), first.item(-1), len(columns))
    if ends != (height + 1, 0, len(values), len(values)) or len(values) >= INDEX:
        return None
    columns = (
        columns.astype(np.int32)
        if columns.itemsize == 4
        else columns.clip(-1, width).astype(np.int32)
    )
    if (
        columns.view(np.uint32).max(initial=0) >= width
        or (first[1:] < first[:-1]).any()
        or values.dtype == object
    ):
        return None
    return Entries(first.astype(np.int32), columns, values.astype(dtype))


def plain_stack(arrays: Any, negate: bool, axes: int = 2) -> Array | None:
    """Like ``plain_matrix``, for a stack of arrays with so many axes, or a list of like ones."""
    are_arrays = type(arrays) is list and set(map(type, arrays)) == {np.ndarray}
    if are_arrays and len({(array.shape, array.dtype) for array in arrays}) == 1:
        arrays = np.stack(arrays)
    if type(arrays) is not np.ndarray or arrays.ndim != axes + 1 or not arrays.size:
        return None
    dtype = _PLAIN.get(arrays.dtype.char)
    if axes == 2:
        _checked(arrays.shape[1:], arrays[0].size, "cost")
    return None if dtype is None else _copied(arrays, dtype, negate)


def _copied(values: Array, dtype: Any, negate: bool) -> Array:
    # The one integer without a negative is too long for the way of a matrix in any case.
    return np.subtract(0, values, dtype=dtype) if negate else values.astype(dtype)


def _is_uniform(matrix: Any) -> bool:
    if type(matrix) is list:
        if set(map(type, matrix)) != {list} or len(set(map(len, matrix))) != 1:
            return False
        kinds = set(map(type, itertools.chain.from_iterable(matrix)))
        return kinds == {float} or (kinds == {int} and np.array(matrix).dtype == np.int64)
    if hasattr(type(matrix), "iloc"):
        dtypes = set(matrix.dtypes) if matrix.ndim == 2 else set()
        return len(dtypes) == 1 and isinstance(dtypes.pop(), np.dtype)
    return isinstance(matrix, np.ndarray) and not foreign.is_masked(matrix)


def cells_of(matrix: Any, name: str) -> Content:
    """The cells that are neither missing nor masked, and that a sparse matrix stores."""
    if is_sparse(matrix):
        return Content(_checked(matrix.shape, matrix.size, name), [_stored(matrix)], True)
    matrix = foreign.collected(matrix)
    if columns := foreign.columns(matrix):
        shape = _checked(matrix.shape, len(matrix) * len(columns), name)
        lines = [
            foreign.entries(column, f"{name}[:, {at}]", nan_is_missing=True)
            for at, column in enumerate(columns)
        ]
        return Content(shape, [Cells(r, c, v) for c, r, v in _grouped(lines)], False)
    if isinstance(matrix, Sequence) and any(hasattr(row, "__array__") for row in matrix):
        lines = [_row(row, f"{name}[{at}]") for at, row in enumerate(matrix)]
        if len(set(map(len, lines))) > 1:
            raise InputError(f"{name} {_RAGGED}")
        shape = _checked((len(lines), len(lines[0])), sum(map(len, lines)), name)
        return Content(shape, _grouped(lines), False)
    table = foreign.array(matrix, name) if hasattr(matrix, "__array__") else _objects(matrix, name)
    table = table.reshape(0, 0) if table.shape == (0,) and table.dtype == object else table
    height, width = _checked(table.shape, table.size, name)
    cells = _grid(np.arange(height), width, table.reshape(-1))
    if foreign.is_masked(matrix):
        cells = cells.without(np.ma.getmaskarray(matrix).reshape(-1))
    return Content((height, width), [cells], True)


def _checked(shape: tuple[int, ...], cells: int, name: str) -> tuple[int, int]:
    if len(shape) != 2:
        raise InputError(f"{name} {_RAGGED}, and has the shape {shape}")
    limits.require_size(shape[0] + shape[1], cells, name)
    return shape[0], shape[1]


def _objects(lists: Any, name: str) -> Array:
    """Lists become objects, because numpy would round a large integer that is beside a float."""
    try:
        return np.array(lists, dtype=object)
    except ValueError:
        raise InputError(f"{name} {_RAGGED}") from None


def _row(row: Any, name: str) -> foreign.Entries:
    values = row if hasattr(row, "__array__") else _objects(row, name)
    return foreign.entries(values, name, nan_is_missing=True)


def _grid(rows: Any, width: int, values: Array) -> Cells:
    across = np.arange(width, dtype=np.int32)
    return Cells(np.repeat(np.asarray(rows, np.int32), width), np.tile(across, len(rows)), values)


def _grouped(rows: list[foreign.Entries]) -> list[Cells]:
    by_dtype = defaultdict(list)
    for at, row in enumerate(rows):
        by_dtype[row.values.dtype].append(at)
    groups = []
    for alike in by_dtype.values():
        cells = _grid(alike, len(rows[0]), np.concatenate([rows[at].values for at in alike]))
        groups.append(cells.without(np.concatenate([rows[at].missing for at in alike])))
    return groups


def _stored(matrix: Any) -> Cells:
    """BSR and DIA cannot tell a stored zero from padding, so each gets its likelier reading."""
    form = getattr(matrix, "format", None)
    if form == "dia":
        cells = _diagonals(matrix)
        _doubt_zeros(cells, "on the diagonals of this DIA matrix are read as costs")
    else:
        listed = matrix.tocoo()
        cells = Cells(listed.row, listed.col, listed.data)
    if form == "bsr" and matrix.blocksize != (1, 1):
        _doubt_zeros(cells, "in the blocks of this BSR matrix are read as padding, and forbidden")
        cells = cells.without(cells.values == 0)
    return Cells(*summed(*cells, matrix.shape[1]))


def _diagonals(matrix: Any) -> Cells:
    """scipy's own conversions drop the zeros."""
    height, width = matrix.shape
    data = matrix.data[:, :width]
    columns = np.broadcast_to(np.arange(data.shape[1]), data.shape)
    rows = columns - matrix.offsets[:, None]
    inside = (rows >= 0) & (rows < height)
    return Cells(rows[inside], columns[inside], data[inside])


def _doubt_zeros(cells: Cells, reading: str) -> None:
    for at in np.flatnonzero(cells.values == 0)[:1]:
        warn(
            f"the zeros {reading}, such as cost[{cells.rows[at]}, {cells.columns[at]}]. That "
            "format cannot tell a zero from padding. To leave no doubt, use a coo_array."
        )
