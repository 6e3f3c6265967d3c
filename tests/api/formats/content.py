"""A network's exact content, for comparing."""

import warnings

import mincostflow as mcf
from mincostflow.core.model.network import instance_of


def content(network, label=lambda label: label):
    """Supplies by label, and each edge as (tail, head, cost, capacity, lower)."""
    own = instance_of(network)
    labels = list(map(label, own.labels))
    capacities = [
        c if b else None for c, b in zip(own.capacity.to_exact(), own.bounded, strict=True)
    ]
    columns = (own.tail, own.head, own.cost.to_exact(), capacities, own.lower.to_exact())
    edges = [(labels[t], labels[h], *rest) for t, h, *rest in zip(*columns, strict=True)]
    return dict(zip(labels, own.supply.to_exact(), strict=True)), edges


def edges_and_doubts(path, **options):
    """Each edge in a file as (tail, head, cost, capacity), and the text of all warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        network = mcf.read(path, **options)
    edges = [(edge.tail, edge.head, edge.cost, edge.capacity) for edge in network.edges()]
    return edges, "\n".join(
        str(each.message) for each in caught if issubclass(each.category, UserWarning)
    )
