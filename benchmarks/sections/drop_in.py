"""What changing one import gains a user of networkx."""

from collections.abc import Iterator

from benchmarks import cases
from benchmarks.figures import Figure, compare
from benchmarks.measure import require_agreement
from benchmarks.peers.answer import Unavailable
from benchmarks.settings import Settings
from benchmarks.timing import fastest

FILE = "netgen_8_13a"


def drop_in(settings: Settings) -> Iterator[Figure]:
    """mincostflow.networkx.network_simplex against networkx's, conversion included"""
    if not settings.wants(FILE):
        return
    try:
        import networkx as nx
    except ImportError as error:
        raise Unavailable("networkx is missing: pip install '.[bench]'") from error
    from mincostflow.networkx import network_simplex

    instance = settings.generate("sparse") if settings.quick else cases.public(FILE).instance
    columns = (instance.tail, instance.head, instance.cost, instance.capacity)
    edges = list(zip(*(column.tolist() for column in columns), strict=True))
    parallel = len({edge[:2] for edge in edges}) < len(edges)
    graph = nx.MultiDiGraph() if parallel else nx.DiGraph()
    for node, supply in enumerate(instance.supply.tolist()):
        graph.add_node(node, demand=-supply)
    for tail, head, cost, capacity in edges:
        graph.add_edge(tail, head, weight=cost, capacity=capacity)

    network_simplex(graph)
    ((our_cost, _), ours), ((their_cost, _), theirs) = fastest(
        settings.repeats, lambda: network_simplex(graph), lambda: nx.network_simplex(graph)
    )
    require_agreement(instance.name, {"mincostflow": our_cost, "networkx": their_cost})
    note = f"a speed-up of {theirs / ours:.1f}"
    yield compare(instance.name, ours, "networkx", theirs, note=note)
