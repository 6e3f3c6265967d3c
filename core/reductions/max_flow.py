"""Maximum flows, as minimum-cost circulations."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact


@dataclass(frozen=True, eq=False)
class Maximum:
    """A maximum flow with its certificate, by number. What a status does not have is ``None``."""

    status: Status
    source: int
    sink: int
    cheapest: bool = False
    """Whether it also claims that no flow of this value costs less."""
    flow: Column | None = None
    value: Exact | None = None
    """What ``flow`` takes out of the source, on balance."""
    cut: Array | None = None
    """A mask of nodes: the source's side of a minimum cut, or a set that proves infeasibility."""
    path: tuple[int, ...] | None = None
    cycle: tuple[int, ...] | None = None
    potential: Column | None = None


def sending(network: Instance, source: int, sink: int, value: Exact) -> Instance:
    """The network with no other supply than ``value`` from the source to the sink."""
    places = np.zeros(network.nodes, np.int8)
    places[source], places[sink] = 1, 2
    return replace(network, supply=Column.of_exact([0, value, -value]).take(places))


def largest_flow(
    network: Instance, source: int, sink: int, solver: Callable[[Instance], Result]
) -> Maximum:
    """Reward each unit on a new edge from the sink back to the source, and charge nothing else."""
    edges = network.edges
    result = solver(_closed(network, source, sink))
    if result.flow is None or result.status == Status.STOPPED:
        return Maximum(result.status, source, sink, cut=result.cut)
    value = result.flow[edges] - result.flow.take(slice(edges + 1, None)).total()
    found = Maximum(result.status, source, sink, flow=result.flow.take(slice(edges)), value=value)
    if result.cycle:
        back = result.cycle.index(edges)
        return replace(found, path=result.cycle[back + 1 :] + result.cycle[:back])
    assert result.potential is not None
    # The reward puts the sink above the source, and a free edge that climbs is full.
    height = result.potential.scaled.values
    return replace(found, cut=height <= height[source])


def cheapened(network: Instance, found: Maximum, solver: Callable[[Instance], Result]) -> Maximum:
    """The cheapest flow with the value of a maximum flow, whose cut proves it largest too."""
    assert found.value is not None
    result = solver(sending(network, found.source, found.sink, found.value))
    if result.status == Status.STOPPED:
        return Maximum(result.status, found.source, found.sink, cheapest=True)
    proof = replace(found, cheapest=True, cycle=result.cycle, potential=result.potential)
    return replace(proof, status=result.status, flow=result.flow)


def _closed(network: Instance, source: int, sink: int) -> Instance:
    """Bounds can force flow from the sink to the source, which then needs a way back as well."""
    forced = network.lower.values.any()
    tail, head, cost = np.array([[sink, source, -1], [source, sink, 1]], np.int32)[: 1 + forced].T
    nothing = Column.zeros(len(cost))
    return Instance(
        network.labels,
        Column.zeros(network.nodes),
        np.concatenate([network.tail, tail]),
        np.concatenate([network.head, head]),
        Column(np.concatenate([integers.zeros(network.edges), cost])),
        Column.joined(network.lower, nothing),
        Column.joined(network.capacity, nothing),
        np.concatenate([network.bounded, np.zeros(len(cost), bool)]),
    )
