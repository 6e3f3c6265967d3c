"""What stands out in a flow. Only the edges in question are spelt out exactly."""

from dataclasses import replace

import numpy as np

from mincostflow.core.model.adjustment import changed
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result, Status
from mincostflow.core.model.terms import Given
from mincostflow.core.model.tiers import bands_of, rates_at
from mincostflow.core.model.totals import rounds_of, throughput
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned, summable
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact
from mincostflow.core.reductions.balance import forbidden_excess


def largest_first(values: Array) -> Array:
    """The places of the integers that are not zero, by falling magnitude and then by place."""
    places = np.flatnonzero(values != 0)
    sizes = np.abs(integers.holding(values[places], integers.magnitude(values)))
    return places[np.argsort(-sizes, kind="stable")]


def unbalanced_by(network: Instance, result: Result) -> Exact:
    """The total supply, if the balance mode does not allow it, and else 0."""
    return 0 if result.adjustment else forbidden_excess(network, result.balance)


def at_bound(flow: Column, bound: Column, edges: Array) -> Array:
    """Those of the edges whose flow equals the bound."""
    (amounts, limits), _ = aligned(flow.take(edges), bound.take(edges))
    return np.asarray(edges[amounts == limits])


def full_edges(network: Instance, flow: Column) -> Array:
    """The edges in use that have no room left."""
    return at_bound(flow, network.capacity, np.flatnonzero(network.bounded & (flow.values != 0)))


def capped(network: Instance) -> Instance:
    """With the end of an edge's last tier as its capacity, where that is less."""
    ends = {edge: bands_of(tiers)[-1].end for edge, tiers in network.tiers.items()}
    changes = {
        edge: end - network.capacity[edge]
        for edge, end in ends.items()
        if end is not None and (not network.bounded[edge] or end < network.capacity[edge])
    }
    if not changes:
        return network
    bounded = network.bounded.copy()
    bounded[list(changes)] = True
    return replace(network, capacity=changed(network.capacity, changes), bounded=bounded)


def as_travelled(network: Instance, result: Result) -> tuple[Instance, Result]:
    """The adjusted network, with each two-way edge turned the way that it is used, or would be."""
    network, flow = result.adjustment.applied(network), result.flow
    if not network.terms:
        return network, result
    back = np.zeros(network.edges, bool)
    if (
        result.status == Status.UNBOUNDED
        and result.cycle
        and all(0 <= e < network.edges for e in result.cycle)
    ):
        for edge, node in zip(result.cycle, rounds_of(network, result.cycle), strict=False):
            back[edge] = network.tail[edge] != node
    elif flow is not None:
        back = flow.values < 0
        if result.potential is not None:
            (arriving, leaving), _ = _prices(result.negated() if result.maximize else result)
            level = arriving + leaving
            back |= (flow.values == 0) & (level[network.head] < level[network.tail])
        turned = np.where(back & network.two_way, flow.negated().values, flow.values)
        result = result.but(flow=replace(flow, values=turned))
    back &= network.two_way
    tail, head = (np.where(way, network.head, network.tail) for way in (back, ~back))
    return replace(capped(network), tail=tail, head=head), result


def _prices(result: Result, *more: Column) -> tuple[list[Array], int]:
    """The potentials on arrival and on departure, and more numbers in their unit."""
    assert result.potential is not None
    toll = Column.zeros(len(result.potential)) if result.toll is None else result.toll
    (arriving, step, *others), unit = summable(result.potential, toll, *more)
    return [arriving, arriving + step, *others], unit


def reduced_costs(network: Instance, result: Result, edges: Array, falling: bool = False) -> Column:
    """Of the next unit on each edge ``as_travelled``, or of the last."""
    assert result.flow is not None
    cost = network.cost.take(edges)
    if tiers := network.tiers:
        places = np.flatnonzero(np.isin(edges, list(tiers))).tolist()
        rates = (
            rates_at(tiers[e], result.flow[e])[not falling] - network.cost[e]
            for e in edges[places].tolist()
        )
        cost = changed(cost, dict(zip(places, rates, strict=True)))
    (arriving, leaving, rate), unit = _prices(result, cost)
    tail, head = network.tail[edges], network.head[edges]
    gain = leaving[tail] - arriving[head]
    if result.toll is not None:
        gain = np.where(result.flow.values[edges] < 0, arriving[tail] - leaving[head], gain)
    return Column(rate + gain, unit, network.cost_kind)


def full_nodes(network: Instance, result: Result) -> tuple[Array, Column]:
    """The nodes whose capacity has a price, dearest first, and those prices."""
    if result.toll is None:
        return np.zeros(0, np.int64), Column.zeros(0)
    toll = result.toll.negated() if result.maximize else result.toll
    (step, cost), unit = summable(toll, network.term("node_cost").column)
    nodes = largest_first(np.maximum(step - cost, 0))
    return nodes, Column((step - cost)[nodes], unit)


def binding(network: Instance, result: Result, *, lower: bool = False) -> tuple[Array, Column]:
    """The edges whose capacity, or lower bound, has a price, dearest first; their reduced costs."""
    if result.flow is None or result.potential is None:
        return np.zeros(0, np.int64), Column.zeros(0)
    if lower:
        edges = at_bound(result.flow, network.lower, np.flatnonzero(network.lower.values != 0))
    else:
        edges = full_edges(network, result.flow)
    reduced = reduced_costs(network, result, edges, falling=lower)
    priced = reduced.values > 0 if lower != result.maximize else reduced.values < 0
    order = largest_first(np.where(priced, reduced.values, 0))
    return edges[order], reduced.take(order)


def is_short(result: Result) -> bool:
    """Whether supply stays while demand goes unmet."""
    left = result.left
    return left is not None and bool((left.values > 0).any() and (left.values < 0).any())


def limiting_edges(network: Instance, result: Result) -> Array:
    """The full edges that keep a partial shipment from being larger, widest first."""
    cut, flow = result.cut, result.flow
    if cut is None or flow is None or not is_short(result):
        return np.zeros(0, np.int64)
    wholly = cut if result.cut_nodes is None else cut & ~result.cut_nodes
    edges = np.flatnonzero(wholly[network.tail] & ~cut[network.head])
    return np.asarray(edges[largest_first(flow.values[edges])])


def node_columns(network: Instance, result: Result | None = None) -> dict[str, Given]:
    """What a table of nodes has: the network's numbers, and then any result's."""
    every = integers.repeated(np.True_, network.nodes)
    columns = {
        "supply": Given(network.supply, every),
        **(network.terms.of_nodes if network.terms else {}),
    }
    if result is None:
        return columns
    known = {"potential": result.potential, "toll": result.toll, "left": result.left}
    if network.terms and result.flow is not None:
        known["throughput"] = throughput(network, result.flow)
    return columns | {name: Given(each, every) for name, each in known.items() if each is not None}
