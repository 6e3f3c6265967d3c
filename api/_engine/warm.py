"""An earlier solution as hints for the network as it is now."""

import numpy as np

from mincostflow.core import integers
from mincostflow.core.column import Column, aligned
from mincostflow.core.errors import InputError
from mincostflow.core.instance import Instance
from mincostflow.core.result import Result

Hints = tuple[Column | None, Column | None]
"""A flow and potentials, if known."""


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
    if old.labels is not new.labels and old.labels != new.labels[: old.nodes]:
        for node, (before, now) in enumerate(zip(old.labels, new.labels, strict=False)):
            if before is not now and before != now:
                return f"it has {old.node_name(node)} where this one has {new.node_name(node)}"
    moved = (old.tail != new.tail[: old.edges]) | (old.head != new.head[: old.edges])
    if moved.any():
        edge = int(np.argmax(moved))
        return f"it has {old.edge_name(edge)} where this one has {new.edge_name(edge)}"
    return None


def _extended(column: Column | None, count: int) -> Column | None:
    return None if column is None else Column.joined(column, Column.zeros(count - len(column)))


def padded(hints: Hints, network: Instance, extended: Instance) -> Hints:
    """Hints for ``network`` as hints for it with the slack edges of a balance mode.

    Each slack edge takes what the hinted flow leaves at its end in the network.
    """
    flow, potential = hints
    if flow is not None and extended.edges > network.edges:
        (amounts, supply), unit = aligned(flow, network.supply)
        sent = integers.net_outflow(network.nodes, network.tail, network.head, amounts)
        left = integers.plus(supply, sent, -1)
        ends = np.minimum(extended.tail[network.edges :], extended.head[network.edges :])
        slack = np.where(supply[ends] > 0, left[ends], integers.times(left[ends], -1))
        flow = Column.joined(flow, Column(slack, unit))
    return flow, _extended(potential, extended.nodes)
