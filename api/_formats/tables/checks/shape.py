"""Slips that show in the network's shape: loose ends, and edges that come twice."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping

import numpy as np

from mincostflow._formats.tables.checks.spellings import closest
from mincostflow._formats.tables.meaning.phrases import has_clue
from mincostflow._presenting.wording import counted, edge_text, listed
from mincostflow.core.errors import brief
from mincostflow.core.model.instance import Instance
from mincostflow.core.numbers.integers import Array

_NAMED = 3
_LOOKED_AT = 10
_COMPARED = 1000
_ODD = 0x2545F4914F6CDD1D

Place = Callable[[int], str]
"""Where a node or an edge stands in its table."""


def loose_ends(network: Instance, has_row: Array, place: Place) -> Iterator[str]:
    """Nodes through which nothing can flow. ``has_row`` marks those in a table of nodes."""
    leaves, enters = (np.zeros(network.nodes, bool) for _ in range(2))
    leaves[network.tail] = enters[network.head] = True
    leaves[network.head[network.two_way]] = enters[network.tail[network.two_way]] = True
    supply, labels = network.supply.values, network.labels
    terms = network.terms.of_nodes.values() if network.terms else ()
    stranded = np.flatnonzero(
        ~leaves & ~enters & np.any([supply != 0, *(each.where for each in terms)], axis=0)
    )
    unlisted = np.flatnonzero(~has_row & (leaves != enters))

    def twin(node: int, others: Array) -> Hashable | None:
        return closest(labels[node], (labels[other] for other in others))

    def fault(node: int) -> str:
        if enters[node]:
            return "leads nowhere and has no demand, so the edges to it carry nothing"
        if leaves[node]:
            return "cannot be reached and has no supply, so the edges from it carry nothing"
        return f"has {'an amount' if supply[node] else 'a limit or a cost'}, but is in no edge"

    def sentences(nodes: Array, others: Array) -> Iterator[str]:
        for count, node in enumerate(nodes[:_NAMED].tolist(), 1):
            other = twin(node, others)
            remedy = "Check its spelling." if other is None else f"Is it {brief(other)}?"
            if count == _NAMED < len(nodes):
                remedy += f" The like goes for {counted(len(nodes) - count, 'more label')}."
            yield f"{place(node)}: {brief(labels[node])} {fault(node)}. {remedy}"

    yield from sentences(stranded, np.concatenate([unlisted, np.flatnonzero(leaves | enters)]))
    if (supply > 0).any() and (supply < 0).any():
        sound = np.concatenate([np.flatnonzero(has_row), np.flatnonzero(leaves & enters)])
        # Where most nodes have no row, as on a map of roads, dead ends are normal.
        # One way in and one way out, though, are the halves of one node.
        halves = len(unlisted) == 2 and enters[unlisted].sum() == 1
        if 2 * has_row.sum() < network.nodes and not halves:
            unlisted = np.array([n for n in unlisted[:_LOOKED_AT] if twin(n, sound) is not None])
        yield from sentences(unlisted, sound)
    elif supply.any():
        # All amounts have one sign. A row at the far end of the edges was meant to have the other.
        lacks, is_end = ("demand", ~leaves) if (supply > 0).any() else ("supply", ~enters)
        for node in np.flatnonzero(has_row & is_end & (leaves | enters))[:1].tolist():
            yield (
                f"{place(node)}: no node has a {lacks}, not even {brief(labels[node])}. Put each "
                f"{lacks} in a column '{lacks}'."
            )


def closed_edges(network: Instance) -> Iterator[str]:
    """Some people write 0 for no limit."""
    closed = np.flatnonzero(network.bounded & (network.capacity.values == 0))
    if len(closed):
        names = listed([edge_text(network, edge) for edge in closed[:_NAMED]], len(closed))
        yield f"a capacity of 0 closes {names}. For no limit, leave the cell empty."


def repeated_pairings(network: Instance, captions: Mapping[str, str], name: str) -> Iterator[str]:
    """People who each take several duties rarely take the same one twice."""
    tail, head, cost = (captions.get(role, "") for role in ("tail", "head", "cost"))
    is_of_people = has_clue(tail, "person") or has_clue(head, "person") or has_clue(cost, "score")
    if not is_of_people or network.bounded.any():
        return
    supply = network.supply.scaled
    gives, takes = supply.values[network.tail], -supply.values[network.head]
    for edge in np.flatnonzero(np.minimum(gives, takes) > supply.denominator)[:1].tolist():
        yield (
            f"{name}: no pair has a capacity, so {edge_text(network, edge)} may be taken more "
            "than once. If once is the most, add a column 'capacity' of ones, or capacity=1 to "
            "the ranges."
        )


def parallel_edges(
    network: Instance, place: Place, same_rows: Callable[[int, int], bool]
) -> Iterator[str]:
    """Rows that repeat. Only their bounds make it matter."""
    edges = np.flatnonzero(network.bounded | (network.lower.values != 0))
    lanes = network.tail[edges].astype(np.int64) * network.nodes + network.head[edges]
    columns = (network.cost, network.capacity, network.lower)
    alike = _may_repeat(lanes, (c.values[edges] for c in columns if c.values.dtype.kind == "i"))
    edges, lanes = edges[alike], lanes[alike]
    keys = [lanes, *(np.unique(c.values[edges], return_inverse=True)[1] for c in columns)]
    order = np.lexsort(keys)
    equal = np.logical_and.reduce([key[order[1:]] == key[order[:-1]] for key in keys])
    earlier, later = edges[order[:-1][equal]], edges[order[1:][equal]]
    for at in np.argsort(later)[:_COMPARED].tolist():
        if same_rows(earlier[at], later[at]):
            yield (
                f"{place(later[at])} repeats {place(earlier[at])}, so "
                f"{edge_text(network, later[at])} counts twice. Delete one, or add them up."
            )
            break


def _may_repeat(first: Array, others: Iterable[Array]) -> Array:
    """The rows whose hash comes twice. Sorting those is many times quicker than ordering rows."""
    hashes = first
    for column in others:
        hashes = hashes * _ODD + column
    ordered = np.sort(hashes)
    twice = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(twice):
        return np.zeros(0, int)
    return np.flatnonzero(twice.take(np.searchsorted(twice, hashes), mode="clip") == hashes)
