"""The Bellman-Ford algorithm, the paper's search for cheapest paths.

It relaxes arcs in rounds until no distance falls, which takes at most n rounds and O(nm) time.
See Bellman, *On a routing problem* (1958).
"""

from typing import NamedTuple

from mincostflow.adt import NONE, Event, Observer
from mincostflow.algorithms.searches.interface import Query, Search
from mincostflow.core.residual import Graph, Pseudoflow


class Round(NamedTuple):
    """What the observer sees. After round ``number``, no path of that many arcs is shorter."""

    network: Graph
    flow: Pseudoflow
    query: Query
    search: Search
    number: int


def bellman_ford(
    network: Graph, flow: Pseudoflow, query: Query, search: Search, observer: Observer
) -> Search:
    """Find a cheapest path to the nearest partner, in rounds.

    A node waits if it has improved since its arcs were last relaxed, as no other arc can gain. A
    round goes once through the nodes that wait.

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
        >>> from mincostflow.algorithms import bellman_ford
        >>> mcf.solve(mcf.read("examples/small.min"), "ssp", "dict", paths=bellman_ford).cost
        275
    """
    search, number = search._replace(waiting=search.waiting.insert(query.origin)), 0
    while search.waiting.size() > 0 and not observer.spend(0):
        node = search.waiting.next_key(0, network.nodes)
        while node != NONE:
            search = _relax(network, flow, query, search, node, observer)
            node = search.waiting.next_key(node + 1, network.nodes)
        number += 1
        observer.notify(Event.ROUND, Round(network, flow, query, search, number))
    return search._replace(partner=_nearest_partner(flow, query, search), settled=True)


def _relax(
    network: Graph, flow: Pseudoflow, query: Query, search: Search, node: int, observer: Observer
) -> Search:
    waiting, here = search.waiting.delete(node), search.distance.lookup(node, 0)
    for arc in network.arcs.each_edge(node):
        if query.admits(network, flow, arc):
            other, there = network.head[arc], here + query.length(network, flow, node, arc)
            if search.improves(other, there):
                search, waiting = search.reaching(other, there, arc), waiting.insert(other)
    observer.spend(1 + network.arcs.degree(node))
    return search._replace(waiting=waiting)


def _nearest_partner(flow: Pseudoflow, query: Query, search: Search) -> int:
    partner, least = NONE, 0
    for node in search.distance.each_key():
        distance = search.distance.lookup(node, 0)
        is_nearer = partner == NONE or distance < least or (distance == least and node < partner)
        if is_nearer and query.accepts(flow.balance[node]):
            partner, least = node, distance
    return partner
