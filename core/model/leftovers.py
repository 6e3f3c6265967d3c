"""What a balance mode and the prices at the nodes let a flow leave undone."""

import numpy as np

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Balance
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, aligned
from mincostflow.core.numbers.integers import Array


def flexible(network: Instance, mode: Balance) -> tuple[Array, Array]:
    """Masks of the supplies that may stay, and of the demands that may go unmet."""
    supply = network.supply.scaled.values
    may_stay = network.term("surplus_cost").where | (mode in (Balance.SURPLUS, Balance.PARTIAL))
    may_lack = network.term("shortage_cost").where | (mode in (Balance.SHORTAGE, Balance.PARTIAL))
    return may_stay & (supply > 0), may_lack & (supply < 0)


def range_left(network: Instance, mode: Balance) -> tuple[Column, Column]:
    """The least and the most that may be left of each supply."""
    may_stay, may_lack = flexible(network, mode)
    (supply, forced), unit = aligned(network.supply, network.term("min_production").column)
    spare = np.maximum(integers.plus(supply, forced, -1), 0)
    return Column(np.where(may_lack, supply, 0), unit), Column(np.where(may_stay, spare, 0), unit)


def left_by(network: Instance, flow: Column) -> Column:
    """What the flow leaves of each supply."""
    (supply, amounts), unit = aligned(network.supply, flow)
    sent = integers.net_outflow(network.nodes, network.tail, network.head, amounts)
    return Column(integers.plus(supply, sent, -1), unit)
