"""A network in the form that algorithms take: integers in a backend's containers."""

from typing import NamedTuple

from mincostflow.adt import TotalMap

__all__ = ["UNBOUNDED", "Problem", "Size"]

UNBOUNDED = -1
"""The capacity, or the room, of an edge that has no limit."""


class Size(NamedTuple):
    """What decides how large the numbers in a run can get."""

    nodes: int
    edges: int
    cost: int
    """The largest magnitude of a cost."""
    amount: int
    """The sum of the magnitudes of all supplies and finite capacities."""


class Problem(NamedTuple):
    """Lower bounds are zero, supplies sum to zero, and no cycle of unbounded edges is negative.

    Algorithms only read it. Parallel edges, self-loops, isolated nodes, zero capacities and
    negative costs all occur.
    """

    nodes: int
    edges: int
    tail: TotalMap
    head: TotalMap
    cost: TotalMap
    capacity: TotalMap
    supply: TotalMap
    flow_bound: int
    """If any flow is feasible, an optimal one stays below this on every unbounded edge."""


def slack_of(problem: Problem, price: TotalMap, factor: int, edge: int) -> int:
    """The reduced cost of ``edge``, for prices in units of ``1 / factor`` of a cost."""
    return problem.cost[edge] * factor + price[problem.tail[edge]] - price[problem.head[edge]]
