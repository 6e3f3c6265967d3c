"""What all three algorithms claim about their flow."""

from collections.abc import Iterator

from mincostflow.algorithms.checks.history import Edge, History
from mincostflow.algorithms.checks.invariant import Witnesses
from mincostflow.algorithms.outcome import INFEASIBLE, SUCCESS
from mincostflow.core.problem import UNBOUNDED


def _arcs(run: History, width: int) -> Iterator[tuple[int, int, int, Edge]]:
    """Tail, head, cost and edge of each arc that has room, and room for ``width``."""
    for edge, flow in zip(run.edges, run.now.flow, strict=True):
        if edge.capacity == UNBOUNDED or (edge.capacity > flow and edge.capacity - flow >= width):
            yield edge.tail, edge.head, edge.cost, edge
        if flow > 0 and flow >= width:
            yield edge.head, edge.tail, -edge.cost, edge


def invalid_flow(run: History) -> Witnesses:
    """Where f breaks a capacity or misses the balance b - b′."""
    sent = [0] * run.nodes
    for edge, flow in zip(run.edges, run.now.flow, strict=True):
        if flow:
            if flow < 0 or UNBOUNDED != edge.capacity < flow:
                yield f"{edge} carries {flow}, outside its bounds"
            sent[edge.tail] += flow
            sent[edge.head] -= flow
    for node, (supply, left) in enumerate(zip(run.supply, run.now.balance, strict=True)):
        if sent[node] != supply - left:
            yield f"node {node} sends {sent[node]}, but b - b′ is {supply - left}"


def augmenting_cycle(run: History) -> Witnesses:
    """The optimality criterion. The run's potentials are only a head start for Bellman-Ford."""
    arcs, distance = list(_arcs(run, 0)), list(run.now.potential)
    via: dict[int, tuple[int, Edge]] = {}
    for _ in range(run.nodes + 1):
        node = None
        for tail, head, cost, edge in arcs:
            if distance[tail] + cost < distance[head]:
                distance[head], via[head], node = distance[tail] + cost, (tail, edge), head
        if node is None:
            return
    way: dict[int, Edge] = {}
    while node not in way:
        assert node is not None
        way[node], node = via[node][1], via[node][0]
    cycle = list(way.values())[list(way).index(node) :]
    yield f"there is an augmenting cycle over {', '.join(map(str, reversed(cycle)))}"


def negative_arcs(run: History, width: int) -> Witnesses:
    """The arcs with room for ``width`` whose reduced cost is negative."""
    potential = run.now.potential
    for tail, head, cost, edge in _arcs(run, width):
        if (reduced := cost + potential[tail] - potential[head]) < 0:
            yield f"{edge} has room from {tail} to {head} at the reduced cost {reduced}"


def wrong_verdict(run: History) -> Witnesses:
    """Success must leave no balance, and infeasibility must come with a violated cut."""
    now = run.now
    if now.outcome == SUCCESS and now.largest:
        yield f"it reports success with a balance of {now.largest} left"
    if now.outcome == INFEASIBLE:
        supply = sum(run.supply[node] for node in now.cut)
        crossing = [edge for edge in run.edges if (edge.tail in now.cut) != (edge.head in now.cut)]
        helpful = [edge.capacity for edge in crossing if (edge.tail in now.cut) == (supply > 0)]
        if UNBOUNDED in helpful or abs(supply) <= sum(helpful):
            yield f"it reports infeasibility, but the supply {supply} can cross {sorted(now.cut)}"
