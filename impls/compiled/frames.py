"""How values cross into compiled code and back: as one flat list of machine words.

A *shape* is a hashable description of a value that is enough to compile for it. It is a tuple whose
first item is one of the kinds below.
"""

import struct
from collections.abc import Iterator
from enum import IntEnum
from types import FunctionType
from typing import Any

import numpy as np

from mincostflow.adt.errors import BackendError
from mincostflow.adt.keys import Wide, widened
from mincostflow.adt.meter import Meter
from mincostflow.impls.compiled.arrays import LARGEST, CellObserver, FlatMap, wide_bits

Shape = tuple[Any, ...]

INTEGER, BOOLEAN, REAL, NOTHING = ("integer",), ("boolean",), ("real",), ("nothing",)
MAP = "map"  # (MAP, bits): two words, the address and the number of keys
WIDE = "wide"  # (WIDE, bits): a word for each 64 bits, the lowest first
FUNCTION = "function"  # (FUNCTION, function): no words
RECORD = "record"  # (RECORD, tuple class, *shapes of the fields)


class Frame:
    """The words of some arguments, and the maps that those words point into."""

    def __init__(self, arguments: tuple[Any, ...]) -> None:
        self.words: list[int] = []
        self.maps: dict[int, FlatMap] = {}
        self.meter: Meter | None = None
        self.shape = self._flatten(arguments)

    def _flatten(self, value: Any) -> Shape:
        if isinstance(value, FlatMap):
            self.maps[value.address] = value
            self.words += (value.address, len(value.array))
            return MAP, value.bits
        if isinstance(value, tuple):
            return RECORD, type(value), *map(self._flatten, value)
        if isinstance(value, int) and not isinstance(value, IntEnum):
            if type(value) is Wide or abs(value) > LARGEST:
                bits = wide_bits(max(abs(value), getattr(value, "limit", 0)))
                self.words += memoryview(value.to_bytes(bits // 8, "little", signed=True)).cast("q")
                return WIDE, bits
            self.words.append(value)
            return BOOLEAN if isinstance(value, bool) else INTEGER
        if isinstance(value, float):
            self.words += struct.unpack("q", struct.pack("d", value))
            return REAL
        if isinstance(value, FunctionType):
            return FUNCTION, value
        if isinstance(value, Meter) and not value.listeners:
            self.meter = value
            return self._flatten(CellObserver(FlatMap(np.frombuffer(value.cells, np.int64))))
        if value is None:
            return NOTHING
        raise BackendError(
            f"compiled code cannot take a {type(value).__name__}: it takes its own containers, "
            "numbers, functions, the observer, and tuples or named tuples of these"
        )

    def rebuild(self, shape: Shape, words: Iterator[int]) -> Any:
        """The value of this shape that ``words`` spell."""
        if shape[0] == MAP:
            address, _ = next(words), next(words)
            return self.maps[address]
        if shape[0] == RECORD:
            return tuple.__new__(shape[1], [self.rebuild(field, words) for field in shape[2:]])
        if shape[0] == WIDE:
            spelt = b"".join(struct.pack("q", next(words)) for _ in range(shape[1] // 64))
            return widened(int.from_bytes(spelt, "little", signed=True), 2 ** (shape[1] - 1) - 1)
        if shape == NOTHING:
            return None
        if shape == REAL:
            return struct.unpack("d", struct.pack("q", next(words)))[0]
        return bool(next(words)) if shape == BOOLEAN else next(words)


def word_count(shape: Shape) -> int:
    """How many words a value of this shape takes."""
    if shape[0] == RECORD:
        return sum(map(word_count, shape[2:]))
    if shape[0] == WIDE:
        return int(shape[1]) // 64
    return 2 if shape[0] == MAP else 0 if shape[0] == FUNCTION or shape == NOTHING else 1
