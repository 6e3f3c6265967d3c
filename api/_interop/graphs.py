"""To and from the graphs of networkx."""

import warnings
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any

import numpy as np

from mincostflow._results.solution import Solution, parts_of
from mincostflow._runtime.extras import need
from mincostflow.core.errors import InputError, ReadingWarning, brief
from mincostflow.core.model import foreign, intake
from mincostflow.core.model.network import Network, instance_of
from mincostflow.core.model.terms import NODE_TERMS
from mincostflow.core.numbers import integers


class Flattened:
    """A directed graph's edges in the order of ``graph.edges``, without a tuple for each."""

    def __init__(self, graph: Any) -> None:
        adjacency = dict(graph.adjacency())
        self.graph, self.labels, self._rows = graph, list(adjacency), list(adjacency.values())
        number = {label: place for place, label in enumerate(self.labels)}
        self.tail = np.repeat(np.arange(len(number)), _lengths(self._rows))
        self.head = np.fromiter(map(number.__getitem__, chain.from_iterable(self._rows)), np.int32)
        self.data = _values(self._rows)
        if graph.is_multigraph():
            parallel, self.data = _lengths(self.data), _values(self.data)
            self.tail, self.head = np.repeat(self.tail, parallel), np.repeat(self.head, parallel)

    def of_nodes(self, name: Hashable) -> list[Any]:
        data = dict(self.graph.nodes(data=True))
        return _comparable([data[label].get(name, 0) for label in self.labels])

    def of_edges(self, name: Hashable, default: Any) -> list[Any]:
        return _comparable([data.get(name, default) for data in self.data])

    def network(
        self,
        demand: list[Any],
        weight: list[Any],
        capacity: list[Any],
        lower: Any = None,
        are_supplies: bool = False,
    ) -> Network:
        side = "supply" if are_supplies else "demand"
        amounts = intake.column(
            _packed(demand), side, lambda node: f"the {side} of node {brief(self.labels[node])}"
        )
        supply = amounts if are_supplies else amounts.negated()
        columns = _packed(weight), _packed(capacity), lower, supply
        return Network.from_arrays(self.tail, self.head, *columns, labels=self.labels)

    def nested(self, values: Iterable[Any]) -> dict[Hashable, Any]:
        """Values by edge, as dictionaries by tail, head and any key."""
        rest, rows = iter(values), zip(self.labels, self._rows, strict=True)
        if not self.graph.is_multigraph():
            return {tail: dict(zip(row, rest, strict=False)) for tail, row in rows}
        return {
            tail: {head: dict(zip(keys, rest, strict=False)) for head, keys in row.items()}
            for tail, row in rows
        }


def _comparable(values: list[Any]) -> list[Any]:
    """A graph made from a frame may hold pandas' ``NA``, which raises when it is compared."""
    if set(map(type, values)) <= {int, float}:
        return values
    return [None if foreign.is_missing(value) else value for value in values]


def _lengths(mappings: list[Any]) -> integers.Array:
    return np.fromiter(map(len, mappings), np.intp, len(mappings))


def _values(mappings: list[Any]) -> list[Any]:
    return [value for mapping in mappings for value in mapping.values()]


def _packed(values: list[Any]) -> Any:
    """An array if that loses nothing, because an array is checked without a loop."""
    types = set(map(type, values))
    if types == {int}:
        return integers.from_python(values)
    if len(types) == 1 and issubclass(types.pop(), float | np.number):
        return np.array(values)
    return values


def from_networkx(
    graph: Any,
    *,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
    lower: Hashable = "lower",
) -> Network:
    """Make a network from a directed graph of networkx.

    A missing capacity is unbounded, and any other missing number is 0. In a graph without any
    ``weight`` or ``demand``, the attributes ``cost`` and ``supply`` stand in. Like networkx, this
    reads no limits or costs of nodes, but it warns of attributes with their names.

    Args:
        graph: A ``DiGraph`` or a ``MultiDiGraph``.
        demand: The nodes' attribute for what they take in. It becomes a negative supply.
        capacity: The edges' attribute for their capacity.
        weight: The edges' attribute for the cost of one unit.
        lower: The edges' attribute for their lower bound.

    Returns:
        A network with the edges in the order of ``graph.edges``.

    Raises:
        InputError: The graph is undirected, or an attribute is no number.

    Examples:
        >>> import networkx as nx
        >>> graph = nx.DiGraph([("plant", "shop", {"weight": 2})])
        >>> nx.set_node_attributes(graph, {"plant": -5, "shop": 5}, "demand")
        >>> mcf.from_networkx(graph).supply("plant")
        5
    """
    if not isinstance(graph, need("networkx", "Converting a graph").Graph):
        raise InputError(f"expected a networkx graph, not {brief(graph)}")
    if not graph.is_directed():
        raise InputError("the graph is undirected; graph.to_directed() has each edge both ways")
    flat = Flattened(graph)
    of_nodes = {name for _, data in graph.nodes(data=True) for name in data}
    of_edges = set(chain.from_iterable(flat.data))
    if weight == "weight" and weight not in of_edges:
        weight = "cost"
    if is_supplied := demand == "demand" and demand not in of_nodes:
        demand = "supply"
    _warn_of_unused(of_nodes - {demand}, of_edges - {weight, capacity, lower}, weight == "weight")
    columns = flat.of_nodes(demand), flat.of_edges(weight, 0), flat.of_edges(capacity, None)
    return flat.network(*columns, _packed(flat.of_edges(lower, 0)), is_supplied)


def _warn_of_unused(of_nodes: set[Hashable], of_edges: set[Hashable], is_by_weight: bool) -> None:
    unused = [name for name in ("supply", "capacity", *NODE_TERMS) if name in of_nodes]
    unused += [name for name in ["two_way", *["cost"] * is_by_weight] if name in of_edges]
    if unused:
        warnings.warn(
            f"the graph's attribute {unused[0]!r} is not used. If it counts, give it to the "
            "network with add_node or update_edge.",
            ReadingWarning,
            stacklevel=3,
        )


def to_networkx(source: Network | Solution, *, multigraph: bool | None = None) -> Any:
    """Make a graph of networkx from a network or a solution.

    Args:
        source: A network, or a solution, which adds its ``flow`` and ``potential`` if it has them.
        multigraph: Whether to make a ``MultiDiGraph``, whose keys are the edges' indices. By
            default that is done just if there are parallel edges.

    Returns:
        A graph with the attributes ``demand``, ``weight``, and any ``capacity`` and ``lower``.

    Raises:
        InputError: The graph would lose something: parallel edges, the node ``None``, limits and
            costs on nodes, two-way edges or tiers.
        MissingExtraError: networkx is not installed.

    Examples:
        >>> net = mcf.Network.from_arrays([0], [1], cost=2, supply=[5, -5])
        >>> mcf.to_networkx(mcf.solve(net))[0][1]
        {'weight': 2, 'flow': 5}
    """
    nx = need("networkx", "Converting to a graph")
    network = source.network if isinstance(source, Solution) else source
    instance = instance_of(network).plain("networkx")
    if None in set(instance.labels):
        raise InputError("networkx allows no node None; give that node another label")
    pairs = instance.tail.astype(np.int64) * instance.nodes + instance.head
    parallel = len(np.unique(pairs)) < len(pairs)
    if parallel and multigraph is not None and not multigraph:
        raise InputError("a DiGraph would lose parallel edges; leave out multigraph=False")
    graph = nx.MultiDiGraph() if parallel or multigraph else nx.DiGraph()

    nodes = {"demand": instance.supply.negated()}
    flows = None
    if isinstance(source, Solution):
        _, result = parts_of(source)
        if result.potential is not None:
            nodes["potential"] = result.potential
        flows = None if result.flow is None else source.flows.tolist()
    graph.add_nodes_from(instance.labels)
    for name, column in nodes.items():
        values = zip(instance.labels, column.to_array().tolist(), strict=True)
        nx.set_node_attributes(graph, dict(values), name)
    for index, edge in zip(network.edge_indices.tolist(), network.edges(), strict=True):
        data = {
            "weight": edge.cost,
            "capacity": edge.capacity,
            "lower": edge.lower or None,
            "flow": None if flows is None else flows[index],
        }
        key = (index,) if graph.is_multigraph() else ()
        graph.add_edge(*edge[:2], *key, **{k: v for k, v in data.items() if v is not None})
    return graph
