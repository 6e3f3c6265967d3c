"""The one container that the compiler knows: a total map over an array of machine words."""

from collections.abc import Sequence
from types import FunctionType
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from mincostflow.adt import FLAG, INDEX, Event, TotalMap, add_along, least_slack
from mincostflow.adt.errors import BackendError
from mincostflow.adt.meter import BUDGET, WORK

LARGEST = 2**63 - 1

LANES = 16
"""The width of the vector operations. Arrays have that many spare words for them to overhang."""

# The same code as another function, for which the compiler substitutes nothing.
_least_slack = FunctionType(least_slack.__code__, least_slack.__globals__)


def word_for(limit: int | None) -> type[np.signedinteger[Any]]:
    """The narrowest word that holds ``limit``."""
    if limit is None:
        return np.int64
    if limit > LARGEST:
        raise BackendError(f"numbers of {limit.bit_length()} bits do not fit machine words")
    return np.int8 if limit <= FLAG else np.int32 if limit <= INDEX else np.int64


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
        dtype = word_for(limit)
        # Zeroed pages cost no memory until they are written.
        words = np.full(keys + LANES, default, dtype) if default else np.zeros(keys + LANES, dtype)
        return cls(words[:keys])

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

    # The compiler has vector code for the next three. These say what that code must do.

    def least_slack_by_lanes(
        self, tail: TotalMap, head: TotalMap, cost: TotalMap, start: int, stop: int
    ) -> int:
        best: int = _least_slack(self, tail, head, cost, start, stop)
        return best

    def steps_up_by_one(self, first: int) -> int:
        """How many keys from ``first`` on, at most ``LANES``, are bound to the key after them."""
        steps = 0
        while steps < LANES and self[first + steps] == first + steps + 1:
            steps += 1
        return steps

    def add_to_lanes(self, first: int, count: int, amount: int) -> Self:
        for key in range(first, first + count):
            self = self.add(key, amount)
        return self

    def load(self, values: Sequence[int]) -> Self:
        self.array[:] = values
        return self

    def to_list(self) -> list[int]:
        return self._words.tolist()

    def invariant(self) -> bool:
        return self.array.flags.c_contiguous and self.array.dtype.kind == "i"


def _flat_least_slack(
    potential: FlatMap, tail: FlatMap, head: FlatMap, cost: FlatMap, start: int, stop: int
) -> int:
    if stop - start < LANES:
        short: int = _least_slack(potential, tail, head, cost, start, stop)
        return short
    return potential.least_slack_by_lanes(tail, head, cost, start, stop)


def _flat_add_along(
    potential: FlatMap, successor: FlatMap, first: int, count: int, amount: int
) -> FlatMap:
    """Where the successors are consecutive keys, a whole vector of them takes one step."""
    key = first
    while count > 0:
        steps = successor.steps_up_by_one(key)
        if steps == LANES and count > LANES:
            potential = potential.add_to_lanes(key, LANES, amount)
            key, count = key + LANES, count - LANES
        else:
            run = min(steps + 1, count, LANES)
            potential = potential.add_to_lanes(key, run, amount)
            key, count = successor[key + run - 1], count - run
    return potential


VECTORISED: dict[Any, Any] = {least_slack: _flat_least_slack, add_along: _flat_add_along}
"""What the compiler puts in the place of a function when all its maps are flat."""


class CellObserver(NamedTuple):
    """What compiled code gets in place of a ``Meter``: its cells."""

    cells: FlatMap

    def notify(self, event: Event, state: object) -> None:
        self.cells.add(event.value, 1)

    def spend(self, work: int) -> bool:
        return self.cells.add(WORK, work)[WORK] > self.cells.poll(BUDGET)
