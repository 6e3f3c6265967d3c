"""Potentials under which no arc has a negative reduced cost, or else a negative cycle.

This is Bellman-Ford with a FIFO queue, from all nodes at once, and with Tarjan's subtree
disassembly: when a node improves, its descendants in the tree of predecessors are out of date, so
they leave the tree and wait for the improvement to reach them. Finding the improving arc's own tail
among them is finding a cycle. It takes O(nm) time at worst. See Cherkassky and Goldberg,
*Negative-cycle detection algorithms* (1999).
"""

from typing import NamedTuple

from mincostflow.adt import INDEX, NONE, Backend, Fifo, Observer, Set, TotalMap
from mincostflow.adt.backend import new_fifo, new_set
from mincostflow.core.residual import Graph, Pseudoflow, Residual, blank_arcs, fits, loaded, tail_of

OUTSIDE = -1
"""The depth of a node that is not in the tree."""

SETTLED, GAVE_UP = -2, -3

ARC_WORK = 5
"""The work that the observer is told for each arc scanned.

It makes work comparable with the simplex's, whose unit is one priced edge, when the two race. It
is an estimate, with no measurement on record.
"""


class Lengths(NamedTuple):
    """The arcs with room for ``width`` count, and each is as long as ``cost * scale + slack``."""

    width: int
    scale: int
    slack: int


class Labels(NamedTuple):
    """The tree of predecessors, under an artificial root whose key is the number of nodes.

    ``via`` is the arc from each node's parent. ``after`` and ``before`` link the tree in preorder.
    """

    via: TotalMap
    depth: TotalMap
    after: TotalMap
    before: TotalMap
    queue: Fifo
    """The nodes that have improved since they were last scanned."""
    waiting: Set
    """The same nodes, to test for membership."""


def new_labels(backend: Backend, nodes: int) -> Labels:
    indices = (backend.total_map(nodes + 1, 0, INDEX) for _ in range(4))
    return Labels._make([*indices, new_fifo(backend, nodes), new_set(backend, nodes)])


def find_potentials(
    backend: Backend,
    network: Graph | Residual,
    flow: Pseudoflow,
    observer: Observer,
    width: int = 1,
) -> tuple[Pseudoflow, list[int]]:
    """Find potentials that prove a flow cheapest, or else a negative cycle.

    Args:
        backend: The backend that makes the containers and runs the loops.
        network: The residual graph.
        flow: The room of each arc, and the balance and potential of each node.
        observer: It is told of the work, and may end the search.
        width: Only the arcs with room for this much count.

    Returns:
        The flow with those potentials, and the arcs of a negative cycle in order. The list is empty
            if there is no such cycle.

    Examples:
        See ``residual_graph`` for how to make the arguments.
    """
    if isinstance(network, Residual):
        network = backend.run(loaded, network, blank_arcs(backend, network))
    labels, lengths = new_labels(backend, network.nodes), Lengths(width, 1, 0)
    potential, labels, arc = backend.run(
        lower_potentials, network, flow.room, flow.potential, lengths, labels, 0, observer
    )
    cycle = [arc] if arc >= 0 else []
    while cycle and tail_of(network, cycle[-1]) != network.head[arc]:
        cycle.append(labels.via[tail_of(network, cycle[-1])])
    return flow._replace(potential=potential), cycle[::-1]


def lower_potentials(
    network: Graph,
    room: TotalMap,
    potential: TotalMap,
    lengths: Lengths,
    labels: Labels,
    work_limit: int,
    observer: Observer,
) -> tuple[TotalMap, Labels, int]:
    """Lower the potentials until no arc is negative by these ``lengths``.

    The last result is ``SETTLED``, the arc that closes a negative cycle, or ``GAVE_UP``. It gives
    up when told to stop, before an overflow, and after ``work_limit`` arcs if that is not 0.
    """
    labels, work = _star(labels, network.nodes), 0
    while not labels.queue.is_empty():
        node = labels.queue.front()
        labels = labels._replace(queue=labels.queue.pop(), waiting=labels.waiting.delete(node))
        if labels.depth[node] == OUTSIDE:
            continue
        here, scanned = potential[node], 1 + network.arcs.degree(node)
        for arc in network.arcs.each_edge(node):
            other = network.head[arc]
            there = here + network.cost[arc] * lengths.scale + lengths.slack
            if there < potential[other] and fits(lengths.width, room[arc]):
                labels, closes_cycle = _reattached(labels, other, node, arc)
                if closes_cycle:
                    return potential, labels, arc
                potential = potential.set(other, there)
                if not labels.waiting.contains(other):
                    queue, waiting = labels.queue.push(other), labels.waiting.insert(other)
                    labels = labels._replace(queue=queue, waiting=waiting)
        work += scanned
        if observer.spend(ARC_WORK * scanned) or 0 < work_limit < work:
            return potential, labels, GAVE_UP
        if 0 < network.ceiling < -here >> 1:
            return potential, labels, GAVE_UP
    return potential, labels, SETTLED


def _star(labels: Labels, root: int) -> Labels:
    """Every node as a waiting child of the root."""
    via, depth, after, before, queue, waiting = labels
    queue = queue.clear()
    for node in range(root):
        after, before = after.set(node, node + 1), before.set(node + 1, node)
        queue, waiting = queue.push(node), waiting.insert(node)
    via, depth = via.fill(root, NONE), depth.fill(root, 1).set(root, 0)
    return Labels(via, depth, after.set(root, 0), before.set(0, root), queue, waiting)


def _reattached(labels: Labels, node: int, parent: int, arc: int) -> tuple[Labels, bool]:
    """Make ``node`` a leaf under ``parent``; or report that ``parent`` descends from it."""
    via, depth, after, before, queue, waiting = labels
    if depth[node] != OUTSIDE:
        closes_cycle, member = node == parent, after[node]
        while depth[member] > depth[node]:
            closes_cycle |= member == parent
            depth, member = depth.set(member, OUTSIDE), after[member]
        if closes_cycle:
            return labels._replace(depth=depth), True
        after = after.set(before[node], member)
        before = before.set(member, before[node])
    following = after[parent]
    after = after.set(parent, node).set(node, following)
    before = before.set(following, node).set(node, parent)
    depth = depth.set(node, depth[parent] + 1)
    return Labels(via.set(node, arc), depth, after, before, queue, waiting), False
