"""What a flow comes to in a planner's model: at each node, and in money."""

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.leftovers import left_by
from mincostflow.core.model.tiers import bands_of
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, summable
from mincostflow.core.numbers.spelling import Exact


def throughput(network: Instance, flow: Column) -> Column:
    """What each node handles: all that it produces, and all that arrives."""
    used = flow.used
    (amounts,), unit = summable(flow.take(used))
    ends = network.tail[used], network.head[used]
    leaving, arriving = np.zeros((2, network.nodes), amounts.dtype)
    np.add.at(leaving, np.where(amounts > 0, *ends), abs(amounts))
    np.add.at(arriving, np.where(amounts < 0, *ends), abs(amounts))
    return Column(np.maximum(leaving, arriving), unit, network.amount_kind)


def total_cost(network: Instance, flow: Column, maximize: bool = False) -> Exact:
    """When maximising, the edges earn, and what is paid at the nodes is taken off."""
    if not network.terms:
        return network.cost_of(flow)
    on_edges, at_nodes = cost_parts(network, flow)
    return on_edges + (-1 if maximize else 1) * sum(at_nodes.values())


def cost_parts(network: Instance, flow: Column) -> tuple[Exact, dict[str, Exact]]:
    """What the edges come to, and each term of the nodes."""
    flow = flow.scaled
    sizes = abs(integers.holding(flow.values, integers.magnitude(flow.values)))
    carried = Column(np.where(network.two_way, sizes, flow.values), flow.denominator)
    on_edges = network.cost_of(carried)
    if network.terms and network.tiers:
        tiered = np.fromiter(network.tiers, np.intp)
        at_first_rates = carried.take(tiered).dot(network.cost.take(tiered))
        on_edges += network.terms.bands.charge(carried) - at_first_rates
    (supply, left), unit = summable(network.supply, left_by(network, flow))
    paid_for = {
        "node_cost": throughput(network, flow),
        "production_cost": Column(np.where(supply > 0, supply - left, 0), unit),
        "surplus_cost": Column(np.where(supply > 0, left, 0), unit),
        "shortage_cost": Column(np.where(supply < 0, -left, 0), unit),
    }
    return on_edges, {name: network.term(name).column.dot(each) for name, each in paid_for.items()}


def rounds_of(network: Instance, cycle: tuple[int, ...]) -> list[int]:
    """The nodes that a walk along these edges reaches, from the tail of the first.

    It stops short at an edge that does not lead on.
    """
    nodes = [int(network.tail[cycle[0]])]
    for edge in cycle:
        ends = int(network.tail[edge]), int(network.head[edge])
        if nodes[-1] not in ends[: 1 + bool(network.two_way[edge])]:
            break
        nodes.append(sum(ends) - nodes[-1])
    return nodes


def cost_of_round(network: Instance, cycle: tuple[int, ...], maximize: bool = False) -> Exact:
    """What each unit costs that goes round a cycle, once the last tiers are reached."""
    tiers = network.tiers
    on_edges = sum(bands_of(tiers[e])[-1].rate if e in tiers else network.cost[e] for e in cycle)
    at_nodes = network.term("node_cost").column.take(rounds_of(network, cycle)[1:]).total()
    return on_edges - at_nodes if maximize else on_edges + at_nodes
