"""The backend itself: it makes flat containers, and finds or compiles a kernel for each run."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np

from mincostflow.adt import AdjacencyMap, Map, PriorityQueue, Set, TotalMap
from mincostflow.adt.backend import Arguments, Result
from mincostflow.adt.meter import Meter
from mincostflow.adt.pickling import by_reference
from mincostflow.impls.compiled import cache, settings
from mincostflow.impls.compiled.arrays import LARGEST, WIDEST, FlatMap, WideMap, word_for
from mincostflow.impls.compiled.frames import Frame, Shape
from mincostflow.impls.compiled.sources import Sources
from mincostflow.impls.derived import DEFAULTS

if TYPE_CHECKING:
    from mincostflow.impls.compiled.machine import Kernel

_TICK_SECONDS = 0.005
_BRIEF_WORDS = 10_000_000

_kernels: dict[tuple[Any, Shape, bool], "Kernel"] = {}


@dataclass(frozen=True)
class CompiledBackend:
    """With ``checked``, the code tests every index and every narrowing store, at some cost."""

    name: str = "compiled"
    checked: bool = False
    largest: int | None = LARGEST
    compiles = True
    widest = WIDEST

    def set(self, keys: int) -> Set:
        made: Set = DEFAULTS["set"](self, keys)
        return made

    def map(self, keys: int, limit: int | None = None) -> Map:
        made: Map = DEFAULTS["map"](self, keys, limit)
        return made

    def total_map(self, keys: int, default: int, limit: int | None = None) -> TotalMap:
        kind = FlatMap if limit is None or limit <= LARGEST else WideMap
        return kind.filled(keys, default, limit)

    def read_only_map(self, values: Any, limit: int | None) -> TotalMap:
        """A map of an array's values, without a copy if its words are right. Nobody may set it."""
        if limit is not None and limit > LARGEST:
            return WideMap.filled(len(values), 0, limit).load(values)
        return FlatMap(np.ascontiguousarray(values, word_for(limit)))

    def adjacency_map(self, nodes: int, edges: int) -> AdjacencyMap:
        made: AdjacencyMap = DEFAULTS["adjacency_map"](self, nodes, edges)
        return made

    def graph(self, nodes: int, edges: int) -> AdjacencyMap:
        made: AdjacencyMap = DEFAULTS["graph"](self, nodes, edges)
        return made

    def priority_queue(self, keys: int, limit: int | None = None) -> PriorityQueue:
        made: PriorityQueue = DEFAULTS["priority_queue"](self, keys, limit)
        return made

    def run(self, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        frame = Frame(arguments)
        key = (function, frame.shape, self.checked)
        if key not in _kernels:
            if settings.jit_is_disabled():
                return function(*arguments)
            _kernels[key] = _find_kernel(*key)
        kernel = _kernels[key]
        is_brief = not frame.meter and sum(len(m.array) for m in frame.maps.values()) < _BRIEF_WORDS
        result: Result = kernel(frame) if is_brief else _watch(kernel, frame)
        return result

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        return by_reference(self, [type(self)]) or super().__reduce_ex__(protocol)

    def _admit(self, container: Any) -> None:
        """Raise ``BackendError`` unless compiled code can take ``container``."""
        Frame((container,))


def _find_kernel(function: Any, shape: Shape, checked: bool) -> "Kernel":
    meter = Meter.current()
    with meter.loading():
        from mincostflow.impls.compiled import machine

        sources = Sources(function, shape, checked)
        key = machine.cache_key(sources.fingerprint)
        if payload := cache.fetch(key):
            return machine.load(payload, sources.classes)
        meter.compiling = True
        meter.tick()
        from mincostflow.impls.compiled.compiler import compile_kernel

        kernel, payload = compile_kernel(function, shape, checked, sources)
        if payload:
            cache.store(key, payload)
        return kernel


def _watch(kernel: "Kernel", frame: Frame) -> Any:
    """Run the kernel in a thread of its own, so that this one can tick and take Ctrl-C."""
    meter = frame.meter or Meter.current()
    outcome: list[Any] = []
    finished = threading.Event()

    def work() -> None:
        try:
            outcome.append(kernel(frame))
        except BaseException as error:
            outcome.append(error)
        finished.set()

    meter.tick()
    try:
        threading.Thread(target=work, name="mincostflow").start()
        while not finished.wait(_TICK_SECONDS):
            meter.tick()
    except BaseException:
        meter.stop()
        raise
    if isinstance(outcome[0], BaseException):
        raise outcome[0]
    return outcome[0]


BACKEND = CompiledBackend()
