"""Nodes and edges as users give them and get them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import intake
from mincostflow.core.model.instance import Instance, edge_name
from mincostflow.core.model.terms import edge_fault
from mincostflow.core.model.tiers import Tiers
from mincostflow.core.numbers.column import Column, Number
from mincostflow.core.numbers.integers import Array


class Edge(NamedTuple):
    """One edge, with its ends as labels. A capacity of ``None`` is unbounded."""

    tail: Hashable
    head: Hashable
    cost: Any
    """A number, or ``Tiers``."""
    capacity: Number | None
    lower: Number

    @property
    def two_way(self) -> bool:
        """Whether it runs either way. It is no field, so an edge unpacks into five values."""
        return False


class TwoWayEdge(Edge):
    __slots__ = ()

    @property
    def two_way(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"{repr(Edge(*self))[:-1]}, two_way=True)"


class Node(NamedTuple):
    """One node, with the arguments of ``add_node``. A term that it lacks is ``None``."""

    label: Hashable
    supply: Number
    capacity: Number | None
    cost: Number | None
    production_cost: Number | None
    min_production: Number | None
    shortage_cost: Number | None
    surplus_cost: Number | None


class Arrays(NamedTuple):
    """A network's columns, read-only. Ends are node numbers, and no capacity is infinity."""

    tail: Array
    head: Array
    cost: Array
    capacity: Array
    lower: Array
    supply: Array


def edges_of(own: Instance) -> Iterator[Edge]:
    labels, columns = own.labels, [_listed(column) for column in arrays_of(own)[:5]]
    for edge, tiers in own.tiers.items():
        columns[2][edge] = tiers
    for tail, head, cost, capacity, lower, two_way in zip(
        *columns, own.two_way.tolist(), strict=True
    ):
        limit = None if capacity == math.inf else capacity
        yield (TwoWayEdge if two_way else Edge)(labels[tail], labels[head], cost, limit, lower)


def arrays_of(own: Instance) -> Arrays:
    capacity = own.capacity.to_array()
    if not own.bounded.all():
        if capacity.dtype.kind == "i" and own.bounded.any():
            capacity = capacity.astype(object)
        capacity = np.where(own.bounded, capacity, math.inf)
    tail, head = Column(own.tail).to_array(), Column(own.head).to_array()
    lower, supply = own.lower.to_array(), own.supply.to_array()
    return Arrays(tail, head, own.cost.to_array(), capacity, lower, supply)


def _listed(column: Array) -> list[Any]:
    """A narrow float becomes the Python float with the same spelling."""
    is_narrow = column.dtype.kind == "f" and column.itemsize < 8
    listed: list[Any] = (column.astype(str).astype(float) if is_narrow else column).tolist()
    return listed


def no_such_edge(index: Any, span: int, has_had_removals: bool) -> InputError:
    """For an index that no edge has. All that were ever in use are below ``span``."""
    why = (
        f"the network has {span} {'edge indices' if has_had_removals else 'edges'}, numbered from 0"
    )
    if isinstance(index, int | np.integer) and 0 <= index < span:
        why = "it was removed"
    return InputError(f"there is no edge {brief(index)}: {why}")


def crossed_bounds(edge: str, lower: str, capacity: str) -> InputError:
    """For a capacity below the lower bound, which may be only the default of 0."""
    if lower == "0":
        return InputError(f"{edge} has the negative capacity {capacity}")
    return InputError(f"{edge} has the lower bound {lower}, above its capacity {capacity}")


def check_edge(
    edge: int, tail: Any, head: Any, cost: Any, capacity: Any, lower: Any, two_way: Any = False
) -> None:
    bounded, tiers = not intake.is_unbounded(capacity), cost if isinstance(cost, Tiers) else None
    for name, value in (
        ("cost", 0 if tiers else cost),
        ("lower bound", lower),
        ("capacity", capacity),
    ):
        if (bounded or name != "capacity") and (reason := intake.fault(value)):
            raise InputError(f"the {name} of {edge_name(edge, tail, head)} {reason}")
    if bounded and (lower > 0 or capacity < 0) and intake.exact(lower) > intake.exact(capacity):
        raise crossed_bounds(edge_name(edge, tail, head), brief(lower), brief(capacity))
    if tiers or two_way is not False:
        if reason := intake.truth_fault(two_way):
            raise InputError(f"two_way of {edge_name(edge, tail, head)} {reason}")
        if reason := edge_fault(intake.exact(lower), tiers, two_way):
            raise InputError(f"{edge_name(edge, tail, head)} {reason}")
