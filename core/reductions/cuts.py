"""By how much a set of nodes is blocked."""

from mincostflow.core.model.instance import Instance
from mincostflow.core.model.leftovers import range_left
from mincostflow.core.model.result import Balance
from mincostflow.core.numbers.integers import Array
from mincostflow.core.numbers.spelling import Exact


def gaps(network: Instance, inside: Array, mode: Balance) -> list[Exact]:
    """How much more must leave these nodes than can, and how much more must enter them."""
    supply = network.supply.scaled.take(inside).total()
    least, most = (left.take(inside).total() for left in range_left(network, mode))
    from_inside, to_inside = inside[network.tail], inside[network.head]
    leaving, entering = from_inside & ~to_inside, to_inside & ~from_inside

    def gap(due: Exact, along: Array, against: Array) -> Exact:
        if not network.bounded[along].all():
            return 0
        return max(
            0, due - network.capacity.take(along).total() + network.lower.take(against).total()
        )

    return [gap(supply - most, leaving, entering), gap(least - supply, entering, leaving)]


def violation(network: Instance, inside: Array, mode: Balance = Balance.EXACT) -> Exact:
    """The larger of the ``gaps``."""
    return max(gaps(network, inside, mode))
