"""What stands out in a flow. Only the edges in question are spelt out exactly."""

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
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


def reduced_costs(network: Instance, potential: Column, edges: Array) -> Column:
    (cost, price), unit = aligned(network.cost.take(edges), potential)
    gain = integers.plus(price[network.tail[edges]], price[network.head[edges]], -1)
    return Column(integers.plus(cost, gain), unit, network.cost.kind)


def binding(network: Instance, result: Result, *, lower: bool = False) -> tuple[Array, Column]:
    """The edges whose capacity, or lower bound, has a price, dearest first; their reduced costs."""
    if result.flow is None or result.potential is None:
        return np.zeros(0, np.int64), Column.zeros(0)
    if lower:
        edges = at_bound(result.flow, network.lower, np.flatnonzero(network.lower.values != 0))
    else:
        edges = full_edges(network, result.flow)
    reduced = reduced_costs(network, result.potential, edges)
    priced = reduced.values > 0 if lower else reduced.values < 0
    order = largest_first(np.where(priced, reduced.values, 0))
    return edges[order], reduced.take(order)


def limiting_edges(network: Instance, result: Result) -> Array:
    """The full edges that keep a partial shipment from being larger, widest first."""
    cut, flow, left = result.cut, result.flow, result.left
    if cut is None or flow is None or left is None:
        return np.zeros(0, np.int64)
    if not ((left.values > 0).any() and (left.values < 0).any()):
        return np.zeros(0, np.int64)
    edges = np.flatnonzero(cut[network.tail] & ~cut[network.head])
    return np.asarray(edges[largest_first(flow.values[edges])])
