"""From a nearly largest flow to an exact one, with exact arithmetic only near the cut.

A residual arc with more room than the flow can still lack is *wide*: it can take all that is to
come. So the nodes that wide arcs join to a terminal are contracted into it, and only the edges
between the resulting nodes need exact numbers. What these gain comes and goes along two trees of
wide arcs. The two walks over those trees are the caller's, as they run on a backend.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.batches import batches, gathered
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.digits import digits_of
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import ratio
from mincostflow.core.reductions.max_flow import Maximum, value_of
from mincostflow.core.rounding.rounded_capacities import NearlyLargest

Search = Callable[[int, Array, Array, Array], tuple[Array, Array]]
"""From nodes, tails, heads and roots: the nodes reached, parents first, and the edge into each."""

SubtreeSums = Callable[[Array, Array, Array], Array]
"""From the nodes, parents first, their parents and an amount by node: the total below each."""


class _Trees(NamedTuple):
    nodes: Array
    """Those in either tree but the terminals. Each comes after its parent."""
    edges: Array
    """The edge between each of them and its parent."""


class Contraction:
    """Solve its ``part``, which is a maximum flow again, and make the ``maximum`` of that."""

    def __init__(
        self, network: Instance, source: int, sink: int, rough: NearlyLargest, search: Search
    ) -> None:
        self._network, self._ends, self._rough = network, (source, sink), rough
        self._trees = trees = _wide_trees(network, source, sink, rough, search)
        self._merged = merged = np.arange(network.nodes, dtype=np.int32)
        merged[trees.nodes] = np.where(rough.cut.inside[trees.nodes], source, sink)
        is_loose = (merged != source) & (merged != sink)
        has_loose_end = gathered(is_loose, network.tail) | gathered(is_loose, network.head)
        self._full = rough.cut.edges[~has_loose_end[rough.cut.edges]]
        self._loose = loose = np.flatnonzero(has_loose_end)
        ends = merged[network.tail[loose]], merged[network.head[loose]]
        self._contracted = _exactly(network, loose, *ends)

    def part(self) -> tuple[Instance, int, int]:
        """The contracted residual network, on its nodes with edges, and its terminals."""
        network = self._contracted
        (capacity, flow), unit = aligned(network.capacity, self._rough.on(self._loose))
        listed = np.concatenate([self._ends, network.tail, network.head])
        self._nodes, ends = np.unique(listed, return_inverse=True)
        (tail, head), used = ends[2:].reshape(2, -1), np.flatnonzero(flow)
        room = np.where(network.bounded, integers.plus(capacity, flow, -1), 0)
        self._start, nothing = Column(flow, unit), Column.zeros(len(flow) + len(used))
        residual = Instance(
            range(len(self._nodes)),
            Column.zeros(len(self._nodes)),
            np.append(tail, head[used]),
            np.append(head, tail[used]),
            nothing,
            nothing,
            Column(np.append(room, flow[used])),
            np.append(network.bounded, np.ones(len(used), bool)),
        )
        return residual, int(ends[0]), int(ends[1])

    def maximum(self, solved: Maximum, sums: SubtreeSums) -> Maximum:
        """The exact answer. Its flows are long integers, so they are worked out on demand."""
        assert solved.flow is not None and solved.cut is not None
        network, start, (source, sink) = self._network, self._start, self._ends
        gain, taken_back = np.split(solved.flow.values.copy(), [len(start)])
        gain[start.used] -= taken_back
        mended = Column(integers.plus(start.values, gain), start.denominator)
        inside = np.ones(network.nodes, bool)
        inside[self._nodes] = solved.cut
        filled = digits_of(network.capacity.values[self._full])
        trees, rough, edges = self._trees, self._rough, np.append(self._full, self._loose)

        def flow() -> Column:
            changed = Column.joined(Column(filled.numerators(), filled.denominator), mended)
            return _carried(network, trees, rough.on(slice(None)), edges, changed, sums)

        value = filled.total() + value_of(self._contracted, source, mended)
        value, cut = ratio(value.numerator, value.denominator), inside[self._merged]
        return Maximum(Status.OPTIMAL, source, sink, flow=flow, value=value, cut=cut)


def _wide_trees(
    network: Instance, source: int, sink: int, rough: NearlyLargest, search: Search
) -> _Trees:
    """One search finds both: along wide arcs from the source, and against them from the sink."""
    (_, inside, has_head, _), masks = rough.cut, np.empty((2, network.edges), bool)
    is_near = np.zeros(network.nodes, bool)
    for batch in batches(network.edges):
        flow, own, within = rough.flow[batch], inside[batch], inside[batch] == has_head[batch]
        forwards, backwards = rough.capacity[batch] - flow > rough.lack, flow > rough.lack
        masks[0, batch] = within & (own & backwards | ~own & forwards)
        masks[1, batch] = within & (own & forwards | ~own & backwards)
    # A node with a wide edge at its terminal needs no other, and in an image most have one.
    at_ends = masks[0] & (network.head == sink), masks[1] & (network.tail == source)
    is_near[network.tail[at_ends[0]]] = is_near[network.head[at_ends[1]]] = True
    up = np.flatnonzero(at_ends[0] | masks[0] & ~gathered(is_near, network.tail))
    down = np.flatnonzero(at_ends[1] | masks[1] & ~gathered(is_near, network.head))
    parent = np.concatenate([network.head[up], network.tail[down]])
    child = np.concatenate([network.tail[up], network.head[down]])
    nodes, via = search(network.nodes, parent, child, np.array([source, sink]))
    return _Trees(nodes, np.concatenate([up, down])[via[nodes]])


def _exactly(network: Instance, edges: Array, tail: Array, head: Array) -> Instance:
    """These edges between other ends, with their capacities as exact decimals."""
    spelt, nothing = digits_of(network.capacity.values[edges]), Column.zeros(len(edges))
    capacity, bounded = Column(spelt.numerators(), spelt.denominator), network.bounded[edges]
    return Instance(network.labels, network.supply, tail, head, nothing, nothing, capacity, bounded)


def _carried(
    network: Instance,
    trees: _Trees,
    rough: Column,
    edges: Array,
    changed: Column,
    sums: SubtreeSums,
) -> Column:
    """The rough flow with these edges changed. Each node makes up for that through its parent."""
    used = np.flatnonzero(rough.values)
    (old, new), unit = aligned(rough.take(used), changed)
    flow = np.zeros(network.edges, object)
    flow[used] = old
    gain, flow[edges] = new - flow[edges], new
    outflow = integers.net_outflow(network.nodes, network.tail[edges], network.head[edges], gain)
    is_head = network.head[trees.edges] == trees.nodes
    parents = np.where(is_head, network.tail[trees.edges], network.head[trees.edges])
    owed = sums(trees.nodes, parents, outflow)[trees.nodes].astype(object)
    flow[trees.edges[is_head]] += owed[is_head]
    flow[trees.edges[~is_head]] -= owed[~is_head]
    return Column(flow, unit)
