"""The network that users build."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import bulk_update, intake
from mincostflow.core.model.bulk import instance_from_arrays
from mincostflow.core.model.draft import Draft
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.numbering import NumberingDraft
from mincostflow.core.model.records import (
    Arrays,
    Edge,
    Node,
    TwoWayEdge,
    arrays_of,
    check_edge,
    edges_of,
)
from mincostflow.core.model.store import UNCHANGED, Store
from mincostflow.core.model.terms import (
    NODE_TERMS,
    OPTIONAL_TERMS,
    node_fault,
)
from mincostflow.core.model.tiers import Tiers
from mincostflow.core.numbers.column import Column, Number
from mincostflow.core.numbers.integers import Array

_SETTLING = threading.Lock()

_FEW_REMOVED = 1000
"""Up to this many removed nodes and edges may wait in the columns of even a small network."""

_NO_EDGES = np.zeros(0, np.int32)
_NOTHING = Column.zeros(0)
_EMPTY = Instance(
    range(0), _NOTHING, _NO_EDGES, _NO_EDGES, _NOTHING, _NOTHING, _NOTHING, np.zeros(0, bool)
)


class Network(Store):
    """A directed multigraph with supplies at its nodes, and costs and bounds on its edges.

    A node's label is any hashable. Edges are numbered from 0 in the order they were added. An edge
    keeps its index until it is removed, and a later edge may then take that index. Numbers may be
    integers, floats, fractions or decimals.

    Examples:
        >>> net = mcf.Network()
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
        self._hold(_EMPTY)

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
        two_way: Any = None,
        node_capacity: Any = None,
        node_cost: Any = None,
        production_cost: Any = None,
        min_production: Any = None,
        shortage_cost: Any = None,
        surplus_cost: Any = None,
    ) -> Network:
        """Make a network from columns, without running Python for each edge.

        The columns are arrays or sequences, and are copied. A single number stands for every edge.
        The nodes are numbered from 0 to n - 1. ``supply`` or ``labels`` gives n, and without either
        it is one more than the largest end. In the columns for nodes from ``node_capacity`` on,
        ``None`` marks a node that has no such term.

        Args:
            tail: For each edge, the number of the node that it leaves.
            head: The number of the node that it enters.
            cost: Its cost for one unit, by default 0.
            capacity: The most that it carries. ``None`` or infinity is no limit.
            lower: The least that it carries, by default 0.
            supply: For each node, what it has to ship, by default 0. A demand is negative.
            labels: For each node, its label. By default that is its number.
            two_way: For each edge, whether it may be used in either direction.
            node_capacity: For each node, the most that it handles.
            node_cost: For each node, the cost of each unit that it handles.
            production_cost: For each node, the cost of each unit that it ships of its own supply.
            min_production: For each node, the least that it ships of its own supply.
            shortage_cost: For each node, the cost of each unit of its demand that goes unmet.
            surplus_cost: For each node, the cost of each unit of its supply that stays.

        Returns:
            The network, whose edge i has the entries at position i.

        Raises:
            InputError: The lengths disagree, an end is out of range, or a value is wrong.

        Examples:
            >>> mcf.Network.from_arrays([0, 1], [1, 2], cost=[4, 1], capacity=9, supply=[3, 0, -3])
            <Network: 3 nodes, 2 edges>
        """
        terms = (
            node_capacity,
            node_cost,
            production_cost,
            min_production,
            shortage_cost,
            surplus_cost,
        )
        of_nodes = {
            name: each for name, each in zip(NODE_TERMS, terms, strict=True) if each is not None
        }
        instance = instance_from_arrays(
            tail, head, cost, capacity, lower, supply, labels, two_way, of_nodes
        )
        network = network_of(instance, cls)
        for edge in instance.crossed_bounds()[:1].tolist():
            check_edge(edge, *network.edge(edge))
        for _, _, fault in instance.faults() if instance.terms else ():
            raise InputError(fault)
        return network

    def add_node(
        self,
        label: Hashable,
        supply: Any = UNCHANGED,
        *,
        capacity: Any = UNCHANGED,
        cost: Any = UNCHANGED,
        production_cost: Any = UNCHANGED,
        min_production: Any = UNCHANGED,
        shortage_cost: Any = UNCHANGED,
        surplus_cost: Any = UNCHANGED,
    ) -> None:
        """Add a node, or change what is given of one that exists. ``None`` removes a term.

        Args:
            label: Any hashable, such as a name, a number or a tuple.
            supply: What the node has to ship. A demand is a negative supply. A new node has 0.
            capacity: The most that the node handles: what it produces, and what arrives.
            cost: For each unit that it handles.
            production_cost: For each unit that it ships of its own supply.
            min_production: The least that it ships of its own supply.
            shortage_cost: For each unit of its demand that goes unmet. Giving it allows that.
            surplus_cost: For each unit of its supply that stays. Giving it allows that.

        Raises:
            InputError: The label cannot be hashed, or a value is no finite number.

        Examples:
            >>> net = mcf.Network()
            >>> net.add_node("shop", supply=-5)
            >>> net.add_node("shop", shortage_cost=20)
            >>> mcf.solve(net).cost
            100
        """
        intake.check_label(label)
        supply = intake.scalar(supply)
        if supply is not UNCHANGED and (reason := intake.fault(supply)):
            raise InputError(f"the supply of node {brief(label)} {reason}")
        given = capacity, cost, production_cost, min_production, shortage_cost, surplus_cost
        terms = {}
        if (
            self._has_terms
            or not capacity
            is cost
            is production_cost
            is min_production
            is shortage_cost
            is surplus_cost
            is UNCHANGED
        ):
            terms = self._checked_terms(label, supply, given)
        number = self._number(label)
        if supply is not UNCHANGED:
            self._supply.changes[number] = supply
        for name, value in terms.items():
            self._set_term(name, number, value)

    def add_edge(
        self,
        tail: Hashable,
        head: Hashable,
        cost: Any = 0,
        capacity: Any = None,
        lower: Any = 0,
        *,
        two_way: bool = False,
    ) -> int:
        """Add an edge, and any of its ends that is missing.

        Args:
            tail: The label of the node that it leaves.
            head: The label of the node that it enters.
            cost: The cost of one unit: a number, or ``Tiers``.
            capacity: The most that the edge carries. ``None`` or infinity is no limit.
            lower: The least that it carries.
            two_way: Whether it may be used in either direction, with that cost and capacity. Its
                flow is then negative on the way back.

        Returns:
            The edge's index, which is the lowest that no other edge has.

        Raises:
            InputError: A value is no finite number, or the lower bound is above the capacity.

        Examples:
            >>> net = mcf.Network()
            >>> net.add_edge("plant", "shop", cost=2, capacity=9), list(net.nodes)
            (0, ['plant', 'shop'])
        """
        edge, numbering = self._edge_positions, self._numbering
        index = numbering.edges.next_index() if numbering else edge
        cost, capacity, lower = map(intake.scalar, (cost, capacity, lower))
        intake.check_label(tail)
        intake.check_label(head)
        check_edge(index, tail, head, cost, capacity, lower, two_way)
        self._new_ends.append((self._number(tail), self._number(head)))
        if numbering:
            numbering.edges.add()
        self._cost.changes[edge], self._lower.changes[edge] = cost, lower
        self._set_capacity(edge, capacity)
        if isinstance(cost, Tiers):
            self._set_cost(edge, cost)
        if two_way:
            self._set_term("two_way", edge, True)
        return index

    def update_edge(
        self,
        edge: int,
        *,
        cost: Any = UNCHANGED,
        capacity: Any = UNCHANGED,
        lower: Any = UNCHANGED,
        two_way: Any = UNCHANGED,
    ) -> None:
        """Change what is given of an edge. Solutions that were found before keep the old values.

        Args:
            edge: The edge's index.
            cost: The cost of one unit: a number, or ``Tiers``.
            capacity: The most that the edge carries. ``None`` or infinity is no limit.
            lower: The least that it carries.
            two_way: Whether it may be used in either direction, with that cost and capacity. Its
                flow is then negative on the way back.

        Raises:
            InputError: No edge has this index, or a value is wrong.

        Examples:
            >>> net = mcf.Network.from_arrays([0], [1], cost=3)
            >>> net.update_edge(0, capacity=8)
            >>> net.edge(0)
            Edge(tail=0, head=1, cost=3, capacity=8, lower=0)
        """
        index, edge = edge, self._position(edge)
        # Nothing can be wrong with a plain cost, or with room above a lower bound of 0.
        is_plain = lower is two_way is UNCHANGED and (cost is UNCHANGED or intake.is_plain(cost))
        if is_plain and capacity is not UNCHANGED:
            is_plain = intake.is_plain(capacity) and capacity >= 0 and self._lower.is_zero(edge)
        if not is_plain:
            cost, capacity, lower = map(intake.scalar, (cost, capacity, lower))
            check_edge(
                int(index),
                *self._ends(edge),
                self._tiers(edge) or 0 if cost is UNCHANGED else cost,
                self._exact_capacity(edge) if capacity is UNCHANGED else capacity,
                self._lower.exact(edge) if lower is UNCHANGED else lower,
                self._is_two_way(edge) if two_way is UNCHANGED else two_way,
            )
        if cost is not UNCHANGED:
            self._set_cost(edge, cost)
        if capacity is not UNCHANGED:
            self._set_capacity(edge, capacity)
        if lower is not UNCHANGED:
            self._lower.changes[edge] = lower
        if two_way is not UNCHANGED:
            self._set_term("two_way", edge, bool(two_way))

    def update_edges(
        self,
        edges: Any,
        *,
        cost: Any = UNCHANGED,
        capacity: Any = UNCHANGED,
        lower: Any = UNCHANGED,
        two_way: Any = UNCHANGED,
    ) -> None:
        """Change what is given of many edges.

        Each keyword has a value for each of the edges, or a single one for all. The time is linear
        in the size of the network, so for a few edges ``update_edge`` is faster.

        Args:
            edges: An array or a sequence of distinct indices.
            cost: The new costs.
            capacity: The new capacities. ``None`` or infinity is no limit.
            lower: The new lower bounds.
            two_way: Whether the edges may now be used in either direction.

        Raises:
            InputError: An index or a value is wrong. Nothing has changed then.

        Examples:
            >>> net = mcf.Network.from_arrays([0, 0, 1], [1, 2, 2], cost=1)
            >>> net.update_edges([2, 0], cost=[7, 5], capacity=4)
            >>> [edge[2:4] for edge in net.edges()]
            [(5, 4), (1, None), (7, 4)]
        """
        own = instance_of(self)
        positions = bulk_update.positions_of(own, edges)
        keywords = {"cost": cost, "capacity": capacity, "lower": lower, "two_way": two_way}
        given = {name: values for name, values in keywords.items() if values is not UNCHANGED}
        drafts = {
            "cost": self._cost.copy(),
            "capacity": self._capacity.copy(),
            "lower": self._lower.copy(),
        }
        changed = bulk_update.updated(own, drafts, positions, given)
        self._cost, self._capacity, self._lower = drafts.values()
        self._rest_on(changed)

    def remove_edge(self, edge: int) -> None:
        """Remove an edge. All others keep their indices, and earlier solutions remain warm starts.

        The index has the flow 0 in later solutions, until ``add_edge`` gives it to another edge.

        Args:
            edge: The edge's index.

        Raises:
            InputError: No edge has this index.

        Examples:
            >>> net = mcf.Network.from_arrays([0, 0, 1], [1, 2, 2])
            >>> net.remove_edge(1)
            >>> net.edge_count, net.edge_indices.tolist()
            (2, [0, 2])
            >>> net.add_edge(2, 0)
            1
        """
        position = self._position(edge)
        self._numbering_for("remove_edge").edges.remove(position)
        self._limit_removed()

    def remove_node(self, label: Hashable) -> None:
        """Remove a node with its supply, its terms and its edges, each as by ``remove_edge``.

        The next new node takes the first place in ``nodes`` that was vacated. If the node is one of
        the ``terminals``, these become ``None``.

        Args:
            label: The node's label.

        Raises:
            InputError: No node has this label.
        """
        node = self._existing(label)
        numbering = self._numbering_for("remove_node")
        if self.terminals is not None and node in map(self._known, self.terminals):
            self.terminals = None
        for edge in self._edges_at(node):
            numbering.edges.remove(edge)
        numbering.nodes.remove(node)
        self._new_numbers.pop(label, None)
        self._limit_removed()

    @property
    def node_count(self) -> int:
        """How many nodes there are."""
        return self._node_positions - (len(self._numbering.nodes.removed) if self._numbering else 0)

    @property
    def edge_count(self) -> int:
        """How many edges there are. After a removal, an edge's index can be larger than this."""
        return self._edge_positions - (len(self._numbering.edges.removed) if self._numbering else 0)

    @property
    def edge_indices(self) -> Array:
        """The index of each of ``edges()``, rising and read-only. Removals leave gaps in them."""
        return Column(instance_of(self).edge_indices).to_array()

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The labels, in the order of the nodes' numbers."""
        return instance_of(self).labels

    def supply(self, label: Hashable) -> Number:
        """Look up the supply of a node.

        Args:
            label: The node's label.

        Returns:
            The supply, which is negative for a demand.

        Raises:
            InputError: No node has this label.
        """
        return self._supply.shown(self._existing(label))

    def node(self, label: Hashable) -> Node:
        """Look up a node.

        Args:
            label: The node's label.

        Returns:
            Its supply and its terms.

        Raises:
            InputError: No node has this label.
        """
        number = self._existing(label)
        return Node(
            label,
            self._supply.shown(number),
            *(self._node_term(name, number) for name in NODE_TERMS),
        )

    def edge(self, edge: int) -> Edge:
        """Look up an edge.

        Args:
            edge: The edge's index.

        Returns:
            Its ends as labels, its cost and its bounds.

        Raises:
            InputError: No edge has this index.
        """
        edge = self._position(edge)
        cost = self._tiers(edge) or self._cost.shown(edge)
        capacity = None if self._exact_capacity(edge) is None else self._capacity.shown(edge)
        kind = TwoWayEdge if self._is_two_way(edge) else Edge
        return kind(*self._ends(edge), cost, capacity, self._lower.shown(edge))

    def edges(self) -> Iterator[Edge]:
        """All edges, in the order of ``edge_indices``. For millions, ``to_arrays`` is faster."""
        yield from edges_of(instance_of(self))

    def to_arrays(self) -> Arrays:
        """Give the network as the first six arguments of ``from_arrays``.

        Returns:
            Read-only columns without gaps. The edges are those of ``edge_indices``, and their ends
                are places in ``nodes``. An unbounded edge has the capacity infinity.

        Raises:
            InputError: The network has limits or costs on nodes, two-way edges or tiers.
        """
        return arrays_of(instance_of(self).plain("to_arrays, unlike edges() and node(),"))

    def copy(self) -> Network:
        """An independent network. The columns are shared until one of the two changes."""
        twin = network_of(instance_of(self), type(self))
        twin.terminals = self.terminals
        drafts = (self._supply, self._cost, self._capacity, self._lower)
        twin._supply, twin._cost, twin._capacity, twin._lower = map(Draft.copy, drafts)
        return twin

    __copy__ = copy

    def __repr__(self) -> str:
        return f"<Network: {self.node_count} nodes, {self.edge_count} edges>"

    def _numbering_for(self, remover: str) -> NumberingDraft:
        """The first removal starts the numbering. Positions stay, as there are no gaps yet."""
        if self._numbering is None:
            self._numbering = NumberingDraft.of(instance_of(self).listed(remover).full_numbering())
        return self._numbering

    def _limit_removed(self) -> None:
        """A network that is changed and never read must not grow without bound either."""
        removed = self._numbering.removed if self._numbering else 0
        if removed > _FEW_REMOVED and removed > self.node_count + self.edge_count:
            instance_of(self)

    def _checked_terms(
        self, label: Hashable, supply: Any, given: tuple[Any, ...]
    ) -> dict[str, Any]:
        terms = {
            name: intake.scalar(value)
            for name, value in zip(NODE_TERMS, given, strict=True)
            if value is not UNCHANGED
        }
        if intake.is_unbounded(terms.get("node_capacity", 0)):
            terms["node_capacity"] = None
        number = self._known(label)
        number = self._node_positions if number is None else number
        amount = self._supply.exact(number) if supply is UNCHANGED else intake.exact(supply)
        least = self._node_term("min_production", number, exact=True)
        for name, value in ({"min_production": least} | terms).items():
            if value is not None and (
                reason := intake.fault(value) or node_fault(name, intake.exact(value), amount)
            ):
                raise InputError(f"the {NODE_TERMS[name]} of node {brief(label)} {reason}")
        return {
            name: value if value or name in OPTIONAL_TERMS else None
            for name, value in terms.items()
        }


def network_of(instance: Instance, cls: type[Network] = Network) -> Network:
    """A network over columns that are already checked."""
    network = cls.__new__(cls)
    network._hold(instance)
    return network


def instance_of(network: Network) -> Instance:
    """The columns of a network as it is now."""
    if not isinstance(network, Network):
        raise InputError(f"expected a mincostflow.Network, not {brief(network)}")
    # Several threads may solve one network, and the first of them applies its changes.
    with _SETTLING:
        return network._settled()
