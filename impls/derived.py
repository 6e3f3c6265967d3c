"""Containers built from a backend's maps, whichever those are.

They are named tuples whose updates rebind their parts, so they are persistent over persistent maps,
and they compile over flat arrays. A named tuple cannot inherit, so each one names the derived
operations that it takes from its protocol.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from mincostflow.adt import FLAG, INDEX, NONE, AdjacencyMap, Backend, Map, Set, TotalMap

Class = TypeVar("Class", bound=type)


def inheriting(protocol: Any, *names: str) -> Callable[[Class], Class]:
    """A class decorator that copies the named methods from ``protocol``."""

    def decorate(cls: Class) -> Class:
        for name in names:
            setattr(cls, name, getattr(protocol, name))
        return cls

    return decorate


class DefaultingMap(TotalMap):
    """A total map over a partial one."""

    __slots__ = ("_default", "_entries", "_keys")

    def __init__(self, entries: Map, keys: int, default: int) -> None:
        self._entries, self._keys, self._default = entries, keys, default

    def __getitem__(self, key: int) -> int:
        return self._entries.lookup(key, self._default)

    def set(self, key: int, value: int) -> DefaultingMap:
        entries = self._entries.update(key, value)
        if entries is self._entries:
            return self
        return DefaultingMap(entries, self._keys, self._default)

    def to_list(self) -> list[int]:
        return [self[key] for key in range(self._keys)]

    def invariant(self) -> bool:
        return self._entries.invariant() and all(
            0 <= key < self._keys for key in self._entries.domain()
        )


@inheriting(Set, "union", "intersection", "difference", "filter", "for_all", "to_set")
class FlagSet(NamedTuple):
    """A flag per key. Updates take O(1); ``choose`` and ``to_list`` take O(keys)."""

    flags: TotalMap
    keys: int
    members: int

    @staticmethod
    def empty(backend: Backend, keys: int) -> Any:
        return FlagSet(backend.total_map(keys, 0, FLAG), keys, 0)

    def insert(self, key: int) -> FlagSet:
        members = self.members + 1 - self.flags[key]
        return FlagSet(self.flags.set(key, 1), self.keys, members)

    def delete(self, key: int) -> FlagSet:
        members = self.members - self.flags[key]
        return FlagSet(self.flags.set(key, 0), self.keys, members)

    def contains(self, key: int) -> bool:
        return self.flags[key] == 1

    def size(self) -> int:
        return self.members

    def choose(self) -> int:
        for key in range(self.keys):
            if self.contains(key):
                return key
        return NONE

    def to_list(self) -> list[int]:
        return [key for key in range(self.keys) if self.contains(key)]

    def invariant(self) -> bool:
        return self.flags.invariant() and self.members == len(self.to_list())


@inheriting(Map, "update_all", "maximum", "to_dict")
class FlagMap(NamedTuple):
    """A partial map as a total one, with a flag for the keys that count."""

    values: TotalMap
    present: FlagSet

    @staticmethod
    def empty(backend: Backend, keys: int, limit: int | None) -> Any:
        return FlagMap(backend.total_map(keys, 0, limit), FlagSet.empty(backend, keys))

    def update(self, key: int, value: int) -> FlagMap:
        return FlagMap(self.values.set(key, value), self.present.insert(key))

    def delete(self, key: int) -> FlagMap:
        return FlagMap(self.values, self.present.delete(key))

    def lookup(self, key: int, default: int) -> int:
        return self.values[key] if self.present.contains(key) else default

    def contains(self, key: int) -> bool:
        return self.present.contains(key)

    def domain(self) -> list[int]:
        return self.present.to_list()

    def invariant(self) -> bool:
        return self.values.invariant() and self.present.invariant()


@inheriting(AdjacencyMap, "add_undirected_edge", "neighbourhood")
class LinkedAdjacency(NamedTuple):
    """A doubly linked list of edges per node. Every update takes O(1)."""

    first: TotalMap
    last: TotalMap
    after: TotalMap
    before: TotalMap

    @staticmethod
    def empty(backend: Backend, nodes: int, edges: int) -> Any:
        sizes = (nodes, nodes, edges, edges)
        return LinkedAdjacency(*(backend.total_map(size, NONE, INDEX) for size in sizes))

    def add_edge(self, node: int, edge: int) -> LinkedAdjacency:
        return self.joined(node, self.last[node], edge).joined(node, edge, NONE)

    def delete_edge(self, node: int, edge: int) -> LinkedAdjacency:
        return self.joined(node, self.before[edge], self.after[edge])

    def joined(self, node: int, earlier: int, later: int) -> LinkedAdjacency:
        """The lists with ``later`` right after ``earlier``; ``NONE`` is either end."""
        first, last, after, before = self
        if earlier == NONE:
            first = first.set(node, later)
        else:
            after = after.set(earlier, later)
        if later == NONE:
            last = last.set(node, earlier)
        else:
            before = before.set(later, earlier)
        return LinkedAdjacency(first, last, after, before)

    def first_edge(self, node: int) -> int:
        return self.first[node]

    def next_edge(self, edge: int) -> int:
        return self.after[edge]

    def to_dict(self) -> dict[int, list[int]]:
        graph: Any = self
        heads = enumerate(self.first.to_list())
        return {node: graph.neighbourhood(node) for node, edge in heads if edge != NONE}

    def invariant(self) -> bool:
        return all(
            [self.before[edge] for edge in edges] + [self.last[node]] == [NONE, *edges]
            for node, edges in self.to_dict().items()
        )


class BinaryHeap(NamedTuple):
    """An implicit heap that knows the slot of each key. Updates take O(log n)."""

    keys: TotalMap
    priorities: TotalMap
    slots: TotalMap
    length: int

    @staticmethod
    def empty(backend: Backend, keys: int, limit: int | None) -> BinaryHeap:
        return BinaryHeap(
            backend.total_map(keys, 0, INDEX),
            backend.total_map(keys, 0, limit),
            backend.total_map(keys, NONE, INDEX),
            0,
        )

    def push(self, key: int, priority: int) -> BinaryHeap:
        slot = self.slots[key]
        if slot == NONE:
            slot = self.length
            self = self._replace(length=slot + 1)
        elif self.priorities[slot] <= priority:
            return self
        return self.raised(slot, key, priority)

    def pop(self) -> BinaryHeap:
        last = self.length - 1
        key, priority = self.keys[last], self.priorities[last]
        self = self._replace(slots=self.slots.set(self.keys[0], NONE), length=last)
        if last == 0:
            return self
        # The last entry belongs near the bottom, so sink the hole all the way and then rise.
        slot, child = 0, 1
        while child < last:
            child += self.precedes(child + 1, self.keys[child], self.priorities[child])
            if child == last:
                break
            self = self.placed(slot, self.keys[child], self.priorities[child])
            slot, child = child, 2 * child + 1
        return self.raised(slot, key, priority)

    def raised(self, slot: int, key: int, priority: int) -> BinaryHeap:
        """The heap with the entry put in the hole at ``slot``, or as far above as it belongs."""
        while slot > 0:
            parent = (slot - 1) >> 1
            if self.precedes(parent, key, priority):
                break
            self = self.placed(slot, self.keys[parent], self.priorities[parent])
            slot = parent
        return self.placed(slot, key, priority)

    def precedes(self, slot: int, key: int, priority: int) -> bool:
        own = self.priorities[slot]
        return (own < priority) | ((own == priority) & (self.keys[slot] < key))

    def placed(self, slot: int, key: int, priority: int) -> BinaryHeap:
        return BinaryHeap(
            self.keys.set(slot, key),
            self.priorities.set(slot, priority),
            self.slots.set(key, slot),
            self.length,
        )

    def least(self) -> int:
        return self.keys[0]

    def is_empty(self) -> bool:
        return self.length == 0

    def clear(self) -> BinaryHeap:
        slots = self.slots
        for slot in range(self.length):
            slots = slots.set(self.keys[slot], NONE)
        return self._replace(slots=slots, length=0)

    def to_dict(self) -> dict[int, int]:
        return {self.keys[slot]: self.priorities[slot] for slot in range(self.length)}

    def invariant(self) -> bool:
        return all(
            self.slots[self.keys[slot]] == slot
            and (
                slot == 0 or self.precedes((slot - 1) >> 1, self.keys[slot], self.priorities[slot])
            )
            for slot in range(self.length)
        )
