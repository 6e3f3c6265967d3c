"""A backend put together from one factory per data type."""

import importlib
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any, SupportsIndex

from mincostflow.adt import (
    AdjacencyMap,
    Backend,
    Capabilities,
    Fifo,
    Map,
    PriorityQueue,
    Set,
    TotalMap,
)
from mincostflow.adt.adjacency import BasicAdjacencyMap
from mincostflow.adt.backend import Arguments, Result, capabilities_of, new_ring_buffer
from mincostflow.adt.completion import completed, is_derived, methods_of
from mincostflow.adt.errors import BackendError
from mincostflow.adt.fifo import BasicFifo
from mincostflow.adt.maps import BasicMap, BasicTotalMap
from mincostflow.adt.pickling import by_reference
from mincostflow.adt.queue import BasicPriorityQueue
from mincostflow.adt.sets import BasicSet
from mincostflow.impls.derived import DEFAULTS, PARTS, Part
from mincostflow.impls.derived.maps import DefaultingMap

BUILT_IN = ("dict", "persistent", "sorted", "redblack", "compiled")

FACTORIES: dict[str, tuple[Any, tuple[Any, ...]]] = {
    "set": (Set, (1,)),
    "map": (Map, (1, None)),
    "total_map": (TotalMap, (1, 0, None)),
    "adjacency_map": (AdjacencyMap, (1, 1)),
    "priority_queue": (PriorityQueue, (1, None)),
    "fifo": (Fifo, (1,)),
}
"""For each factory, its protocol and the arguments of a small container."""


@dataclass(frozen=True, eq=False)
class Assembly:
    """A factory that is not among ``parts`` is the base's, or else is built on the maps."""

    name: str
    parts: dict[str, Callable[..., Any]]
    base: Any = None
    largest: int | None = None

    def set(self, keys: int) -> Set:
        made: Set = self._make("set", keys)
        return made

    def map(self, keys: int, limit: int | None = None) -> Map:
        made: Map = self._make("map", keys, limit)
        return made

    def total_map(self, keys: int, default: int, limit: int | None = None) -> TotalMap:
        if "total_map" not in self.parts and not self.base:
            return DefaultingMap(self.map(keys, limit), keys, default)
        made: TotalMap = self._make("total_map", keys, default, limit)
        return made

    def adjacency_map(self, nodes: int, edges: int) -> AdjacencyMap:
        made: AdjacencyMap = self._make("adjacency_map", nodes, edges)
        return made

    def graph(self, nodes: int, edges: int) -> AdjacencyMap:
        if "adjacency_map" in self.parts or (self.base and not self._inherited.has_graph):
            return self.adjacency_map(nodes, edges)
        made: AdjacencyMap = self._make("graph", nodes, edges)
        return made

    def priority_queue(self, keys: int, limit: int | None = None) -> PriorityQueue:
        made: PriorityQueue = self._make("priority_queue", keys, limit)
        return made

    def fifo(self, keys: int) -> Fifo:
        if "fifo" not in self.parts and not self._inherited.has_fifo:
            return new_ring_buffer(self, keys)
        made: Fifo = self._make("fifo", keys)
        return made

    def run(self, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        result: Result = self.base.run(function, *arguments) if self.base else function(*arguments)
        return result

    @cached_property
    def capabilities(self) -> Capabilities:
        return Capabilities(
            compiles=self.compiles,
            widest=self.widest,
            has_graph=True,
            has_fifo=True,
            has_read_only_map=self.read_only_map is not None,
            admit=self._inherited.admit,
        )

    @property
    def compiles(self) -> bool:
        return self._inherited.compiles

    @property
    def widest(self) -> int | None:
        """Only our own parts are known to hold numbers beyond a machine word."""
        return self._inherited.widest if is_built_in(self) else None

    @property
    def read_only_map(self) -> Callable[[Any, int | None], TotalMap] | None:
        is_inherited = self._inherited.has_read_only_map and "total_map" not in self.parts
        return self.base.read_only_map if is_inherited else None

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        if is_built_in(self):
            return built_in, (self.name,)
        return by_reference(self, self.parts.values()) or super().__reduce_ex__(protocol)

    def _make(self, factory: str, *arguments: Any) -> Any:
        if factory in self.parts:
            made = self.parts[factory](*arguments)
            return completed(made, FACTORIES[factory][0]) if isinstance(made, tuple) else made
        if self.base:
            return getattr(self.base, factory)(*arguments)
        return DEFAULTS[factory](self, *arguments)

    @property
    def _inherited(self) -> Capabilities:
        return capabilities_of(self.base) if self.base else Capabilities()

    def _admit(self, container: Any) -> None:
        if admit := self._inherited.admit:
            admit(container)


def assemble(
    name: str,
    *,
    map: Callable[[int, int | None], BasicMap] | None = None,
    set: Callable[[int], BasicSet] | None = None,
    total_map: Callable[[int, int, int | None], BasicTotalMap] | None = None,
    adjacency_map: Callable[[int, int], BasicAdjacencyMap] | None = None,
    priority_queue: Callable[[int, int | None], BasicPriorityQueue] | None = None,
    fifo: Callable[[int], BasicFifo] | None = None,
    base: str | Backend | None = None,
) -> Backend:
    """Make a backend from factories of containers.

    A method of another backend is a factory too. Keys are the integers below ``keys``, and
    ``limit`` bounds the magnitude of the values.

    Args:
        name: What statistics and comparisons call the backend.
        map: ``map(keys, limit)`` gives an empty ``Map``.
        set: ``set(keys)`` gives an empty ``Set``.
        total_map: ``total_map(keys, default, limit)`` gives a ``TotalMap`` that has the default at
            every key.
        adjacency_map: ``adjacency_map(nodes, edges)`` gives an ``AdjacencyMap`` without edges.
        priority_queue: ``priority_queue(keys, limit)`` gives an empty ``PriorityQueue``.
        fifo: ``fifo(keys)`` gives an empty ``Fifo``.
        base: A backend, or the name of a built-in one, that supplies the other parts and ``run``.
            So on ``"compiled"`` the result compiles. Without a base it is interpreted, ``map`` is
            required, and the other parts are built on that.

    Returns:
        A backend to give to ``solve`` or ``compare``.

    Raises:
        TypeError: There is neither a base nor a map.
        BackendError: The base is unknown, or a part lacks an operation or cannot be compiled.

    Examples:
        >>> mixed = mcf.assemble("mixed", base="dict", set=mcf.get_backend("sorted").set)
        >>> mcf.solve(mcf.generate("grid", 16), "ssp", mixed).stats["backend"]
        'mixed'
    """
    given: list[Any] = [set, map, total_map, adjacency_map, priority_queue, fifo]
    parts = {
        factory: part for factory, part in zip(FACTORIES, given, strict=True) if part is not None
    }
    if base is None and map is None:
        raise TypeError("assemble needs a base, or a map to build the other parts on")
    base = built_in(base) if isinstance(base, str) else base
    owners = [getattr(part, "__self__", None) for part in parts.values()]
    limits = [limit for owner in (base, *owners) if (limit := getattr(owner, "largest", None))]
    backend = Assembly(name, parts, base, min(limits, default=None))
    if base is not None:
        for factory in parts:
            _try_out(backend, factory)
    elif all(owner is not None and capabilities_of(owner).compiles for owner in owners):
        message = f'backend {name!r} is interpreted, though its parts compile: add base="compiled"'
        warnings.warn(message, stacklevel=2)
    return backend


@cache
def built_in(name: str) -> Backend:
    """One of our backends. Each ``+part`` after its name swaps in one of the derived containers."""
    first, *swapped = name.split("+")
    if first not in BUILT_IN:
        raise BackendError(
            f"no built-in backend is called {first!r}: choose from {', '.join(BUILT_IN)}, "
            "or pass the backend itself, as get_backend finds it"
        )
    base: Backend = importlib.import_module(f"mincostflow.impls.{first}").BACKEND
    for part in swapped:
        if part not in PARTS:
            raise BackendError(f"no part is called {part!r}: choose from {', '.join(PARTS)}")
    return with_parts(name, base, [PARTS[part] for part in swapped]) if swapped else base


def with_parts(name: str, base: Backend, parts: list[Part]) -> Backend:
    """``base`` with these parts, which are built on its own containers."""
    return assemble(name, base=base, **{part.factory: partial(part.make, base) for part in parts})


def is_built_in(backend: Backend) -> bool:
    first, *swapped = str(backend.name).split("+")
    is_ours = first in BUILT_IN and all(part in PARTS for part in swapped)
    return is_ours and built_in(backend.name) is backend


def _try_out(backend: Assembly, factory: str) -> None:
    """Refuse now, and by name, a part that would fail somewhere in a solve."""
    protocol, arguments = FACTORIES[factory]
    made = getattr(backend, factory)(*arguments)
    who = f"the {factory} of backend {backend.name!r}, a {type(made).__name__},"
    basic = (name for name, method in methods_of(protocol).items() if not is_derived(method))
    if missing := [name for name in basic if not hasattr(made, name)]:
        raise BackendError(f"{who} is no {protocol.__name__}: it lacks {', '.join(missing)}")
    try:
        backend._admit(made)
    except BackendError as error:
        raise BackendError(f"{who} cannot be compiled: {error}") from None
