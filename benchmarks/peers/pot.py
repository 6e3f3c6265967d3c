"""POT's emd, which solves dense transport only."""

from time import perf_counter

import numpy as np
import ot

from benchmarks.families import Floats, Instance
from benchmarks.peers.answer import Answer

# The default of 100,000 pivots ends a large solve early, with a plan that is not optimal.
PIVOTS = 2_000_000_000


def solve(instance: Instance) -> Answer:
    """Solve a complete bipartite network that is listed row by row, and decline any other."""
    rows = int(np.count_nonzero(instance.supply > 0))
    if not _is_matrix(instance, rows):
        return Answer("declined")
    masses = np.abs(instance.supply).astype(float)
    plan, seconds = emd(masses[:rows], masses[rows:], instance.cost.reshape(rows, -1).astype(float))
    return Answer("optimal", int(np.rint(plan).astype(np.int64).ravel() @ instance.cost), seconds)


def emd(have: Floats, need: Floats, cost: Floats) -> tuple[Floats, float]:
    """The plan, and the seconds it took."""
    start = perf_counter()
    plan = ot.emd(have, need, cost, numItermax=PIVOTS)
    return plan, perf_counter() - start


def _is_matrix(instance: Instance, rows: int) -> bool:
    columns = len(instance.supply) - rows
    if instance.capacity is not None or instance.lower is not None:
        return False
    if not 0 < rows * columns == len(instance.tail) or np.any(instance.supply[:rows] <= 0):
        return False
    row, column = np.divmod(np.arange(rows * columns), columns)
    return np.array_equal(instance.tail, row) and np.array_equal(instance.head, rows + column)
