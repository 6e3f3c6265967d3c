"""New numbers for many edges at once, from arrays."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mincostflow.core.errors import InputError
from mincostflow.core.model import intake
from mincostflow.core.model.bulk import costs_and_tiers, spread
from mincostflow.core.model.draft import Draft
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.numbering import VACANT
from mincostflow.core.model.records import crossed_bounds, no_such_edge
from mincostflow.core.model.terms import Terms
from mincostflow.core.model.tiers import Tiers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import as_text


def positions_of(network: Instance, edges: Any) -> Array:
    """The positions of the edges with these indices, which must be distinct."""
    given = intake.vector(edges, "edges")
    if isinstance(given, list) and {bool, np.bool_} & set(map(type, given)):
        raise InputError("edges takes indices, and not a mask: give np.flatnonzero of it")
    indices = intake.indices(given, "edges", "an edge index")
    positions, numbering, span = indices, network.numbering, network.edge_span
    is_wrong = indices >= span
    if numbering is not None and not is_wrong.any():
        positions = numbering.edges.positions[indices]
        is_wrong = positions == VACANT
    for index in indices[is_wrong][:1].tolist():
        raise no_such_edge(index, span, has_had_removals=numbering is not None)
    for edge in np.flatnonzero(np.bincount(positions) > 1)[:1].tolist():
        raise InputError(f"edges has {network.edge_name(edge)} twice")
    return positions


def updated(
    network: Instance, drafts: Mapping[str, Draft], edges: Array, given: Mapping[str, Any]
) -> Instance:
    """The network with the values of ``given``, all checked, at the positions ``edges``.

    ``given`` has some keywords of ``update_edges``. ``drafts`` has the settled draft of each column
    of numbers, by the same keywords. They are overwritten, even if an error follows.
    """

    def read(keyword: str, name: str, convert: Callable[..., Any]) -> Any:
        def place(at: int) -> str:
            return f"the {name} of {network.edge_name(edges[at])}"

        return convert(spread(given[keyword], name, len(edges), "edges"), name, place)

    columns: dict[str, Any] = {}
    terms = network.terms or Terms()
    if "cost" in given:
        costs, tiers = read("cost", "cost", costs_and_tiers)
        columns["cost"] = drafts["cost"].overwrite(edges, costs)
        terms = replace(terms, tiers=_with_tiers(terms.tiers, edges, tiers))
    if "capacity" in given:
        capacities, bounded = (
            (Column.zeros(len(edges)), False)
            if given["capacity"] is None
            else read("capacity", "capacity", intake.capacities)
        )
        columns["capacity"] = drafts["capacity"].overwrite(edges, capacities)
        columns["bounded"] = _with_marks(network.bounded, edges, bounded)
    if "lower" in given:
        lowers = read("lower", "lower bound", intake.column)
        columns["lower"] = drafts["lower"].overwrite(edges, lowers)
    if "two_way" in given:
        two_way = read("two_way", "two_way", intake.truths)
        terms = replace(terms, two_way=_with_marks(network.two_way, edges, two_way))
    changed = replace(network, **columns, terms=terms.pruned())
    _require_consistent(changed)
    return changed


def _with_tiers(old: Mapping[int, Tiers], edges: Array, new: dict[int, Tiers]) -> dict[int, Tiers]:
    """Each of ``edges`` loses the tiers that it had. ``new`` goes by the place in ``edges``."""
    tiered = np.fromiter(old, np.intp, len(old))
    kept = {edge: old[edge] for edge in tiered[~np.isin(tiered, edges)].tolist()}
    return dict(sorted((kept | {edges.item(at): tiers for at, tiers in new.items()}).items()))


def _with_marks(mask: Array, edges: Array, marks: Array | bool) -> Array:
    mask = mask.copy()
    mask[edges] = marks
    return mask


def _require_consistent(network: Instance) -> None:
    for edge in network.crossed_bounds()[:1].tolist():
        bounds = as_text(network.lower[edge]), as_text(network.capacity[edge])
        raise crossed_bounds(network.edge_name(edge), *bounds)
    for _, _, fault in network.faults() if network.terms else ():
        raise InputError(fault)
