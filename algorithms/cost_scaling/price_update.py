"""The global price update of cost scaling: Dial's shortest paths, backwards from the deficits.

An arc's length is the number of steps of ε after which it turns admissible. Lowering each price by
its node's distance gives every excess an admissible path to a deficit.
"""

from typing import NamedTuple

from mincostflow.adt import INDEX, NONE, Backend, Event, Observer, TotalMap
from mincostflow.algorithms.outcome import CONTINUE, INFEASIBLE, OVERFLOW
from mincostflow.core.residual import Graph, Pseudoflow

FAR = INDEX


class Buckets(NamedTuple):
    """A ring of nodes for each distance d, through the key ``nodes + d``."""

    distance: TotalMap
    after: TotalMap
    before: TotalMap

    def placing(self, node: int, distance: int, nodes: int) -> "Buckets":
        if self.distance[node] != FAR:
            self = self.without(node)
        ring = nodes + distance
        last = self.before[ring]
        return Buckets(
            self.distance.set(node, distance),
            self.after.set(last, node).set(node, ring),
            self.before.set(ring, node).set(node, last),
        )

    def without(self, node: int) -> "Buckets":
        earlier, later = self.before[node], self.after[node]
        return Buckets(
            self.distance, self.after.set(earlier, later), self.before.set(later, earlier)
        )


def new_buckets(backend: Backend, nodes: int) -> Buckets:
    sizes = (nodes, 2 * nodes + 2, 2 * nodes + 2)
    return Buckets._make(backend.total_map(size, NONE, INDEX) for size in sizes)


def unreached(buckets: Buckets) -> list[int]:
    """After an update that found the problem infeasible, these nodes form a violated cut."""
    return [node for node, distance in enumerate(buckets.distance.to_list()) if distance == FAR]


def update_prices(
    network: Graph,
    flow: Pseudoflow,
    buckets: Buckets,
    factor: int,
    epsilon: int,
    observer: Observer,
) -> tuple[Pseudoflow, Buckets, int]:
    """Distances are capped, so the last bucket holds all the rest that can reach a deficit."""
    nodes, (room, balance, price) = network.nodes, flow
    cap = min(nodes, network.ceiling // epsilon) if network.ceiling else nodes
    buckets, excess = _seeded(buckets, balance, nodes)
    distance, work = 0, nodes
    while excess > 0 and distance <= cap:
        node = buckets.after[nodes + distance]
        if node >= nodes:
            distance += 1
            continue
        buckets, excess = buckets.without(node), excess - max(0, balance[node])
        here, work = price[node], work + 1 + network.arcs.degree(node)
        for arc in network.arcs.each_edge(node):
            other = network.head[arc]
            known = buckets.distance[other]
            slack = price[other] - here - network.cost[arc] * factor
            gap = min(known, cap + 1) - distance - 1
            nearer = ((gap >= 0) & (slack < gap * epsilon)) | (known == FAR)
            if nearer & (room[network.reverse[arc]] > 0):
                steps = slack // epsilon + 1 if slack >= 0 else 0
                buckets = buckets.placing(other, min(cap, distance + steps), nodes)
    observer.spend(10 * work)
    if excess > 0:
        return flow, buckets, INFEASIBLE
    lowest = 0
    for node in range(nodes):
        price = price.add(node, -epsilon * min(distance, buckets.distance[node]))
        lowest = min(lowest, price[node])
    flow = Pseudoflow(room, balance, price)
    observer.notify(Event.PRICE_UPDATE, flow)
    return flow, buckets, OVERFLOW if 0 < network.ceiling < -lowest else CONTINUE


def _seeded(buckets: Buckets, balance: TotalMap, nodes: int) -> tuple[Buckets, int]:
    """The buckets with only the deficits, and the total excess."""
    after, before, excess = buckets.after, buckets.before, 0
    for ring in range(nodes, 2 * nodes + 2):
        after, before = after.set(ring, ring), before.set(ring, ring)
    buckets = Buckets(buckets.distance.fill(nodes, FAR), after, before)
    for node in range(nodes):
        excess += max(0, balance[node])
        if balance[node] < 0:
            buckets = buckets.placing(node, 0, nodes)
    return buckets, excess
