"""How many edges lie between supply and demand, which ``auto`` asks before it chooses."""

from mincostflow.adt import INDEX, NONE, AdjacencyMap, Backend, TotalMap
from mincostflow.adt.backend import new_adjacency_map
from mincostflow.core.problem import Size


def typical_hops(
    backend: Backend, size: Size, tail: TotalMap, head: TotalMap, supply: TotalMap
) -> int:
    """The fewest edges within which the supplies reach half the demands, or 0 if they do not."""
    leaving = new_adjacency_map(backend, size.nodes, size.edges)
    hops, line = (backend.total_map(size.nodes, NONE, INDEX) for _ in range(2))
    return backend.run(
        _breadth_first, size.nodes, size.edges, tail, head, supply, leaving, hops, line
    )


def _breadth_first(
    nodes: int,
    edges: int,
    tail: TotalMap,
    head: TotalMap,
    supply: TotalMap,
    leaving: AdjacencyMap,
    hops: TotalMap,
    line: TotalMap,
) -> int:
    for edge in range(edges):
        leaving = leaving.add_edge(tail[edge], edge)
    taken = added = awaited = 0
    for node in range(nodes):
        awaited += supply[node] < 0
        if supply[node] > 0:
            hops, line, added = hops.set(node, 0), line.set(added, node), added + 1
    while taken < added:
        node, taken = line[taken], taken + 1
        for edge in leaving.each_edge(node):
            other = head[edge]
            if hops[other] == NONE:
                hops = hops.set(other, hops[node] + 1)
                line, added = line.set(added, other), added + 1
                awaited -= 2 * (supply[other] < 0)
                if awaited <= 0:
                    return hops[other]
    return 0
