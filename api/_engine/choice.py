"""What ``auto`` chooses, and why."""

from functools import lru_cache

import numpy as np

from mincostflow._engine.job import Job
from mincostflow._registry import get_algorithm, get_backend
from mincostflow.adt import Backend
from mincostflow.algorithms import Algorithm
from mincostflow.algorithms.simplex.solver import DENSE
from mincostflow.core.numbers import integers
from mincostflow.core.problem import UNBOUNDED, Size
from mincostflow.core.reductions.integral import Integral, Start

SMALL = 500
"""Up to this many nodes and edges, rounding and repair cost more than wide words do."""

_MODEST = 10_000
_LARGE = 150_000
_TOO_LARGE_TO_HOLD_TWICE = 2_000_000

_SIMPLEX, _SCALING = "network-simplex", "cost-scaling"


def choose_backend(job: Job) -> Backend:
    if job.backend:
        return job.backend
    return get_backend("dict") if job.interpreted else _native(job.time_limit)


@lru_cache(maxsize=8)
def _native(time_limit: float | None) -> Backend:
    """Interpreting must not use up a time limit that compiled code would keep."""
    from mincostflow.impls.compiled import patience

    longest = patience.COMPILING if time_limit is None else max(time_limit / 4, patience.LOADING)
    return patience.PatientBackend(longest=longest)


def choose_algorithms(
    network: Integral, start: Start, backend: Backend, job: Job
) -> tuple[list[Algorithm], str]:
    """The favourite for a network of this shape, perhaps a rival, and the reason."""
    names, reason = _by_shape(network, start)
    # Cost scaling is never far off, so on one core it is not worth giving up on.
    worth_a_rival = names[0] == _SIMPLEX or may_use_two_cores(network.size, job)
    count = 2 if worth_a_rival and getattr(backend, "compiles", False) else 1
    return [get_algorithm(name) for name in names[:count]], reason


def may_use_two_cores(size: Size, job: Job) -> bool:
    return job.threads != 1 and size.edges < _TOO_LARGE_TO_HOLD_TWICE


def head_start(size: Size) -> int:
    """The work that a favourite does alone. Easy networks never need the second core."""
    return 6_000 * size.nodes + 100 * size.edges


def _by_shape(network: Integral, start: Start) -> tuple[tuple[str, ...], str]:
    nodes, edges = network.size.nodes, network.size.edges
    if start.flow is not None:
        return (_SIMPLEX,), "the simplex makes the most of a warm start"
    if edges < _MODEST:
        return (_SIMPLEX,), "the simplex is fastest on small networks"
    if _edges_to_fill(network) > 4 * nodes:
        reason = "many more edges will fill than there are nodes, and each would take a pivot"
        return (_SCALING, _SIMPLEX), reason
    if nodes > _LARGE:
        return (_SCALING, _SIMPLEX), "pivots grow dear on a network with so many nodes"
    if edges > DENSE * nodes and network.capacity_range[1] == UNBOUNDED:
        return (_SIMPLEX,), "the network is dense, and the simplex prices few of its edges"
    return (_SIMPLEX, _SCALING), "the simplex is usually fastest at this size"


def _edges_to_fill(network: Integral) -> int:
    """A rough count: the bounded edges that pay, and as many as the supply needs to leave."""
    if network.capacity_range[1] <= 0:
        return 0
    step = len(network.capacity) // 4096 | 1
    capacity, cost = network.capacity[::step], network.cost[::step]
    bounded = capacity > 0
    paying = step * int(np.count_nonzero(bounded & (cost < 0)))
    if 2 * np.count_nonzero(bounded) < len(capacity):
        return paying
    typical = int(np.sort(capacity[bounded])[np.count_nonzero(bounded) // 2])
    return paying + integers.absolute_total(network.supply) // 2 // typical
