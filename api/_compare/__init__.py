"""Algorithms and backends, measured side by side."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from mincostflow._compare.cell import Cell, Problem, is_problem
from mincostflow._compare.comparison import Comparison
from mincostflow._compare.grid import Grid
from mincostflow._compare.growth import Family, members_of
from mincostflow._files.paths import Path
from mincostflow._formats import read
from mincostflow.adt import Backend
from mincostflow.algorithms import Algorithm
from mincostflow.core.errors import InputError, brief

__all__ = ["Comparison", "compare"]


def compare(
    networks: Problem
    | Path
    | Family
    | Iterable[Problem | Path | Family]
    | Mapping[str, Problem | Path],
    algorithms: str | Algorithm | Iterable[str | Algorithm] | None = None,
    backends: str | Backend | Iterable[str | Backend] | None = None,
    *,
    repeats: int = 3,
    time_limit: float | None = 10,
    balance: str = "exact",
    memory: bool = True,
    operations: bool = True,
    paths: Any = None,
    schedule: str | Iterable[str] | None = None,
    sizes: Iterable[int] | None = None,
    seed: int = 0,
) -> Comparison:
    """Solve each network with each algorithm on each backend, on one thread, and measure it.

    A cell that fails or runs out of time is recorded as such, and the others go on. One that
    finishes is run once more, to find the parts of its backend that were ``never_called``.

    Args:
        networks: A network or a file, several of them, or a mapping of them by name. For one with
            ``terminals``, the problem is the maximum flow. A numpy matrix, or ``Distances``, stands
            for the assignment at those costs. With ``sizes``, each is a family: the name of one
            that ``generate`` has, or a function from a size to a problem.
        algorithms: One or several, as names or objects. By default they are those that take any
            problem or specialise in the form of this one.
        backends: One or several, as names or objects. By default they are all.
        repeats: Timed runs of each cell, of which the median counts.
        time_limit: Seconds for the timed runs of one cell together, and again for each of the runs
            below. Compiling is not counted.
        balance: What may be left, as for ``solve``.
        memory: Make one more run of each cell, under ``tracemalloc``, for its peak memory.
        operations: Make two more runs of each algorithm, interpreted, to count and to record its
            operations. Each backend replays them, which gives ``seconds_by_type``.
        paths: One search or several. Each algorithm that heeds the option gets a row for each.
        schedule: One schedule or several, likewise.
        sizes: Numbers of nodes, to see how the time grows.
        seed: That of the families that go by name.

    Returns:
        The measurements. Print them for a table.

    Raises:
        InputError: A name is unknown, an option is out of range, or a file cannot be read.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> result = mcf.compare(net, "ssp", ["dict", "sorted"])
        >>> result.agree, [(cell.backend, cell.objective) for cell in result.cells]
        (True, [('dict', 7), ('sorted', 7)])
    """
    grid = Grid.of(
        algorithms, backends, repeats, time_limit, balance, memory, operations, paths, schedule
    )
    cells: list[Cell] = []
    if sizes is None:
        for name, network in _by_name(networks).items():
            grid.measure(name, network, cells)
    else:
        for name, family, make in members_of(networks, sizes, seed):
            grid.measure(name, make(), cells, family=family)
    return Comparison(cells)


def _by_name(given: Any) -> dict[str, Problem]:
    if isinstance(given, str | bytes) or is_problem(given) or not isinstance(given, Iterable):
        given = [given]
    if not isinstance(given, Mapping):
        given = {
            os.fspath(item) if isinstance(item, str | os.PathLike) else f"network {place}": item
            for place, item in enumerate(given, 1)
        }
    if not given:
        raise InputError("there is no network to compare on")
    for item in given.values():
        if not (is_problem(item) or isinstance(item, str | os.PathLike)):
            raise InputError(f"expected a mincostflow.Network or a file's path, not {brief(item)}")
    return {str(name): item if is_problem(item) else read(item) for name, item in given.items()}
