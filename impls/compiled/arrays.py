"""The one container that the compiler knows: a total map over an array of machine words."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from mincostflow.adt import FLAG, INDEX, Event, TotalMap
from mincostflow.adt.errors import BackendError
from mincostflow.adt.meter import BUDGET, WORK

LARGEST = 2**63 - 1


class FlatMap(TotalMap):
    """A total map whose key is an offset. In compiled code it is a bare pointer."""

    __slots__ = ("_words", "address", "array", "bits")

    def __init__(self, array: NDArray[Any]) -> None:
        self.array = array
        self.address: int = array.__array_interface__["data"][0]
        self.bits = 8 * array.itemsize
        self._words = array.data

    @classmethod
    def filled(cls, keys: int, default: int, limit: int | None) -> Self:
        """A new map, in the narrowest words that hold ``limit``."""
        limit = LARGEST if limit is None else limit
        if limit > LARGEST:
            raise BackendError(f"numbers of {limit.bit_length()} bits do not fit machine words")
        dtype = np.int8 if limit <= FLAG else np.int32 if limit <= INDEX else np.int64
        # Zeroed pages cost no memory until they are written.
        return cls(np.full(keys, default, dtype) if default else np.zeros(keys, dtype))

    def __getitem__(self, key: int) -> int:
        return self._words[key]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.array, dtype=dtype, copy=copy)

    def set(self, key: int, value: int) -> Self:
        self._words[key] = value
        return self

    def poll(self, key: int) -> int:
        """The value of ``key``, read afresh because another thread may have written it."""
        return self._words[key]

    def load(self, values: Sequence[int]) -> Self:
        self.array[:] = values
        return self

    def to_list(self) -> list[int]:
        return self._words.tolist()

    def invariant(self) -> bool:
        return self.array.flags.c_contiguous and self.array.dtype.kind == "i"


class CellObserver(NamedTuple):
    """What compiled code gets in place of a ``Meter``: its cells."""

    cells: FlatMap

    def notify(self, event: Event, state: object) -> None:
        self.cells.add(event.value, 1)

    def spend(self, work: int) -> bool:
        return self.cells.add(WORK, work)[WORK] > self.cells.poll(BUDGET)
