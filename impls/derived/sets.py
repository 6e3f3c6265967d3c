"""Sets over a total map."""

from __future__ import annotations

from typing import Any, NamedTuple

from mincostflow.adt import FLAG, NONE, Backend, Set, TotalMap
from mincostflow.adt.completion import deriving


@deriving(Set)
class FlagSet(NamedTuple):
    """A flag per key. Updates take O(1); finding a member, and ``clear``, take O(keys)."""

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

    def choose(self: Any) -> int:
        least: int = self.next_key(0, self.keys)
        return least

    def clear(self) -> FlagSet:
        return FlagSet(self.flags.fill(self.keys if self.members else 0, 0), self.keys, 0)

    def to_list(self) -> list[int]:
        return [key for key in range(self.keys) if self.contains(key)]

    def invariant(self) -> bool:
        return self.flags.invariant() and self.members == len(self.to_list())


@deriving(Set)
class BitSet(NamedTuple):
    """A tree of 32-bit words. Updates and ``next_key`` take O(log keys), and mostly one word.

    Bit p is bit ``p % 32`` of word ``p // 32``. Key k has the bit ``leaves + k``, and any lower bit
    p says that word p is not zero. So each level of the tree lies between two powers of two.
    """

    words: TotalMap
    leaves: int
    members: int

    @staticmethod
    def empty(backend: Backend, keys: int) -> Any:
        leaves = max(32, 1 << keys.bit_length())
        return BitSet(backend.total_map(leaves // 16, 0, 2**32 - 1), leaves, 0)

    def insert(self, key: int) -> BitSet:
        if self.contains(key):
            return self
        words, place = self.words, self.leaves + key
        while place:
            word = words[place >> 5]
            words = words.set(place >> 5, word | 1 << (place & 31))
            place = 0 if word else place >> 5
        return BitSet(words, self.leaves, self.members + 1)

    def delete(self, key: int) -> BitSet:
        if not self.contains(key):
            return self
        words, place = self.words, self.leaves + key
        while place:
            word = words[place >> 5] - (1 << (place & 31))
            words = words.set(place >> 5, word)
            place = 0 if word else place >> 5
        return BitSet(words, self.leaves, self.members - 1)

    def contains(self, key: int) -> bool:
        return self.words[(self.leaves + key) >> 5] >> (key & 31) & 1 == 1

    def size(self) -> int:
        return self.members

    def next_key(self, start: int, stop: int) -> int:
        if start >= stop:
            return NONE
        place = self.leaves + start
        rest = self.words[place >> 5] >> (place & 31)
        while not rest:
            place = (place >> 5) + 1
            if place & (place - 1) == 0:
                return NONE
            rest = self.words[place >> 5] >> (place & 31)
        place += _lowest_bit(rest)
        while place < self.leaves:
            place = 32 * place + _lowest_bit(self.words[place])
        return place - self.leaves if place - self.leaves < stop else NONE

    def choose(self) -> int:
        return self.next_key(0, self.leaves)

    def clear(self) -> BitSet:
        words, place = self.words, 0
        while words[0]:
            while 32 * place < self.leaves and words[place]:
                place = 32 * place + _lowest_bit(words[place])
            words = words.set(place, 0).add(place >> 5, -(1 << (place & 31)))
            place >>= 5
        return BitSet(words, self.leaves, 0)

    def to_list(self) -> list[int]:
        keys, key = [], self.choose()
        while key != NONE:
            keys.append(key)
            key = self.next_key(key + 1, self.leaves)
        return keys

    def invariant(self) -> bool:
        words = self.words.to_list()
        marked = [words[place >> 5] >> (place & 31) & 1 for place in range(1, len(words))]
        return (
            self.words.invariant()
            and marked == [word != 0 for word in words[1:]]
            and self.members == sum(word.bit_count() for word in words[self.leaves // 32 :])
        )


def _lowest_bit(word: int) -> int:
    return (word & -word).bit_length() - 1
