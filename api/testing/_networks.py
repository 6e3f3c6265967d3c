"""Small random networks with every feature that trips a solver."""

import random

from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.network import Network


def random_network(
    seed: int, *, nodes: int = 8, edges: int = 20, cost: int = 9, amount: int = 9
) -> Network:
    """Make an awkward network of integers. The same arguments give the same network.

    Parallel edges, loops, isolated nodes, lower bounds, zero and unbounded capacities, negative
    costs and ties are all common. Supplies sum to zero.

    Args:
        seed: Another seed gives another network.
        nodes: The most nodes that it has. They are labelled from 0.
        edges: The most edges that it has.
        cost: The largest magnitude of a cost.
        amount: The largest magnitude of a lower bound, and of the room above it.

    Returns:
        The network. About half have an optimum, and the others are infeasible or unbounded.

    Raises:
        InputError: A size is no whole number, or too small.

    Examples:
        >>> networks = map(mcf.testing.random_network, range(20))
        >>> sorted({str(mcf.solve(network).status) for network in networks})
        ['infeasible', 'optimal', 'unbounded']
    """
    sizes = (("nodes", nodes, 1), ("edges", edges, 0), ("cost", cost, 0), ("amount", amount, 0))
    for name, size, least in sizes:
        if not isinstance(size, int) or size < least:
            raise InputError(f"{name} must be a whole number from {least}, not {brief(size)}")
    dice = random.Random(seed)
    supply = [0] * _mostly_large(dice, 1, nodes)
    joined = dice.sample(range(len(supply)), len(supply) - (len(supply) > 2 and _odds(dice, 0.3)))
    spread = min(cost, 2) if _odds(dice, 0.3) else cost
    # Costs that are differences of heights plus something positive close no negative cycle.
    height = [dice.randint(0, spread // 2) for _ in supply]
    may_be_unbounded = _odds(dice, 0.45)

    network = Network()
    for node in range(len(supply)):
        network.add_node(node)
    for tail, head in _ends(dice, joined, _mostly_large(dice, 0, edges)):
        lower = _magnitude(dice, amount) if _odds(dice, 0.2) else 0
        room = 0 if _odds(dice, 0.1) else _magnitude(dice, amount)
        capacity = None if _odds(dice, 0.35) else lower + room
        if capacity is None and not may_be_unbounded:
            price = height[head] - height[tail] + dice.randint(0, spread - spread // 2)
        else:
            price = dice.randint(-spread, spread)
        network.add_edge(tail, head, price, capacity, lower)
        flow = lower + dice.choice([0, room, dice.randint(0, room)])
        supply[tail] += flow
        supply[head] -= flow
    # So far the supplies are those of a feasible flow.
    if len(supply) > 1 and _odds(dice, 0.45):
        source, sink = dice.sample(range(len(supply)), 2)
        moved = dice.randint(1, 3 * amount + 1)
        supply[source] += moved
        supply[sink] -= moved
    for node, offered in enumerate(supply):
        network.add_node(node, offered)
    return network


def lopsided_network(seed: int, nodes: int) -> Network:
    """A feasible network whose supplies differ so much in size that Orlin's forest grows."""
    dice = random.Random(seed)
    supply = [dice.randint(-9, 9) * 30 ** dice.randrange(5) for _ in range(nodes - 1)]
    ring = [(node, (node + 1) % nodes) for node in range(nodes)]
    tail, head = zip(*ring, *_ends(dice, list(range(nodes)), 2 * nodes), strict=True)
    cost = [dice.randint(0, 9) for _ in tail]
    return Network.from_arrays(tail, head, cost, supply=[*supply, -sum(supply)])


def _ends(dice: random.Random, nodes: list[int], count: int) -> list[tuple[int, int]]:
    ends: list[tuple[int, int]] = []
    for _ in range(count):
        if ends and _odds(dice, 0.2):
            tail, head = dice.choice(ends)
            ends.append((tail, head) if _odds(dice, 0.5) else (head, tail))
        elif len(nodes) == 1 or _odds(dice, 0.05):
            loop = dice.choice(nodes)
            ends.append((loop, loop))
        else:
            tail, head = dice.sample(nodes, 2)
            ends.append((tail, head))
    return ends


def _odds(dice: random.Random, probability: float) -> bool:
    return dice.random() < probability


def _mostly_large(dice: random.Random, least: int, most: int) -> int:
    return max(dice.randint(least, most), dice.randint(least, most))


def _magnitude(dice: random.Random, most: int) -> int:
    """Up to ``most``, and often on a much smaller scale, which scaling algorithms treat apart."""
    shift = dice.randrange(most.bit_length()) if most and _odds(dice, 0.4) else 0
    return dice.randint(min(1, most), most >> shift)
