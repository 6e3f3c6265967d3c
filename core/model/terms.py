"""What a planner's model has beyond supplies, bounds and linear costs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mincostflow.core.model.draft import Draft
from mincostflow.core.model.tiers import Bands, Tiers, bands_of, kinds_among
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, Kind
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact, as_text

NODE_TERMS = {
    "node_capacity": "capacity",
    "node_cost": "cost",
    "production_cost": "production cost",
    "min_production": "least production",
    "shortage_cost": "shortage cost",
    "surplus_cost": "surplus cost",
}
"""The name of each in arrays, tables and files, and its words in messages."""

AMOUNT_TERMS = ("node_capacity", "min_production")
OPTIONAL_TERMS = ("node_capacity", "shortage_cost", "surplus_cost")
"""For these, 0 differs from none."""


class Given(NamedTuple):
    """A value for the nodes in a mask. The column has 0 for the others."""

    column: Column
    where: Array

    @staticmethod
    def nowhere(nodes: int) -> "Given":
        return Given(Column.zeros(nodes), integers.repeated(np.False_, nodes))

    def take(self, nodes: Array) -> "Given":
        """The node one past the last has no value."""
        where = np.append(self.where, False)
        return Given(self.column.padded(len(where)).take(nodes), where[nodes])


@dataclass(frozen=True, eq=False)
class Terms:
    of_nodes: Mapping[str, Given] = field(default_factory=dict)
    two_way: Array | None = None
    """A mask of edges."""
    tiers: Mapping[int, Tiers] = field(default_factory=dict)
    """By edge. The column of costs has the first rate of each."""

    def pruned(self) -> "Terms | None":
        """Without what says nothing, so that a plain network stays plain."""
        of_nodes = {
            name: given
            if name in OPTIONAL_TERMS
            else given._replace(where=given.column.values != 0)
            for name in NODE_TERMS
            if (given := self.of_nodes.get(name))
        }
        of_nodes = {name: given for name, given in of_nodes.items() if given.where.any()}
        two_way = self.two_way if self.two_way is not None and self.two_way.any() else None
        return (
            Terms(of_nodes, two_way, self.tiers)
            if of_nodes or self.tiers or two_way is not None
            else None
        )

    def of_only(self, nodes: Array | None, edges: Array | None) -> "Terms | None":
        """Those of some nodes and some edges, numbered in that order. ``None`` stands for all."""
        of_nodes, two_way, tiers = self.of_nodes, self.two_way, self.tiers
        if nodes is not None:
            of_nodes = {
                name: Given(column.take(nodes).in_lowest_terms(), where[nodes])
                for name, (column, where) in of_nodes.items()
            }
        if edges is not None:
            two_way = None if two_way is None else two_way[edges]
            tiered = np.flatnonzero(np.isin(edges, list(tiers)))
            tiers = {edge: tiers[edges.item(edge)] for edge in tiered.tolist()}
        return Terms(of_nodes, two_way, tiers).pruned()

    @cached_property
    def bands(self) -> Bands:
        return Bands.of(self.tiers)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def kinds(self) -> tuple[Kind, Kind]:
        """Of the amounts, and of the costs."""
        amounts, costs = [Kind.INTEGER], [Kind.INTEGER]
        for name, given in self.of_nodes.items():
            (amounts if name in AMOUNT_TERMS else costs).append(given.column.kind)
        for width, rate in kinds_among(self.tiers.values()):
            amounts.append(width)
            costs.append(rate)
        return max(amounts), max(costs)


Changes = dict[str, dict[int, Any]]
"""By a node's term, ``two_way`` or ``tiers``: checked values by number. ``None`` removes one."""


def amended(terms: Terms | None, changes: Changes, nodes: int, edges: int) -> Terms | None:
    """The terms with the changes, for a network that has grown to this size."""
    terms, of_nodes = terms or Terms(), {}
    for name in NODE_TERMS.keys() & {*terms.of_nodes, *changes}:
        old, new = terms.of_nodes.get(name, Given.nowhere(0)), changes.get(name, {})
        draft = Draft(old.column)
        draft.changes = {node: 0 if value is None else value for node, value in new.items()}
        marks = {node: value is not None for node, value in new.items()}
        of_nodes[name] = Given(draft.settled(nodes), _marked(old.where, marks, nodes))
    two_way = _marked(terms.two_way, changes.get("two_way", {}), edges)
    tiers = sorted({**terms.tiers, **changes.get("tiers", {})}.items())
    return Terms(of_nodes, two_way, {edge: each for edge, each in tiers if each}).pruned()


def _marked(old: Array | None, marks: Mapping[int, bool], count: int) -> Array:
    mask = np.zeros(count, bool)
    if old is not None:
        mask[: len(old)] = old
    mask[list(marks)] = list(marks.values())
    return mask


def node_fault(name: str, value: Exact, supply: Exact) -> str | None:
    """Why a node with this supply cannot have this value of a term."""
    if name in AMOUNT_TERMS and value < 0:
        return f"is negative: {as_text(value)}"
    if name == "min_production" and value > max(supply, 0):
        why = f"above its supply of {as_text(supply)}" if supply > 0 else "but it has no supply"
        return f"is {as_text(value)}, {why}"
    return None


def edge_fault(lower: Exact, tiers: Tiers | None, two_way: bool) -> str | None:
    """Why an edge with these terms cannot have this lower bound."""
    if two_way and lower:
        return "is two-way, so it takes no lower bound"
    if tiers and lower < 0:
        return "has tiers, which count from 0, so its lower bound cannot be negative"
    if tiers and (most := bands_of(tiers)[-1].end) is not None and lower > most:
        return (
            f"has the lower bound {as_text(lower)}, above the {as_text(most)} that its tiers hold"
        )
    return None
