"""A network's exact content, for comparing."""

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
