"""How a network is kept: checked columns, and the changes that wait to be made to them."""

from __future__ import annotations

import operator
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import intake
from mincostflow.core.model.draft import Draft, overlay
from mincostflow.core.model.incidence import Incidence
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.numbering import Numbering, NumberingDraft
from mincostflow.core.model.records import no_such_edge
from mincostflow.core.model.terms import Changes, amended
from mincostflow.core.model.tiers import Tiers, first_rate
from mincostflow.core.numbers.column import shown
from mincostflow.core.numbers.integers import Array

UNCHANGED: Any = type("Unchanged", (), {"__repr__": lambda _: "UNCHANGED"})()


class Store:
    """The state behind a ``Network``. A change takes constant time, and ``_settled`` applies all.

    Nodes and edges go by position here: first those of the instance, and then the new ones. What
    is removed keeps its position until the store is settled.

    Pickles of networks hold these attributes by name, so a new one needs a default in the class.
    """

    _new_terms: Changes | None = None
    _numbering: NumberingDraft | None = None
    """``None`` until the first removal."""
    _incidence: Incidence | None = None

    def _hold(self, instance: Instance) -> None:
        columns = (instance.supply, instance.cost, instance.capacity, instance.lower)
        self._supply, self._cost, self._capacity, self._lower = map(Draft, columns)
        self._rest_on(instance)

    def _rest_on(self, instance: Instance) -> None:
        # What is newer than the instance waits in these, and in the drafts.
        self._base = instance
        self._new_labels: list[Hashable] = []
        self._new_numbers: dict[Hashable, int] = {}
        self._new_ends: list[tuple[int, int]] = []
        self._bounded: dict[int, bool] = {}
        self._new_terms = None
        if instance.numbering is not None:
            self._numbering, self._incidence = NumberingDraft.of(instance.numbering), None

    @property
    def _node_positions(self) -> int:
        return self._base.nodes + len(self._new_labels)

    @property
    def _edge_positions(self) -> int:
        return self._base.edges + len(self._new_ends)

    def _known(self, label: Hashable) -> int | None:
        if label in self._new_numbers:
            return self._new_numbers[label]
        try:
            number = self._base.number_of(label)
        except KeyError:
            return None
        return None if self._numbering and number in self._numbering.nodes.removed else number

    def _existing(self, label: Hashable) -> int:
        intake.check_label(label)
        number = self._known(label)
        if number is None:
            raise InputError(f"the network has no node {brief(label)}")
        return number

    def _number(self, label: Hashable) -> int:
        number = self._known(label)
        if number is None:
            number = self._new_numbers[label] = self._node_positions
            self._new_labels.append(label)
            if self._numbering:
                self._numbering.nodes.add()
        return number

    def _position(self, index: Any) -> int:
        """Of the edge that users know by this index."""
        if self._numbering is None and type(index) is int and 0 <= index < len(self._base.tail):
            return index
        slots = self._numbering.edges if self._numbering else None
        span = slots.span if slots else self._edge_positions
        if isinstance(index, (int, np.integer)) and 0 <= index < span:
            position = slots.position(int(index)) if slots else operator.index(index)
            if position is not None:
                return position
        raise no_such_edge(index, span, has_had_removals=slots is not None)

    def _edges_at(self, node: int) -> list[int]:
        """Those that have been removed are among them."""
        if self._incidence is None:
            self._incidence = Incidence(self._base.tail, self._base.head, self._new_ends)
        return self._incidence.edges_at(node)

    def _ends(self, edge: int) -> tuple[Hashable, Hashable]:
        base, new = self._base, self._new_labels
        ends = self._new_ends[edge - base.edges] if edge >= base.edges else None
        tail, head = (
            base.labels[node] if node < base.nodes else new[node - base.nodes]
            for node in ends or (base.tail[edge], base.head[edge])
        )
        return tail, head

    def _exact_capacity(self, edge: int) -> Any:
        bounded = self._bounded[edge] if edge in self._bounded else self._base.bounded[edge]
        return self._capacity.exact(edge) if bounded else None

    def _set_capacity(self, edge: int, capacity: Any) -> None:
        self._bounded[edge] = bounded = not intake.is_unbounded(capacity)
        self._capacity.changes[edge] = capacity if bounded else 0

    def _set_cost(self, edge: int, cost: Any) -> None:
        tiers = cost if isinstance(cost, Tiers) else None
        if tiers or (self._has_terms and self._tiers(edge)):
            self._set_term("tiers", edge, tiers)
        self._cost.changes[edge] = first_rate(tiers) if tiers else cost

    @property
    def _has_terms(self) -> bool:
        return self._new_terms is not None or self._base.terms is not None

    def _set_term(self, name: str, number: int, value: Any) -> None:
        self._new_terms = self._new_terms or {}
        self._new_terms.setdefault(name, {})[number] = value

    def _new_term(self, name: str, number: int, old: Any) -> Any:
        return self._new_terms.get(name, {}).get(number, old) if self._new_terms else old

    def _tiers(self, edge: int) -> Tiers | None:
        tiers: Tiers | None = self._new_term("tiers", edge, self._base.tiers.get(edge))
        return tiers

    def _is_two_way(self, edge: int) -> bool:
        base = self._base
        return bool(
            self._new_term("two_way", edge, base.terms and edge < base.edges and base.two_way[edge])
        )

    def _node_term(self, name: str, node: int, exact: bool = False) -> Any:
        column, where = self._base.term(name)
        value = self._new_term(name, node, UNCHANGED)
        if value is UNCHANGED and node < len(where) and where[node]:
            return column[node] if exact else shown(column[node], column.kind)
        return None if value is UNCHANGED else value

    def _settled(self) -> Instance:
        has_new_numbers = (
            self._cost.changes
            or self._capacity.changes
            or self._supply.changes
            or self._lower.changes
        )
        has_changed = has_new_numbers or self._new_labels or self._new_terms
        if has_changed or (self._numbering and self._numbering.removed):
            base, nodes, edges = self._base, self._node_positions, self._edge_positions
            tail, head = base.tail, base.head
            if self._new_ends:
                tails, heads = np.array(self._new_ends, np.int32).T
                tail, head = np.concatenate([tail, tails]), np.concatenate([head, heads])
            instance = Instance(
                (*base.labels, *self._new_labels) if self._new_labels else base.labels,
                self._supply.settled(nodes),
                tail,
                head,
                self._cost.settled(edges),
                self._lower.settled(edges),
                self._capacity.settled(edges),
                self._settled_bounded(edges),
                pairs=base.pairs,
                places=base.places,
                terms=amended(base.terms, self._new_terms or {}, nodes, edges)
                if self._has_terms
                else None,
            )
            self._rest_on(
                self._compacted(instance, self._numbering) if self._numbering else instance
            )
        return self._base

    def _settled_bounded(self, edges: int) -> Array:
        old, changes = self._base.bounded, self._bounded
        if edges == len(old) and list(map(old.item, changes)) == list(changes.values()):
            return old
        bounded = np.concatenate([old, np.array(list(changes.values()), bool)])
        return np.asarray(bounded[overlay(len(old), edges, list(changes))])

    def _compacted(self, whole: Instance, numbering: NumberingDraft) -> Instance:
        """Without what was removed, and in the order of the indices. The drafts follow suit."""
        node_slots, nodes = numbering.nodes.settled()
        edge_slots, edges = numbering.edges.settled()
        own = replace(
            whole,
            terms=whole.terms and whole.terms.of_only(nodes, edges),
            numbering=Numbering(node_slots, edge_slots, numbering.origin),
        )
        if edges is not None:
            own = replace(
                own,
                tail=own.tail[edges],
                head=own.head[edges],
                cost=self._cost.keep(edges),
                lower=self._lower.keep(edges),
                capacity=self._capacity.keep(edges),
                bounded=own.bounded[edges],
            )
        if nodes is not None:
            moved_to = np.zeros(whole.nodes, np.int32)
            moved_to[nodes] = np.arange(len(nodes))
            own = replace(
                own,
                labels=tuple(map(own.labels.__getitem__, nodes.tolist())),
                supply=self._supply.keep(nodes),
                tail=moved_to[own.tail],
                head=moved_to[own.head],
            )
        return own
