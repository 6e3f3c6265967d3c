"""A persistent backend over the hash array mapped tries of ``immutables``."""

from __future__ import annotations

import immutables

import mincostflow as mcf
from mincostflow.adt import Map, Set


class TrieMap(Map):
    """Only the basic operations are here. The others come from the protocol."""

    def __init__(self, entries: immutables.Map[int, int]) -> None:
        self._entries = entries

    def update(self, key: int, value: int) -> TrieMap:
        return TrieMap(self._entries.set(key, value))

    def delete(self, key: int) -> TrieMap:
        return TrieMap(self._entries.delete(key)) if key in self._entries else self

    def lookup(self, key: int, default: int) -> int:
        return self._entries.get(key, default)

    def contains(self, key: int) -> bool:
        return key in self._entries

    def domain(self) -> list[int]:
        return sorted(self._entries)

    def invariant(self) -> bool:
        return min(self._entries, default=0) >= 0


class TrieSet(Set):
    """The keys of a trie, which knows its size."""

    def __init__(self, members: immutables.Map[int, None]) -> None:
        self._members = members

    def insert(self, key: int) -> TrieSet:
        return TrieSet(self._members.set(key, None))

    def delete(self, key: int) -> TrieSet:
        return TrieSet(self._members.delete(key)) if key in self._members else self

    def contains(self, key: int) -> bool:
        return key in self._members

    def size(self) -> int:
        return len(self._members)

    def to_list(self) -> list[int]:
        return sorted(self._members)

    def invariant(self) -> bool:
        return min(self._members, default=0) >= 0


BACKEND = mcf.assemble(
    "immutables",
    map=lambda keys, limit: TrieMap(immutables.Map()),
    set=lambda keys: TrieSet(immutables.Map()),
)
