"""The least adjustment of amounts that lets a flow do something, as a minimum-cost flow.

What a node does not send is the flow on an edge from it to a hub, so supplies and bounds are of
one kind: a range that a flow should keep to, and a wider one that it must. Leaving the first costs.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mincostflow.core.model.adjustment import Adjustment, Changes
from mincostflow.core.model.allowance import Allowance
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.leftovers import range_left
from mincostflow.core.model.result import Result, Status
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import ratio
from mincostflow.core.reductions.balance import Solver

_PRICE = 2**16
"""Of moving an amount by one unit. Those that are surer cost a little more, to break ties."""


class Ranges(NamedTuple):
    """Flows are free from ``low`` to ``high``, and can be had from ``least`` to ``most``."""

    least: Array
    low: Array
    high: Array
    most: Array
    bounded: Array

    def held(self, which: Array, value: Array, give: Array) -> "Ranges":
        """With some flows kept at ``value``, which may move by ``give``."""
        least = np.where(which, np.maximum(self.least, value - give), self.least)
        most = np.where(self.bounded, np.minimum(self.most, value + give), value + give)
        most = np.where(which, most, self.most)
        free = np.clip(value, least, most)
        low, high = (np.where(which, free, end) for end in (self.low, self.high))
        return Ranges(least, low, high, most, self.bounded | which)


def supply_room(allowance: Allowance, unit: int) -> Array:
    """How far each supply may move, over ``unit``."""
    supply = allowance.network.supply
    room = allowance.of(supply, unit)
    if allowance.is_rounded:
        largest = int(np.argmax(supply.values))
        absorbed = min(allowance.in_summing, allowance.bound, max(supply[largest], 0))
        room[largest] = max(room[largest], int(absorbed * unit))
    return room


@dataclass(frozen=True, eq=False)
class Elastic:
    """Some edges of a network, with all its nodes. Amounts are Python integers over ``unit``."""

    network: Instance
    edges: Array
    unit: int
    supply: Array
    lower: Array
    capacity: Array
    rooms: tuple[Array, Array]
    """How far each lower bound, and each capacity, may move."""
    flows: Ranges
    leftovers: Ranges
    follow: tuple[Array, Array]
    """The edges whose lower bound, and whose capacity, must stay at the flow."""

    @staticmethod
    def of(allowance: Allowance, edges: Array, *more: Column) -> "Elastic":
        """The unit also holds the numbers in ``more``."""
        network = allowance.network
        columns = (network.supply, network.lower.take(edges), network.capacity.take(edges))
        left = range_left(network, allowance.mode)
        # Rounding explains half of a last digit.
        unit = 2 * math.lcm(*(column.scaled.denominator for column in (*columns, *left, *more)))
        supply, lower, capacity = (column.in_units(unit).astype(object) for column in columns)
        below, above = (
            np.where(np.broadcast_to(movable, network.edges)[edges], allowance.of(column, unit), 0)
            for movable, column in zip(allowance.movable, columns[1:], strict=True)
        )
        flows = Ranges(lower - below, lower, capacity, capacity + above, network.bounded[edges])
        low, high = (end.in_units(unit).astype(object) for end in left)
        room = supply_room(allowance, unit)
        least, most = np.where(low, low, -room), np.where(high, high, room)
        leftovers = Ranges(least, low, high, most, np.ones(network.nodes, bool))
        none = np.zeros(len(edges), bool)
        rooms, follow = (below, above), (none, none)
        return Elastic(
            network, edges, unit, supply, lower, capacity, rooms, flows, leftovers, follow
        )

    def keeping(self, at_lower: Array, at_capacity: Array, left: Array, supply: Array) -> "Elastic":
        """With all that is at an end of its range staying there, so that potentials still hold.

        ``left`` is what was left of the adjusted ``supply``.
        """
        flows = self.flows.held(at_lower, self.lower, self.rooms[0])
        flows = flows.held(at_capacity, self.capacity, self.rooms[1])
        room = np.where(self.leftovers.low, self.leftovers.most, -self.leftovers.least)
        leftovers = self.leftovers.held(left == 0, 0 * room, room)
        leftovers = leftovers.held((left == supply) & (left != 0), self.supply, 0 * room)
        return replace(self, flows=flows, leftovers=leftovers, follow=(at_lower, at_capacity))

    def solve(self, solver: Solver, shunned: Array, now: Array) -> Result:
        """The flows on ``edges`` and the adjustment; or a cut that none can mend.

        Before all else, the ``shunned`` edges carry as little as can be of what they do ``now``.
        """
        nodes, count = self.network.nodes, len(self.edges)
        flows = Ranges(*(part.copy() for part in self.flows))
        flows.least[shunned], flows.most[shunned] = np.minimum(now, 0), np.maximum(now, 0)
        flows.low[shunned], flows.high[shunned], flows.bounded[shunned] = 0, 0, True
        least, low, high, most, bounded = map(
            np.concatenate, zip(flows, self.leftovers, strict=True)
        )
        tail = np.concatenate([self.network.tail[self.edges], np.arange(nodes)]).astype(np.int32)
        head = np.concatenate([self.network.head[self.edges], [nodes] * nodes]).astype(np.int32)
        up, down = np.flatnonzero(bounded & (most > high)), np.flatnonzero(least < low)
        room = np.concatenate([(most - high)[up], (low - least)[down]])
        price = _PRICE - np.array([min(n.bit_length(), _PRICE // 16) for n in room], np.int64)
        price[np.isin(np.concatenate([up, down]), shunned)] = _PRICE * (nodes + 3)
        result = solver(
            Instance(
                range(nodes + 1),
                self._column(self.supply, [-self.supply.sum()]),
                np.concatenate([tail, tail[up], head[down]]),
                np.concatenate([head, head[up], tail[down]]),
                Column(np.concatenate([integers.zeros(len(tail)), price])),
                self._column(low, 0 * room),
                self._column(np.where(bounded, high, 0), room),
                np.concatenate([bounded, np.ones(len(room), bool)]),
            )
        )
        if result.status != Status.OPTIMAL or result.flow is None:
            cut = None if result.cut is None else result.cut[:nodes] != result.cut[nodes]
            return Result(result.status, cut=cut)
        found, raised, lowered = np.split(
            result.flow.in_units(self.unit).astype(object), [len(tail), len(tail) + len(up)]
        )
        found[up] += raised
        found[down] -= lowered
        return self._outwards(found[:count], found[count:])

    def _outwards(self, flow: Array, unsent: Array) -> Result:
        left = np.clip(unsent, self.leftovers.low, self.leftovers.high)
        over = self.network.bounded[self.edges] & (flow > self.capacity)
        lower = np.where(self.follow[0] | (flow < self.lower), flow - self.lower, 0)
        capacity = np.where(self.follow[1] | over, flow - self.capacity, 0)
        adjustment = Adjustment(
            changes(np.arange(len(left)), left - unsent, self.unit),
            changes(self.edges, lower, self.unit),
            changes(self.edges, capacity, self.unit),
        )
        return Result(Status.OPTIMAL, self._column(flow), adjustment=adjustment)

    def _column(self, *parts: Array | list[int]) -> Column:
        values = np.concatenate([np.asarray(part, object) for part in parts])
        return Column(integers.holding(values, integers.magnitude(values)), self.unit)


def changes(places: Array, numerators: Array, unit: int) -> Changes:
    moved = np.flatnonzero(numerators)
    return {int(places[at]): ratio(int(numerators[at]), unit) for at in moved}
