"""One signed supply from a column of supplies and one of demands."""

import numpy as np

from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.integers import Array


def netted(supply: Column, demand: Column) -> tuple[Column, Array]:
    """Supply less demand, and the nodes at which the two contradict each other.

    Where their signs are opposite, both are the node's whole balance, and the demand counts.

    >>> net, at_odds = netted(Column(np.array([5, 2, 9])), Column(np.array([1, -2, -3])))
    >>> net.to_exact(), at_odds.tolist()
    ([4, 2, 3], [2])
    """
    (offered, wanted), unit = aligned(supply, demand)
    twice = ((offered > 0) & (wanted < 0)) | ((offered < 0) & (wanted > 0))
    net = integers.plus(np.where(twice, 0, offered), wanted, -1)
    kind, epsilon = max(supply.kind, demand.kind), max(supply.epsilon, demand.epsilon)
    return Column(net, unit, kind, epsilon), np.flatnonzero(twice & (net != offered))
