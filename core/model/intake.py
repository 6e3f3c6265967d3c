"""From what callers pass to columns: every number is checked here, and every array is copied."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import foreign, limits
from mincostflow.core.model.foreign import Entries
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, Kind
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact, spell

Place = Callable[[int], str]
"""Names the value at an index for a message, as in "the cost of edge 3"."""

_BINARY = (float, np.floating)
_WHOLE = (int, np.integer, np.bool_)
_INT64 = np.dtype(np.int64)


def scalar(value: Any) -> Any:
    """The number in an array of no dimensions, such as a sum of tensors. Other values stay."""
    if type(value) in (int, float) or getattr(value, "ndim", None) != 0:
        return value
    if isinstance(value, np.generic) or foreign.is_masked(value):
        return value
    return foreign.array(value, brief(value))[()]


def is_plain(value: Any) -> bool:
    """A quick test that passes most finite numbers, and nothing else."""
    kind = type(value)
    return kind is int or kind is np.int64 or (kind in (float, np.float64) and math.isfinite(value))


def fault(value: Any) -> str | None:
    """Why ``value`` is not a finite number, or ``None`` if it is one."""
    if type(value) is int:
        return None
    value = scalar(value)
    if isinstance(value, _WHOLE) and not isinstance(value, np.timedelta64):
        return None
    if isinstance(value, _BINARY):
        finite = math.isfinite(value) or np.isfinite(value)
        return None if finite else "is NaN" if value != value else "is infinite"
    if isinstance(value, Decimal):
        if not value.is_finite():
            return "is NaN" if value.is_nan() else "is infinite"
        limits.require("exponent", abs(int(value.as_tuple().exponent)), brief(value))
        return None
    if isinstance(value, str | bytes):
        return f"is the text {brief(value)}, not a number (Decimal reads decimal text exactly)"
    if isinstance(value, numbers.Rational) and not isinstance(value, np.timedelta64):
        return None
    return f"is {brief(value)}, not a number"


def truth_fault(value: Any) -> str | None:
    """Why ``value`` is neither true nor false. The text "no" would count as true."""
    value = scalar(value)
    is_truth = isinstance(value, _WHOLE + _BINARY) and value in (0, 1)
    return None if is_truth else f"is {brief(value)}, not True or False"


def is_unbounded(capacity: Any) -> bool:
    if type(capacity) is int:
        return False
    capacity = scalar(capacity)
    if isinstance(capacity, Decimal):
        return capacity.is_infinite() and capacity > 0
    if isinstance(capacity, _BINARY):
        return bool(capacity == math.inf)
    return foreign.is_missing(capacity)


def exact(value: Any) -> Exact:
    """What a finite number means."""
    value = scalar(value)
    if isinstance(value, _WHOLE):
        return int(value)
    if isinstance(value, _BINARY):
        digits, exponent = spell(value)
        return digits * Fraction(10) ** exponent
    if isinstance(value, Decimal):
        return Fraction(value)
    return Fraction(int(value.numerator), int(value.denominator))


def precision(kind: Any) -> float:
    """The ε of a float type."""
    dtype: Any = np.float64 if issubclass(kind, float) else kind
    return float(np.finfo(dtype).eps)


def column_of_checked(values: list[Any]) -> Column:
    """A column of values that ``fault`` has passed."""
    types = set(map(type, values))
    if not all(issubclass(kind, numbers.Number | np.generic) for kind in types):
        values = list(map(scalar, values))
        types = set(map(type, values))
    floats = {kind for kind in types if issubclass(kind, _BINARY)}
    if all(issubclass(kind, _WHOLE) for kind in types):
        return Column(integers.from_python(values if types == {int} else list(map(int, values))))
    if types <= {int, float, np.float64} and (
        int not in types or all(abs(value) < 2**53 for value in values if type(value) is int)
    ):
        return Column.of_floats(np.array(values, np.float64))
    column = Column.of_exact(list(map(exact, values)), Kind.FLOAT if floats else Kind.FRACTION)
    return replace(column, epsilon=max((precision(kind) for kind in floats), default=0.0))


def vector(values: Any, name: str) -> Array | list[Any] | Entries:
    """``values`` as entries if it has nulls, else as an array if it is numeric, else as a list."""
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "iuf":
        return values
    if foreign.is_masked(values):
        raise InputError(f"{name} has a masked value at index {np.argmax(values.mask)}")
    if hasattr(values, "__array__") or isinstance(values, range):
        values = foreign.entries(values, name)
    if isinstance(values, Entries):
        return values if values.missing.any() else _plain(values.values)
    if not isinstance(values, Iterable) or isinstance(values, str | bytes | Mapping | Set):
        raise InputError(f"{name} must be a sequence or an array, not {brief(values)}")
    return list(values)


def _plain(array: Array) -> Array | list[Any]:
    return array if array.dtype.kind in "iuf" else list(array.tolist())


def column(values: Any, name: str, place: Place) -> Column:
    """A column that owns a copy of ``values``, which must be finite numbers."""
    if type(values) is np.ndarray and values.dtype is _INT64 and values.ndim == 1:
        return Column(values.copy())
    if isinstance(values, Column):
        return values
    values = vector(values, name)
    if isinstance(values, Entries):
        raise InputError(f"{place(int(np.argmax(values.missing)))} is missing")
    if isinstance(values, list):
        types = set(map(type, values))
        if types <= {int}:
            return Column(integers.from_python(values))
        if types != {float} or not math.isfinite(sum(values)):
            for index, value in enumerate(values):
                if reason := fault(value):
                    raise InputError(f"{place(index)} {reason}")
        return column_of_checked(values)
    dtype = values.dtype if values.dtype.isnative else values.dtype.newbyteorder("=")
    own = np.array(values, dtype, order="C")
    if own.dtype.kind != "f":
        return Column(own if own.dtype.kind == "i" else _signed(own))
    if len(own) and not (finite := np.isfinite(own))[index := int(finite.argmin())]:
        raise InputError(f"{place(index)} {fault(own[index])}")
    return Column.of_floats(own)


def _signed(unsigned: Array) -> Array:
    return integers.holding(unsigned, integers.magnitude(unsigned))


def capacities(values: Any, name: str, place: Place) -> tuple[Column, Array]:
    """A column with 0 for each unbounded edge, and a mask of the edges that are bounded."""
    if isinstance(values, Column):
        return values, np.broadcast_to(True, len(values))
    values = vector(values, name)
    if isinstance(values, np.ndarray) and values.dtype.kind != "f":
        return column(values, name, place), integers.repeated(np.True_, len(values))
    given: Any = True
    if isinstance(values, Entries):
        values, given = _plain(values.values), ~values.missing
    if isinstance(values, list):
        bounded = np.array([not is_unbounded(value) for value in values], bool) & given
        finite: Any = [value if kept else 0 for value, kept in zip(values, bounded, strict=True)]
    else:
        bounded = (values != math.inf) & given
        finite = values if bounded.all() else np.where(bounded, values, 0)
    if not bounded.any():
        return Column.zeros(len(values)), bounded
    return column(finite, name, place), bounded


def optional(values: Any, name: str, place: Place) -> tuple[Column, Array]:
    """Like ``capacities``, for a price: only what is missing is none, and infinity is refused."""
    given, where = capacities(values, name, place)
    values = vector(values, name) if not where.all() else []
    listed = values if isinstance(values, list) else values.tolist()
    for index in np.flatnonzero(~where).tolist():
        if not foreign.is_missing(listed[index]):
            raise InputError(f"{place(index)} is infinite. For none, give None.")
    return given, where


def truths(values: Any, name: str, place: Place) -> Array:
    """A mask, in which what is missing is false."""
    if isinstance(values, np.ndarray) and values.dtype == bool and values.ndim == 1:
        return values.copy()
    values = vector(values, name)
    listed = values if isinstance(values, list) else values.tolist()
    listed = [False if foreign.is_missing(value) else value for value in listed]
    for index, value in enumerate(listed):
        if reason := truth_fault(value):
            raise InputError(f"{place(index)} {reason}")
    return np.array(listed, bool)


def indices(values: Any, name: str, what: str = "a node number") -> Array:
    """A copy of node or edge numbers, as ``int32``. Their upper range is the caller's to check."""
    is_array = type(values) is np.ndarray and values.dtype.kind == "i" and values.ndim == 1
    if is_array and _are_indices(values):
        own: Array = values.astype(np.int32)
        return own
    given = column(values, name, lambda index: f"{name}[{index}]")
    whole = given.scaled
    if whole.denominator == 1 and _are_indices(whole.values):
        return whole.values.astype(np.int32, copy=False)
    wrong = (whole.values < 0) | (whole.values >= limits.INDICES * whole.denominator)
    if whole.denominator != 1:
        wrong |= (
            integers.holding(whole.values, max(whole.denominator, 2**64)) % whole.denominator != 0
        )
    if wrong.any():
        index = int(np.argmax(wrong))
        raise InputError(f"{name}[{index}] is {brief(given.to_array()[index])}, not {what}")
    return (whole.values // whole.denominator).astype(np.int32)


def _are_indices(values: Array) -> bool:
    least, most = integers.extremes(values)
    return least >= 0 and most < limits.INDICES


def check_label(label: Any) -> None:
    try:
        hash(label)
    except TypeError:
        raise InputError(f"a node's label must be hashable, and {brief(label)} is not") from None
