"""Depth-first search, with which the paper finds the paths in Orlin's forest.

It takes time linear in the size of the tree.
"""

from mincostflow.adt import NONE, Adjacency
from mincostflow.algorithms.searches.interface import Search
from mincostflow.core.residual import Graph, tail_of


def depth_first(
    network: Graph, forest: Adjacency, origin: int, goal: int, search: Search
) -> Search:
    """Find the one path between two nodes of the same tree.

    It needs no stack, since ``via`` leads back and the adjacency map knows the next arc.

    Args:
        network: The residual graph.
        forest: The arcs of the forest at each node, in both directions.
        origin: The node to start at.
        goal: The node to reach.
        search: Empty containers to fill.

    Returns:
        ``search``, in which ``via`` leads back from the goal to the origin.

    Examples:
        >>> from mincostflow.algorithms import depth_first
        >>> net = mcf.read("examples/small.min")
        >>> mcf.solve(net, "orlin", "dict", forest_paths=depth_first).cost
        275
    """
    via, node, arc = search.via, origin, forest.first_edge(origin)
    while node != goal:
        if arc == NONE:
            arc = via.lookup(node, NONE)
            node, arc = tail_of(network, arc), forest.next_edge(arc)
        elif network.reverse[arc] == via.lookup(node, NONE):
            arc = forest.next_edge(arc)
        else:
            node = network.head[arc]
            via, arc = via.update(node, arc), forest.first_edge(node)
    return search._replace(via=via)
