"""Who sends how much to whom in a flow without cycles, by following its paths.

Each path uses up an edge, a source or a sink, so it takes O((n + m) l) time for paths of l edges.
"""

from typing import NamedTuple

from mincostflow.adt import Observer, TotalMap
from mincostflow.adt.keys import Lookup


class Flow(NamedTuple):
    """The edges that carry something are listed by tail. The maps are used up."""

    current: TotalMap
    """By node, its first edge."""
    head: Lookup
    amount: TotalMap
    supply: TotalMap
    """By node, its outflow less its inflow."""


class Shipments(NamedTuple):
    """The first ``size`` keys each have the ends of a path and its amount, by rising source."""

    size: int
    source: TotalMap
    sink: TotalMap
    amount: TotalMap


def shipments(nodes: int, flow: Flow, found: Shipments, observer: Observer) -> Shipments:
    """``found`` is empty, and has a key for each node and edge."""
    (current, head, amount, supply), (size, sources, sinks, sent) = flow, found
    for source in range(nodes):
        while supply[source] > 0:
            sink, most, steps = source, supply[source], 0
            while supply[sink] >= 0:
                while amount[current[sink]] == 0:
                    current = current.add(sink, 1)
                sink, most, steps = head[current[sink]], min(most, amount[current[sink]]), steps + 1
            node, most = source, min(most, -supply[sink])
            while node != sink:
                node, amount = head[current[node]], amount.add(current[node], -most)
            supply = supply.add(source, -most).add(sink, most)
            sources, sinks = sources.set(size, source), sinks.set(size, sink)
            sent, size = sent.set(size, most), size + 1
            if observer.spend(steps):
                return Shipments(size, sources, sinks, sent)
    return Shipments(size, sources, sinks, sent)
