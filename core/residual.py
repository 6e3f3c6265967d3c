"""The residual network that the algorithms work on.

Each edge has two *arcs*: the paper's forward and backward residual edges. The *room* of an arc is
its residual capacity, so the flow on an edge is the room of its backward arc.
"""

from typing import NamedTuple

from mincostflow.adt import INDEX, Backend, TotalMap
from mincostflow.core.problem import UNBOUNDED, Problem

__all__ = [
    "Pseudoflow",
    "Residual",
    "bottleneck",
    "edge_flows",
    "fits",
    "push",
    "reduced_cost",
    "residual_network",
    "tail_of",
]


class Residual(NamedTuple):
    """The arcs that leave node v are ``first[v]`` up to ``first[v + 1]``, forward ones first."""

    nodes: int
    edges: int
    first: TotalMap
    head: TotalMap
    reverse: TotalMap
    cost: TotalMap
    forward: TotalMap
    """The forward arc of each edge."""
    ceiling: int
    """The largest potential that is safe to compute with, or 0 if any is."""


class Pseudoflow(NamedTuple):
    """A flow within its capacities, the balance b′ that it leaves unmet, and potentials."""

    room: TotalMap
    balance: TotalMap
    potential: TotalMap


def residual_network(
    backend: Backend,
    problem: Problem,
    flow: TotalMap,
    potential: TotalMap,
    limits: tuple[int | None, int | None] = (None, None),
) -> tuple[Residual, Pseudoflow]:
    """The residual network of ``flow``. ``limits`` are those of costs and of rooms."""
    nodes, edges = problem.nodes, problem.edges
    network = Residual(
        nodes,
        edges,
        first=backend.total_map(nodes + 2, 0, INDEX),
        head=backend.total_map(2 * edges, 0, INDEX),
        reverse=backend.total_map(2 * edges, 0, INDEX),
        cost=backend.total_map(2 * edges, 0, limits[0]),
        forward=backend.total_map(edges, 0, INDEX),
        ceiling=(backend.largest or 0) // 8,
    )
    blank = Pseudoflow(
        backend.total_map(2 * edges, 0, limits[1]),
        backend.total_map(nodes, 0),
        backend.total_map(nodes, 0),
    )
    return backend.run(_lay_out, problem, flow, potential, network, blank)


def _lay_out(
    problem: Problem, flow: TotalMap, start: TotalMap, network: Residual, blank: Pseudoflow
) -> tuple[Residual, Pseudoflow]:
    """A counting sort of the arcs by tail. ``first[v + 1]`` is v's cursor until v is full."""
    nodes, edges, first, head, reverse, cost, forward, ceiling = network
    room, balance, potential = blank
    for edge in range(edges):
        first = first.add(problem.tail[edge] + 2, 1).add(problem.head[edge] + 2, 1)
    for node in range(nodes):
        first = first.add(node + 2, first[node + 1])
        balance = balance.set(node, problem.supply[node])
        potential = potential.set(node, start[node])
    for edge in range(edges):
        forward = forward.set(edge, first[problem.tail[edge] + 1])
        first = first.add(problem.tail[edge] + 1, 1)
    for edge in range(edges):
        source, target, amount = problem.tail[edge], problem.head[edge], flow[edge]
        arc, back = forward[edge], first[target + 1]
        first = first.add(target + 1, 1)
        head = head.set(arc, target).set(back, source)
        reverse = reverse.set(arc, back).set(back, arc)
        cost = cost.set(arc, problem.cost[edge]).set(back, -problem.cost[edge])
        room = room.set(arc, less(problem.capacity[edge], amount)).set(back, amount)
        balance = balance.add(source, -amount).add(target, amount)
    network = Residual(nodes, edges, first, head, reverse, cost, forward, ceiling)
    return network, Pseudoflow(room, balance, potential)


def edge_flows(backend: Backend, network: Residual, room: TotalMap) -> TotalMap:
    """The flow on each edge."""
    return backend.run(_read_flows, network, room, backend.total_map(network.edges, 0))


def _read_flows(network: Residual, room: TotalMap, flow: TotalMap) -> TotalMap:
    for edge in range(network.edges):
        flow = flow.set(edge, room[network.reverse[network.forward[edge]]])
    return flow


def tail_of(network: Residual, arc: int) -> int:
    """The node that ``arc`` leaves."""
    return network.head[network.reverse[arc]]


def reduced_cost(network: Residual, potential: TotalMap, tail: int, arc: int) -> int:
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


def push(network: Residual, room: TotalMap, arc: int, amount: int) -> TotalMap:
    """The rooms after sending ``amount`` along ``arc``. Balances are the caller's to move."""
    back = network.reverse[arc]
    room = room.set(arc, less(room[arc], amount))
    return room.set(back, less(room[back], -amount))
