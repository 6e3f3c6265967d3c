"""Walks over a graph that is given as arrays of tails and heads. Each takes linear time.

If the observer stops a walk, what it returns is unfinished, so the caller must ask the observer.
"""

import numpy as np

from mincostflow._engine import words
from mincostflow._engine.containers import array_of, lent, map_of
from mincostflow.adt import INDEX, NONE, Backend, Observer
from mincostflow.algorithms.traversal import flow_paths, forests
from mincostflow.algorithms.traversal.edge_list import EdgeList
from mincostflow.algorithms.traversal.forests import Forest, grow_forest
from mincostflow.algorithms.traversal.strong_components import strong_components_of
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.integers import Array
from mincostflow.core.reductions.integral import Integral


def breadth_first_forest(
    backend: Backend, nodes: int, tail: Array, head: Array, roots: Array, observer: Observer
) -> tuple[Array, Array]:
    """Search from all the nodes in ``roots`` at once, along edges from tail to head.

    Returns the reached nodes that are no roots, parents first, and for each node the index of the
    edge that reached it, or -1.
    """
    forest = _forest(backend, nodes, tail, head, roots, False, observer)
    return array_of(forest.order)[: forest.size], array_of(forest.via)


def connected_components(
    backend: Backend, nodes: int, tail: Array, head: Array, observer: Observer
) -> tuple[Array, Array]:
    """For each node the least one that it is joined to, and a mask of a spanning forest.

    Directions play no part.
    """
    both_ways = np.concatenate([tail, head]), np.concatenate([head, tail])
    # A node without edges is its own component, and need not cost the search a step.
    has_edges = np.zeros(nodes, bool)
    has_edges[both_ways[0]] = True
    forest = _forest(backend, nodes, *both_ways, np.flatnonzero(has_edges), True, observer)
    via, in_forest = array_of(forest.via), np.zeros((2, len(tail)), bool)
    in_forest.ravel()[via[via != NONE]] = True
    return np.where(has_edges, array_of(forest.root), np.arange(nodes)), in_forest[0] | in_forest[1]


def strong_components(
    backend: Backend, nodes: int, tail: Array, head: Array, observer: Observer
) -> Array:
    """For each node, the node that stands for its strongly connected component."""
    return array_of(strong_components_of(backend, _edge_list(backend, nodes, tail, head), observer))


def subtree_sums(backend: Backend, order: Array, parents: Array, amounts: Array) -> Array:
    """For each node, the total of the amounts in its subtree. They may be of any size.

    ``order`` lists the nodes that are no roots, parents first, and ``parents`` has the parent of
    each of those.
    """
    backend, limit = words.holding(backend, integers.absolute_total(amounts))
    tree = lent(backend, order, INDEX), lent(backend, parents, INDEX)
    summed = backend.run(forests.subtree_sums, len(order), *tree, map_of(backend, amounts, limit))
    return array_of(summed)


def shipments(
    backend: Backend, network: Integral, flow: Array, observer: Observer
) -> tuple[Array, Array, Array]:
    """The sources, sinks and amounts of the paths in a flow without cycles. Tails must rise."""
    backend, limit = words.holding(backend, network.size.amount)
    nodes, used = len(network.supply), np.flatnonzero(flow)
    first = map_of(backend, np.searchsorted(network.tail[used], np.arange(nodes)), INDEX)
    amounts = (map_of(backend, values, limit) for values in (flow[used], network.supply))
    given = flow_paths.Flow(first, lent(backend, network.head[used], INDEX), *amounts)
    lists = (backend.total_map(nodes + len(used), 0, each) for each in (INDEX, INDEX, limit))
    empty = flow_paths.Shipments(0, *lists)
    size, *found = backend.run(flow_paths.shipments, nodes, given, empty, observer)
    source, sink, amount = (array_of(each)[:size] for each in found)
    return source, sink, amount


def _forest(
    backend: Backend,
    nodes: int,
    tail: Array,
    head: Array,
    roots: Array,
    in_turn: bool,
    observer: Observer,
) -> Forest:
    graph, listed = _edge_list(backend, nodes, tail, head), lent(backend, np.asarray(roots), INDEX)
    return grow_forest(backend, graph, listed, len(roots), in_turn, observer)


def _edge_list(backend: Backend, nodes: int, tail: Array, head: Array) -> EdgeList:
    return EdgeList(int(nodes), len(tail), lent(backend, tail, INDEX), lent(backend, head, INDEX))
