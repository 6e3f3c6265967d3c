"""An earlier solution as hints for the network as it is now."""

import numpy as np

from mincostflow.core.errors import InputError
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result


def hints_from(old: Instance, result: Result, new: Instance) -> Result:
    """The old result, with zeros for what is new. The old network must be a prefix."""
    if reason := _difference(old, new):
        raise InputError(f"start is the solution of another network: {reason}")
    result = result.negated() if result.maximize else result
    counts = {"flow": new.edges, "potential": new.nodes, "toll": new.nodes}
    known = {name: column for name in counts if (column := getattr(result, name)) is not None}
    return result.but(**{name: column.padded(counts[name]) for name, column in known.items()})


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
