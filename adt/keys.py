"""The numbers that stand for nodes and edges, and two ways to read through them."""

from collections.abc import Callable, Iterator
from typing import Protocol, TypeVar

NONE = -1
"""Stands where a node or an edge is expected and there is none."""

FLAG = 1
"""The limit of a map that holds only -1, 0 and 1."""

INDEX = 2**31 - 1
"""The limit of a map that holds nodes, edges or counts of them."""

WORD = 2**63 - 1
"""The limit of a machine word. A map or a number with a greater limit is *wide*."""

Container = TypeVar("Container")


def if_wide(limit: int | None) -> int | None:
    """``limit`` if it exceeds a machine word, and else ``None``, which asks for a whole word."""
    return limit if limit is not None and limit > WORD else None


def alike(cost: int, amount: int) -> tuple[int, int]:
    """Limits for costs and amounts, of which one exceeds a machine word.

    They are raised so that few pairs of word sizes ever need compiling.
    """
    return (max(cost, amount),) * 2 if cost > WORD else (WORD, amount)


class Wide(int):
    """An integer that compiled code holds in a word for ``limit``, however small it is itself."""

    limit: int


def widened(value: int, limit: int | None) -> int:
    """``value``, marked so that compiled code computes with it in words that hold ``limit``."""
    if limit is None or limit <= WORD:
        return value
    number = Wide(value)
    number.limit = limit
    return number


class Lookup(Protocol):
    """A value for every key, which may be computed and not stored."""

    def __getitem__(self, key: int) -> int:
        """The value of ``key``."""


def walk(container: Container, first: int, after: Callable[[Container, int], int]) -> Iterator[int]:
    """Loop over a chain of keys. This is the one generator that compiles.

    Args:
        container: What holds the chain.
        first: The first key, or ``NONE`` for an empty chain.
        after: A function from the container and a key to the next key, or to ``NONE`` at the end.

    Returns:
        An iterator over the keys.

    Examples:
        >>> from mincostflow.adt import NONE, walk
        >>> list(walk([2, NONE, 1], 0, lambda links, key: links[key]))
        [0, 2, 1]
    """
    key = first
    while key != NONE:
        yield key
        key = after(container, key)
