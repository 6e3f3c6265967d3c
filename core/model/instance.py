"""A network as it stood at one moment: checked columns that nobody changes."""

import operator
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mincostflow.core.errors import brief
from mincostflow.core.model.distances import Distances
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

    @property
    def nodes(self) -> int:
        return len(self.labels)

    @property
    def edges(self) -> int:
        return len(self.tail)

    @property
    def amount_kind(self) -> Kind:
        return max(self.supply.kind, self.lower.kind, self.capacity.kind)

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
        return edge_name(edge, self.labels[self.tail[edge]], self.labels[self.head[edge]])

    def cost_of(self, flow: Column) -> Exact:
        """The exact cost of a flow. Only the costs of the edges in use are spelt out."""
        used = flow.used
        return flow.take(used).dot(self.cost.take(used))

    def crossed_bounds(self) -> Array:
        """The edges whose lower bound is above their capacity, of which there must be none."""
        lower, capacity = self.lower.values, self.capacity.values
        if not len(lower) or (lower.strides == (0,) and lower[0] <= 0 <= capacity.min()):
            return np.zeros(0, np.intp)
        doubtful = np.flatnonzero(self.bounded & ((lower > 0) | (capacity < 0)))
        (least, most), _ = aligned(self.lower.take(doubtful), self.capacity.take(doubtful))
        return doubtful[least > most]


def edge_name(edge: int, tail: Hashable, head: Hashable) -> str:
    return f"edge {edge} ({brief(tail)} → {brief(head)})"
