"""The cut that proves a network infeasible, from a flow that moves all it can."""

from mincostflow.adt import INDEX, Backend, Set, TotalMap
from mincostflow.adt.backend import new_set
from mincostflow.core.residual import Graph, Pseudoflow


def stranded_nodes(backend: Backend, network: Graph, flow: Pseudoflow) -> list[int]:
    """All that the supply left over can reach. It is empty if none is left."""
    seen, line = new_set(backend, network.nodes), backend.total_map(network.nodes, 0, INDEX)
    return backend.run(_flood, network, flow, seen, line).to_list()


def _flood(network: Graph, flow: Pseudoflow, seen: Set, line: TotalMap) -> Set:
    for node in range(network.nodes):
        if flow.balance[node] > 0:
            line, seen = line.set(seen.size(), node), seen.insert(node)
    taken = 0
    while taken < seen.size():
        node, taken = line[taken], taken + 1
        for arc in network.arcs.each_edge(node):
            other = network.head[arc]
            if flow.room[arc] != 0 and not seen.contains(other):
                line, seen = line.set(seen.size(), other), seen.insert(other)
    return seen
