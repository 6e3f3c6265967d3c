"""What the searches for augmenting paths have in common, and augmenting along what they find."""

from collections.abc import Callable
from typing import NamedTuple

from mincostflow.adt import FLAG, INDEX, NONE, Backend, Observer, PriorityQueue, TotalMap
from mincostflow.core.residual import Pseudoflow, Residual, bottleneck, push, tail_of

FORWARDS, BACKWARDS = 1, -1

UNREACHED = -1

CONTINUE, SUCCESS, INFEASIBLE, STOPPED, OVERFLOW = range(5)


class Query(NamedTuple):
    """Asks for a cheapest path between ``origin`` and a partner, with room for ``width``.

    Going forwards, a partner is a node that lacks more than ``least / scale``. Going backwards, it
    is one that has more than that to spare.
    """

    origin: int
    direction: int
    width: int
    least: int
    scale: int

    def accepts(self, balance: int) -> bool:
        return -self.direction * balance * self.scale > self.least

    def oriented(self, network: Residual, arc: int) -> int:
        """The arc that flow takes when the search crosses ``arc``."""
        return arc if self.direction == FORWARDS else network.reverse[arc]


class Search(NamedTuple):
    """The containers of a search, and its result.

    Distances are in reduced costs. Those below the partner's are final.
    """

    distance: TotalMap
    via: TotalMap
    """The arc across which each node was reached: an arc, because edges can be parallel."""
    reached: TotalMap
    """The first ``extent`` keys list the nodes that have a distance."""
    extent: int
    partner: int
    queue: PriorityQueue
    waiting: TotalMap
    listed: TotalMap

    def restarted(self, origin: int) -> "Search":
        """The search with only ``origin`` reached, in time linear in the last search."""
        distance = self.distance
        for place in range(self.extent):
            distance = distance.set(self.reached[place], UNREACHED)
        return self._replace(distance=distance, extent=0, partner=NONE).reaching(origin, 0, NONE)

    def reaching(self, node: int, distance: int, arc: int) -> "Search":
        """The search with a shorter way to ``node``."""
        if self.distance[node] == UNREACHED:
            self = self._replace(
                reached=self.reached.set(self.extent, node), extent=self.extent + 1
            )
        return self._replace(
            distance=self.distance.set(node, distance), via=self.via.set(node, arc)
        )


PathSearch = Callable[[Residual, Pseudoflow, Query, Search, Observer], Search]


def new_search(backend: Backend, nodes: int) -> Search:
    """The containers for any number of searches, one after the other."""
    return Search(
        distance=backend.total_map(nodes, UNREACHED),
        via=backend.total_map(nodes, NONE, INDEX),
        reached=backend.total_map(nodes, NONE, INDEX),
        extent=0,
        partner=NONE,
        queue=backend.priority_queue(nodes),
        waiting=backend.total_map(nodes, NONE, INDEX),
        listed=backend.total_map(nodes, 0, FLAG),
    )


def reached_nodes(search: Search) -> list[int]:
    """After a search that found no partner, these nodes form a violated cut."""
    return search.reached.to_list()[: search.extent]


def path_room(network: Residual, room: TotalMap, query: Query, search: Search, most: int) -> int:
    """As much of ``most`` as fits along the path found."""
    node = search.partner
    while node != query.origin:
        most = bottleneck(most, room[query.oriented(network, search.via[node])])
        node = tail_of(network, search.via[node])
    return most


def augment(
    network: Residual, flow: Pseudoflow, query: Query, search: Search, amount: int
) -> Pseudoflow:
    """The flow with ``amount`` sent along the path found."""
    room, node = flow.room, search.partner
    while node != query.origin:
        room = push(network, room, query.oriented(network, search.via[node]), amount)
        node = tail_of(network, search.via[node])
    sent = query.direction * amount
    balance = flow.balance.add(query.origin, -sent).add(search.partner, sent)
    return Pseudoflow(room, balance, flow.potential)


def reprice(
    network: Residual, flow: Pseudoflow, query: Query, search: Search
) -> tuple[Pseudoflow, int]:
    """Potentials under which the path found costs nothing, and no arc has turned negative.

    The outcome is ``OVERFLOW`` if they have come near the end of the backend's range.
    """
    potential, length, largest = flow.potential, search.distance[search.partner], 0
    for place in range(search.extent):
        node = search.reached[place]
        if search.distance[node] < length:
            potential = potential.add(node, query.direction * (search.distance[node] - length))
            largest = max(largest, abs(potential[node]))
    outcome = OVERFLOW if 0 < network.ceiling < largest else CONTINUE
    return flow._replace(potential=potential), outcome
