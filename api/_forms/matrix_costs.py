"""An array of costs, rounded to integers in a backend's containers."""

import math
from typing import NamedTuple

import numpy as np

from mincostflow._engine.containers import array_of, lent
from mincostflow.adt import INDEX, Backend, TotalMap
from mincostflow.adt.backend import capabilities_of
from mincostflow.adt.keys import WORD
from mincostflow.algorithms.matrix.rounding import (
    FLOAT32,
    FLOAT64,
    INTEGERS,
    Encoding,
    Rounding,
    rounded_cells,
)
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import spell_short

_ENCODINGS = {"d": (FLOAT64, np.int64), "f": (FLOAT32, np.int32)}

_SAMPLE = 16


class _Spare(NamedTuple):
    backend: Backend
    keys: int
    values: TotalMap


_spare: list[_Spare] = []
"""The map that the last call has finished with, if it is small enough to keep."""


class RoundedCosts(NamedTuple):
    backend: Backend
    keys: int
    values: TotalMap
    """By cell. It may have further keys."""
    words: TotalMap
    """By cell: the encoding of the true cost."""
    rounding: Rounding
    scale: float
    """What the true costs were multiplied by."""

    def as_array(self, cells: int) -> Array:
        return array_of(self.values)[:cells]

    def release(self, kept_bytes: int) -> None:
        """Let the next call write over ``values``."""
        if 8 * self.keys <= kept_bytes and not _spare and capabilities_of(self.backend).compiles:
            _spare.append(_Spare(self.backend, self.keys, self.values))


def as_column(values: Array) -> Column:
    return Column.of_floats(values) if values.dtype.kind == "f" else Column(values)


def encoded(costs: Array) -> tuple[Array, Encoding]:
    """The bits of contiguous int64, float64 or float32 as a flat array of integers."""
    encoding, word = _ENCODINGS.get(costs.dtype.char) or (INTEGERS, np.int64)
    return costs.ravel().view(word), encoding


def in_words(values: Array) -> tuple[Array, Encoding]:
    """Like ``encoded``, but with 64 bits a value, in whichever shape and type is least work."""
    encoding, word = _ENCODINGS.get(values.dtype.char) or (INTEGERS, None)
    if values.itemsize == 8 and values.flags.c_contiguous:
        return values, encoding
    return np.ascontiguousarray(values if word is None else values.view(word), np.int64), encoding


def rounded_costs(
    cost: Array, rows: int, zeros: int, largest: int, backend: Backend, kept_bytes: int
) -> RoundedCosts | None:
    """Integers up to ``largest``, and then so many ``zeros``. ``None`` if there are none.

    No cycle has more ``rows``. Floats with few decimals become exact integers if they can.
    """
    keys, values = _map_for(cost.size + zeros, backend, kept_bytes)
    short = _as_integers(cost, rows) if cost.dtype.kind == "f" else None
    for source, unit, forbids in filter(None, (short, (cost, 1, False))):
        bits, encoding = encoded(source)
        words = lent(backend, bits, None if bits.itemsize == 8 else INDEX)
        values, rounding = backend.run(
            rounded_cells, words, encoding, cost.size, rows, zeros, largest, values
        )
        if rounding.largest:
            rounding = rounding._replace(forbids=rounding.forbids or forbids)
            return RoundedCosts(backend, keys, values, words, rounding, unit * 2.0**rounding.shift)
    return None


def _map_for(cells: int, backend: Backend, kept_bytes: int) -> tuple[int, TotalMap]:
    if 8 * cells <= kept_bytes:
        try:
            spare = _spare.pop()
        except IndexError:
            pass
        else:
            if spare.backend is backend and spare.keys >= cells:
                return spare.keys, spare.values
    return cells, backend.total_map(cells, 0, None)


def _as_integers(cost: Array, rows: int) -> tuple[Array, int, bool] | None:
    """Numerators and their denominator, and whether the highest cost is infinite.

    ``None`` if some float has many digits. A prohibitive cost may, as the largest word takes its
    place.
    """
    flat = cost.ravel()
    sample = flat[:: len(flat) // _SAMPLE + 1].tolist()
    top = max(sample)
    if flat.itemsize == 8 and any(value < top and len(repr(value)) > 16 for value in sample):
        return None
    least, most = flat.item(flat.argmin()), flat.item(flat.argmax())
    if not -math.inf < least < math.inf:
        return None
    if most < math.inf and (short := spell_short(flat)):
        return *short, False
    is_highest = flat == most
    others = np.where(is_highest, least, flat)
    if not most > 4 * rows * max(-least, others.item(others.argmax())):
        return None
    short = spell_short(others)
    return short and (np.where(is_highest, WORD, short[0]), short[1], most == math.inf)
