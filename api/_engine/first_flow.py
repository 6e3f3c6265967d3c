"""A feasible flow on a spanning tree of the edges that could carry the whole supply.

Where such a tree is very deep, as on a strip or along the one wide path through a torus, the
simplex needs far fewer and shorter pivots from that flow than from artificial edges.
"""

from functools import partial
from math import isqrt

import numpy as np

from mincostflow._engine import traversal
from mincostflow.adt import Backend
from mincostflow.adt.meter import Meter
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.integers import Array
from mincostflow.core.problem import UNBOUNDED
from mincostflow.core.reductions.integral import Integral

_DEEP = 3
"""The mean depth, over the root of the number of nodes. In a square grid that is at most 1."""


def on_a_deep_tree(network: Integral, backend: Backend) -> Array | None:
    """``None`` if the tree towards the largest demand is shallow, or cannot carry the balances."""
    nodes, supply, capacity = len(network.supply), network.supply, network.capacity
    total, root = integers.absolute_total(supply) // 2, np.array([supply.argmin()])
    wide = np.flatnonzero((capacity == UNBOUNDED) | (capacity >= total))
    tail, head = network.tail[wide], network.head[wide]
    if len(wide) < nodes // 2:
        return None
    order, via = traversal.breadth_first_forest(backend, nodes, head, tail, root, Meter())
    sums = partial(traversal.subtree_sums, backend)
    edges = via[order]
    parents, is_reached = head[edges], via >= 0
    is_reached[root] = True
    depth = integers.total(sums(order, parents, np.ones(nodes, np.int64))[order]) // nodes
    if depth < _DEEP * isqrt(nodes) or supply[~is_reached].any():
        return None
    upwards, downwards = sums(order, parents, supply)[order], np.full(nodes, -1)
    parent_of = np.full(nodes, -1)
    parent_of[order] = parents
    opposite = np.flatnonzero(parent_of[head] == tail)
    downwards[head[opposite]] = opposite
    edges = np.where(upwards < 0, downwards[order], edges)
    if (edges < 0).any():
        return None
    flow = np.zeros(len(capacity), upwards.dtype)
    flow[wide[edges]] = abs(upwards)
    return flow
