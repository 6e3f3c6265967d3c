"""Arithmetic on integer arrays that never wraps: machine words if safe, else big integers."""

import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

WORD = 2**63 - 1

_ZERO = np.int64(0)
_LIMB_BITS, _PRODUCTS = 21, 2**14
"""A word holds the sum of so many products of limbs, and they stay in the cache."""
_FEW = 128
"""Up to this many values, Python adds them up before numpy has started."""


def zeros(count: int) -> Array:
    """Read-only zeros that take no memory."""
    return repeated(_ZERO, count)


def repeated(one: np.generic, count: int) -> Array:
    """Like ``np.broadcast_to``, which takes ten times as long."""
    return np.ndarray(count, one.dtype, one, 0, (0,))


def extremes(values: Array) -> tuple[int, int]:
    """The least and the largest value; both 0 if there is none."""
    if not len(values):
        return 0, 0
    if values.strides == (0,):
        return int(values.item(0)), int(values.item(0))
    return int(values.item(values.argmin())), int(values.item(values.argmax()))


def magnitude(values: Array) -> int:
    """The largest absolute value."""
    least, most = extremes(values)
    return max(-least, most)


def holding(values: Array, bound: int) -> Array:
    """The values in a dtype that can also hold every integer up to ``bound`` in magnitude."""
    return values.astype(np.int64 if bound <= WORD else object, copy=False)


def from_python(values: list[int]) -> Array:
    try:
        return np.array(values, dtype=np.int64)
    except OverflowError:
        return np.array(values, dtype=object)


def times(values: Array, factor: int) -> Array:
    if factor == 1:
        return values
    largest = magnitude(values)
    return holding(values, largest * abs(factor)) * factor if largest else values


def plus(left: Array, right: Array, sign: int = 1) -> Array:
    """``left + sign * right``, for a sign of 1 or -1."""
    more = magnitude(right)
    if more == 0:
        return left
    bound = magnitude(left) + more
    left, right = holding(left, bound), holding(right, bound)
    return np.asarray(left + right if sign > 0 else left - right)


def total(values: Array) -> int:
    if len(values) <= _FEW or values.dtype.kind == "O":
        return int(sum(values.tolist()))
    words = values.astype(np.int64, copy=False)
    if magnitude(values) * len(values) <= WORD:
        return int(words.sum())
    return (int((words >> 32).sum()) << 32) + int((words & (2**32 - 1)).sum())


def absolute_total(values: Array) -> int:
    if len(values) <= _FEW or values.dtype.kind == "O":
        return int(sum(map(abs, values.tolist())))
    return total(np.abs(holding(values, magnitude(values))))


def dot(left: Array, right: Array) -> int:
    if len(left) <= _FEW:
        return int(sum(map(operator.mul, left.tolist(), right.tolist())))
    bound = (magnitude(left) + 1) * (magnitude(right) + 1) * len(left)
    if bound <= WORD or object in (left.dtype, right.dtype):
        return int(np.dot(holding(left, bound), holding(right, bound)))
    total = 0
    for first in range(0, len(left), _PRODUCTS):
        one, other = (_limbs(values[first : first + _PRODUCTS]) for values in (left, right))
        for (low, high), part in np.ndenumerate(np.einsum("ik,jk->ij", one, other)):
            total += int(part) << _LIMB_BITS * (low + high)
    return total


def _limbs(values: Array) -> Array:
    """Three rows, the lowest first. Only the highest has a sign."""
    limbs = values.astype(np.int64, copy=False) >> _LIMB_BITS * np.arange(3)[:, None]
    limbs[:2] &= 2**_LIMB_BITS - 1
    return limbs


def net_outflow(nodes: int, tail: Array, head: Array, flow: Array) -> Array:
    """For each node, the flow that leaves it less the flow that enters it."""
    used = np.flatnonzero(flow != 0)
    amounts = holding(flow[used], magnitude(flow[used]) * len(used))
    outflow = np.zeros(nodes, amounts.dtype)
    np.add.at(outflow, tail[used], amounts)
    np.subtract.at(outflow, head[used], amounts)
    return outflow


def distinct(values: Array) -> Array:
    """The values, rising and without repeats. ``np.unique`` first imports all of ``numpy.ma``."""
    rising = np.sort(values)
    return np.asarray(rising[np.append(True, rising[1:] != rising[:-1])[: len(rising)]])
