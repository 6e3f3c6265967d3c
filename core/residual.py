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
    """Make the residual network of a flow.

    Args:
        backend: The backend that makes the containers and runs the loops.
        problem: The network, in the backend's containers.
        flow: The flow on each edge, within its capacity.
        potential: A potential for each node.
        cost_limit: A bound on the magnitude of the costs. It lets them take narrow words, which
            speeds up searches. A wide one must also cover the potentials eight times over.
        amount_limit: A bound on the amounts, which must also cover the balances.

    Returns:
        The graph, and the flow as the room of each arc, with the balances that it leaves and a copy
            of the potentials.

    Examples:
        >>> from mincostflow.core import residual
        >>> from mincostflow.core.problem import Problem
        >>> backend = mcf.get_backend("dict")
        >>> def column(*values):
        ...     return backend.total_map(len(values), 0).load(values)
        >>> tail, head, cost, capacity = column(0), column(1), column(3), column(9)
        >>> problem = Problem(2, 1, tail, head, cost, capacity, column(5, -5), flow_bound=15)
        >>> graph, flow = residual.residual_graph(backend, problem, column(2), column(0, 1))
        >>> arc = graph.forward[0]
        >>> flow.room[arc], flow.balance.to_list(), residual.tail_of(graph, arc)
        (7, [3, -3], 0)
        >>> residual.reduced_cost(graph, flow.potential, 0, arc)
        2
        >>> residual.edge_flows(backend, graph, residual.push(graph, flow.room, arc, 3)).to_list()
        [5]
    """
    layout, blank = blank_residual(backend, problem, cost_limit, amount_limit)
    skipped, arcs = backend.total_map(problem.edges, 0, FLAG), blank_arcs(backend, layout)
    return backend.run(_filled_graph, problem, flow, potential, skipped, layout, arcs, blank)


def residual_network(
    backend: Backend, problem: Problem, flow: TotalMap, potential: TotalMap
) -> tuple[Residual, Pseudoflow]:
    """Make the residual network of a flow, in its stored form.

    Args:
        backend: The backend that makes the containers and runs the loops.
        problem: The network, in the backend's containers.
        flow: The flow on each edge, within its capacity.
        potential: A potential for each node.

    Returns:
        The same as ``residual_graph`` does, with the array ``first`` in place of ``arcs``.

    Examples:
        See ``residual_graph``.
    """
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
    """Read the flows off a residual network.

    Args:
        backend: The backend that makes the containers and runs the loops.
        network: The residual graph.
        room: The residual capacity of each arc.

    Returns:
        The flow on each edge, which is the room of its backward arc.

    Examples:
        See ``residual_graph``.
    """
    return backend.run(read_flows, network, room, backend.total_map(network.edges, 0))


def read_flows(network: Graph | Residual, room: TotalMap, flow: TotalMap) -> TotalMap:
    """``flow`` brought up to date for the edges that have arcs."""
    for edge in range(network.edges):
        if network.forward[edge] != NONE:
            flow = flow.set(edge, room[network.reverse[network.forward[edge]]])
    return flow


def tail_of(network: Graph | Residual, arc: int) -> int:
    """Look up the tail of an arc.

    Args:
        network: The residual graph.
        arc: The arc's number.

    Returns:
        The node that it leaves.

    Examples:
        See ``residual_graph``.
    """
    return network.head[network.reverse[arc]]


def reduced_cost(network: Graph | Residual, potential: TotalMap, tail: int, arc: int) -> int:
    """Work out the reduced cost of an arc.

    Args:
        network: The residual graph.
        potential: A potential for each node.
        tail: The node that the arc leaves.
        arc: The arc's number.

    Returns:
        Its cost, plus the potential of its tail, less that of its head.

    Examples:
        See ``residual_graph``.
    """
    return network.cost[arc] + potential[tail] - potential[network.head[arc]]


def fits(amount: int, room: int) -> bool:
    """Compare an amount with a room that may be unbounded.

    Args:
        amount: What is to be sent.
        room: An arc's residual capacity, or ``UNBOUNDED``.

    Returns:
        Whether all of it fits.

    Examples:
        >>> from mincostflow.core import residual
        >>> residual.fits(5, 3)
        False
    """
    return room >= amount or room == UNBOUNDED


def bottleneck(amount: int, room: int) -> int:
    """Cut an amount down to a room that may be unbounded.

    Args:
        amount: What is to be sent.
        room: An arc's residual capacity, or ``UNBOUNDED``.

    Returns:
        As much of it as fits.

    Examples:
        >>> from mincostflow.core import residual
        >>> residual.bottleneck(5, 3)
        3
    """
    return amount if fits(amount, room) else room


def less(room: int, amount: int) -> int:
    """What is left of ``room`` after ``amount``."""
    return room if room == UNBOUNDED else room - amount


def push(network: Graph | Residual, room: TotalMap, arc: int, amount: int) -> TotalMap:
    """Send an amount along an arc. The balances are the caller's to move.

    Args:
        network: The residual graph.
        room: The residual capacity of each arc.
        arc: The arc's number.
        amount: What to send. It must fit.

    Returns:
        The rooms afterwards.

    Examples:
        See ``residual_graph``.
    """
    back = network.reverse[arc]
    room = room.set(arc, less(room[arc], amount))
    return room.set(back, less(room[back], -amount))
