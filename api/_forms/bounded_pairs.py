"""Transport with a limit on each pair, least loads, or a set amount to ship.

Limits become capacities. The loads of a side that need not be full are *pooled*: one further node
holds that side's total, and has an edge to each of its members, with the member's least load as
the lower bound and its amount as the capacity. So the certificate is that of a plain network.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mincostflow._engine.form import Solver
from mincostflow._forms.plan import Plan, unused_label
from mincostflow._forms.rows_and_columns import Pairs, RowsAndColumns
from mincostflow._plugins.registry import NETWORK
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Balance
from mincostflow.core.model.terms import Given
from mincostflow.core.numbers.column import Column

_MODES = {
    (False, False): Balance.EXACT,
    (True, False): Balance.SURPLUS,
    (False, True): Balance.SHORTAGE,
    (True, True): Balance.PARTIAL,
}
"""By whether the rows, and whether the columns, may fall short of their amounts."""


class Bounds(NamedTuple):
    """What a transport problem may have beyond its amounts and costs."""

    capacity: Given | None = None
    """For each allowed pair."""
    least: tuple[Column | None, Column | None] = (None, None)
    """What each row must send, and what each column must get."""
    amount: Column | None = None
    """The one number that is to be shipped in all."""


class BoundedPairs(RowsAndColumns):
    kind = NETWORK

    def __init__(self, plain: RowsAndColumns, pairs: Pairs, bounds: Bounds) -> None:
        """``plain`` is the problem without the bounds, and ``pairs`` are its own."""
        self._pairs, self._bounds, balance = pairs, bounds, plain.sides.balance
        rows, columns = (
            least is not None or balance in (mode, Balance.PARTIAL)
            for least, mode in zip(bounds.least, (Balance.SURPLUS, Balance.SHORTAGE), strict=True)
        )
        if bounds.amount is not None:
            self._is_pooled, balance = (True, True), Balance.EXACT
        else:
            has_least = any(least is not None for least in bounds.least)
            self._is_pooled = rows and has_least, columns and has_least
            balance = _MODES[rows, columns]
        self.sides = plain.sides._replace(balance=balance)

    def pairs(self) -> Pairs:
        return self._pairs

    def reduced(self, solve: Solver) -> Plan:
        return self.as_edge_list(solve)

    def network(self) -> Instance:
        network, (height, width) = super().network(), self.sides.shape
        capacity, least, amount = self._bounds
        if capacity is not None:
            network = replace(network, capacity=capacity.column, bounded=capacity.where)
        if self._is_pooled[0]:
            network = _pooled(network, range(height), True, least[0], amount)
        if self._is_pooled[1]:
            network = _pooled(network, range(height, height + width), False, least[1], amount)
        return network


def _pooled(
    network: Instance, members: range, gives: bool, least: Column | None, amount: Column | None
) -> Instance:
    """The network with a node that takes over the members' supplies, or else their demands."""
    pool, count, nodes = network.nodes, len(members), np.array(members, np.int32)
    most = network.supply.take(nodes) if gives else network.supply.take(nodes).negated()
    if amount is None:
        amount = replace(Column.of_exact([most.total()]), kind=most.kind, epsilon=most.epsilon)
    tail, head = (np.full(count, pool, np.int32), nodes)[:: 1 if gives else -1]
    return Instance(
        (*network.labels, unused_label("supply" if gives else "demand", network.labels)),
        Column.joined(
            network.supply.take(slice(members.start)),
            Column.zeros(count),
            network.supply.take(slice(members.stop, None)),
            amount if gives else amount.negated(),
        ),
        np.concatenate([network.tail, tail]),
        np.concatenate([network.head, head]),
        network.cost.padded(network.edges + count),
        Column.joined(network.lower, Column.zeros(count) if least is None else least),
        Column.joined(network.capacity, most),
        np.concatenate([network.bounded, np.ones(count, bool)]),
    )
