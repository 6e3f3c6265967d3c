"""The connected parts of a graph, in O(log n) rounds of array steps."""

import numpy as np

from mincostflow.core.numbers.integers import Array


def components(nodes: int, tail: Array, head: Array) -> tuple[Array, Array]:
    """For each node, the least node that it is joined to; and a mask of a spanning forest."""
    root, edges, forest = np.arange(nodes), np.arange(len(tail)), np.zeros(len(tail), bool)
    while (apart := tail != head).any():
        edges, tail, head = edges[apart], tail[apart], head[apart]
        upper, lower = np.maximum(tail, head), np.minimum(tail, head).astype(root.dtype)
        np.minimum.at(root, upper, lower)
        hooks = np.flatnonzero(root[upper] == lower)
        forest[edges[hooks[np.unique(upper[hooks], return_index=True)[1]]]] = True
        while not np.array_equal(above := root[root], root):
            root = above
        tail, head = root[tail], root[head]
    return root, forest
