"""The paper's removal of finite capacities.

A finite edge e = (x, y) becomes a node with supply u(e), which x gives up, and two unbounded edges
from that node: to y at the edge's cost, carrying f(e), and to x for free, carrying u(e) - f(e).
The first keeps the number of e and the old nodes keep theirs, so the way back is to cut off the
new edges and nodes: from the flow, from the potentials, and from a violated cut.
"""

from mincostflow.adt import INDEX, Backend, TotalMap
from mincostflow.core.problem import UNBOUNDED, Problem


def remove_capacities(
    backend: Backend, problem: Problem, potential: TotalMap
) -> tuple[Problem, TotalMap]:
    """The uncapacitated problem, and ``potential`` extended so that no new edge is negative."""
    finite = backend.run(_count_finite, problem)
    nodes, edges = problem.nodes + finite, problem.edges + finite
    blank = Problem(
        nodes,
        edges,
        tail=backend.total_map(edges, 0, INDEX),
        head=backend.total_map(edges, 0, INDEX),
        cost=backend.total_map(edges, 0),
        capacity=backend.total_map(edges, UNBOUNDED),
        supply=backend.total_map(nodes, 0),
        flow_bound=problem.flow_bound,
    )
    return backend.run(_split_edges, problem, potential, blank, backend.total_map(nodes, 0))


def _count_finite(problem: Problem) -> int:
    count = 0
    for edge in range(problem.edges):
        count += problem.capacity[edge] != UNBOUNDED
    return count


def _split_edges(
    problem: Problem, given: TotalMap, blank: Problem, potential: TotalMap
) -> tuple[Problem, TotalMap]:
    tail, head, cost, supply = blank.tail, blank.head, blank.cost, blank.supply
    for node in range(problem.nodes):
        supply = supply.set(node, problem.supply[node])
        potential = potential.set(node, given[node])
    node, spare, bound = problem.nodes, problem.edges, problem.flow_bound
    for edge in range(problem.edges):
        x, y, capacity = problem.tail[edge], problem.head[edge], problem.capacity[edge]
        tail, head = tail.set(edge, x), head.set(edge, y)
        cost = cost.set(edge, problem.cost[edge])
        if capacity != UNBOUNDED:
            tail, head = tail.set(edge, node).set(spare, node), head.set(spare, x)
            supply = supply.set(node, capacity).add(x, -capacity)
            potential = potential.set(node, max(given[x], given[y] - cost[edge]))
            node, spare, bound = node + 1, spare + 1, max(bound, capacity + 1)
    split = blank._replace(tail=tail, head=head, cost=cost, supply=supply, flow_bound=bound)
    return split, potential
