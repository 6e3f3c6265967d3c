"""One call of ``solve``: its options, its clock and its counts."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from mincostflow._engine.steps import Step, Watch
from mincostflow.adt import Backend, Event
from mincostflow.adt.meter import Meter
from mincostflow.algorithms import Algorithm, ForestSearch, PathSearch, depth_first, dijkstra
from mincostflow.core.model.instance import Instance
from mincostflow.core.reductions.expansion import Expansion

_MARKERS = (Event.START, Event.FINISH, Event.SEND_FLOW, Event.MAINTAIN_FOREST)
_NAMES = [f"{event.name.lower()}s" for event in Event]
_COUNTED = [(int(event), _NAMES[event]) for event in Event if event not in _MARKERS]


class Progress(NamedTuple):
    """How a solve is getting on."""

    seconds: float
    compiling: bool
    """Whether the one-time compilation is under way."""
    counts: dict[str, int]


def counts_of(meter: Meter, always: tuple[Event, ...] = ()) -> dict[str, int]:
    counts = {name: meter.cells[event] for event, name in _COUNTED if meter.cells[event]}
    return {_NAMES[event]: meter.cells[event] for event in always} | counts


@dataclass
class Job:
    """``None`` for the algorithm or the backend leaves the choice to us."""

    algorithm: Algorithm | None = None
    backend: Backend | None = None
    paths: PathSearch = dijkstra
    forest_paths: ForestSearch = depth_first
    fractional: bool = False
    check: bool = False
    threads: int | None = None
    time_limit: float | None = None
    observer: Callable[[Step], object] | None = None
    progress: Callable[[Progress], object] | None = None

    is_attended: bool = True
    """Whether even a small run must tick: for the clock, or because it may take any time."""
    network: Instance | None = None
    """The user's, in whose terms the observer sees the steps."""
    expansion: Expansion | None = None
    watch: Watch | None = None
    notes: dict[str, Any] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    began: float = field(default_factory=time.perf_counter)
    meters: list[Meter] = field(default_factory=list)

    @property
    def interpreted(self) -> bool:
        """Whether the options rule out compiled code."""
        return self.check or self.fractional or self.observer is not None

    @property
    def seconds(self) -> float:
        """The time so far, without loading or compiling code."""
        return max(
            0, time.perf_counter() - self.began - sum(m.compile_seconds for m in self.meters)
        )

    def meter(self, tick: Callable[[Meter], None] | None = None) -> Meter:
        """An observer for one run. By default it keeps the time limit and reports progress."""
        meter = Meter(tick=tick or self.tick)
        meter.is_attended = self.is_attended or tick is not None
        self.meters.append(meter)
        return meter

    def tick(self, meter: Meter) -> None:
        compiling = any(meter.compiling for meter in self.meters)
        if self.time_limit is not None and self.seconds >= self.time_limit:
            meter.stop()
        if self.progress:
            counts = counts_of(meter) or dict(self.counts)
            self.progress(Progress(time.perf_counter() - self.began, compiling, counts))

    def on_the_clock(self) -> AbstractContextManager[None]:
        """Within this, long work between algorithms reports progress and can raise ``Stopped``."""
        is_watched = self.time_limit is not None or self.progress is not None
        return self.meter().in_charge() if is_watched else nullcontext()

    def record(self, algorithm: Algorithm, backend: Backend, meter: Meter) -> None:
        """Add a finished run to the statistics."""
        self.notes.update(algorithm=algorithm.name, backend=backend.name)
        self.counts.update(counts_of(meter, algorithm.counts))

    def stats(self) -> dict[str, Any]:
        names = {name: self.notes[name] for name in ("algorithm", "backend")}
        how = {"interpreted": True} if any(meter.interpreted for meter in self.meters) else {}
        return {**names, "seconds": self.seconds, **self.counts, **self.notes, **how}

    def aside(self, algorithm: Algorithm | None = None) -> "Job":
        """For a problem of our own making: on this job's clock, but unseen and uncounted."""
        quiet: dict[str, Any] = {"fractional": False, "check": False, "observer": None}
        return replace(self, algorithm=algorithm, watch=None, notes={}, counts=Counter(), **quiet)
