"""What ``auto`` chooses, and why."""

from mincostflow._engine.job import Job
from mincostflow._registry import get_algorithm, get_backend
from mincostflow.adt import Backend
from mincostflow.algorithms import Algorithm
from mincostflow.core.integral import Integral

SMALL = 500
"""Up to this many nodes and edges, interpreting takes less time than loading compiled code."""


def choose_backend(nodes: int, edges: int, job: Job) -> Backend:
    if job.backend:
        return job.backend
    return get_backend("dict" if job.interpreted or nodes + edges <= SMALL else "compiled")


def choose_algorithms(network: Integral, warm: bool, job: Job) -> tuple[list[Algorithm], str]:
    """The algorithm for a network of this shape, or two to race, and the reason."""
    return [get_algorithm("network-simplex")], "default"
