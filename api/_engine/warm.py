"""An earlier solution as hints for the network as it is now."""

import numpy as np

from mincostflow.core.errors import InputError
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Hints, Result
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column


def hints_from(old: Instance, result: Result, new: Instance) -> Hints:
    """The old flow and potentials, with zeros for what is new. The old network must be a prefix."""
    if reason := _difference(old, new):
        raise InputError(f"start is the solution of another network: {reason}")
    return _extended(result.flow, new.edges), _extended(result.potential, new.nodes)


def _difference(old: Instance, new: Instance) -> str | None:
    if old.nodes > new.nodes or old.edges > new.edges:
        return (
            f"it has {old.nodes} nodes and {old.edges} edges, this one {new.nodes} and {new.edges}"
        )
    if (node := old.first_other_label(new)) is not None:
        return f"it has {old.node_name(node)} where this one has {new.node_name(node)}"
    moved = (old.tail != new.tail[: old.edges]) | (old.head != new.head[: old.edges])
    if moved.any():
        edge = int(np.argmax(moved))
        return f"it has {old.edge_name(edge)} where this one has {new.edge_name(edge)}"
    return None


def _extended(column: Column | None, count: int) -> Column | None:
    return None if column is None else Column.joined(column, Column.zeros(count - len(column)))


def padded(hints: Hints, network: Instance, extended: Instance) -> Hints:
    """Hints for ``network`` as hints for it with the hubs of a balance mode.

    Each edge from or to a hub takes what the hinted flow moves at its other end.
    """
    flow, potential = hints
    if flow is not None and extended.edges > network.edges:
        flow = flow.scaled
        sent = integers.net_outflow(network.nodes, network.tail, network.head, flow.values)
        ends = np.minimum(extended.tail[network.edges :], extended.head[network.edges :])
        moved = np.where(network.supply.values[ends] > 0, sent[ends], -sent[ends])
        flow = Column.joined(flow, Column(moved, flow.denominator))
    return flow, _extended(potential, extended.nodes)
