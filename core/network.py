"""The network that users build."""

from __future__ import annotations

import math
import operator
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mincostflow.core import intake, integers, limits
from mincostflow.core.column import Column, Number, shown
from mincostflow.core.errors import InputError, brief
from mincostflow.core.instance import Instance, edge_name
from mincostflow.core.integers import Array

_UNCHANGED: Any = type("Unchanged", (), {"__repr__": lambda _: "UNCHANGED"})()

_NO_EDGES = np.zeros(0, np.int32)
_NOTHING = Column.zeros(0)
_EMPTY = Instance(
    range(0), _NOTHING, _NO_EDGES, _NO_EDGES, _NOTHING, _NOTHING, _NOTHING, np.zeros(0, bool)
)


class Edge(NamedTuple):
    """One edge, with its ends as labels. A capacity of ``None`` is unbounded."""

    tail: Hashable
    head: Hashable
    cost: Number
    capacity: Number | None
    lower: Number


class Arrays(NamedTuple):
    """A network's columns, read-only. Ends are node numbers, and no capacity is infinity."""

    tail: Array
    head: Array
    cost: Array
    capacity: Array
    lower: Array
    supply: Array


class Network:
    """A directed multigraph with supplies at its nodes, and costs and bounds on its edges.

    A node's label is any hashable. Edges are numbered from 0 in the order they were added.

    >>> net = Network()
    >>> net.add_node("plant", supply=5)
    >>> net.add_node("shop", supply=-5)
    >>> net.add_edge("plant", "shop", cost=1.7)
    0
    >>> net.edge(0)
    Edge(tail='plant', head='shop', cost=1.7, capacity=None, lower=0)
    """

    terminals: tuple[Hashable, Hashable] | None = None
    """The source and the sink that ``max_flow`` takes by default. A ``p max`` file sets them."""

    def __init__(self) -> None:
        self._settle(_EMPTY)

    def _settle(self, instance: Instance) -> None:
        # Changes wait in Python containers until someone needs columns.
        self._base = instance
        self._new_nodes: dict[Hashable, int] = {}
        self._supplies: dict[int, Any] = {}
        self._rows: dict[int, tuple[int, int, Any, Any, Any]] = {}
        self._edge_count = instance.edges

    @classmethod
    def from_arrays(
        cls,
        tail: Any,
        head: Any,
        cost: Any = None,
        capacity: Any = None,
        lower: Any = None,
        supply: Any = None,
        *,
        labels: Sequence[Hashable] | None = None,
    ) -> Network:
        """A network on the nodes ``0 .. n - 1``, from copies of arrays or sequences.

        ``supply`` or ``labels`` gives n; without either it is one more than the largest end. A
        column left out is all zero, or all unbounded. A single number stands for every edge.

        >>> Network.from_arrays([0, 1], [1, 2], cost=[4, 1], capacity=9, supply=[3, 0, -3])
        <Network: 3 nodes, 2 edges>
        """
        tail, head = intake.indices(tail, "tail"), intake.indices(head, "head")
        edges = len(tail)
        _require_length("head", len(head), edges, "tail")
        if supply is not None and not isinstance(supply, Column):
            supply = intake.vector(supply, "supply")
        labels = _labels(labels, supply, tail, head)
        for name, ends in (("tail", tail), ("head", head)):
            if edges and ends.max() >= len(labels):
                edge = int(np.argmax(ends >= len(labels)))
                count = f"the network has {len(labels)} nodes, numbered from 0"
                raise InputError(f"{name}[{edge}] is {ends[edge]}, but {count}")

        def taken(values: Any, name: str, convert: Any) -> Any:
            if isinstance(values, np.generic) or not hasattr(values, "__iter__"):
                values = values if isinstance(values, Column) else np.full(edges, values)
            if not isinstance(values, Column):
                values = intake.vector(values, name)
            _require_length(name, len(values), edges, "tail")
            place = lambda e: f"the {name} of {edge_name(e, labels[tail[e]], labels[head[e]])}"  # noqa: E731
            return convert(values, name, place)

        nothing = Column.zeros(edges)
        bounds = (nothing, np.broadcast_to(False, edges))
        if capacity is not None:
            bounds = taken(capacity, "capacity", intake.capacities)
        instance = Instance(
            labels,
            _supplies(supply, labels),
            tail,
            head,
            nothing if cost is None else taken(cost, "cost", intake.column),
            nothing if lower is None else taken(lower, "lower bound", intake.column),
            *bounds,
        )
        network = network_of(instance, cls)
        for edge in instance.crossed_bounds()[:1].tolist():
            _check_edge(edge, *network.edge(edge))
        return network

    def add_node(self, label: Hashable, supply: Any = _UNCHANGED) -> None:
        """Add a node, or set the supply of one that exists. A demand is a negative supply."""
        _check_label(label)
        if supply is not _UNCHANGED and (reason := intake.fault(supply)):
            raise InputError(f"the supply of node {brief(label)} {reason}")
        number = self._number(label)
        if supply is not _UNCHANGED:
            self._supplies[number] = supply

    def add_edge(
        self, tail: Hashable, head: Hashable, cost: Any = 0, capacity: Any = None, lower: Any = 0
    ) -> int:
        """Add an edge, and any end that is missing, and return the edge's index.

        A capacity of ``None`` or infinity is unbounded.
        """
        edge = self._edge_count
        _check_label(tail)
        _check_label(head)
        _check_edge(edge, tail, head, cost, capacity, lower)
        self._rows[edge] = (self._number(tail), self._number(head), cost, capacity, lower)
        self._edge_count += 1
        return edge

    def update_edge(
        self,
        edge: int,
        *,
        cost: Any = _UNCHANGED,
        capacity: Any = _UNCHANGED,
        lower: Any = _UNCHANGED,
    ) -> None:
        """Change what is given of an edge. Solutions found before keep the old values."""
        edge = self._index(edge)
        tail, head, *old = self._rows.get(edge) or self._stored_row(edge)
        given = zip((cost, capacity, lower), old, strict=True)
        cost, capacity, lower = (kept if new is _UNCHANGED else new for new, kept in given)
        _check_edge(edge, self._label(tail), self._label(head), cost, capacity, lower)
        self._rows[edge] = (tail, head, cost, capacity, lower)

    @property
    def node_count(self) -> int:
        return self._base.nodes + len(self._new_nodes)

    @property
    def edge_count(self) -> int:
        return self._edge_count

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The labels, in the order of the nodes' numbers."""
        return instance_of(self).labels

    def supply(self, label: Hashable) -> Number:
        """The supply of a node."""
        instance = instance_of(self)
        try:
            return shown(instance.supply[instance.number_of(label)], instance.supply.kind)
        except KeyError:
            raise InputError(f"the network has no node {brief(label)}") from None

    def edge(self, edge: int) -> Edge:
        """The edge with this index."""
        edge, own = self._index(edge), instance_of(self)
        columns = (own.cost, own.capacity, own.lower)
        cost, capacity, lower = (shown(column[edge], column.kind) for column in columns)
        ends = own.labels[own.tail[edge]], own.labels[own.head[edge]]
        return Edge(*ends, cost, capacity if own.bounded[edge] else None, lower)

    def edges(self) -> Iterator[Edge]:
        """All edges, in order. For millions of them, ``to_arrays`` is much faster."""
        labels = self.nodes
        columns = (column.tolist() for column in self.to_arrays()[:5])
        for tail, head, cost, capacity, lower in zip(*columns, strict=True):
            limit = None if capacity == math.inf else capacity
            yield Edge(labels[tail], labels[head], cost, limit, lower)

    def to_arrays(self) -> Arrays:
        """The arguments of ``from_arrays``. An unbounded edge has the capacity infinity."""
        own = instance_of(self)
        capacity = own.capacity.to_array()
        if not own.bounded.all():
            if capacity.dtype.kind == "i" and own.bounded.any():
                capacity = capacity.astype(object)
            capacity = np.where(own.bounded, capacity, math.inf)
        tail, head = Column(own.tail).to_array(), Column(own.head).to_array()
        lower, supply = own.lower.to_array(), own.supply.to_array()
        return Arrays(tail, head, own.cost.to_array(), capacity, lower, supply)

    def copy(self) -> Network:
        """An independent network. The columns are shared until one of the two changes."""
        twin = network_of(instance_of(self), type(self))
        twin.terminals = self.terminals
        return twin

    __copy__ = copy

    def __repr__(self) -> str:
        return f"<Network: {self.node_count} nodes, {self.edge_count} edges>"

    def _number(self, label: Hashable) -> int:
        if label in self._new_nodes:
            return self._new_nodes[label]
        try:
            return self._base.number_of(label)
        except KeyError:
            return self._new_nodes.setdefault(label, self.node_count)

    def _label(self, node: int) -> Hashable:
        return self._base.labels[node] if node < self._base.nodes else self.nodes[node]

    def _index(self, edge: Any) -> int:
        if not isinstance(edge, int | np.integer) or not 0 <= edge < self._edge_count:
            count = f"the network has {self._edge_count} edges, numbered from 0"
            raise InputError(f"there is no edge {brief(edge)}: {count}")
        return operator.index(edge)

    def _stored_row(self, edge: int) -> tuple[int, int, Any, Any, Any]:
        base = self._base
        cost, capacity, lower = (
            column.values[edge] if column.is_binary else column[edge]
            for column in (base.cost, base.capacity, base.lower)
        )
        bounded = base.bounded[edge]
        return (
            int(base.tail[edge]),
            int(base.head[edge]),
            cost,
            capacity if bounded else None,
            lower,
        )


def network_of(instance: Instance, cls: type[Network] = Network) -> Network:
    """A network over columns that are already checked."""
    network = cls.__new__(cls)
    network._settle(instance)
    return network


def instance_of(network: Network) -> Instance:
    """The columns of a network as it is now."""
    if not isinstance(network, Network):
        raise InputError(f"expected a mincostflow.Network, not {brief(network)}")
    base, new_nodes, supplies, rows = (
        network._base,
        network._new_nodes,
        network._supplies,
        network._rows,
    )
    if not (new_nodes or supplies or rows):
        return base
    labels = (*base.labels, *new_nodes) if new_nodes else base.labels
    supply = Column.joined(base.supply, Column.zeros(len(new_nodes)))
    if supplies:
        order = _overlay(len(labels), len(labels), list(supplies))
        supply = _patched(supply, list(supplies.values()), order)
    instance = replace(base, labels=labels, supply=supply)
    if rows:
        tail, head, cost, capacity, lower = map(list, zip(*rows.values(), strict=True))
        bounded = [not intake.is_unbounded(value) for value in capacity]
        capacity = [value if kept else 0 for value, kept in zip(capacity, bounded, strict=True)]
        order = _overlay(base.edges, network.edge_count, list(rows))
        instance = replace(
            instance,
            tail=np.concatenate([base.tail, np.array(tail, np.int32)])[order],
            head=np.concatenate([base.head, np.array(head, np.int32)])[order],
            cost=_patched(base.cost, cost, order),
            lower=_patched(base.lower, lower, order),
            capacity=_patched(base.capacity, capacity, order),
            bounded=np.concatenate([base.bounded, bounded])[order],
        )
    network._settle(instance)
    return instance


def _overlay(old: int, count: int, changed: list[int]) -> Array:
    """Where each of ``count`` entries is, once the changed ones follow the ``old`` ones."""
    order = np.arange(count)
    order[changed] = np.arange(old, old + len(changed))
    return order


def _patched(column: Column, values: list[Any], order: Array) -> Column:
    return Column.joined(column, intake.column_of_checked(values)).take(order)


def _check_label(label: Any) -> None:
    try:
        hash(label)
    except TypeError:
        raise InputError(f"a node's label must be hashable, and {brief(label)} is not") from None


def _check_edge(edge: int, tail: Any, head: Any, cost: Any, capacity: Any, lower: Any) -> None:
    bounded = not intake.is_unbounded(capacity)
    for name, value in (("cost", cost), ("lower bound", lower), ("capacity", capacity)):
        if (bounded or name != "capacity") and (reason := intake.fault(value)):
            raise InputError(f"the {name} of {edge_name(edge, tail, head)} {reason}")
    if bounded and (lower > 0 or capacity < 0) and intake.exact(lower) > intake.exact(capacity):
        raise InputError(
            f"{edge_name(edge, tail, head)} has the lower bound {brief(lower)}, "
            f"above its capacity {brief(capacity)}"
        )


def _require_length(name: str, length: int, expected: int, other: str) -> None:
    if length != expected:
        raise InputError(f"{name} has {length} entries, but {other} has {expected}")


def _labels(labels: Any, supply: Any, tail: Array, head: Array) -> Sequence[Hashable]:
    if labels is None and supply is not None:
        return range(len(supply))
    if labels is None:
        largest = max(integers.magnitude(tail), integers.magnitude(head))
        limits.require("nodes", largest + 1, f"the node number {largest}")
        return range(largest + 1 if len(tail) else 0)
    if isinstance(labels, range):
        return labels
    listed = intake.vector(labels, "labels")
    seen: dict[Hashable, None] = {}
    for label in listed if isinstance(listed, list) else listed.tolist():
        _check_label(label)
        if label in seen:
            raise InputError(f"labels has {brief(label)} twice")
        seen[label] = None
    return tuple(seen)


def _supplies(supply: Any, labels: Sequence[Hashable]) -> Column:
    if supply is None:
        return Column.zeros(len(labels))
    _require_length("supply", len(supply), len(labels), "labels")
    return intake.column(supply, "supply", lambda node: f"the supply of node {brief(labels[node])}")
