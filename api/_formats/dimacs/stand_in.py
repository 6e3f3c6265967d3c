"""A number for "no capacity". GLPK wants one, and LEMON adds it up in 32 bits, so it is small."""

import math
from itertools import count

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.network import Network, instance_of, network_of
from mincostflow.core.model.result import Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.spelling import Exact, ratio
from mincostflow.core.reductions.integral import Scaling


def stand_in(network: Network) -> int | None:
    """A capacity that no edge has and no optimum needs.

    There is none for an unbounded problem: any number would give it an optimum.
    """
    own = instance_of(network)
    needed = _for_cheapest(own) if network.terminals is None else _for_largest(network)
    if needed is None:
        return None
    least, capacity = math.floor(needed) + 1, own.capacity.scaled
    taken = capacity.values[capacity.values >= least * capacity.denominator]
    numerators = set(np.unique(taken).tolist())
    return next(n for n in count(least) if n * capacity.denominator not in numerators)


def _for_cheapest(network: Instance) -> Exact | None:
    if _has_endless_cycle(network) and _status(network) == Status.UNBOUNDED:
        return None
    scaling = Scaling.of(network)
    above_lower = scaling.network.flow_bound - 1
    return ratio(above_lower + max(integers.extremes(scaling.lower)[1], 0), scaling.amount_unit)


def _has_endless_cycle(network: Instance) -> bool:
    """This spares most networks a solve of the whole."""
    free = ~network.bounded
    cost, nothing = network.cost.take(free), Column.zeros(int(free.sum()))
    if not (cost.values < 0).any():
        return False
    ends = network.tail[free], network.head[free]
    idle = Column.zeros(network.nodes)
    part = Instance(network.labels, idle, *ends, cost, nothing, nothing, network.bounded[free])
    return _status(part) == Status.UNBOUNDED


def _status(network: Instance) -> Status:
    from mincostflow._solve import solve

    return solve(network_of(network)).status


def _for_largest(network: Network) -> Exact | None:
    from mincostflow._max_flow import max_flow

    most = max_flow(network)
    return most.exact_value if most.status == Status.OPTIMAL else None
