"""A maximum flow as a minimum-cost flow of the same value, which files and pictures can hold."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mincostflow._solution import Solution
from mincostflow.core.model.network import Network, instance_of, network_of
from mincostflow.core.numbers.column import Column

if TYPE_CHECKING:
    from mincostflow._max_flow import MaxFlow


def shipping(most: MaxFlow, real_costs: bool) -> Network:
    """The network whose feasible flows are the maximum flows.

    Without the real costs, each flow costs its value: that is the number which DIMACS expects on
    the ``s`` line of a maximum flow.
    """
    own = instance_of(most.network)
    source = own.number_of(most.source)
    value = Column((own.tail == source).astype(np.int64) - (own.head == source))
    cost = own.cost if real_costs else value
    network = network_of(replace(own, supply=Column.zeros(own.nodes), cost=cost))
    network.add_node(most.source, most.exact_value)
    network.add_node(most.sink, -most.exact_value)
    return network


def as_solution(most: MaxFlow, real_costs: bool) -> Solution:
    network = shipping(most, real_costs)
    return Solution(network, most.status, flows=most.exact_flows, stats=most.stats)
