"""Dijkstra's algorithm on reduced costs."""

from mincostflow.adt import NONE, Observer
from mincostflow.algorithms.search import UNREACHED, Query, Search
from mincostflow.core.residual import Pseudoflow, Residual, fits, reduced_cost


def dijkstra(
    network: Residual, flow: Pseudoflow, query: Query, search: Search, observer: Observer
) -> Search:
    """A cheapest path to the nearest partner. It looks no further than that partner.

    Most arcs near earlier paths cost nothing, so a node first reached across such an arc waits in
    a plain list instead of the queue.
    """
    search = search.restarted(query.origin)
    queue, waiting = search.queue, search.waiting.set(0, query.origin)
    taken, added, partner, bound, work = 0, 1, NONE, 0, 0
    while taken < added or not queue.is_empty():
        if taken < added:
            node, taken = waiting[taken], taken + 1
        else:
            node = queue.least()
            queue = queue.pop()
        here = search.distance[node]
        if partner != NONE and here >= bound:
            break
        start, stop = network.first[node], network.first[node + 1]
        for arc in range(start, stop):
            if not fits(query.width, flow.room[query.oriented(network, arc)]):
                continue
            there = here + query.direction * reduced_cost(network, flow.potential, node, arc)
            if partner != NONE and there >= bound:
                continue
            other = network.head[arc]
            known = search.distance[other]
            if known != UNREACHED and known <= there:
                continue
            search = search.reaching(other, there, arc)
            if query.accepts(flow.balance[other]):
                partner, bound = other, there
                if there == here:
                    break
            elif there == here and known == UNREACHED:
                waiting, added = waiting.set(added, other), added + 1
            else:
                queue = queue.push(other, there)
        work += 1 + stop - start
    observer.spend(work)
    return search._replace(partner=partner, queue=queue.clear(), waiting=waiting)
