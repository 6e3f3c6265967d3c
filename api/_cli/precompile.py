"""``mincostflow compile``. It solves tiny problems with numbers of every size that has a word."""

import itertools
import time
from collections.abc import Callable
from functools import partial
from typing import Annotated

import numpy as np
from typer import Option

import mincostflow as mcf
from mincostflow._batch import cores
from mincostflow._cli import terminal
from mincostflow._engine import binding
from mincostflow._engine.choice import TRIALS
from mincostflow._wording import printable
from mincostflow.core.errors import BackendError
from mincostflow.core.model.network import instance_of
from mincostflow.core.reductions.integral import Scaling

CANDIDATES = ("network-simplex", "cost-scaling")

_BITS = (3, 24, 27, 29, 31, 40, 56, 59, 61, 100, 200, 400, 1000, 2000)
"""Near the ends of machine words, each number of a run outgrows its word at another size."""


def precompile(
    bits: Annotated[
        int | None,
        Option(min=64, metavar="N", help="Only for numbers of up to N bits. 128 is most of them."),
    ] = None,
) -> None:
    """Fill the cache with all the code that auto can choose.

    Run it where an image is built or a server set up. It takes a few minutes.
    """
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    from mincostflow.impls.compiled import cache, settings

    if settings.jit_is_disabled():
        raise BackendError("NUMBA_DISABLE_JIT is set, so nothing can be compiled")
    if (folder := cache.store("probe", b"")) is None:
        tried = " or ".join(map(str, cache.folders()))
        raise BackendError(f"cannot write to {tried}; set MINCOSTFLOW_CACHE to another folder")
    sizes = [2**each for each in _BITS if each < (bits or _BITS[-1] + 1)]
    with ProcessPoolExecutor(min(cores(), len(TASKS)), get_context("spawn")) as pool:
        for name, seconds in zip(TASKS, pool.map(partial(_run, sizes), TASKS), strict=True):
            terminal.say(f"{name}: {seconds:.1f} s")
    terminal.say(f"cache: {printable(str(folder))}")


def _run(sizes: list[int], task: str) -> float:
    began = time.perf_counter()
    for cost, amount in itertools.product(sizes, sizes):
        TASKS[task](cost, amount)
    return time.perf_counter() - began


def _network(algorithm: str, cost: int, amount: int) -> None:
    """An edge that is negative and unbounded calls for potentials, and a narrow one for a cut."""
    for capacity in (amount, 1):
        network = mcf.Network.from_arrays(
            [0, 1], [1, 2], [-cost, cost], [None, capacity], supply=[amount, 0, -amount]
        )
        solution = mcf.solve(network, algorithm, "compiled")
        if solution.status == "optimal" and algorithm == CANDIDATES[0]:
            mcf.verify(network, mcf.Solution(network, "optimal", flows=solution.exact_flows))


def _trials(cost: int, amount: int) -> None:
    network = mcf.Network.from_arrays([0], [1], cost, amount, supply=[amount, -amount])
    for trial in TRIALS:
        mcf.solve(network, trial, "compiled")
    binding.hops(Scaling.of(instance_of(network)).network, mcf.get_backend("compiled"))


def _matrix(cost: int, amount: int) -> None:
    thirds = np.array([[1, 2], [2, 4]]) / 3
    for costs in (np.eye(2, dtype=np.int64) * min(cost, 2**40), thirds, thirds.astype(np.float32)):
        mcf.assignment(costs, backend="compiled")
        mcf.transport([amount, 1], [1, amount], costs, backend="compiled")


def _maximum_flow(cost: int, amount: int) -> None:
    network = mcf.Network.from_arrays([0, 1], [1, 2], capacity=amount)
    mcf.max_flow(network, 0, 2, backend="compiled")


TASKS: dict[str, Callable[[int, int], None]] = {
    **{algorithm: partial(_network, algorithm) for algorithm in CANDIDATES},
    "trials": _trials,
    "matrices": _matrix,
    "maximum flows": _maximum_flow,
}
