"""The backend: what makes containers, and runs the functions that use them."""

from collections.abc import Callable
from typing import Protocol, TypeVar, TypeVarTuple

from mincostflow.adt.adjacency import AdjacencyMap
from mincostflow.adt.completion import completed
from mincostflow.adt.maps import Map, TotalMap
from mincostflow.adt.queue import PriorityQueue
from mincostflow.adt.sets import Set

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")


class Backend(Protocol):
    """Makes empty containers for the keys ``0 .. keys - 1``.

    ``limit`` promises that no value exceeds it in magnitude, which lets a backend store narrow
    words. ``None`` stands for ``largest``.

    A backend with a ``largest`` may also have a ``widest``, and then takes limits up to that.

    A backend may have one more factory, ``graph(nodes, edges)``. It makes an adjacency map whose
    only update is ``load_ranges``, which allows a tighter layout.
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


def new_set(backend: Backend, keys: int) -> Set:
    """An empty set that has every derived operation, whichever backend makes it."""
    return completed(backend.set(keys), Set)


def new_map(backend: Backend, keys: int, limit: int | None = None) -> Map:
    """Likewise, an empty partial map."""
    return completed(backend.map(keys, limit), Map)


def new_adjacency_map(backend: Backend, nodes: int, edges: int) -> AdjacencyMap:
    """Likewise, an adjacency map without edges."""
    return completed(backend.adjacency_map(nodes, edges), AdjacencyMap)


def new_graph(backend: Backend, nodes: int, edges: int) -> AdjacencyMap:
    """Likewise, an adjacency map that will be updated by ``load_ranges`` alone."""
    make: Callable[[int, int], AdjacencyMap] = getattr(backend, "graph", backend.adjacency_map)
    return completed(make(nodes, edges), AdjacencyMap)
