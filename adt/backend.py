"""The backend: what makes containers, and runs the functions that use them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar, TypeVarTuple, cast

from mincostflow.adt.adjacency import AdjacencyMap
from mincostflow.adt.completion import completed
from mincostflow.adt.fifo import Fifo, ring_buffer
from mincostflow.adt.keys import INDEX
from mincostflow.adt.maps import Map, TotalMap
from mincostflow.adt.queue import PriorityQueue
from mincostflow.adt.sets import Set

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")


class Backend(Protocol):
    """Makes empty containers for the keys ``0 .. keys - 1``.

    ``limit`` promises that no value exceeds it in magnitude, which lets a backend store narrow
    words. ``None`` stands for ``largest``.

    A backend that can do more says so in an attribute ``capabilities``: see ``Capabilities``.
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
        """An empty priority queue."""

    def run(self, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """``function(*arguments)``. This is where a backend may compile."""


@dataclass(frozen=True, kw_only=True)
class Capabilities:
    """What a backend can do beyond the ``Backend`` protocol. By default, nothing."""

    compiles: bool = False
    """Whether ``run`` executes machine code, which cannot show its steps to a listener."""
    widest: int | None = None
    """The greatest ``limit`` that the factories take, if that is more than ``largest``."""
    has_graph: bool = False
    """Whether it has the factory ``graph(nodes, edges)``.

    That makes an adjacency map whose only update is ``load_ranges``, which allows a tighter layout.
    """
    has_fifo: bool = False
    """Whether it has the factory ``fifo(keys)``. If not, it gets ring buffers on its total maps."""
    has_read_only_map: bool = False
    """Whether it has ``read_only_map(array, limit)``: a total map that may share the array."""
    has_workspace: bool = False
    """Whether it has ``workspace(words)``, from which compiled code can make containers.

    It then also has ``prepared(function, fixed, others)``, which gives a ``Repeat`` or ``None``.
    """
    admit: Callable[[Any], None] | None = None
    """Raises ``BackendError`` for a container that ``run`` cannot take."""


def capabilities_of(backend: Backend) -> Capabilities:
    """What the backend declares, or else what its optional attributes show."""
    try:
        # A wrapper that forwards by ``__getattr__`` may override what the inner backend declares.
        declared = object.__getattribute__(backend, "capabilities")
    except AttributeError:
        declared = None
    if isinstance(declared, Capabilities):
        return declared
    return Capabilities(
        compiles=bool(getattr(backend, "compiles", False)),
        widest=getattr(backend, "widest", None),
        has_graph=getattr(backend, "graph", None) is not None,
        has_fifo=getattr(backend, "fifo", None) is not None,
        has_read_only_map=getattr(backend, "read_only_map", None) is not None,
        admit=getattr(backend, "_admit", None),
    )


def new_set(backend: Backend, keys: int) -> Set:
    """An empty set that has every derived operation, whichever backend makes it."""
    return completed(backend.set(keys), Set)


def new_map(backend: Backend, keys: int, limit: int | None = None) -> Map:
    """An empty partial map that has every derived operation."""
    return completed(backend.map(keys, limit), Map)


def new_fifo(backend: Backend, keys: int) -> Fifo:
    """Make an empty FIFO queue on any backend.

    Args:
        backend: The backend.
        keys: The keys will be below this number.

    Returns:
        The backend's own queue if it has one, and else a ring buffer over its total map.

    Examples:
        >>> from mincostflow.adt import new_fifo
        >>> new_fifo(mcf.get_backend("sorted"), 9).push(7).push(2).front()
        7
    """
    if not capabilities_of(backend).has_fifo:
        return new_ring_buffer(backend, keys)
    made: Fifo = cast(Any, backend).fifo(keys)
    return completed(made, Fifo)


def new_ring_buffer(backend: Backend, keys: int) -> Fifo:
    """An empty FIFO queue on one of the backend's total maps."""
    return ring_buffer(backend.total_map(keys, 0, INDEX), keys)


def new_adjacency_map(backend: Backend, nodes: int, edges: int) -> AdjacencyMap:
    """An adjacency map without edges that has every derived operation."""
    return completed(backend.adjacency_map(nodes, edges), AdjacencyMap)


def new_graph(backend: Backend, nodes: int, edges: int) -> AdjacencyMap:
    """Like ``new_adjacency_map``, for one that will be updated by ``load_ranges`` alone."""
    if not capabilities_of(backend).has_graph:
        return new_adjacency_map(backend, nodes, edges)
    made: AdjacencyMap = cast(Any, backend).graph(nodes, edges)
    return completed(made, AdjacencyMap)


def new_container(backend: Backend, factory: str, *arguments: Any) -> Any:
    """What the factory of this name makes, with every derived operation that algorithms get."""
    completing: dict[str, Callable[..., Any]] = {
        "set": new_set,
        "map": new_map,
        "fifo": new_fifo,
        "adjacency_map": new_adjacency_map,
        "graph": new_graph,
    }
    if factory in completing:
        return completing[factory](backend, *arguments)
    return getattr(backend, factory)(*arguments)
