"""One network from the parts that hold its edges and its nodes."""

import bisect
import itertools
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mincostflow._formats.tables.account import Account
from mincostflow._formats.tables.assembling import modelling, naming, sides
from mincostflow._formats.tables.assembling.part import Part, masks, place_of
from mincostflow._formats.tables.checks import bands, shape, units
from mincostflow.core.errors import InputError
from mincostflow.core.model import limits
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.terms import Terms
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import as_text


class _Edges:
    """The entry of each edge, in parts that follow one another."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts
        self.starts = [0, *itertools.accumulate(part.count for part in parts)]

    def find(self, edge: int) -> tuple[Part, int]:
        which = bisect.bisect_right(self.starts, edge) - 1
        return self.parts[which], int(edge - self.starts[which])

    def place(self, edge: int) -> str:
        part, entry = self.find(edge)
        return part.whole_row(entry)

    def are_same(self, edge: int, other: int, counts: Callable[[object], bool] = bool) -> bool:
        """Rows that differ in an unused column whose header ``counts`` are meant to be two."""
        (first, one), (second, two) = self.find(edge), self.find(other)
        cells = (cell for header, cell in first.unused if counts(header))
        return first is second and all(cell(one) == cell(two) for cell in cells)


def assemble(
    edges: Sequence[Part],
    nodes: Sequence[Part],
    two_sided: bool | None,
    account: Account,
    is_typed: bool = True,
) -> Instance:
    """The network, with all that is in doubt about it in the ``account``.

    Args:
        two_sided: Whether a label may stand for one node that gives and another that takes. With
            ``None`` that is up to the headers and the edges.
        is_typed: The parts were typed into a sheet, and so are tidied. Those of a frame are not,
            since its owner will look up each label as it is, and each edge by its row.
    """
    rows, name, located = _Edges(edges), edges[0].name, nodes
    limits.require("edges", rows.starts[-1], name)
    nodes = [part for part in nodes if part.numbers or part.terms or part.places is None]
    account.doubts += (doubt for part in (*edges, *nodes) for doubt in part.doubts)
    account.doubts += units.disagreements(m for part in (*nodes, *edges) for m in part.measured)
    nodes, found = (naming.settle if is_typed else naming.keep)(edges, nodes, account)
    cost, lower, capacity = (
        Column.joined(*(part.column(role) for part in edges))
        for role in ("cost", "lower", "capacity")
    )
    bounded, no_supply = masks(edges, lambda part: part.bounded), Column.zeros(len(found.labels))
    network = Instance(
        found.labels, no_supply, found.tail, found.head, cost, lower, capacity, bounded
    )
    _refuse_crossed_bounds(network, rows)
    _refuse_a_second_layer(network, rows)

    listed = [sides.Listed(*pair) for pair in zip(nodes, found.owners, strict=True)]
    listed = modelling.with_capacities_settled(listed, network, bool(two_sided), account)
    network, giver, taker = sides.separated(network, listed, edges[0], two_sided, account)
    limits.require("nodes", network.nodes, name)
    network = sides.supplied(network, listed, giver, taker, edges[0], account)
    stated = [
        modelling.Stated(
            role,
            given,
            (taker if part.takes or role == "shortage_cost" else giver)[own],
            part.captions.get(role) or role,
            partial(part.place, role),
        )
        for part, own in listed
        for role, given in part.terms.items()
    ]
    network = _with_terms(network, stated, rows, account)
    network = replace(network, places=_places(network, located, found.labels, giver, taker))

    def place(node: int) -> str:
        return place_of(network.labels[node], (*nodes, *edges)) or name

    has_row = np.zeros(network.nodes, bool)
    has_row[taker[taker != giver]] = True
    for _, own in listed:
        has_row[giver[own]] = True
    account.doubts += shape.loose_ends(network, has_row, place)
    account.doubts += shape.parallel_edges(network, rows.place, rows.are_same)
    account.doubts += shape.repeated_pairings(network, edges[0].captions, name)
    account.doubts += modelling.listed_both_ways(network, rows.place)
    account.notes += shape.closed_edges(network)
    account.notes += modelling.zeros(
        network, {role for part, _ in listed for role in part.terms if part.captions.get(role)}
    )
    headers = bands.Headers(
        [part.captions for part in edges], [header for part in edges for header, _ in part.unused]
    )
    return bands.settled(network, rows.place, rows.are_same, headers, is_typed, account)


def _with_terms(
    network: Instance, stated: list[modelling.Stated], rows: _Edges, account: Account
) -> Instance:
    two_way = masks(rows.parts, lambda part: part.two_way)
    tiers = {
        start + entry: own
        for start, part in zip(rows.starts, rows.parts, strict=False)
        for entry, own in part.tiers.items()
    }
    terms = Terms(modelling.of_nodes(stated, network, account), two_way, tiers).pruned()
    network = replace(network, terms=terms)
    for role, at, fault in network.faults() if terms else ():
        place = rows.place(at) if role == "lower" else modelling.place_of(role, at, stated)
        raise InputError(f"{place}: {fault}.")
    return network


def _places(
    network: Instance,
    parts: Sequence[Part],
    labels: Sequence[Hashable],
    *nodes_of_labels: Array,
) -> dict[Hashable, tuple[float, float]] | None:
    """Where a label is two nodes, each has the coordinates from its own side, or else from any."""
    parts = [part for part in parts if part.places is not None]
    number_of = dict(zip(labels, itertools.count())) if parts else {}
    places: dict[Hashable, tuple[float, float]] = {}
    for part in parts:
        assert part.places is not None
        own, other = nodes_of_labels[:: -1 if part.takes else 1]
        for label, (east, north) in zip(part.labels.to_list(), part.places.tolist(), strict=True):
            if label in number_of and abs(east) <= 360 and abs(north) <= 90:
                places[network.labels[own[number_of[label]]]] = east, north
                places.setdefault(network.labels[other[number_of[label]]], (east, north))
    return places or None


def _refuse_crossed_bounds(network: Instance, rows: _Edges) -> None:
    for edge in network.crossed_bounds()[:1].tolist():
        part, entry = rows.find(edge)
        raise InputError(
            f"{part.place('capacity', entry)}: the capacity {as_text(network.capacity[edge])} is "
            f"below the lower bound {as_text(network.lower[edge])}. For no capacity, leave the "
            "cell empty."
        )


def _refuse_a_second_layer(network: Instance, rows: _Edges) -> None:
    """Bounds in a block of their own would be further edges, and free ones."""
    is_priced = masks(rows.parts, lambda part: np.full(part.count, "cost" in part.numbers))
    if is_priced.any() and not is_priced.all():
        lanes = network.tail.astype(np.int64) * network.nodes + network.head
        for edge in np.flatnonzero(~is_priced & np.isin(lanes, lanes[is_priced]))[:1].tolist():
            raise InputError(
                f"{rows.place(edge)}: this block has no cost, and repeats a lane of one that has. "
                "Blocks add edges, so put a lane's cost and bounds in one block. For free edges "
                "beside the others, write cost=0."
            )
