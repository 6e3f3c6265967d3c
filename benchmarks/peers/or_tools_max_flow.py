"""OR-Tools' SimpleMaxFlow."""

from ortools.graph.python.max_flow import SimpleMaxFlow

from benchmarks.cuts import Pipes
from benchmarks.peers.answer import Unavailable


def largest_value(pipes: Pipes) -> int:
    """The whole call, from arrays with integer capacities."""
    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(pipes.tail, pipes.head, pipes.capacity)
    if (status := solver.solve(pipes.source, pipes.sink)) != solver.OPTIMAL:
        raise Unavailable(f"OR-Tools ended with {status}")
    return solver.optimal_flow()
