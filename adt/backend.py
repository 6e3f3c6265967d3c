"""The backend: what makes containers, and runs the functions that use them."""

from collections.abc import Callable
from typing import Protocol, TypeVar, TypeVarTuple

from mincostflow.adt.adjacency import AdjacencyMap
from mincostflow.adt.maps import Map, TotalMap
from mincostflow.adt.queue import PriorityQueue
from mincostflow.adt.sets import Set

NONE = -1
"""Stands where a node or an edge is expected and there is none."""

FLAG = 1
"""The limit of a map that holds only -1, 0 and 1."""

INDEX = 2**31 - 1
"""The limit of a map that holds nodes, edges or counts of them."""

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")


class Backend(Protocol):
    """Makes empty containers for the keys ``0 .. keys - 1``.

    ``limit`` promises that no value exceeds it in magnitude, which lets a backend store narrow
    words. ``None`` asks for the widest values the backend has.
    """

    @property
    def name(self) -> str:
        """The name in listings and statistics."""

    @property
    def largest(self) -> int | None:
        """The largest integer the backend computes with; ``None`` if any exact number will do."""

    def set(self, keys: int) -> Set:
        """An empty set."""

    def map(self, keys: int, limit: int | None = None) -> Map:
        """An empty partial map."""

    def total_map(self, keys: int, default: int, limit: int | None = None) -> TotalMap:
        """A map with every key bound to ``default``."""

    def adjacency_map(self, nodes: int, edges: int) -> AdjacencyMap:
        """An adjacency map without edges."""

    def priority_queue(self, keys: int, limit: int | None = None) -> PriorityQueue:
        """An empty queue."""

    def run(self, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """``function(*arguments)``. This is where a backend may compile."""
