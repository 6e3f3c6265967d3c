"""A residual network without its terminals, in which two opposite edges share one pair of arcs.

A pixel with edges to and from four neighbours and both terminals then has four arcs, not ten.
"""

from typing import NamedTuple

from mincostflow.adt import INDEX, NONE, AdjacencyMap, Backend, TotalMap
from mincostflow.adt.backend import new_graph
from mincostflow.core.problem import Problem

_MOST_LOOKS = 32
"""An opposite edge is sought among so many. One that is missed only costs its own two arcs."""

_SECOND = NONE - 1
"""An edge with the earlier opposite e is linked to this less e."""


class Folded(NamedTuple):
    arcs: AdjacencyMap
    head: TotalMap
    reverse: TotalMap
    room: TotalMap
    balance: TotalMap
    """By node, the room from the source if positive, and else less that to the sink."""


class Terminals(NamedTuple):
    problem: Problem
    source: int
    sink: int


class Scratch(NamedTuple):
    first: TotalMap
    """By node, with two more keys: where its arcs begin."""
    latest: TotalMap
    """By node, the last edge from it that got arcs of its own."""
    link: TotalMap
    """By edge: the one before it in that list, or its opposite; and in the end its arc."""


def new_network(backend: Backend, problem: Problem, widest: int, total: int) -> Folded:
    """``widest`` bounds a capacity, and ``total`` their sum."""
    nodes, arcs = problem.nodes, 2 * problem.edges
    return Folded(
        new_graph(backend, nodes, arcs),
        backend.total_map(arcs, 0, INDEX),
        backend.total_map(arcs, 0, INDEX),
        backend.total_map(arcs, 0, min(2 * widest, max(widest, total))),
        backend.total_map(nodes, 0, total),
    )


def new_scratch(backend: Backend, problem: Problem) -> Scratch:
    return Scratch(
        backend.total_map(problem.nodes + 2, 0, INDEX),
        backend.total_map(problem.nodes, NONE, INDEX),
        backend.total_map(problem.edges, 0, INDEX),
    )


def is_inner(terminals: Terminals, edge: int) -> bool:
    problem, source, sink = terminals
    tail, head = problem.tail[edge], problem.head[edge]
    return (tail != source) & (tail != sink) & (head != source) & (head != sink) & (tail != head)


def folded(terminals: Terminals, network: Folded, scratch: Scratch) -> tuple[Folded, TotalMap]:
    """The network of the zero flow, and the arc of each inner edge."""
    (problem, source, sink), (arcs, heads, reverse, room, balance) = terminals, network
    first, _, link = _paired(terminals, scratch)
    for edge in range(problem.edges):
        tail, head, capacity = problem.tail[edge], problem.head[edge], problem.capacity[edge]
        if not is_inner(terminals, edge):
            if tail == source:
                balance = balance.add(head, capacity)
            if head == sink:
                balance = balance.add(tail, -capacity)
            continue
        if link[edge] < NONE:
            arc = reverse[link[_SECOND - link[edge]]]
        else:
            arc, back = first[tail + 1], first[head + 1]
            first = first.set(tail + 1, arc + 1).set(head + 1, back + 1)
            heads, reverse = (
                heads.set(arc, head).set(back, tail),
                reverse.set(arc, back).set(back, arc),
            )
        link, room = link.set(edge, arc), room.set(arc, capacity)
    arcs, balance = arcs.load_ranges(first, problem.nodes), balance.set(source, 0).set(sink, 0)
    return Folded(arcs, heads, reverse, room, balance), link


def _paired(terminals: Terminals, scratch: Scratch) -> Scratch:
    """Link each edge that has an earlier opposite to that, and count the arcs of the others."""
    problem, (first, latest, link) = terminals.problem, scratch
    for edge in range(problem.edges):
        if not is_inner(terminals, edge):
            continue
        tail, head = problem.tail[edge], problem.head[edge]
        before, other, looks = NONE, latest[head], _MOST_LOOKS
        while other != NONE and problem.head[other] != tail:
            before, other, looks = other, link[other] if looks else NONE, looks - 1
        if other == NONE:
            link, latest = link.set(edge, latest[tail]), latest.set(tail, edge)
            first = first.add(tail + 2, 1).add(head + 2, 1)
            continue
        if before == NONE:
            latest = latest.set(head, link[other])
        else:
            link = link.set(before, link[other])
        link = link.set(edge, _SECOND - other)
    for node in range(problem.nodes):
        first = first.add(node + 2, first[node + 1])
    return Scratch(first, latest, link)


def edge_flows(terminals: Terminals, network: Folded, arc: TotalMap, flow: TotalMap) -> TotalMap:
    """The edges at the terminals are full, but for the balances that are left. Uses those up."""
    (problem, source, sink), balance = terminals, network.balance
    for edge in range(problem.edges):
        tail, head, amount = problem.tail[edge], problem.head[edge], problem.capacity[edge]
        if is_inner(terminals, edge):
            flow = flow.set(edge, max(amount - network.room[arc[edge]], 0))
        elif tail == source and head != source:
            spare = min(max(balance[head], 0), amount)
            flow, balance = flow.set(edge, amount - spare), balance.add(head, -spare)
        elif head == sink and tail != sink:
            spare = min(max(-balance[tail], 0), amount)
            flow, balance = flow.set(edge, amount - spare), balance.add(tail, spare)
        else:
            flow = flow.set(edge, 0)
    return flow
