"""Dijkstra's algorithm on reduced costs, which the potentials keep from being negative.

It settles the nodes in order of distance, in O(m log n) time with a heap.
See Dijkstra, *A note on two problems in connexion with graphs* (1959).
"""

from mincostflow.adt import NONE, Observer
from mincostflow.adt.fifo import ring_buffer
from mincostflow.algorithms.searches.interface import Query, Search
from mincostflow.core.residual import Graph, Pseudoflow


def dijkstra(
    network: Graph, flow: Pseudoflow, query: Query, search: Search, observer: Observer
) -> Search:
    """Find a cheapest path to the nearest partner, and look no further than that partner.

    Args:
        network: The residual graph.
        flow: The room of each arc, and the balance and potential of each node.
        query: Where to start, which nodes are partners, and how much room an arc needs.
        search: Empty containers to fill, with the origin at distance 0.
        observer: It is told of the work, and may end the search.

    Returns:
        ``search`` with the ``partner`` and the arcs ``via`` which it is reached, or without a
            partner if none can be.

    Examples:
        >>> from mincostflow.algorithms import dijkstra
        >>> mcf.solve(mcf.read("examples/small.min"), "ssp", "dict", paths=dijkstra).cost
        275
    """
    return explore(network, flow, query, search, NONE, observer)


def explore(
    network: Graph, flow: Pseudoflow, query: Query, search: Search, goal: int, observer: Observer
) -> Search:
    """Settle the nodes nearer than ``goal``, or than any partner if that is ``NONE``.

    With a goal, the path is known already, and ``via`` stays as it is.

    Most arcs near earlier paths cost nothing, so a node first reached across such an arc goes in
    a FIFO queue instead of the heap. Taking those in the order they came keeps paths short.
    """
    queue, fifo = search.queue, ring_buffer(search.line, network.nodes).push(query.origin)
    partner, bound, work = NONE, 0, 0
    while True:
        if not fifo.is_empty():
            node = fifo.front()
            fifo = fifo.pop()
        elif queue.is_empty():
            break
        else:
            node = queue.least()
            queue = queue.pop()
        here = search.distance.lookup(node, 0)
        if partner != NONE and here >= bound:
            break
        work += 1 + network.arcs.degree(node)
        level = here + query.direction * flow.potential[node]
        for arc in network.arcs.each_edge(node):
            if not query.admits(network, flow, arc):
                continue
            other = network.head[arc]
            there = level + query.direction * (network.cost[arc] - flow.potential[other])
            if ((partner != NONE) & (there >= bound)) or not search.improves(other, there):
                continue
            is_new = not search.distance.contains(other)
            search = search._replace(distance=search.distance.update(other, there))
            if goal == NONE:
                search = search._replace(via=search.via.update(other, arc))
            if query.accepts(flow.balance[other]) if goal == NONE else other == goal:
                partner, bound = other, there
                if there == here:
                    break
            elif there == here and is_new:
                fifo = fifo.push(other)
            else:
                queue = queue.push(other, there)
    observer.spend(work)
    return search._replace(partner=partner, settled=True, queue=queue, line=fifo.slots)
