"""The numbers that stand for nodes and edges, and two ways to read through them."""

from collections.abc import Callable, Iterator
from typing import Protocol, TypeVar

NONE = -1
"""Stands where a node or an edge is expected and there is none."""

FLAG = 1
"""The limit of a map that holds only -1, 0 and 1."""

INDEX = 2**31 - 1
"""The limit of a map that holds nodes, edges or counts of them."""

Container = TypeVar("Container")


class Lookup(Protocol):
    """A value for every key, which may be computed and not stored."""

    def __getitem__(self, key: int) -> int:
        """The value of ``key``."""


def walk(container: Container, first: int, after: Callable[[Container, int], int]) -> Iterator[int]:
    """``first``, ``after(container, first)`` and so on, up to ``NONE``.

    It is the one generator that compiles, and it allocates nothing there.
    """
    key = first
    while key != NONE:
        yield key
        key = after(container, key)
