"""The terms of a planner's model, from the rows of their tables to the network's nodes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.assembling.sides import Listed
from mincostflow._presenting.wording import edge_text, listed
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.terms import NODE_TERMS, OPTIONAL_TERMS, Given
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array

_NAMED = 3
_SIDES = {"production_cost": 1, "surplus_cost": 1, "shortage_cost": -1}
_WHY_IDLE = {"cost": "has a demand"} | {
    role: "has no supply" if side > 0 else "has no demand" for role, side in _SIDES.items()
}
_ZERO_MEANS = {
    "node_capacity": "a capacity of 0 closes {}. For no limit, leave the cell empty.",
    "shortage_cost": "a price of 0 lets demand go unmet at {}. An empty cell forbids that.",
}


class Stated(NamedTuple):
    """A column of one term, and the node of each of its rows."""

    role: str
    given: Given
    nodes: Array
    header: str
    place: Callable[[int], str]

    def only(self, rows: Array) -> "Stated":
        return self._replace(given=Given(self.given.column, self.given.where & rows))


def of_nodes(columns: Iterable[Stated], network: Instance, account: Account) -> dict[str, Given]:
    """The terms by node, for a network that has its supplies."""
    sides = np.sign(network.supply.values).astype(np.int64)
    by_role: dict[str, list[Stated]] = {}
    for column in columns:
        parts, says = _rows_by_role(column, sides[column.nodes]), column.given.column.values != 0
        for row in np.flatnonzero(says & ~np.any(list(parts.values()), axis=0))[:1].tolist():
            account.doubts.append(
                f"{column.place(row)}: {brief(network.labels[column.nodes[row]])} "
                f"{_WHY_IDLE[column.role]}, so this is not used. If it counts, give the column its "
                "role with --columns."
            )
        for role, rows in parts.items():
            by_role.setdefault(role, []).append(
                column.only(rows & (says | (role in OPTIONAL_TERMS)))
            )
    return {role: _gathered(role, stated, network) for role, stated in by_role.items()}


def _rows_by_role(column: Stated, side: Array) -> dict[str, Array]:
    """Under the term's own name, a value is kept even where the amount gives it no effect."""
    if column.role == "cost":
        return {"production_cost": side > 0, "node_cost": side == 0}
    if column.role not in _SIDES or column.header == column.role:
        return {column.role: np.ones(len(side), bool)}
    return {column.role: side == _SIDES[column.role]}


def _gathered(role: str, columns: Sequence[Stated], network: Instance) -> Given:
    total = sum(len(each.nodes) for each in columns)
    source, start = np.full(network.nodes, total), 0
    for column in columns:
        rows = np.flatnonzero(column.given.where)
        nodes = column.nodes[rows]
        is_new = source[nodes] == total
        source[nodes[::-1]] = start + rows[::-1]
        for row in rows[~is_new | (source[nodes] != start + rows)][:1].tolist():
            node = network.node_name(column.nodes[row])
            raise InputError(
                f"{column.place(row)}: {node} already has a {NODE_TERMS[role]}. Keep one."
            )
        start += len(column.nodes)
    values = Column.joined(*(each.given.column for each in columns))
    return Given(values, np.ones(total, bool)).take(source)


def with_capacities_settled(
    listed: Sequence[Listed], network: Instance, is_two_sided: bool, account: Account
) -> list[Listed]:
    """A node's bare ``capacity`` is its supply, unless it has one, or has edges both in and out.

    Then it is the most that passes through. But some capacity is a supply if nothing else is.
    """
    settled = []
    is_supplied = any("supply" in part.numbers for part, _ in listed)
    for part, nodes in listed:
        if "capacity" not in part.terms:
            settled.append(Listed(part, nodes))
            continue
        terms = dict(part.terms)
        column, is_given = terms.pop("capacity")
        hubs = network.tail[:0] if is_two_sided else np.intersect1d(network.tail, network.head)
        passes = is_given & np.isin(nodes, hubs)
        offers = column.values > 0
        if "demand" in part.numbers:
            passes &= part.numbers["demand"].values == 0
        if "supply" in part.numbers:
            passes = is_given
        elif "node_capacity" in terms or not (is_supplied or (offers & ~passes).any()):
            passes = np.zeros(part.count, bool)
        elif (offers & ~passes).any() and (passes := passes & offers).any():
            first = int(passes.argmax())
            account.doubts.append(
                f"{part.place('capacity', first)}: {brief(network.labels[nodes[first]])} has edges "
                "in and out, so this is taken as the most that passes through it, and not as its "
                "supply."
            )
        supply, limit = (replace(column, values=column.values * own) for own in (~passes, passes))
        terms |= {"node_capacity": Given(limit, passes)} if passes.any() else {}
        captions = {"node_capacity": part.captions["capacity"], **part.captions}
        numbers = {"supply": supply} | part.numbers if (is_given & ~passes).any() else part.numbers
        settled.append(
            Listed(replace(part, numbers=numbers, terms=terms, captions=captions), nodes)
        )
    return settled


def place_of(role: str, node: int, columns: Iterable[Stated]) -> str:
    own = (each for each in columns if each.role == role)
    rows = ((each, np.flatnonzero((each.nodes == node) & each.given.where)) for each in own)
    return next(each.place(int(found[0])) for each, found in rows if len(found))


def zeros(network: Instance, stated: Iterable[str]) -> Iterator[str]:
    """Some people write 0 for nothing. Only the terms that a column has ``stated`` count."""
    for role in sorted(_ZERO_MEANS.keys() & stated):
        column, where = network.term(role)
        applies = network.supply.values < 0 if role == "shortage_cost" else True
        if len(nodes := np.flatnonzero(where & applies & (column.values == 0))):
            names = [brief(network.labels[node]) for node in nodes[:_NAMED]]
            yield _ZERO_MEANS[role].format(listed(names, len(nodes)))


def listed_both_ways(network: Instance, place: Callable[[int], str]) -> Iterator[str]:
    """Maps often flag a street as two-way, and list both of its directions all the same."""
    edges = np.flatnonzero(network.two_way & network.bounded & (network.tail != network.head))
    tail, head = network.tail[edges].astype(np.int64), network.head[edges].astype(np.int64)
    is_doubled = np.isin(head * network.nodes + tail, tail * network.nodes + head)
    for edge in edges[is_doubled][:1].tolist():
        yield (
            f"{place(edge)}: {edge_text(network, edge)} is two-way, and so is another row for the "
            "way back. Their capacities add up. If they are one lane, delete one."
        )
