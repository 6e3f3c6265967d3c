"""A backend put together from one factory per data type."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mincostflow.adt import AdjacencyMap, Backend, Map, PriorityQueue, Set, TotalMap
from mincostflow.adt.backend import Arguments, Result
from mincostflow.impls.derived import BinaryHeap, DefaultingMap, FlagSet, LinkedAdjacency


@dataclass(frozen=True)
class Assembly:
    """An interpreted backend. A part that is ``None`` is built from the maps."""

    name: str
    make_map: Callable[..., Map]
    make_set: Callable[..., Set] | None
    make_total_map: Callable[..., TotalMap] | None
    make_adjacency_map: Callable[..., AdjacencyMap] | None
    make_priority_queue: Callable[..., PriorityQueue] | None
    largest: int | None = None

    def set(self, keys: int) -> Set:
        return self.make_set(keys) if self.make_set else FlagSet.empty(self, keys)

    def map(self, keys: int, limit: int | None = None) -> Map:
        return self.make_map(keys, limit)

    def total_map(self, keys: int, default: int, limit: int | None = None) -> TotalMap:
        if self.make_total_map:
            return self.make_total_map(keys, default, limit)
        return DefaultingMap(self.map(keys, limit), keys, default)

    def adjacency_map(self, nodes: int, edges: int) -> AdjacencyMap:
        if self.make_adjacency_map:
            return self.make_adjacency_map(nodes, edges)
        made: AdjacencyMap = LinkedAdjacency.empty(self, nodes, edges)
        return made

    def priority_queue(self, keys: int, limit: int | None = None) -> PriorityQueue:
        if self.make_priority_queue:
            return self.make_priority_queue(keys, limit)
        return BinaryHeap.empty(self, keys, limit)

    def run(self, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        return function(*arguments)


def assemble(
    name: str,
    *,
    map: Callable[[int, int | None], Map],
    set: Callable[[int], Set] | None = None,
    total_map: Callable[[int, int, int | None], TotalMap] | None = None,
    adjacency_map: Callable[[int, int], AdjacencyMap] | None = None,
    priority_queue: Callable[[int, int | None], PriorityQueue] | None = None,
) -> Backend:
    """A backend made of the given factories, which take the arguments of ``Backend``'s methods.

    Only ``map`` is required: the other types are built on it unless given. A method of another
    backend is a factory too.

    >>> import mincostflow as mcf
    >>> plain, ordered = mcf.get_backend("dict"), mcf.get_backend("sorted")
    >>> mcf.assemble("mixed", map=plain.map, set=ordered.set).set(9).insert(4).to_list()
    [4]
    """
    parts: list[Any] = [map, set, total_map, adjacency_map, priority_queue]
    owners = (getattr(part, "__self__", None) for part in parts)
    limits = [owner.largest for owner in owners if owner and getattr(owner, "largest", None)]
    return Assembly(
        name, map, set, total_map, adjacency_map, priority_queue, min(limits, default=None)
    )
