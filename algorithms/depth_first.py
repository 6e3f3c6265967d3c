"""Depth-first search, which finds the paths in Orlin's forest."""

from collections.abc import Callable

from mincostflow.adt import NONE, AdjacencyMap
from mincostflow.algorithms.search import Search
from mincostflow.core.residual import Residual, tail_of

ForestSearch = Callable[[Residual, AdjacencyMap, int, int, Search], Search]


def depth_first(
    network: Residual, forest: AdjacencyMap, origin: int, goal: int, search: Search
) -> Search:
    """The one path between two nodes of the same tree.

    It needs no stack, since ``via`` leads back and the adjacency map knows the next arc.
    """
    search = search.restarted(origin)
    node, arc = origin, forest.first_edge(origin)
    while node != goal:
        if arc == NONE:
            arc = search.via[node]
            node, arc = tail_of(network, arc), forest.next_edge(arc)
        elif network.reverse[arc] == search.via[node]:
            arc = forest.next_edge(arc)
        else:
            node = network.head[arc]
            search = search.reaching(node, 0, arc)
            arc = forest.first_edge(node)
    return search._replace(partner=goal)
