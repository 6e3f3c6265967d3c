"""The loops over potentials in which the simplex spends most of its time.

They are functions over total maps, and no operations of one. A compiling backend may put vector
code in their place, which must return the same.
"""

from typing import Any, Protocol, Self, TypeVar

from mincostflow.adt.keys import Lookup


class _Adding(Protocol):
    def add(self, key: int, amount: int) -> Self: ...


Potentials = TypeVar("Potentials", bound=_Adding)


def least_slack(
    potential: Lookup, tail: Lookup, head: Lookup, cost: Lookup, start: int, stop: int
) -> int:
    """Price a block of edges. Over flat maps, this compiles to vector instructions.

    Args:
        potential: By node. The reduced costs must be within this map's limit.
        tail: By edge, the node that it leaves.
        head: By edge, the node that it enters.
        cost: By edge, its cost.
        start: The first edge of the block.
        stop: The edge after its last. The block must not be empty.

    Returns:
        The first edge of the block with the least reduced cost.

    Examples:
        >>> from mincostflow.adt import least_slack
        >>> least_slack([0, 0, 9], [0, 0], [1, 2], [1, 4], 0, 2)
        1
    """
    best, least = start, cost[start] + potential[tail[start]] - potential[head[start]]
    for edge in range(start + 1, stop):
        slack = cost[edge] + potential[tail[edge]] - potential[head[edge]]
        if slack < least:
            best, least = edge, slack
    return best


def add_along(
    potential: Potentials, successor: Lookup, first: int, count: int, amount: int
) -> Potentials:
    """Add an amount to the potentials along a linked list of keys, as a pivot does to a subtree.

    Args:
        potential: The total map to update.
        successor: The key that follows each key.
        first: The key to start at.
        count: How many keys to go through. They must be distinct.
        amount: What to add at each.

    Returns:
        The updated map.

    Examples:
        >>> from mincostflow.adt import add_along
        >>> zeros = mcf.get_backend("dict").total_map(3, 0)
        >>> add_along(zeros, [2, 0, 1], 0, 2, 5).to_list()
        [5, 0, 5]
    """
    key = first
    for _ in range(count):
        potential = potential.add(key, amount)
        key = successor[key]
    return potential


def add_through(
    potential: Potentials, successor: Lookup, first: int, last: int, amount: int
) -> tuple[Potentials, int, int]:
    """Like ``add_along``, up to and including the key ``last``.

    Also tells the number of keys, and how many of them do not follow their predecessor in order.
    """
    key, count, jumps = first, 1, 0
    while key != last:
        potential = potential.add(key, amount)
        key, count, jumps = successor[key], count + 1, jumps + (successor[key] != key + 1)
    return potential.add(last, amount), count, jumps


class PricingMethods(Protocol):
    """``least_slack`` and ``add_along`` as methods of a total map, which plug-ins may call."""

    def least_slack(
        self: Any, tail: Lookup, head: Lookup, cost: Lookup, start: int, stop: int
    ) -> int:
        return least_slack(self, tail, head, cost, start, stop)

    def add_along(self, successor: Lookup, first: int, count: int, amount: int) -> Self:
        return add_along(self, successor, first, count, amount)  # type: ignore[type-var]
