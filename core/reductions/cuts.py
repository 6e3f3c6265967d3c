"""By how much a set of nodes is blocked."""

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Balance, range_left
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact


def violation(network: Instance, inside: Array, mode: Balance = Balance.EXACT) -> Exact:
    """How much more must leave these nodes, or enter them, than can. 0 if neither."""
    supply = network.supply.scaled.take(inside)
    least, most = (Column(left, supply.denominator) for left in range_left(mode, supply.values))
    from_inside, to_inside = inside[network.tail], inside[network.head]
    leaving, entering = from_inside & ~to_inside, to_inside & ~from_inside
    worst: Exact = 0
    for due, along, against in (
        (supply.total() - most.total(), leaving, entering),
        (least.total() - supply.total(), entering, leaving),
    ):
        if network.bounded[along].all():
            room = network.capacity.take(along).total() - network.lower.take(against).total()
            worst = max(worst, due - room)
    return worst
