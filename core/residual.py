"""The residual network that the algorithms work on.

Each edge has two *arcs*: the paper's forward and backward residual edges. The *room* of an arc is
its residual capacity, so the flow on an edge is the room of its backward arc.
"""

from typing import NamedTuple

from mincostflow.adt import FLAG, INDEX, NONE, Adjacency, AdjacencyMap, Backend, TotalMap
from mincostflow.adt.backend import new_graph
from mincostflow.adt.keys import Lookup, if_wide, widened
from mincostflow.core.problem import UNBOUNDED, Problem

__all__ = [
    "Graph",
    "Pseudoflow",
    "Residual",
    "bottleneck",
    "edge_flows",
    "fits",
    "push",
    "reduced_cost",
    "residual_graph",
    "residual_network",
    "tail_of",
]


class Graph(NamedTuple):
    """The residual network as algorithms see it. They only read it, so any part may be computed.

    The arcs are numbered from 0, and there are two for each edge.
    """

    nodes: int
    edges: int
    arcs: Adjacency
    """The arcs that leave each node."""
    head: Lookup
    reverse: Lookup
    cost: Lookup
    forward: Lookup
    """The forward arc of each edge."""
    ceiling: int
    """The largest potential that is safe to compute with, or 0 if any is."""


class Residual(NamedTuple):
    """The stored form of a ``Graph``, with the same fields but for the arcs of the nodes.

    Those that leave node v are ``first[v]`` up to ``first[v + 1]``, forward ones first.
    """

    nodes: int
    edges: int
    first: TotalMap
    head: TotalMap
    reverse: TotalMap
    cost: TotalMap
    forward: TotalMap
    ceiling: int


class Pseudoflow(NamedTuple):
    """A flow within its capacities, the balance b′ that it leaves unmet, and potentials."""

    room: TotalMap
    balance: TotalMap
    potential: TotalMap


def residual_graph(
    backend: Backend,
    problem: Problem,
    flow: TotalMap,
    potential: TotalMap,
    cost_limit: int | None = None,
    amount_limit: int | None = None,
) -> tuple[Graph, Pseudoflow]:
    """The residual network of ``flow``, with a copy of ``potential``.

    A bound on the magnitude of the costs lets them take narrow words, which speeds up searches.
    A wide one must also cover the potentials eight times over, and one on amounts the balances.
    """
    layout, blank = blank_residual(backend, problem, cost_limit, amount_limit)
    skipped, arcs = backend.total_map(problem.edges, 0, FLAG), blank_arcs(backend, layout)
    return backend.run(_filled_graph, problem, flow, potential, skipped, layout, arcs, blank)


def residual_network(
    backend: Backend, problem: Problem, flow: TotalMap, potential: TotalMap
) -> tuple[Residual, Pseudoflow]:
    """Like ``residual_graph``, in the stored form."""
    network, blank = blank_residual(backend, problem, None, None)
    skipped = backend.total_map(problem.edges, 0, FLAG)
    return backend.run(_filled, problem, flow, potential, skipped, network, blank)


def blank_residual(
    backend: Backend, problem: Problem, cost_limit: int | None, room_limit: int | None
) -> tuple[Residual, Pseudoflow]:
    room = backend.total_map(2 * problem.edges, 0, room_limit)
    balance = backend.total_map(problem.nodes, 0, if_wide(room_limit))
    potential = backend.total_map(problem.nodes, 0, if_wide(cost_limit))
    return blank_layout(backend, problem, cost_limit), Pseudoflow(room, balance, potential)


def blank_layout(backend: Backend, problem: Problem, cost_limit: int | None) -> Residual:
    nodes, edges, wide = problem.nodes, problem.edges, if_wide(cost_limit)
    return Residual(
        nodes,
        edges,
        first=backend.total_map(nodes + 2, 0, INDEX),
        head=backend.total_map(2 * edges, 0, INDEX),
        reverse=backend.total_map(2 * edges, 0, INDEX),
        cost=backend.total_map(2 * edges, 0, cost_limit),
        forward=backend.total_map(edges, 0, INDEX),
        ceiling=widened((wide or backend.largest) // 8, wide) if backend.largest else 0,
    )


def blank_arcs(backend: Backend, layout: Residual) -> AdjacencyMap:
    return new_graph(backend, layout.nodes, 2 * layout.edges)


def graph_of(layout: Residual, arcs: Adjacency) -> Graph:
    nodes, edges, _, head, reverse, cost, forward, ceiling = layout
    return Graph(nodes, edges, arcs, head, reverse, cost, forward, ceiling)


def loaded(layout: Residual, arcs: AdjacencyMap) -> Graph:
    """The graph of ``layout``, with the arcs of its nodes written over ``arcs``."""
    return graph_of(layout, arcs.load_ranges(layout.first, layout.nodes))


def _filled_graph(
    problem: Problem,
    flow: TotalMap,
    start: TotalMap,
    skipped: TotalMap,
    layout: Residual,
    arcs: AdjacencyMap,
    blank: Pseudoflow,
) -> tuple[Graph, Pseudoflow]:
    layout, filled = _filled(problem, flow, start, skipped, layout, blank)
    return loaded(layout, arcs), filled


def _filled(
    problem: Problem,
    flow: TotalMap,
    start: TotalMap,
    skipped: TotalMap,
    network: Residual,
    blank: Pseudoflow,
) -> tuple[Residual, Pseudoflow]:
    network, room = lay_out(problem, flow, skipped, network, blank.room)
    potential = blank.potential
    for node in range(problem.nodes):
        potential = potential.set(node, start[node])
    return network, Pseudoflow(room, unmet(problem, flow, blank.balance), potential)


def unmet(problem: Problem, flow: TotalMap, balance: TotalMap) -> TotalMap:
    """The balances that ``flow`` leaves, written over ``balance``."""
    for node in range(problem.nodes):
        balance = balance.set(node, problem.supply[node])
    for edge in range(problem.edges):
        if flow[edge] != 0:
            balance = balance.add(problem.tail[edge], -flow[edge])
            balance = balance.add(problem.head[edge], flow[edge])
    return balance


def lay_out(
    problem: Problem, flow: TotalMap, skipped: TotalMap, network: Residual, room: TotalMap
) -> tuple[Residual, TotalMap]:
    """The arcs and rooms of the edges that are not flagged as skipped, written over old ones.

    This is a counting sort by tail, in which ``first[v + 1]`` is v's cursor until v is full.
    """
    nodes, edges, first, head, reverse, cost, forward, ceiling = network
    first = first.fill(nodes + 2, 0)
    for edge in range(edges):
        kept = 1 - skipped[edge]
        first = first.add(problem.tail[edge] + 2, kept).add(problem.head[edge] + 2, kept)
    for node in range(nodes):
        first = first.add(node + 2, first[node + 1])
    for edge in range(edges):
        forward = forward.set(edge, NONE if skipped[edge] else first[problem.tail[edge] + 1])
        first = first.add(problem.tail[edge] + 1, 1 - skipped[edge])
    for edge in range(edges):
        if not skipped[edge]:
            source, target, amount = problem.tail[edge], problem.head[edge], flow[edge]
            arc, back = forward[edge], first[target + 1]
            first = first.add(target + 1, 1)
            head = head.set(arc, target).set(back, source)
            reverse = reverse.set(arc, back).set(back, arc)
            cost = cost.set(arc, problem.cost[edge]).set(back, -problem.cost[edge])
            room = room.set(arc, less(problem.capacity[edge], amount)).set(back, amount)
    return Residual(nodes, edges, first, head, reverse, cost, forward, ceiling), room


def edge_flows(backend: Backend, network: Graph | Residual, room: TotalMap) -> TotalMap:
    """The flow on each edge."""
    return backend.run(read_flows, network, room, backend.total_map(network.edges, 0))


def read_flows(network: Graph | Residual, room: TotalMap, flow: TotalMap) -> TotalMap:
    """``flow`` brought up to date for the edges that have arcs."""
    for edge in range(network.edges):
        if network.forward[edge] != NONE:
            flow = flow.set(edge, room[network.reverse[network.forward[edge]]])
    return flow


def tail_of(network: Graph | Residual, arc: int) -> int:
    """The node that ``arc`` leaves."""
    return network.head[network.reverse[arc]]


def reduced_cost(network: Graph | Residual, potential: TotalMap, tail: int, arc: int) -> int:
    """The reduced cost of ``arc``, which leaves ``tail``."""
    return network.cost[arc] + potential[tail] - potential[network.head[arc]]


def fits(amount: int, room: int) -> bool:
    """Whether ``amount`` fits in ``room``."""
    return room >= amount or room == UNBOUNDED


def bottleneck(amount: int, room: int) -> int:
    """As much of ``amount`` as fits in ``room``."""
    return amount if fits(amount, room) else room


def less(room: int, amount: int) -> int:
    """What is left of ``room`` after ``amount``."""
    return room if room == UNBOUNDED else room - amount


def push(network: Graph | Residual, room: TotalMap, arc: int, amount: int) -> TotalMap:
    """The rooms after sending ``amount`` along ``arc``. Balances are the caller's to move."""
    back = network.reverse[arc]
    room = room.set(arc, less(room[arc], amount))
    return room.set(back, less(room[back], -amount))
