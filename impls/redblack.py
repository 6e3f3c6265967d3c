"""The ``redblack`` backend, and the list-backed set: the containers of the paper's own code.

All of them are persistent.
"""

from __future__ import annotations

from collections.abc import Callable

from mincostflow.adt import NONE, Map, PriorityQueue, Set
from mincostflow.impls import redblack_tree as rb
from mincostflow.impls.assembly import assemble
from mincostflow.impls.dict import UnorderedSet, least_between

__all__ = ["BACKEND", "list_set"]


class TreeMap(Map):
    """Lookups and updates take O(log n)."""

    __slots__ = ("_tree",)

    def __init__(self, tree: rb.Tree = None) -> None:
        self._tree = tree

    def update(self, key: int, value: int) -> TreeMap:
        return TreeMap(rb.update(self._tree, key, value))

    def delete(self, key: int) -> TreeMap:
        return TreeMap(rb.delete(self._tree, key))

    def clear(self) -> TreeMap:
        return TreeMap()

    def lookup(self, key: int, default: int) -> int:
        value: int = rb.lookup(self._tree, key, default)
        return value

    def contains(self, key: int) -> bool:
        return rb.lookup(self._tree, key, None) is not None

    def update_all(self, change: Callable[[int, int], int]) -> TreeMap:
        return TreeMap(rb.mapped(self._tree, change))

    def maximum(self) -> int:
        return max(self.to_dict().values())

    def to_dict(self) -> dict[int, int]:
        return dict(rb.items(self._tree))

    def domain(self) -> list[int]:
        return [key for key, _ in rb.items(self._tree)]

    def invariant(self) -> bool:
        return rb.invariant(self._tree)


class TreeSet(Set):
    """Membership, updates, ``choose`` and ``next_key`` take O(log n)."""

    def __init__(self, tree: rb.Tree = None, size: int = 0) -> None:
        self._tree, self._size = tree, size

    def insert(self, key: int) -> TreeSet:
        if self.contains(key):
            return self
        return TreeSet(rb.update(self._tree, key, True), self._size + 1)

    def delete(self, key: int) -> TreeSet:
        return TreeSet(rb.delete(self._tree, key), self._size - self.contains(key))

    def contains(self, key: int) -> bool:
        return bool(rb.lookup(self._tree, key, False))

    def size(self) -> int:
        return self._size

    def choose(self) -> int:
        return int(rb.least(self._tree))

    def next_key(self, start: int, stop: int) -> int:
        key: int = rb.ceiling(self._tree, start, stop)
        return key if key < stop else NONE

    def clear(self) -> TreeSet:
        return TreeSet()

    def to_list(self) -> list[int]:
        return [key for key, _ in rb.items(self._tree)]

    def invariant(self) -> bool:
        return rb.invariant(self._tree) and self._size == len(self.to_list())


class TreeQueue(PriorityQueue):
    """One tree keyed by (priority, key), and one from key to priority. Updates take O(log n)."""

    def __init__(self, order: rb.Tree = None, priorities: rb.Tree = None) -> None:
        self._order, self._priorities = order, priorities

    def push(self, key: int, priority: int) -> TreeQueue:
        order, present = self._order, rb.lookup(self._priorities, key, None)
        if present is not None:
            if present <= priority:
                return self
            order = rb.delete(order, (present, key))
        return TreeQueue(
            rb.update(order, (priority, key), None), rb.update(self._priorities, key, priority)
        )

    def least(self) -> int:
        return int(rb.least(self._order)[1])

    def pop(self) -> TreeQueue:
        first = rb.least(self._order)
        return TreeQueue(rb.delete(self._order, first), rb.delete(self._priorities, first[1]))

    def clear(self) -> TreeQueue:
        return TreeQueue()

    def is_empty(self) -> bool:
        return self._order is None

    def to_dict(self) -> dict[int, int]:
        return dict(rb.items(self._priorities))

    def invariant(self) -> bool:
        entries = sorted((priority, key) for key, priority in rb.items(self._priorities))
        agree = entries == [entry for entry, _ in rb.items(self._order)]
        return agree and rb.invariant(self._order) and rb.invariant(self._priorities)


class ListSet(UnorderedSet):
    """An unordered list without repeats. Membership, updates and searches take O(n)."""

    def __init__(self, keys: tuple[int, ...] = ()) -> None:
        self._keys = keys

    def insert(self, key: int) -> ListSet:
        return self if key in self._keys else ListSet((key, *self._keys))

    def delete(self, key: int) -> ListSet:
        return self.filter(lambda other: other != key)

    def filter(self, keep: Callable[[int], bool]) -> ListSet:
        return ListSet(tuple(filter(keep, self._keys)))

    def clear(self) -> ListSet:
        return ListSet()

    def next_key(self, start: int, stop: int) -> int:
        return least_between(self._keys, start, stop)

    def invariant(self) -> bool:
        return len(set(self._keys)) == len(self._keys)


def list_set(keys: int) -> Set:
    """Make an empty set on a list, as the paper keeps the active edges. It is for ``assemble``.

    Args:
        keys: How many keys there may be. A list does not need to know.

    Returns:
        A persistent set, whose operations take linear time.

    Examples:
        >>> from mincostflow.impls.redblack import list_set
        >>> printed = mcf.assemble("printed", map=mcf.get_backend("redblack").map, set=list_set)
        >>> printed.set(9).insert(7).insert(2).to_list()
        [2, 7]
    """
    return ListSet()


BACKEND = assemble(
    "redblack",
    set=lambda keys: TreeSet(),
    map=lambda keys, limit: TreeMap(),
    priority_queue=lambda keys, limit: TreeQueue(),
)
