"""The paper's flow theory, on your own networks.

``flows`` is any sequence of numbers by edge index, such as ``solution.exact_flows``, and a cut is a
collection of labels. Results are exact: integers or fractions, and ``math.inf`` for no capacity.
The paper has no lower bounds. Here they take the place of its zero.

Examples:
    >>> from mincostflow.theory import augment, augmenting_cycle, is_optimal
    >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
    >>> cycle = augmenting_cycle(net, [0, 5])
    >>> is_optimal(net, augment(net, [0, 5], cycle, 3))
    True
"""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from mincostflow._plugins.registry import get_backend
from mincostflow._results.solution import Solution, parts_of
from mincostflow._sensitivity.optimum import potentials_or_cycle
from mincostflow._solve import solve
from mincostflow.algorithms.reachability import stranded_nodes
from mincostflow.algorithms.shortest_paths import shortest_paths
from mincostflow.core import residual
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import intake
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.network import Network, instance_of, network_of
from mincostflow.core.model.result import Status
from mincostflow.core.model.views import ByNode
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact, as_text
from mincostflow.core.theory import decomposition, flow_theory, reduction
from mincostflow.core.theory.decomposition import Decomposition, Part
from mincostflow.core.theory.flow_theory import Arc, Capacity
from mincostflow.core.theory.reduction import EdgeNode

__all__ = [
    "Arc",
    "Decomposition",
    "Difference",
    "EdgeNode",
    "Part",
    "Reduction",
    "ShortestPaths",
    "augment",
    "augmenting_cycle",
    "bellman_ford",
    "cut_capacity",
    "cut_flow",
    "cut_supply",
    "decompose_circulation",
    "decompose_flow",
    "difference",
    "eliminate_pairs",
    "excess",
    "flow_cost",
    "has_optimum",
    "is_feasible",
    "is_optimal",
    "path_capacity",
    "path_cost",
    "remove_capacities",
    "residual_cut",
    "residual_network",
    "reverse_cut_capacity",
    "reverse_residual_cut",
    "unbounded_cycle",
]


def excess(network: Network, flows: Any) -> Mapping[Hashable, Exact]:
    """Work out how much more enters each node than leaves it.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.

    Returns:
        The excess by label.

    Raises:
        InputError: The flows do not fit the network.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> dict(mcf.theory.excess(net, [3, 2]))
        {0: -5, 1: 5}
    """
    own, flow = _flow(network, flows)
    return ByNode(own, flow_theory.excess(own, flow), exact=True)


def flow_cost(network: Network, flows: Any) -> Exact:
    """Work out the cost of a flow.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.

    Returns:
        The sum of flow times cost over all edges.

    Raises:
        InputError: The flows do not fit the network.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.flow_cost(net, [3, 2])
        7
    """
    own, flow = _flow(network, flows)
    return own.cost_of(flow)


def is_feasible(network: Network, flows: Any) -> bool:
    """Tell whether a flow is feasible.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.

    Returns:
        Whether it keeps every bound, and each node sends exactly its supply.

    Raises:
        InputError: The flows do not fit the network.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.is_feasible(net, [0, 5]), mcf.theory.is_feasible(net, [5, 0])
        (True, False)
    """
    own, flow = _flow(network, flows)
    return not (flow_theory.out_of_bounds(own, flow) or flow_theory.unmet(own, flow).values.any())


def cut_supply(network: Network, cut: Iterable[Hashable]) -> Exact:
    """Add up the supplies in a cut.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        cut: The labels of a set of nodes.

    Returns:
        The paper's b(X).

    Raises:
        InputError: A label is no node's.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.cut_supply(net, [0])
        5
    """
    own, inside = _cut(network, cut)
    return own.supply.take(inside).total()


def cut_flow(network: Network, flows: Any, cut: Iterable[Hashable]) -> Exact:
    """Work out the net flow across a cut.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.
        cut: The labels of a set of nodes.

    Returns:
        What leaves the nodes, less what enters. For a feasible flow, the flow-value lemma says that
            it is ``cut_supply``.

    Raises:
        InputError: The flows do not fit the network, or a label is no node's.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.cut_flow(net, [3, 2], [0])
        5
    """
    own, flow = _flow(network, flows)
    return flow_theory.across(own, _cut(network, cut)[1], flow, flow)


def cut_capacity(network: Network, cut: Iterable[Hashable]) -> Capacity:
    """Work out the most that can leave a cut: the paper's cap(X).

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        cut: The labels of a set of nodes.

    Returns:
        The capacities of the edges that leave, less the lower bounds of those that enter.

    Raises:
        InputError: A label is no node's.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.cut_capacity(net, [0])
        12
    """
    return flow_theory.cut_capacity(*_cut(network, cut))


def reverse_cut_capacity(network: Network, cut: Iterable[Hashable]) -> Capacity:
    """Work out the most that can enter a cut: the paper's acap(X).

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        cut: The labels of a set of nodes.

    Returns:
        The ``cut_capacity`` of all other nodes.

    Raises:
        InputError: A label is no node's.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.reverse_cut_capacity(net, [1])
        12
    """
    own, inside = _cut(network, cut)
    return flow_theory.cut_capacity(own, ~inside)


def residual_network(network: Network, flows: Any) -> Network:
    """Make the residual network of a flow.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.

    Returns:
        A network in which edge 2e is the forward arc of e, and 2e + 1 the backward one. Its
            supplies are those that the flow has not met.

    Raises:
        InputError: The flows do not fit the network, or break a bound.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.residual_network(net, [3, 2]).to_arrays().capacity.tolist()
        [0, 3, 7, 2]
    """
    return network_of(flow_theory.residual(*_bounded_flow(network, flows)))


def residual_cut(network: Network, flows: Any, node: Hashable) -> frozenset[Hashable]:
    """Find the nodes that a node reaches along arcs with room.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.
        node: A node's label.

    Returns:
        Their labels, with the node's own. Every edge out of them is full.

    Raises:
        InputError: The flows do not fit or break a bound, or the label is no node's.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.residual_cut(net, [3, 9], 0)
        frozenset({0})
    """
    return _reached(*_bounded_flow(network, flows), _cut(network, [node])[1])


def reverse_residual_cut(network: Network, flows: Any, node: Hashable) -> frozenset[Hashable]:
    """Find the nodes that reach a node along arcs with room.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.
        node: A node's label.

    Returns:
        Their labels, with the node's own. Every edge into them is full.

    Raises:
        InputError: The flows do not fit or break a bound, or the label is no node's.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.reverse_residual_cut(net, [3, 9], 1)
        frozenset({1})
    """
    own, flow = _bounded_flow(network, flows)
    return _reached(replace(own, tail=own.head, head=own.tail), flow, _cut(network, [node])[1])


def _reached(own: Instance, flow: Column, origins: Array) -> frozenset[Hashable]:
    backend = get_backend("dict")
    start = reduction.loaded(backend, origins.tolist())
    arcs, pseudoflow = residual.residual_graph(
        backend,
        reduction.exact_problem(own, backend),
        reduction.loaded(backend, reduction.above_lower_bounds(own, flow)),
        backend.total_map(own.nodes, 0),
    )
    reached = stranded_nodes(backend, arcs, pseudoflow._replace(balance=start))
    return frozenset(own.labels[number] for number in reached)


class Difference(NamedTuple):
    """What turns one flow into another, as a flow in the residual network of the first."""

    flows: list[Exact]
    """By the edge indices of ``residual_network``: 2e for F e, and 2e + 1 for B e."""
    cost: Exact
    """Its residual cost, which is by how much the second flow is dearer."""


def difference(network: Network, flows: Any, other: Any) -> Difference:
    """Express the change from one flow to another in the residual network: the paper's g.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.
        other: The flow to arrive at.

    Returns:
        A flow in the residual network of ``flows``, with its cost. If both flows meet the same
            balances, it is a circulation.

    Raises:
        InputError: The flows do not fit the network, or break a bound.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.difference(net, [3, 2], [0, 5])
        Difference(flows=[0, 3, 3, 0], cost=3)
    """
    (own, before), (_, after) = _bounded_flow(network, flows), _bounded_flow(network, other)
    gains = [new - old for old, new in zip(before.to_exact(), after.to_exact(), strict=True)]
    by_arc = [max(0, sign * gain) for gain in _by_index(own, gains) for sign in (1, -1)]
    return Difference(by_arc, own.cost_of(Column.of_exact(gains)))


class ShortestPaths(NamedTuple):
    """The paper's δ and π. A node that cannot be reached is in neither."""

    distances: dict[Hashable, Exact]
    predecessors: dict[Hashable, tuple[Hashable, Arc]]
    """For each node but the source: the node before it, and the arc from there."""
    rounds: int
    """How many times it went through the nodes that had improved."""

    def path_to(self, node: Hashable) -> list[Arc]:
        """Follow the predecessors back from a node.

        Args:
            node: A node's label.

        Returns:
            The arcs of a cheapest path from the source.

        Raises:
            InputError: The source does not reach the node.
        """
        if node not in self.distances:
            raise InputError(f"the source reaches no node {brief(node)}")
        path = []
        while node in self.predecessors:
            node, arc = self.predecessors[node]
            path.append(arc)
        return path[::-1]


def bellman_ford(network: Network, source: Hashable, flows: Any = None) -> ShortestPaths:
    """Find cheapest paths from one node, by the search that ``paths="bellman-ford"`` names.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        source: The label of the node where the paths start.
        flows: With these, the paths go along the arcs that have room. Without, they go along all
            edges, whatever their bounds.

    Returns:
        The distance and the predecessor of each node that the source reaches.

    Raises:
        InputError: The source is no node, or reaches a negative cycle. The message lists its arcs.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.bellman_ford(net, 0).distances
        {0: 0, 1: 1}
    """
    own, origin = _cut(network, [source])
    arcs = [Arc(edge) for edge in range(own.edges)]
    if flows is not None:
        flow = _bounded_flow(network, flows)[1]
        both = (arc for forward in arcs for arc in (forward, forward.reverse))
        arcs = [arc for arc in both if flow_theory.room(own, arc, flow[arc.edge])]
    backend = get_backend("dict")
    tree = shortest_paths(
        backend, reduction.problem_of_arcs(own, arcs, backend), int(origin.argmax())
    )
    named, labels = flow_theory.by_index(own, arcs), own.labels
    if tree.cycle:
        cycle = [named[place] for place in tree.cycle]
        raise InputError(
            f"no path is cheapest, as {brief(source)} reaches the negative cycle {cycle}"
        )
    return ShortestPaths(
        {labels[node]: distance for node, distance in tree.distance.items()},
        {
            labels[node]: (labels[flow_theory.ends(own, arcs[place])[0]], named[place])
            for node, place in tree.via.items()
        },
        tree.rounds,
    )


def path_cost(network: Network, path: Iterable[Arc]) -> Exact:
    """Work out the residual cost of a path or a cycle.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        path: Arcs, each of which starts where the one before ends.

    Returns:
        The sum of the costs, in which a backward arc counts negatively.

    Raises:
        InputError: The arcs do not form a path or a cycle.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.path_cost(net, [mcf.theory.Arc(0), mcf.theory.Arc(1, backward=True)])
        -1
    """
    own = _plain(network)
    return sum(own.cost[edge] * (-1 if backward else 1) for edge, backward in _walk(own, path))


def path_capacity(network: Network, flows: Any, path: Iterable[Arc]) -> Capacity:
    """Work out how much more fits along a path or a cycle.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.
        path: Arcs, each of which starts where the one before ends.

    Returns:
        The least residual capacity of its arcs.

    Raises:
        InputError: The flows do not fit or break a bound, or the arcs do not join up.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.path_capacity(net, [3, 2], [mcf.theory.Arc(1)])
        7
    """
    own, flow = _bounded_flow(network, flows)
    rooms = (flow_theory.room(own, arc, flow[arc.edge]) for arc in _walk(own, path))
    return min(rooms, default=math.inf)


def augment(network: Network, flows: Any, path: Iterable[Arc], amount: Any) -> list[Exact]:
    """Send an amount along a path or a cycle.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.
        path: Arcs, each of which starts where the one before ends.
        amount: What to send, up to ``path_capacity``.

    Returns:
        The new flows. The old ones are not changed.

    Raises:
        InputError: The amount is negative or does not fit, or the flows or the path are wrong.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.augment(net, [3, 0], [mcf.theory.Arc(1)], 2)
        [3, 2]
    """
    own, flow = _bounded_flow(network, flows)
    if reason := intake.fault(amount) or (amount < 0 and "is negative: reverse the path instead"):
        raise InputError(f"the amount {reason}")
    flows = flow_theory.augmented(own, flow, _walk(own, path), intake.exact(amount))
    return _by_index(own, flows)


def augmenting_cycle(network: Network, flows: Any) -> list[Arc] | None:
    """Find a cycle that would make a flow cheaper.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.

    Returns:
        The arcs of a cycle with room whose cost is negative, or ``None``.

    Raises:
        InputError: The flows do not fit the network, or break a bound.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> sorted(mcf.theory.augmenting_cycle(net, [0, 5]))
        [Arc(edge=0, backward=False), Arc(edge=1, backward=True)]
    """
    own, flow = _bounded_flow(network, flows)
    _, cycle = potentials_or_cycle(own, flow)
    arcs = (Arc(~edge, True) if edge < 0 else Arc(edge) for edge in cycle)
    return flow_theory.by_index(own, arcs) or None


def is_optimal(network: Network, flows: Any) -> bool:
    """Apply the optimality criterion to a flow.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.

    Returns:
        Whether it is feasible, and has no augmenting cycle.

    Raises:
        InputError: The flows do not fit the network.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.is_optimal(net, [3, 2]), mcf.theory.is_optimal(net, [0, 5])
        (True, False)
    """
    _, flow = _flow(network, flows)
    return is_feasible(network, flow) and augmenting_cycle(network, flow) is None


def eliminate_pairs(
    network: Network, cycles: Iterable[Iterable[Arc]], path: Iterable[Arc] = ()
) -> tuple[list[list[Arc]], list[Arc]]:
    """Delete each forward-backward pair of arcs from some cycles and a path.

    An arc may occur several times, which stands in for the paper's colours.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        cycles: The arcs of each cycle, in order.
        path: Arcs, each of which starts where the one before ends.

    Returns:
        The cycles and the path that remain. The path keeps its ends, and the total cost stays the
            same.

    Raises:
        InputError: The arcs do not form a path or a cycle.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> first, second = mcf.theory.Arc(0), mcf.theory.Arc(1)
        >>> mcf.theory.eliminate_pairs(net, [[second, first.reverse]], [first])
        ([], [Arc(edge=1, backward=False)])
    """
    own = _plain(network)
    walks = [_walk(own, path), *(_walk(own, cycle, closed=True) for cycle in cycles)]
    new_path, new_cycles = decomposition.without_pairs(own, chain(*walks))
    cycles_left = [flow_theory.by_index(own, cycle) for cycle in new_cycles]
    return cycles_left, flow_theory.by_index(own, new_path)


def decompose_flow(network: Network, flows: Any) -> Decomposition:
    """Split a flow into paths and cycles.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.

    Returns:
        At most n + m parts that sum to the flow. They are integral if the flow is.

    Raises:
        InputError: The flows do not fit the network, or one is negative.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.decompose_flow(net, [0, 5])
        Decomposition(paths=[Part(edges=[1], amount=5)], cycles=[])
    """
    own, flow = _flow(network, flows)
    for edge in np.flatnonzero(flow.values < 0)[:1].tolist():
        carries = f"{own.edge_name(edge)} carries {as_text(flow[edge])}"
        raise InputError(f"{carries}, and only flows of at least 0 can be decomposed")
    ends = np.column_stack([own.tail, own.head]).tolist()
    paths, cycles = (
        [Part(own.indices_of(edges), amount) for edges, amount in parts]
        for parts in decomposition.decompose(ends, flow.to_exact())
    )
    return Decomposition(paths, cycles)


def decompose_circulation(network: Network, flows: Any) -> list[Part]:
    """Split a flow without excess into cycles.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.
        flows: An amount for each edge index.

    Returns:
        At most m cycles that sum to the flow.

    Raises:
        InputError: A node has an excess, or a flow is negative.

    Examples:
        >>> ring = mcf.Network.from_arrays([0, 1], [1, 0])
        >>> mcf.theory.decompose_circulation(ring, [4, 4])
        [Part(edges=[0, 1], amount=4)]
    """
    own, flow = _flow(network, flows)
    gained = flow_theory.excess(own, flow)
    for node in np.flatnonzero(gained.values != 0)[:1].tolist():
        raise InputError(
            f"{own.node_name(node)} has the excess {as_text(gained[node])}, so this is no "
            "circulation; use decompose_flow"
        )
    return decompose_flow(network, flow).cycles


class Reduction:
    """A ``network`` without capacities or lower bounds, and the ways to it and back.

    An edge e = (x, y) with a capacity becomes the node ``EdgeNode(e)``. From there, edge e leads to
    y, and a new edge, numbered after all others, leads to x.
    """

    def __init__(self, original: Instance) -> None:
        self._original = original
        self._reduced = reduction.uncapacitated(original, get_backend("dict"))

    @property
    def network(self) -> Network:
        """The network without capacities."""
        return network_of(self._reduced)

    @property
    def offset(self) -> Exact:
        """The cost of the lower bounds, by which each original flow is dearer than its image."""
        return self._original.cost_of(self._original.lower)

    def forward(self, flows: Any) -> list[Exact]:
        """Turn a flow of the original network into one of the reduced network.

        Args:
            flows: An amount for each edge index.

        Returns:
            An amount for each edge of ``network``.

        Raises:
            InputError: The flows do not fit the network, or break a bound.
        """
        own, flow = _bounded_flow(network_of(self._original), flows)
        bounded = np.flatnonzero(own.bounded).tolist()
        spare = [own.capacity[edge] - flow[edge] for edge in bounded]
        return _by_index(own, reduction.above_lower_bounds(own, flow)) + spare

    def back(self, flows: Any) -> list[Exact]:
        """Turn a flow of the reduced network into one of the original network.

        Args:
            flows: An amount for each edge index.

        Returns:
            An amount for each original edge.

        Raises:
            InputError: The flows do not fit the network, or break a bound.
        """
        amounts = _bounded_flow(self.network, flows)[1].to_exact()
        lowers = enumerate(self._original.lower.to_exact())
        return _by_index(self._original, [amounts[edge] + lower for edge, lower in lowers])


def remove_capacities(network: Network) -> Reduction:
    """Apply the paper's reduction to infinite capacities. It keeps feasibility and optimality.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.

    Returns:
        The reduced ``network``, with the ways to it and back.

    Raises:
        InputError: The network has terms that the paper lacks.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> reduction = mcf.theory.remove_capacities(net)
        >>> reduction.back(mcf.solve(reduction.network).exact_flows)
        [3, 2]
    """
    return Reduction(_plain(network))


def unbounded_cycle(network: Network) -> list[int] | None:
    """Find a negative cycle without a capacity.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.

    Returns:
        The indices of its edges in order, or ``None`` if there is none.

    Raises:
        InputError: The network has terms that the paper lacks.

    Examples:
        >>> ring = mcf.Network.from_arrays([0, 1], [1, 0], cost=[1, -2])
        >>> sorted(mcf.theory.unbounded_cycle(ring))
        [0, 1]
    """
    own = _plain(network)
    nothing = Column.zeros(own.edges)
    _, cycle = potentials_or_cycle(replace(own, lower=nothing, capacity=nothing), nothing)
    return own.indices_of(cycle) or None


def has_optimum(network: Network) -> bool:
    """Tell whether a network has a cheapest flow.

    Args:
        network: The network, without limits or costs on nodes, two-way edges or tiers.

    Returns:
        Whether some flow is feasible, and no negative cycle is without a capacity.

    Raises:
        InputError: The network has terms that the paper lacks.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, 9], supply=[5, -5])
        >>> mcf.theory.has_optimum(net)
        True
    """
    own = _plain(network)
    free = network_of(replace(own, cost=Column.zeros(own.edges)))
    return unbounded_cycle(network) is None and solve(free).status == Status.OPTIMAL


def _plain(network: Network) -> Instance:
    return instance_of(network).plain("The paper's theory")


def _flow(network: Network, flows: Any) -> tuple[Instance, Column]:
    own, (_, result) = _plain(network), parts_of(Solution(network, Status.STOPPED, flows=flows))
    if result.flow is None:
        raise InputError("flows must be a sequence or an array, not None")
    return own, result.flow


def _by_index(network: Instance, flows: list[Exact]) -> list[Exact]:
    spread: list[Exact] = [0] * network.edge_span
    for index, flow in zip(network.edge_indices.tolist(), flows, strict=True):
        spread[index] = flow
    return spread


def _bounded_flow(network: Network, flows: Any) -> tuple[Instance, Column]:
    own, flow = _flow(network, flows)
    for edge in flow_theory.out_of_bounds(own, flow)[:1]:
        raise InputError(f"{own.edge_name(edge)} carries {as_text(flow[edge])}, outside its bounds")
    return own, flow


def _cut(network: Network, cut: Iterable[Hashable]) -> tuple[Instance, Array]:
    if isinstance(cut, str) or not isinstance(cut, Iterable):
        raise InputError(f"a cut is a collection of labels, not {brief(cut)}")
    own, (_, result) = _plain(network), parts_of(Solution(network, Status.STOPPED, cut=cut))
    assert result.cut is not None
    return own, result.cut


def _walk(network: Instance, arcs: Iterable[Arc], closed: bool = False) -> list[Arc]:
    if not isinstance(arcs, Iterable):
        raise InputError(f"a path or a cycle is a sequence of Arc, not {brief(arcs)}")
    walk = []
    for arc in arcs:
        if not isinstance(arc, Arc):
            raise InputError(f"{brief(arc)} is no Arc: write Arc(edge) or Arc(edge, backward=True)")
        if (edge := network.position_of(arc.edge)) is None:
            gaps = ", and none with that index" * (network.edge_span > network.edges)
            raise InputError(f"{arc} names no edge: the network has {network.edges}{gaps}")
        walk.append(arc._replace(edge=edge))
    flow_theory.require_walk(network, walk, closed)
    return walk
