"""The Bellman-Ford algorithm, the paper's search for cheapest paths."""

from typing import NamedTuple

from mincostflow.adt import NONE, Event, Observer
from mincostflow.algorithms.search import UNREACHED, Query, Search
from mincostflow.core.residual import Pseudoflow, Residual, fits, reduced_cost


class Round(NamedTuple):
    """What the observer sees. After round ``number``, no path of that many arcs is shorter."""

    network: Residual
    flow: Pseudoflow
    query: Query
    search: Search
    number: int


def bellman_ford(
    network: Residual, flow: Pseudoflow, query: Query, search: Search, observer: Observer
) -> Search:
    """A cheapest path to the nearest partner.

    A round relaxes the arcs of the nodes that the last round improved, as no other arc can gain.
    Those nodes wait in a ring.
    """
    search = _wait(network, search.restarted(query.origin), query.origin, 0)
    taken, added, number = 0, 1, 0
    while taken < added and not observer.spend(0):
        for place in range(taken, added):
            node, taken = search.waiting[place % network.nodes], place + 1
            search = search._replace(listed=search.listed.set(node, 0))
            search, added = _relax(network, flow, query, search, node, added)
            observer.spend(1 + network.first[node + 1] - network.first[node])
        number += 1
        observer.notify(Event.ROUND, Round(network, flow, query, search, number))
    return search._replace(partner=_nearest_partner(flow, query, search))


def _relax(
    network: Residual, flow: Pseudoflow, query: Query, search: Search, node: int, added: int
) -> tuple[Search, int]:
    for arc in range(network.first[node], network.first[node + 1]):
        if fits(query.width, flow.room[query.oriented(network, arc)]):
            other = network.head[arc]
            length = query.direction * reduced_cost(network, flow.potential, node, arc)
            there = search.distance[node] + length
            if search.distance[other] == UNREACHED or there < search.distance[other]:
                search = search.reaching(other, there, arc)
                if not search.listed[other]:
                    search, added = _wait(network, search, other, added), added + 1
    return search, added


def _wait(network: Residual, search: Search, node: int, place: int) -> Search:
    waiting = search.waiting.set(place % network.nodes, node)
    return search._replace(waiting=waiting, listed=search.listed.set(node, 1))


def _nearest_partner(flow: Pseudoflow, query: Query, search: Search) -> int:
    partner = NONE
    for place in range(search.extent):
        node = search.reached[place]
        nearer = partner == NONE or search.distance[node] < search.distance[partner]
        if nearer and query.accepts(flow.balance[node]):
            partner = node
    return partner
