"""A priority queue that compiles: a named tuple over the compiled backend's total maps."""

from typing import NamedTuple

import mincostflow as mcf
from mincostflow.adt import INDEX, NONE, TotalMap

COMPILED = mcf.get_backend("compiled")


class Tournament(NamedTuple):
    """Key k starts at place ``leaves + k``. Place p holds the winner of places 2p and 2p + 1."""

    winner: TotalMap
    priority: TotalMap
    leaves: int

    def push(self, key: int, priority: int) -> "Tournament":
        if self.winner[self.leaves + key] != NONE and self.priority[key] <= priority:
            return self
        return self._replace(priority=self.priority.set(key, priority)).replayed(key, key)

    def pop(self) -> "Tournament":
        return self.replayed(self.least(), NONE)

    def replayed(self, key: int, entrant: int) -> "Tournament":
        place = self.leaves + key
        winner = self.winner.set(place, entrant)
        while place > 1:
            entrant, place = self.better(entrant, winner[place ^ 1]), place // 2
            winner = winner.set(place, entrant)
        return self._replace(winner=winner)

    def better(self, one: int, other: int) -> int:
        if one == NONE or other == NONE:
            return max(one, other)
        return one if (self.priority[one], one) < (self.priority[other], other) else other

    def least(self) -> int:
        return self.winner[1]

    def is_empty(self) -> bool:
        return self.winner[1] == NONE

    def to_dict(self) -> dict[int, int]:
        return {key: self.priority[key] for key in self.winner.to_list() if key != NONE}

    def invariant(self) -> bool:
        won = self.winner
        return all(won[p] == self.better(won[2 * p], won[2 * p + 1]) for p in range(1, self.leaves))


def tournament(keys: int, limit: int | None) -> Tournament:
    winner = COMPILED.total_map(2 * keys + 2, NONE, INDEX)
    return Tournament(winner, COMPILED.total_map(keys, 0, limit), keys + 1)


BACKEND = mcf.assemble("tournament", base="compiled", priority_queue=tournament)
