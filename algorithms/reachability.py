"""The cut that proves a network infeasible, from a flow that moves all it can."""

from mincostflow.adt import FLAG, INDEX, Backend, TotalMap
from mincostflow.core.residual import Pseudoflow, Residual


def stranded_nodes(backend: Backend, network: Residual, flow: Pseudoflow) -> list[int]:
    """All that the supply left over can reach. It is empty if none is left."""
    seen = backend.total_map(network.nodes, 0, FLAG)
    found, count = backend.run(
        _flood, network, flow, seen, backend.total_map(network.nodes, 0, INDEX)
    )
    return found.to_list()[:count]


def _flood(
    network: Residual, flow: Pseudoflow, seen: TotalMap, found: TotalMap
) -> tuple[TotalMap, int]:
    count = taken = 0
    for node in range(network.nodes):
        if flow.balance[node] > 0:
            seen, found, count = seen.set(node, 1), found.set(count, node), count + 1
    while taken < count:
        node, taken = found[taken], taken + 1
        for arc in range(network.first[node], network.first[node + 1]):
            other = network.head[arc]
            if flow.room[arc] != 0 and not seen[other]:
                seen, found, count = seen.set(other, 1), found.set(count, other), count + 1
    return found, count
