"""Why an assignment is infeasible, in a sentence."""

import numpy as np

from mincostflow._presenting.wording import listed, node_text
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Balance, Result
from mincostflow.core.numbers.integers import Array

_NAMED = 8


def blocked_rows(network: Instance, result: Result, height: int) -> str:
    """Why an assignment is infeasible: some rows have too few columns, or the other way round."""
    assert result.cut is not None
    if network.bounded.any():
        return "no matching has so many pairs"
    is_row = np.arange(network.nodes) < height

    def names(nodes: Array) -> str:
        some = [node_text(network, node) for node in np.flatnonzero(nodes)[:_NAMED]]
        return listed(some, int(nodes.sum()))

    sides = [(is_row, network.tail, network.head), (~is_row, network.head, network.tail)]
    for own, near, far in sides[result.balance == Balance.SURPLUS :]:
        for inside in (result.cut, ~result.cut):
            blocked, partners = inside & own, np.zeros(network.nodes, bool)
            partners[far[blocked[near]]] = True
            if blocked.sum() > partners.sum():
                only = f"only {names(partners)}" if partners.any() else "nothing"
                return f"{only} can go with {names(blocked)}"
    return "no matching is complete"
