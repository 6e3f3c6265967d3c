"""A network as it stood at one moment: checked columns that nobody changes."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.distances import Distances
from mincostflow.core.model.numbering import VACANT, Numbering, Origin, Slots
from mincostflow.core.model.terms import (
    AMOUNT_TERMS,
    NODE_TERMS,
    Given,
    Terms,
    edge_fault,
    node_fault,
)
from mincostflow.core.model.tiers import Tiers
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, Kind, aligned
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact, ratio


class AllPairs(NamedTuple):
    """An unbounded edge from each point of x to each of y. The nodes are those points, in order."""

    distances: Distances
    sign: int

    def costs(self, rows: Array, columns: Array) -> Column:
        values = self.distances.between(rows, columns)
        values = values if self.sign > 0 else 0 - values
        return Column.of_floats(values) if values.dtype.kind == "f" else Column(values)


@dataclass(frozen=True, eq=False)
class Instance:
    """Nodes and edges go by number. Ends are in range, and no lower bound exceeds its capacity."""

    labels: Sequence[Hashable]
    supply: Column
    tail: Array
    head: Array
    cost: Column
    lower: Column
    capacity: Column
    """0 where the edge is not bounded."""
    bounded: Array
    pairs: "AllPairs | None" = None
    """If given, the network has an edge for each of these, and its columns hold only some."""
    terms: Terms | None = None
    numbering: Numbering | None = None
    """Given once something has been removed. An edge's position here may then not be its index."""
    places: Mapping[Hashable, tuple[float, float]] | None = None
    """The longitude and the latitude of some labels, if a table gave them. Only maps use them."""

    @property
    def nodes(self) -> int:
        return len(self.labels)

    @property
    def edges(self) -> int:
        return len(self.tail)

    @property
    def edge_span(self) -> int:
        """The length of what users index by edge, which has a place for each vacant index too."""
        return self.edges if self.numbering is None else self.numbering.edges.span

    @property
    def edge_indices(self) -> Array:
        return np.arange(self.edges) if self.numbering is None else self.numbering.edges.indices

    def index_of(self, edge: int) -> int:
        """The index by which users know the edge at this position."""
        return edge if self.numbering is None else int(self.numbering.edges.indices[edge])

    def indices_of(self, edges: Iterable[int]) -> list[int]:
        return list(map(self.index_of, edges))

    def keyed_by_index(self, values: Mapping[int, Exact]) -> dict[int, Exact]:
        return {self.index_of(edge): value for edge, value in values.items()}

    def position_of(self, index: Any) -> int | None:
        """The position of the edge with this index, if there is such an edge."""
        if not isinstance(index, int | np.integer) or not 0 <= index < self.edge_span:
            return None
        position = index if self.numbering is None else self.numbering.edges.positions[int(index)]
        return None if position == VACANT else int(position)

    def by_index(self, column: Column) -> Column:
        """A value for each edge, as users index them: with 0 at each vacant index."""
        if self.numbering is None or self.edge_span == self.edges:
            return column
        return column.scattered(self.edge_indices, self.edge_span)

    def full_numbering(self) -> Numbering:
        """``numbering``, or else the one from which a first removal would set out."""
        return self.numbering or Numbering(
            Slots.without_gaps(self.nodes),
            Slots.without_gaps(self.edges),
            Origin(self.nodes, self.tail, self.head),
        )

    def indexed(self, indices: Array, span: int) -> "Instance":
        """The network with these rising indices, all below ``span``, for its edges."""
        if span == self.edges:
            return self
        numbering = self.full_numbering()._replace(edges=Slots.at(indices, span))
        return replace(self, numbering=numbering)

    @property
    def amount_kind(self) -> Kind:
        kind = max(self.supply.kind, self.lower.kind, self.capacity.kind)
        return max(kind, self.terms.kinds[0]) if self.terms else kind

    @property
    def cost_kind(self) -> Kind:
        return max(self.cost.kind, self.terms.kinds[1]) if self.terms else self.cost.kind

    def term(self, name: str) -> Given:
        """One of the ``NODE_TERMS``."""
        return (self.terms and self.terms.of_nodes.get(name)) or Given.nowhere(self.nodes)

    @property
    def two_way(self) -> Array:
        given = self.terms.two_way if self.terms else None
        return integers.repeated(np.False_, self.edges) if given is None else given

    @property
    def tiers(self) -> Mapping[int, Tiers]:
        return self.terms.tiers if self.terms else {}

    def negated(self) -> "Instance":
        """The network whose least cost is this one's largest score, but for the sign."""
        for edge in self.tiers:
            raise InputError(f"{self.edge_name(edge)} has tiers, which are costs and no scores.")
        pairs = self.pairs and self.pairs._replace(sign=-self.pairs.sign)
        return replace(self, cost=self.cost.negated(), pairs=pairs)

    def listed(self, reader: str) -> "Instance":
        """The network, for something that reads only the edges in its columns."""
        if self.pairs:
            raise InputError(
                "this network stands for all pairs of its points, and holds only those of one "
                f"plan, so {reader} would miss the others; give the Distances to transport or "
                "assignment, or np.asarray of them for a network with every pair"
            )
        return self

    def for_max_flow(self, cheapest: bool) -> "Instance":
        """Without the terms that play no part in a maximum flow, which takes no others."""
        if not self.terms:
            return self
        names = ("node_capacity", "node_cost")[: 1 + cheapest]
        terms = replace(self.terms, of_nodes={name: self.term(name) for name in names})
        return replace(self, terms=terms.pruned()).plain(
            "A maximum flow, unlike the balance partial,"
        )

    def plain(self, holder: str) -> "Instance":
        """The network, for something that would lose its terms."""
        if not self.terms:
            return self
        if self.tiers:
            what = f"the tiers of {self.edge_name(min(self.tiers))}"
        elif self.two_way.any():
            what = f"the two-way {self.edge_name(int(self.two_way.argmax()))}"
        else:
            name, given = next(iter(self.terms.of_nodes.items()))
            node = int(given.where.argmax())
            what = f"the {NODE_TERMS[name]} of {self.node_name(node)}"
            if name in ("shortage_cost", "surplus_cost") and not given.column[node]:
                what = f"the {name.removesuffix('_cost')} that {self.node_name(node)} may have"
        raise InputError(f"{holder} has no place for {what}.")

    @cached_property
    def supply_totals(self) -> tuple[Exact, Exact]:
        """All supply, and all demand."""
        supply = self.supply.scaled
        both, net = integers.absolute_total(supply.values), integers.total(supply.values)
        return ratio(both + net, 2 * supply.denominator), ratio(both - net, 2 * supply.denominator)

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        return {label: number for number, label in enumerate(self.labels)}

    def number_of(self, label: Any) -> int:
        """The number of a node. Raises ``KeyError`` if there is no such label."""
        try:
            if isinstance(self.labels, range) and isinstance(label, int | np.integer):
                return self.labels.index(operator.index(label))
            return self._numbers[label]
        except (ValueError, TypeError):
            raise KeyError(label) from None

    def first_other_label(self, other: "Instance") -> int | None:
        """The first of the nodes that both have at which their labels differ."""
        mine, theirs = self.labels, other.labels
        if mine is theirs or (isinstance(mine, range) and mine == theirs[: len(mine)]):
            return None
        # A set compares hashes first, which keeps numpy from comparing a number with a tuple.
        pairs = enumerate(zip(mine, theirs, strict=False))
        return next((node for node, (one, two) in pairs if one not in {two}), None)

    def node_name(self, node: int) -> str:
        return f"node {brief(self.labels[node])}"

    def edge_name(self, edge: int) -> str:
        ends = self.labels[self.tail[edge]], self.labels[self.head[edge]]
        return edge_name(self.index_of(edge), *ends)

    def cost_of(self, flow: Column) -> Exact:
        """The exact cost of a flow. Only the costs of the edges in use are spelt out."""
        used = flow.used
        return flow.take(used).dot(self.cost.take(used))

    def crossed_bounds(self) -> Array:
        """The edges whose lower bound is above their capacity, of which there must be none."""
        lower, capacity = self.lower.values, self.capacity.values
        if not len(lower) or (
            lower.strides == (0,) and lower.item(0) <= 0 <= capacity.item(capacity.argmin())
        ):
            return np.zeros(0, np.intp)
        doubtful = np.flatnonzero(self.bounded & ((lower > 0) | (capacity < 0)))
        (least, most), _ = aligned(self.lower.take(doubtful), self.capacity.take(doubtful))
        return doubtful[least > most]

    def faults(self) -> Iterator[tuple[str, int, str]]:
        """The role, the node or edge, and the fault of each value that the terms rule out."""
        for name in AMOUNT_TERMS:
            column = self.term(name).column
            for node in np.flatnonzero(
                column.values if name == "min_production" else column.values < 0
            ).tolist():
                if reason := node_fault(name, column[node], self.supply[node]):
                    yield name, node, f"the {NODE_TERMS[name]} of {self.node_name(node)} {reason}"
        has_terms = self.two_way.copy()
        has_terms[list(self.tiers)] = True
        for edge in np.flatnonzero(has_terms & (self.lower.values != 0)).tolist():
            if reason := edge_fault(self.lower[edge], self.tiers.get(edge), self.two_way[edge]):
                yield "lower", edge, f"{self.edge_name(edge)} {reason}"


def edge_name(edge: int, tail: Hashable, head: Hashable) -> str:
    return f"edge {edge} ({brief(tail)} → {brief(head)})"
