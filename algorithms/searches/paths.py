"""Asking any search for a path, and augmenting along what it finds."""

from mincostflow.adt import NONE, Adjacency, Observer, TotalMap
from mincostflow.algorithms.outcome import CONTINUE, OVERFLOW
from mincostflow.algorithms.searches.dijkstra import explore
from mincostflow.algorithms.searches.interface import (
    ForestSearch,
    PathSearch,
    Query,
    Search,
    restarted,
)
from mincostflow.core.errors import InvariantError
from mincostflow.core.residual import Graph, Pseudoflow, bottleneck, push, tail_of


def find_path(
    network: Graph,
    flow: Pseudoflow,
    query: Query,
    search: Search,
    cheapest_path: PathSearch,
    observer: Observer,
) -> Search:
    """What ``cheapest_path`` finds, with the distances that repricing and the cut need."""
    search = cheapest_path(network, flow, query, restarted(search, query.origin), observer)
    if search.settled or observer.spend(0):
        return search
    return _settled(network, flow, query, search, observer)


def _settled(
    network: Graph, flow: Pseudoflow, query: Query, search: Search, observer: Observer
) -> Search:
    """Keep the path, and measure the nodes nearer than its end. That also proves it cheapest."""
    partner, length = search.partner, 0
    if partner != NONE:
        _require_path(network, query.origin, partner, search)
        if not query.accepts(flow.balance[partner]):
            raise InvariantError("the path search ended at a node that is no partner")
        node = partner
        while node != query.origin:
            arc, node = _step_back(network, search, node)
            if not query.admits(network, flow, arc):
                raise InvariantError("the path search took an arc without enough room")
            length += query.length(network, flow, node, arc)
    distance = search.distance.clear().update(query.origin, 0)
    search = search._replace(distance=distance, queue=search.queue.clear())
    search = explore(network, flow, query, search, partner, observer)
    if search.partner != partner:
        raise InvariantError("the path search found no partner, though one can be reached")
    if partner != NONE and search.distance.lookup(partner, 0) != length:
        raise InvariantError("the path search found a path that is not a cheapest one")
    return search


def find_forest_path(
    network: Graph,
    forest: Adjacency,
    origin: int,
    goal: int,
    search: Search,
    forest_path: ForestSearch,
) -> Search:
    """What ``forest_path`` finds, with ``goal`` as the partner."""
    search = forest_path(network, forest, origin, goal, restarted(search, origin))
    _require_path(network, origin, goal, search)
    return search._replace(partner=goal)


def _require_path(network: Graph, origin: int, node: int, search: Search) -> None:
    """Compiled code checks no key, so a broken path must not be followed."""
    for _ in range(network.nodes if 0 <= node < network.nodes else 0):
        if node == origin:
            return
        arc = search.via.lookup(node, NONE)
        if not 0 <= arc < 2 * network.edges or network.head[arc] != node:
            break
        node = tail_of(network, arc)
    raise InvariantError("a search left arcs in via that do not lead back to its origin")


def _step_back(network: Graph, search: Search, node: int) -> tuple[int, int]:
    arc = search.via.lookup(node, NONE)
    return arc, tail_of(network, arc)


def path_arcs(network: Graph, query: Query, search: Search) -> list[int]:
    """The arcs that flow takes along the path found, in its order."""
    arcs, node = [], search.partner
    while node != query.origin:
        arc, node = _step_back(network, search, node)
        arcs.append(query.oriented(network, arc))
    return arcs[:: -query.direction]


def path_room(network: Graph, room: TotalMap, query: Query, search: Search, most: int) -> int:
    """As much of ``most`` as fits along the path found."""
    node = search.partner
    while node != query.origin:
        arc, node = _step_back(network, search, node)
        most = bottleneck(most, room[query.oriented(network, arc)])
    return most


def augment(
    network: Graph, flow: Pseudoflow, query: Query, search: Search, amount: int
) -> Pseudoflow:
    """The flow with ``amount`` sent along the path found."""
    room, node = flow.room, search.partner
    while node != query.origin:
        arc, node = _step_back(network, search, node)
        room = push(network, room, query.oriented(network, arc), amount)
    sent = query.direction * amount
    balance = flow.balance.add(query.origin, -sent).add(search.partner, sent)
    return Pseudoflow(room, balance, flow.potential)


def reprice(
    network: Graph, flow: Pseudoflow, query: Query, search: Search
) -> tuple[Pseudoflow, int]:
    """Potentials under which the path found costs nothing, and no arc has turned negative.

    The outcome is ``OVERFLOW`` if they have come near the end of the backend's range.
    """
    potential, length, largest = flow.potential, search.distance.lookup(search.partner, 0), 0
    if length > 0:
        for node in search.distance.each_key():
            lead = length - search.distance.lookup(node, 0)
            if lead > 0:
                potential = potential.add(node, -query.direction * lead)
                largest = max(largest, abs(potential[node]))
    outcome = OVERFLOW if 0 < network.ceiling < largest else CONTINUE
    return flow._replace(potential=potential), outcome
