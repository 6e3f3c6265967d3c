"""Tiny problems whose numbers have a given size. Solving them compiles the kernels for it."""

import itertools
import math
import time
from collections.abc import Callable
from functools import partial

import numpy as np

import mincostflow as mcf
from mincostflow._engine import searching, traversal
from mincostflow._engine.driver import Driver
from mincostflow._engine.tuning import Tuning
from mincostflow._forms.balanced_entries import Entries
from mincostflow._forms.plan import Sides
from mincostflow._forms.sparse_matrix import SparseMatrix
from mincostflow._keywords import options_of
from mincostflow._transport import form_of
from mincostflow.adt.meter import Meter
from mincostflow.algorithms.multiscale import Settings
from mincostflow.core.model.network import instance_of
from mincostflow.core.model.result import Balance
from mincostflow.core.numbers import integers
from mincostflow.core.reductions.integral import Scaling
from mincostflow.impls.compiled.backend import do_without_shipped_kernels

_BITS = (3, 24, 27, 29, 31, 40, 56, 59, 61, 100, 200, 400, 1000, 2000)
"""Near the ends of machine words, each number of a run outgrows its word at another size."""

_NARROW, _LONG, _WIDE = 2**3, 2**40, 2**100
"""Numbers that take words of 32, 64 and 128 bits. Floats with all their digits take the last."""

_SIMPLEX = "network-simplex"


def warm(most_bits: int | None, task: str) -> float:
    """Compile one of the ``TASKS`` for this processor, and tell the seconds that it took."""
    began = time.perf_counter()
    do_without_shipped_kernels()
    sizes = [2**bits for bits in _BITS if most_bits is None or bits < most_bits]
    for cost, amount in itertools.product(sizes, sizes):
        TASKS[task](cost, amount)
    return time.perf_counter() - began


def _path(cost: int, amount: int, capacity: int) -> mcf.Network:
    ends, supply = ([0, 1], [1, 2]), [amount, 0, -amount]
    return mcf.Network.from_arrays(*ends, [-cost, cost], [None, capacity], supply=supply)


def _network(algorithm: str, cost: int, amount: int) -> None:
    mcf.solve(_path(cost, amount, amount), algorithm, "compiled")


def _certificates(cost: int, amount: int) -> None:
    """A narrow edge calls for a cut, and a negative cycle for a search for potentials."""
    mcf.solve(_path(cost, amount, 1), _SIMPLEX, "compiled")
    mcf.solve(mcf.Network.from_arrays([0, 1], [1, 0], -cost), _SIMPLEX, "compiled")


def _matrix(cost: int, amount: int) -> None:
    """Floats are rounded to long costs, and so take the same kernels as those."""
    costs = np.eye(2, dtype=np.int64) * min(cost, _LONG)
    mcf.transport([amount, 2], [2, amount], costs, algorithm=_SIMPLEX, backend="compiled")


def _small_problems(cost: int, amount: int) -> None:
    """One kernel for each form serves all numbers."""
    mcf.solve(_path(1, 1, 1), backend="compiled")
    mcf.transport([1, 2], [2, 1], np.eye(2), backend="compiled")
    mcf.assignment(np.eye(2), backend="compiled")


def _kept_basis(cost: int, amount: int) -> None:
    network = _path(cost, amount, amount)
    start = mcf.solve(network, _SIMPLEX, "compiled")
    mcf.solve(network, backend="compiled", start=start)


def _near_ties(cost: int, amount: int) -> None:
    """Both assignments of these floats nearly tie."""
    thirds = np.array([[1, 2], [2, 3]]) / 3
    for costs in (thirds, thirds.astype(np.float32)):
        mcf.assignment(costs, algorithm="shortest-augmenting-paths", backend="compiled")
        mcf.transport([amount, 2], [2, amount], costs, algorithm=_SIMPLEX, backend="compiled")


def _points(cost: int, amount: int) -> None:
    """Whatever the points, their costs are long. These are enough to be solved on two levels."""
    if cost == _NARROW:
        count = math.isqrt(Settings().coarsest_pairs) + 1
        x, masses = np.arange(count) / 7, [amount] + [1] * (count - 1)
        distances = mcf.Distances(x + 9, x / 3)
        mcf.transport(masses, masses[::-1], distances, algorithm="multiscale", backend="compiled")


def _lines_and_grids(cost: int, amount: int) -> None:
    """So few points would otherwise be settled as a small matrix."""
    masses, cells = [amount, 1], np.eye(2, dtype=int)
    options = options_of(backend="compiled")._replace(tuning=Tuning(one_run=False))
    for distances in (mcf.Distances([0, 1], [2, 3]), mcf.Distances(cells, cells, "cityblock")):
        Driver(options).drive(form_of(distances, (masses, masses[::-1]), balance="exact"))


def _sparse(cost: int, amount: int) -> None:
    """The form is made directly, since scipy need not be installed."""
    first, columns = np.array([0, 2, 4], np.int32), np.array([0, 1, 0, 1], np.int32)
    for dtype, algorithm in itertools.product((np.float64, np.float32), ("auto", "auction")):
        entries = Entries(first, columns, np.array([1, 2, 5, 3], dtype) / dtype(7))
        form = SparseMatrix(entries, Sides((2, 2), None, Balance.EXACT), maximize=False)
        Driver(options_of(algorithm=algorithm, backend="compiled")).drive(form)


def _maximum_flow(algorithm: str, cost: int, amount: int) -> None:
    network = mcf.Network.from_arrays([0, 1], [1, 2], capacity=amount)
    mcf.max_flow(network, 0, 2, algorithm=algorithm, backend="compiled")


def _what_if(cost: int, amount: int) -> None:
    network = mcf.Network.from_arrays([0, 0], [1, 1], [0, cost], [amount, None], supply=[1, -1])
    mcf.solve(network, _SIMPLEX, "compiled").cost_range(0)


def _traversals(cost: int, amount: int) -> None:
    """They serve the choice of algorithm, explanations, and the repair of maximum flows."""
    backend, (tail, head) = mcf.get_backend("compiled"), np.array([[0], [1]], np.int32)
    searching.hops(Scaling.of(instance_of(_path(1, 1, 1))).network, backend)
    traversal.breadth_first_forest(backend, 2, tail, head, tail, Meter())
    traversal.strong_components(backend, 2, tail, head, Meter())
    traversal.subtree_sums(backend, head, tail, integers.from_python([amount, amount]))


# Those that use the simplex for networks come after it, so that they find it compiled.
TASKS: dict[str, Callable[[int, int], None]] = {
    **{
        name: partial(_network, name)
        for name in ("network-simplex", "cost-scaling", "short-paths", "series-parallel")
    },
    "matrices": _matrix,
    "maximum flows": partial(_maximum_flow, "push-relabel"),
    "graph cuts": partial(_maximum_flow, "boykov-kolmogorov"),
    "sparse matrices": _sparse,
    "traversals": _traversals,
    "near ties": _near_ties,
    "small problems": _small_problems,
    "solving again": _kept_basis,
    "certificates": _certificates,
    "what if": _what_if,
    "points": _points,
    "lines and grids": _lines_and_grids,
}

EVERYDAY: list[list[tuple[str, int, int]]] = [
    [
        (task, cost, amount)
        for cost, amount in ((_NARROW, _LONG), (_LONG, _LONG), (_LONG, _WIDE))
        for task in (_SIMPLEX, "matrices")
    ]
    + [("solving again", cost, _NARROW) for cost in (_NARROW, _LONG)]
    + [("near ties", 0, _NARROW), ("points", _NARROW, _LONG), ("points", _NARROW, _WIDE)]
    + [("lines and grids", 0, amount) for amount in (_NARROW, _LONG)],
    [(_SIMPLEX, cost, _NARROW) for cost in (_NARROW, _LONG, _WIDE)]
    + [(task, _NARROW, _NARROW) for task in ("points", "certificates", "what if")],
    [("small problems", 0, 0)],
    [("cost-scaling", cost, _NARROW) for cost in (_NARROW, _LONG)],
    [("maximum flows", 0, amount) for amount in (_NARROW, _LONG)],
    [("graph cuts", 0, amount) for amount in (_NARROW, _LONG)],
    [("sparse matrices", 0, 0)],
    [("short-paths", cost, _NARROW) for cost in (_NARROW, _LONG)],
    [("series-parallel", cost, _NARROW) for cost in (_NARROW, _WIDE)],
    [("traversals", _NARROW, _NARROW)],
]
"""The tasks, with sizes of cost and amount, whose kernels the package carries.

Those in one list share compiled functions, and so go to one process. The longest come first.
"""
