"""Algorithms by backends: which cells there are, and measuring each without losing the others."""

import numbers
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from mincostflow._arguments import member
from mincostflow._compare.cell import FAILED, WRONG, Cell, Operations, Task
from mincostflow._registry import (
    available_algorithms,
    available_backends,
    get_algorithm,
    get_backend,
)
from mincostflow._solve import at_least
from mincostflow.core.errors import CertificateError, FlowError, InputError
from mincostflow.core.model.network import Network
from mincostflow.core.model.result import Balance


@dataclass(frozen=True)
class Grid:
    """The options of a comparison. Algorithms and backends are by the name in the table."""

    algorithms: dict[str, Any]
    backends: dict[str, Any]
    repeats: int
    time_limit: float | None
    balance: str
    memory: bool
    operations: bool

    @classmethod
    def of(
        cls,
        algorithms: Any,
        backends: Any,
        repeats: int,
        time_limit: float | None,
        balance: str,
        memory: bool,
        operations: bool,
    ) -> "Grid":
        """A grid whose options are all valid, so that none fails after minutes of measuring."""
        return cls(
            _by_name("algorithm", algorithms, available_algorithms, get_algorithm),
            _by_name("backend", backends, available_backends, get_backend),
            at_least(1, numbers.Integral, "repeats", repeats) or 1,
            at_least(0, numbers.Real, "time_limit", time_limit),
            member(Balance, "balance", balance),
            memory,
            operations,
        )

    def measure(
        self, name: str, network: Network, starting: Callable[[str], object] = lambda _: None
    ) -> Iterator[Cell]:
        """The cells of one network. ``starting`` is told of each before it is measured."""
        for algorithm_name, algorithm in self.algorithms.items():
            task = Task(network, algorithm, self.balance, self.time_limit)
            # Every backend takes the same steps, so one count serves the whole row.
            count = cache(task.operations)
            for backend_name, backend in self.backends.items():
                starting(f"{algorithm_name} on {backend_name}")
                blank = Cell(name, algorithm_name, backend_name, FAILED)
                yield self._filled(blank, task, backend, count)

    def _filled(
        self, cell: Cell, task: Task, backend: Any, count: Callable[[], Operations | None]
    ) -> Cell:
        try:
            cell = replace(cell, **task.timed(backend, self.repeats))
            if cell.finished and self.memory:
                cell = replace(cell, peak_bytes=task.peak_bytes(backend))
                if cell.peak_bytes is None:
                    cell = _noting(cell, "measuring memory met the time limit")
            if cell.finished and self.operations:
                cell = replace(cell, operations=count())
                if cell.operations is None:
                    cell = _noting(cell, "counting operations met the time limit")
            if cell.finished:
                cell = replace(cell, never_called=task.never_called(backend, cell.operations))
        except CertificateError as error:
            return _noting(replace(cell, status=WRONG), str(error))
        except Exception as error:
            kind = "" if isinstance(error, FlowError) else f"{type(error).__name__}: "
            return _noting(cell, f"{kind}{error}")
        return cell


def _noting(cell: Cell, note: str) -> Cell:
    return replace(cell, note=f"{cell.note}; {note}" if cell.note else note)


def _by_name(
    kind: str, given: Any, available: Callable[[], list[str]], find: Callable[[Any], Any]
) -> dict[str, Any]:
    if given is None:
        given = available()
    elif isinstance(given, str) or not isinstance(given, Iterable) or hasattr(given, "name"):
        given = [given]
    chosen: dict[str, Any] = {}
    for choice in given:
        found = choice if choice == "auto" else find(choice)
        name = choice if isinstance(choice, str) else found.name
        if chosen.setdefault(name, found) is not found:
            raise InputError(f"two {kind}s have the name {name!r}; give each a name of its own")
    if not chosen:
        raise InputError(f"there is no {kind} to compare; leave the option out to have them all")
    return chosen
