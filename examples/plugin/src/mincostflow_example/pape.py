"""A path search: d'Esopo and Pape's, for ``solve(network, paths=pape)``.

It returns just a cheapest path. It keeps to the methods of the query, so it also runs backwards.
"""

from mincostflow.adt import NONE, Observer
from mincostflow.algorithms import Query, Search
from mincostflow.core.residual import Graph, Pseudoflow


def pape(
    network: Graph, flow: Pseudoflow, query: Query, search: Search, observer: Observer
) -> Search:
    """Scan the nodes in a line, in which a node that improves a second time goes to the front."""
    line, waiting = search.line.set(0, query.origin), search.waiting.insert(query.origin)
    front, partner, bound = 0, NONE, 0
    while waiting.size() > 0 and not observer.spend(1):
        node, front = line[front], (front + 1) % network.nodes
        waiting, here = waiting.delete(node), search.distance.lookup(node, 0)
        for arc in network.arcs.each_edge(node):
            if not query.admits(network, flow, arc):
                continue
            other, there = network.head[arc], here + query.length(network, flow, node, arc)
            if (partner != NONE and there >= bound) or not search.improves(other, there):
                continue
            if query.accepts(flow.balance[other]):
                partner, bound = other, there
            elif not waiting.contains(other):
                place = (front + waiting.size()) % network.nodes
                if search.distance.contains(other):
                    place = front = (front - 1) % network.nodes
                line, waiting = line.set(place, other), waiting.insert(other)
            search = search.reaching(other, there, arc)
    return search._replace(partner=partner, line=line, waiting=waiting)
